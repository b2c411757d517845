/* What each model makes of one group in one slab, before any wavenumber is asked for. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/coupling.h"
#include "absorption/diagonal.h"
#include "absorption/fast/moments.h"
#include "base/subnormals.h"

double fw_floor_at(const FastSum *sum, const GasInSlab *slab, double wavenumber)
{
    const double x = sum->planck_temperature > 0.0
                         ? SECOND_RADIATION * wavenumber / sum->planck_temperature
                         : 0.0;
    /* Planck's function goes as x^3 / (e^x - 1), which peaks at x = 2.82 with the value 1.42. */
    return x < 3.0 ? slab->floor : slab->floor * fmin(1.42 * expm1(x) / (x * x * x), 1000.0);
}

/* Whether a group is too weak and distant to matter in a box, judged without scaling its lines. */
static bool is_remote(const FastSum *sum, const LineGroup *group, long box)
{
    const GasInSlab *slab = group->owner;
    const GroupSketch *sketch = group->sketch;
    const long boxes = box < sketch->first_box ? sketch->first_box - box : box - sketch->last_box;
    const double gap = (double)(boxes - 2) * sum->box_width; /* eigen-lines may move a little */
    if (slab->gas->traits->truncated) {
        return gap > slab->gas->absorber->options.cutoff;
    }
    const double scale = slab->gas->absorber->options.scale;
    const double wing = sketch->weight * slab->most_weight * slab->most_isolated_width *
                        (scale > 1.0 ? scale : 1.0);
    const double radiation =
        fw_radiation_bound((double)(box + 1) * sum->box_width, slab->temperature);
    return gap > 0.0 &&
           wing * radiation < SHARE_REMOTE_GROUP * sum->tolerance * slab->floor * gap * gap;
}

/* The last box from `near` toward `far` in which the group is not remote. It is less felt the
 * farther away. */
static long last_felt(const FastSum *sum, const LineGroup *group, long near, long far)
{
    while (labs(far - near) > 1) {
        const long middle = near + (far - near) / 2;
        *(is_remote(sum, group, middle) ? &far : &near) = middle;
    }
    return near;
}

/* Finds the boxes of the run in which a group is felt, and tells whether the sum's part has any. */
static bool find_felt(const FastSum *sum, LineGroup *group)
{
    const GroupSketch *sketch = group->sketch;
    const long top = (long)(sum->high / sum->box_width) + 2;
    group->first_felt = last_felt(sum, group, sketch->first_box, -2);
    group->last_felt =
        last_felt(sum, group, sketch->last_box, top > sketch->last_box ? top : sketch->last_box);
    return group->first_felt <= sum->last_box && group->last_felt >= sum->first_box;
}

/* Whether v_s follows from the totals. When one line holds most of the weight they cancel. */
static bool totals_give_rate(const GroupTotals *totals)
{
    return totals->weight > 1e-60 && totals->weight < 1e60 &&
           totals->weight_squared < 0.5 * totals->weight * totals->weight;
}

/* Nordebo's eq. 71, or eq. 64 with its powers of (1 - r) multiplied out. */
static double rate_from_totals(const FastGas *gas, const GroupTotals *totals)
{
    const double scale = gas->absorber->options.scale;
    const double total = totals->weight;
    if (gas->traits->strong_collision) {
        return scale * totals->width_weight / total;
    }
    return scale * (totals->width_weight - totals->width_weight_squared / total) /
           (total - (2.0 * totals->weight_squared - totals->weight_cubed / total) / total);
}

