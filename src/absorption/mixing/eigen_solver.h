/* Dense complex eigenproblems, through LAPACKE. */
#ifndef FARWING_ABSORPTION_MIXING_EIGEN_SOLVER_H
#define FARWING_ABSORPTION_MIXING_EIGEN_SOLVER_H

#include <complex.h>

#include "base/error.h"

/* Matrices are stored by columns. */
typedef struct {
    size_t size;
    double complex *matrix;      /* in; destroyed */
    double complex *coordinates; /* in: a vector; out: the same in the basis of eigenvectors */
    double complex *values;      /* out */
    double complex *vectors;     /* out, each of unit Euclidean length */
} EigenProblem;

/* Runs on the calling thread alone. */
fw_status fw_eigen_solve(const EigenProblem *problem, fw_error *error);

#endif
