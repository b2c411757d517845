/* The step that resolves the spectrum in every scenario and column of a run. */
#ifndef FARWING_COLUMN_SURVEY_H
#define FARWING_COLUMN_SURVEY_H

#include "column/state.h"

/* Gives any state of a run. The caller frees it, also after a failure. */
typedef struct {
    fw_status (*read)(const void *context, const ColumnOptions *options, size_t column,
                      size_t scenario, ColumnState *state, fw_error *error);
    const void *context;
} StateSource;

/* The step in cm-1, or 0 if nothing has features, for the first `column_count` columns. Their order
 * does not matter, and each costs no more than its reading. A state that is bad input is passed
 * over: the run says so when it comes to it. */
fw_status fw_survey_step(const ColumnOptions *options, const StateSource *source,
                         size_t column_count, double *step, fw_error *error);

#endif
