/* The coupling rate of a band whose branches keep part of it to themselves. */
#include <math.h>

#include "absorption/bands.h"
#include "absorption/coupling.h"

BandFeedback fw_band_feedback(const ModelOptions *options, const double *weight, size_t count,
                              double rate)
{
    BandFeedback feedback = {0};
    const double total = fw_total_weight(weight, count);
    feedback.band = total > 0.0 ? (1.0 - options->within_branch) * rate / total : 0.0;
    for (size_t b = 0; b < count; b++) {
        feedback.branch[b] = weight[b] > 0.0 ? options->within_branch * rate / weight[b] : 0.0;
    }
    return feedback;
}

/* `unit` is the feedback at a rate of 1, which makes q of a weight. */
static double least_squares_rate(const BranchLines *branches, size_t count, BandFeedback unit)
{
    double numerator = 0.0;
    double denominator = 0.0;
    for (size_t b = 0; b < count; b++) {
        for (size_t n = 0; n < branches[b].count; n++) {
            const double weight = branches[b].weight[n];
            const double kept = 1.0 - weight * (unit.band + unit.branch[b]);
            const double lost = fabs(kept) > 1e-15 ? kept : 0.0; /* a lone line has no partner */
            numerator += branches[b].width[n] * weight * lost;
            denominator += weight * lost * lost;
        }
    }
    return denominator > 0.0 ? numerator / denominator : 0.0;
}

/* Whether the relaxation matrix is positive: no denominator of the closed form reaches zero when
 * every line is at its peak. */
static bool is_passive(const BranchLines *branches, size_t count, BandFeedback unit, double rate)
{
    double band = 0.0;
    for (size_t b = 0; b < count; b++) {
        double peaks = 0.0;
        for (size_t n = 0; n < branches[b].count; n++) {
            const double weight = branches[b].weight[n];
            peaks += weight /
                     (branches[b].width[n] + rate * weight * (unit.band + unit.branch[b]) + 1e-150);
        }
        const double divisor = 1.0 - rate * unit.branch[b] * peaks;
        if (divisor <= 0.0) {
            return false;
        }
        band += peaks / divisor;
    }
    return rate * unit.band * band < 1.0;
}

/* The largest rate without gain, by bisection. It is near the least-squares one. */
static double passive_rate(const BranchLines *branches, size_t count, BandFeedback unit,
                           double near)
{
    double low = 0.0;
    double high = 4.0 * near;
    for (int step = 0; step < 52; step++) {
        const double middle = 0.5 * (low + high);
        *(is_passive(branches, count, unit, middle) ? &low : &high) = middle;
    }
    return low;
}

double fw_band_coupling_rate(const ModelOptions *options, const BranchLines *branches, size_t count)
{
    double weight[BRANCH_COUNT] = {0};
    for (size_t b = 0; b < count; b++) {
        weight[b] = fw_total_weight(branches[b].weight, branches[b].count);
    }
    const BandFeedback unit = fw_band_feedback(options, weight, count, 1.0);
    const double rate = least_squares_rate(branches, count, unit);
    return options->passive ? fmin(options->scale, 1.0) * passive_rate(branches, count, unit, rate)
                            : options->scale * rate;
}
