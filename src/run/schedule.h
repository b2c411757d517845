/* The units of work of a run, what each is likely to cost, and which of them a shard takes. */
#ifndef FARWING_RUN_SCHEDULE_H
#define FARWING_RUN_SCHEDULE_H

#include "run/air.h"
#include "store/shard.h"

/* It depends on the inputs alone. Read-only once made, and shared by all threads. */
typedef struct {
    const Inputs *inputs;
    const Profile *stand_in; /* for the inputs' atmosphere, or null */
    Layout layout;
    Grid grid; /* of the spectra, if any are stored */

    FluxPlan flux;
    /* Fluxes are integrated on this grid if the user gave a step. Otherwise it is empty, and each
     * column chooses its own points between the edges. */
    Grid flux_grid;
    size_t flux_chunk_count;
    double *flux_edges; /* cm-1, one more than the chunks */

    double *self_broadening; /* for sharing between states, one for each absorber */
    double *work_before; /* each unit of a column, and its end, as a share of the column's work */
} Schedule;

/* `stored` says which spectra to compute, in double precision; if null, the configuration does. */
fw_status fw_schedule_create(const Inputs *inputs, const Profile *stand_in, const bool *stored,
                             Schedule *schedule, Warnings *warnings, fw_error *error);
void fw_schedule_free(Schedule *schedule); /* also needed after a failure */

/* Those in schedule_work.c. */
fw_status fw_schedule_estimate_work(Schedule *schedule, fw_error *error);
/* The estimated work of all earlier units, in columns. */
double fw_schedule_work_before(const Schedule *schedule, uint64_t unit);
/* Shards take consecutive units, with as nearly equal work as may be. A count of 0 takes all. */
Part fw_schedule_part(const Schedule *schedule, size_t index, size_t count);

#endif
