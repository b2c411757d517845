#include "absorption/fast/far.h"

#include <limits.h>
#include <stdlib.h>

#include "absorption/fast/closed_form.h"
#include "absorption/fast/panel_vectors.h"
#include "base/array.h"

typedef struct {
    const FastSum *sum;
    const MomentTree *tree;
    long box, boxes; /* the first and number of those that the panels span */
    Panel re, im;    /* C1 */
} Gather;

INLINE const double *moments_of(const Gather *gather, int level, long node)
{
    const MomentTree *tree = gather->tree;
    const long place = node - tree->levels[level].first;
    if (place < 0 || place >= tree->levels[level].count) {
        return NULL;
    }
    const int32_t slot = tree->slots[tree->levels[level].offset + (size_t)place];
    return slot < 0 ? NULL : tree->moments + 2 * (size_t)slot * (size_t)tree->moment_count;
}

/* D = i sum of m(k) / (nu - centre)^(k + 1). Lengths are in boxes; `gap` is that between them. */
static void add_moments(Gather *gather, const double *moments, long first, long size, long gap)
{
    const FastSum *sum = gather->sum;
    const MomentTree *tree = gather->tree;
    const int count = fw_moments_needed(tree, size, gap);
    const double half = 0.5 * (double)size;
    const double own_half = 0.5 * (double)gather->boxes;
    const double distance = (double)(gather->box - first) + own_half - half;
    Panel ratio;
    Panel re = {0};
    Panel im = {0};
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        ratio.vectors[v] =
            half * vec_reciprocal(distance + own_half * panel_nodes(&sum->panels, v));
    }
    for (int k = count - 1; k >= 0; k--) {
#pragma GCC unroll 8
        for (size_t v = 0; v < PANEL_VECTORS; v++) {
            re.vectors[v] = re.vectors[v] * ratio.vectors[v] - moments[tree->moment_count + k];
            im.vectors[v] = im.vectors[v] * ratio.vectors[v] + moments[k];
        }
    }
    const double scale = 1.0 / (half * sum->box_width);
#pragma GCC unroll 8
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        gather->re.vectors[v] += scale * ratio.vectors[v] * re.vectors[v];
        gather->im.vectors[v] += scale * ratio.vectors[v] * im.vectors[v];
    }
}

/* The whole boxes between the panel and those from `first` to `last`; negative if they overlap. */
static long gap_to(const Gather *gather, long first, long last)
{
    const long above = first - gather->box - gather->boxes;
    const long below = gather->box - last - 1;
    return above > below ? above : below;
}

/* A box takes a node's moments once the gap between them is the node's width. At most three
 * nodes a level are nearer, and pass on to their children. All are found first, as few are in the
 * cache. */
static void gather_tree(Gather *gather)
{
    typedef struct {
        const double *moments;
        long first, size;
    } Taken;
    const MomentTree *tree = gather->tree;
    for (int level = 0; level < tree->top; level++) {
        const TreeLevel *kept = &tree->levels[level];
        const long place = (gather->box >> level) - kept->first;
        if (place >= 0 && place < kept->count) {
            __builtin_prefetch(tree->slots + kept->offset + place);
            __builtin_prefetch(level == 0 ? (const void *)(tree->boxes + place) : kept);
        }
    }
    Taken taken[6 * MAX_TREE_LEVELS];
    size_t count = 0;
    long first = tree->levels[tree->top].first;
    long last = first + tree->levels[tree->top].count - 1;
    for (int level = tree->top; level >= 0 && first <= last; level--) {
        const long size = 1L << level;
        long open_first = LONG_MAX / 4;
        long open_last = -LONG_MAX / 4;
        for (long node = first; node <= last; node++) {
            const double *moments = moments_of(gather, level, node);
            if (moments != NULL && gap_to(gather, node * size, node * size + size - 1) < size) {
                open_first = node < open_first ? node : open_first;
                open_last = node;
            } else if (moments != NULL) {
                taken[count++] = (Taken){moments, node * size, size};
                for (int k = 0; k < 2 * tree->moment_count + 7; k += 8) {
                    __builtin_prefetch(moments + k);
                }
            }
        }
        first = 2 * open_first;
        last = 2 * open_last + 1;
    }
    for (const Taken *node = taken; node < taken + count; node++) {
        add_moments(gather, node->moments, node->first, node->size,
                    gap_to(gather, node->first, node->first + node->size - 1));
    }
}

