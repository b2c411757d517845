/* The vector kernel behind fw_scattered_fluxes. */
#ifndef FARWING_TRANSFER_SOLAR_FLUX_KERNEL_H
#define FARWING_TRANSFER_SOLAR_FLUX_KERNEL_H

#include "transfer/solar_flux.h"

/* The cosines and weights of the two streams in each hemisphere. To conserve energy, the rule must
 * be exact for 1, mu and mu^2, which leaves one weight free. This one gives the least error in the
 * diffuse transmittance of any absorbing slab: 0.006, where Gauss's equal weights give 0.010. */
#define LOW_WEIGHT 0.45
#define HIGH_WEIGHT 0.55
#define LOW_STREAM 0.1808576307478873
#define HIGH_STREAM 0.7611164839335467

/* A layer's phase function between the streams, which is the same at all points. With p(i, j) for
 * two directions, the even part is (p(i, j) + p(i, -j)) / 2 and the odd part their half difference.
 */
typedef struct {
    double amount; /* of what scatters, without the forward peak */
    double peak;   /* the amount that scatters into that peak, and so stays with the beam */
    double even;   /* between the low and the high stream; the rest follows from conservation */
    double odd[3]; /* low with low, low with high, high with high */
    double beam_even[2], beam_odd[2]; /* from the beam into each stream, times its weight */
} StreamPhase;

enum {
    SOLAR_VECTORS_A_LEVEL = 24 /* of scratch memory */
};

/* `scratch` is aligned to 64 bytes. */
KERNEL_DECLARE(void, fw_solar_fluxes,
               (const ScatteringProblem *problem, const StreamPhase *phases, void *scratch,
                double *fluxes));

#endif
