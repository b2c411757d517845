#include "absorption/diagonal.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "absorption/coupling.h"
#include "absorption/mixing/eigen_solver.h"
#include "base/number.h"

enum {
    MAX_COUPLED_LINES = 46340,   /* LAPACK counts a matrix's elements in 31 bits */
    MAX_CONCURRENT_LINES = 2000, /* larger matrices are solved one at a time, to bound the memory */
};

/* The lines to couple. */
typedef struct {
    const DiagonalInput *input;
    const size_t *index;
    size_t count;
    double total;  /* C0 */
    double rate;   /* v_s, cm-1 */
    double origin; /* cm-1: taken off the centres, since rounding grows with the matrix's norm */
    double *dipole; /* M / sqrt(C0) */
} CoupledLines;

typedef struct {
    double complex value;     /* cm-1: width + i (centre - origin) */
    double complex amplitude; /* a^2 / C0 */
} EigenPair;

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

/* Fills in the rest of `lines`. `scratch` holds two values a line, and keeps the dipoles. */
static void weigh_lines(CoupledLines *lines, const ModelOptions *options, double *scratch)
{
    double *weight = scratch;
    double *width = scratch + lines->count;
    for (size_t n = 0; n < lines->count; n++) {
        weight[n] = lines->input->weight[lines->index[n]];
        width[n] = lines->input->width[lines->index[n]];
        lines->total += weight[n];
    }
    lines->rate = fw_coupling_rate(options, weight, width, lines->count);
    lines->dipole = scratch;
    for (size_t n = 0; n < lines->count; n++) {
        const double share = lines->total > 0.0 ? weight[n] / lines->total : 0.0;
        lines->origin += share * lines->input->centre[lines->index[n]];
        lines->dipole[n] = sqrt(share);
    }
}

/* Gamma + i nu0, with Gamma from eq:GammaSCmodnu. */
static void fill_matrix(const CoupledLines *lines, double complex *matrix)
{
    for (size_t n = 0; n < lines->count; n++) {
        double complex *column = matrix + n * lines->count;
        for (size_t k = 0; k < lines->count; k++) {
            column[k] = -lines->rate * (lines->dipole[k] * lines->dipole[n]);
        }
        const size_t line = lines->index[n];
        column[n] = lines->input->width[line] + I * (lines->input->centre[line] - lines->origin);
    }
}