/* The boxes that lie wholly inside the cut-off, less their pedestals. */
static void gather_truncated(Gather *gather, long inside)
{
    const MomentTree *tree = gather->tree;
    const long first = tree->levels[0].first;
    const long end = first + tree->levels[0].count;
    for (long box = gather->box - inside > first ? gather->box - inside : first;
         box <= gather->box + inside && box < end; box++) {
        const double *moments = moments_of(gather, 0, box);
        const long gap = gap_to(gather, box, box);
        if (moments != NULL && gap > 0) {
            add_moments(gather, moments, box, 1, gap);
            for (size_t v = 0; v < PANEL_VECTORS; v++) {
                gather->re.vectors[v] -= tree->boxes[box - first].pedestal;
            }
        }
    }
}

/* Finds the lines of the box and its neighbours, and gives the sum of their weight / width. */
static double find_near(const FastSum *sum, const LineGroup *group, long box, NearGroup *near)
{
    const MomentTree *tree = &group->tree;
    const long count = tree->levels[0].count;
    const long place = box - tree->levels[0].first;
    const long first = place - 1 > 0 ? place - 1 : 0;
    const long end = place + 2 < count ? place + 2 : count;
    BoxLines all = {.least_gap = INFINITY};
    for (long b = first; b < end; b++) {
        all.weight += tree->boxes[b].weight;
        all.peaks += tree->boxes[b].peaks;
        all.heaviest = fw_larger(all.heaviest, tree->boxes[b].heaviest);
        all.tallest = fw_larger(all.tallest, tree->boxes[b].tallest);
        all.least_gap = fw_smaller(all.least_gap, tree->boxes[b].least_gap);
    }
    near->group = group;
    near->branches = 0;
    near->first = first < end ? tree->boxes[first].first : 0;
    near->end = first < end ? tree->boxes[end].first : 0;
    if (group->width_keep == 0.0) {
        all.peaks = all.weight / group->width_add;
        all.tallest = all.heaviest / group->width_add;
    }
    const GasInSlab *slab = group->owner;
    const double doppler = slab->least_doppler * (double)(box - 1) * sum->box_width / SQRT_PI;
    near->peaks = doppler > 0.0 ? fw_smaller(all.weight / doppler, all.peaks) : all.peaks;
    /* Of lines that stand apart, as in a branch, one can be at its peak. The others are at least
     * half a gap away, then one, two... on either side, and |D| is below 1.3 over the distance. */
    const double tallest =
        doppler > 0.0 ? fw_smaller(all.heaviest / doppler, all.tallest) : all.tallest;
    const double gap = fw_larger(all.least_gap - 2.0 * slab->most_shift, 1e-30);
    const int octaves = 64 - __builtin_clzl((near->end - near->first) | 1);
    near->height = fw_smaller(tallest + all.heaviest * (2.6 + 1.8 * octaves) / gap, near->peaks);
    if (!fw_group_is_plain(group)) {
        near->peaks = near->height = INFINITY;
    }
    return all.peaks;
}

static double near_share(double coupling)
{
    return coupling < 0.25 ? 2.0 * coupling : fw_smaller(sqrt(coupling), 0.96);
}

/* Re C of the closed form (Nordebo's eq. 79), or a lower bound on it whatever the near lines add.
 * By Cauchy and Schwarz, |C1|^2 of the near lines is at most `coupling` C0/v_s times their Re C1,
 * and so Re C1 - v_s/C0 |C1|^2 keeps a share of their part plus the bound here. */
static void apply_feedback(Gather *gather, double feedback, double coupling)
{
    const double bound = feedback / (1.0 - near_share(coupling));
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const Vec re = gather->re.vectors[v];
        const Vec im = gather->im.vectors[v];
        const Complex divisor = {1 - feedback * re, feedback * im};
        gather->re.vectors[v] = (re - bound * re * re - bound * im * im) *
                                vec_reciprocal(divisor.re * divisor.re + divisor.im * divisor.im);
    }
}

/* How many groups from this one on are summed together. */
static size_t coupled_count(const LineGroup *group)
{
    return group->band_feedback > 0.0 ? group->members : 1;
}

