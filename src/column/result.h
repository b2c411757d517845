/* Builds a result from what the units of a run yield, and puts its variables into a sink. */
#ifndef FARWING_COLUMN_RESULT_H
#define FARWING_COLUMN_RESULT_H

#include "base/block.h"
#include "column/layout.h"

/* The only way from a column to the outside. A slot is a variable's place among the layout's
 * entries, and values are of its stored type, counted as in one flat array. Any thread may put any
 * values at any time. */
typedef struct {
    fw_status (*put)(void *context, size_t slot, uint64_t first, size_t count, const void *values,
                     fw_error *error);
    fw_status (*get)(void *context, size_t slot, uint64_t first, size_t count, void *values,
                     fw_error *error);
    void *context;
} Sink;

enum {
    RESULT_BATCH = 2048 /* values converted at a time */
};

typedef struct Result {
    Isa isa;
    Sink sink;
    /* All that it remembers from unit to unit, zeroed at the start: the record so far, and the sums
     * of smoothed points that are not yet complete. */
    Record record;
    double *open;
    size_t longest_span;
} Result;

/* Up to RESULT_BATCH complete outputs of a smoothed spectrum. */
typedef struct Means {
    const Result *result;
    OutputSpan span;
    const double *sums; /* [output][1 + row], with the sum of the weights first */
    const LayoutEntry *entry;
    size_t row; /* in hand, among the entry's */
    /* The radiance that each output gains by a kelvin on one path, or on none if SIZE_MAX. */
    size_t slope_path;
    double slope[RESULT_BATCH];
} Means;

/* How many doubles that memory takes. */
size_t fw_result_memory_count(const Layout *layout);
Result fw_result_begin(const Layout *layout, Isa isa, double *memory); /* then give it a sink */

/* One scenario's rows of an unsmoothed chunk, in the stored precision. Any thread, any order. */
fw_status fw_result_put_rows(const Result *result, WorkUnit unit, size_t scenario,
                             const Block *rows, fw_error *error);
/* One at a time, in the order of the units. */
fw_status fw_result_add(const Result *result, WorkUnit unit, const double *sums, fw_error *error);
/* Puts what belongs to the whole run, which the record then holds too. */
fw_status fw_result_finish(const Result *result, fw_error *error);

StorageType fw_entry_type(const Layout *layout, const LayoutEntry *entry);
/* Reads stored numbers back, as doubles. */
fw_status fw_result_get(const Result *result, const LayoutEntry *entry, uint64_t first,
                        size_t count, double *values, fw_error *error);

#endif
