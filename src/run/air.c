#include "run/air.h"

#include <stdlib.h>

#include "base/gas.h"
#include "base/number.h"

static double changed_amount(const Scenario *scenario, GasAmount held)
{
    for (size_t i = 0; i < scenario->set_count; i++) {
        if (fw_gas_same(scenario->set[i].gas, held.gas)) {
            held.amount = scenario->set[i].amount;
        }
    }
    for (size_t i = 0; i < scenario->scale_count; i++) {
        if (fw_gas_same(scenario->scale[i].gas, held.gas)) {
            held.amount *= scenario->scale[i].amount;
        }
    }
    return held.amount;
}

static fw_status trace(const Inputs *inputs, const Scenario *scenario, PathOptions path,
                       ColumnState *air, Warnings *warnings, fw_error *error)
{
    GasAmount *amounts = calloc(path.amount_count + 1, sizeof *amounts);
    if (amounts == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < path.amount_count; i++) {
        amounts[i] = (GasAmount){path.amounts[i].gas, changed_amount(scenario, path.amounts[i])};
    }
    path.amounts = amounts;
    const Scene scene = fw_air_scene(inputs, air);
    const bool reflecting = scene.emissivity != NULL || scene.surface_emissivity < 1;
    const fw_status status =
        fw_ray_trace(&path, air->profile.level_count > 0 ? &air->profile : NULL, reflecting,
                     &air->layers, &air->rays[air->ray_count++], warnings, error);
    free(amounts);
    return status;
}

fw_status fw_air_read(const Inputs *inputs, const Profile *stand_in, size_t column, size_t scenario,
                      ColumnState *air, Warnings *warnings, fw_error *error)
{
    const Config *config = inputs->config;
    const Scenario *changes = &config->scenarios[scenario];
    *air = (ColumnState){.rays = calloc(config->path_count + 1, sizeof *air->rays)};
    if (air->rays == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (stand_in != NULL) {
        TRY(fw_profile_copy(stand_in, &air->profile, error));
    } else if (inputs->atmosphere != NULL) {
        TRY(fw_scenario_profile(changes, inputs->atmosphere, column, &air->profile, warnings,
                                error));
    }
    if (air->profile.level_count > 0) {
        TRY(fw_layers_create(&air->profile, &air->layers, error));
    }
    for (size_t path = 0; path < config->path_count; path++) {
        const fw_status status = trace(inputs, changes, config->paths[path], air, warnings, error);
        if (status != FW_OK) {
            char key[32];
            fw_format(key, sizeof key, "paths.%zu", path);
            return fw_config_locate(config, key, status, error);
        }
    }
    return FW_OK;
}

fw_status fw_air_for_fluxes(const Profile *profile, ColumnState *air, fw_error *error)
{
    *air = (ColumnState){0};
    TRY(fw_profile_copy(profile, &air->profile, error));
    return fw_layers_create(&air->profile, &air->layers, error);
}

void fw_air_free(ColumnState *air)
{
    for (size_t path = 0; path < air->ray_count; path++) {
        fw_ray_free(&air->rays[path]);
    }
    free(air->rays);
    fw_layers_free(&air->layers);
    fw_profile_free(&air->profile);
    *air = (ColumnState){0};
}

Scene fw_air_scene(const Inputs *inputs, const ColumnState *air)
{
    const Atmosphere *atmosphere = inputs->atmosphere;
    const EmissivitySpectrum *own = inputs->emissivity.count > 0 ? &inputs->emissivity : NULL;
    return (Scene){.layers = &air->layers,
                   .surface_temperature = air->profile.surface_temperature,
                   .surface_emissivity = air->profile.surface_emissivity,
                   .emissivity = atmosphere != NULL ? fw_atmosphere_emissivity(atmosphere) : own,
                   .tolerance = inputs->config->tolerance,
                   .isa = inputs->isa};
}
