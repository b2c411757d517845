/* The line sum of one gas, from planning to release. */
#ifndef FARWING_TESTS_ONE_GAS_H
#define FARWING_TESTS_ONE_GAS_H

#include "absorption/line_sum.h"

typedef struct {
    const Absorber *absorber;
    const Slab *slabs; /* one for each row of the optical depth */
    Method method;
    double tolerance;
    double low, high; /* cm-1: the range that the sum is planned for */
    Isa isa;
    Warnings *warnings; /* may be null */
} OneGas;

/* Fills a block that has its shape, and returns what was clipped. */
Clipped one_gas_depth(const OneGas *gas, const double *wavenumber, const Block *depth);

#endif
