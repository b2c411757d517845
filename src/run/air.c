#include "run/air.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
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

static fw_status trace(const Inputs *inputs, const Scenario *scenario, PathOptions path, Air *air,
                       Warnings *warnings, fw_error *error)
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
                      Air *air, Warnings *warnings, fw_error *error)
{
    const Config *config = inputs->config;
    const Scenario *changes = &config->scenarios[scenario];
    *air = (Air){.rays = calloc(config->path_count + 1, sizeof *air->rays)};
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

fw_status fw_air_for_fluxes(const Profile *profile, Air *air, fw_error *error)
{
    *air = (Air){0};
    TRY(fw_profile_copy(profile, &air->profile, error));
    return fw_layers_create(&air->profile, &air->layers, error);
}

void fw_air_free(Air *air)
{
    for (size_t path = 0; path < air->ray_count; path++) {
        fw_ray_free(&air->rays[path]);
    }
    free(air->rays);
    fw_layers_free(&air->layers);
    fw_profile_free(&air->profile);
    *air = (Air){0};
}

Scene fw_air_scene(const Inputs *inputs, const Air *air)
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

static size_t value_count(const Slabs *slabs)
{
    return slabs->count * (2 * slabs->gas_count + 1);
}

static fw_status allocate_slabs(size_t count, size_t gas_count, Slabs *slabs, fw_error *error)
{
    *slabs = (Slabs){.count = count, .gas_count = gas_count};
    slabs->slabs = calloc(count + 1, sizeof(Slab));
    slabs->fraction = calloc(value_count(slabs) + 1, sizeof(double));
    if (slabs->slabs == NULL || slabs->fraction == NULL) {
        fw_slabs_free(slabs);
        return OUT_OF_MEMORY(error);
    }
    slabs->column = slabs->fraction + count * gas_count;
    slabs->air_column = slabs->column + count * gas_count;
    for (size_t l = 0; l < count; l++) {
        slabs->slabs[l].fraction = slabs->fraction + l * gas_count;
        slabs->slabs[l].column = slabs->column + l * gas_count;
    }
    return FW_OK;
}

fw_status fw_slabs_create(const Inputs *inputs, const Layers *layers, size_t count, Slabs *slabs,
                          fw_error *error)
{
    TRY(allocate_slabs(count, inputs->gas_count, slabs, error));
    for (size_t l = 0; l < count; l++) {
        const Layer *layer = &layers->layer[l];
        for (size_t gas = 0; gas < inputs->gas_count; gas++) {
            const size_t i = l * inputs->gas_count + gas;
            slabs->fraction[i] = fw_layers_fraction(layers, l, inputs->gases[gas]);
            slabs->column[i] = slabs->fraction[i] * layer->air_column;
        }
        slabs->air_column[l] = layer->air_column;
        slabs->slabs[l].pressure = layer->pressure / PASCAL_PER_ATM;
        slabs->slabs[l].temperature = layer->temperature;
    }
    return FW_OK;
}

fw_status fw_slabs_copy(const Slabs *slabs, Slabs *copy, fw_error *error)
{
    TRY(allocate_slabs(slabs->count, slabs->gas_count, copy, error));
    memcpy(copy->fraction, slabs->fraction, value_count(slabs) * sizeof(double));
    for (size_t l = 0; l < slabs->count; l++) {
        copy->slabs[l].pressure = slabs->slabs[l].pressure;
        copy->slabs[l].temperature = slabs->slabs[l].temperature;
        copy->slabs[l].floor = slabs->slabs[l].floor;
    }
    return FW_OK;
}

void fw_slabs_free(Slabs *slabs)
{
    free(slabs->slabs);
    free(slabs->fraction);
    *slabs = (Slabs){0};
}

void fw_slabs_empty_layer(Slabs *slabs, size_t layer)
{
    memset(slabs->column + layer * slabs->gas_count, 0, slabs->gas_count * sizeof(double));
    slabs->air_column[layer] = 0;
}
