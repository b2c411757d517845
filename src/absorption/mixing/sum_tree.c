#include "absorption/mixing/sum_tree.h"

#include <math.h>
#include <stdlib.h>

#include "absorption/coupling.h"
#include "base/array.h"
#include "base/constants.h"

enum {
    LEAF_LINES = 40 /* where halving a box costs as much as it saves */
};

/* With u_parent = (u_child -+ 1)/2, by the binomial theorem. */
static void fill_shifts(Translations *translations)
{
    for (int side = 0; side < 2; side++) {
        double(*power)[MAX_MIXING_ORDER] = translations->to_child[side].row;
        power[0][0] = 1.0;
        for (int j = 1; j < translations->order; j++) {
            for (int i = 0; i <= j; i++) {
                power[j][i] = (side - 0.5) * power[j - 1][i] + (i > 0 ? 0.5 * power[j - 1][i - 1] : 0.0);
            }
        }
        for (int j = 0; j < translations->order; j++) {
            for (int i = 0; i <= j; i++) {
                translations->to_parent[side].row[i][j] = power[j][i];
            }
        }
    }
}

/* Replaces `values` by the transpose of values times matrix. Twice over, it acts on both indices. */
static void transform(Translation *values, const Translation *matrix, int order)
{
    Translation result = {0};
    for (int i = 0; i < order; i++) {
        for (int k = 0; k < order; k++) {
            for (int j = 0; j < order; j++) {
                result.row[j][i] += values->row[i][k] * matrix->row[k][j];
            }
        }
    }
    *values = result;
}

/* Interpolates 1/(distance + x - y) at Chebyshev points in x and y, and writes it in powers. The
 * error then falls by 3 + sqrt(8) with each order, where Taylor's series gains only 3. */
static void fill_across(Translations *translations)
{
    const int order = translations->order;
    Translation to_series = {0}; /* from values at the points to Chebyshev coefficients */
    Translation to_powers = {.row = {{1.0}, {0.0, 1.0}}};
    double point[MAX_MIXING_ORDER];
    for (int k = 0; k < order; k++) {
        point[k] = cos(PI * (k + 0.5) / order);
        for (int j = 0; j < order; j++) {
            to_series.row[k][j] = (j > 0 ? 2.0 : 1.0) / order * cos(PI * (j * (2 * k + 1) % (4 * order)) / (2 * order));
            if (k >= 2) {
                to_powers.row[k][j] = (j > 0 ? 2.0 * to_powers.row[k - 1][j - 1] : 0.0) - to_powers.row[k - 2][j];
            }
        }
    }
    for (int gap = 0; gap < 2; gap++) {
        Translation *upward = &translations->across[1][gap];
        for (int y = 0; y < order; y++) {
            for (int x = 0; x < order; x++) {
                upward->row[y][x] = 1.0 / (4.0 + 2.0 * gap + point[x] - point[y]);
            }
        }
        for (int pass = 0; pass < 4; pass++) {
            transform(upward, pass < 2 ? &to_series : &to_powers, order);
        }
        for (int y = 0; y < order; y++) {
            for (int x = 0; x < order; x++) {
                translations->across[0][gap].row[x][y] = -upward->row[y][x];
            }
        }
    }
}

static bool push_pair(BoxPairs *pairs, uint32_t lower, uint32_t upper)
{
    if (pairs->count == pairs->capacity && !ARRAY_RESERVE(pairs->items, pairs->capacity, pairs->count + 1)) {
        return false;
    }
    pairs->items[pairs->count++] = (BoxPair){lower, upper};
    return true;
}

static bool halve(MixingTree *tree, uint32_t index)
{
    const MixingBox box = tree->boxes[index];
    if (box.child != 0) {
        return true;
    }
    if (tree->box_count + 2 > tree->box_capacity &&
        (tree->box_count > UINT32_MAX - 2 || !ARRAY_RESERVE(tree->boxes, tree->box_capacity, tree->box_count + 2))) {
        return false;
    }
    uint32_t middle = box.first; /* by a binary search that has no branch to mispredict */
    for (uint32_t span = box.end - box.first; span > 1; span -= span / 2) {
        middle += tree->position[middle + span / 2] < box.centre ? span / 2 : 0;
    }
    middle += tree->position[middle] < box.centre;
    const double half = box.half / 2.0;
    tree->boxes[index].child = (uint32_t)tree->box_count;
    tree->boxes[tree->box_count++] = (MixingBox){box.centre - half, half, box.first, middle, 0};
    tree->boxes[tree->box_count++] = (MixingBox){box.centre + half, half, middle, box.end, 0};
    return true;
}

