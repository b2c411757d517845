/* Values that cannot be right, and the mistakes that usually cause them. What no atmosphere can
 * have is an error; what only the Earth's cannot have is a warning, or names a way round. */
#include <math.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "base/isotopologue.h"
#include "base/word.h"
#include "profiles/readings.h"

#define LOWEST_ALTITUDE (-2e4) /* m */
#define HIGHEST_ALTITUDE 2e6   /* m */
#define LOWEST_PRESSURE 1e-20  /* Pa */
#define HIGHEST_PRESSURE 1e9   /* Pa */
#define LOWEST_TEMPERATURE 10.0
#define HIGHEST_TEMPERATURE 1e4

/* The centre of CO2's 15 um band is seen from space at a few hPa. */
#define HIGHEST_TOP_PRESSURE 500.0 /* Pa */
#define LARGEST_SHARE_ABOVE 0.01   /* of the air, for thinner atmospheres */
#define LOWEST_GROUND_PRESSURE 5e4 /* Pa; the highest observatories are near 520 hPa */
#define LOWEST_GROUND_LEVEL 6.9e4  /* Pa; a grid's levels start at 700 hPa only over ice sheets */
#define ALIEN_MOLAR_MASS 0.1       /* relative to air's; pure N2 is within it */

/* The first rows with the least and the greatest value, which are NaN if there is none. */
typedef struct {
    double least;
    double greatest;
    size_t least_row;
    size_t greatest_row;
} Extremes;

static Extremes extremes(const double *values, size_t count)
{
    Extremes found = {.least = NAN, .greatest = NAN};
    for (size_t row = 0; row < count; row++) {
        if (!isnan(values[row]) && !(values[row] >= found.least)) {
            found.least = values[row];
            found.least_row = row;
        }
        if (!isnan(values[row]) && !(values[row] <= found.greatest)) {
            found.greatest = values[row];
            found.greatest_row = row;
        }
    }
    return found;
}

static fw_status check_altitudes(const Readings *readings, fw_error *error)
{
    const Extremes z = extremes(readings->altitude, readings->count);
    if (z.greatest > HIGHEST_ALTITUDE) {
        return BAD_ROW(readings, z.greatest_row, error,
                       "an altitude of %g km is beyond any atmosphere; are metres labelled km?",
                       1e-3 * z.greatest);
    }
    if (z.least < LOWEST_ALTITUDE) {
        return BAD_ROW(readings, z.least_row, error, "an altitude of %g km is far below sea level",
                       1e-3 * z.least);
    }
    return FW_OK;
}

static fw_status check_pressures(const Readings *readings, Warnings *warnings, fw_error *error)
{
    const Extremes p = extremes(readings->pressure, readings->count);
    if (p.least < LOWEST_PRESSURE) {
        return BAD_ROW(readings, p.least_row, error,
                       "the pressure is %g Pa; it must be positive at every level", p.least);
    }
    /* Venus is too hot, and Mars too cold, to be taken for a mislabelled Earth. */
    const double temperature = readings->temperature[p.greatest_row];
    const double scale = readings->other_planet ? 0.0 : readings->pressure_unit.scale;
    if (scale == 100.0 && p.greatest > 2e6 && !(temperature > 400.0)) {
        return BAD_ROW(readings, p.greatest_row, error,
                       "a pressure of %g hPa is implausible: it looks like Pa labelled hPa; "
                       "correct the unit, or give it in bar if it is meant",
                       p.greatest / scale);
    }
    const bool near_ground = temperature > 255.0 && !(readings->altitude[p.greatest_row] > 6e3);
    if (p.greatest > 500.0 && p.greatest < 1100.0 && near_ground && !readings->other_planet) {
        if (scale == 1.0) {
            return BAD_ROW(readings, p.greatest_row, error,
                           "a surface pressure of %g Pa is implausible: it looks like hPa labelled "
                           "Pa; correct the unit, or give it in hPa if it is meant",
                           p.greatest);
        }
        fw_warn(warnings, "%s: the surface pressure is a hundredth of the Earth's; check its unit",
                readings->name);
    }
    if (p.greatest > HIGHEST_PRESSURE) {
        return BAD_ROW(readings, p.greatest_row, error,
                       "a pressure of %g Pa is beyond any atmosphere; check its unit", p.greatest);
    }
    if (scale == 1e3 && p.greatest > 5e5) {
        fw_warn(warnings, "%s: the surface pressure is %g kPa; is hPa labelled kPa?",
                readings->name, p.greatest / scale);
    }
    return FW_OK;
}

