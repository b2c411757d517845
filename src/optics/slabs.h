/* Layers as the sums of absorption take them. */
#ifndef FARWING_OPTICS_SLABS_H
#define FARWING_OPTICS_SLABS_H

#include "absorption/continua/tables.h"
#include "absorption/line_sum.h"
#include "atmosphere/layers.h"

/* What absorbs in a run, and how it is summed. It borrows all that it points to. */
typedef struct {
    /* Canonical names of the gases whose amounts the sums need. The first `absorber_count` have
     * lines, in the order of `absorbers`; the rest matter only to the tables. */
    const char *const *gases;
    size_t gas_count;
    const Absorber *const *absorbers; /* there may be none */
    size_t absorber_count;
    const Tables *tables;
    Method method;
    Isa isa;
    double low, high; /* cm-1: the run's range */
    bool in_air;      /* see TableSumRequest */
} Spectroscopy;

typedef struct {
    Slab *slabs; /* with floors of 0 */
    size_t count;
    size_t gas_count;     /* the spectroscopy's */
    double *fraction;     /* [layer][gas] */
    double *column;       /* [layer][gas] */
    double *air_column;   /* [layer] */
    const char *only_gas; /* see TableSumRequest */
} Slabs;

/* Takes the first `count` layers. */
fw_status fw_slabs_create(const Spectroscopy *spectroscopy, const Layers *layers, size_t count,
                          Slabs *slabs, fw_error *error);
fw_status fw_slabs_copy(const Slabs *slabs, Slabs *copy, fw_error *error);
/* Copies the layers of these numbers. */
fw_status fw_slabs_pick(const Slabs *slabs, const size_t *layers, size_t count, Slabs *picked,
                        fw_error *error);
void fw_slabs_free(Slabs *slabs); /* accepts zeroed ones */
/* Makes a layer absorb nothing, at no cost. */
void fw_slabs_empty_layer(Slabs *slabs, size_t layer);

#endif
