/* The derivatives of radiances and fluxes, by one pass back through the solver. */
#ifndef FARWING_TRANSFER_JACOBIAN_H
#define FARWING_TRANSFER_JACOBIAN_H

#include "transfer/chain.h"
#include "transfer/flux.h"

/* One ray through one state, at depth->count wavenumbers. All blocks are [layer][point]. */
typedef struct {
    const Scene *scene;
    const Ray *ray;
    const Chain *chain;
    const double *wavenumber;
    const Block *depth;
    const Block *by_temperature; /* per K */
    const Block *by_shift;
    const Block *by_gas; /* one for each of the chain's */
} JacobianInput;

/* A result has these rows, and then the chain's. */
enum {
    JACOBIAN_SURFACE_TEMPERATURE,
    JACOBIAN_EMISSIVITY,
    JACOBIAN_PROFILE
};

static inline size_t fw_jacobian_row_count(const Chain *chain)
{
    return JACOBIAN_PROFILE + chain->row_count - chain->inner_count;
}

typedef struct {
    void *const *rows;   /* padded as a block's are; a null one is not wanted */
    bool single;         /* their precision, which is never less than the depths' */
    const double *scale; /* multiplies each point; may be null */
} JacobianOutput;

/* Of the radiance in W m-2 sr-1 (cm-1)-1. The emissivity's needs a ray that has its reflected leg.
 */
fw_status fw_radiance_jacobians(const JacobianInput *input, const JacobianOutput *output,
                                fw_error *error);

enum {
    BOUNDARY_TOP,
    BOUNDARY_SURFACE,
    BOUNDARY_COUNT
};

/* Adds those of the net downward flux in W/m2 to `sums`, [boundary][row]. The ray is the one
 * straight down from the top, with its reflected leg. */
fw_status fw_flux_jacobians(const JacobianInput *input, const FluxPlan *plan, const double *weight,
                            double *sums, fw_error *error);

#endif