static void scale_lines(const FastSum *sum, const LineGroup *group, bool prune,
                        GroupScratch *scratch, GroupTotals *totals)
{
    *totals = (GroupTotals){0};
    for (size_t b = 0; b <= scratch->box_count; b++) {
        scratch->boxes[b] = (BoxLines){.first = scratch->boxes[b].first};
        scratch->stored[b] = scratch->boxes[b].first;
    }
    if (prune) {
        const GasInSlab *slab = group->owner;
        const bool single =
            slab->single && sum->tolerance >= 1e-6 && slab->floor >= LEAST_SINGLE_FLOOR;
        const unsigned mode = fw_subnormals_off();
        KERNEL_SELECT(fw_group_screen, sum->isa, single)(sum, group, scratch, totals);
        fw_subnormals_restore(mode);
    } else {
        for (size_t n = 0; n < group->count; n++) {
            scratch->numbers[n] = (uint32_t)n;
        }
    }
    KERNEL64_SELECT(fw_group_scale, sum->isa)(group, scratch, totals);
}

/* Fills the scratch, and gives v_s. Lines are pruned only where nothing else needs all of them. */
static double scale_group(const FastSum *sum, LineGroup *group, GroupScratch *scratch,
                          GroupTotals *totals)
{
    const FastGas *gas = group->owner->gas;
    const ModelOptions *options = &gas->absorber->options;
    const Mixing mixing = gas->traits->mixing;
    const bool prune =
        group->owner->floor > 0.0 && !gas->refined &&
        (mixing == MIXING_NONE || (mixing == MIXING_CLOSED_FORM && !options->passive));
    scale_lines(sum, group, prune, scratch, totals);
    group->weight = totals->weight;
    if (mixing == MIXING_NONE || mixing == MIXING_EIGEN || !(totals->weight > 0.0)) {
        return 0.0;
    }
    if (!options->passive && totals_give_rate(totals)) {
        return rate_from_totals(gas, totals);
    }
    if (prune) {
        scale_lines(sum, group, false, scratch, totals);
    }
    return fw_coupling_rate(options, scratch->states[STATE_WEIGHT], scratch->states[STATE_WIDTH],
                            group->count);
}

/* Nordebo's eq. 80, eq. 72 and eq. 73. */
static void set_widths(LineGroup *group, double rate)
{
    const ModelTraits *traits = group->owner->gas->traits;
    const double per_weight = rate > 0.0 ? rate / group->weight : 0.0;
    const bool closed = traits->mixing == MIXING_CLOSED_FORM;
    group->feedback = closed ? per_weight : 0.0;
    group->width_keep = traits->strong_collision ? 0.0 : 1.0;
    group->width_add = traits->strong_collision ? rate : 0.0;
    if (traits->strong_collision) {
        group->width_per_weight = closed ? 0.0 : -per_weight;
    } else {
        group->width_per_weight = group->feedback;
    }
}

