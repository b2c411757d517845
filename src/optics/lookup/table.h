/* A look-up table: each gas's cross-section at fixed wavenumbers, on the nodes of a lattice.
 *
 * It holds only lines. Continua cost little, and every state has its own. */
#ifndef FARWING_OPTICS_LOOKUP_TABLE_H
#define FARWING_OPTICS_LOOKUP_TABLE_H

#include <pthread.h>

#include "optics/lookup/lookup_kernel.h"

/* What the probes of a cell found, against the line sum. */
typedef struct {
    bool probed;
    bool doubtful;   /* the sum clipped or warned, which only a state's own sum can report */
    double relative; /* the largest relative error that is within the allowance */
    double absolute; /* cm2: the largest error that is not */
} CellErrors;

typedef struct {
    size_t first; /* of its nodes, among the table's members */
    CellErrors errors;
} LookupCell;

typedef struct LookupTable {
    Lattice lattice;
    double tolerance;
    /* A table that grows computes a cell when a state first needs it, probes it, and goes to a
     * finer level if it fails. Any other has one level, and only the cells that it was made with.
     */
    bool grows;
    int level;

    LatticeKeys cell_keys, node_keys;
    LookupCell *cells;
    uint32_t *members;
    double *reach; /* cm-2, by node: the largest column, over its floor, of the layers it serves */
    size_t cell_capacity, member_count, member_capacity, reach_capacity;

    double *wavenumber; /* cm-1, ascending */
    size_t point_count;
    float **rows; /* by node; null until computed. The list never moves */
    size_t row_capacity;
    /* In a table that grows, by gas: null, or an absorber of only those lines that reach its
     * points, and the memory of its list. */
    struct NearbyLines {
        Absorber *absorber;
        LineList lines;
        void *memory;
    } * nearby;
    LineWorkspace *workspace;
    pthread_mutex_t lock; /* guards all that grows */
} LookupTable;

/* It starts with no cells and no points. Destroy it even after a failure. */
fw_status fw_lookup_create(const Spectroscopy *spectroscopy, double tolerance, bool grows,
                           LookupTable **table, fw_error *error);
void fw_lookup_destroy(LookupTable *table); /* accepts null */
/* Copies the wavenumbers, and forgets any values. A table that does not grow gets zeroed rows. */
fw_status fw_lookup_set_points(LookupTable *table, const double *wavenumber, size_t count,
                               fw_error *error);
/* Whether these are exactly its wavenumbers. Accepts a null table. */
bool fw_lookup_has_points(const LookupTable *table, const double *wavenumber, size_t count);
/* Gives a node a zeroed row, if it has none. */
fw_status fw_lookup_allocate_row(LookupTable *table, size_t node, fw_error *error);
/* Completes a row whose roots are set. */
void fw_row_find_peaks(float *row, size_t point_count);

/* Adds a cell and its nodes, if they are new. */
fw_status fw_lookup_add_cell(LookupTable *table, const LatticeKey *key, size_t *cell,
                             fw_error *error);
/* Adds the cells that a slab needs at the table's level. False if the lattice cannot hold it. */
fw_status fw_lookup_include(LookupTable *table, const Slab *slab, bool *held, fw_error *error);
/* For a table that grows: computes and probes a cell, if that is not yet done. The error of a
 * cell's surroundings is that of leaving the gas out. */
fw_status fw_lookup_probe(LookupTable *table, size_t cell, fw_error *error);
/* The grade of nodes that are exact enough for a layer. */
int32_t fw_lookup_grade(double column, double floor);

static inline double fw_lookup_tolerance(const LookupTable *table, const LatticeKey *key)
{
    return table->tolerance / (1 << key->strictness);
}

/* What a table makes of one state. */
typedef struct {
    LookupTerms terms;
    Slabs rest;        /* the state, less the lines that the terms stand for */
    double most_error; /* that the probes found, over what the tolerance allows */
} LookupState;

/* The slabs `like` choose the cells; they are the same or nearly so. Any thread may call it. Free
 * the state even after a failure. */
fw_status fw_lookup_state(LookupTable *table, const Slabs *slabs, const Slabs *like,
                          double tolerance, LookupState *state, fw_error *error);
void fw_lookup_state_free(LookupState *state);

#endif
