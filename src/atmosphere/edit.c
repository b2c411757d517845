/* The edits that scenarios make to a profile. */
#include <math.h>
#include <stdlib.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "atmosphere/profile.h"
#include "atmosphere/shell.h"
#include "base/isotopologue.h"
#include "base/word.h"

/* Levels and layers are edited alike, so both are "places": first the levels, then the layers if
 * the gases have values there. */
static size_t place_count(const Profile *profile)
{
    const bool on_layers = profile->gas_count > 0 ? profile->gases[0].layer_fraction != NULL
                                                  : profile->layer_pressure != NULL;
    return on_layers ? 2 * profile->level_count - 1 : profile->level_count;
}

static double *fraction_at(const Profile *profile, const ProfileGas *gas, size_t place)
{
    return place < profile->level_count ? &gas->fraction[place]
                                        : &gas->layer_fraction[place - profile->level_count];
}

static double temperature_at(const Profile *profile, size_t place)
{
    if (place < profile->level_count) {
        return profile->temperature[place];
    }
    const Shell shell = fw_shell(profile, place - profile->level_count);
    return profile->layer_temperature != NULL ? profile->layer_temperature[shell.level]
                                              : fw_shell_mean_temperature(&shell);
}

/* Where amounts are per dry air, the other gases keep their share of it. */
static void change_water(Profile *profile, ProfileGas *water, size_t place, double fraction)
{
    double *current = fraction_at(profile, water, place);
    if (profile->dry && *current < 1.0) {
        const double dilution = (1.0 - fraction) / (1.0 - *current);
        for (size_t g = 0; g < profile->gas_count; g++) {
            *fraction_at(profile, &profile->gases[g], place) *= dilution;
        }
    }
    *current = fraction;
}

/* The mean density of a layer by mass, in arbitrary units. */
static double mass_density(const Profile *profile, size_t layer)
{
    double ends[2];
    for (size_t end = 0; end < 2; end++) {
        const size_t level = layer + end;
        ends[end] = fw_mixture_molar_mass(profile, level) * profile->pressure[level] /
                    profile->temperature[level];
    }
    return fw_logarithmic_mean(ends[0], ends[1]);
}

/* Moves the levels so that each layer holds the mass that it held before the edit. */
static void keep_masses(const Profile *before, Profile *profile)
{
    double rise = 0.0;
    for (size_t layer = 0; layer + 1 < profile->level_count; layer++) {
        const double thickness = before->altitude[layer + 1] - before->altitude[layer];
        rise += thickness * (mass_density(before, layer) / mass_density(profile, layer) - 1.0);
        profile->altitude[layer + 1] = before->altitude[layer + 1] + rise;
    }
}

/* Edits are made on a copy, so that one that fails leaves the profile as it was. */
static fw_status finish_edit(Profile *profile, Profile *edited, bool move_levels, fw_status status)
{
    if (status != FW_OK) {
        fw_profile_free(edited);
        return status;
    }
    if (move_levels) {
        keep_masses(profile, edited);
    }
    fw_profile_free(profile);
    *profile = *edited;
    return FW_OK;
}

/* Replaces each amount, in the profile's own terms, by amount * factor + offset. */
static fw_status map_amounts(Profile *profile, ProfileGas *gas, double factor, double offset,
                             fw_error *error)
{
    ProfileGas *water = fw_profile_gas(profile, "H2O");
    for (size_t place = 0; place < place_count(profile); place++) {
        const double base =
            profile->dry && water != NULL ? 1.0 - *fraction_at(profile, water, place) : 1.0;
        double *fraction = fraction_at(profile, gas, place);
        double value = *fraction * factor + offset * base;
        if (gas == water && profile->dry) {
            value /= base + value;
        }
        if (!(value <= 1.0)) {
            return BAD_INPUT(error, "scaling %s by %g takes its mole fraction to %.3g, above 1",
                             gas->name, factor, value);
        }
        if (gas == water) {
            change_water(profile, water, place, value);
        } else {
            *fraction = value;
        }
    }
    return FW_OK;
}

/* The gas of which this is an isotopologue, if the profile has it. */
static const ProfileGas *whole_gas(const Profile *profile, const Isotopologue *part)
{
    return part != NULL ? fw_profile_gas(profile, fw_gas_of_molecule(part->molecule)->name) : NULL;
}

/* A new gas has no amount, and a new isotopologue its natural one. */
static fw_status add_gas(Profile *profile, const char *name, fw_error *error)
{
    const size_t count = place_count(profile);
    TRY(fw_profile_add_gas(profile, name, count > profile->level_count, error));
    const Isotopologue *part = fw_isotopologue_named(name);
    const ProfileGas *whole = whole_gas(profile, part);
    for (size_t place = 0; part != NULL && whole != NULL && place < count; place++) {
        *fraction_at(profile, &profile->gases[profile->gas_count - 1], place) =
            part->abundance * *fraction_at(profile, whole, place);
    }
    return FW_OK;
}

