/* One column in all its scenarios, made ready for its units of work. */
#ifndef FARWING_RUN_COLUMN_H
#define FARWING_RUN_COLUMN_H

#include "run/depth.h"
#include "run/schedule.h"
#include "spectrum/flux_sampling.h"

/* What the fluxes of some states are summed from. */
typedef struct {
    const ColumnState *states;
    size_t state_count;
    Optics *depths;
} FluxStates;

/* Read-only once made, and shared by all threads. */
typedef struct {
    const Schedule *schedule;
    size_t index;
    ColumnState *states; /* the scenarios, and then the warmed baseline if there is a feedback */
    size_t state_count;
    Optics *spectra;
    FluxStates fluxes;
    FluxSampler *sampler;
    size_t tropopause;
} Column;

/* Prepares for those of the column's units that lie in the part. */
fw_status fw_column_create(const Schedule *schedule, size_t index, Part part, int threads,
                           Column *column, Warnings *warnings, fw_error *error);
void fw_column_free(Column *column); /* accepts a zeroed one; also needed after a failure */

/* Sets up the absorption of other states of the column, for the whole range of its fluxes. */
fw_status fw_column_plan_fluxes(const Column *column, FluxStates *fluxes, int threads,
                                fw_error *error);
/* Passes a status on. If it is bad input in a run of many columns, the message names this one. */
fw_status fw_column_locate(const Column *column, fw_status status, fw_error *error);
/* Fills in a closing unit, but for the fluxes and the adjustment. */
void fw_column_close(const Column *column, double *values);

#endif
