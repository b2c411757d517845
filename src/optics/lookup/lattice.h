/* The lattice of states at which a look-up table holds cross-sections.
 *
 * It is fixed, so a node means the same whatever states a run has. A layer takes four nodes of
 * pressure and four of temperature, and up to three of each amount that broadens the gas's lines.
 * Each level of refinement halves the spacing, and keeps the nodes of the level before. */
#ifndef FARWING_OPTICS_LOOKUP_LATTICE_H
#define FARWING_OPTICS_LOOKUP_LATTICE_H

#include <stdint.h>

#include "optics/slabs.h"

enum {
    ALONG_PRESSURE,
    ALONG_TEMPERATURE,
    ALONG_SELF,      /* the gas's own mole fraction */
    ALONG_PERTURBER, /* the first of Slab.perturber */
    LATTICE_AXES = ALONG_PERTURBER + PERTURBER_COUNT
};

enum {
    LATTICE_LEVELS = 4,
    MOST_CELL_NODES = 144
};

/* Some nodes along each axis: the corners of a cell with its surroundings, or one point. Positions
 * are whole multiples of a small share of the coarsest spacing. */
typedef struct {
    int32_t gas;
    int32_t grade;      /* in a table that grows: how low the floor is, */
    int32_t strictness; /* and how often the tolerance is halved */
    int32_t spacing;    /* 0 for a point */
    int32_t first[LATTICE_AXES];
    int32_t count[LATTICE_AXES];
} LatticeKey;

/* Distinct keys, numbered in the order they came. Starts zeroed. */
typedef struct {
    LatticeKey *keys;
    size_t count, capacity;
    uint32_t *slots; /* a hash table of their numbers, plus 1 */
    size_t slot_count;
} LatticeKeys;

/* Gives keys->count for a key that is not there. */
size_t fw_keys_find(const LatticeKeys *keys, const LatticeKey *key);
fw_status fw_keys_add(LatticeKeys *keys, const LatticeKey *key, size_t *number, fw_error *error);
void fw_keys_free(LatticeKeys *keys);

typedef struct {
    const Absorber *const *absorbers; /* borrowed */
    size_t absorber_count;
    Isa isa;
    double *self_broadening; /* for each absorber: how much widths change, by mole fraction */
    double allowance;        /* the relative error of taking fewer nodes along an amount */
} Lattice;

fw_status fw_lattice_create(const Spectroscopy *spectroscopy, double allowance, Lattice *lattice,
                            fw_error *error);
void fw_lattice_free(Lattice *lattice);

/* One gas in one layer, as a weighted sum of nodes. */
typedef struct {
    LatticeKey cell;
    double weight[LATTICE_AXES][4];
} Stencil;

/* Completes a key that has its gas, grade and strictness, as the cell that a slab lies in. False if
 * no lattice can hold it. */
bool fw_lattice_cell(const Lattice *lattice, const Slab *slab, int level, LatticeKey *cell);
/* Sets the weights of the stencil's cell, for a slab in it or just beyond. */
void fw_lattice_weigh(const Lattice *lattice, const Slab *slab, Stencil *stencil);
/* The corners alone of a far wider cell around this one, with no amounts. */
LatticeKey fw_cell_surroundings(const LatticeKey *cell);
size_t fw_cell_node_count(const LatticeKey *cell);
LatticeKey fw_cell_node(const LatticeKey *cell, size_t index);
/* Multiplies out the weights of all the nodes, and `factor`. */
void fw_stencil_weights(const Stencil *stencil, double factor, float *weights);

enum {
    CELL_PROBES = 2,
    CELL_CORNERS = 4
};

/* The index of a node at one of the corners in pressure and temperature. */
size_t fw_cell_corner(const LatticeKey *cell, size_t corner);
/* A point of the cell where interpolation errs about the most, and its stencil. */
LatticeKey fw_cell_probe(const LatticeKey *cell, size_t probe, Stencil *stencil);

/* The slab of a point's gas alone, without column or floor. It borrows `fraction`. */
Slab fw_lattice_slab(const Lattice *lattice, const LatticeKey *point, double *fraction);

#endif