/* Settles how two boxes act on each other, and adds what that leaves open to `pending`. */
static bool settle(MixingTree *tree, BoxPair pair, BoxPairs *pending)
{
    const MixingBox lower = tree->boxes[pair.lower];
    const MixingBox upper = tree->boxes[pair.upper];
    const uint64_t terms = (uint64_t)(lower.end - lower.first) * (upper.end - upper.first);
    if (terms == 0 || tree->position[lower.first] == tree->position[upper.end - 1]) {
        return true;
    }
    /* The centres of smaller boxes would not be exact. */
    if (terms <= (uint64_t)LEAF_LINES * LEAF_LINES || lower.half < 1e-15 * fabs(lower.centre) + 1e-20) {
        return push_pair(&tree->near, pair.lower, pair.upper);
    }
    if (!halve(tree, pair.lower) || !halve(tree, pair.upper)) {
        return false;
    }
    const uint32_t low = tree->boxes[pair.lower].child;
    const uint32_t high = tree->boxes[pair.upper].child;
    if (pair.lower == pair.upper) {
        return push_pair(pending, low + 1, low + 1) && push_pair(pending, low, low + 1) &&
               push_pair(pending, low, low);
    }
    return push_pair(&tree->halved, pair.lower, pair.upper) && push_pair(pending, low + 1, high);
}

static bool grow_tree(MixingTree *tree)
{
    if (!ARRAY_RESERVE(tree->boxes, tree->box_capacity, tree->count / 8 + 64)) {
        return false;
    }
    int exponent = 0;
    (void)frexp(fmax(fabs(tree->position[0]), fabs(tree->position[tree->count - 1])), &exponent);
    tree->boxes[tree->box_count++] = (MixingBox){0.0, ldexp(1.0, exponent), 0, (uint32_t)tree->count, 0};
    BoxPairs pending = {0};
    bool ok = push_pair(&pending, 0, 0);
    while (ok && pending.count > 0) {
        ok = settle(tree, pending.items[--pending.count], &pending);
    }
    free(pending.items);
    return ok;
}

static bool sum_by_tree(MixingTree *tree, double accuracy, Isa isa, double *sums)
{
    if (!grow_tree(tree)) {
        return false;
    }
    /* Interpolation in each of x and y errs by up to 1/T_order(3) of the term. */
    const double order = ceil(log(4.0 / fmax(accuracy, 1e-15)) / log(3.0 + sqrt(8.0)));
    Translations translations = {.order = (int)fmax(order, 2.0)};
    fill_shifts(&translations);
    fill_across(&translations);
    const size_t stride = ((size_t)translations.order + 7) / 8 * 8;
    double *expansions = aligned_alloc(64, 2 * tree->box_count * stride * sizeof *expansions);
    if (expansions == NULL) {
        return false;
    }
    KERNEL64_SELECT(fw_mixing_tree_sum, isa)(tree, &translations, stride, expansions, sums);
    free(expansions);
    return true;
}

fw_status fw_mixing_sums(const double *position, const double *weight, size_t count,
                         double accuracy, Isa isa, double *sums, fw_error *error)
{
    if (count < MIN_TREE_LINES) {
        for (size_t n = 0; n < count; n++) {
            sums[n] = 0.0;
            for (size_t k = 0; k < count; k++) {
                sums[n] += position[n] != position[k] ? weight[k] / (position[n] - position[k]) : 0.0;
            }
        }
        return FW_OK;
    }
    MixingTree tree = {.position = position, .weight = weight, .count = count};
    const bool ok = sum_by_tree(&tree, accuracy, isa, sums);
    free(tree.boxes);
    free(tree.near.items);
    free(tree.halved.items);
    return ok ? FW_OK : OUT_OF_MEMORY(error);
}
