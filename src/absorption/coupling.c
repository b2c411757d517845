#include "absorption/coupling.h"

#include <math.h>

double fw_total_weight(const double *weight, size_t count)
{
    double total = 0.0;
#pragma omp simd reduction(+ : total)
    for (size_t n = 0; n < count; n++) {
        total += weight[n];
    }
    return total;
}

/* Nordebo's eq. 71 */
static double mean_width(const double *weight, const double *width, size_t count, double total)
{
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (size_t n = 0; n < count; n++) {
        sum += weight[n] * width[n];
    }
    return sum / total;
}

/* Nordebo's eq. 64 */
static double least_squares_rate(const double *weight, const double *width, size_t count,
                                 double total)
{
    double numerator = 0.0;
    double denominator = 0.0;
#pragma omp simd reduction(+ : numerator, denominator)
    for (size_t n = 0; n < count; n++) {
        const double share = weight[n] / total;
        numerator += width[n] * share * (1.0 - share);
        denominator += share * (1.0 - share) * (1.0 - share);
    }
    return denominator > 0.0 ? numerator / denominator : 0.0; /* a lone line has no partner */
}

/* Newton's step for f(u) = sum u w / (width + u w) - 1, where u = v / C0. The strongest line's term
 * can round to 1, so it is joined with the -1 first. */
static double passive_step(const double *weight, const double *width, size_t count,
                           size_t strongest, double u)
{
    const double inverse = 1.0 / (width[strongest] + u * weight[strongest]);
    double value = -width[strongest] * inverse;
    double slope = width[strongest] * weight[strongest] * inverse * inverse;
    const size_t ranges[2][2] = {{0, strongest}, {strongest + 1, count}};
    for (size_t r = 0; r < 2; r++) {
#pragma omp simd reduction(+ : value, slope)
        for (size_t n = ranges[r][0]; n < ranges[r][1]; n++) {
            const double reciprocal = 1.0 / (width[n] + u * weight[n] + 1e-150);
            value += u * weight[n] * reciprocal;
            slope += width[n] * weight[n] * reciprocal * reciprocal;
        }
    }
    return -value / slope;
}

double fw_passive_rate(const double *weight, const double *width, size_t count)
{
    size_t strongest = 0;
    size_t present = 0;
    for (size_t n = 0; n < count; n++) {
        if (weight[n] > 0.0 && width[n] <= 0.0) {
            return 0.0; /* any coupling to a line with no loss gives gain */
        }
        present += weight[n] > 0.0;
        strongest = weight[n] > weight[strongest] ? n : strongest;
    }
    if (present < 2) {
        return 0.0;
    }
    /* f rises and is concave, so the steps from zero approach the root from the passive side. */
    double u = 0.0;
    for (int iteration = 0; iteration < 1000; iteration++) {
        const double step = passive_step(weight, width, count, strongest, u);
        u += step;
        if (!(step > 1e-8 * u)) { /* what remains is the square of this */
            break;
        }
    }
    return u * fw_total_weight(weight, count);
}

double fw_coupling_rate(const ModelOptions *options, const double *weight, const double *width,
                        size_t count)
{
    const ModelTraits *model = fw_model_traits(options->kind);
    const double total = model->mixing == MIXING_NONE ? 0.0 : fw_total_weight(weight, count);
    if (total <= 0.0) {
        return 0.0;
    }
    if (model->strong_collision) {
        return options->scale * mean_width(weight, width, count, total);
    }
    if (options->passive) {
        return fmin(options->scale, 1.0) * fw_passive_rate(weight, width, count);
    }
    return options->scale * least_squares_rate(weight, width, count, total);
}

bool fw_group_has_no_width(const ModelOptions *options, const double *position, size_t count)
{
    return options->kind == MODEL_STRONG_COLLISION && !options->doppler && count > 0 &&
           position[0] == position[count - 1];
}

bool fw_first_order_fails(const double *weight, const double *sums, size_t count, double rate)
{
    const double total = fw_total_weight(weight, count);
    double failing = 0.0;
    for (size_t n = 0; n < count; n++) {
        if (fabs(2.0 * rate * sums[n]) > total) {
            failing += weight[n];
        }
    }
    return failing > 0.01 * total;
}

void fw_warn_first_order(Warnings *warnings, const Absorber *absorber, size_t group)
{
    const bool basic = fw_model_traits(absorber->options.kind)->strong_collision;
    fw_warn(warnings,
            "first-order line mixing fails for %s from %g to %g cm-1: lines with |Y| > 1 carry "
            "over 1 %% of the weight; use model: %s",
            absorber->lines.gas, fw_group_end(absorber, group, false),
            fw_group_end(absorber, group, true),
            basic ? "strong-collision" : "projection or diagonal");
}
