/* The fast sum on a chunk: box by box, slab by slab, gas by gas. */
#include <math.h>
#include <string.h>

#include "absorption/fast/scatter.h"
#include "absorption/fast/workspace.h"
#include "base/constants.h"
#include "base/subnormals.h"

enum {
    TARGETS_A_TURN = 8192 /* with their trees, they fill a quarter of a usual L2 cache */
};

/* One slab in one box. */
typedef struct {
    const FastSum *sum;
    LineWorkspace *workspace;
    size_t slab;
    const GasInSlab *gases;
    long box;
    const double *wavenumber; /* of the box's targets */
    void *depth;              /* their place in the slab's row */
    bool depth_is_single;
    double scale; /* what the tolerance is relative to */
    fw_error *error;
} SlabInBox;

static bool is_truncated(const GasInSlab *gas)
{
    return gas->gas->traits->truncated;
}

/* The other slabs have pushed this one's groups out of the cache since the last box. */
static void prefetch_groups(const SlabInBox *tile)
{
    const size_t place = (size_t)(tile->box - tile->sum->first_box) / STRETCH_BOXES;
    for (const GasInSlab *gas = tile->gases; gas < tile->gases + tile->sum->gas_count; gas++) {
        if (gas->group_count == 0) {
            continue;
        }
        const Stretch *stretch = &gas->stretches[place];
        for (size_t byte = 0; stretch->distant > 0 && byte < sizeof(DistantField); byte += 64) {
            __builtin_prefetch((const char *)&gas->distant_fields[stretch->distant - 1] + byte);
        }
        for (uint32_t i = stretch->first; i < stretch->end; i++) {
            const LineGroup *first = &gas->groups[gas->local_groups[i]];
            for (const LineGroup *group = first; group == first || group < first + first->members;
                 group++) {
                for (size_t byte = 0; byte < 256; byte += 64) {
                    __builtin_prefetch((const char *)group->tree.levels + byte);
                }
                __builtin_prefetch(group->tree.slots);
                __builtin_prefetch(group->tree.moments);
            }
        }
    }
}

/* Takes the far fields, and gives what the tolerance is relative to in this tile. */
static double survey(const SlabInBox *tile)
{
    const FastSum *sum = tile->sum;
    const double floor = fw_floor_in_boxes(sum, tile->gases, tile->box, 1);
    NearGroup *near = tile->workspace->near;
    double least = 0.0;
    double voigt = 0.0;
    for (size_t g = 0; g < sum->gas_count; g++) {
        const GasInSlab *gas = &tile->gases[g];
        FarField *field = &tile->workspace->fields[g];
        field->near = near;
        KERNEL64_SELECT(fw_far_field, sum->isa)
        (sum, gas, tile->box, floor, field);
        near += field->near_count;
        if (!field->felt) {
            continue;
        }
        Outlook *outlook = &field->outlook;
        if (is_truncated(gas)) { /* its own radiation factor is at least half of R */
            outlook->least = fmax(0.0, outlook->least / 2.0);
            outlook->unbounded = fw_boxes_inside_cutoff(sum, gas) < 1;
        }
        least += fw_outlook_is_bounded(outlook) ? fmax(0.0, outlook->least) : 0.0;
        voigt += (outlook->unbounded ? 0.1 : 1.0) * outlook->voigt_least;
    }
    return fmax(least, floor > 0.0 ? floor : VOIGT_FLOOR * voigt);
}

/* The closed form gives a weak line the first-order Y = 2 v_s Im C1 / C0. The near lines' part of
 * C1 matters most where they absorb just `scale`, and Cauchy and Schwarz bound it there. */
static double mixing_of(const NearGroup *near, const Budget *budget)
{
    const double feedback = near->group->feedback + near->group->band_feedback;
    const double from_near =
        fmin(near->near_mixing, sqrt(feedback * near->coupling * budget->scale));
    return feedback > 0.0 ? 2.0 * (near->far_mixing + from_near) : 0.0;
}

typedef void Painter(const Painting *painting);

/* Sets aside the lines of the range that can be scattered, and gives the others that matter. */
static void choose_lines(const SlabInBox *tile, const NearGroup *near, size_t first, size_t end,
                         const Budget *budget, NearLines *painted)
{
    const FastSum *sum = tile->sum;
    LineWorkspace *workspace = tile->workspace;
    const GasInSlab *gas = near->group->owner;
    const LineSelection selection = {
        .group = near->group,
        .first = first,
        .end = end,
        .origin = workspace->targets->origin,
        .width = sum->box_width,
        .low = tile->wavenumber[0],
        .high = tile->wavenumber[workspace->targets->count - 1],
        .mixing = mixing_of(near, budget),
        .density = workspace->targets->density,
        .most_reach = is_truncated(gas) ? gas->gas->absorber->options.cutoff / 8.0 : sum->box_width,
        .budget = budget};
    KERNEL_SELECT(fw_select_lines, sum->isa, budget->single)
    (&selection, painted, &workspace->scattered);
}

