/* The vector kernel behind fw_radiance. */
#ifndef FARWING_TRANSFER_RAY_KERNEL_H
#define FARWING_TRANSFER_RAY_KERNEL_H

#include "transfer/sources.h"

typedef struct {
    const void *depth; /* the layer's row */
    double factor;
} RayStep;

/* A ray from the observer outwards. Step s has the sources 2s (near) and 2s + 1 (mean), and the
 * surface's follows them. The arrays span the whole chunk. */
typedef struct {
    const RayStep *steps;
    size_t direct_count; /* steps up to the ray's origin; the rest are the reflected leg */
    size_t count;
    RayOrigin origin;
    double opaque; /* what lies beyond is not traced once it can add less than this share */
    double faint;  /* below this optical depth, terms of third order are dropped */
    const double *wavenumber;
    double *transmittance; /* may be null */
    double *radiance;      /* may be null */
} RayJob;

/* Does the current span of the sources. */
KERNEL_DECLARE(void, fw_ray_span, (const RayJob *job, const Sources *sources));

#endif
