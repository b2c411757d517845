/* Where a column meets the ground: it is cut there, or extended down to it. */
#include <math.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "profiles/readings.h"
#include "profiles/resample.h"

/* A level this near the ground, in ln p, becomes the ground: a thinner layer's heating rate would
 * be the rounding of its fluxes. It is 4 m on the Earth. */
#define SAME_AS_GROUND 5e-4
/* A skin temperature belongs to its own ground, and not to one further away than this. */
#define OTHER_GROUND 0.01
/* Between two pressure levels of a model the ground can lie 150 hPa below the last one. */
#define LONG_EXTENSION 0.25
/* Weather moves a pressure about this far from its standard altitude. */
#define WEATHER_ALTITUDE 300.0 /* m */
/* The mean lapse rate of the Earth's troposphere, as a share of the dry adiabatic one. */
#define LAPSE_SHARE (0.0065 * fw_earth.heat_capacity / fw_earth.gravity)

static double lapse_rate(const Planet *planet)
{
    return LAPSE_SHARE * planet->gravity / planet->heat_capacity; /* K per geopotential m */
}

Ground fw_ground_choose(Readings *readings, const SurfaceOptions *surface, const Planet *planet)
{
    Ground ground = {readings->site[SITE_SURFACE_PRESSURE], readings->site[SITE_SURFACE_ALTITUDE],
                     readings->site[SITE_SURFACE_PRESSURE],
                     surface->has_pressure || surface->has_altitude, false};
    const bool has_altitudes = fw_count_known(readings->altitude, readings->count) > 0;
    if (surface->has_pressure) {
        ground.pressure = surface->pressure;
        ground.altitude = readings->above_ground ? ground.altitude : NAN;
    }
    if (surface->has_altitude) {
        ground.altitude = surface->altitude;
        const bool cuts = has_altitudes && !readings->above_ground && !surface->has_pressure;
        ground.pressure = cuts ? NAN : ground.pressure;
    }
    if (readings->above_ground) {
        ground.altitude = isnan(ground.altitude) ? 0.0 : ground.altitude;
        for (size_t row = 0; row < readings->count; row++) {
            readings->altitude[row] += ground.altitude;
        }
    }
    if (fw_count_known(readings->pressure, readings->count) == 0 && readings->count > 0) {
        const double height = fw_planet_scale_height(planet, readings->temperature[0],
                                                     planet->background->molar_mass);
        const double rise = (readings->altitude[0] - ground.altitude) / height;
        readings->pressure[0] = ground.pressure * (isnan(rise) ? 1.0 : exp(-rise));
        ground.sets_pressures = !isnan(ground.pressure) && !isnan(rise);
    }
    return ground;
}

/* The pressure at an altitude, below the profile too. */
static double pressure_at(const Profile *profile, double altitude)
{
    const double *z = profile->altitude;
    const double *p = profile->pressure;
    const Planet *planet = &profile->planet;
    if (altitude < z[0]) {
        const double depth = fw_planet_geopotential_height(planet, z[0]) -
                             fw_planet_geopotential_height(planet, altitude);
        const double mean = fw_logarithmic_mean(
            profile->temperature[0], profile->temperature[0] + lapse_rate(planet) * depth);
        return p[0] *
               exp(depth / fw_planet_scale_height(planet, mean, fw_mixture_molar_mass(profile, 0)));
    }
    size_t level = 0;
    while (level + 2 < profile->level_count && z[level + 1] <= altitude) {
        level++;
    }
    return p[level] *
           pow(p[level + 1] / p[level], (altitude - z[level]) / (z[level + 1] - z[level]));
}

/* Moves the lowest level down to this pressure along the lapse rate. Its amounts stay. */
static void lower_level(Profile *profile, double pressure)
{
    const Planet *planet = &profile->planet;
    const double top = profile->temperature[0];
    const double exponent =
        lapse_rate(planet) * fw_planet_scale_height(planet, 1.0, fw_mixture_molar_mass(profile, 0));
    profile->temperature[0] = top * pow(pressure / profile->pressure[0], exponent);
    profile->pressure[0] = pressure;
    profile->altitude[0] =
        fw_planet_altitude(planet, fw_planet_geopotential_height(planet, profile->altitude[0]) -
                                       (profile->temperature[0] - top) / lapse_rate(planet));
}

