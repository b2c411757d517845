/* Gaussian quadrature on the unit interval. */
#ifndef FARWING_TRANSFER_GAUSS_H
#define FARWING_TRANSFER_GAUSS_H

#include <stddef.h>

#include "base/error.h"

enum {
    GAUSS_MAX_POINTS = 16
};

/* The rule for integrals of s^power f(s) from 0 to 1: ascending nodes, and weights that sum to 1.
 */
fw_status fw_gauss_rule(size_t count, double power, double *node, double *weight, fw_error *error);

#endif
