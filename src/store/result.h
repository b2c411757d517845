/* Builds a result from what the units of a run yield. */
#ifndef FARWING_STORE_RESULT_H
#define FARWING_STORE_RESULT_H

#include "base/block.h"
#include "store/variables.h"

typedef struct {
    const Layout *layout;
    Isa isa;
    const RawFile *file;   /* or null, to put only the spectra, as doubles, */
    double *const *arrays; /* in these, one for each stored kind */
    /* All that it remembers from unit to unit, zeroed at the start: the column's fluxes so far, the
     * weighted means, and the sums of smoothed points that are not yet complete. */
    double *fluxes, *means, *open;
    size_t longest_span;
} Result;

/* How many doubles the memory takes, and where its parts lie. */
size_t fw_result_state_count(const Layout *layout);
void fw_result_use_state(Result *result, double *state);

/* One scenario's rows of an unsmoothed chunk, in the stored precision. Any thread, any order. */
fw_status fw_result_put_rows(const Result *result, WorkUnit unit, size_t scenario,
                             const Block *rows, fw_error *error);
/* One at a time, in the order of the units. */
fw_status fw_result_add(const Result *result, WorkUnit unit, const double *sums, fw_error *error);

/* The parts in result_column.c: a closing unit, and what is written after the last one. */
fw_status fw_result_close_column(const Result *result, size_t column, const double *values,
                                 fw_error *error);
fw_status fw_result_finish(const Result *result, fw_error *error);

/* The weighted means of a slot from SLOT_FLUX_UP on, in the order of its own variable. */
double *fw_result_means(const Result *result, ResultSlot slot);

/* What a finished result holds, and its main figures. */
void fw_result_summarise(const Result *result, TextBuffer *text);

#endif