static fw_status edit_gas(Profile *profile, const char *name, double factor, double offset,
                          bool keep_mass, fw_error *error)
{
    Profile edited;
    TRY(fw_profile_copy(profile, &edited, error));
    fw_status status = FW_OK;
    if (fw_profile_gas(&edited, name) == NULL) {
        status = add_gas(&edited, name, error);
    }
    if (status == FW_OK) {
        status = map_amounts(&edited, fw_profile_gas(&edited, name), factor, offset, error);
    }
    const bool move_levels =
        fw_word_equal(name, "H2O")
            ? profile->hydrostatic
            : keep_mass && !(fw_mixture_is_ordinary(profile) && fw_mixture_is_ordinary(&edited));
    return finish_edit(profile, &edited, move_levels, status);
}

fw_status fw_amount_check(const char *gas, double amount, fw_error *error)
{
    if (amount > 1.0) {
        return BAD_INPUT(error,
                         "the amount of %s is a mole fraction of %g, above 1; if it is in ppm, "
                         "write \"%g ppm\"",
                         gas, amount, amount);
    }
    if (!(amount >= 0.0)) {
        return BAD_INPUT(error, "the amount of %s is negative or not a number (%g)", gas, amount);
    }
    return FW_OK;
}

fw_status fw_profile_set_gas(Profile *profile, const char *gas, double amount, fw_error *error)
{
    TRY(fw_amount_check(gas, amount, error));
    return edit_gas(profile, fw_gas_canonical(gas), 0.0, amount, true, error);
}

fw_status fw_profile_define_gas(Profile *profile, const char *gas, double amount, fw_error *error)
{
    TRY(fw_amount_check(gas, amount, error));
    return edit_gas(profile, fw_gas_canonical(gas), 0.0, amount, false, error);
}

fw_status fw_profile_scale_gas(Profile *profile, const char *gas, double factor, fw_error *error)
{
    const char *name = fw_gas_canonical(gas);
    if (fw_profile_gas(profile, name) == NULL &&
        whole_gas(profile, fw_isotopologue_named(name)) == NULL) {
        return BAD_INPUT(error, "cannot scale %s, which is absent from the profile; set its amount",
                         name);
    }
    if (!(factor >= 0.0) || isinf(factor)) {
        return BAD_INPUT(error, "the factor on %s is negative or not finite (%g)", name, factor);
    }
    return edit_gas(profile, name, factor, 0.0, true, error);
}

static fw_status add_temperature(double *temperature, double change, fw_error *error)
{
    const double changed = *temperature + change;
    if (!(changed > 0.0) || isinf(changed)) {
        return BAD_INPUT(error, "a change of %g K takes a temperature of %.1f K to %.1f K", change,
                         *temperature, changed);
    }
    *temperature = changed;
    return FW_OK;
}

/* Vapour pressure follows saturation, at fixed total pressure. Below freezing that is over ice, as
 * in RFMIP. */
static fw_status keep_relative_humidity(const Profile *before, Profile *profile, fw_error *error)
{
    ProfileGas *water = fw_profile_gas(profile, "H2O");
    for (size_t place = 0; water != NULL && place < place_count(profile); place++) {
        const double fraction = *fraction_at(profile, water, place) *
                                fw_saturation_pressure_stable(temperature_at(profile, place)) /
                                fw_saturation_pressure_stable(temperature_at(before, place));
        if (!(fraction < 1.0)) {
            return BAD_INPUT(error,
                             "at fixed relative humidity, water vapour at %.1f K would exceed the "
                             "total pressure; warm less, or fix the specific humidity",
                             temperature_at(profile, place));
        }
        change_water(profile, water, place, fraction);
    }
    return FW_OK;
}

static fw_status warm_everywhere(Profile *profile, double change, fw_error *error)
{
    for (size_t level = 0; level < profile->level_count; level++) {
        TRY(add_temperature(&profile->temperature[level], change, error));
        if (profile->layer_temperature != NULL && level + 1 < profile->level_count) {
            TRY(add_temperature(&profile->layer_temperature[level], change, error));
        }
    }
    return add_temperature(&profile->surface_temperature, change, error);
}

fw_status fw_profile_warm(Profile *profile, double change, HumidityRule humidity, fw_error *error)
{
    Profile edited;
    TRY(fw_profile_copy(profile, &edited, error));
    fw_status status = warm_everywhere(&edited, change, error);
    if (status == FW_OK && humidity == HUMIDITY_FIXED_RELATIVE) {
        status = keep_relative_humidity(profile, &edited, error);
    }
    return finish_edit(profile, &edited, true, status);
}

static fw_status change_temperatures(const Profile *before, Profile *profile,
                                     const double *level_change, const double *layer_change,
                                     fw_error *error)
{
    const size_t levels = profile->level_count;
    for (size_t level = 0; level < levels; level++) {
        TRY(add_temperature(&profile->temperature[level], level_change[level], error));
    }
    if (profile->layer_temperature == NULL) {
        profile->layer_temperature = calloc(levels, sizeof(double));
        if (profile->layer_temperature == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    for (size_t layer = 0; layer + 1 < levels; layer++) {
        profile->layer_temperature[layer] = temperature_at(before, levels + layer);
        TRY(add_temperature(&profile->layer_temperature[layer], layer_change[layer], error));
    }
    return FW_OK;
}

fw_status fw_profile_change_temperature(Profile *profile, const double *level_change,
                                        const double *layer_change, fw_error *error)
{
    Profile edited;
    TRY(fw_profile_copy(profile, &edited, error));
    return finish_edit(profile, &edited, true,
                       change_temperatures(profile, &edited, level_change, layer_change, error));
}
