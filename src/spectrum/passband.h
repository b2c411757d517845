/* Planck's law averaged over the band that each output of a spectrum takes in.
 *
 * The brightness temperature of a bin, an instrument or a channel is that of the black body which
 * gives the same mean radiance. Planck's law is so smooth that a short quadrature rule stands for
 * any response, so a result can be finished without the response itself, as merging must. */
#ifndef FARWING_SPECTRUM_PASSBAND_H
#define FARWING_SPECTRUM_PASSBAND_H

#include "base/error.h"
#include "base/kernel.h"
#include "spectrum/axis.h"

enum {
    PASSBAND_ORDER = 8, /* nodes in a panel */
    PASSBAND_PANELS = 64,
    PASSBAND_NODES = PASSBAND_ORDER * PASSBAND_PANELS
};

/* The rule of an instrument, or those of channels. Bins need none, and points have none. Starts
 * zeroed. */
typedef struct {
    SpectralUnit unit;
    size_t count;
    double *offset;   /* of each node from an output, in the unit */
    double *weight;   /* its part of the response's area; it may be negative */
    double low, high; /* cm-1: where the spectrum ends, which may cut a response short */
    bool relative;    /* the offsets are in the logarithm of the wavenumber instead */
    size_t *first;    /* null, or each channel's first node, and then the count */
} Passbands;

void fw_passbands_free(Passbands *passbands);

/* Makes a rule from small pieces of a response. */
typedef struct {
    double low, panel; /* where its panels start, and their width */
    size_t panel_count;
    double node[PASSBAND_ORDER]; /* from 0 to 1 */
    double *weight;
} PassbandBuilder;

/* Adds nodes with no weight between two offsets, which span about `wavenumbers` cm-1 around no less
 * than `centre` cm-1. */
fw_status fw_passbands_extend(Passbands *passbands, double low, double high, double wavenumbers,
                              double centre, PassbandBuilder *builder, fw_error *error);
/* Adds some of the response's area, which lies at this offset. */
void fw_passband_add(const PassbandBuilder *builder, double offset, double area);

/* Consecutive outputs of a spectrum. */
typedef struct {
    const Passbands *passbands;
    const Axis *axis;
    size_t first, count;
    const double *area; /* that the spectrum covered of each one's response */
} PassbandOutputs;

/* Replaces mean radiances by brightness temperatures in K, none below that of space. `slopes` may
 * be null, or takes the radiance that each gains by a kelvin, or 0 where it is held at that floor.
 */
void fw_passband_temperatures(const PassbandOutputs *outputs, Isa isa, double *values,
                              double *slopes);

#endif