static void paint_chosen(const SlabInBox *tile, const NearGroup *near, const Budget *budget,
                         Painter *paint)
{
    paint(&(Painting){.canvas = &tile->workspace->canvas,
                      .near = near,
                      .lines = tile->workspace->painted,
                      .grade = budget->grade,
                      .rough = tile->sum->grades.rough});
}

static fw_status paint_range(const SlabInBox *tile, const NearGroup *near, size_t first, size_t end,
                             const Budget *budget, Painter *paint)
{
    TRY(fw_workspace_reserve_lines(tile->workspace, end - first, tile->error));
    choose_lines(tile, near, first, end, budget, tile->workspace->painted);
    if (tile->workspace->painted->count > 0 || near->group->feedback > 0.0) {
        paint_chosen(tile, near, budget, paint);
    }
    return FW_OK;
}

/* The end of a group's near lines, or their start if all of them together are negligible. */
static size_t end_of_candidates(const NearGroup *near, const Budget *budget)
{
    const double negligible = budget->negligible * near->group->owner->gas->part_of_each_group;
    return near->peaks < negligible ? near->first : near->end;
}

/* A band with no line to paint goes into the gas's smooth part. */
static fw_status paint_band(const SlabInBox *tile, const NearGroup *near, const Budget *budget,
                            FarField *field)
{
    size_t most = 0;
    for (size_t b = 0; b < near->branches; b++) {
        const size_t count = end_of_candidates(&near[b], budget) - near[b].first;
        most = count > most ? count : most;
    }
    TRY(most > 0 ? fw_workspace_reserve_lines(tile->workspace, most, tile->error) : FW_OK);
    size_t painted = 0;
    for (size_t b = 0; b < near->branches && most > 0; b++) {
        choose_lines(tile, &near[b], near[b].first, end_of_candidates(&near[b], budget), budget,
                     &tile->workspace->painted[b]);
        painted += tile->workspace->painted[b].count;
    }
    if (painted > 0) {
        paint_chosen(tile, near, budget,
                     KERNEL_SELECT(fw_paint_band, tile->sum->isa, budget->single));
    }
    for (size_t n = 0; n < PANEL_NODES && painted == 0; n++) {
        field->smooth[n] += near->distant[n];
    }
    return FW_OK;
}

/* The lines of a `truncated` gas that are neither in the moments nor among the near lines. */
static fw_status paint_cut_lines(const SlabInBox *tile, const NearGroup *near, long inside,
                                 const Budget *budget)
{
    const FastSum *sum = tile->sum;
    const LineGroup *group = near->group;
    const double origin = tile->workspace->targets->origin;
    const double reach = group->owner->gas->absorber->options.cutoff + group->owner->most_shift;
    const size_t first = fw_group_search(group, origin - reach - 1e-6);
    const size_t end = fw_group_search(group, origin + sum->box_width + reach + 1e-6);
    Painter *paint = KERNEL_SELECT(fw_paint_cut_lines, sum->isa, budget->single);
    if (inside < 1) {
        return paint_range(tile, near, first, end, budget, paint);
    }
    const size_t below = fw_group_search(group, origin - (double)inside * sum->box_width);
    const size_t above = fw_group_search(group, origin + (double)(inside + 1) * sum->box_width);
    TRY(paint_range(tile, near, first, below, budget, paint));
    return paint_range(tile, near, above, end, budget, paint);
}

/* The gas's budget allows for its most strongly coupled group. Among many bands, most need less. */
static Budget budget_of_band(const SlabInBox *tile, const NearGroup *near, const Outlook *gas,
                             const Budget *shared)
{
    Outlook outlook = *gas;
    outlook.near_coupling = near->coupling;
    outlook.near_mixing = 0.0;
    for (size_t b = 0; b == 0 || b < near->branches; b++) {
        outlook.near_mixing = fmax(outlook.near_mixing, near[b].near_mixing);
    }
    Budget budget = fw_budget(&tile->sum->grades, tile->sum->tolerance, shared->scale, &outlook);
    budget.single = shared->single;
    budget.negligible *= shared->share;
    return budget;
}

