/* The planet below an atmosphere, and the gas that fills what a profile does not list. */
#ifndef FARWING_ATMOSPHERE_PLANET_H
#define FARWING_ATMOSPHERE_PLANET_H

#include <stdbool.h>

#include "base/error.h"

enum {
    BACKGROUND_GASES = 3
};

typedef struct {
    const char *name;
    double molar_mass;    /* g/mol */
    double heat_capacity; /* J/(kg K), at constant pressure */
    /* n - 1 over that of dry air at the same density, in the infrared and for radio waves. */
    double refractivity;
    double radio_refractivity;
    struct {
        const char *name; /* null where there are fewer */
        double fraction;
    } gases[BACKGROUND_GASES];
} BackgroundGas;

typedef struct {
    double gravity;       /* m/s2 at zero altitude; it falls with the square of the radius */
    double radius;        /* m, at zero altitude */
    double heat_capacity; /* J/(kg K), of its air at constant pressure */
    const BackgroundGas *background;
} Planet;

extern const Planet fw_earth;

/* The key `planet`. What is zero or null is the named planet's, and the default is the Earth. */
typedef struct {
    const char *name;
    double gravity;
    double radius;
    double heat_capacity;
    const char *background;
} PlanetOptions;

bool fw_planet_is_given(const PlanetOptions *options);
fw_status fw_planet_create(const PlanetOptions *options, Planet *planet, fw_error *error);
bool fw_planet_has_air(const Planet *planet); /* the Earth's, as its background */

/* Between geometric altitude and geopotential height, both in m. */
double fw_planet_geopotential_height(const Planet *planet, double altitude);
double fw_planet_altitude(const Planet *planet, double geopotential_height);
/* The scale height of pressure, in geopotential metres, for a molar mass in g/mol. */
double fw_planet_scale_height(const Planet *planet, double temperature, double molar_mass);

#endif
