/* Holds the fast line sum to its promise against the direct sum. */
#ifndef FARWING_TESTS_AGAINST_DIRECT_H
#define FARWING_TESTS_AGAINST_DIRECT_H

#include "absorption/line_sum.h"

typedef struct {
    const LineList *lines;
    ModelOptions model;
    double pressure;    /* atm */
    double temperature; /* K */
    double fraction;
    double perturber[PERTURBER_COUNT];
    double column; /* molecules/cm2 */
    double floor;  /* 0 for a cross-section */
    const double *wavenumber;
    size_t count;
    size_t stride; /* the fast sum takes every wavenumber, and every this many is compared */
    const char *label;
} Trial;

void sort_ascending(double *values, size_t count);

/* Fails the test if any instruction set breaks any of the tolerances, which end with 0. */
void check_against_direct(const Trial *trial, const double *tolerances);

#endif
