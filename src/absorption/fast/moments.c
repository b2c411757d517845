#include "absorption/fast/moments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

static bool reserve_states(GroupScratch *scratch, size_t count)
{
    if (count + LINE_PADDING <= scratch->capacity) {
        return true;
    }
    scratch->capacity = 0;
    free(scratch->numbers);
    scratch->numbers = calloc(count + LINE_PADDING, sizeof *scratch->numbers);
    if (scratch->numbers == NULL) {
        return false;
    }
    for (int s = 0; s <= STATE_WEIGHT; s++) {
        free(scratch->states[s]);
        scratch->states[s] = calloc(count + LINE_PADDING, sizeof(double));
        if (scratch->states[s] == NULL) {
            return false;
        }
    }
    scratch->capacity = count + LINE_PADDING;
    return true;
}

static void free_boxes(GroupScratch *scratch)
{
    free(scratch->boxes);
    free(scratch->stored);
    free(scratch->moments);
    free(scratch->occupied);
}

static bool reserve_boxes(GroupScratch *scratch, size_t count)
{
    if (count <= scratch->box_capacity) {
        return true;
    }
    free_boxes(scratch);
    scratch->boxes = calloc(count, sizeof *scratch->boxes);
    scratch->stored = calloc(count, sizeof *scratch->stored);
    scratch->moments = calloc(2 * count, MAX_MOMENTS * sizeof *scratch->moments);
    scratch->occupied = calloc(count, sizeof *scratch->occupied);
    const bool done = scratch->boxes != NULL && scratch->stored != NULL &&
                      scratch->moments != NULL && scratch->occupied != NULL;
    scratch->box_capacity = done ? count : 0;
    return done;
}

void fw_group_find_extent(const FastSum *sum, const double *position, size_t count,
                          GroupSketch *sketch)
{
    if (count > 0) {
        sketch->first_box = (long)floor(position[0] / sum->box_width);
        sketch->last_box = (long)floor(position[count - 1] / sum->box_width);
    }
}

fw_status fw_group_find_boxes(const FastSum *sum, const double *position, size_t count,
                              GroupSketch *sketch, fw_error *error)
{
    fw_group_find_extent(sum, position, count, sketch);
    const size_t boxes = (size_t)(sketch->last_box - sketch->first_box + 1);
    sketch->box_start = calloc(boxes + 1, sizeof *sketch->box_start + sizeof *sketch->least_gap);
    if (sketch->box_start == NULL) {
        return OUT_OF_MEMORY(error);
    }
    sketch->least_gap = (float *)(sketch->box_start + boxes + 1);
    size_t n = 0;
    for (size_t b = 0; b < boxes; b++) {
        const double edge = (double)(sketch->first_box + (long)b + 1) * sum->box_width;
        double least = 3.0 * sum->box_width;
        for (; n < count && position[n] < edge; n++) {
            const double gap = n > 0 ? position[n] - position[n - 1] : least;
            least = gap < least ? gap : least;
        }
        sketch->least_gap[b] = (float)least;
        sketch->box_start[b + 1] = n;
    }
    return FW_OK;
}