/* Whether coupled groups stay below their share of the floor all over the panel. */
static bool is_negligible(const Gather *gather, const LineGroup *groups, double floor)
{
    const FastSum *sum = gather->sum;
    const GasInSlab *slab = groups->owner;
    if (gap_to(gather, groups->first_felt, groups->last_felt) >= 0 || groups->count == 0) {
        return true;
    }
    double wing = 0.0;
    for (const LineGroup *group = groups; group < groups + coupled_count(groups); group++) {
        const double gap =
            (double)gap_to(gather, group->tree.first_box, group->tree.last_box) * sum->box_width;
        if (gap <= 0.0) {
            return false;
        }
        wing += group->weight / (gap * gap);
    }
    const double share = SHARE_DISTANT_GROUP * slab->gas->part_of_each_group;
    return !slab->gas->traits->truncated &&
           wing * slab->most_width < share * sum->tolerance * floor;
}

static void gather_group(Gather *gather, const LineGroup *group)
{
    const MomentTree *tree = &group->tree;
    gather->tree = tree;
    gather->re = (Panel){0};
    gather->im = (Panel){0};
    if (group->owner->gas->traits->truncated) {
        gather_truncated(gather, fw_boxes_inside_cutoff(gather->sum, group->owner));
        return;
    }
    gather_tree(gather);
}

/* What the groups of a gas add up to at the box's nodes. */
typedef struct {
    Panel smooth; /* see FarField */
    Panel bound;  /* see Outlook.least */
    Panel voigt;
} FarSums;

static void keep_far_lines(const Gather *gather, NearGroup *near)
{
    memcpy(near->re, gather->re.values, sizeof near->re);
    memcpy(near->im, gather->im.values, sizeof near->im);
}

static void add_group(Gather *gather, const LineGroup *group, FarSums *sums, FarField *field)
{
    const GasInSlab *gas = group->owner;
    gather_group(gather, group);
    NearGroup *near = &field->near[field->near_count];
    const double peaks = find_near(gather->sum, group, gather->box, near);
    const bool has_near = near->first < near->end || gas->gas->traits->truncated;
    const bool coupled_near = has_near && group->feedback > 0.0;
    field->near_count += has_near;
    near->far_mixing =
        coupled_near ? group->feedback * (panel_largest(&gather->im) + panel_largest(&gather->re))
                     : 0.0;
    near->near_mixing = coupled_near ? group->feedback * near->height : 0.0;
    near->coupling = coupled_near ? group->feedback * peaks : 0.0;
    keep_far_lines(gather, near);
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        sums->voigt.vectors[v] += vec_abs(gather->re.vectors[v]);
    }
    field->outlook.unbounded |= has_near && (gas->gas->traits->mixing > MIXING_CLOSED_FORM ||
                                             group->eigen[STATE_CENTRE] != NULL);
    if (group->feedback > 0.0) {
        field->outlook.near_coupling = fw_larger(field->outlook.near_coupling, near->coupling);
        field->outlook.near_mixing = fw_larger(field->outlook.near_mixing, near->near_mixing);
        field->outlook.near_peaks += has_near && gas->floor > 0.0 ? near->peaks : 0.0;
        apply_feedback(gather, group->feedback, near->coupling);
    }
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        sums->bound.vectors[v] += gather->re.vectors[v];
        sums->smooth.vectors[v] += coupled_near ? vec_splat(0) : gather->re.vectors[v];
    }
}

/* The far lines of a band, in the terms of bands.h. */
typedef struct {
    Panel re, im;               /* C2 */
    Panel others_re, others_im; /* its part from the branches with no near lines */
    Panel mixed; /* the sum over the near branches of their feedback times |their part|^2 */
    NearGroup *near;
    size_t near_count;
    double peaks, bounded_peaks; /* of all near lines: as find_near gives them, and as it stores */
    double height;               /* the sum of the near branches' */
    double branch_coupling;      /* the greatest of any branch by itself */
} FarBand;

static void add_branch(Gather *gather, const LineGroup *branch, FarBand *band, Panel *voigt)
{
    gather_group(gather, branch);
    NearGroup *near = &band->near[band->near_count];
    const double peaks = find_near(gather->sum, branch, gather->box, near);
    const bool has_near = near->first < near->end;
    if (has_near) {
        keep_far_lines(gather, near);
        near->far_mixing =
            branch->feedback * (panel_largest(&gather->im) + panel_largest(&gather->re));
        band->near_count++;
        band->peaks += peaks;
        band->bounded_peaks += near->peaks;
        band->height += near->height;
        band->branch_coupling = fw_larger(band->branch_coupling, branch->feedback * peaks);
    }
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const Complex part =
            closed_form((Complex){gather->re.vectors[v], gather->im.vectors[v]}, branch->feedback);
        voigt->vectors[v] += vec_abs(gather->re.vectors[v]);
        band->re.vectors[v] += part.re;
        band->im.vectors[v] += part.im;
        if (has_near) {
            band->mixed.vectors[v] += branch->feedback * (part.re * part.re + part.im * part.im);
        } else {
            band->others_re.vectors[v] += part.re;
            band->others_im.vectors[v] += part.im;
        }
    }
}

