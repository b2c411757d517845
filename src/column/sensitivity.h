/* How far errors in the optical depths along a ray can move its brightness temperature. */
#ifndef FARWING_COLUMN_SENSITIVITY_H
#define FARWING_COLUMN_SENSITIVITY_H

#include "column/state.h"

/* B / (dB/dT): the kelvins of brightness temperature in a relative change of radiance. */
double fw_kelvin_per_share(double wavenumber, double temperature);

/* The kelvins in a unit of optical depth of air at this temperature, under a sky of that one. */
double fw_kelvin_per_emission(double wavenumber, double air, double sky);

/* One path of one state. */
typedef struct {
    const ColumnOptions *options;
    const ColumnState *state;
    size_t path;
} Sightline;

/* For each of the ray's segments, in the order of fw_ray_pass, the most kelvins that a unit of
 * optical depth in it can make, between two wavenumbers in cm-1. They may be infinite. */
void fw_kelvin_per_depth(Sightline sight, double low, double high, double *kelvin);

/* The most kelvins in a relative change of all its optical depths at once, over the run's range. */
double fw_kelvin_per_relative_depth(Sightline sight);

/* K: of the ray's layers and of the surface if it sees that; 0 if it sees nothing but space. */
double fw_warmest_in_sight(Sightline sight);

#endif
