/* A spectral axis: evenly spaced in the user's unit, or a list. Wavenumbers always ascend. */
#ifndef FARWING_STORE_AXIS_H
#define FARWING_STORE_AXIS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/units.h"

typedef struct {
    SpectralUnit unit; /* of first, step and list */
    size_t count;
    double first;
    double step;  /* negative for wavelengths */
    double *list; /* instead of first and step, or null; belongs to whoever made the axis */
    bool bins;    /* the points are the centres of bins one step wide */
} Axis;

/* In the axis's unit. On an even axis the index may be fractional, as a bin's edge is. */
double fw_axis_value(const Axis *axis, double index);
double fw_axis_wavenumber(const Axis *axis, double index); /* cm-1 */
void fw_axis_wavenumbers(const Axis *axis, size_t first, size_t count, double *wavenumber);

/* How many points lie below this wavenumber. */
size_t fw_axis_count_below(const Axis *axis, double wavenumber);

#endif
