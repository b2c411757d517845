#include "absorption/mixing/sum_tree.h"

#include "base/simd.h"

enum {
    FRACTION_TERMS = 8 /* terms put over one denominator: few enough that it stays in range */
};

/* One vector of a box's lines. It may start below `first`, so as not to pass the end of the list.
 */
typedef struct {
    size_t start;
    Mask inside;
} LineVector;

INLINE LineVector line_vector(size_t count, size_t first, size_t end)
{
    const size_t start = first + LANES <= count ? first : count - LANES;
    const Vec lane = vec_lane_numbers();
    return (LineVector){start, (Mask)(lane >= (double)(int)(first - start)) &
                                   (Mask)(lane < (double)(int)(end - start))};
}

INLINE Vec keep_inside(LineVector lines, Vec values)
{
    return (Vec)(lines.inside & (Mask)values);
}

INLINE void add_to_lines(double *sums, LineVector lines, Vec values)
{
    vec_store(sums + lines.start, vec_load(sums + lines.start) + keep_inside(lines, values));
}

/* The sum of weight[k] / (target - position[k]), with one division. With `may_coincide`, a line at
 * the target's position is moved so far away that it adds nothing. */
INLINE Vec fraction_sum(Vec target, const double *position, const double *weight, size_t count,
                        bool may_coincide)
{
    Vec numerator = vec_splat(0);
    Vec denominator = vec_splat(1);
#pragma GCC unroll 8
    for (size_t k = 0; k < count; k++) {
        Vec distance = target - position[k];
        if (may_coincide) {
            distance = vec_if_less(vec_abs(distance), vec_splat(1e-30), vec_splat(1e30), distance);
        }
        numerator = numerator * distance + weight[k] * denominator;
        denominator *= distance;
    }
    return numerator * vec_reciprocal(denominator);
}

INLINE void add_near(MixingLines targets, LineSpan to, MixingLines sources, LineSpan from,
                     bool may_coincide)
{
    for (size_t n = to.first; n < to.end && from.first < from.end; n += LANES) {
        const LineVector lines = line_vector(targets.count, n, to.end);
        const Vec target = vec_load(targets.position + lines.start);
        size_t k = from.first;
        Vec sum = vec_splat(0);
        for (; k + FRACTION_TERMS < from.end; k += FRACTION_TERMS) {
            sum += fraction_sum(target, sources.position + k, sources.weight + k, FRACTION_TERMS,
                                may_coincide);
        }
        sum += fraction_sum(target, sources.position + k, sources.weight + k, from.end - k,
                            may_coincide);
        add_to_lines(targets.sums, lines, sum);
    }
}

/* Weak lines take the strong ones, and strong lines take all. */
static void add_near_box(const MixingTree *tree, const MixingBox *to, const MixingBox *from)
{
    /* What this leaves at strong lines, the only ones that can coincide, is replaced afterwards. */
    if (to->all.end - to->all.first > to->strong.end - to->strong.first) {
        add_near(tree->all, to->all, tree->strong, from->strong, false);
    }
    if (to == from) {
        add_near(tree->strong, to->strong, tree->all, from->all, true);
    } else {
        add_near(tree->strong, to->strong, tree->all, from->all, false);
    }
}

static void find_near_sums(const MixingTree *tree)
{
    memset(tree->all.sums, 0, tree->all.count * sizeof(double));
    memset(tree->strong.sums, 0, tree->strong.count * sizeof(double));
    for (size_t p = 0; p < tree->near.count; p++) {
        const MixingBox *lower = &tree->boxes[tree->near.items[p].lower];
        const MixingBox *upper = &tree->boxes[tree->near.items[p].upper];
        add_near_box(tree, lower, upper);
        if (lower != upper) {
            add_near_box(tree, upper, lower);
        }
    }
    for (size_t n = 0; n < tree->boxes[0].strong.end; n++) {
        tree->all.sums[tree->strong_index[n]] = tree->strong.sums[n];
    }
}

/* The expansions of all boxes. The stride is a constant wherever this is used. */
typedef struct {
    double *memory;
    size_t stride;
    int order;
} Expansions;

INLINE double *moments_of(Expansions all, size_t box)
{
    return all.memory + 2 * box * all.stride;
}

INLINE double *field_of(Expansions all, size_t box)
{
    return moments_of(all, box) + all.stride;
}

INLINE void translate(Expansions all, const Translation *translation, const double *from,
                      double factor, double *to)
{
    Vec sum[MAX_MIXING_ORDER / LANES] = {0};
    for (int j = 0; j < all.order; j++) {
#pragma GCC unroll 12
        for (size_t i = 0; i < all.stride; i += LANES) {
            sum[i / LANES] += from[j] * vec_load(&translation->row[j][i]);
        }
    }
#pragma GCC unroll 12
    for (size_t i = 0; i < all.stride; i += LANES) {
        vec_store(to + i, vec_load(to + i) + factor * sum[i / LANES]);
    }
}