static void add_faint_levels(const SlabInBox *tile, const FastGas *gas)
{
    const FastSum *sum = tile->sum;
    LineWorkspace *workspace = tile->workspace;
    const size_t box = (size_t)(tile->box - sum->first_box);
    if (gas->has_faint == NULL || !gas->has_faint[box]) {
        return;
    }
    const float *own = gas->faint_levels + box * sum->cells_a_box * sum->slab_count + tile->slab;
    for (size_t cell = 0; cell < sum->cells_a_box; cell++) {
        const float others = workspace->has_levels ? workspace->levels[cell] : 0;
        workspace->levels[cell] = others + own[cell * sum->slab_count];
    }
    workspace->has_levels = true;
}

static fw_status paint_gas(const SlabInBox *tile, size_t g)
{
    const FastSum *sum = tile->sum;
    const GasInSlab *gas = &tile->gases[g];
    FarField *field = &tile->workspace->fields[g];
    const Budget *shared = &tile->workspace->budgets[g];
    Painter *paint = KERNEL_SELECT(fw_paint_lines, sum->isa, shared->single);
    const long inside = is_truncated(gas) ? fw_boxes_inside_cutoff(sum, gas) : 1;
    for (size_t s = 0; s < field->near_count; s++) {
        const NearGroup *near = &field->near[s];
        const Budget own = gas->gas->absorber->band_count > 0
                               ? budget_of_band(tile, near, &field->outlook, shared)
                               : *shared;
        const Budget *budget = &own;
        if (near->branches > 0) {
            TRY(paint_band(tile, near, budget, field));
            s += near->branches - 1;
        } else if (inside >= 1) {
            TRY(paint_range(tile, near, near->first, end_of_candidates(near, budget), budget,
                            paint));
        }
        if (is_truncated(gas)) {
            TRY(paint_cut_lines(tile, near, inside, budget));
        }
    }
    add_faint_levels(tile, gas->gas);
    KERNEL_SELECT(fw_paint_smooth, sum->isa, shared->single)
    (&tile->workspace->canvas, gas, field->smooth);
    return FW_OK;
}

static void flush(const SlabInBox *tile, bool single, bool clip, void *depth)
{
    const CanvasOutput output = {.temperature = tile->gases[0].temperature,
                                 .tolerance = tile->sum->tolerance,
                                 .scale = tile->scale,
                                 .clip = clip,
                                 .depth = depth};
    if (tile->workspace->has_levels) {
        KERNEL_SELECT(fw_paint_levels, tile->sum->isa, single)
        (&tile->workspace->canvas, tile->workspace->levels, tile->sum->cells_a_box);
        tile->workspace->has_levels = false;
    }
    KERNEL_SELECT(fw_canvas_flush, tile->sum->isa, single)(&tile->workspace->canvas, &output);
    KERNEL_SELECT(fw_scatter_lines, tile->sum->isa, single)
    (tile->workspace->targets, &tile->workspace->scattered, &output);
    tile->workspace->scattered.count = 0;
}

/* Adds the canvas to the row by way of the workspace, which allows any two precisions. */
static void flush_apart(const SlabInBox *tile, bool single, Clipped *clipped)
{
    const Addition addition = {.values = tile->workspace->depth,
                               .count = tile->workspace->targets->count,
                               .wavenumber = tile->wavenumber,
                               .depth = tile->depth,
                               .depth_is_single = tile->depth_is_single,
                               .clipped = clipped,
                               .tolerance = tile->sum->tolerance,
                               .floor = fw_floor_at(tile->sum, tile->gases, tile->wavenumber[0])};
    flush(tile, single, false, tile->workspace->depth);
    KERNEL_SELECT(fw_add_clipped, tile->sum->isa, single)(&addition);
}

/* The weak lines of different gases seldom coincide, so their errors are taken to add as squares.
 */
static double share_of_each_gas(const SlabInBox *tile, double scale)
{
    int count = 0;
    for (size_t g = 0; g < tile->sum->gas_count; g++) {
        const FarField *field = &tile->workspace->fields[g];
        double peaks = 0.0;
        for (size_t s = 0; s < field->near_count; s++) {
            peaks += field->near[s].peaks;
        }
        count += peaks > tile->sum->tolerance * scale;
    }
    return count > 1 ? 1.0 / sqrt(count) : 1.0;
}

