/* How finely each line, and each feature of a table, must be sampled for the sake of an integral.
 */
#ifndef FARWING_SPECTRUM_LINE_NEEDS_H
#define FARWING_SPECTRUM_LINE_NEEDS_H

#include "spectrum/rough_column.h"

/* How much a line matters to an integral, in units of the noise that sampling it may add. */
typedef struct {
    /* What a line in each stratum adds to the integral, for each cm-1 that it blacks out. */
    double signal[STRATA];
    double most;    /* no line counts for more than this; 0 for no limit */
    bool unbounded; /* the integrand is the optical depth, so a line is never black */
} Demand;

typedef struct {
    double position; /* cm-1 */
    double spacing;  /* cm-1: the widest mean spacing of points that will do there */
} Need;

/* Starts zeroed; release with free(needs.items). */
typedef struct {
    Need *items;
    size_t count;
    size_t capacity;
} Needs;

/* Appends, in no order, the needs between `low` and `high` that ask for less than `coarsest`, all
 * in cm-1. The interval should be a few cm-1 wide. */
fw_status fw_line_needs(const RoughColumn *column, const Demand *demand, double low, double high,
                        double coarsest, Needs *needs, fw_error *error);

#endif
