#include <math.h>
#include <stdlib.h>

#include "absorption/mixing/eigen_solver.h"
#include "absorption/mixing/relaxation.h"

static void fill_problem(const Relaxation *matrix, double *dipole, const EigenProblem *problem)
{
    for (size_t n = 0; n < matrix->count; n++) {
        dipole[n] = sqrt(creal(matrix->poles[n].share));
        problem->coordinates[n] = dipole[n];
    }
    for (size_t n = 0; n < matrix->count; n++) {
        double complex *column = problem->matrix + n * matrix->count;
        for (size_t k = 0; k < matrix->count; k++) {
            column[k] = -matrix->rate * (dipole[k] * dipole[n]);
        }
        column[n] += matrix->poles[n].value;
    }
}

/* The share is (m^T q) times the coordinate of m along q. That is (m^T q)^2 when q^T q = 1
 * (Nordebo's eq. 24), and it stays right where eigenvalues coincide and the vectors are not
 * orthogonal. */
static Mode eigen_mode(const Relaxation *matrix, const double *dipole, const EigenProblem *problem,
                       size_t n)
{
    const double complex *vector = problem->vectors + n * matrix->count;
    Mode mode = {.value = problem->values[n]};
    for (size_t k = 0; k < matrix->count; k++) {
        mode.share += dipole[k] * vector[k];
        mode.doppler += fw_squared_size(vector[k]) * matrix->poles[k].doppler;
    }
    mode.share *= problem->coordinates[n];
    return mode;
}

fw_status fw_relaxation_solve_dense(const Relaxation *matrix, Mode *modes, fw_error *error)
{
    const size_t count = matrix->count;
    /* Some BLAS kernels round by alignment, so it is fixed. */
    const size_t bytes = (2 * count * (count + 1) * sizeof(double complex) + 63) / 64 * 64;
    double complex *memory = aligned_alloc(64, bytes);
    double *dipole = calloc(count, sizeof *dipole);
    if (memory == NULL || dipole == NULL) {
        free(memory);
        free(dipole);
        return OUT_OF_MEMORY(error);
    }
    const EigenProblem problem = {.size = count,
                                  .matrix = memory,
                                  .vectors = memory + count * count,
                                  .values = memory + 2 * count * count,
                                  .coordinates = memory + 2 * count * count + count};
    fill_problem(matrix, dipole, &problem);
    const fw_status status = fw_eigen_solve(&problem, error);
    for (size_t n = 0; n < count && status == FW_OK; n++) {
        modes[n] = eigen_mode(matrix, dipole, &problem, n);
    }
    free(memory);
    free(dipole);
    return status;
}