/* Gases share one canvas, but for those that need clipping or a finer precision than the rest. */
static fw_status evaluate_tile(SlabInBox *tile, Clipped *clipped)
{
    const FastSum *sum = tile->sum;
    const double scale = tile->scale = survey(tile);
    const bool single = tile->depth_is_single && tile->gases[0].floor >= LEAST_SINGLE_FLOOR &&
                        fw_grade_allows_single(&sum->grades.grades[0]);
    const double share = share_of_each_gas(tile, scale);
    Budget *budgets = tile->workspace->budgets;
    for (size_t g = 0; g < sum->gas_count; g++) {
        const GasInSlab *gas = &tile->gases[g];
        if (!tile->workspace->fields[g].felt) {
            continue;
        }
        budgets[g] =
            fw_budget(&sum->grades, sum->tolerance, scale, &tile->workspace->fields[g].outlook);
        budgets[g].single &= single && gas->single;
        budgets[g].share = share;
        budgets[g].negligible *= share;
        budgets[g].may_clip &= !is_truncated(gas);
        if (budgets[g].single == single && !budgets[g].may_clip) {
            TRY(paint_gas(tile, g));
        }
    }
    if (single == tile->depth_is_single) {
        flush(tile, single, true, tile->depth);
    } else {
        memset(tile->depth, 0, tile->workspace->targets->count * sizeof(float));
        flush_apart(tile, single, NULL);
    }
    for (size_t g = 0; g < sum->gas_count; g++) {
        if (tile->workspace->fields[g].felt &&
            (budgets[g].single != single || budgets[g].may_clip)) {
            TRY(paint_gas(tile, g));
            flush_apart(tile, budgets[g].single,
                        budgets[g].may_clip && clipped != NULL ? &clipped[g] : NULL);
        }
    }
    return FW_OK;
}

/* Sets the targets of the first few boxes that these wavenumbers lie in, and gives their number. */
static fw_status set_targets(const SlabInBox *tile, const double *wavenumber, size_t left,
                             size_t *box_count)
{
    const FastSum *sum = tile->sum;
    for (size_t done = *box_count = 0; done < left && done < TARGETS_A_TURN;) {
        const long box = (long)floor(wavenumber[done] / sum->box_width);
        if (box < sum->first_box || box > sum->last_box) {
            return FAILED(tile->error,
                          "%g cm-1 is outside the range that the line sum was made for",
                          wavenumber[done]);
        }
        const size_t count =
            fw_count_below(wavenumber + done, left - done, (double)(box + 1) * sum->box_width);
        TRY(fw_targets_set(&tile->workspace->boxes[(*box_count)++], wavenumber + done, count,
                           (double)box * sum->box_width, sum->box_width, sum->leaf_size,
                           tile->error));
        done += *box_count < STRETCH_BOXES ? count : left;
    }
    return FW_OK;
}

/* A slab's moments serve neighbouring boxes too, so where those have few targets it takes several
 * before the next slab pushes it out of the cache. */
static fw_status evaluate_boxes(SlabInBox *tile, const double *wavenumber, const Block *depth,
                                Clipped *clipped)
{
    const FastSum *sum = tile->sum;
    const Targets *boxes = tile->workspace->boxes;
    const size_t size = depth->single ? sizeof(float) : sizeof(double);
    for (size_t start = 0, first = 0, box_count = 0; start < depth->count; start = first) {
        TRY(set_targets(tile, wavenumber + start, depth->count - start, &box_count));
        for (size_t turn = 0; turn < sum->slab_count * box_count; turn++) {
            const size_t slab = tile->slab = turn / box_count;
            const Targets *targets = &boxes[turn % box_count];
            first = targets == boxes ? start : first;
            TRY(fw_workspace_start_box(tile->workspace, sum, targets, tile->error));
            tile->box = (long)(targets->origin / sum->box_width);
            tile->wavenumber = wavenumber + first;
            tile->gases = sum->slabs + slab * sum->gas_count;
            tile->depth = (char *)fw_block_row(depth, slab) + first * size;
            if (targets == boxes) {
                prefetch_groups(tile);
            }
            TRY(evaluate_tile(tile, clipped));
            first += targets->count;
        }
    }
    return FW_OK;
}

fw_status fw_fast_sum_evaluate(const FastSum *sum, LineWorkspace *workspace,
                               const double *wavenumber, const Block *depth, Clipped *clipped,
                               fw_error *error)
{
    SlabInBox tile = {
        .sum = sum, .workspace = workspace, .depth_is_single = depth->single, .error = error};
    if (sum->gas_count == 0 || sum->slab_count == 0) {
        for (size_t slab = 0; slab < sum->slab_count; slab++) {
            memset(fw_block_row(depth, slab), 0,
                   depth->count * (depth->single ? sizeof(float) : sizeof(double)));
        }
        return FW_OK;
    }
    workspace->scattered.count = 0;
    workspace->has_levels = false;
    const unsigned mode = fw_subnormals_off();
    const fw_status status = evaluate_boxes(&tile, wavenumber, depth, clipped);
    fw_subnormals_restore(mode);
    if (status != FW_OK && workspace->for_canvas.bytes != NULL) {
        memset(workspace->for_canvas.bytes, 0, workspace->for_canvas.size);
    }
    return status;
}
