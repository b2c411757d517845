/* One set of uneven points for the channels of many columns, so that they can share a table. */
#ifndef FARWING_COLUMN_COMMON_POINTS_H
#define FARWING_COLUMN_COMMON_POINTS_H

#include "column/plan.h"

/* Makes a grid of what some of the run's columns would choose together, in place of the plan's,
 * whose columns choose their own points. It borrows the plan's response. Free it even after a
 * failure. It has no chunks if none of those columns can be read, which the run reports later. */
fw_status fw_common_points(const ColumnPlan *plan, const StateSource *source, Grid *grid,
                           fw_error *error);

#endif
