/* A spectral axis: evenly spaced in some unit, or a list. Its points are numbered by ascending
 * wavenumber, so an axis of wavelengths starts with the longest. Only channels keep their own
 * order. */
#ifndef FARWING_SPECTRUM_AXIS_H
#define FARWING_SPECTRUM_AXIS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/units.h"

typedef struct {
    SpectralUnit unit;    /* the user's */
    SpectralUnit spacing; /* the unit of low, step, high and list */
    size_t count;
    double low, step; /* the points are low, low + step, ... */
    bool bins;        /* or the centres of the bins between those values, */
    double high;      /* of which the last is cut off here */
    double *list;     /* or these, if not null; belongs to whoever made the axis */
    bool geometric;   /* the points are low, low exp(step), ... instead */
} Axis;

double fw_axis_value(const Axis *axis, size_t index);      /* in the user's unit */
double fw_axis_wavenumber(const Axis *axis, size_t index); /* cm-1 */
void fw_axis_wavenumbers(const Axis *axis, size_t first, size_t count, double *wavenumber);

/* The lower edge of a bin in cm-1. The index may be the count, for the last bin's upper edge. */
double fw_axis_edge(const Axis *axis, size_t index);

/* How many points lie below this wavenumber. */
size_t fw_axis_count_below(const Axis *axis, double wavenumber);

#endif
