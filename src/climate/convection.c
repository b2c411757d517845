#include "climate/convection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "base/constants.h"
#include "column/diagnostics.h"
#include "profiles/readings.h"

/* Manabe and Wetherald (1967): the relative humidity at the surface, and the share of the surface's
 * pressure at which it vanishes. */
#define MANABE_HUMIDITY 0.77
#define MANABE_TOP 0.02
/* Of the surface's pressure. The cold point is looked for below this, where that humidity is still
 * positive and the mesosphere is out of reach. */
#define HIGHEST_COLD_POINT 0.03
#define LATENT_HEAT 2.501e6 /* J/kg, of vaporisation at 0 C */
/* Beyond this mole fraction the vapour would add much to the pressure, which is held fixed. */
#define MOST_VAPOUR 0.5

static double node_pressure(const Profile *profile, size_t node)
{
    return 0.5 * (profile->pressure[node > 0 ? node - 1 : 0] + profile->pressure[node]);
}

/* K/m, of saturated air that keeps no condensate. */
static double moist_lapse_rate(const Profile *profile, double pressure, double temperature)
{
    const Planet *planet = &profile->planet;
    const double molar_mass = planet->background->molar_mass;
    const double vapour = fmin(fw_saturation_pressure_mixed(temperature) / pressure, MOST_VAPOUR);
    const double ratio = vapour / (1 - vapour);
    /* L / (R T), with the gas constant of water vapour. */
    const double latent =
        LATENT_HEAT * MOLAR_MASS_WATER * 1e-3 / (AVOGADRO * BOLTZMANN * temperature);
    const double heat = LATENT_HEAT * ratio * MOLAR_MASS_WATER / molar_mass / temperature;
    return planet->gravity * (1 + latent * ratio) / (planet->heat_capacity + heat * latent);
}

/* Between two nodes T is a power of p, whose exponent is the lapse rate times the scale height over
 * the temperature. The moist lapse rate is taken half way. */
double fw_convective_ascent(const ConvectiveColumn *column, size_t level, double temperature)
{
    const Profile *profile = &column->profile;
    const double below = node_pressure(profile, level);
    const double above = node_pressure(profile, level + 1);
    const double radius = 1 + profile->altitude[level] / profile->planet.radius;
    const double rise = /* m/K */
        fw_planet_scale_height(&profile->planet, 1, fw_mixture_molar_mass(profile, level)) *
        radius * radius * log(below / above);
    double lapse_rate = 1e-3 * column->options.lapse_rate;
    if (column->options.lapse_rate == MOIST_ADIABAT) {
        lapse_rate = moist_lapse_rate(profile, below, temperature);
        lapse_rate = moist_lapse_rate(profile, sqrt(below * above),
                                      temperature * exp(-0.5 * lapse_rate * rise));
    }
    return temperature * exp(-lapse_rate * rise);
}

/* On the power of p through this node and the next. */
static double temperature_at(const ConvectiveColumn *column, size_t node, double pressure)
{
    const double below = node_pressure(column->given, node);
    const double share =
        log(pressure / below) / log(node_pressure(column->given, node + 1) / below);
    const double *temperature = column->temperature + node;
    return temperature[0] * pow(temperature[1] / temperature[0], share);
}

static void set_temperatures(ConvectiveColumn *column)
{
    Profile *profile = &column->profile;
    const size_t top = column->count - 1;
    profile->surface_temperature = column->temperature[0];
    memcpy(profile->layer_temperature, column->temperature + 1, top * sizeof(double));
    for (size_t level = 0; level < top; level++) {
        /* Without convection, the air need not be as warm as the ground that it touches. */
        const size_t node = level == 0 && !column->convects[0] ? 1 : level;
        profile->temperature[level] = temperature_at(column, node, profile->pressure[level]);
    }
    profile->temperature[top] = column->temperature[top];
}

/* Pa: the lowest point of a parabola in ln p through the coldest node and its neighbours. It moves
 * smoothly from node to node, and so does the stratosphere's water. */
static double cold_point(const ConvectiveColumn *column)
{
    const Profile *given = column->given;
    const double highest = HIGHEST_COLD_POINT * given->pressure[0];
    const double *temperature = column->temperature;
    size_t coldest = 1;
    for (size_t node = 2; node + 1 < column->count && node_pressure(given, node - 1) > highest;
         node++) {
        coldest = temperature[node] < temperature[coldest] ? node : coldest;
    }
    const double pressure = node_pressure(given, coldest);
    const double down = log(node_pressure(given, coldest - 1) / pressure);
    const double up = log(pressure / node_pressure(given, coldest + 1));
    const double falling = (temperature[coldest - 1] - temperature[coldest]) / down;
    const double rising = fmax(temperature[coldest + 1] - temperature[coldest], 0) / up;
    const double shift =
        falling > 0 ? 0.5 * (falling * up - rising * down) / (falling + rising) : 0;
    return fmax(pressure * exp(-shift), highest);
}