static fw_status check_temperatures(const Readings *readings, const double *values,
                                    const char *what, fw_error *error)
{
    const Extremes t = extremes(values, readings->count);
    if (t.least < LOWEST_TEMPERATURE || t.greatest < 60.0) {
        return BAD_ROW(readings, t.least_row, error, "a %s of %g K is implausible%s", what, t.least,
                       t.greatest < 100.0 ? ": it looks like Celsius given as kelvin; label it C"
                                          : "");
    }
    if (t.greatest > HIGHEST_TEMPERATURE) {
        return BAD_ROW(readings, t.greatest_row, error,
                       "a %s of %g K is implausible; leave a missing value empty", what,
                       t.greatest);
    }
    if (readings->temperature_unit.offset > 0.0 && t.least > 373.15) {
        return BAD_ROW(readings, t.least_row, error,
                       "the lowest %s is %g C: it looks like kelvin given as Celsius; label it K",
                       what, t.least - 273.15);
    }
    return FW_OK;
}

static fw_status check_fractions(const Readings *readings, const char *gas, Extremes x,
                                 Warnings *warnings, fw_error *error)
{
    if (x.greatest > 1.0) {
        return BAD_ROW(readings, x.greatest_row, error,
                       "%s makes up a fraction of %g, above 1: it looks like ppm, ppb or g/kg "
                       "given as a fraction; correct the unit",
                       gas, x.greatest);
    }
    const bool major = fw_word_equal(gas, "CO2") || fw_word_equal(gas, "O2");
    if (major && !readings->other_planet && x.greatest > 0.0 && x.greatest < 1e-6) {
        fw_warn(warnings, "%s: %s is nowhere above 1 ppm; is a mole fraction labelled ppm?",
                readings->name, gas);
    }
    const Gas *known = x.greatest > 0.01 ? fw_gas_whole(fw_gas_find(gas)) : NULL;
    const bool trace = known != NULL && known->molar_mass > 10.0 &&
                       known->molecule != MOLECULE_CO2 && known->molecule != MOLECULE_O2 &&
                       known->molecule != MOLECULE_H2O && known->molecule != MOLECULE_N2 &&
                       !fw_word_equal(gas, "Ar");
    if (trace && !readings->other_planet) {
        fw_warn(warnings, "%s: %s is over 1 %% of the air; is ppm given as a fraction?",
                readings->name, gas);
    }
    return FW_OK;
}

static fw_status check_amounts(const Readings *readings, const AmountColumn *amount,
                               const double *values, Warnings *warnings, fw_error *error)
{
    if (amount->form == FORM_DEW_POINT) {
        return check_temperatures(readings, values, "dew point", error);
    }
    const Extremes x = extremes(values, readings->count);
    if (x.least < 0.0) {
        return BAD_ROW(readings, x.least_row, error,
                       "the amount of %s is negative; give zero, or leave a missing value empty",
                       amount->gas);
    }
    if (amount->form == FORM_RELATIVE_HUMIDITY || amount->form == FORM_RELATIVE_HUMIDITY_MIXED) {
        if (x.greatest > 2.5) {
            return BAD_ROW(readings, x.greatest_row, error,
                           "a relative humidity of %g %% is implausible; is per cent given as a "
                           "fraction?",
                           100.0 * x.greatest);
        }
        if (x.greatest > 0.0 && x.greatest <= 0.011) {
            fw_warn(warnings,
                    "%s: the relative humidity is nowhere above 1 %%; is a fraction labelled %%?",
                    readings->name);
        }
    }
    return amount->form <= FORM_MASS_RATIO
               ? check_fractions(readings, amount->gas, x, warnings, error)
               : FW_OK;
}

