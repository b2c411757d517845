/* Layers as the sums of absorption take them. */
#ifndef FARWING_RUN_SLABS_H
#define FARWING_RUN_SLABS_H

#include "atmosphere/layers.h"
#include "run/inputs.h"

typedef struct {
    Slab *slabs; /* with floors of 0 */
    size_t count;
    size_t gas_count;   /* the inputs' */
    double *fraction;   /* [layer][gas] */
    double *column;     /* [layer][gas] */
    double *air_column; /* [layer] */
} Slabs;

/* Takes the first `count` layers. */
fw_status fw_slabs_create(const Inputs *inputs, const Layers *layers, size_t count, Slabs *slabs,
                          fw_error *error);
fw_status fw_slabs_copy(const Slabs *slabs, Slabs *copy, fw_error *error);
void fw_slabs_free(Slabs *slabs); /* accepts zeroed ones */
/* Makes a layer absorb nothing, at no cost. */
void fw_slabs_empty_layer(Slabs *slabs, size_t layer);

#endif
