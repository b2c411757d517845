#include "atmosphere/mixture.h"

#include <math.h>
#include <string.h>

#include "atmosphere/air.h"
#include "base/isotopologue.h"

/* Published profiles of the Earth leave out argon and do not add up to 1, and their sum would be
 * further from the truth than the standard molar mass is. That holds while other gases make up
 * less than the first share, which changes it by under 0.3 %. From the second on, the sum holds. */
#define ORDINARY_FOREIGN_SHARE 0.003
#define UNUSUAL_FOREIGN_SHARE 0.006
#define ORDINARY_EXCESS                                                                            \
    0.05                 /* of N2 or O2 over its share: the tables do not make room for water      \
                          */
#define TRACE_SHARE 2e-5 /* a rarer gas does not weigh */

/* One level or layer, per mole of dry air. */
typedef struct {
    double water; /* mole fraction in moist air */
    double listed;
    double foreign;                      /* listed, and not of the background */
    double background[BACKGROUND_GASES]; /* listed */
} DryAir;

static double layer_fraction(const ProfileGas *gas, size_t layer)
{
    return gas->layer_fraction != NULL ? gas->layer_fraction[layer]
                                       : 0.5 * (gas->fraction[layer] + gas->fraction[layer + 1]);
}

/* The place of a gas in the background, or BACKGROUND_GASES. Every level of every column asks, so
 * the first letter turns most names away. */
static size_t background_place(const BackgroundGas *background, const char *gas)
{
    for (size_t place = 0; place < BACKGROUND_GASES; place++) {
        const char *name = background->gases[place].name;
        if (name != NULL && name[0] == gas[0] && strcmp(name, gas) == 0) {
            return place;
        }
    }
    return BACKGROUND_GASES;
}

/* 0 for a gas that does not count: an unknown one, or a part of another. */
static double own_molar_mass(const char *name)
{
    const Gas *gas = fw_gas_find(name);
    return gas != NULL && fw_gas_whole(gas) == gas ? gas->molar_mass : 0.0;
}

/* `mass`, unless it is null, gets that of the listed gases in g/mol. */
static DryAir take_stock(const Profile *profile, size_t index, bool layer, double *mass)
{
    DryAir air = {0};
    double sum = 0.0;
    for (size_t g = 0; g < profile->gas_count; g++) {
        const ProfileGas *gas = &profile->gases[g];
        const double fraction = layer ? layer_fraction(gas, index) : gas->fraction[index];
        if (memcmp(gas->name, "H2O", sizeof "H2O") == 0) {
            air.water = fraction > 1.0 ? 1.0 : fraction > 0.0 ? fraction : 0.0;
            continue;
        }
        const double molar_mass = !(fraction >= TRACE_SHARE) ? 0.0
                                  : mass != NULL             ? own_molar_mass(gas->name)
                                                             : 1.0;
        if (molar_mass > 0.0) {
            const size_t place = background_place(profile->planet.background, gas->name);
            *(place < BACKGROUND_GASES ? &air.background[place] : &air.foreign) += fraction;
            air.listed += fraction;
            sum += fraction * molar_mass;
        }
    }
    const double per_dry_air = air.water < 1.0 ? 1.0 / (1.0 - air.water) : 0.0;
    air.listed *= per_dry_air;
    air.foreign *= per_dry_air;
    for (size_t n = 0; n < BACKGROUND_GASES; n++) {
        air.background[n] *= per_dry_air;
    }
    if (mass != NULL) {
        *mass = sum * per_dry_air;
    }
    return air;
}

/* What is not listed is shared among the background's gases as each falls short of its part. */
static void share_remainder(const BackgroundGas *background, const DryAir *air,
                            double shares[BACKGROUND_GASES])
{
    double sum = 0.0;
    for (size_t n = 0; n < BACKGROUND_GASES; n++) {
        shares[n] =
            fmax(background->gases[n].fraction * (1.0 - air->foreign) - air->background[n], 0.0);
        sum += shares[n];
    }
    for (size_t n = 0; n < BACKGROUND_GASES && sum > 0.0; n++) {
        shares[n] *= fmax(1.0 - air->listed, 0.0) / sum;
    }
}

