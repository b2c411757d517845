/* What jacobians_plan.c makes for jacobians.c. */
#ifndef FARWING_COLUMN_JACOBIAN_CHAINS_H
#define FARWING_COLUMN_JACOBIAN_CHAINS_H

#include "column/state.h"
#include "optics/variations.h"
#include "transfer/chain.h"

/* The order of a plan's variations, if it has Jacobians. */
enum {
    VARIATION_OF_TEMPERATURE,
    VARIATION_OF_SHIFT,
    VARIATION_OF_GAS
};

typedef struct {
    size_t count;
    const Ray *rays; /* the state's, or for fluxes `vertical` */
    Chain *chains;
    double *shifts; /* see VariedState */
    Ray vertical;
} StateChains;

/* For the spectra of a column, or for its fluxes. */
typedef struct ColumnJacobians {
    const ColumnState *of;
    VariedState *varied; /* for each state */
    size_t count;
    StateChains states[]; /* for each scenario */
} ColumnJacobians;

#endif
