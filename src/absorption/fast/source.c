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

/* Whether a source is too weak and distant to matter in a box, judged without scaling its lines. */
static bool is_remote(const FastSum *sum, const Source *source, long box)
{
    const GasInSlab *slab = source->owner;
    const GroupSketch *sketch = source->sketch;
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

/* The last box from `near` toward `far` in which the source is not remote. It is less felt the
 * farther away. */
static long last_felt(const FastSum *sum, const Source *source, long near, long far)
{
    while (labs(far - near) > 1) {
        const long middle = near + (far - near) / 2;
        *(is_remote(sum, source, middle) ? &far : &near) = middle;
    }
    return near;
}

/* Finds the boxes of the run in which a group is felt, and tells whether the sum's part has any. */
static bool find_felt(const FastSum *sum, Source *source)
{
    const GroupSketch *sketch = source->sketch;
    const long top = (long)(sum->high / sum->box_width) + 2;
    source->first_felt = last_felt(sum, source, sketch->first_box, -2);
    source->last_felt =
        last_felt(sum, source, sketch->last_box, top > sketch->last_box ? top : sketch->last_box);
    return source->first_felt <= sum->last_box && source->last_felt >= sum->first_box;
}

/* Whether v_s follows from the totals. When one line holds most of the weight they cancel. */
static bool totals_give_rate(const GroupTotals *totals)
{
    return totals->weight > 1e-60 && totals->weight < 1e60 &&
           totals->weight_squared < 0.5 * totals->weight * totals->weight;
}

/* eq:vssol2nu, or eq:vssol1nu with its powers of (1 - r) multiplied out. */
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

static void scale_lines(const FastSum *sum, const Source *source, bool prune,
                        SourceScratch *scratch, GroupTotals *totals)
{
    *totals = (GroupTotals){0};
    for (size_t b = 0; b <= scratch->box_count; b++) {
        scratch->boxes[b] = (BoxLines){.first = scratch->boxes[b].first};
        scratch->stored[b] = scratch->boxes[b].first;
    }
    if (prune) {
        const GasInSlab *slab = source->owner;
        const bool single =
            slab->single && sum->tolerance >= 1e-6 && slab->floor >= LEAST_SINGLE_FLOOR;
        const unsigned mode = fw_subnormals_off();
        KERNEL_SELECT(fw_source_screen, sum->isa, single)(sum, source, scratch, totals);
        fw_subnormals_restore(mode);
    } else {
        for (size_t n = 0; n < source->count; n++) {
            scratch->numbers[n] = (uint32_t)n;
        }
    }
    KERNEL64_SELECT(fw_source_scale, sum->isa)(source, scratch, totals);
}

/* Fills the scratch, and gives v_s. Lines are pruned only where nothing else needs all of them. */
static double scale_group(const FastSum *sum, Source *source, SourceScratch *scratch,
                          GroupTotals *totals)
{
    const FastGas *gas = source->owner->gas;
    const ModelOptions *options = &gas->absorber->options;
    const Mixing mixing = gas->traits->mixing;
    const bool prune =
        source->owner->floor > 0.0 && !gas->refined &&
        (mixing == MIXING_NONE || (mixing == MIXING_CLOSED_FORM && !options->passive));
    scale_lines(sum, source, prune, scratch, totals);
    source->weight = totals->weight;
    if (mixing == MIXING_NONE || mixing == MIXING_EIGEN || !(totals->weight > 0.0)) {
        return 0.0;
    }
    if (!options->passive && totals_give_rate(totals)) {
        return rate_from_totals(gas, totals);
    }
    if (prune) {
        scale_lines(sum, source, false, scratch, totals);
    }
    return fw_coupling_rate(options, scratch->states[STATE_WEIGHT], scratch->states[STATE_WIDTH],
                            source->count);
}

/* eq:extactC1nubis, eq:extactC1nukeq0SC and eq:RosenkranzparamsSCnuSC. */
static void set_widths(Source *source, double rate)
{
    const ModelTraits *traits = source->owner->gas->traits;
    const double per_weight = rate > 0.0 ? rate / source->weight : 0.0;
    const bool closed = traits->mixing == MIXING_CLOSED_FORM;
    source->feedback = closed ? per_weight : 0.0;
    source->width_keep = traits->strong_collision ? 0.0 : 1.0;
    source->width_add = traits->strong_collision ? rate : 0.0;
    if (traits->strong_collision) {
        source->width_per_weight = closed ? 0.0 : -per_weight;
    } else {
        source->width_per_weight = source->feedback;
    }
}

/* Y of eq:ansquarefirstorderSC. */
static fw_status mix_first_order(const FastSum *sum, Source *source, const SourceScratch *scratch,
                                 double rate, fw_error *error)
{
    const double *weight = scratch->states[STATE_WEIGHT];
    source->factor = calloc(source->count + LINE_PADDING, sizeof *source->factor);
    if (source->factor == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (!(rate > 0.0)) {
        return FW_OK;
    }
    TRY(fw_mixing_sums(fw_source_positions(source), weight, source->count,
                       fmax(exp2(-source->tree.digits), 1e-13), sum->isa, source->factor, error));
    source->first_order_fails = fw_first_order_fails(weight, source->factor, source->count, rate);
    const double scale = 2.0 * rate / source->weight;
    for (size_t n = 0; n < source->count; n++) {
        source->factor[n] *= scale;
    }
    return FW_OK;
}

static fw_status adopt_eigen_lines(const EigenLines *eigen, Source *rest, Source *coupled,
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

static fw_status diagonalize(Source *sources, const SourceScratch *scratch, fw_error *error)
{
    const DiagonalInput input = {.count = sources[0].count,
                                 .weight = scratch->states[STATE_WEIGHT],
                                 .width = scratch->states[STATE_WIDTH],
                                 .centre = scratch->states[STATE_CENTRE],
                                 .doppler = scratch->states[STATE_DOPPLER]};
    EigenLines eigen = {0};
    TRY(fw_diagonalize(&input, &sources[0].owner->gas->absorber->options, &eigen, error));
    const fw_status status = adopt_eigen_lines(&eigen, &sources[0], &sources[1], error);
    fw_eigen_lines_free(&eigen);
    return status;
}

static fw_status build_eigen_source(const FastSum *sum, Source *source, SourceScratch *scratch,
                                    fw_error *error)
{
    GroupSketch sketch = {0};
    TRY(fw_group_find_boxes(sum, source->eigen[STATE_CENTRE], source->count, &sketch, error));
    const fw_status status = fw_source_scratch_prepare(&sketch, source, scratch, error);
    free(sketch.box_start);
    TRY(status);
    for (int s = 0; s <= STATE_WEIGHT; s++) {
        memcpy(scratch->states[s], source->eigen[s], source->count * sizeof(double));
    }
    for (size_t b = 0; b <= scratch->box_count; b++) {
        scratch->stored[b] = scratch->boxes[b].first;
    }
    fw_moment_tree_size(sum, source, scratch, source->owner->most_width);
    return fw_moment_tree_build(sum, source, scratch, error);
}

fw_status fw_group_build(const FastSum *sum, Source *sources, SourceScratch *scratch,
                         fw_error *error)
{
    Source *source = &sources[0];
    if (source->count == 0 || !find_felt(sum, source)) {
        return FW_OK;
    }
    const Mixing mixing = source->owner->gas->traits->mixing;
    TRY(fw_source_scratch_prepare(source->sketch, source, scratch, error));
    GroupTotals totals;
    const double rate = scale_group(sum, source, scratch, &totals);
    fw_moment_tree_size(sum, source, scratch, fmax(rate, totals.width_weight / totals.weight));
    set_widths(source, rate);
    if (mixing == MIXING_FIRST_ORDER) {
        TRY(mix_first_order(sum, source, scratch, rate, error));
    } else if (mixing == MIXING_EIGEN) {
        TRY(diagonalize(sources, scratch, error));
    }
    TRY(fw_moment_tree_build(sum, source, scratch, error));
    if (mixing == MIXING_EIGEN && sources[1].count > 0) {
        return build_eigen_source(sum, &sources[1], scratch, error);
    }
    return FW_OK;
}

void fw_source_free(Source *source)
{
    free(source->factor);
    for (int s = 0; s <= STATE_MIXED; s++) {
        free(source->eigen[s]);
    }
    fw_moment_tree_free(&source->tree);
}