/* The mole fraction at a pressure between this level and the next. */
static double humidity_at(const ConvectiveColumn *column, size_t level, double pressure,
                          double temperature)
{
    const Profile *given = column->given;
    if (column->options.humidity == WATER_MANABE) {
        const double relative =
            MANABE_HUMIDITY * (pressure / given->pressure[0] - MANABE_TOP) / (1 - MANABE_TOP);
        return relative * fw_saturation_pressure_mixed(temperature) / pressure;
    }
    const double *fraction = fw_profile_gas(given, "H2O")->fraction + level;
    const double *ends = given->pressure + level;
    const double share = log(pressure / ends[0]) / log(ends[1] / ends[0]);
    double relative = 0;
    for (size_t end = 0; end < 2; end++) {
        relative += (end == 0 ? 1 - share : share) * fraction[end] * ends[end] /
                    fw_saturation_pressure_stable(given->temperature[level + end]);
    }
    return relative * fw_saturation_pressure_stable(temperature) / pressure;
}

static bool set_humidity(ConvectiveColumn *column)
{
    Profile *profile = &column->profile;
    const double *pressure = profile->pressure;
    double *water = fw_profile_gas(profile, "H2O")->fraction;
    const double cold = cold_point(column);
    size_t level = 0;
    for (; level + 1 < column->count && pressure[level] >= cold; level++) {
        water[level] = humidity_at(column, level, pressure[level], profile->temperature[level]);
    }
    const size_t node = cold > node_pressure(profile, level) ? level - 1 : level;
    const double above = humidity_at(column, level - 1, cold, temperature_at(column, node, cold));
    for (; level < column->count; level++) {
        water[level] = above;
    }
    for (level = 0; level < column->count; level++) {
        if (!(water[level] < MOST_VAPOUR)) {
            return false;
        }
        const double dilution =
            (1 - water[level]) / (1 - fw_profile_gas(column->given, "H2O")->fraction[level]);
        for (size_t g = 0; profile->dry && g < profile->gas_count; g++) {
            if (profile->gases[g].fraction != water) {
                profile->gases[g].fraction[level] =
                    dilution * column->given->gases[g].fraction[level];
            }
        }
    }
    return true;
}

bool fw_convective_column_update(ConvectiveColumn *column)
{
    const bool moves = column->options.humidity != WATER_FIXED_SPECIFIC;
    double *temperature = column->temperature;
    /* The ascent depends a little on the humidity and the altitudes that it leads to. */
    for (int round = 0; round < 3; round++) {
        for (size_t level = 0; level + 1 < column->count; level++) {
            const double least = fw_convective_ascent(column, level, temperature[level]);
            temperature[level + 1] =
                column->convects[level] ? least : fmax(temperature[level + 1], least);
        }
        set_temperatures(column);
        if (moves && !set_humidity(column)) {
            return false;
        }
        fw_hydrostatic_restore(&column->profile, false);
    }
    return true;
}

/* The profile lives on its levels, with only the temperature on the layers too. */
static fw_status copy_levels(const Profile *given, Profile *profile, fw_error *error)
{
    TRY(fw_profile_copy(given, profile, error));
    for (size_t g = 0; g < profile->gas_count; g++) {
        free(profile->gases[g].layer_fraction);
        profile->gases[g].layer_fraction = NULL;
    }
    free(profile->layer_pressure);
    free(profile->layer_temperature);
    profile->layer_pressure = NULL;
    profile->layer_temperature = calloc(profile->level_count, sizeof(double));
    return profile->layer_temperature == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

fw_status fw_convective_column_create(const Profile *given, EquilibriumOptions options,
                                      ConvectiveColumn *column, fw_error *error)
{
    const size_t count = given->level_count;
    *column = (ConvectiveColumn){options, given, count, calloc(count, sizeof(double)),
                                 .convects = calloc(count, sizeof(bool))};
    if (column->temperature == NULL || column->convects == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (count < 4 || node_pressure(given, count - 1) > HIGHEST_COLD_POINT * given->pressure[0]) {
        return BAD_INPUT(error,
                         "an equilibrium needs layers in the stratosphere, but the profile has %zu "
                         "levels and ends at %.4g hPa; complete it with atmosphere.above",
                         count, 0.01 * given->pressure[count - 1]);
    }
    if (options.humidity != WATER_FIXED_SPECIFIC && fw_profile_gas(given, "H2O") == NULL) {
        return BAD_INPUT(error, "the profile has no H2O; give it any amount under atmosphere.set, "
                                "or for dry air choose `humidity: fixed-specific`");
    }
    const size_t tropopause =
        fw_tropopause(count, given->pressure, given->temperature, given->altitude);
    /* A lapse rate beyond the dry adiabat's is a way to ask for radiative equilibrium. */
    const bool convective =
        options.lapse_rate <= 1e3 * given->planet.gravity / given->planet.heat_capacity;
    column->temperature[0] = given->surface_temperature;
    for (size_t level = 0; level + 1 < count; level++) {
        column->temperature[level + 1] =
            0.5 * (given->temperature[level] + given->temperature[level + 1]);
        column->convects[level] = convective && level < tropopause;
    }
    return copy_levels(given, &column->profile, error);
}

void fw_convective_column_follow(ConvectiveColumn *column, const ConvectiveColumn *leader)
{
    memcpy(column->temperature, leader->temperature, column->count * sizeof(double));
    memcpy(column->convects, leader->convects, column->count * sizeof(bool));
}

void fw_convective_column_free(ConvectiveColumn *column)
{
    free(column->temperature);
    free(column->convects);
    fw_profile_free(&column->profile);
    *column = (ConvectiveColumn){0};
}

size_t fw_convective_top(const ConvectiveColumn *column)
{
    size_t level = 0;
    while (column->convects[level]) {
        level++;
    }
    return level;
}
