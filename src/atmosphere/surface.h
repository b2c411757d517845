/* The surface's place, temperature and emissivity. */
#ifndef FARWING_ATMOSPHERE_SURFACE_H
#define FARWING_ATMOSPHERE_SURFACE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

/* Linear between its points, and constant beyond its ends. */
typedef struct {
    size_t count;
    double *wavenumber; /* cm-1, ascending */
    double *value;
} EmissivitySpectrum;

/* An emissivity or an albedo, in at most one of its three forms. */
typedef struct {
    bool has_number;
    double number;
    const char *file;    /* a table of wavenumber, wavelength or frequency, and value */
    const double *pairs; /* wavenumber in cm-1, value, wavenumber, value, ... */
    size_t pair_count;
} SurfaceValues;

/* The keys under `surface`. */
typedef struct {
    bool has_temperature;
    double temperature; /* K */
    bool has_pressure;
    double pressure; /* Pa */
    bool has_altitude;
    double altitude; /* m */
    SurfaceValues emissivity;
    SurfaceValues albedo;
} SurfaceOptions;

/* Checks the emissivity. Leaves the spectrum empty unless the options give a file or pairs. */
fw_status fw_emissivity_load(const SurfaceOptions *options, EmissivitySpectrum *spectrum,
                             Warnings *warnings, fw_error *error);
/* Gives one minus the albedo, also for a single number. It is empty if no albedo is given. */
fw_status fw_albedo_load(const SurfaceValues *albedo, EmissivitySpectrum *spectrum,
                         Warnings *warnings, fw_error *error);
void fw_emissivity_free(EmissivitySpectrum *spectrum);

#endif
