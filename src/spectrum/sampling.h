/* Wavenumbers and weights that integrate one column's spectrum, with points only where they count.
 *
 * Fluxes and the means of an average or an instrument are both such integrals. Each says how much a
 * line matters to it, and the rest is here. All states of a column share one sampling, so that its
 * errors cancel in their differences. */
#ifndef FARWING_SPECTRUM_SAMPLING_H
#define FARWING_SPECTRUM_SAMPLING_H

#include "atmosphere/surface.h"
#include "base/array.h"
#include "spectrum/line_needs.h"

/* What an integral asks for over a few cm-1. */
typedef struct {
    Demand demand;
    double widest; /* cm-1: the widest panel */
} Integrand;

typedef struct {
    const RoughColumn *column;
    const EmissivitySpectrum *emissivity; /* may be null */
    double tolerance;                     /* sets the order of the rule */
    /* Fills in what holds between two wavenumbers. It comes with no demand, and the usual panel. */
    void (*describe)(const void *context, double low, double high, Integrand *integrand);
    /* The next wavenumber above this one at which the weight jumps, or infinity. */
    double (*next_jump)(const void *context, double wavenumber);
    const void *context;
} SamplingRequest;

/* Replaces the arrays' contents with ascending points between `low` and `high`, and with weights
 * that sum to high - low, all in cm-1. Any chunk will do. */
fw_status fw_sample(const SamplingRequest *request, double low, double high,
                    DoubleArray *wavenumber, DoubleArray *weight, fw_error *error);

/* The points in a panel. */
size_t fw_sampling_order(double tolerance);

#endif
