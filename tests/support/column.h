/* A made-up column and chunk, for tests that need no absorption. */
#ifndef FARWING_TESTS_TRANSFER_COLUMN_H
#define FARWING_TESTS_TRANSFER_COLUMN_H

#include "support/support.h"
#include "transfer/transfer.h"

enum {
    COLUMN_LAYERS = 12,
    KERNEL_CASES = 6 /* each instruction set in each precision */
};

/* It points into itself, so it must not be copied. */
typedef struct {
    Layer layer[COLUMN_LAYERS];
    Layers layers;
    Scene scene;
    Block depth;
    double *wavenumber;
    double *weight; /* of the trapezoid rule */
} Column;

/* Isothermal at 250 K over a black surface, and transparent, with evenly spaced points. The kernel
 * case sets the precision, the tolerance and, if this processor has it, the instruction set. */
void column_create(Column *column, int kernel_case, double low, double high, size_t count);
void column_free(Column *column);

/* Gives every level, layer and the surface a random temperature between these. */
void column_randomise_temperatures(Column *column, uint64_t *seed, double coldest, double warmest);
/* Runs of points share a rough size, so that thin, mixed and opaque vectors all occur. */
void column_randomise_depths(Column *column, uint64_t *seed, double least, double most);

/* What leaves a layer of this optical depth when `entering` goes in: the textbook solution for a
 * source that is linear in optical depth, in long double. */
long double through_layer(long double entering, long double depth, double wavenumber,
                          double near_temperature, double mean_temperature);
long double textbook_planck(double wavenumber, double temperature);

#endif
