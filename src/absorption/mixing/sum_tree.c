#include "absorption/mixing/sum_tree.h"

#include <math.h>
#include <stdlib.h>

#include "absorption/coupling.h"
#include "base/array.h"
#include "base/search.h"

#define NEAR_TERMS 2500 /* what two boxes may sum directly before halving them is cheaper */
#define WEAK_LINES 16.0 /* so many of the heaviest weak lines weigh what may be left out */
#define CLOSE_GAP 1e-4  /* cm-1: a line nearer than this to another counts as that much heavier */

typedef struct {
    MixingTree tree;
    double negligible;        /* the weight of weak lines that two boxes may hold */
    const double *weak_up_to; /* the running sum of their weight */
    BoxPairs pending;
} TreeBuilder;

static bool push_pair(BoxPairs *pairs, uint32_t lower, uint32_t upper)
{
    if (pairs->count == pairs->capacity &&
        !ARRAY_RESERVE(pairs->items, pairs->capacity, pairs->count + 1)) {
        return false;
    }
    pairs->items[pairs->count++] = (BoxPair){lower, upper};
    return true;
}

/* Copies the strong lines to `memory`, which has room for three padded arrays, and gives their
 * count. Until the tree is built, the sums hold the running weight of the weak ones. */
static uint32_t pick_strong(TreeBuilder *builder, double *memory)
{
    MixingTree *tree = &builder->tree;
    const MixingLines all = tree->all;
    const size_t stride = all.count + MIN_TREE_LINES;
    double *position = memory;
    double *weight = memory + stride;
    const double per_gap = builder->negligible / (WEAK_LINES * CLOSE_GAP);
    double below = CLOSE_GAP;
    double weak = 0.0;
    uint32_t count = 0;
    for (size_t n = 0; n < all.count; n++) {
        const double next = n + 1 < all.count ? all.position[n + 1] - all.position[n] : CLOSE_GAP;
        const double above = next < CLOSE_GAP ? next : CLOSE_GAP;
        const uint32_t strong = all.weight[n] >= per_gap * (below < above ? below : above);
        tree->strong_index[count] = (uint32_t)n;
        count += strong;
        weak += all.weight[n] * (double)(1 - strong);
        all.sums[n] = weak;
        below = above;
    }
    for (size_t n = 0; n < count + (size_t)MIN_TREE_LINES; n++) {
        position[n] = n < count ? all.position[tree->strong_index[n]] : 0.0;
        weight[n] = n < count ? all.weight[tree->strong_index[n]] : 0.0;
    }
    tree->strong =
        (MixingLines){position, weight, memory + 2 * stride, count + (size_t)MIN_TREE_LINES};
    builder->weak_up_to = all.sums;
    return count;
}

static uint32_t length(LineSpan span)
{
    return span.end - span.first;
}

static uint32_t first_above(const double *position, LineSpan span, double centre)
{
    return span.first + (uint32_t)fw_count_below(position + span.first, length(span), centre);
}

static bool halve(MixingTree *tree, uint32_t index)
{
    const MixingBox box = tree->boxes[index];
    if (box.child != 0) {
        return true;
    }
    if (tree->box_count > UINT32_MAX - 2 ||
        !ARRAY_RESERVE(tree->boxes, tree->box_capacity, tree->box_count + 2)) {
        return false;
    }
    const uint32_t all = first_above(tree->all.position, box.all, box.centre);
    const uint32_t strong = first_above(tree->strong.position, box.strong, box.centre);
    const double half = box.half / 2.0;
    tree->boxes[index].child = (uint32_t)tree->box_count;
    tree->boxes[tree->box_count++] =
        (MixingBox){box.centre - half, half, {box.all.first, all}, {box.strong.first, strong}, 0};
    tree->boxes[tree->box_count++] =
        (MixingBox){box.centre + half, half, {all, box.all.end}, {strong, box.strong.end}, 0};
    return true;
}

/* Whether two boxes, neither of them empty, are summed directly. */
static bool are_near(const TreeBuilder *builder, const MixingBox *lower, const MixingBox *upper)
{
    if (lower->half < 1e-15 * fabs(lower->centre) + 1e-20) {
        return true; /* the centres of smaller boxes would not be exact */
    }
    const uint64_t terms = (uint64_t)length(lower->all) * length(upper->strong) +
                           (uint64_t)length(upper->all) * length(lower->strong);
    const double before = lower->all.first > 0 ? builder->weak_up_to[lower->all.first - 1] : 0.0;
    return terms <= NEAR_TERMS &&
           builder->weak_up_to[upper->all.end - 1] - before <= builder->negligible;
}