fw_status fw_readings_check(const Readings *readings, Warnings *warnings, fw_error *error)
{
    TRY(check_altitudes(readings, error));
    TRY(check_temperatures(readings, readings->temperature, "temperature", error));
    TRY(check_pressures(readings, warnings, error));
    if (readings->layer_temperature != NULL) {
        TRY(check_temperatures(readings, readings->layer_temperature, "temperature", error));
    }
    for (size_t a = 0; a < readings->amount_count; a++) {
        const AmountColumn *amount = &readings->amounts[a];
        TRY(check_amounts(readings, amount, amount->values, warnings, error));
        if (amount->layer_values != NULL) {
            TRY(check_amounts(readings, amount, amount->layer_values, warnings, error));
        }
    }
    const double *site = readings->site;
    if (site[SITE_SURFACE_TEMPERATURE] < LOWEST_TEMPERATURE ||
        site[SITE_SURFACE_TEMPERATURE] > HIGHEST_TEMPERATURE ||
        site[SITE_SURFACE_PRESSURE] < LOWEST_PRESSURE ||
        site[SITE_SURFACE_PRESSURE] > HIGHEST_PRESSURE || fabs(site[SITE_SURFACE_ALTITUDE]) > 1e5 ||
        fabs(site[SITE_EMISSIVITY] - 0.5) > 0.5) {
        return BAD_INPUT(error,
                         "%s: the surface's pressure, altitude, temperature or emissivity is out "
                         "of range; check their units",
                         readings->name);
    }
    return FW_OK;
}

/* Compares the profile's depth with what hydrostatic balance gives. */
static fw_status check_depth(const Profile *profile, const char *name, fw_error *error)
{
    const Planet *planet = &profile->planet;
    const double *ends[] = {profile->altitude, profile->altitude + profile->level_count - 1};
    const double expected = (fw_planet_geopotential_height(planet, *ends[1]) -
                             fw_planet_geopotential_height(planet, *ends[0])) /
                            fw_hydrostatic_ratio(profile);
    const double depth = *ends[1] - *ends[0];
    const double ratio = depth / expected;
    const bool too_deep = ratio > 700.0 && ratio < 1400.0 && depth > 2e5;
    if (too_deep || (ratio < 1.0 / 700.0 && ratio > 1.0 / 1400.0)) {
        return BAD_INPUT(error,
                         "%s: the altitudes span %.4g km, but the pressures imply about %.4g km: "
                         "it looks like %s; correct the unit",
                         name, 1e-3 * depth, 1e-3 * expected,
                         too_deep ? "metres labelled km" : "km labelled metres");
    }
    return FW_OK;
}

static fw_status check_place(const Profile *profile, size_t level, const char *name,
                             fw_error *error)
{
    const double *z = profile->altitude + level;
    const double *p = profile->pressure + level;
    if (!(z[0] >= LOWEST_ALTITUDE &&
          z[0] <= fmax(HIGHEST_ALTITUDE, profile->planet.radius - fw_earth.radius) &&
          p[0] >= LOWEST_PRESSURE && p[0] <= HIGHEST_PRESSURE) ||
        (level > 0 && !(z[0] > z[-1] && p[0] < p[-1]))) {
        return BAD_INPUT(error,
                         "%s: altitudes and pressures do not fit together near %g km and %g hPa; "
                         "give one of them at every level, and check their units",
                         name, 1e-3 * z[0], 1e-2 * p[0]);
    }
    return FW_OK;
}

fw_status fw_profile_check_levels(const Profile *profile, const char *name, fw_error *error)
{
    for (size_t level = 0; level < profile->level_count; level++) {
        TRY(check_place(profile, level, name, error));
    }
    return FW_OK;
}

