#include "absorption/diagonal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "absorption/coupling.h"
#include "absorption/mixing/relaxation.h"
#include "base/number.h"

#define MAX_COUPLED_LINES 46340.0 /* LAPACK counts a matrix's elements in 31 bits */

/* The lines to couple. */
typedef struct {
    Relaxation matrix;
    double total;  /* C0 */
    double origin; /* cm-1: taken off the centres, since rounding grows with the matrix's norm */
} CoupledLines;

static double usable_memory(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = bytes > 0.0 ? bytes : INFINITY;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        bytes = fmin(bytes, (double)limit.rlim_cur);
    }
    return bytes;
}

fw_status fw_diagonal_check_size(size_t count, fw_error *error)
{
    const double element_bytes = 2.0 * sizeof(double complex); /* the matrix and its vectors */
    const double most = fmin(sqrt(0.5 * usable_memory() / element_bytes), MAX_COUPLED_LINES);
    if ((double)count <= most) {
        return FW_OK;
    }
    return BAD_INPUT(error,
                     "model diagonal needs %s of memory to couple %zu lines, and has room for %.0f "
                     "lines here; lower coupling.strongest (the default is 1000), or use model: "
                     "projection, which couples all lines",
                     fw_number_bytes(element_bytes * (double)count * (double)count).text, count,
                     floor(most));
}

static bool is_weaker(const double *weight, size_t a, size_t b)
{
    return weight[a] < weight[b] || (weight[a] == weight[b] && a > b);
}

/* Restores a heap of line indices that has the weakest on top. */
static void sift_down(const double *weight, size_t *heap, size_t count, size_t parent)
{
    const size_t moving = heap[parent];
    for (size_t child = 2 * parent + 1; child < count; child = 2 * parent + 1) {
        child += child + 1 < count && is_weaker(weight, heap[child + 1], heap[child]);
        if (!is_weaker(weight, heap[child], moving)) {
            break;
        }
        heap[parent] = heap[child];
        parent = child;
    }
    heap[parent] = moving;
}

static int compare_indices(const void *a, const void *b)
{
    const size_t first = *(const size_t *)a;
    const size_t second = *(const size_t *)b;
    return (first > second) - (first < second);
}

static void pick_strongest(const DiagonalInput *input, size_t *index, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        index[n] = n;
    }
    for (size_t n = count / 2; n-- > 0;) {
        sift_down(input->weight, index, count, n);
    }
    for (size_t n = count; n < input->count; n++) {
        if (is_weaker(input->weight, index[0], n)) {
            index[0] = n;
            sift_down(input->weight, index, count, 0);
        }
    }
    qsort(index, count, sizeof *index, compare_indices);
}

/* `scratch` holds two values a line. */
static CoupledLines couple_lines(const DiagonalInput *input, const ModelOptions *options,
                                 const EigenLines *eigen, Mode *poles, double *scratch)
{
    const size_t count = eigen->count;
    double *weight = scratch;
    double *width = scratch + count;
    for (size_t n = 0; n < count; n++) {
        weight[n] = input->weight[eigen->coupled[n]];
        width[n] = input->width[eigen->coupled[n]];
    }
    const CoupledLines lines = {
        .matrix = {count, poles, fw_coupling_rate(options, weight, width, count)},
        .total = fw_total_weight(weight, count),
        .origin = input->centre[eigen->coupled[count / 2]]};
    for (size_t n = 0; n < count; n++) {
        const size_t line = eigen->coupled[n];
        const double share = lines.total > 0.0 ? weight[n] / lines.total : 0.0;
        poles[n] = (Mode){.value = width[n] + lines.matrix.rate * share +
                                   I * (input->centre[line] - lines.origin),
                          .share = share,
                          .doppler = input->doppler != NULL ? input->doppler[line] : 0.0};
    }
    return lines;
}

static fw_status decompose(const Relaxation *matrix, Mode *modes, fw_error *error)
{
    if (matrix->rate == 0.0) {
        memcpy(modes, matrix->poles, matrix->count * sizeof *modes);
        return FW_OK;
    }
    bool solved = false;
    fw_status status = fw_relaxation_solve_in_blocks(matrix, modes, &solved, error);
    if (status == FW_OK && !solved) {
        /* One at a time, as fw_diagonal_check_size counts on. */
#pragma omp critical(farwing_whole_matrix)
        status = fw_relaxation_solve_dense(matrix, modes, error);
    }
    return status;
}

static EigenLine eigen_line(const CoupledLines *lines, const Mode *mode)
{
    /* A negative width within the Doppler width is not gain, but a line that had no width. */
    const double sign = creal(mode->value) < -mode->doppler ? -1.0 : 1.0;
    return (EigenLine){.centre = lines->origin + cimag(mode->value),
                       .width = fabs(creal(mode->value)),
                       .doppler = mode->doppler,
                       .amplitude_real = lines->total * creal(mode->share) * sign,
                       .amplitude_imag = lines->total * cimag(mode->share)};
}

static int compare_centres(const void *a, const void *b)
{
    const EigenLine *first = a;
    const EigenLine *second = b;
    return (first->centre > second->centre) - (first->centre < second->centre);
}

void fw_eigen_lines_sort(EigenLine *lines, size_t count)
{
    qsort(lines, count, sizeof *lines, compare_centres);
}

/* `modes` and `scratch` each hold two values a line. */
static fw_status find_eigen_lines(const DiagonalInput *input, const ModelOptions *options,
                                  EigenLines *eigen, Mode *modes, double *scratch, fw_error *error)
{
    pick_strongest(input, eigen->coupled, eigen->count);
    const CoupledLines lines = couple_lines(input, options, eigen, modes + eigen->count, scratch);
    TRY(decompose(&lines.matrix, modes, error));
    for (size_t n = 0; n < eigen->count; n++) {
        eigen->lines[n] = eigen_line(&lines, &modes[n]);
    }
    fw_eigen_lines_sort(eigen->lines, eigen->count);
    return FW_OK;
}

fw_status fw_diagonalize(const DiagonalInput *input, const ModelOptions *options, EigenLines *eigen,
                         fw_error *error)
{
    *eigen = (EigenLines){0};
    const size_t count = input->count < options->strongest ? input->count : options->strongest;
    if (count == 0) {
        return FW_OK;
    }
    TRY(fw_diagonal_check_size(count, error));
    eigen->count = count;
    eigen->coupled = calloc(count, sizeof *eigen->coupled);
    eigen->lines = calloc(count, sizeof *eigen->lines);
    Mode *modes = calloc(2 * count, sizeof *modes);
    double *scratch = calloc(2 * count, sizeof *scratch);
    const fw_status status =
        eigen->coupled == NULL || eigen->lines == NULL || modes == NULL || scratch == NULL
            ? OUT_OF_MEMORY(error)
            : find_eigen_lines(input, options, eigen, modes, scratch, error);
    free(modes);
    free(scratch);
    if (status != FW_OK) {
        fw_eigen_lines_free(eigen);
    }
    return status;
}

void fw_eigen_lines_free(EigenLines *eigen)
{
    free(eigen->coupled);
    free(eigen->lines);
    *eigen = (EigenLines){0};
}
