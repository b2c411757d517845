/* Interpolation from one set of levels to another. */
#ifndef FARWING_PROFILES_REGRID_H
#define FARWING_PROFILES_REGRID_H

#include <stdbool.h>
#include <stddef.h>

/* Levels from the surface up. A level whose place is NaN is passed over. */
typedef struct {
    const double *places; /* altitudes, or pressures */
    size_t count;
    bool pressures; /* interpolate in their logarithm */
} VerticalGrid;

/* Sets each result that lies within the known values, and leaves the others as they are. Values
 * are linear, or for amounts `exponential`. Both grids are of one kind. */
void fw_regrid(VerticalGrid from, const double *values, bool exponential, VerticalGrid to,
               double *results);

#endif
