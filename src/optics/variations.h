/* Variations of the optical depth: its derivatives, and each gas's part of it.
 *
 * They come from any provider, as differences between states that differ a little. The two states
 * of a difference are computed in just the same way, so that the provider's errors cancel. */
#ifndef FARWING_OPTICS_VARIATIONS_H
#define FARWING_OPTICS_VARIATIONS_H

#include "optics/slabs.h"

/* Each keeps the layer's column of air, but for water in dry air. */
typedef enum {
    VARY_TEMPERATURE, /* the derivative, per K */
    VARY_SHIFT,       /* the change that the state's `shift` makes */
    VARY_GAS,         /* the derivative to the logarithm of one gas's amount */
    GAS_ALONE         /* its lines and tables. A colliding pair belongs to its first gas */
} VariationKind;

typedef struct {
    VariationKind kind;
    size_t gas; /* among the spectroscopy's */
} Variation;

/* What the variations need to know of a state beside its slabs. */
typedef struct {
    bool varied; /* otherwise it has none */
    bool warmed; /* otherwise its derivative to temperature is undefined */
    /* Water's amount counts per dry air, so it is added to a fixed column of that. */
    bool dry;
    /* [layer][1 + gas]: small changes of the logarithms of the pressure and the mole fractions.
     * Where the first is 0, the layer's variation is undefined. */
    const double *shift;
} VariedState;

/* About how many blocks of layers a thread holds for these. */
size_t fw_variations_blocks(const Spectroscopy *spectroscopy, const Variation *variations,
                            size_t count);

#endif
