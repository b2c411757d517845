/* How strongly the lines of one group are coupled: Nordebo's rate v_s, and Rosenkranz's first-order
 * coefficients. Weights are S'' in any common unit, and widths and rates are in cm-1. */
#ifndef FARWING_ABSORPTION_COUPLING_H
#define FARWING_ABSORPTION_COUPLING_H

#include "absorption/absorber.h"
#include "base/kernel.h"

/* C0 */
double fw_total_weight(const double *weight, size_t count);

/* The model's v_s, with its options applied:
 * - a strong-collision model has `scale` times the mean width, and is always passive;
 * - the others have `scale` times the least-squares rate, or with `passive`, min(`scale`, 1) times
 *   the passive rate;
 * - isolated lines have 0. */
double fw_coupling_rate(const ModelOptions *options, const double *weight, const double *width,
                        size_t count);

/* Whether a group absorbs nothing. The basic projector leaves lines at one position no width at
 * all, unless they have a Doppler width. Its closed form would give 0 / 0 and rounding errors. */
bool fw_group_has_no_width(const ModelOptions *options, const double *position, size_t count);

/* The largest rate that can never give gain: the root of v sum r / (width + v r) = 1, with r each
 * line's share of the weight. 0 for fewer than two lines. */
double fw_passive_rate(const double *weight, const double *width, size_t count);

/* sums[n] = the sum over k of weight[k] / (position[n] - position[k]), without the lines at the
 * position of n, in linear time. Rosenkranz's Y is 2 v_s sums[n] / C0. Positions ascend, and no
 * array needs padding.
 *
 * `accuracy` may be as small as 1e-13. Each term has at most that relative error, except that pairs
 * of close lines are left out where both are so weak that all such partners of one line weigh about
 * `accuracy` C0. The two terms of a pair are always treated alike, so the sum of weight[n] sums[n]
 * is zero to rounding. While |Y| < 1, a spectrum then errs by about `accuracy` times the Voigt sum,
 * even in the farthest wing. */
fw_status fw_mixing_sums(const double *position, const double *weight, size_t count,
                         double accuracy, Isa isa, double *sums, fw_error *error);

/* Whether lines with |Y| > 1 carry over 1 % of the group's weight. */
bool fw_first_order_fails(const double *weight, const double *sums, size_t count, double rate);

/* Says so, once for a group however many slabs fail. */
void fw_warn_first_order(Warnings *warnings, const Absorber *absorber, size_t group);

#endif
