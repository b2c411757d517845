/* The tree behind fw_mixing_sums: a one-dimensional fast multipole method on binary boxes.
 *
 * A box is halved while it holds many lines, or while a neighbour makes that worthwhile. Two boxes
 * of one size that do not touch act on each other through one polynomial for 1/(x - y), which
 * serves both directions. Lines in boxes that touch and are not halved are summed directly, but
 * for pairs of weak lines. Such a pair changes the spectrum of each of its lines by about the
 * other's share of the group's weight, and most lines of a real list have a negligible share. */
#ifndef FARWING_ABSORPTION_MIXING_SUM_TREE_H
#define FARWING_ABSORPTION_MIXING_SUM_TREE_H

#include <stdint.h>

#include "absorption/mixing/translations.h"
#include "base/kernel.h"

enum {
    MIN_TREE_LINES = 8 /* the kernels need a whole vector of lines */
};

/* Lines `first` to `end` - 1. */
typedef struct {
    uint32_t first, end;
} LineSpan;

typedef struct {
    double centre, half; /* cm-1 */
    LineSpan all, strong;
    uint32_t child; /* the lower half, which the upper one follows; 0 for a leaf */
} MixingBox;

/* Indices of two boxes of one size that touch, or of one box twice. */
typedef struct {
    uint32_t lower, upper;
} BoxPair;

typedef struct {
    BoxPair *items;
    size_t count, capacity;
} BoxPairs;

typedef struct {
    const double *position;
    const double *weight;
    double *sums;
    size_t count; /* at least MIN_TREE_LINES */
} MixingLines;

typedef struct {
    MixingLines all;
    MixingLines strong;     /* copies, then padding */
    uint32_t *strong_index; /* where each is among all lines */
    MixingBox *boxes;       /* the root first, and each box before its halves */
    size_t box_count, box_capacity;
    BoxPairs near;   /* summed directly */
    BoxPairs halved; /* their halves that do not touch act through translations */
} MixingTree;

/* `expansions` is 64-byte aligned scratch for two of them a box, each `stride` values long, where
 * the stride is the order rounded up to a multiple of 8. */
KERNEL64_DECLARE(void, fw_mixing_tree_sum,
                 (const MixingTree *tree, const Translations *translations, size_t stride,
                  double *expansions));

#endif
