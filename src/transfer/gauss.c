#include "transfer/gauss.h"

#include <lapacke.h>
#include <math.h>

/* The nodes are the eigenvalues of the Jacobi polynomials' recurrence, and the weights are the
 * squared first components of its eigenvectors (Golub and Welsch 1969). */
fw_status fw_gauss_rule(size_t count, double power, double *node, double *weight, fw_error *error)
{
    double beside[GAUSS_MAX_POINTS];
    double vectors[GAUSS_MAX_POINTS * GAUSS_MAX_POINTS];
    double work[2 * GAUSS_MAX_POINTS];
    for (size_t k = 0; k < count; k++) {
        const double s = 2.0 * (double)k + power;
        const double next = (double)k + 1.0;
        node[k] = 0.5 + 0.5 * (power > 0.0 ? power * power / (s * (s + 2.0)) : 0.0);
        beside[k] = next * (next + power) / ((s + 2.0) * sqrt((s + 1.0) * (s + 3.0)));
    }
    const lapack_int size = (lapack_int)count;
    if (LAPACKE_dstev_work(LAPACK_COL_MAJOR, 'V', size, node, beside, vectors, size, work) != 0) {
        return FAILED(error, "LAPACK found no Gaussian rule of %zu points", count);
    }
    for (size_t k = 0; k < count; k++) {
        weight[k] = vectors[k * count] * vectors[k * count];
    }
    return FW_OK;
}
