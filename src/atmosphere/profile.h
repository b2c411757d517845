/* One column of air on levels, and the edits that scenarios make to it. */
#ifndef FARWING_ATMOSPHERE_PROFILE_H
#define FARWING_ATMOSPHERE_PROFILE_H

#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/planet.h"
#include "base/error.h"
#include "base/gas.h"

/* Published profiles list dry air's gases in full beside water, so fractions can add up to more
 * than 1. Beyond this, a unit is wrong. */
#define LARGEST_FRACTION_SUM 1.1

typedef struct {
    const char *gas; /* in any spelling that base/gas.h knows */
    double amount;   /* mole fraction */
} GasAmount;

typedef struct {
    char name[GAS_NAME_SIZE]; /* canonical */
    double *fraction;         /* mole fraction in moist air, on levels */
    double *layer_fraction;   /* the same on layers; null for all gases or for none */
} ProfileGas;

/* Levels run from the surface up. Between them temperature is linear in altitude, and pressure
 * and densities are exponential. */
typedef struct {
    size_t level_count;
    double *altitude;          /* m, rising */
    double *pressure;          /* Pa, falling */
    double *temperature;       /* K */
    double *layer_pressure;    /* Pa; null unless the file gives the layers' own values */
    double *layer_temperature; /* K; null unless the file or an edit gives them */
    size_t gas_count;
    ProfileGas *gases;
    double surface_temperature; /* K */
    double surface_emissivity;
    /* The file's own, for sunlight; NaN where it has none. */
    double surface_albedo;
    double solar_zenith;     /* degrees; past 90 at night */
    double solar_irradiance; /* W/m2, normal to the beam */
    Planet planet;
    bool dry;         /* amounts were given per dry air, and edits take theirs the same way */
    bool hydrostatic; /* altitudes were derived from pressures, and follow every edit */
} Profile;

fw_status fw_profile_copy(const Profile *profile, Profile *copy, fw_error *error);
/* Leaves the profile zeroed; a zeroed one may be freed again. */
void fw_profile_free(Profile *profile);

/* The gas of this canonical name, or null. */
ProfileGas *fw_profile_gas(const Profile *profile, const char *name);

/* For code that builds a profile: levels with no gas on the Earth, and then each gas with zero
 * amounts. */
fw_status fw_profile_allocate(size_t level_count, Profile *profile, fw_error *error);
fw_status fw_profile_add_gas(Profile *profile, const char *name, bool on_layers, fw_error *error);
/* Makes the order of the gases independent of the order of a file's columns. */
void fw_profile_sort_gases(Profile *profile);

/* Sets a gas at all levels, adding it if it is new. Where that changes the molar mass of the dry
 * air, the first keeps each layer's mass, so altitudes move; the second leaves that to the caller.
 */
fw_status fw_profile_set_gas(Profile *profile, const char *gas, double amount, fw_error *error);
fw_status fw_profile_define_gas(Profile *profile, const char *gas, double amount, fw_error *error);
/* A gas that the profile lacks is bad input. */
fw_status fw_profile_scale_gas(Profile *profile, const char *gas, double factor, fw_error *error);

typedef enum {
    HUMIDITY_FIXED_SPECIFIC,
    HUMIDITY_FIXED_RELATIVE
} HumidityRule;

/* Checks a mole fraction that a user gave for this gas. */
fw_status fw_amount_check(const char *gas, double amount, fw_error *error);

/* Both keep the pressures and each layer's mass of air, so altitudes move. Changes are in K.
 * The first warms the surface too. The second leaves the surface and all amounts alone, and each
 * layer's mean temperature changes by exactly its `layer_change`. */
fw_status fw_profile_warm(Profile *profile, double change, HumidityRule humidity, fw_error *error);
fw_status fw_profile_change_temperature(Profile *profile, const double *level_change,
                                        const double *layer_change, fw_error *error);

/* The column of water vapour, in kg/m2, which is also mm of liquid. */
double fw_profile_precipitable_water(const Profile *profile);

#endif
