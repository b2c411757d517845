#include "atmosphere/planet.h"

#include "base/constants.h"
#include "base/gas.h"
#include "base/word.h"

/* Heat capacities are near 300 K, except those of the planets' airs: Mars's is for about 220 K, and
 * Venus's for about 460 K. Refractivities are to about 2 %. */
static const BackgroundGas backgrounds[] = {
    {"air",
     MOLAR_MASS_DRY_AIR,
     1004.64,
     1.0,
     1.0,
     {{"N2", 0.7812}, {"O2", 0.2095}, {"Ar", 0.0093}}},
    {"mars", 43.51, 770.0, 1.50, 1.68, {{"CO2", 0.954}, {"N2", 0.026}, {"Ar", 0.020}}},
    {"venus", 43.45, 1000.0, 1.50, 1.69, {{"CO2", 0.965}, {"N2", 0.035}}},
    {"CO2", 44.010, 846.0, 1.52, 1.72, {{"CO2", 1.0}}},
    {"N2", 28.013, 1040.0, 1.02, 1.02, {{"N2", 1.0}}},
    {"O2", 31.999, 918.0, 0.93, 0.93, {{"O2", 1.0}}},
    {"Ar", 39.948, 520.3, 0.97, 0.97, {{"Ar", 1.0}}},
    {"He", 4.003, 5193.0, 0.12, 0.12, {{"He", 1.0}}},
    {"H2", 2.016, 14310.0, 0.47, 0.47, {{"H2", 1.0}}}};

const Planet fw_earth = {STANDARD_GRAVITY, 6371000.0, 1004.64, &backgrounds[0]};

static fw_status find_planet(const char *name, Planet *planet, fw_error *error)
{
    const struct {
        const char *name;
        Planet planet;
    } planets[] = {{"earth", fw_earth},
                   {"mars", {3.711, 3389500.0, backgrounds[1].heat_capacity, &backgrounds[1]}},
                   {"venus", {8.87, 6051800.0, backgrounds[2].heat_capacity, &backgrounds[2]}}};
    for (size_t n = 0; n < COUNT_OF(planets); n++) {
        if (fw_word_equal(name, planets[n].name)) {
            *planet = planets[n].planet;
            return FW_OK;
        }
    }
    return BAD_INPUT(error,
                     "\"%.40s\" is not earth, mars or venus; describe another as in "
                     "{gravity: 1.352, radius: 2575 km, background: N2}",
                     name);
}

static fw_status find_background(const char *name, Planet *planet, fw_error *error)
{
    char list[128] = "";
    for (size_t n = 0; n < COUNT_OF(backgrounds); n++) {
        if (fw_word_equal(fw_gas_canonical(name), backgrounds[n].name)) {
            planet->background = &backgrounds[n];
            planet->heat_capacity = backgrounds[n].heat_capacity;
            return FW_OK;
        }
        fw_word_list_add(list, sizeof list, backgrounds[n].name);
    }
    return BAD_INPUT(error,
                     "the background \"%.40s\" is none of %s; give other gases in the profile "
                     "or with atmosphere.set",
                     name, list);
}

bool fw_planet_is_given(const PlanetOptions *options)
{
    return options->name != NULL || options->background != NULL || options->gravity != 0.0 ||
           options->radius != 0.0 || options->heat_capacity != 0.0;
}

fw_status fw_planet_create(const PlanetOptions *options, Planet *planet, fw_error *error)
{
    *planet = fw_earth;
    TRY(options->name != NULL ? find_planet(options->name, planet, error) : FW_OK);
    TRY(options->background != NULL ? find_background(options->background, planet, error) : FW_OK);
    planet->gravity = options->gravity != 0.0 ? options->gravity : planet->gravity;
    planet->radius = options->radius != 0.0 ? options->radius : planet->radius;
    if (options->heat_capacity != 0.0) {
        planet->heat_capacity = options->heat_capacity;
    }
    if (!(planet->gravity >= 0.01 && planet->gravity <= 1e4)) {
        return BAD_INPUT(error, "a gravity of %g is not from 0.01 to 10000 m/s2", planet->gravity);
    }
    if (!(planet->radius >= 1e5 && planet->radius <= 1e10)) {
        return BAD_INPUT(error, "a radius of %g km is not from 100 km to 1e7 km",
                         1e-3 * planet->radius);
    }
    if (!(planet->heat_capacity >= 100.0 && planet->heat_capacity <= 1e5)) {
        return BAD_INPUT(error, "a heat capacity of %g is not from 100 to 1e5 J/(kg K)",
                         planet->heat_capacity);
    }
    return FW_OK;
}

bool fw_planet_has_air(const Planet *planet)
{
    return planet->background == fw_earth.background;
}

double fw_planet_geopotential_height(const Planet *planet, double altitude)
{
    return planet->radius * altitude / (planet->radius + altitude);
}

double fw_planet_altitude(const Planet *planet, double geopotential_height)
{
    return planet->radius * geopotential_height / (planet->radius - geopotential_height);
}

double fw_planet_scale_height(const Planet *planet, double temperature, double molar_mass)
{
    return BOLTZMANN * AVOGADRO * temperature / (1e-3 * molar_mass * planet->gravity);
}
