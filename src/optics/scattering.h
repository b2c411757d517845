/* What scatters in a column. So far that is the air itself. */
#ifndef FARWING_OPTICS_SCATTERING_H
#define FARWING_OPTICS_SCATTERING_H

#include "atmosphere/layers.h"
#include "base/block.h"
#include "base/kernel.h"

enum {
    PHASE_MOMENTS = 4
};

/* One layer. Its scattering optical depth is `amount` times a spectrum that all layers share. */
typedef struct {
    double amount;
    /* Of its phase function, from the first: the means of the Legendre polynomials P1 to P4. The
     * first is the asymmetry parameter. */
    double moments[PHASE_MOMENTS];
} LayerScattering;

/* A layer's amount for the cross-section of rayleigh.h. */
LayerScattering fw_rayleigh_layer(const Layers *layers, size_t layer);

/* Turns the first depth->rows layers' optical depths of absorption into those of extinction.
 * A layer is left as it is where it scatters less than `negligible`. */
KERNEL_DECLARE(void, fw_rayleigh_add,
               (const Layers *layers, const double *wavenumber, double negligible,
                const Block *depth));

/* The phase function, whose mean is 1, at this cosine of the scattering angle. */
double fw_phase_function(const LayerScattering *layer, double cosine);

#endif
