/* What each unit of work is likely to cost, and which of them a shard takes. The estimates balance
 * shards and drive the progress bar, and change no result. */
#ifndef FARWING_RUN_SCHEDULE_H
#define FARWING_RUN_SCHEDULE_H

#include "column/plan.h"
#include "store/shard.h"

typedef struct {
    const ColumnPlan *plan;
    /* Each unit of a column, and its end, as a share of the column's work. The caller frees it. */
    double *work_before;
} Schedule;

fw_status fw_schedule_create(const ColumnPlan *plan, Schedule *schedule, fw_error *error);
/* The estimated work of all earlier units, in columns. */
double fw_schedule_work_before(const Schedule *schedule, uint64_t unit);
/* Shards take consecutive units, with as nearly equal work as may be. A count of 0 takes all. */
Part fw_schedule_part(const Schedule *schedule, size_t index, size_t count);

#endif
