/* Missing altitudes and pressures, from hydrostatic balance in the mixture. Gravity falls with
 * height, so the balance is written in geopotential height H: dH = -(scale height) d ln p. */
#include <math.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "profiles/readings.h"

typedef struct {
    const double *altitude; /* as given, with gaps */
    const double *pressure;
    Profile *profile;
} Balance;

/* Between two neighbouring levels, for a temperature that is linear in height. */
static double scale_height(const Profile *profile, size_t from, size_t to)
{
    const size_t levels[] = {from, to};
    double ends[2];
    for (size_t n = 0; n < 2; n++) {
        ends[n] = fw_planet_scale_height(&profile->planet, profile->temperature[levels[n]],
                                         fw_mixture_molar_mass(profile, levels[n]));
    }
    return fw_logarithmic_mean(ends[0], ends[1]);
}

static double geopotential_height(const Profile *profile, size_t level)
{
    return fw_planet_geopotential_height(&profile->planet, profile->altitude[level]);
}

static double altitude_from(const Profile *profile, size_t from, size_t to)
{
    const double rise =
        scale_height(profile, from, to) * log(profile->pressure[from] / profile->pressure[to]);
    return fw_planet_altitude(&profile->planet, geopotential_height(profile, from) + rise);
}

static double pressure_from(const Profile *profile, size_t from, size_t to)
{
    const double rise = geopotential_height(profile, to) - geopotential_height(profile, from);
    return profile->pressure[from] * exp(-rise / scale_height(profile, from, to));
}

static void step(const Balance *balance, size_t from, size_t to)
{
    if (isnan(balance->altitude[to])) {
        balance->profile->altitude[to] = altitude_from(balance->profile, from, to);
    } else if (isnan(balance->pressure[to])) {
        balance->profile->pressure[to] = pressure_from(balance->profile, from, to);
    }
}

static bool is_anchor(const Balance *balance, size_t level)
{
    return !isnan(balance->altitude[level]) && !isnan(balance->pressure[level]);
}

/* Stretches what was filled between two levels that have both values, so that it meets both. */
static void close_span(const Balance *balance, size_t lower, size_t upper)
{
    double *z = balance->profile->altitude;
    double *p = balance->profile->pressure;
    const double altitude_stretch =
        (z[upper] - z[lower]) / (altitude_from(balance->profile, upper - 1, upper) - z[lower]);
    const double pressure_stretch =
        log(p[upper] / p[lower]) /
        log(pressure_from(balance->profile, upper - 1, upper) / p[lower]);
    for (size_t level = lower + 1; level < upper; level++) {
        if (isnan(balance->altitude[level])) {
            z[level] = z[lower] + altitude_stretch * (z[level] - z[lower]);
        } else {
            p[level] = p[lower] * pow(p[level] / p[lower], pressure_stretch);
        }
    }
}

void fw_hydrostatic_fill(const Readings *readings, size_t first, Profile *profile)
{
    const Balance balance = {readings->altitude + first, readings->pressure + first, profile};
    size_t anchor = profile->level_count;
    for (size_t level = profile->level_count; level-- > 0;) {
        profile->altitude[level] = balance.altitude[level];
        profile->pressure[level] = balance.pressure[level];
        anchor = is_anchor(&balance, level) ? level : anchor;
    }
    if (anchor == profile->level_count) {
        anchor = 0;
        if (isnan(profile->altitude[0])) {
            profile->altitude[0] = 0.0;
        } else {
            profile->pressure[0] = fw_standard_pressure(profile->altitude[0]);
        }
    }
    for (size_t level = anchor; level > 0; level--) {
        step(&balance, level, level - 1);
    }
    for (size_t level = anchor + 1; level < profile->level_count; level++) {
        step(&balance, level - 1, level);
        if (is_anchor(&balance, level)) {
            close_span(&balance, anchor, level);
            anchor = level;
        }
    }
}

void fw_hydrostatic_restore(Profile *profile, bool pressures)
{
    for (size_t level = 1; level < profile->level_count; level++) {
        if (pressures) {
            profile->pressure[level] = pressure_from(profile, level - 1, level);
        } else {
            profile->altitude[level] = altitude_from(profile, level - 1, level);
        }
    }
}

double fw_hydrostatic_ratio(const Profile *profile)
{
    const size_t top = profile->level_count - 1;
    double implied = 0.0;
    for (size_t level = 0; level < top; level++) {
        implied += scale_height(profile, level, level + 1) *
                   log(profile->pressure[level] / profile->pressure[level + 1]);
    }
    return (geopotential_height(profile, top) - geopotential_height(profile, 0)) / implied;
}
