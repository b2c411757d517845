/* The tree behind fw_mixing_sums: a one-dimensional fast multipole method on binary boxes.
 *
 * A box is halved while it holds many lines, or while a neighbour makes that worthwhile. Two boxes
 * of one size that do not touch act on each other through one polynomial for 1/(x - y), which
 * serves both directions. Lines in boxes that touch and are not halved are summed directly. */
#ifndef FARWING_ABSORPTION_MIXING_SUM_TREE_H
#define FARWING_ABSORPTION_MIXING_SUM_TREE_H

#include <stdint.h>

#include "base/kernel.h"

enum {
    MAX_MIXING_ORDER = 24, /* a multiple of the widest vector */
    MIN_TREE_LINES = 8     /* the kernels need a whole vector of lines */
};

typedef struct {
    double centre, half; /* cm-1 */
    uint32_t first, end; /* its lines */
    uint32_t child;      /* the lower half, which the upper one follows; 0 for a leaf */
} MixingBox;

/* Indices of two boxes of one size that touch, or of one box twice. */
typedef struct {
    uint32_t lower, upper;
} BoxPair;

typedef struct {
    BoxPair *items;
    size_t count, capacity;
} BoxPairs;

/* Takes `order` coefficients to as many others: row j is what coefficient j adds to each. */
typedef struct {
    _Alignas(64) double row[MAX_MIXING_ORDER][MAX_MIXING_ORDER];
} Translation;

/* Moments are sums of weight u^j, and fields are polynomials in u, where u runs from -1 to 1 across
 * a box. The first index is 0 for the lower box of two, and 1 for the upper. */
typedef struct {
    int order;
    Translation to_parent[2]; /* a half's moments */
    Translation to_child[2];  /* a box's field */
    Translation across[2][2]; /* moments to that box's field times `half`, over 1 or 2 boxes between */
} Translations;

typedef struct {
    const double *position;
    const double *weight;
    size_t count;
    MixingBox *boxes; /* the root first, and each box before its halves */
    size_t box_count, box_capacity;
    BoxPairs near;   /* summed directly */
    BoxPairs halved; /* their halves that do not touch act through translations */
} MixingTree;

/* `expansions` is 64-byte aligned scratch for two of them a box, each `stride` values long, where
 * the stride is the order rounded up to a multiple of 8. */
KERNEL64_DECLARE(void, fw_mixing_tree_sum,
                 (const MixingTree *tree, const Translations *translations, size_t stride,
                  double *expansions, double *sums));

#endif