static double squared_size(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* Gamma + i nu0 is the diagonal matrix of these poles, less v_s M M^T / C0. */
static double complex pole(const CoupledLines *lines, size_t n)
{
    const size_t line = lines->index[n];
    return lines->input->width[line] + lines->rate * lines->dipole[n] * lines->dipole[n] +
           I * (lines->input->centre[line] - lines->origin);
}

/* The squared distance from eigenvalue n to the nearest other one. */
static double squared_gap(const EigenProblem *problem, size_t n)
{
    double least = INFINITY;
    for (size_t k = 0; k < problem->size; k++) {
        const double gap = squared_size(problem->values[k] - problem->values[n]);
        least = k != n && gap < least ? gap : least;
    }
    return least;
}

/* LAPACK rounds relative to the span of the centres, which at low pressure swamps the widths and
 * the mixing. Newton's method restores their digits. An eigenvalue is pole(lead) - offset, where
 *
 *     offset g = v_s r_lead,   g = 1 - v_s sum r_k / (pole(k) - eigenvalue), without k = lead.
 *
 * The pair stays as it is unless the root found is clearly its own. */
static void polish(const CoupledLines *lines, size_t lead, double gap_squared, EigenPair *pair)
{
    const double share = lines->dipole[lead] * lines->dipole[lead];
    const double complex anchor = pole(lines, lead);
    double complex offset = anchor - pair->value;
    for (int iteration = 0; iteration < 4; iteration++) {
        double complex g = 1.0;
        double complex slope = 0.0;
        for (size_t k = 0; k < lines->count; k++) {
            if (k != lead) {
                const double complex distance = pole(lines, k) - anchor + offset;
                const double complex inverse = conj(distance) / squared_size(distance);
                const double complex term = lines->rate * lines->dipole[k] * lines->dipole[k] * inverse;
                g -= term;
                slope += term * inverse;
            }
        }
        const double complex step = (offset * g - lines->rate * share) / (g + offset * slope);
        offset -= step;
        if (iteration == 3 && squared_size(step) <= 1e-24 * squared_size(offset) &&
            squared_size(anchor - offset - pair->value) < 1e-6 * gap_squared) {
            *pair = (EigenPair){anchor - offset, share / (g * g + lines->rate * share * slope)};
        }
    }
}

/* The amplitude is (M^T q) times the coordinate of M along q. That is (M^T q)^2 when q^T q = 1
 * (eq:andef), and it stays right where eigenvalues coincide and the vectors are not orthogonal. */
static EigenLine eigen_line(const CoupledLines *lines, const EigenProblem *problem, size_t n)
{
    const double complex *vector = problem->vectors + n * lines->count;
    double complex projection = 0.0;
    double doppler = 0.0;
    size_t lead = 0;
    for (size_t k = 0; k < lines->count; k++) {
        projection += lines->dipole[k] * vector[k];
        lead = squared_size(vector[k]) > squared_size(vector[lead]) ? k : lead;
        if (lines->input->doppler != NULL) {
            doppler += squared_size(vector[k]) * lines->input->doppler[lines->index[k]];
        }
    }
    EigenPair pair = {problem->values[n], projection * problem->coordinates[n]};
    polish(lines, lead, squared_gap(problem, n), &pair);
    /* A negative width within the Doppler width is not gain, but a line that had no width. */
    const double sign = creal(pair.value) < -doppler ? -1.0 : 1.0;
    return (EigenLine){.centre = lines->origin + cimag(pair.value),
                       .width = fabs(creal(pair.value)),
                       .doppler = doppler,
                       .amplitude_real = lines->total * creal(pair.amplitude) * sign,
                       .amplitude_imag = lines->total * cimag(pair.amplitude)};
}

static int compare_centres(const void *a, const void *b)
{
    const EigenLine *first = a;
    const EigenLine *second = b;
    return (first->centre > second->centre) - (first->centre < second->centre);
}

/* eq:spectdecomp */
static fw_status decompose(const CoupledLines *lines, EigenLine *result, fw_error *error)
{
    const size_t count = lines->count;
    /* Some BLAS kernels round by alignment, so it is fixed. */
    const size_t bytes = (2 * count * (count + 1) * sizeof(double complex) + 63) / 64 * 64;
    double complex *memory = aligned_alloc(64, bytes);
    if (memory == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const EigenProblem problem = {.size = count,
                                  .matrix = memory,
                                  .vectors = memory + count * count,
                                  .values = memory + 2 * count * count,
                                  .coordinates = memory + 2 * count * count + count};
    fill_matrix(lines, problem.matrix);
    for (size_t n = 0; n < count; n++) {
        problem.coordinates[n] = lines->dipole[n];
    }
    const fw_status status = fw_eigen_solve(&problem, error);
    if (status == FW_OK) {
        for (size_t n = 0; n < count; n++) {
            result[n] = eigen_line(lines, &problem, n);
        }
        qsort(result, count, sizeof *result, compare_centres);
    }
    free(memory);
    return status;
}

static fw_status couple(const DiagonalInput *input, const ModelOptions *options, EigenLines *eigen,
                        double *scratch, fw_error *error)
{
    pick_strongest(input, eigen->coupled, eigen->count);
    CoupledLines lines = {.input = input, .index = eigen->coupled, .count = eigen->count};
    weigh_lines(&lines, options, scratch);
    if (lines.count <= MAX_CONCURRENT_LINES) {
        return decompose(&lines, eigen->lines, error);
    }
    fw_status status = FW_OK;
#pragma omp critical(farwing_large_matrix)
    status = decompose(&lines, eigen->lines, error);
    return status;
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
    double *scratch = calloc(2 * count, sizeof *scratch);
    const fw_status status = eigen->coupled == NULL || eigen->lines == NULL || scratch == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : couple(input, options, eigen, scratch, error);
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
