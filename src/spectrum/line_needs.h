/* How finely each spectral line must be sampled for the sake of fluxes and heating rates. */
#ifndef FARWING_SPECTRUM_LINE_NEEDS_H
#define FARWING_SPECTRUM_LINE_NEEDS_H

#include "spectrum/flux_sampling.h"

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

/* A rough copy of a column, enough to judge which lines matter in it. */
typedef struct RoughColumn RoughColumn;

fw_status fw_rough_column_create(const FluxSamplerRequest *request, RoughColumn **judge,
                                 fw_error *error);
void fw_rough_column_destroy(RoughColumn *judge);

/* Appends, in no order, the needs of the lines between `low` and `high` that ask for less than
 * `coarsest`, all in cm-1. The interval should be a few cm-1 wide. */
fw_status fw_line_needs(const RoughColumn *judge, double low, double high, double coarsest,
                        Needs *needs, fw_error *error);

#endif