/* Four vectors of a leaf's lines at once, to hide the latency of their polynomials. */
typedef struct {
    LineVector lines[4];
    Vec u[4];
} LeafVectors;

INLINE LeafVectors leaf_vectors(MixingLines all, const MixingBox *box, size_t first)
{
    const double scale = 1.0 / box->half;
    LeafVectors leaf;
#pragma GCC unroll 4
    for (size_t v = 0; v < 4; v++) {
        leaf.lines[v] = line_vector(all.count, first + v * LANES, box->all.end);
        leaf.u[v] = keep_inside(
            leaf.lines[v], (vec_load(all.position + leaf.lines[v].start) - box->centre) * scale);
    }
    return leaf;
}

static void find_leaf_moments(MixingLines all, MixingBox box, int order, double *moments)
{
    Vec sum[MAX_MIXING_ORDER];
    for (int j = 0; j < order; j++) {
        sum[j] = vec_splat(0);
    }
    for (size_t n = box.all.first; n < box.all.end; n += 4 * LANES) {
        const LeafVectors leaf = leaf_vectors(all, &box, n);
        Vec term[4];
#pragma GCC unroll 4
        for (size_t v = 0; v < 4; v++) {
            term[v] = keep_inside(leaf.lines[v], vec_load(all.weight + leaf.lines[v].start));
        }
        for (int j = 0; j < order; j++) {
            sum[j] += (term[0] + term[1]) + (term[2] + term[3]);
#pragma GCC unroll 4
            for (size_t v = 0; v < 4; v++) {
                term[v] *= leaf.u[v];
            }
        }
    }
    for (int j = 0; j < order; j++) {
        moments[j] = vec_sum(sum[j]);
    }
}

static void add_leaf_field(MixingLines all, MixingBox box, int order, const double *field)
{
    for (size_t n = box.all.first; n < box.all.end; n += 4 * LANES) {
        const LeafVectors leaf = leaf_vectors(all, &box, n);
        Vec value[4] = {0};
        for (int j = order - 1; j >= 0; j--) {
#pragma GCC unroll 4
            for (size_t v = 0; v < 4; v++) {
                value[v] = value[v] * leaf.u[v] + field[j];
            }
        }
#pragma GCC unroll 4
        for (size_t v = 0; v < 4; v++) {
            add_to_lines(all.sums, leaf.lines[v], value[v]);
        }
    }
}

INLINE void exchange(const MixingTree *tree, const Translations *translations, Expansions all,
                     size_t lower, size_t upper, int gap)
{
    const double scale = 1.0 / tree->boxes[lower].half;
    translate(all, &translations->across[0][gap], moments_of(all, upper), scale,
              field_of(all, lower));
    translate(all, &translations->across[1][gap], moments_of(all, lower), scale,
              field_of(all, upper));
}

INLINE void add_far(const MixingTree *tree, const Translations *translations, Expansions all)
{
    for (size_t b = tree->box_count; b-- > 0;) {
        const MixingBox *box = &tree->boxes[b];
        memset(moments_of(all, b), 0, 2 * all.stride * sizeof(double));
        if (box->child == 0) {
            find_leaf_moments(tree->all, *box, all.order, moments_of(all, b));
            continue;
        }
        for (size_t side = 0; side < 2; side++) {
            translate(all, &translations->to_parent[side], moments_of(all, box->child + side), 1.0,
                      moments_of(all, b));
        }
    }
    for (size_t p = 0; p < tree->halved.count; p++) {
        const size_t low = tree->boxes[tree->halved.items[p].lower].child;
        const size_t high = tree->boxes[tree->halved.items[p].upper].child;
        exchange(tree, translations, all, low, high, 0);
        exchange(tree, translations, all, low + 1, high + 1, 0);
        exchange(tree, translations, all, low, high + 1, 1);
    }
    for (size_t b = 0; b < tree->box_count; b++) {
        const MixingBox *box = &tree->boxes[b];
        if (box->child == 0) {
            add_leaf_field(tree->all, *box, all.order, field_of(all, b));
            continue;
        }
        for (size_t side = 0; side < 2; side++) {
            translate(all, &translations->to_child[side], field_of(all, b), 1.0,
                      field_of(all, box->child + side));
        }
    }
}

void KERNEL(fw_mixing_tree_sum)(const MixingTree *tree, const Translations *translations,
                                size_t stride, double *expansions)
{
    find_near_sums(tree);
    const int order = translations->order;
    if (stride == 8) {
        add_far(tree, translations, (Expansions){expansions, 8, order});
    } else if (stride == 16) {
        add_far(tree, translations, (Expansions){expansions, 16, order});
    } else {
        add_far(tree, translations, (Expansions){expansions, MAX_MIXING_ORDER, order});
    }
}
