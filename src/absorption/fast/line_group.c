/* What each model makes of one group in one slab, before any wavenumber is asked for. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/bands.h"
#include "absorption/coupling.h"
#include "absorption/diagonal.h"
#include "absorption/fast/moments.h"
#include "absorption/oxygen.h"
#include "base/subnormals.h"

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
    *totals = (GroupTotals){.weight = group->faint_weight,
                            .width_weight = group->faint_weight * group->faint_width};
    for (size_t b = 0; b <= scratch->box_count; b++) {
        scratch->boxes[b] =
            (BoxLines){.first = scratch->boxes[b].first, .least_gap = scratch->boxes[b].least_gap};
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

/* Puts the faint lines after the others in a scratch that has all of those, as a few equal lines.
 * Gives the number in all. */
static size_t append_faint_lines(const LineGroup *group, GroupScratch *scratch)
{
    const size_t parts = group->faint_weight > 0.0 ? LINE_PADDING : 0;
    for (size_t n = group->count; n < group->count + parts; n++) {
        scratch->states[STATE_WEIGHT][n] = group->faint_weight / LINE_PADDING;
        scratch->states[STATE_WIDTH][n] = group->faint_width;
    }
    return group->count + parts;
}

/* Fills the scratch, and gives v_s. */
static double scale_group(const FastSum *sum, LineGroup *group, GroupScratch *scratch,
                          GroupTotals *totals)
{
    const FastGas *gas = group->owner->gas;
    const ModelOptions *options = &gas->absorber->options;
    const Mixing mixing = gas->traits->mixing;
    const bool prune = fw_slab_may_prune(group->owner);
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
                            append_faint_lines(group, scratch));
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