fw_status fw_group_scratch_prepare(const GroupSketch *sketch, LineGroup *group,
                                   GroupScratch *scratch, fw_error *error)
{
    group->tree.first_box = sketch->first_box;
    group->tree.last_box = sketch->last_box;
    scratch->box_count = (size_t)(sketch->last_box - sketch->first_box + 1);
    if (!reserve_states(scratch, group->count) || !reserve_boxes(scratch, scratch->box_count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t b = 0; b <= scratch->box_count; b++) {
        scratch->boxes[b] =
            (BoxLines){.first = sketch->box_start[b], .least_gap = sketch->least_gap[b]};
    }
    return FW_OK;
}

void fw_group_scratch_free(GroupScratch *scratch)
{
    for (int s = 0; s < STATE_COUNT; s++) {
        free(scratch->states[s]);
    }
    free(scratch->numbers);
    free_boxes(scratch);
}

void fw_moment_tree_size(const FastSum *sum, LineGroup *group, const GroupScratch *scratch,
                         double width)
{
    MomentTree *tree = &group->tree;
    const GasInSlab *slab = group->owner;
    const Mixing mixing = slab->gas->traits->mixing;
    /* Relative to the Voigt sum, which mixing may cancel all but a little of. */
    double accuracy = SHARE_MOMENTS * sum->tolerance * VOIGT_FLOOR;
    if (slab->floor > 0.0 && group->eigen[STATE_CENTRE] == NULL) {
        double depth = 0.0; /* the greatest optical depth of any far field */
        for (size_t b = 0; b < scratch->box_count; b++) {
            const double top = fabs((double)(tree->first_box + (long)b) + 3.0) * sum->box_width;
            const double wing = scratch->boxes[b].weight * width / sum->box_width / sum->box_width;
            depth = fmax(depth, wing * fw_radiation_bound(top, slab->temperature));
        }
        const bool cancels = mixing != MIXING_NONE || slab->gas->traits->truncated;
        const double share = fmax(slab->floor / depth, cancels ? LEAST_SURVIVING : 1.0);
        const double absolute = SHARE_MOMENTS * sum->tolerance * share;
        accuracy = mixing > MIXING_CLOSED_FORM ? fmin(accuracy, absolute) : absolute;
    }
    accuracy = fmin(fmax(accuracy, 1e-16), 0.1);
    /* The series converges by 2.9 a term at the nearest point that takes it. The factor is for the
     * real part, whose terms grow with their order. */
    const int count = (int)ceil(log(40.0 / accuracy) / log(2.9));
    tree->moment_count = count < MAX_MOMENTS ? count : MAX_MOMENTS;
    tree->digits = (int)ceil(-log2(accuracy));
}

/* Rounds down, for the negative boxes of mirror lines too. */
static long ancestor(long box, int level)
{
    return box >= 0 ? box >> level : -((-box - 1) >> level) - 1;
}

/* Chooses the nodes to keep, and gives their number. A box takes a node's moments once the gap
 * between them is the node's width, so it asks only for nodes within three of its own ancestor. */
static size_t lay_out(const FastSum *sum, LineGroup *group, TreeLevel *levels)
{
    MomentTree *tree = &group->tree;
    const bool truncated = group->owner->gas->traits->truncated;
    const long reach = truncated ? fw_boxes_inside_cutoff(sum, group->owner) + 3 : 3;
    size_t offset = 0;
    for (int level = 0;; level++) {
        long first = ancestor(tree->first_box, level);
        long last = ancestor(tree->last_box, level);
        const bool top = last - first < 2 || level == MAX_TREE_LEVELS - 1;
        if (!top || truncated) {
            const long lowest = ancestor(sum->first_box, level) - reach;
            const long highest = ancestor(sum->last_box, level) + reach;
            first = first > lowest ? first : lowest;
            last = last < highest ? last : highest;
        }
        levels[level] = (TreeLevel){first, last >= first ? last - first + 1 : 0, offset};
        offset += (size_t)levels[level].count;
        if (top || truncated) {
            tree->top = level;
            return offset;
        }
    }
}

/* Replaces the scratch's nodes, which start with node `first`, by their parents. */
static void rise(const FastSum *sum, const MomentTree *tree, GroupScratch *scratch, long first,
                 long last)
{
    const size_t size = 2 * fw_moment_row(tree);
    for (long parent = ancestor(first, 1); parent <= ancestor(last, 1); parent++) {
        double moments[2 * MAX_MOMENTS];
        memset(moments, 0, size * sizeof *moments);
        bool occupied = false;
        for (int side = 0; side < 2; side++) {
            const long child = 2 * parent + side;
            if (child >= first && child <= last && scratch->occupied[child - first]) {
                const double *from = scratch->moments + size * (size_t)(child - first);
                KERNEL64_SELECT(fw_moments_to_parent, sum->isa)(sum, tree, from, side, moments);
                occupied = true;
            }
        }
        const size_t place = (size_t)(parent - ancestor(first, 1));
        scratch->occupied[place] = occupied;
        if (occupied) {
            memcpy(scratch->moments + size * place, moments, size * sizeof *moments);
        }
    }
}

static bool keep_levels(const FastSum *sum, MomentTree *tree, GroupScratch *scratch)
{
    const size_t row = fw_moment_row(tree);
    const size_t count = (size_t)tree->moment_count;
    size_t used = 0;
    size_t capacity = 0;
    for (int level = 0; level <= tree->top; level++) {
        const long first = ancestor(tree->first_box, level);
        for (long i = 0; i < tree->levels[level].count; i++) {
            const size_t node = (size_t)(tree->levels[level].first + i - first);
            int32_t *slot = &tree->slots[tree->levels[level].offset + (size_t)i];
            *slot = scratch->occupied[node] ? (int32_t)used : -1;
            if (*slot < 0) {
                continue;
            }
            if (!ARRAY_RESERVE(tree->moments, capacity, 2 * count * ++used)) {
                return false;
            }
            for (size_t part = 0; part < 2; part++) {
                memcpy(tree->moments + count * (2 * (size_t)*slot + part),
                       scratch->moments + row * (2 * node + part), count * sizeof(double));
            }
        }
        if (level < tree->top) {
            rise(sum, tree, scratch, first, ancestor(tree->last_box, level));
        }
    }
    return true;
}

fw_status fw_moment_tree_build(const FastSum *sum, LineGroup *group, GroupScratch *scratch,
                               fw_error *error)
{
    MomentTree *tree = &group->tree;
    KERNEL64_SELECT(fw_box_moments, sum->isa)(sum, group, scratch);
    TreeLevel levels[MAX_TREE_LEVELS];
    const size_t nodes = lay_out(sum, group, levels);
    const size_t leaves = (size_t)levels[0].count;
    const size_t level_bytes = ((size_t)tree->top + 1) * sizeof *levels;
    tree->levels =
        calloc(1, level_bytes + (leaves + 1) * sizeof *tree->boxes + nodes * sizeof *tree->slots);
    if (tree->levels == NULL) {
        return OUT_OF_MEMORY(error);
    }
    memcpy(tree->levels, levels, level_bytes);
    tree->boxes = (BoxLines *)(tree->levels + tree->top + 1);
    tree->slots = (int32_t *)(tree->boxes + leaves + 1);
    if (!keep_levels(sum, tree, scratch)) {
        return OUT_OF_MEMORY(error);
    }
    if (leaves > 0) {
        memcpy(tree->boxes, scratch->boxes + (tree->levels[0].first - tree->first_box),
               (leaves + 1) * sizeof *tree->boxes);
    }
    return FW_OK;
}

void fw_moment_tree_free(MomentTree *tree)
{
    free(tree->levels);
    free(tree->moments);
}
