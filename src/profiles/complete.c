/* Completes a sounding: the air above its top, and the gases that it did not measure. */
#include <math.h>
#include <stdlib.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "atmosphere/shell.h"
#include "base/word.h"
#include "profiles/readings.h"
#include "profiles/regrid.h"

/* Lengthens an array with missing values. */
static bool lengthen(double **values, size_t count, size_t new_count)
{
    double *longer = realloc(*values, new_count * sizeof *longer);
    if (longer == NULL) {
        return false;
    }
    for (size_t n = count; n < new_count; n++) {
        longer[n] = NAN;
    }
    *values = longer;
    return true;
}

/* The two are matched by pressure. The first new layer is in hydrostatic balance, and the others
 * keep their thickness. */
static fw_status add_levels(Profile *profile, const Profile *above, fw_error *error)
{
    const size_t top = profile->level_count - 1;
    size_t first = 0;
    while (first < above->level_count && above->pressure[first] > 0.98 * profile->pressure[top]) {
        first++;
    }
    const size_t count = top + 1 + above->level_count - first;
    bool grown =
        lengthen(&profile->altitude, top + 1, count) &&
        lengthen(&profile->pressure, top + 1, count) &&
        lengthen(&profile->temperature, top + 1, count) &&
        (profile->layer_temperature == NULL || lengthen(&profile->layer_temperature, top, count));
    for (size_t g = 0; grown && g < profile->gas_count; g++) {
        grown = lengthen(&profile->gases[g].fraction, top + 1, count);
    }
    if (!grown) {
        return OUT_OF_MEMORY(error);
    }
    profile->level_count = count;
    for (size_t level = top + 1; level < count; level++) {
        const size_t source = first + level - top - 1;
        profile->pressure[level] = above->pressure[source];
        profile->temperature[level] = above->temperature[source];
        if (source > first) {
            profile->altitude[level] = profile->altitude[level - 1] + above->altitude[source] -
                                       above->altitude[source - 1];
            continue;
        }
        const double mean =
            fw_logarithmic_mean(profile->temperature[top], above->temperature[first]);
        const Planet *planet = &profile->planet;
        const double height =
            fw_planet_scale_height(planet, mean, fw_mixture_dry_molar_mass(profile, top));
        profile->altitude[level] = fw_planet_altitude(
            planet, fw_planet_geopotential_height(planet, profile->altitude[top]) +
                        height * log(profile->pressure[top] / above->pressure[first]));
    }
    for (size_t level = top; profile->layer_temperature != NULL && level + 1 < count; level++) {
        const Shell shell = fw_shell(profile, level);
        profile->layer_temperature[level] = fw_shell_mean_temperature(&shell);
    }
    return FW_OK;
}

/* Gaps are only ever at the top, so this is where they start. */
static size_t known_levels(const Profile *profile, const ProfileGas *gas)
{
    return fw_count_known(gas->fraction, profile->level_count);
}

static void borrow_gas(const Profile *profile, ProfileGas *gas, const Profile *above,
                       const ProfileGas *source)
{
    const size_t start = known_levels(profile, gas);
    for (size_t level = start; level < profile->level_count; level++) {
        const bool below = profile->pressure[level] > above->pressure[0];
        gas->fraction[level] = source->fraction[below ? 0 : above->level_count - 1];
    }
    fw_regrid((VerticalGrid){above->pressure, above->level_count, true}, source->fraction, true,
              (VerticalGrid){profile->pressure + start, profile->level_count - start, true},
              gas->fraction + start);

    /* An amount per dry air is diluted by this profile's water, not by the other's. */
    const ProfileGas *water = fw_profile_gas(profile, "H2O");
    const ProfileGas *other_water = fw_profile_gas(above, "H2O");
    for (size_t level = start; above->dry && gas != water && level < profile->level_count;
         level++) {
        double other = 0.0;
        if (other_water != NULL) {
            other = profile->pressure[level] > above->pressure[0] ? other_water->fraction[0] : 0.0;
            fw_regrid((VerticalGrid){above->pressure, above->level_count, true},
                      other_water->fraction, true,
                      (VerticalGrid){profile->pressure + level, 1, true}, &other);
        }
        const double own =
            water != NULL && !isnan(water->fraction[level]) ? water->fraction[level] : other;
        gas->fraction[level] = fmin(gas->fraction[level] * (1.0 - own) / (1.0 - other), 1.0);
    }
}

static fw_status borrow_gases(Profile *profile, const Profile *above, fw_error *error)
{
    const bool on_layers = profile->layer_pressure != NULL;
    for (size_t g = 0; g < above->gas_count; g++) {
        const ProfileGas *source = &above->gases[g];
        if (fw_profile_gas(profile, source->name) == NULL) {
            TRY(fw_profile_add_gas(profile, source->name, on_layers, error));
            ProfileGas *added = &profile->gases[profile->gas_count - 1];
            for (size_t level = 0; level < profile->level_count; level++) {
                added->fraction[level] = NAN;
                if (on_layers) {
                    added->layer_fraction[level] = NAN;
                }
            }
        }
        borrow_gas(profile, fw_profile_gas(profile, source->name), above, source);
    }
    return FW_OK;
}

/* Rising air loses the water that it cannot hold, and does not get it back. */
static void hold_gas(const Profile *profile, ProfileGas *gas, const char *name, Warnings *warnings)
{
    const size_t start = known_levels(profile, gas);
    if (start == profile->level_count) {
        return;
    }
    const bool is_water = fw_word_equal(gas->name, "H2O");
    for (size_t level = start; level < profile->level_count; level++) {
        const double saturation =
            fw_saturation_pressure_mixed(profile->temperature[level]) / profile->pressure[level];
        gas->fraction[level] = fmin(gas->fraction[level - 1], is_water ? saturation : 1.0);
    }
    fw_warn(
        warnings,
        "%s: %s is missing above %.4g hPa, and is held at its last value%s; an atmosphere.above "
        "that has it would supply it",
        name, gas->name, 1e-2 * profile->pressure[start - 1], is_water ? " or at saturation" : "");
}

fw_status fw_profile_complete(Profile *profile, const Profile *above, const char *name,
                              Warnings *warnings, fw_error *error)
{
    if (above != NULL) {
        if (profile->layer_pressure == NULL) {
            TRY(add_levels(profile, above, error));
        }
        TRY(borrow_gases(profile, above, error));
    }
    for (size_t g = 0; g < profile->gas_count; g++) {
        ProfileGas *gas = &profile->gases[g];
        hold_gas(profile, gas, name, warnings);
        for (size_t layer = 0; gas->layer_fraction != NULL && layer + 1 < profile->level_count;
             layer++) {
            if (isnan(gas->layer_fraction[layer])) {
                gas->layer_fraction[layer] =
                    0.5 * (gas->fraction[layer] + gas->fraction[layer + 1]);
            }
        }
    }
    return FW_OK;
}
