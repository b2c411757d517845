/* A reduced set of wavenumbers for fluxes, with its weights and its look-up table.
 *
 *     columns -> fw_span_survey -> fw_training_create -> fw_training_next -> Column.reduction
 *
 * Training goes by cases: columns of the span, each changed at random. It computes their fluxes at
 * all the points that a full calculation would take, from a table that it holds for one segment of
 * the spectrum at a time. In each segment it picks the few points whose weighted sums give the same
 * fluxes, forcings and heating rates. A quarter of the cases only say when there are enough. */
#ifndef FARWING_COLUMN_ENSEMBLE_REDUCTION_H
#define FARWING_COLUMN_ENSEMBLE_REDUCTION_H

#include "column/ensemble/promises.h"
#include "column/ensemble/span.h"
#include "optics/lookup/table.h"

/* Planck's function is a parabola over spans whose width follows from the tolerance. Between so few
 * points their set-up would cost more than the points, and fluxes can spare this factor. */
#define SPARSE_PLANCK_FACTOR 50.0

/* Read-only once made, and shared by all threads. */
typedef struct Reduction {
    ColumnSpan span;
    LookupTable *table; /* it has the wavenumbers */
    double *weight;     /* cm-1 */
    FluxErrors errors;  /* of the cases that were not fitted, against the table at all points */
} Reduction;

void fw_reduction_destroy(Reduction *reduction); /* accepts null */

typedef struct {
    const ColumnPlan *plan;
    const ColumnSource *source;
    const ColumnSpan *span;
    const size_t *columns; /* those to make cases of, in turn */
    size_t column_count;
    size_t case_count; /* at least 8. Each is the baseline and, in turn, one of the other states */
    int level;         /* of the table's lattice */
    const ThreadTeam *team; /* it reports as many chunks as the plan has */
} TrainingRequest;

/* The level that usually suits a tolerance. Each further one divides the table's errors by 16. */
static inline int fw_training_level(double tolerance)
{
    return tolerance < 5e-4;
}

typedef struct Training Training;

/* The plan must outlive it. Destroy it even after a failure. */
fw_status fw_training_create(const TrainingRequest *request, Training **training, fw_error *error);
/* The next larger set whose errors are at most this share of the tolerance, or null if there is
 * none. It needs only the plan, and the caller destroys it. */
fw_status fw_training_next(Training *training, double share, Reduction **reduction,
                           fw_error *error);
void fw_training_destroy(Training *training); /* accepts null */

#endif
