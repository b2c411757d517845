/* The vector kernels behind fw_flux_add. Each does the current span of the sources. */
#ifndef FARWING_TRANSFER_FLUX_KERNEL_H
#define FARWING_TRANSFER_FLUX_KERNEL_H

#include "transfer/flux.h"
#include "transfer/sources.h"

/* Level k has the source 2k and layer l has 2l + 1. The surface's is the last. */
typedef struct {
    const FluxPlan *plan;
    size_t tropopause;
    FluxPoints points;
    const Block *depth;
    void *scratch; /* fw_flux_scratch_bytes of it, aligned to 64 */
} FluxJob;

static inline size_t fw_flux_scratch_bytes(const FluxPlan *plan, size_t tropopause)
{
    const size_t levels = plan->level_count;
    const size_t above = plan->responses ? levels - tropopause : 0;
    return 64 * (levels * (2 * plan->options.angles + 2) +
                 above * (above + 1 + 4 * plan->options.angles));
}

/* Sets the span's fluxes in W/m2, by level. */
KERNEL_DECLARE(void, fw_flux_span,
               (const FluxJob *job, const Sources *sources, double *up, double *down));

/* Adds the span's responses to the sums. */
KERNEL_DECLARE(void, fw_flux_response_span,
               (const FluxJob *job, const Sources *sources, double *sums));

#endif