/* The lower bound is that of apply_feedback, taken for the band's feedback and each branch's. */
static void add_band(Gather *gather, const LineGroup *branches, FarSums *sums, FarField *field)
{
    const double feedback = branches->band_feedback;
    FarBand band = {.near = &field->near[field->near_count]};
    for (size_t b = 0; b < branches->members; b++) {
        add_branch(gather, &branches[b], &band, &sums->voigt);
    }
    const double coupling = band.branch_coupling + feedback * band.peaks;
    const double excess = near_share(coupling) / (1.0 - near_share(coupling));
    Panel distant;
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const Vec re = band.re.vectors[v];
        const Vec im = band.im.vectors[v];
        const Vec kept = 1 - feedback * re;
        const Vec gain = vec_reciprocal(kept * kept + feedback * im * (feedback * im));
        const Vec mixed = feedback * re * re + feedback * im * im;
        distant.vectors[v] = (re - mixed) * gain;
        sums->bound.vectors[v] +=
            distant.vectors[v] - excess * (mixed + band.mixed.vectors[v]) * gain;
        sums->smooth.vectors[v] += band.near_count > 0 ? vec_splat(0) : distant.vectors[v];
    }
    if (band.near_count == 0) {
        return;
    }
    const double far_mixing = feedback * (panel_largest(&band.re) + panel_largest(&band.im));
    for (NearGroup *near = band.near; near < band.near + band.near_count; near++) {
        near->far_mixing += far_mixing;
        near->near_mixing = near->group->feedback * near->height + feedback * band.height;
        field->outlook.near_mixing = fw_larger(field->outlook.near_mixing, near->near_mixing);
        near->coupling = coupling;
    }
    band.near->branches = band.near_count;
    memcpy(band.near->others_re, band.others_re.values, sizeof band.near->others_re);
    memcpy(band.near->others_im, band.others_im.values, sizeof band.near->others_im);
    memcpy(band.near->distant, distant.values, sizeof band.near->distant);
    field->near_count += band.near_count;
    field->outlook.near_coupling = fw_larger(field->outlook.near_coupling, coupling);
    field->outlook.near_peaks += branches->owner->floor > 0.0 ? band.bounded_peaks : 0.0;
}

static void add_coupled(Gather *gather, const LineGroup *groups, FarSums *sums, FarField *field)
{
    (coupled_count(groups) > 1 ? add_band : add_group)(gather, groups, sums, field);
}

static bool is_distant(const Gather *gather, const LineGroup *groups)
{
    for (const LineGroup *group = groups; group < groups + coupled_count(groups); group++) {
        if (gap_to(gather, group->tree.first_box, group->tree.last_box) < gather->boxes) {
            return false;
        }
    }
    return !groups->owner->gas->traits->truncated;
}

/* Coupled groups, and the boxes in which they are felt. A list of these stays in the cache. */
typedef struct {
    int32_t first, last;
    uint32_t group;
} FeltRange;

/* What a gas's stretches are made from, and how full its lists are. */
typedef struct {
    FeltRange *ranges;
    size_t range_count;
    uint32_t listed, distant;
    size_t list_capacity, distant_capacity;
} StretchLists;

