/* The points of one column under an average or an instrument. */
#ifndef FARWING_COLUMN_PATH_SAMPLING_H
#define FARWING_COLUMN_PATH_SAMPLING_H

#include "base/array.h"
#include "column/plan.h"

/* Cheap to make, read-only once made, and shared by all threads. */
typedef struct PathSampler PathSampler;

/* For the plan's scenarios, whose states it borrows, at the tolerance that they are computed to.
 * Destroy it even after a failure. */
fw_status fw_path_sampler_create(const ColumnPlan *plan, const ColumnState *states,
                                 double tolerance, PathSampler **sampler, fw_error *error);
void fw_path_sampler_destroy(PathSampler *sampler); /* accepts null */

/* Replaces the arrays' contents with a chunk's points, and with the edges of the intervals that
 * they stand for, of which there is one more. All are in cm-1. */
fw_status fw_path_sample(const PathSampler *sampler, size_t chunk, DoubleArray *wavenumber,
                         DoubleArray *edge, fw_error *error);

#endif
