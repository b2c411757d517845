/* A table's values, and their interpolation.
 *
 * It holds the eighth root of each cross-section. That is nearly as smooth as the logarithm, but
 * has no trouble with zero, and takes three products to undo. */
#ifndef FARWING_OPTICS_LOOKUP_LOOKUP_KERNEL_H
#define FARWING_OPTICS_LOOKUP_LOOKUP_KERNEL_H

#include <math.h>

#include "optics/lookup/lattice.h"

enum {
    LOOKUP_TILE = BLOCK_PADDING /* points that are interpolated, or passed over, together */
};

static inline double fw_eighth_root(double value)
{
    return sqrt(sqrt(sqrt(value)));
}

/* A node's row has its roots at some points, then zeros up to this place, and from there on the
 * largest root of each tile. */
static inline size_t fw_row_peaks(size_t point_count)
{
    return ((point_count + LOOKUP_TILE - 1) / LOOKUP_TILE + 1) * LOOKUP_TILE;
}

static inline size_t fw_row_length(size_t point_count)
{
    const size_t peaks = fw_row_peaks(point_count);
    return peaks + (peaks / LOOKUP_TILE + 15) / 16 * 16;
}

/* One gas in one layer. */
typedef struct {
    size_t layer, cell;
    size_t first, count; /* among the nodes and weights, where it follows the term before */
    uint32_t corners[CELL_CORNERS];
    float negligible; /* it is passed over where no corner's peak is above this */
} LookupTerm;

/* One state's optical depths, in terms of a table's nodes. Starts zeroed. */
typedef struct {
    LookupTerm *terms;
    uint32_t *nodes;
    float *weights; /* with the root of the gas's column */
    size_t count, node_count;
    size_t capacity, node_capacity, weight_capacity;
} LookupTerms;

typedef struct {
    float *const *rows; /* by node */
    size_t point_count;
    size_t first; /* the point that a block starts at */
} LookupRows;

/* Adds the terms to the layers' rows. */
KERNEL_DECLARE(void, fw_lookup_add,
               (const LookupTerms *terms, const LookupRows *rows, const Block *depth));
/* Sets a row's roots from the optical depths of this column of gas, which may lie in the row. */
KERNEL_DECLARE(void, fw_lookup_roots, (const void *depth, size_t count, double column, float *row));

#endif
