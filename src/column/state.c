#include "column/state.h"

#include <stdlib.h>

#include "column/cross_section.h"
#include "column/sun.h"

fw_status fw_state_divide(ColumnState *state, fw_error *error)
{
    return state->profile.level_count > 0 ? fw_layers_create(&state->profile, &state->layers, error)
                                          : FW_OK;
}

fw_status fw_state_add_ray(const ColumnOptions *options, const PathOptions *path,
                           ColumnState *state, Warnings *warnings, fw_error *error)
{
    if (state->rays == NULL) {
        state->rays = calloc(options->path_count, sizeof *state->rays);
    }
    if (state->rays == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const bool reflecting = options->emissivity != NULL || state->profile.surface_emissivity < 1 ||
                            (options->jacobians != NULL && options->jacobians->emissivity);
    const Profile *profile = state->profile.level_count > 0 ? &state->profile : NULL;
    PathOptions aimed = *path;
    if (path->kind == PATH_SUN) {
        aimed.angle = fw_sun_zenith(options->sun, &state->profile);
    }
    Ray *ray = &state->rays[state->ray_count++];
    TRY(fw_ray_trace(&aimed, profile, reflecting, &state->layers, ray, warnings, error));
    return ray->origin == RAY_FROM_SURFACE ? fw_state_light_ground(options, path, state, error)
                                           : FW_OK;
}

void fw_state_free(ColumnState *state)
{
    for (size_t path = 0; path < state->ray_count; path++) {
        fw_ray_free(&state->rays[path]);
    }
    free(state->rays);
    fw_ray_free(&state->sunbeam);
    free(state->sky);
    fw_layers_free(&state->layers);
    fw_profile_free(&state->profile);
    *state = (ColumnState){0};
}

Scene fw_state_scene(const ColumnOptions *options, const ColumnState *state)
{
    return (Scene){.layers = &state->layers,
                   .surface_temperature = state->profile.surface_temperature,
                   .surface_emissivity = state->profile.surface_emissivity,
                   .emissivity = options->emissivity,
                   .tolerance = options->tolerance,
                   .isa = options->spectroscopy.isa};
}

fw_status fw_state_slabs(const ColumnOptions *options, const ColumnState *state, size_t count,
                         Slabs *slabs, fw_error *error)
{
    TRY(fw_slabs_create(&options->spectroscopy, &state->layers, count, slabs, error));
    if (options->cross_section != NULL) {
        slabs->column[0] = CROSS_SECTION_COLUMN;
    }
    return FW_OK;
}
