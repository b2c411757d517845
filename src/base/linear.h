/* Small linear systems. LAPACK is not worth loading for a few dozen unknowns. */
#ifndef FARWING_BASE_LINEAR_H
#define FARWING_BASE_LINEAR_H

#include <stddef.h>

/* Solves matrix x = right, where the matrix is [row][column], and leaves x in `right`. Overwrites
 * the matrix. Returns `count`, or else the first unknown that the equations do not settle. */
size_t fw_linear_solve(size_t count, double *matrix, double *right);

#endif
