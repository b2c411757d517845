/* The chain rule, from the steps of a ray to the entries of its profile.
 *
 * The solver gives partial derivatives for each step: to its column of air, its temperatures and so
 * on. An entry of the profile changes those through the layers' means, hydrostatic balance and the
 * ray's geometry. A Chain holds that map, which is the same at all wavenumbers, as sparse rows. */
#ifndef FARWING_TRANSFER_CHAIN_H
#define FARWING_TRANSFER_CHAIN_H

#include "atmosphere/ray.h"

/* The keys under `jacobians`. */
typedef struct {
    bool of_radiance; /* otherwise of brightness temperature */
    bool temperature, surface_temperature, emissivity;
    const char *const *gases; /* canonical */
    size_t gas_count;
} JacobianOptions;

/* What a step's partial derivatives are to. */
enum {
    BY_AIR, /* the logarithm of its whole optical depth */
    BY_NEAR_TEMPERATURE,
    BY_MEAN_TEMPERATURE,
    BY_SHIFT, /* its layer's shift, as a whole */
    BY_GAS    /* the logarithm of the amount of each of the Jacobians' gases */
};

typedef struct {
    size_t slot;
    double factor;
} ChainTerm;

/* Each row is a sum of terms over slots. Step s, counted from the observer outwards and on along
 * the reflected leg, has the slots from s * kinds on. The first `inner_count` rows fill the slots
 * after those. The others are the result: [temperature if wanted, then each gas][level]. */
typedef struct {
    size_t step_count, kinds;
    size_t inner_count, row_count;
    size_t *start; /* [row + 1] */
    ChainTerm *terms;
} Chain;

typedef struct {
    const JacobianOptions *options;
    const Profile *profile;
    const Layers *layers;
    const Ray *ray; /* traced through those */
    /* Each layer's shift, as optics take it, and the gases that it is for. */
    const double *shift;
    const char *const *shifted_gases;
    size_t shifted_gas_count;
} ChainRequest;

/* Its time grows as the levels do. Free the chain even after a failure. */
fw_status fw_chain_create(const ChainRequest *request, Chain *chain, fw_error *error);
void fw_chain_free(Chain *chain);

/* Fills in the inner slots and the result's rows, for one set of partial derivatives. */
void fw_chain_apply(const Chain *chain, double *slots, double *rows);

static inline const Segment *fw_ray_step(const Ray *ray, size_t step)
{
    return fw_ray_pass(ray, fw_ray_passes(ray) - 1 - step);
}

#endif