static bool sum_stretch(Gather *gather, GasInSlab *gas, StretchLists *lists, Stretch *stretch)
{
    const FastSum *sum = gather->sum;
    const double floor = fw_floor_in_boxes(sum, gas, gather->box, STRETCH_BOXES);
    NearGroup none;
    FarField field;
    field.near = &none;
    field.near_count = 0;
    field.outlook = (Outlook){0};
    FarSums sums = {0};
    stretch->first = lists->listed;
    for (size_t r = 0; r < lists->range_count; r++) {
        const size_t g = lists->ranges[r].group;
        if (gap_to(gather, lists->ranges[r].first, lists->ranges[r].last) >= 0 ||
            is_negligible(gather, &gas->groups[g], floor)) {
            continue;
        }
        if (is_distant(gather, &gas->groups[g])) {
            add_coupled(gather, &gas->groups[g], &sums, &field);
        } else if (ARRAY_RESERVE(gas->local_groups, lists->list_capacity, lists->listed + 1)) {
            gas->local_groups[lists->listed++] = (uint32_t)g;
        } else {
            return false;
        }
    }
    stretch->end = lists->listed;
    /* Mixing cancels most of a wing, so the sum is often negligible where no group's bound is. */
    if (panel_largest(&sums.smooth) <= SHARE_DISTANT_GROUP * sum->tolerance * floor) {
        return true;
    }
    if (!ARRAY_RESERVE(gas->distant_fields, lists->distant_capacity, lists->distant + 1)) {
        return false;
    }
    DistantField *distant = &gas->distant_fields[lists->distant];
    stretch->distant = ++lists->distant;
    panel_to_powers(&sum->panels, &sums.smooth, &sums.smooth);
    memcpy(distant->powers, sums.smooth.values, sizeof distant->powers);
    distant->voigt_least = panel_least(&sums.voigt);
    distant->voigt_most = panel_largest(&sums.voigt);
    return true;
}

fw_status KERNEL(fw_far_stretches)(const FastSum *sum, GasInSlab *gas, fw_error *error)
{
    const size_t count = (size_t)(sum->last_box - sum->first_box + 1) / STRETCH_BOXES;
    gas->stretches = calloc(count, sizeof *gas->stretches);
    StretchLists lists = {.ranges = malloc(gas->group_count * sizeof(FeltRange))};
    bool done = gas->stretches != NULL && lists.ranges != NULL;
    for (uint32_t g = 0; g < gas->group_count && done; g += coupled_count(&gas->groups[g])) {
        const LineGroup *group = &gas->groups[g];
        lists.ranges[lists.range_count++] =
            (FeltRange){(int32_t)group->first_felt, (int32_t)group->last_felt, g};
    }
    Gather gather = {.sum = sum, .box = sum->first_box, .boxes = STRETCH_BOXES};
    for (size_t s = 0; s < count && done; s++, gather.box += STRETCH_BOXES) {
        done = sum_stretch(&gather, gas, &lists, &gas->stretches[s]);
    }
    free(lists.ranges);
    return done ? FW_OK : OUT_OF_MEMORY(error);
}

/* At the nodes of one of its stretch's boxes. */
static Panel distant_in_box(const PanelTables *tables, const DistantField *distant, size_t box)
{
    Panel powers;
    Panel values;
    memcpy(powers.values, distant->powers, sizeof powers.values);
    EACH_VECTOR(v)
    {
        const Vec place = panel_nodes(tables, v) + (double)(2 * box + 1);
        values.vectors[v] = panel_at(&powers, place * (1.0 / STRETCH_BOXES) - 1.0);
    }
    return values;
}

void KERNEL(fw_far_field)(const FastSum *sum, const GasInSlab *gas, long box, double floor,
                          FarField *field)
{
    field->outlook = (Outlook){0};
    field->near_count = 0;
    const size_t place = (size_t)(box - sum->first_box);
    const Stretch *stretch = gas->group_count > 0 ? &gas->stretches[place / STRETCH_BOXES] : NULL;
    field->felt = stretch != NULL && (stretch->distant > 0 || stretch->first < stretch->end);
    if (!field->felt) {
        return;
    }
    const DistantField *distant =
        stretch->distant > 0 ? &gas->distant_fields[stretch->distant - 1] : NULL;
    FarSums sums = {0};
    if (distant != NULL) {
        sums.smooth = sums.bound = distant_in_box(&sum->panels, distant, place % STRETCH_BOXES);
    }
    Gather gather = {.sum = sum, .box = box, .boxes = 1};
    for (uint32_t i = stretch->first; i < stretch->end; i++) {
        const LineGroup *groups = &gas->groups[gas->local_groups[i]];
        if (!is_negligible(&gather, groups, floor)) {
            add_coupled(&gather, groups, &sums, field);
        }
    }
    memcpy(field->smooth, sums.smooth.values, sizeof field->smooth);
    field->outlook.least = panel_least(&sums.bound);
    field->outlook.voigt_least = panel_least(&sums.voigt) + (distant ? distant->voigt_least : 0.0);
    field->outlook.voigt_most = panel_largest(&sums.voigt) + (distant ? distant->voigt_most : 0.0);
}
