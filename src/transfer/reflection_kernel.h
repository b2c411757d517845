/* The vector kernel behind fw_reflection_add. */
#ifndef FARWING_TRANSFER_REFLECTION_KERNEL_H
#define FARWING_TRANSFER_REFLECTION_KERNEL_H

#include "base/kernel.h"

/* One layer of the profile, which the beam crosses on its way down and the light on its way up. */
typedef struct {
    const void *sun_depth, *view_depth; /* rows of optical depth */
    double sun_factor, view_factor;
    double seen;   /* the share of the layer that lies below the observer */
    double source; /* what it scatters to the observer if nothing dims it, in any unit */
} SunlitLayer;

/* The layers run from the top down. At each of `count` points it gives what arrives of the sources'
 * light, and the transmittance down to the surface and back. */
KERNEL_DECLARE(void, fw_reflect,
               (const SunlitLayer *layers, size_t layer_count, size_t count, double *scattered,
                double *transmitted));

#endif
