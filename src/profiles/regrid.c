#include "profiles/regrid.h"

#include <math.h>

#include "atmosphere/shell.h"

/* Rises with altitude. */
static double height(VerticalGrid grid, size_t level)
{
    return grid.pressures ? -log(grid.places[level]) : grid.places[level];
}

/* The first level from `level` up that has a place and a value, or the count. */
static size_t next_known(VerticalGrid grid, const double *values, size_t level)
{
    while (level < grid.count && (isnan(grid.places[level]) || isnan(values[level]))) {
        level++;
    }
    return level;
}

void fw_regrid(VerticalGrid from, const double *values, bool exponential, VerticalGrid to,
               double *results)
{
    const double rounding = 1e-7; /* lets the ends of two grids meet, whatever their units were */
    size_t lower = next_known(from, values, 0);
    size_t upper = lower;
    for (size_t level = 0; level < to.count && lower < from.count; level++) {
        const double target = height(to, level);
        while (upper < from.count && height(from, upper) + rounding < target) {
            lower = upper;
            upper = next_known(from, values, upper + 1);
        }
        if (upper == from.count || !(target >= height(from, lower) - rounding)) {
            continue;
        }
        if (target >= height(from, upper) - rounding) {
            results[level] = values[upper];
            continue;
        }
        const double share =
            (target - height(from, lower)) / (height(from, upper) - height(from, lower));
        results[level] = exponential ? fw_interpolate_amount(values[lower], values[upper], share)
                                     : values[lower] + share * (values[upper] - values[lower]);
    }
}
