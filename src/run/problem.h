/* From loaded inputs to what the physics takes: a plan, and each column's states. */
#ifndef FARWING_RUN_PROBLEM_H
#define FARWING_RUN_PROBLEM_H

#include "column/column.h"
#include "run/inputs.h"

/* All but the inputs may be null. */
typedef struct {
    const Inputs *inputs;
    const GasSample *cross_section; /* in place of the atmosphere and the paths */
    const Profile *profile;         /* in place of the atmosphere */
    const char *const *variables;   /* in place of the configuration's */
    size_t variable_count;
    bool doubles; /* see ColumnOptions */
    /* Where many runs with the same lines keep their table. It starts null; the caller frees it. */
    struct LookupTable **kept;
} Problem;

/* Also traces the first column's rays. Free the plan even after a failure. */
fw_status fw_problem_plan(const Problem *problem, ColumnPlan *plan, Warnings *warnings,
                          fw_error *error);
/* Reads a column in all its scenarios. Free it even after a failure. */
fw_status fw_problem_column(const Problem *problem, const ColumnPlan *plan, size_t index,
                            Column *column, Warnings *warnings, fw_error *error);
/* Puts what the file says of a column into its record. */
fw_status fw_problem_label(const Problem *problem, size_t index, const Record *record,
                           fw_error *error);
/* Passes a status on. If it is bad input in a run of many columns, the message names this one. */
fw_status fw_problem_locate(const Problem *problem, size_t index, fw_status status,
                            fw_error *error);

#endif
