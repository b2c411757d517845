#include "absorption/fast/moments.h"

#include "absorption/fast/line_sums.h"

void KERNEL(fw_group_scale)(const LineGroup *group, GroupScratch *scratch, GroupTotals *totals)
{
    Scaler all;
    scaler_start(&all, group);
    Subset subset;
    Scaler scaler = all;
    subset_start(&subset, &scaler);
    const size_t count = scratch->stored[scratch->box_count];
    for (size_t first = 0; first < count; first += SUBSET_SIZE) {
        const size_t size = count - first < SUBSET_SIZE ? count - first : SUBSET_SIZE;
        subset_fill(&subset, &all, scratch->numbers + first, size);
        for (size_t n = 0; n < size; n += LANES) {
            const Vec centre = vec_load(scaler.position + n) + scaled_shift(&scaler, n);
            vec_store(scratch->states[STATE_CENTRE] + first + n, centre);
            vec_store(scratch->states[STATE_WIDTH] + first + n, scaled_width(&scaler, n));
            vec_store(scratch->states[STATE_DOPPLER] + first + n, scaled_doppler(&scaler, n));
            vec_store(scratch->states[STATE_WEIGHT] + first + n, scaled_weight(&scaler, n));
        }
    }
    for (size_t b = 0; b < scratch->box_count; b++) {
        const size_t end = scratch->stored[b + 1];
        if (scratch->stored[b] == end) {
            continue;
        }
        LineSums sums = {0};
        for (size_t n = scratch->stored[b]; n < end; n += LANES) {
            const Vec weight =
                vec_if_less(vec_lane_numbers(), vec_splat((double)(end - n)),
                            vec_load(scratch->states[STATE_WEIGHT] + n), vec_splat(0));
            line_sums_add(&sums, weight, vec_load(scratch->states[STATE_WIDTH] + n));
        }
        line_sums_finish(&sums, &scratch->boxes[b], totals);
    }
}

/* With z the pole and h = d^2/2: m(k) = z m(k - 1) + (k - 1) h m(k - 2). */
INLINE void add_voigt_moments(Complex amplitude, Complex pole, Vec variance, int count,
                              Complex *sums)
{
    Complex before = {0};
    Complex moment = amplitude;
    Vec spread = {0};
    for (int k = 0; k < count; k++) {
        sums[k] = complex_add(sums[k], moment);
        const Complex next = complex_multiply_add(pole, moment, complex_scale(before, spread));
        before = moment;
        moment = next;
        spread += variance;
    }
}

/* The expansion in line_states.h to B3. `once` and `twice` are the moments of the profile times U
 * and U^2. The boxes are wide enough for B4 not to matter. */
INLINE void add_refined_moments(Complex amplitude, Complex pole, const Vec *states, double scale,
                                int count, Complex *sums)
{
    Complex cumulants[3];
    refined_cumulants(scale * states[STATE_DOPPLER], scale * states[STATE_SPEED_WIDTH],
                      scale * states[STATE_SPEED_SHIFT], cumulants);
    const Complex damped = {pole.re, pole.im - scale * states[STATE_DICKE]};
    Complex moment = amplitude;
    Complex once = {0};
    Complex twice = {0};
    for (int k = 0; k < count; k++) {
        sums[k] = complex_add(sums[k], moment);
        const Complex spread =
            complex_multiply_add(cumulants[0], once, complex_multiply(cumulants[1], twice));
        twice = complex_multiply_add(damped, twice, once);
        once = complex_multiply_add(damped, once, moment);
        moment = complex_multiply_add(pole, moment, spread);
    }
}

