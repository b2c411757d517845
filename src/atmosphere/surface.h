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

/* The keys under `surface`. At most one of the three forms of emissivity is given. */
typedef struct {
    bool has_temperature;
    double temperature; /* K */
    bool has_pressure;
    double pressure; /* Pa */
    bool has_altitude;
    double altitude; /* m */
    bool has_emissivity;
    double emissivity;
    const char *emissivity_file;    /* a table of wavenumber, wavelength or frequency, and value */
    const double *emissivity_pairs; /* wavenumber in cm-1, value, wavenumber, value, ... */
    size_t emissivity_pair_count;
} SurfaceOptions;

/* Checks the emissivity. Leaves the spectrum empty unless the options give a file or pairs. */
fw_status fw_emissivity_load(const SurfaceOptions *options, EmissivitySpectrum *spectrum,
                             Warnings *warnings, fw_error *error);
void fw_emissivity_free(EmissivitySpectrum *spectrum);

#endif
