/* What all the columns of a run share: its variables, its wavenumbers and their chunks. */
#ifndef FARWING_COLUMN_PLAN_H
#define FARWING_COLUMN_PLAN_H

#include "column/layout.h"
#include "column/survey.h"
#include "optics/variations.h"

enum {
    MOST_SOLVERS = 12
};

/* It depends on the options alone, never on threads or shards. Shared by all threads. */
typedef struct {
    ColumnOptions options;
    Layout layout;
    Grid grid; /* of the spectra, if any are stored */
    /* Those of the layout's variables, each once, for spectra and for fluxes. Null ends a list. */
    Solver solvers[UNIT_CLOSING][MOST_SOLVERS + 1];

    FluxPlan flux;
    /* Fluxes are integrated on this grid if the user gave a step. Otherwise it is empty, and each
     * column chooses its own points between the edges. */
    Grid flux_grid;
    size_t flux_chunk_count;
    double *flux_edges; /* cm-1, one more than the chunks */

    bool looks_up;    /* the spectra take their lines from a table */
    size_t case_size; /* 0, or in training how many states in turn belong to one column */
    bool reduces;     /* the run trains a reduced set of points for fluxes */

    double *self_broadening; /* for sharing between states, one for each absorber */
    Variation *variations;   /* of the optics; fluxes take the first few */
    size_t variation_count[UNIT_CLOSING];
} ColumnPlan;

/* Completes a plan that has its options, and in its layout the names and the count of columns.
 * `sample` is any state, for the counts of levels and layers. After bad input, `key`
 * is the dotted key of the option at fault, or null. */
fw_status fw_column_plan(ColumnPlan *plan, const ColumnState *sample, const StateSource *source,
                         const char **key, Warnings *warnings, fw_error *error);
void fw_column_plan_free(ColumnPlan *plan); /* also needed after a failure */

#endif
