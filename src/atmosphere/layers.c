#include "atmosphere/layers.h"

#include <stdlib.h>
#include <string.h>

#include "atmosphere/mixture.h"
#include "atmosphere/shell.h"
#include "base/constants.h"
#include "base/isotopologue.h"
#include "base/word.h"

static double layer_fraction(const Shell *shell, const ProfileGas *gas)
{
    return gas->layer_fraction != NULL ? gas->layer_fraction[shell->level]
                                       : fw_shell_mean_fraction(shell, gas);
}

/* Molecules/cm2. A file that gives its own layers comes from a model, where a layer's mass is its
 * difference in pressure over the gravity at the surface. */
static double air_column(const Shell *shell)
{
    const Profile *profile = shell->profile;
    if (profile->layer_pressure == NULL) {
        return fw_shell_air_column(shell);
    }
    const double *pressure = profile->pressure + shell->level;
    const double mass = 0.1 * (pressure[0] - pressure[1]) / profile->planet.gravity; /* g/cm2 */
    return mass * AVOGADRO / fw_mixture_layer_molar_mass(profile, shell->level);
}

static void fill_layer(const Shell *shell, Layer *layer)
{
    const Profile *profile = shell->profile;
    const size_t level = shell->level;
    layer->pressure = profile->layer_pressure != NULL ? profile->layer_pressure[level]
                                                      : fw_shell_mean_pressure(shell);
    layer->temperature = profile->layer_temperature != NULL ? profile->layer_temperature[level]
                                                            : fw_shell_mean_temperature(shell);
    layer->bottom_temperature = profile->temperature[level];
    layer->top_temperature = profile->temperature[level + 1];
    layer->air_column = air_column(shell);
    const double mass =
        layer->air_column * 1e4 / AVOGADRO * fw_mixture_dry_molar_mass(profile, level) * 1e-3;
    layer->heat_capacity = profile->planet.heat_capacity * mass; /* taken as dry */
    layer->length = shell->thickness;
    for (size_t g = 0; g < profile->gas_count; g++) {
        layer->fraction[g] = layer_fraction(shell, &profile->gases[g]);
    }
}

static fw_status add_layers(const Profile *profile, Layers *layers, fw_error *error)
{
    for (size_t g = 0; g < profile->gas_count; g++) {
        size_t index;
        TRY(fw_layers_include_gas(layers, profile->gases[g].name, &index, error));
    }
    for (size_t level = 0; level + 1 < profile->level_count; level++) {
        const Shell shell = fw_shell(profile, level);
        Layer *layer;
        TRY(fw_layers_append(layers, &layer, error));
        fill_layer(&shell, layer);
    }
    layers->count = layers->total;
    return FW_OK;
}

fw_status fw_layers_create(const Profile *profile, Layers *layers, fw_error *error)
{
    *layers = (Layers){0};
    const fw_status status = add_layers(profile, layers, error);
    if (status != FW_OK) {
        fw_layers_free(layers);
    }
    return status;
}

void fw_layers_free(Layers *layers)
{
    for (size_t n = 0; n < layers->total; n++) {
        free(layers->layer[n].fraction);
    }
    free(layers->layer);
    free(layers->gases);
    *layers = (Layers){0};
}

fw_status fw_layers_append(Layers *layers, Layer **layer, fw_error *error)
{
    Layer *all = realloc(layers->layer, (layers->total + 1) * sizeof *all);
    if (all == NULL) {
        return OUT_OF_MEMORY(error);
    }
    layers->layer = all;
    double *fraction = calloc(layers->gas_count + 1, sizeof *fraction);
    if (fraction == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *layer = &all[layers->total++];
    **layer = (Layer){.fraction = fraction};
    return FW_OK;
}

/* Returns gas_count for a gas that is not there. */
static size_t find_gas(const Layers *layers, const char *gas)
{
    size_t index = 0;
    while (index < layers->gas_count && !fw_word_equal(layers->gases[index], gas)) {
        index++;
    }
    return index;
}

fw_status fw_layers_include_gas(Layers *layers, const char *gas, size_t *index, fw_error *error)
{
    *index = find_gas(layers, gas);
    if (*index < layers->gas_count) {
        return FW_OK;
    }
    if (strlen(gas) >= GAS_NAME_SIZE) {
        return BAD_INPUT(error, "the gas name \"%.40s\" is too long", gas);
    }
    char(*gases)[GAS_NAME_SIZE] = realloc(layers->gases, (*index + 1) * sizeof *gases);
    if (gases == NULL) {
        return OUT_OF_MEMORY(error);
    }
    layers->gases = gases;
    for (size_t n = 0; n < layers->total; n++) {
        double *fraction = realloc(layers->layer[n].fraction, (*index + 1) * sizeof *fraction);
        if (fraction == NULL) {
            return OUT_OF_MEMORY(error);
        }
        layers->layer[n].fraction = fraction;
        fraction[*index] = fw_layers_natural_fraction(layers, n, gas);
    }
    memcpy(gases[layers->gas_count++], gas, strlen(gas) + 1);
    return FW_OK;
}

double fw_layers_fraction(const Layers *layers, size_t layer, const char *gas)
{
    const size_t index = find_gas(layers, gas);
    return index < layers->gas_count ? layers->layer[layer].fraction[index]
                                     : fw_layers_natural_fraction(layers, layer, gas);
}

double fw_layers_natural_fraction(const Layers *layers, size_t layer, const char *gas)
{
    const Isotopologue *part = fw_isotopologue_named(gas);
    const size_t whole = part != NULL ? find_gas(layers, fw_gas_of_molecule(part->molecule)->name)
                                      : layers->gas_count;
    return whole < layers->gas_count ? part->abundance * layers->layer[layer].fraction[whole] : 0.0;
}

double fw_profile_precipitable_water(const Profile *profile)
{
    const ProfileGas *water = fw_profile_gas(profile, "H2O");
    double column = 0.0; /* molecules/cm2 */
    for (size_t level = 0; water != NULL && level + 1 < profile->level_count; level++) {
        const Shell shell = fw_shell(profile, level);
        column += layer_fraction(&shell, water) * air_column(&shell);
    }
    return 10.0 * column * MOLAR_MASS_WATER / AVOGADRO;
}