/* Y of Nordebo's eq. 40. */
static fw_status mix_first_order(const FastSum *sum, LineGroup *group, const GroupScratch *scratch,
                                 double rate, fw_error *error)
{
    const double *weight = scratch->states[STATE_WEIGHT];
    group->factor = calloc(group->count + LINE_PADDING, sizeof *group->factor);
    if (group->factor == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (!(rate > 0.0)) {
        return FW_OK;
    }
    TRY(fw_mixing_sums(fw_group_positions(group), weight, group->count,
                       fmax(exp2(-group->tree.digits), 1e-13), sum->isa, group->factor, error));
    group->first_order_fails = fw_first_order_fails(weight, group->factor, group->count, rate);
    const double scale = 2.0 * rate / group->weight;
    for (size_t n = 0; n < group->count; n++) {
        group->factor[n] *= scale;
    }
    return FW_OK;
}

static fw_status adopt_eigen_lines(const EigenLines *eigen, LineGroup *rest, LineGroup *coupled,
                                   fw_error *error)
{
    rest->factor = calloc(rest->count + LINE_PADDING, sizeof *rest->factor);
    if (rest->factor == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (int s = 0; s <= STATE_MIXED; s++) {
        coupled->eigen[s] = calloc(eigen->count + LINE_PADDING, sizeof(double));
        if (coupled->eigen[s] == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    for (size_t n = 0; n < rest->count; n++) {
        rest->factor[n] = 1.0;
    }
    coupled->count = eigen->count;
    coupled->width_keep = 1.0;
    coupled->first_felt = rest->first_felt;
    coupled->last_felt = rest->last_felt;
    for (size_t n = 0; n < eigen->count; n++) {
        const EigenLine *line = &eigen->lines[n];
        rest->factor[eigen->coupled[n]] = 0.0;
        coupled->eigen[STATE_CENTRE][n] = line->centre;
        coupled->eigen[STATE_WIDTH][n] = line->width;
        coupled->eigen[STATE_DOPPLER][n] = line->doppler;
        coupled->eigen[STATE_WEIGHT][n] = line->amplitude_real;
        coupled->eigen[STATE_MIXED][n] = line->amplitude_imag;
        coupled->weight += hypot(line->amplitude_real, line->amplitude_imag);
    }
    return FW_OK;
}

static fw_status diagonalize(LineGroup *groups, const GroupScratch *scratch, fw_error *error)
{
    const DiagonalInput input = {.count = groups[0].count,
                                 .weight = scratch->states[STATE_WEIGHT],
                                 .width = scratch->states[STATE_WIDTH],
                                 .centre = scratch->states[STATE_CENTRE],
                                 .doppler = scratch->states[STATE_DOPPLER]};
    EigenLines eigen = {0};
    TRY(fw_diagonalize(&input, &groups[0].owner->gas->absorber->options, &eigen, error));
    const fw_status status = adopt_eigen_lines(&eigen, &groups[0], &groups[1], error);
    fw_eigen_lines_free(&eigen);
    return status;
}

static fw_status build_eigen_group(const FastSum *sum, LineGroup *group, GroupScratch *scratch,
                                   fw_error *error)
{
    GroupSketch sketch = {0};
    TRY(fw_group_find_boxes(sum, group->eigen[STATE_CENTRE], group->count, &sketch, error));
    const fw_status status = fw_group_scratch_prepare(&sketch, group, scratch, error);
    free(sketch.box_start);
    TRY(status);
    for (int s = 0; s <= STATE_WEIGHT; s++) {
        memcpy(scratch->states[s], group->eigen[s], group->count * sizeof(double));
    }
    for (size_t b = 0; b <= scratch->box_count; b++) {
        scratch->stored[b] = scratch->boxes[b].first;
    }
    fw_moment_tree_size(sum, group, scratch, group->owner->most_width);
    return fw_moment_tree_build(sum, group, scratch, error);
}

fw_status fw_group_build(const FastSum *sum, LineGroup *groups, GroupScratch *scratch,
                         fw_error *error)
{
    LineGroup *group = &groups[0];
    if (fw_group_has_no_width(&group->owner->gas->absorber->options, fw_group_positions(group),
                              group->count)) {
        group->count = 0;
    }
    if (group->count == 0 || !find_felt(sum, group)) {
        return FW_OK;
    }
    const Mixing mixing = group->owner->gas->traits->mixing;
    TRY(fw_group_scratch_prepare(group->sketch, group, scratch, error));
    GroupTotals totals;
    const double rate = scale_group(sum, group, scratch, &totals);
    fw_moment_tree_size(sum, group, scratch, fmax(rate, totals.width_weight / totals.weight));
    set_widths(group, rate);
    if (mixing == MIXING_FIRST_ORDER) {
        TRY(mix_first_order(sum, group, scratch, rate, error));
    } else if (mixing == MIXING_EIGEN) {
        TRY(diagonalize(groups, scratch, error));
    }
    TRY(fw_moment_tree_build(sum, group, scratch, error));
    if (mixing == MIXING_EIGEN && groups[1].count > 0) {
        return build_eigen_group(sum, &groups[1], scratch, error);
    }
    return FW_OK;
}

void fw_group_free(LineGroup *group)
{
    free(group->factor);
    for (int s = 0; s <= STATE_MIXED; s++) {
        free(group->eigen[s]);
    }
    fw_moment_tree_free(&group->tree);
}
