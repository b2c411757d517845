/* Sunlight along the paths. */
#include "column/solver.h"
#include "column/sun.h"
#include "transfer/reflection.h"

fw_status fw_solve_solar_irradiance(const SpectralWindow *window, fw_error *error)
{
    const ColumnState *state = &window->column->states[window->state];
    const Sunlight sun = fw_state_sunlight(&window->column->plan->options, state);
    const Scene scene = fw_column_scene(window->column, UNIT_SPECTRA, window->state);
    const Block *depth = &window->optics.depth;
    double values[OPTICS_WINDOW];
    for (size_t path = 0; path < state->ray_count; path++) {
        const Ray *ray = &state->rays[path];
        const bool sunward = ray->path.kind == PATH_SUN;
        TRY(sunward ? fw_radiance(&scene, ray, window->wavenumber, depth, values, NULL, error)
                    : FW_OK);
        for (size_t i = 0; i < depth->count; i++) {
            values[i] = sunward ? values[i] * fw_sunlight_resolved(&sun, window->wavenumber[i]) : 0;
        }
        fw_window_put(window, "solar_irradiance", path, values);
    }
    return FW_OK;
}

fw_status fw_add_reflected_sunlight(const SpectralWindow *window, size_t path, double *radiance,
                                    fw_error *error)
{
    const ColumnOptions *options = &window->column->plan->options;
    const ColumnState *state = &window->column->states[window->state];
    if (state->sunbeam.count == 0 || state->rays[path].origin != RAY_FROM_SURFACE) {
        return FW_OK;
    }
    const Scene scene = fw_column_scene(window->column, UNIT_SPECTRA, window->state);
    const SunlitView sight = {&state->profile, &state->rays[path], &state->sunbeam,
                              fw_state_sunlight(options, state), options->rayleigh};
    return fw_reflection_add(&scene, &sight, window->wavenumber, &window->optics.depth, radiance,
                             error);
}
