/* Gaussian quadrature on the unit interval. */
#ifndef FARWING_BASE_GAUSS_H
#define FARWING_BASE_GAUSS_H

#include <stddef.h>

/* The rule for the integral of s^power f(s): ascending nodes, and weights that sum to 1. */
void fw_gauss_rule(size_t count, double power, double *node, double *weight);

#endif
