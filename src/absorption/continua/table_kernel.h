/* A planned sum of tables, as the vector kernel takes it. */
#ifndef FARWING_ABSORPTION_CONTINUA_TABLE_KERNEL_H
#define FARWING_ABSORPTION_CONTINUA_TABLE_KERNEL_H

#include "absorption/continua/table_set.h"
#include "base/block.h"
#include "base/kernel.h"

/* Optical depths are capped at this, so that single precision never overflows. */
#define DEEPEST_TABLE_TERM 1e30

typedef struct {
    size_t source; /* counted from the span's first */
    double depth;  /* the optical depth at the set's peak */
} TableTerm;

/* A stretch of wavenumbers in which no set starts or ends. There, each slab's optical depth is a
 * fixed combination of a few sets, the span's sources. */
typedef struct {
    double low, high; /* cm-1; high is not included */
    size_t first_source;
    size_t source_count;
    /* Slab s has the terms from term_start[first_start + s] to before the next slab's. */
    size_t first_start;
} TableSpan;

/* The continuum's optical depth at even nodes. */
typedef struct {
    double origin, step; /* cm-1: piece k runs from origin + k step to the next */
    double low, high;    /* cm-1; high is not included. Both are 0 if there is no continuum */
    size_t first_piece;  /* the piece that holds low */
    size_t piece_count;  /* up to the one that holds high */
    double *depth;       /* for each slab, piece_count + 3 nodes, from the one before first_piece */
} ContinuumNodes;

typedef struct TableSum {
    Isa isa;
    size_t slab_count;
    ContinuumNodes continuum;
    TableSpan *spans; /* ascending; stretches with no absorption have none */
    size_t span_count;
    const TableSet **sources;
    size_t *term_start;
    TableTerm *terms;
} TableSum;

KERNEL_DECLARE(void, fw_table_add,
               (const TableSum *sum, const double *wavenumber, const Block *depth));

#endif
