/* The sun's spectrum from a file: netCDF, or a table of text, in any of the usual units. */
#ifndef FARWING_SPECTRUM_SOLAR_FILE_H
#define FARWING_SPECTRUM_SOLAR_FILE_H

#include "transfer/sunlight.h"

/* Where `farwing download earth` keeps it, inside the download folder. */
#define DOWNLOADED_SUN "sun"
#define SUN_FILE_NAME "mean-ssi_nrl2.nc"

/* A null path gives the black body. Free the spectrum even after a failure. */
fw_status fw_solar_spectrum_load(const char *path, SolarSpectrum *spectrum, Warnings *warnings,
                                 fw_error *error);

#endif
