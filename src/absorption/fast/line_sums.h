/* Summing lines into a box's sums and their group's totals. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_LINE_SUMS_H
#define FARWING_ABSORPTION_FAST_LINE_SUMS_H

#include "absorption/fast/line_states.h"
#include "absorption/fast/moments.h"

/* Starts zeroed. */
typedef struct {
    Vec weight, weight_squared, weight_cubed, width_weight, width_weight_squared, peaks;
    Vec heaviest, tallest;
} LineSums;

INLINE void line_sums_add(LineSums *sums, Vec weight, Vec width)
{
    const Vec squared = weight * weight;
    sums->weight += weight;
    sums->weight_squared += squared;
    sums->weight_cubed += squared * weight;
    sums->width_weight += width * weight;
    sums->width_weight_squared += width * squared;
    const Vec peak = weight * vec_reciprocal(width + LEAST_WIDTH);
    sums->peaks += peak;
    sums->heaviest = vec_max(sums->heaviest, weight);
    sums->tallest = vec_max(sums->tallest, peak);
}

INLINE void line_sums_finish(const LineSums *sums, BoxLines *box, GroupTotals *totals)
{
    const double weight = vec_sum(sums->weight);
    box->weight += weight;
    box->peaks += vec_sum(sums->peaks);
    box->heaviest = vec_greatest(vec_max(sums->heaviest, vec_splat((Real)box->heaviest)));
    box->tallest = vec_greatest(vec_max(sums->tallest, vec_splat((Real)box->tallest)));
    totals->weight += weight;
    totals->weight_squared += vec_sum(sums->weight_squared);
    totals->weight_cubed += vec_sum(sums->weight_cubed);
    totals->width_weight += vec_sum(sums->width_weight);
    totals->width_weight_squared += vec_sum(sums->width_weight_squared);
}

#endif