/* The model's states of the stored lines from n on. Lanes from `end` on are harmless and empty. */
INLINE void model_states(const LineGroup *group, const GroupScratch *scratch, size_t n, size_t end,
                         Vec *states)
{
    const Vec lanes = vec_lane_numbers();
    const Vec left = vec_splat((double)(end - n));
    for (int s = 0; s <= STATE_WEIGHT; s++) {
        const Vec filler = vec_splat(s == STATE_WEIGHT ? 0.0 : scratch->states[s][n]);
        states[s] = vec_if_less(lanes, left, vec_load(scratch->states[s] + n), filler);
    }
    states[STATE_WIDTH] = model_width(group, states[STATE_WIDTH], states[STATE_WEIGHT]);
    states[STATE_MIXED] = vec_splat(0);
    if (group->eigen[STATE_MIXED] != NULL) {
        states[STATE_MIXED] =
            vec_if_less(lanes, left, vec_load(group->eigen[STATE_MIXED] + n), vec_splat(0));
    } else if (group->factor != NULL) {
        const bool mixing = group->owner->gas->traits->mixing == MIXING_FIRST_ORDER;
        states[mixing ? STATE_MIXED : STATE_WEIGHT] =
            states[STATE_WEIGHT] * vec_load(group->factor + n);
    }
}

static void sum_box(const FastSum *sum, const LineGroup *group, const Scaler *scaler,
                    GroupScratch *scratch, size_t box)
{
    const FastGas *gas = group->owner->gas;
    const bool pedestal = gas->traits->truncated && gas->absorber->options.pedestal;
    const double centre = ((double)(group->tree.first_box + (long)box) + 0.5) * sum->box_width;
    const double scale = 2.0 / sum->box_width;
    const size_t end = scratch->stored[box + 1];
    const double outside = fw_larger(sum->low - centre, centre - sum->high) / sum->box_width;
    const int count = fw_moments_needed(&group->tree, 1, outside > 2.0 ? (long)outside - 1 : 1);
    Complex sums[MAX_MOMENTS];
    memset(sums, 0, (size_t)count * sizeof *sums);
    Vec pedestals = {0};
    for (size_t n = scratch->stored[box]; n < end; n += LANES) {
        Vec states[STATE_COUNT];
        model_states(group, scratch, n, end, states);
        const Complex amplitude = {states[STATE_WEIGHT], states[STATE_MIXED]};
        const Complex pole = {scale * (states[STATE_CENTRE] - centre),
                              -scale * states[STATE_WIDTH]};
        const Vec variance = 0.5 * states[STATE_DOPPLER] * states[STATE_DOPPLER];
        if (gas->refined) {
            scaled_refinement(scaler, group, n, states);
            add_refined_moments(amplitude, pole, states, scale, count, sums);
        } else {
            add_voigt_moments(amplitude, pole, scale * scale * variance, count, sums);
        }
        if (pedestal) {
            const Vec cutoff = vec_splat(gas->absorber->options.cutoff);
            pedestals +=
                amplitude.re * faddeeva_series(cutoff, states[STATE_WIDTH], variance, 4).re;
        }
    }
    const size_t row = fw_moment_row(&group->tree);
    double *moments = scratch->moments + 2 * row * box;
    memset(moments, 0, 2 * row * sizeof *moments);
    for (int k = 0; k < count; k++) {
        moments[k] = vec_sum(sums[k].re);
        moments[row + (size_t)k] = vec_sum(sums[k].im);
    }
    scratch->boxes[box].pedestal = vec_sum(pedestals);
}

void KERNEL(fw_box_moments)(const FastSum *sum, const LineGroup *group, GroupScratch *scratch)
{
    Scaler scaler;
    scaler_start(&scaler, group);
    for (size_t box = 0; box < scratch->box_count; box++) {
        scratch->occupied[box] = scratch->stored[box] < scratch->stored[box + 1];
        if (scratch->occupied[box]) {
            sum_box(sum, group, &scaler, scratch, box);
        }
    }
}

void KERNEL(fw_moments_to_parent)(const FastSum *sum, const MomentTree *tree, const double *child,
                                  int side, double *parent)
{
    const size_t row = fw_moment_row(tree);
    const size_t count = (size_t)tree->moment_count;
    for (size_t k = 0; k < count; k += LANES) {
        Vec re = vec_load(parent + k);
        Vec im = vec_load(parent + row + k);
        for (size_t j = 0; j < count && j < k + LANES; j++) {
            const Vec weights = vec_load(&sum->to_parent[side][j][k]);
            re += child[j] * weights;
            im += child[row + j] * weights;
        }
        vec_store(parent + k, re);
        vec_store(parent + row + k, im);
    }
}