/* From 0 for the Earth's air to 1. */
static double strangeness(const Planet *planet, const DryAir *air)
{
    bool excess = !fw_planet_has_air(planet);
    for (size_t n = 0; n < BACKGROUND_GASES; n++) {
        const double usual = planet->background->gases[n].fraction;
        excess = excess || air->background[n] * (1.0 - air->water) >
                               usual * (1.0 + ORDINARY_EXCESS) + ORDINARY_FOREIGN_SHARE;
    }
    const double share =
        (air->foreign - ORDINARY_FOREIGN_SHARE) / (UNUSUAL_FOREIGN_SHARE - ORDINARY_FOREIGN_SHARE);
    return excess || share > 1.0 ? 1.0 : share > 0.0 ? share : 0.0;
}

static double dry_molar_mass(const Profile *profile, size_t index, bool layer, double *water)
{
    const BackgroundGas *background = profile->planet.background;
    DryAir air = take_stock(profile, index, layer, NULL);
    *water = air.water;
    const double weight = strangeness(&profile->planet, &air);
    if (weight == 0.0) {
        return background->molar_mass;
    }
    double mass = 0.0;
    double shares[BACKGROUND_GASES];
    air = take_stock(profile, index, layer, &mass);
    share_remainder(background, &air, shares);
    for (size_t n = 0; n < BACKGROUND_GASES && background->gases[n].name != NULL; n++) {
        mass += shares[n] * own_molar_mass(background->gases[n].name);
    }
    return background->molar_mass +
           weight * (mass / fmax(air.listed, 1.0) - background->molar_mass);
}

double fw_mixture_dry_molar_mass(const Profile *profile, size_t level)
{
    double water;
    return dry_molar_mass(profile, level, false, &water);
}

double fw_mixture_molar_mass(const Profile *profile, size_t level)
{
    double water;
    const double dry = dry_molar_mass(profile, level, false, &water);
    return fw_air_molar_mass(dry, water);
}

double fw_mixture_layer_molar_mass(const Profile *profile, size_t layer)
{
    double water;
    const double dry = dry_molar_mass(profile, layer, true, &water);
    return fw_air_molar_mass(dry, water);
}

double fw_mixture_sum(const Profile *profile, size_t level)
{
    double sum = 0.0;
    for (size_t g = 0; g < profile->gas_count; g++) {
        sum += isnan(profile->gases[g].fraction[level]) ? 0.0 : profile->gases[g].fraction[level];
    }
    for (size_t g = 0; g < profile->gas_count && sum > LARGEST_FRACTION_SUM; g++) {
        const ProfileGas *gas = &profile->gases[g];
        if (gas->fraction[level] > 0.0 && fw_isotopologue_named(gas->name) != NULL) {
            sum -= gas->fraction[level];
        }
    }
    return sum;
}

bool fw_mixture_is_ordinary(const Profile *profile)
{
    bool ordinary = true;
    for (size_t level = 0; ordinary && level < profile->level_count; level++) {
        const DryAir air = take_stock(profile, level, false, NULL);
        ordinary = strangeness(&profile->planet, &air) == 0.0;
    }
    return ordinary;
}

static void fill_place(Profile *profile, ProfileGas *const *added, size_t index, bool layer)
{
    double mass = 0.0;
    double shares[BACKGROUND_GASES];
    const DryAir air = take_stock(profile, index, layer, &mass);
    share_remainder(profile->planet.background, &air, shares);
    for (size_t n = 0; n < BACKGROUND_GASES; n++) {
        if (added[n] != NULL) {
            (layer ? added[n]->layer_fraction : added[n]->fraction)[index] =
                shares[n] * (1.0 - air.water);
        }
    }
}

fw_status fw_mixture_fill(Profile *profile, fw_error *error)
{
    if (fw_planet_has_air(&profile->planet)) {
        return FW_OK;
    }
    const BackgroundGas *background = profile->planet.background;
    const bool on_layers = profile->layer_pressure != NULL;
    size_t places[BACKGROUND_GASES]; /* from 1 */
    for (size_t n = 0; n < BACKGROUND_GASES; n++) {
        const char *gas = background->gases[n].name;
        const bool lacking = gas != NULL && fw_profile_gas(profile, gas) == NULL;
        TRY(lacking ? fw_profile_add_gas(profile, gas, on_layers, error) : FW_OK);
        places[n] = lacking ? profile->gas_count : 0;
    }
    ProfileGas *added[BACKGROUND_GASES];
    for (size_t n = 0; n < BACKGROUND_GASES; n++) {
        added[n] = places[n] > 0 ? &profile->gases[places[n] - 1] : NULL;
    }
    for (size_t level = 0; level < profile->level_count; level++) {
        fill_place(profile, added, level, false);
        if (on_layers && level > 0) {
            fill_place(profile, added, level - 1, true);
        }
    }
    return FW_OK;
}