/* Settles how two boxes act on each other, and adds what that leaves open to the pending pairs. */
static bool settle(TreeBuilder *builder, BoxPair pair)
{
    MixingTree *tree = &builder->tree;
    const MixingBox *lower = &tree->boxes[pair.lower];
    const MixingBox *upper = &tree->boxes[pair.upper];
    if (length(lower->all) == 0 || length(upper->all) == 0 ||
        tree->all.position[lower->all.first] == tree->all.position[upper->all.end - 1]) {
        return true;
    }
    if (are_near(builder, lower, upper)) {
        return push_pair(&tree->near, pair.lower, pair.upper);
    }
    if (!halve(tree, pair.lower) || !halve(tree, pair.upper)) {
        return false;
    }
    const uint32_t low = tree->boxes[pair.lower].child;
    const uint32_t high = tree->boxes[pair.upper].child;
    BoxPairs *pending = &builder->pending;
    if (pair.lower == pair.upper) {
        return push_pair(pending, low + 1, low + 1) && push_pair(pending, low, low + 1) &&
               push_pair(pending, low, low);
    }
    return push_pair(&tree->halved, pair.lower, pair.upper) && push_pair(pending, low + 1, high);
}

static bool grow_tree(TreeBuilder *builder, uint32_t strong_count)
{
    MixingTree *tree = &builder->tree;
    const size_t count = tree->all.count;
    if (!ARRAY_RESERVE(tree->boxes, tree->box_capacity, count / 8 + 64)) {
        return false;
    }
    int exponent = 0;
    (void)frexp(fmax(fabs(tree->all.position[0]), fabs(tree->all.position[count - 1])), &exponent);
    tree->boxes[tree->box_count++] =
        (MixingBox){0.0, ldexp(1.0, exponent), {0, (uint32_t)count}, {0, strong_count}, 0};
    bool ok = push_pair(&builder->pending, 0, 0);
    while (ok && builder->pending.count > 0) {
        ok = settle(builder, builder->pending.items[--builder->pending.count]);
    }
    return ok;
}

static bool sum_over_tree(const MixingTree *tree, double accuracy, Isa isa)
{
    Translations translations;
    fw_mixing_translations(accuracy, &translations);
    const size_t stride = ((size_t)translations.order + 7) / 8 * 8;
    double *expansions = aligned_alloc(64, 2 * tree->box_count * stride * sizeof *expansions);
    if (expansions == NULL) {
        return false;
    }
    KERNEL64_SELECT(fw_mixing_tree_sum, isa)(tree, &translations, stride, expansions);
    free(expansions);
    return true;
}

static void sum_pair_by_pair(const MixingLines *lines)
{
    for (size_t n = 0; n < lines->count; n++) {
        lines->sums[n] = 0.0;
        for (size_t k = 0; k < lines->count; k++) {
            const double distance = lines->position[n] - lines->position[k];
            lines->sums[n] += distance != 0.0 ? lines->weight[k] / distance : 0.0;
        }
    }
}

fw_status fw_mixing_sums(const double *position, const double *weight, size_t count,
                         double accuracy, Isa isa, double *sums, fw_error *error)
{
    TreeBuilder builder = {.tree.all = {position, weight, sums, count}};
    MixingTree *tree = &builder.tree;
    if (count < MIN_TREE_LINES) {
        sum_pair_by_pair(&tree->all);
        return FW_OK;
    }
    builder.negligible = accuracy * fw_total_weight(weight, count);
    double *strong = malloc(3 * (count + MIN_TREE_LINES) * sizeof *strong);
    tree->strong_index = malloc(count * sizeof *tree->strong_index);
    const bool ok = strong != NULL && tree->strong_index != NULL &&
                    grow_tree(&builder, pick_strong(&builder, strong)) &&
                    sum_over_tree(tree, accuracy, isa);
    free(strong);
    free(tree->strong_index);
    free(tree->boxes);
    free(tree->near.items);
    free(tree->halved.items);
    free(builder.pending.items);
    return ok ? FW_OK : OUT_OF_MEMORY(error);
}
