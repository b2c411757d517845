/* Choosing a few points, and positive weights for them, whose sums stand for those of many. */
#ifndef FARWING_COLUMN_ENSEMBLE_FIT_H
#define FARWING_COLUMN_ENSEMBLE_FIT_H

#include "base/kernel.h"

enum {
    FIT_RUNGS = 6,
    FIT_ROW_MULTIPLE = 32
};

/* Each row is one sum, in units of the error that it may have. The first `fitted` are fitted, and
 * the rest only tell when to stop. Both counts are multiples of FIT_ROW_MULTIPLE. */
typedef struct {
    size_t count, rows, fitted;
    const float *terms; /* [point][row] */
    const double *sums; /* [row] */
    /* Rung 0 stops once the other rows' squared errors add up to this for each point that it takes.
     * That is where a further point is worth as much here as in any other part of the spectrum.
     * Each further rung asks for a third of the one before. */
    double allowance;
    Isa isa;
} FitProblem;

/* Sets [rung][point], of which most are 0. A rung that is out of reach gets the best fit found. */
fw_status fw_fit_weights(const FitProblem *problem, double *weights, fw_error *error);

/* Each point's first `fitted` terms, times a vector. */
KERNEL64_DECLARE(void, fw_fit_products,
                 (const FitProblem *problem, const double *vector, double *products));

#endif
