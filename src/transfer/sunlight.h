/* The sun's spectrum, and the light that it sends to one column. */
#ifndef FARWING_TRANSFER_SUNLIGHT_H
#define FARWING_TRANSFER_SUNLIGHT_H

#include "atmosphere/surface.h"

/* The nominal values of the IAU (2015). */
#define SOLAR_CONSTANT 1361.0  /* W/m2 at 1 au */
#define SUN_TEMPERATURE 5772.0 /* K */

/* In W m-2 (cm-1)-1, linear between its points. It falls as nu^2 below the first, and is zero above
 * the last. With no points it is a black body that gives SOLAR_CONSTANT. */
typedef struct {
    size_t count;
    double *wavenumber; /* cm-1, ascending */
    double *value;
} IrradianceTable;

/* All zeros but the total is the black body. */
typedef struct {
    IrradianceTable given;
    /* For fluxes, whose points do not follow the sun's own lines: the means over 1 cm-1 of a table
     * that is finer than that. Otherwise it is empty. */
    IrradianceTable smoothed;
    double total; /* W/m2, of the whole sun, even if the table holds only a part */
} SolarSpectrum;

/* Completes a spectrum that has its given table. */
fw_status fw_solar_spectrum_finish(SolarSpectrum *spectrum, fw_error *error);
void fw_solar_spectrum_free(SolarSpectrum *spectrum);

double fw_irradiance_at(const IrradianceTable *table, double wavenumber);
/* W/m2 between two wavenumbers, of which the second may be infinite. */
double fw_irradiance_between(const IrradianceTable *table, double low, double high);

/* Whether it spans all but a hundredth of the sun's light. */
bool fw_irradiance_is_whole(const IrradianceTable *table);

#define BLACK_BODY_SUN "blackbody"

/* The keys under `sun`. */
typedef struct {
    bool has_zenith;
    double zenith; /* degrees, as it would be without refraction */
    bool has_irradiance;
    double irradiance;    /* W/m2, normal to the beam */
    const char *spectrum; /* a file, or BLACK_BODY_SUN */
} SunOptions;

/* What all the columns of a run share. */
typedef struct {
    SunOptions options;
    SolarSpectrum spectrum;
    EmissivitySpectrum absorptance; /* one minus surface.albedo; empty without that key */
} Sun;

/* One column's. All zeros is no sun. */
typedef struct {
    const SolarSpectrum *spectrum;
    double scale;  /* of the spectrum, for the sun's distance */
    double cosine; /* of the zenith angle; 0 if the sun is below the horizon */
    double albedo;
    const EmissivitySpectrum *absorptance; /* one minus the albedo; null when the number holds */
} Sunlight;

/* In W m-2 (cm-1)-1 normal to the beam: the smoothed spectrum, and the spectrum as it was given. */
double fw_sunlight_irradiance(const Sunlight *sun, double wavenumber);
double fw_sunlight_resolved(const Sunlight *sun, double wavenumber);
/* The flux in W m-2 (cm-1)-1 that a line can take, if it is judged on a slant of 2; 0 in the dark.
 */
double fw_sunlight_at_stake(const Sunlight *sun, double wavenumber);
double fw_sunlight_albedo(const Sunlight *sun, double wavenumber);
/* The next point above this wavenumber, or infinity: of the albedo's spectrum, and of the sun's. */
double fw_sunlight_next_kink(const Sunlight *sun, double wavenumber);
double fw_irradiance_next_point(const IrradianceTable *table, double wavenumber);

#endif
