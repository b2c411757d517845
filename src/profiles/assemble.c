/* Makes a profile of tidy readings: fills the gaps, and turns every amount into a mole fraction. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "base/constants.h"
#include "base/word.h"
#include "profiles/readings.h"
#include "profiles/regrid.h"

enum {
    MIXTURE_PASSES = 6 /* enough for a thousandth where the background is the lightest gas */
};

/* The air at one place. `water` is its mole fraction, or NaN while water itself is converted. */
typedef struct {
    double pressure; /* Pa */
    double temperature;
    double water;
    double dry_molar_mass; /* g/mol */
} MoistAir;

/* `molar_mass`, in g/mol, matters only for the forms by mass. */
static double mole_fraction(AmountForm form, double value, double molar_mass, MoistAir air)
{
    const bool is_water = isnan(air.water);
    switch (form) {
    case FORM_DRY_FRACTION:
        return is_water ? value / (1.0 + value) : value * (1.0 - air.water);
    case FORM_MASS_RATIO: {
        const double per_dry_air = value * air.dry_molar_mass / molar_mass;
        return is_water ? per_dry_air / (1.0 + per_dry_air) : per_dry_air * (1.0 - air.water);
    }
    case FORM_MASS_FRACTION:
        return is_water ? value / (value + (1.0 - value) * MOLAR_MASS_WATER / air.dry_molar_mass)
                        : value * fw_air_molar_mass(air.dry_molar_mass, air.water) / molar_mass;
    case FORM_NUMBER_DENSITY:
        return value / fw_air_density(air.pressure, air.temperature);
    case FORM_MASS_DENSITY:
        return 1e-3 * value * AVOGADRO / molar_mass / fw_air_density(air.pressure, air.temperature);
    case FORM_PARTIAL_PRESSURE:
        return value / air.pressure;
    case FORM_DEW_POINT:
        return fw_saturation_pressure(value) / air.pressure;
    case FORM_RELATIVE_HUMIDITY:
        return value * fw_saturation_pressure(air.temperature) / air.pressure;
    case FORM_RELATIVE_HUMIDITY_MIXED:
        return value * fw_saturation_pressure_mixed(air.temperature) / air.pressure;
    default:
        return value;
    }
}

/* Sets the fractions that are still missing from one column of the readings. */
static void convert_column(const AmountColumn *amount, size_t first, const Profile *profile,
                           const double *dry_mass, ProfileGas *gas)
{
    const bool by_moles = amount->form <= FORM_DRY_FRACTION;
    const Gas *known = by_moles ? NULL : fw_gas_find(gas->name);
    const double molar_mass = known == NULL                     ? NAN
                              : known->molecule == MOLECULE_H2O ? MOLAR_MASS_WATER
                                                                : known->molar_mass;
    const ProfileGas *water = fw_profile_gas(profile, "H2O");
    const bool is_water = fw_word_equal(gas->name, "H2O");
    const double absent = is_water ? NAN : 0.0;
    const bool diluted = water != NULL && !is_water;
    for (size_t level = 0; level < profile->level_count; level++) {
        if (isnan(gas->fraction[level])) {
            const MoistAir air = {profile->pressure[level], profile->temperature[level],
                                  diluted ? fmax(water->fraction[level], 0.0) : absent,
                                  dry_mass[level]};
            gas->fraction[level] =
                mole_fraction(amount->form, amount->values[first + level], molar_mass, air);
        }
        if (gas->layer_fraction != NULL && level + 1 < profile->level_count &&
            isnan(gas->layer_fraction[level])) {
            const MoistAir air = {profile->layer_pressure[level], profile->layer_temperature[level],
                                  diluted ? fmax(water->layer_fraction[level], 0.0) : absent,
                                  dry_mass[level]};
            gas->layer_fraction[level] =
                mole_fraction(amount->form, amount->layer_values[level], molar_mass, air);
        }
    }
}