static fw_status move_ground(Profile *profile, double pressure, const char *name,
                             Warnings *warnings, fw_error *error)
{
    const double *p = profile->pressure;
    const double depth = log(pressure / p[0]);
    if (!(log(pressure / p[profile->level_count - 1]) > SAME_AS_GROUND)) {
        return BAD_INPUT(error, "%s ends at %.4g hPa, at or below the ground (%.4g hPa)", name,
                         1e-2 * p[profile->level_count - 1], 1e-2 * pressure);
    }
    if (depth > 2.0) {
        return BAD_INPUT(
            error,
            "%s starts at %.4g hPa, too far above the ground (%.4g hPa) to be extended "
            "to it; check the units",
            name, 1e-2 * p[0], 1e-2 * pressure);
    }
    if (depth > LONG_EXTENSION) {
        fw_warn(warnings,
                "%s starts at %.4g hPa; the air down to the ground at %.4g hPa is made up, with "
                "the amounts of that level and %.2g K/km",
                name, 1e-2 * p[0], 1e-2 * pressure, 1e3 * lapse_rate(&profile->planet));
    }
    if (fabs(depth) <= SAME_AS_GROUND) {
        return FW_OK;
    }
    if (depth > 0.0) {
        TRY(fw_profile_repeat_lowest(profile, error));
        lower_level(profile, pressure);
        if (profile->layer_pressure != NULL) {
            profile->layer_pressure[0] = 0.5 * (profile->pressure[0] + profile->pressure[1]);
        }
        if (profile->layer_temperature != NULL) {
            profile->layer_temperature[0] =
                0.5 * (profile->temperature[0] + profile->temperature[1]);
        }
        return FW_OK;
    }
    size_t level = 0;
    while (log(pressure / p[level + 1]) <= SAME_AS_GROUND) {
        level++;
    }
    const double share = fmax(log(p[level] / pressure) / log(p[level] / p[level + 1]), 0.0);
    TRY(fw_profile_cut(profile, level, share, error));
    profile->pressure[0] = share > 0.0 ? pressure : profile->pressure[0];
    return FW_OK;
}

/* Altitudes that follow from pressures count from the lowest level. */
static void shift_altitudes(Profile *profile, double lowest)
{
    const Planet *planet = &profile->planet;
    const double shift = fw_planet_geopotential_height(planet, lowest) -
                         fw_planet_geopotential_height(planet, profile->altitude[0]);
    for (size_t level = 1; level < profile->level_count; level++) {
        profile->altitude[level] = fw_planet_altitude(
            planet, fw_planet_geopotential_height(planet, profile->altitude[level]) + shift);
    }
    profile->altitude[0] = lowest;
}

/* With pressures alone, an altitude names the lowest level if the weather allows it. Otherwise only
 * the standard atmosphere can say where it lies. */
static double guess_pressure(const Profile *profile, double altitude, const char *name,
                             Warnings *warnings)
{
    const double lowest = profile->pressure[0];
    if (!fw_planet_has_air(&profile->planet) ||
        (lowest < fw_standard_pressure(altitude - WEATHER_ALTITUDE) &&
         lowest > fw_standard_pressure(altitude + WEATHER_ALTITUDE))) {
        return lowest;
    }
    fw_warn(warnings,
            "%s has no altitudes, so the ground at %.4g km is put at the standard %.4g hPa; "
            "surface.pressure would place it exactly",
            name, 1e-3 * altitude, 1e-2 * fw_standard_pressure(altitude));
    return fw_standard_pressure(altitude);
}

fw_status fw_ground_apply(Profile *profile, const Readings *readings, Ground ground,
                          Warnings *warnings, fw_error *error)
{
    if (isnan(ground.pressure) && isnan(ground.altitude)) {
        return FW_OK;
    }
    const bool floating = fw_count_known(readings->altitude, readings->count) == 0;
    const double own = isnan(ground.own_pressure) ? profile->pressure[0] : ground.own_pressure;
    const bool by_pressure = !isnan(ground.pressure) && !ground.sets_pressures;
    const double pressure = by_pressure ? ground.pressure
                            : floating
                                ? guess_pressure(profile, ground.altitude, readings->name, warnings)
                                : pressure_at(profile, ground.altitude);
    TRY(move_ground(profile, pressure, readings->name, warnings, error));
    for (size_t level = profile->level_count; ground.sets_pressures && level-- > 0;) {
        profile->pressure[level] =
            ground.pressure * (profile->pressure[level] / profile->pressure[0]);
    }
    if (floating) {
        shift_altitudes(profile, isnan(ground.altitude) ? 0.0 : ground.altitude);
    } else if (!by_pressure && ground.altitude < profile->altitude[1]) {
        profile->altitude[0] = ground.altitude;
    } else if (ground.by_user && !readings->above_ground &&
               fabs(profile->altitude[0] - ground.altitude) > 50.0) {
        fw_warn(warnings, "surface.altitude is not used: %s has the surface's pressure at %.4g km",
                readings->name, 1e-3 * profile->altitude[0]);
    }
    if (isnan(readings->site[SITE_SURFACE_TEMPERATURE]) ||
        (ground.by_user && fabs(log(pressure / own)) > OTHER_GROUND)) {
        profile->surface_temperature = profile->temperature[0];
    }
    return FW_OK;
}
