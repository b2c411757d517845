/* Homogeneous layers: what absorption is computed for. */
#ifndef FARWING_ATMOSPHERE_LAYERS_H
#define FARWING_ATMOSPHERE_LAYERS_H

#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/profile.h"
#include "base/error.h"

typedef struct {
    double pressure;           /* Pa, weighted by the density of air (Curtis-Godson) */
    double temperature;        /* K, weighted likewise */
    double bottom_temperature; /* K, at its lower level */
    double top_temperature;    /* K */
    double air_column;         /* molecules/cm2 of moist air */
    double heat_capacity;      /* J/(m2 K), of one of the profile's own layers */
    double length;             /* m */
    /* Mole fraction in moist air of each of Layers.gases. A gas's column is this times
     * air_column. */
    double *fraction;
} Layer;

/* The first `count` layers are the profile's own, from the surface up, with vertical columns.
 * Fluxes and `optical_depth` use only those. The rest, up to `total`, each belong to one ray: a
 * cell, the part of a layer that an observer cuts off, or the air near a tangent point, with
 * columns and means taken along the ray. So no path changes the result of another. */
typedef struct {
    size_t count;
    size_t total; /* may differ between columns and between scenarios */
    Layer *layer;
    size_t gas_count;
    char (*gases)[GAS_NAME_SIZE]; /* the profile's, in its order, then those only cells have */
} Layers;

/* Makes the profile's own layers. A run with only cells starts from a zeroed Layers instead. */
fw_status fw_layers_create(const Profile *profile, Layers *layers, fw_error *error);
void fw_layers_free(Layers *layers);

/* For rays. The first adds a zeroed layer at the end, and the second finds a gas's place in
 * `gases`, adding it with its natural amounts if it is new. */
fw_status fw_layers_append(Layers *layers, Layer **layer, fw_error *error);
fw_status fw_layers_include_gas(Layers *layers, const char *gas, size_t *index, fw_error *error);

/* Mole fraction in moist air of the gas of this canonical name; the natural one if it has none. */
double fw_layers_fraction(const Layers *layers, size_t layer, const char *gas);
/* An isotopologue's part of its whole gas; 0 for any other gas. */
double fw_layers_natural_fraction(const Layers *layers, size_t layer, const char *gas);

#endif