static fw_status check_sum(const Profile *profile, size_t level, const char *name, fw_error *error)
{
    const double *p = profile->pressure + level;
    for (size_t g = 0; g < profile->gas_count; g++) {
        const ProfileGas *gas = &profile->gases[g];
        if (gas->fraction[level] > 1.0) {
            return BAD_INPUT(error, "%s: at %g hPa there is more %s than air; check its unit", name,
                             1e-2 * p[0], gas->name);
        }
    }
    const double sum = fw_mixture_sum(profile, level);
    if (sum > LARGEST_FRACTION_SUM) {
        return BAD_INPUT(error,
                         "%s: at %g hPa the mole fractions add up to %.3g; is an amount in ppm "
                         "given as a fraction?",
                         name, 1e-2 * p[0], sum);
    }
    return FW_OK;
}

static void check_water(const Profile *profile, const char *name, Warnings *warnings)
{
    const ProfileGas *water = fw_profile_gas(profile, "H2O");
    if (water == NULL) {
        return;
    }
    for (size_t level = 0; level < profile->level_count && profile->pressure[level] > 2e4;
         level++) {
        const double saturation = fw_saturation_pressure(profile->temperature[level]);
        if (water->fraction[level] * profile->pressure[level] > 2.0 * saturation) {
            fw_warn(warnings, "%s: water vapour is more than twice saturation; check its unit",
                    name);
            break;
        }
    }
    const double most = extremes(water->fraction, profile->level_count).greatest;
    if (most > 0.0 && most < 1e-7 && profile->pressure[0] > 5e4) {
        fw_warn(warnings, "%s: H2O is nowhere above 0.1 ppm; is a mole fraction labelled ppm?",
                name);
    }
}

fw_status fw_profile_check(const Profile *profile, const char *name, Warnings *warnings,
                           fw_error *error)
{
    for (size_t level = 0; level < profile->level_count; level++) {
        TRY(check_sum(profile, level, name, error));
    }
    TRY(fw_profile_check_levels(profile, name, error));
    check_water(profile, name, warnings);
    return profile->hydrostatic ? FW_OK : check_depth(profile, name, error);
}

static void check_top(const Profile *profile, const char *name, Warnings *warnings)
{
    const double top = profile->pressure[profile->level_count - 1];
    if (top > fmin(HIGHEST_TOP_PRESSURE, LARGEST_SHARE_ABOVE * profile->pressure[0])) {
        const bool mendable =
            profile->layer_pressure == NULL && fw_planet_has_air(&profile->planet);
        fw_warn(warnings, "%s ends at %.4g hPa, and the air above is left out%s", name, 1e-2 * top,
                mendable
                    ? "; atmosphere.above: us-standard would supply it, and the gases that it lacks"
                    : "");
    }
}

void fw_profile_check_whole(const Profile *profile, const Readings *readings, Ground ground,
                            bool planet_given, Warnings *warnings)
{
    const char *name = readings->name;
    check_top(profile, name, warnings);
    const double molar_mass = fw_mixture_dry_molar_mass(profile, 0);
    if (!planet_given &&
        fabs(molar_mass / fw_earth.background->molar_mass - 1.0) > ALIEN_MOLAR_MASS) {
        fw_warn(warnings,
                "%s: the air has %.1f g/mol, but the Earth's gravity and heat capacity are "
                "assumed; set planet to mars, venus, earth or your own",
                name, molar_mass);
        return;
    }
    const double ratio = profile->hydrostatic ? 1.0 : fw_hydrostatic_ratio(profile);
    const double slack = planet_given ? 1.2 : 1.5;
    if (ratio > slack || ratio < 1.0 / slack) {
        fw_warn(warnings,
                "%s: altitudes and pressures are far from hydrostatic balance on %s; both are used "
                "as given, so check their units",
                name, planet_given ? "this planet" : "the Earth");
    }
    const bool grounded = !isnan(ground.pressure) || !isnan(ground.altitude);
    const double bottom = profile->pressure[0];
    if (!grounded && !planet_given && (profile->hydrostatic || profile->altitude[0] > 0.0) &&
        bottom < (readings->isobaric ? LOWEST_GROUND_LEVEL : LOWEST_GROUND_PRESSURE)) {
        fw_warn(warnings,
                "%s starts at %.4g hPa; the surface is put there, and any air below is left out. "
                "surface.pressure says where the ground is",
                name, 1e-2 * bottom);
    }
}
