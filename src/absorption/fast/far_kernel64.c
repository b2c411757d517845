#include "absorption/fast/far.h"

#include "absorption/fast/faddeeva.h"
#include "absorption/fast/panel_vectors.h"

typedef struct {
    const FastSum *sum;
    const MomentTree *tree;
    long box;
    Panel re, im; /* C1 */
} Gather;

static const double *moments_of(const Gather *gather, int level, long node)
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
    /* Each term gains log2 of the ratio of the distance to the node's half width. */
    const int gain = 63 - __builtin_clzl((unsigned long)(1 + 2 * gap / size));
    const int enough = 3 + tree->digits / gain;
    const int count = enough < tree->moment_count ? enough : tree->moment_count;
    const double half = 0.5 * (double)size;
    const double distance = (double)(gather->box - first) + 0.5 - half;
    Panel ratio;
    Panel re = {0};
    Panel im = {0};
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        ratio.vectors[v] = half * vec_reciprocal(distance + 0.5 * panel_nodes(&sum->panels, v));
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

/* The whole boxes between the box and those from `first` to `last`; negative if they hold it. */
static long gap_to(long box, long first, long last)
{
    return (first - box > box - last ? first - box : box - last) - 1;
}

static void gather_node(Gather *gather, int level, long node)
{
    const double *moments = moments_of(gather, level, node);
    if (moments == NULL) {
        return;
    }
    const long size = 1L << level;
    const long gap = gap_to(gather->box, node * size, node * size + size - 1);
    if (gap >= size) {
        add_moments(gather, moments, node * size, size, gap);
    } else if (level > 0) {
        gather_node(gather, level - 1, 2 * node);
        gather_node(gather, level - 1, 2 * node + 1);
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
        const long gap = gap_to(gather->box, box, box);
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
    double weight = 0.0;
    double peaks = 0.0;
    for (long b = first; b < end; b++) {
        weight += tree->boxes[b].weight;
        peaks += tree->boxes[b].peaks;
    }
    near->group = group;
    near->first = first < end ? tree->boxes[first].first : 0;
    near->end = first < end ? tree->boxes[end].first : 0;
    if (group->width_keep == 0.0) {
        peaks = weight / group->width_add;
    }
    const GasInSlab *slab = group->owner;
    const double doppler = slab->least_doppler * (double)(box - 1) * sum->box_width;
    near->peaks =
        doppler > 0.0 && SQRT_PI * weight < peaks * doppler ? SQRT_PI * weight / doppler : peaks;
    if (!fw_gas_is_plain(slab->gas)) {
        near->peaks = INFINITY;
    }
    return peaks;
}

/* Re C of the closed form (Nordebo's eq. 79), or a lower bound on it whatever the near lines add.
 * By Cauchy and Schwarz, |C1|^2 of the near lines is at most `coupling` C0/v_s times their Re C1,
 * and so Re C1 - v_s/C0 |C1|^2 keeps a share of their part plus the bound here. */
static void apply_feedback(Gather *gather, double feedback, double coupling)
{
    const double share = coupling < 0.25 ? 2.0 * coupling : fmin(sqrt(coupling), 0.9);
    const double bound = feedback / (1.0 - share);
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const Vec re = gather->re.vectors[v];
        const Vec im = gather->im.vectors[v];
        const Complex divisor = {1 - feedback * re, feedback * im};
        gather->re.vectors[v] = (re - bound * re * re - bound * im * im) *
                                vec_reciprocal(divisor.re * divisor.re + divisor.im * divisor.im);
    }
}

static bool is_negligible(const FastSum *sum, const LineGroup *group, long box, double negligible)
{
    const double gap =
        (double)gap_to(box, group->tree.first_box, group->tree.last_box) * sum->box_width;
    return group->count == 0 || (gap > 0.0 && !group->owner->gas->traits->truncated &&
                                 group->weight * group->owner->most_width < negligible * gap * gap);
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
    for (long i = 0; i < tree->levels[tree->top].count; i++) {
        gather_node(gather, tree->top, tree->levels[tree->top].first + i);
    }
}

void KERNEL(fw_far_field)(const FastSum *sum, const GasInSlab *gas, long box, double negligible,
                          FarField *field)
{
    Gather gather = {.sum = sum, .box = box};
    Panel smooth = {0};
    Panel bound = {0};
    Panel voigt = {0};
    field->outlook = (Outlook){0};
    field->near_count = 0;
    for (size_t s = 0; s < gas->group_count; s++) {
        const LineGroup *group = &gas->groups[s];
        if (box < group->first_felt || box > group->last_felt ||
            is_negligible(sum, group, box, negligible)) {
            continue;
        }
        gather_group(&gather, group);
        NearGroup *near = &field->near[field->near_count];
        const double peaks = find_near(sum, group, box, near);
        const bool has_near = near->first < near->end || gas->gas->traits->truncated;
        const bool coupled_near = has_near && group->feedback > 0.0;
        field->near_count += has_near;
        near->far_size = coupled_near ? panel_largest(&gather.im) + panel_largest(&gather.re) : 0.0;
        near->coupling = coupled_near ? group->feedback * peaks : 0.0;
        for (size_t v = 0; v < PANEL_VECTORS; v++) {
            voigt.vectors[v] += vec_abs(gather.re.vectors[v]);
            vec_store(near->re + v * LANES, gather.re.vectors[v]);
            vec_store(near->im + v * LANES, gather.im.vectors[v]);
        }
        if (group->feedback > 0.0) {
            field->outlook.near_coupling = fmax(field->outlook.near_coupling, near->coupling);
            field->outlook.near_peaks += has_near && gas->floor > 0.0 ? near->peaks : 0.0;
            apply_feedback(&gather, group->feedback, near->coupling);
        }
        for (size_t v = 0; v < PANEL_VECTORS; v++) {
            bound.vectors[v] += gather.re.vectors[v];
            smooth.vectors[v] += coupled_near ? vec_splat(0) : gather.re.vectors[v];
        }
    }
    memcpy(field->smooth, smooth.values, sizeof field->smooth);
    Outlook *outlook = &field->outlook;
    outlook->unbounded = field->near_count > 0 && gas->gas->traits->mixing > MIXING_CLOSED_FORM;
    outlook->least = panel_least(&bound);
    outlook->voigt_least = panel_least(&voigt);
    outlook->voigt_most = panel_largest(&voigt);
}
