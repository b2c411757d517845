#include "optics/slabs.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/isotopologue.h"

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

/* Lines are broadened by all isotopologues of a gas alike, so `fraction` and `perturber` are of the
 * whole gas: its natural amount, plus what this one of the layers' gases has beyond its part. */
static void add_excess(const Spectroscopy *spectroscopy, const Layers *layers, size_t gas,
                       Slabs *slabs)
{
    const Isotopologue *part = fw_isotopologue_named(layers->gases[gas]);
    for (size_t l = 0; part != NULL && l < slabs->count; l++) {
        const double excess = layers->layer[l].fraction[gas] -
                              fw_layers_natural_fraction(layers, l, layers->gases[gas]);
        for (size_t g = 0; g < spectroscopy->absorber_count; g++) {
            if (spectroscopy->absorbers[g]->lines.molecule == part->molecule) {
                slabs->fraction[l * slabs->gas_count + g] += excess;
            }
        }
        for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
            if (strcmp(fw_gas_of_molecule(part->molecule)->name, fw_perturber_name(p)) == 0) {
                slabs->slabs[l].perturber[p] += excess;
            }
        }
    }
}

fw_status fw_slabs_create(const Spectroscopy *spectroscopy, const Layers *layers, size_t count,
                          Slabs *slabs, fw_error *error)
{
    TRY(allocate_slabs(count, spectroscopy->gas_count, slabs, error));
    for (size_t l = 0; l < count; l++) {
        const Layer *layer = &layers->layer[l];
        for (size_t gas = 0; gas < spectroscopy->gas_count; gas++) {
            const size_t i = l * spectroscopy->gas_count + gas;
            slabs->fraction[i] = fw_layers_fraction(layers, l, spectroscopy->gases[gas]);
            slabs->column[i] = slabs->fraction[i] * layer->air_column;
            if (gas < spectroscopy->absorber_count) { /* see add_excess */
                const Gas *whole = fw_gas_of_molecule(spectroscopy->absorbers[gas]->lines.molecule);
                slabs->fraction[i] = fw_layers_fraction(layers, l, whole->name);
            }
        }
        for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
            slabs->slabs[l].perturber[p] = fw_layers_fraction(layers, l, fw_perturber_name(p));
        }
        slabs->air_column[l] = layer->air_column;
        slabs->slabs[l].pressure = layer->pressure / PASCAL_PER_ATM;
        slabs->slabs[l].temperature = layer->temperature;
    }
    for (size_t gas = 0; gas < layers->gas_count; gas++) {
        add_excess(spectroscopy, layers, gas, slabs);
    }
    return FW_OK;
}

fw_status fw_slabs_copy(const Slabs *slabs, Slabs *copy, fw_error *error)
{
    TRY(allocate_slabs(slabs->count, slabs->gas_count, copy, error));
    memcpy(copy->fraction, slabs->fraction, value_count(slabs) * sizeof(double));
    copy->only_gas = slabs->only_gas;
    for (size_t l = 0; l < slabs->count; l++) {
        copy->slabs[l].pressure = slabs->slabs[l].pressure;
        copy->slabs[l].temperature = slabs->slabs[l].temperature;
        copy->slabs[l].floor = slabs->slabs[l].floor;
        memcpy(copy->slabs[l].perturber, slabs->slabs[l].perturber, sizeof copy->slabs->perturber);
    }
    return FW_OK;
}

fw_status fw_slabs_pick(const Slabs *slabs, const size_t *layers, size_t count, Slabs *picked,
                        fw_error *error)
{
    TRY(allocate_slabs(count, slabs->gas_count, picked, error));
    const size_t gases = slabs->gas_count;
    for (size_t k = 0; k < count; k++) {
        const Slab *slab = &slabs->slabs[layers[k]];
        picked->slabs[k] = *slab;
        picked->slabs[k].fraction =
            memcpy(picked->fraction + k * gases, slab->fraction, gases * sizeof(double));
        picked->slabs[k].column =
            memcpy(picked->column + k * gases, slab->column, gases * sizeof(double));
        picked->air_column[k] = slabs->air_column[layers[k]];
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