static void convert_gas(const Readings *readings, size_t first, const Profile *profile,
                        const double *dry_mass, ProfileGas *gas, Warnings *warnings)
{
    const size_t count = profile->level_count;
    for (size_t level = 0; level < count; level++) {
        gas->fraction[level] = NAN;
        if (gas->layer_fraction != NULL) {
            gas->layer_fraction[level] = NAN;
        }
    }
    for (size_t a = 0; a < readings->amount_count; a++) {
        const char *name = readings->amounts[a].gas;
        if (fw_lower(name[0]) == fw_lower(gas->name[0]) && fw_word_equal(name, gas->name)) {
            convert_column(&readings->amounts[a], first, profile, dry_mass, gas);
        }
    }
    const size_t given = fw_count_known(gas->fraction, count);
    if (given == count) {
        return;
    }
    const VerticalGrid grid = {profile->altitude, count, false};
    fw_regrid(grid, gas->fraction, true, grid, gas->fraction);
    size_t lowest = 0;
    while (lowest + 1 < count && isnan(gas->fraction[lowest])) {
        lowest++;
    }
    for (size_t level = 0; level < lowest; level++) {
        gas->fraction[level] = gas->fraction[lowest];
    }
    if (fw_count_known(gas->fraction, count) > given) {
        fw_warn(warnings, "%s: gaps in %s are filled from the levels beside them", readings->name,
                gas->name);
    }
}

/* A missing temperature is linear in altitude, or failing that in ln p, or in the row's number. */
static void fill_temperatures(const Readings *readings, size_t first, Profile *profile,
                              Warnings *warnings)
{
    const size_t count = profile->level_count;
    double *temperature = profile->temperature;
    memcpy(temperature, readings->temperature + first, count * sizeof *temperature);
    if (fw_count_known(temperature, count) == count) {
        return;
    }
    fw_warn(warnings, "%s: missing temperatures are interpolated", readings->name);
    for (size_t level = 0; level < count; level++) {
        profile->altitude[level] = (double)level;
    }
    const VerticalGrid grids[] = {{readings->altitude + first, count, false},
                                  {readings->pressure + first, count, true},
                                  {profile->altitude, count, false}};
    for (size_t n = 0; n < COUNT_OF(grids); n++) {
        fw_regrid(grids[n], temperature, false, grids[n], temperature);
    }
}

static fw_status add_gases(const Readings *readings, size_t first, Profile *profile,
                           Warnings *warnings, fw_error *error)
{
    const bool on_layers = readings->layer_pressure != NULL;
    for (size_t a = 0; a < readings->amount_count; a++) {
        const AmountColumn *amount = &readings->amounts[a];
        if (fw_count_known(amount->values + first, profile->level_count) > 0 &&
            fw_profile_gas(profile, amount->gas) == NULL) {
            TRY(fw_profile_add_gas(profile, amount->gas, on_layers, error));
        }
    }
    for (size_t a = 0; a < readings->amount_count; a++) {
        if (fw_profile_gas(profile, readings->amounts[a].gas) == NULL) {
            fw_warn(warnings, "%s: %s has no value at any level, and is left out", readings->name,
                    readings->amounts[a].gas);
        }
    }
    return FW_OK;
}

static fw_status copy_layers(const Readings *readings, Profile *profile, fw_error *error)
{
    const size_t bytes = (profile->level_count - 1) * sizeof(double);
    const double *const given[] = {readings->layer_pressure, readings->layer_temperature};
    double **const copies[] = {&profile->layer_pressure, &profile->layer_temperature};
    for (size_t n = 0; n < COUNT_OF(given); n++) {
        if (given[n] != NULL) {
            *copies[n] = malloc(bytes);
            if (*copies[n] == NULL) {
                return OUT_OF_MEMORY(error);
            }
            memcpy(*copies[n], given[n], bytes);
        }
    }
    return FW_OK;
}

/* The balance needs water, and relative humidity needs pressure; each pass gains two digits.
 * `dry_mass` is the molar mass of the dry air at each level. */
