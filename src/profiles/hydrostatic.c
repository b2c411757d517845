/* Missing altitudes and pressures, from hydrostatic balance in moist air. Gravity falls with
 * height, so the balance is written in geopotential height H: dH = -(scale height) d ln p. */
#include <math.h>

#include "atmosphere/air.h"
#include "profiles/readings.h"

typedef struct {
    const double *altitude; /* as given, with gaps */
    const double *pressure;
    Profile *profile;
    const ProfileGas *water; /* may be null */
} Balance;

/* Between two neighbouring levels, for a temperature that is linear in height. */
static double scale_height(const Balance *balance, size_t from, size_t to)
{
    const size_t levels[] = {from, to};
    double ends[2];
    for (size_t n = 0; n < 2; n++) {
        const double water = balance->water != NULL ? balance->water->fraction[levels[n]] : 0.0;
        ends[n] = fw_scale_height(balance->profile->temperature[levels[n]],
                                  water > 0.0 ? fmin(water, 1.0) : 0.0);
    }
    return fw_logarithmic_mean(ends[0], ends[1]);
}

static double altitude_from(const Balance *balance, size_t from, size_t to)
{
    const Profile *profile = balance->profile;
    const double rise =
        scale_height(balance, from, to) * log(profile->pressure[from] / profile->pressure[to]);
    return fw_geometric_altitude(fw_geopotential_height(profile->altitude[from]) + rise);
}

static double pressure_from(const Balance *balance, size_t from, size_t to)
{
    const Profile *profile = balance->profile;
    const double rise = fw_geopotential_height(profile->altitude[to]) -
                        fw_geopotential_height(profile->altitude[from]);
    return profile->pressure[from] * exp(-rise / scale_height(balance, from, to));
}

static void step(const Balance *balance, size_t from, size_t to)
{
    if (isnan(balance->altitude[to])) {
        balance->profile->altitude[to] = altitude_from(balance, from, to);
    } else if (isnan(balance->pressure[to])) {
        balance->profile->pressure[to] = pressure_from(balance, from, to);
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
        (z[upper] - z[lower]) / (altitude_from(balance, upper - 1, upper) - z[lower]);
    const double pressure_stretch =
        log(p[upper] / p[lower]) / log(pressure_from(balance, upper - 1, upper) / p[lower]);
    for (size_t level = lower + 1; level < upper; level++) {
        if (isnan(balance->altitude[level])) {
            z[level] = z[lower] + altitude_stretch * (z[level] - z[lower]);
        } else {
            p[level] = p[lower] * pow(p[level] / p[lower], pressure_stretch);
        }
    }
}

/* Pa, in the US Standard Atmosphere's troposphere, continued isothermally above it. */
static double standard_pressure(double altitude)
{
    const double height = fw_geopotential_height(altitude);
    return 101325.0 * pow(1.0 - 0.0065 / 288.15 * fmin(height, 11e3), 5.25588) *
           exp(-fmax(height - 11e3, 0.0) / 6341.6);
}

void fw_hydrostatic_fill(const Readings *readings, size_t first, Profile *profile)
{
    const Balance balance = {readings->altitude + first, readings->pressure + first, profile,
                             fw_profile_gas(profile, "H2O")};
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
            profile->pressure[0] = standard_pressure(profile->altitude[0]);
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
