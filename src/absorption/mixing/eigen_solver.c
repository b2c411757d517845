/* LAPACKE is loaded when first needed. Linked in the usual way, OpenBLAS would start its threads
 * and map their buffers in every process, which takes longer than a small run does. */
#include "absorption/mixing/eigen_solver.h"

#include <dlfcn.h>
#include <lapacke.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"

typedef struct {
    void *library;
    __typeof__(&LAPACKE_zgeev) zgeev;
    __typeof__(&LAPACKE_zgesv) zgesv;
    int (*get_threads)(void); /* these two are OpenBLAS's, and null with another library */
    void (*set_threads)(int);
} Lapacke;

static void *open_library(void)
{
    static const char *const names[] = {"liblapacke.so.3", "liblapacke.so", "libopenblas.so.0",
                                        "liblapacke.dylib"};
    void *library = NULL;
    for (size_t n = 0; n < COUNT_OF(names) && library == NULL; n++) {
        library = dlopen(names[n], RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    }
    return library;
}

static fw_status load(Lapacke *lapacke, fw_error *error)
{
    *lapacke = (Lapacke){.library = open_library()};
    if (lapacke->library != NULL) {
        *(void **)&lapacke->zgeev = dlsym(lapacke->library, "LAPACKE_zgeev");
        *(void **)&lapacke->zgesv = dlsym(lapacke->library, "LAPACKE_zgesv");
    }
    if (lapacke->zgeev == NULL || lapacke->zgesv == NULL) {
        return FAILED(error, "model diagonal needs the LAPACKE library, which could not be loaded; "
                             "install it (Debian: liblapacke), or use model: projection");
    }
    *(void **)&lapacke->get_threads = dlsym(lapacke->library, "openblas_get_num_threads");
    *(void **)&lapacke->set_threads = dlsym(lapacke->library, "openblas_set_num_threads");
    return FW_OK;
}

static fw_status solve(const Lapacke *lapacke, const EigenProblem *problem, fw_error *error)
{
    const lapack_int size = (lapack_int)problem->size;
    lapack_int *pivots = malloc(problem->size * sizeof *pivots);
    if (pivots == NULL) {
        return OUT_OF_MEMORY(error);
    }
    lapack_int info = lapacke->zgeev(LAPACK_COL_MAJOR, 'N', 'V', size, problem->matrix, size,
                                     problem->values, NULL, 1, problem->vectors, size);
    if (info == 0) {
        memcpy(problem->matrix, problem->vectors,
               problem->size * problem->size * sizeof *problem->matrix);
        info = lapacke->zgesv(LAPACK_COL_MAJOR, size, 1, problem->matrix, size, pivots,
                              problem->coordinates, size);
    }
    free(pivots);
    if (info == LAPACK_WORK_MEMORY_ERROR) {
        return OUT_OF_MEMORY(error);
    }
    if (info != 0) {
        return FAILED(error,
                      "LAPACK could not diagonalise the relaxation matrix (status %d); use "
                      "model: projection, which needs no eigenvectors",
                      (int)info);
    }
    return FW_OK;
}

/* OpenBLAS rounds differently for each number of its threads. That number is the whole process's,
 * so it is put back afterwards. */
static fw_status solve_on_one_thread(const Lapacke *lapacke, const EigenProblem *problem,
                                     fw_error *error)
{
    const bool settable = lapacke->get_threads != NULL && lapacke->set_threads != NULL;
    const int threads = settable ? lapacke->get_threads() : 1;
    if (threads != 1) {
        lapacke->set_threads(1);
    }
    const fw_status status = solve(lapacke, problem, error);
    if (threads != 1) {
        lapacke->set_threads(threads);
    }
    return status;
}

fw_status fw_eigen_solve(const EigenProblem *problem, fw_error *error)
{
    Lapacke lapacke;
    fw_status status = FW_OK;
#pragma omp critical(farwing_lapacke)
    {
        status = load(&lapacke, error);
        if (status == FW_OK) {
            status = solve_on_one_thread(&lapacke, problem, error);
        }
    }
    if (lapacke.library != NULL) {
        (void)dlclose(lapacke.library);
    }
    return status;
}