static void convert_amounts(const Readings *readings, size_t first, const double *dry_mass,
                            Profile *profile, Warnings *warnings)
{
    const size_t pressures = fw_count_known(readings->pressure + first, profile->level_count);
    ProfileGas *water = fw_profile_gas(profile, "H2O");
    fw_hydrostatic_fill(readings, first, profile);
    for (int pass = pressures == profile->level_count ? 2 : 0; pass < 3 && water != NULL; pass++) {
        convert_gas(readings, first, profile, dry_mass, water, warnings);
        fw_hydrostatic_fill(readings, first, profile);
    }
    for (size_t g = 0; g < profile->gas_count; g++) {
        if (&profile->gases[g] != water) {
            convert_gas(readings, first, profile, dry_mass, &profile->gases[g], warnings);
        }
    }
}

/* Outside the Earth's air, the molar mass depends on the amounts, and those by mass depend on it.
 */
static fw_status settle_mixture(const Readings *readings, size_t first, Profile *profile,
                                Warnings *warnings, fw_error *error)
{
    double *dry_mass = malloc(profile->level_count * sizeof *dry_mass);
    if (dry_mass == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (int pass = 0; pass < MIXTURE_PASSES; pass++) {
        for (size_t level = 0; level < profile->level_count; level++) {
            dry_mass[level] = pass > 0 ? fw_mixture_dry_molar_mass(profile, level)
                                       : profile->planet.background->molar_mass;
        }
        convert_amounts(readings, first, dry_mass, profile, warnings);
        if (fw_mixture_is_ordinary(profile)) {
            break;
        }
    }
    free(dry_mass);
    return FW_OK;
}

static fw_status fill_profile(const Readings *readings, size_t first, Profile *profile,
                              Warnings *warnings, fw_error *error)
{
    TRY(copy_layers(readings, profile, error));
    TRY(add_gases(readings, first, profile, warnings, error));
    fill_temperatures(readings, first, profile, warnings);
    TRY(settle_mixture(readings, first, profile, warnings, error));
    const size_t pressures = fw_count_known(readings->pressure + first, profile->level_count);
    if (pressures == 0) {
        fw_warn(warnings,
                "%s: with no pressure given, the lowest level is taken to be at the standard "
                "%.1f hPa; surface.pressure sets it",
                readings->name, 1e-2 * profile->pressure[0]);
    }

    profile->dry = readings->dry;
    profile->hydrostatic = fw_count_known(readings->altitude + first, profile->level_count) < 2;
    const double *site = readings->site;
    profile->surface_temperature = isnan(site[SITE_SURFACE_TEMPERATURE])
                                       ? profile->temperature[0]
                                       : site[SITE_SURFACE_TEMPERATURE];
    profile->surface_emissivity = isnan(site[SITE_EMISSIVITY]) ? 1.0 : site[SITE_EMISSIVITY];
    profile->surface_albedo = site[SITE_ALBEDO];
    profile->solar_zenith = site[SITE_SOLAR_ZENITH];
    profile->solar_irradiance = site[SITE_IRRADIANCE];
    return fw_profile_check(profile, readings->name, warnings, error);
}

fw_status fw_readings_assemble(const Readings *readings, const Planet *planet, Profile *profile,
                               Warnings *warnings, fw_error *error)
{
    *profile = (Profile){0};
    size_t first = 0;
    size_t end = readings->count;
    while (first < end && isnan(readings->temperature[first])) {
        first++;
    }
    while (first < end && isnan(readings->temperature[end - 1])) {
        end--;
    }
    if (end - first < 2 && readings->sounding) {
        return BAD_INPUT(error,
                         "%s: the sounding has temperatures at %zu of its %zu levels, and needs "
                         "two or more; did its thermometer fail?",
                         readings->name, end - first, readings->count);
    }
    if (end - first < 2) {
        return BAD_INPUT(error,
                         "%s has no temperature at two or more levels; add it, name it with "
                         "atmosphere.variables, or lay this file "
                         "over another, as in profile: [us-standard, %s]",
                         readings->name, readings->name);
    }
    if (end - first < readings->count) {
        fw_warn(warnings, "%s: the outermost levels have no temperature, and are left out",
                readings->name);
    }
    TRY(fw_profile_allocate(end - first, profile, error));
    profile->planet = *planet;
    const fw_status status = fill_profile(readings, first, profile, warnings, error);
    if (status != FW_OK) {
        fw_profile_free(profile);
    }
    return status;
}
