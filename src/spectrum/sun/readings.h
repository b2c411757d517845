/* What the readers of solar spectra share. */
#ifndef FARWING_SPECTRUM_SUN_READINGS_H
#define FARWING_SPECTRUM_SUN_READINGS_H

#include "base/array.h"

/* A unit of the spectral axis: so many cm of wavelength, or with 0 a wavenumber in cm-1. */
typedef struct {
    const char *name;
    const char *spellings;
    double length;
} AxisUnit;

/* A null unit was not stated. */
typedef struct {
    const AxisUnit *axis;
    const AxisUnit *per; /* the irradiance is for one of these */
    double watts;        /* and times this, it is in W/m2 */
} IrradianceUnits;

/* Null past the last. */
const AxisUnit *fw_axis_unit(size_t index);
/* Fills in those units that are still null, from text such as "Wavelength (nm), mW/m2/nm". */
void fw_irradiance_units_find(const char *text, IrradianceUnits *units);

/* Two columns as a file has them. Starts zeroed. */
typedef struct {
    DoubleArray position, value;
    IrradianceUnits units;
} SolarReadings;

/* Messages name the file. */
fw_status fw_solar_text_read(const char *path, SolarReadings *readings, fw_error *error);
fw_status fw_solar_netcdf_read(const char *path, SolarReadings *readings, fw_error *error);

#endif