static fw_status take_eigen_lines(const EigenLine *lines, size_t count, LineGroup *group,
                                  fw_error *error)
{
    for (int s = 0; s <= STATE_MIXED; s++) {
        group->eigen[s] = calloc(count + LINE_PADDING, sizeof(double));
        if (group->eigen[s] == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    group->count = count;
    group->width_keep = 1.0;
    for (size_t n = 0; n < count; n++) {
        group->eigen[STATE_CENTRE][n] = lines[n].centre;
        group->eigen[STATE_WIDTH][n] = lines[n].width;
        group->eigen[STATE_DOPPLER][n] = lines[n].doppler;
        group->eigen[STATE_WEIGHT][n] = lines[n].amplitude_real;
        group->eigen[STATE_MIXED][n] = lines[n].amplitude_imag;
        group->weight += hypot(lines[n].amplitude_real, lines[n].amplitude_imag);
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
    for (size_t n = 0; n < rest->count; n++) {
        rest->factor[n] = 1.0;
    }
    for (size_t n = 0; n < eigen->count; n++) {
        rest->factor[eigen->coupled[n]] = 0.0;
    }
    return take_eigen_lines(eigen->lines, eigen->count, coupled, error);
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

static fw_status build_microwave_oxygen(const FastSum *sum, LineGroup *group, GroupScratch *scratch,
                                        fw_error *error)
{
    const GasInSlab *slab = group->owner;
    EigenLine terms[OXYGEN_TERMS];
    fw_oxygen_terms(slab->pressure, slab->temperature, slab->perturber[PERTURBER_H2O], slab->oxygen,
                    slab->gas->absorber->options.doppler, terms);
    for (size_t n = 0; n < OXYGEN_TERMS; n++) {
        terms[n].amplitude_real *= slab->column / PI;
        terms[n].amplitude_imag *= slab->column / PI;
    }
    TRY(take_eigen_lines(terms, OXYGEN_TERMS, group, error));
    return build_eigen_group(sum, group, scratch, error);
}

/* The v_s of bands.h, with its powers of (1 - q) multiplied out. False if they cancel too deeply,
 * as when one line holds most of the weight. */
static bool band_rate_from_totals(const ModelOptions *options, const GroupTotals *totals,
                                  const double *weight, size_t count, double *rate)
{
    const BandFeedback unit = fw_band_feedback(options, weight, count, 1.0);
    const double total = fw_total_weight(weight, count);
    double numerator = 0.0;
    double denominator = 0.0;
    for (size_t b = 0; b < count; b++) {
        const double k = unit.band + unit.branch[b];
        numerator += totals[b].width_weight - k * totals[b].width_weight_squared;
        denominator +=
            weight[b] - k * (2.0 * totals[b].weight_squared - k * totals[b].weight_cubed);
    }
    *rate = options->scale * numerator / denominator;
    return !options->passive && total > 1e-60 && total < 1e60 && denominator > 0.25 * total;
}

/* Fills a scratch for each branch, and gives v_s. */
static double scale_band(const FastSum *sum, LineGroup *branches, GroupScratch *scratch,
                         GroupTotals *totals, double *weight)
{
    const ModelOptions *options = &branches->owner->gas->absorber->options;
    const size_t count = branches->members;
    const bool prune = fw_slab_may_prune(branches->owner);
    for (size_t b = 0; b < count; b++) {
        scale_lines(sum, &branches[b], prune, &scratch[b], &totals[b]);
        weight[b] = branches[b].weight = totals[b].weight;
    }
    double rate = 0.0;
    if (band_rate_from_totals(options, totals, weight, count, &rate)) {
        return rate;
    }
    BranchLines lines[BRANCH_COUNT];
    for (size_t b = 0; b < count; b++) {
        if (prune) {
            scale_lines(sum, &branches[b], false, &scratch[b], &totals[b]);
            weight[b] = branches[b].weight = totals[b].weight;
        }
        lines[b] = (BranchLines){scratch[b].states[STATE_WEIGHT], scratch[b].states[STATE_WIDTH],
                                 append_faint_lines(&branches[b], &scratch[b])};
    }
    return fw_band_coupling_rate(options, lines, count);
}

static fw_status build_band(const FastSum *sum, LineGroup *branches, GroupScratch *scratch,
                            fw_error *error)
{
    const size_t count = branches->members;
    for (size_t b = 0; b < count; b++) {
        TRY(fw_group_scratch_prepare(branches[b].sketch, &branches[b], &scratch[b], error));
    }
    GroupTotals totals[BRANCH_COUNT] = {0};
    double weight[BRANCH_COUNT] = {0};
    const double rate = scale_band(sum, branches, scratch, totals, weight);
    const BandFeedback feedback =
        fw_band_feedback(&branches->owner->gas->absorber->options, weight, count, rate);
    for (size_t b = 0; b < count; b++) {
        LineGroup *branch = &branches[b];
        branch->feedback = feedback.branch[b];
        branch->band_feedback = feedback.band;
        branch->width_keep = 1.0;
        branch->width_per_weight = feedback.branch[b] + feedback.band;
        fw_moment_tree_size(sum, branch, &scratch[b],
                            fmax(rate, totals[b].width_weight / weight[b]));
        TRY(fw_moment_tree_build(sum, branch, &scratch[b], error));
    }
    return FW_OK;
}

static fw_status build_group(const FastSum *sum, LineGroup *groups, GroupScratch *scratch,
                             fw_error *error)
{
    LineGroup *group = &groups[0];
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

fw_status fw_group_build(const FastSum *sum, LineGroup *groups, GroupScratch *scratch,
                         fw_error *error)
{
    if (groups->sketch == NULL) {
        return build_microwave_oxygen(sum, groups, scratch, error);
    }
    const GasInSlab *slab = groups->owner;
    const bool eigen = slab->gas->traits->mixing == MIXING_EIGEN;
    for (LineGroup *group = groups; group < groups + (eigen ? 1 : groups->members); group++) {
        const size_t *start =
            slab->gas->absorber->group_start + (group->sketch - slab->gas->sketches);
        group->first = start[0];
        group->count = start[1] - start[0];
    }
    const bool band = groups->members > 1 && !eigen;
    return (band ? build_band : build_group)(sum, groups, scratch, error);
}

void fw_group_free(LineGroup *group)
{
    free(group->factor);
    for (int s = 0; s <= STATE_MIXED; s++) {
        free(group->eigen[s]);
    }
    fw_moment_tree_free(&group->tree);
}
