/* The vector kernels behind jacobian.h. Each does the current span of the sources. */
#ifndef FARWING_TRANSFER_JACOBIAN_KERNEL_H
#define FARWING_TRANSFER_JACOBIAN_KERNEL_H

#include "transfer/jacobian.h"
#include "transfer/sources.h"

enum {
    JACOBIAN_BUNDLE_BYTES = 128, /* of points that go through the steps together, at most */
    JACOBIAN_KEPT = 7            /* values that a step keeps for the way back */
};

/* Step s has the sources 2s (near) and 2s + 1 (mean), and the surface's follows them. */
typedef struct {
    const JacobianInput *input;
    const double *factor;    /* [step]: its optical depth over its layer's */
    const void *const *rows; /* [step][kind]: what its layer has for each partial derivative */
    void *scratch;           /* a bundle for each slot of the chain, and JACOBIAN_KEPT a step */
} JacobianJob;

KERNEL_DECLARE(void, fw_jacobian_span,
               (const JacobianJob *job, const Sources *sources, const JacobianOutput *output));

/* Adds to `slots`, [boundary][slot of a step], and to `surface`, [boundary][JACOBIAN_PROFILE]. */
typedef struct {
    const FluxPlan *plan;
    const double *weight;
    double *slots;
    double surface[BOUNDARY_COUNT][JACOBIAN_PROFILE];
    void *scratch; /* BOUNDARY_COUNT bundles for each slot of a step */
} FluxJacobianSums;

KERNEL_DECLARE(void, fw_flux_jacobian_span,
               (const JacobianJob *job, const Sources *sources, FluxJacobianSums *sums));

#endif
