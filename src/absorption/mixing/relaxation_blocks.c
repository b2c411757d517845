/* With z_k the poles and r_k their shares, the eigenvalues are the roots of
 * 1 = v_s sum r_k / (z_k - eigenvalue), and the vectors go as sqrt(r_k) / (z_k - eigenvalue).
 * Each root is held as z_lead - offset, from its nearest pole, so that no digit of a small width
 * is lost beside a large centre. The equation is then
 *
 *     offset g = v_s r_lead,   g = 1 - v_s sum r_k / (z_k - z_lead + offset), without k = lead. */
#include <math.h>
#include <stdlib.h>

#include "absorption/mixing/relaxation.h"

enum {
    BLOCK_LINES = 32,
    MAX_SWEEPS = 200
};

typedef struct {
    size_t lead;
    double complex offset; /* cm-1 */
    bool settled;
} Root;

/* Sums over the poles other than a root's lead, with d = z_k - eigenvalue. */
typedef struct {
    double complex g, slope; /* g, and its derivative by the offset */
    double complex inverses; /* of 1/d */
    double norm, doppler;    /* of r / |d|^2, and the same times the Doppler width */
} PoleSums;

static double complex inverse(double complex z)
{
    return conj(z) * (1.0 / fw_squared_size(z));
}

/* Equal poles act as one, and leave over eigenvalues that take no share. So do poles with no share.
 * Copies the others to `distinct` and gives their count; the rest go to the end of `modes`. */
static size_t deflate(const Relaxation *matrix, Mode *distinct, Mode *modes)
{
    size_t count = 0;
    for (size_t n = 0; n < matrix->count; n++) {
        const Mode pole = matrix->poles[n];
        size_t k = 0;
        while (k < count && distinct[k].value != pole.value) {
            k++;
        }
        if (k == count && pole.share != 0.0) {
            distinct[count++] = pole;
            continue;
        }
        if (k < count) {
            distinct[k].share += pole.share;
            distinct[k].doppler +=
                (pole.doppler - distinct[k].doppler) * creal(pole.share) / creal(distinct[k].share);
        }
        modes[matrix->count - 1 - (n - count)] = (Mode){pole.value, 0.0, pole.doppler};
    }
    return count;
}

static void anchor_at_nearest_pole(const Relaxation *matrix, Root *root)
{
    const double complex anchor = matrix->poles[root->lead].value;
    const double complex offset = root->offset;
    for (size_t k = 0; k < matrix->count; k++) {
        const double complex distance = matrix->poles[k].value - anchor + offset;
        if (fw_squared_size(distance) < fw_squared_size(root->offset)) {
            *root = (Root){.lead = k, .offset = distance};
        }
    }
}

static fw_status start_roots(const Relaxation *matrix, Root *roots, fw_error *error)
{
    for (size_t first = 0; first < matrix->count; first += BLOCK_LINES) {
        const size_t count =
            matrix->count - first < BLOCK_LINES ? matrix->count - first : BLOCK_LINES;
        Mode modes[BLOCK_LINES];
        TRY(fw_relaxation_solve_dense(&(Relaxation){count, matrix->poles + first, matrix->rate},
                                      modes, error));
        for (size_t n = first; n < first + count; n++) {
            Root *root = &roots[n];
            *root = (Root){.lead = n, .offset = matrix->poles[n].value - modes[n - first].value};
            anchor_at_nearest_pole(matrix, root);
            /* No two may start at one place. */
            const double size =
                cabs(root->offset) + matrix->rate * creal(matrix->poles[root->lead].share);
            root->offset += 1e-6 * size * cexp(I * (double)n);
        }
    }
    return FW_OK;
}

static PoleSums sum_over_poles(const Relaxation *matrix, const Root *root)
{
    const double complex anchor = matrix->poles[root->lead].value;
    PoleSums sums = {.g = 1.0};
    for (size_t k = 0; k < matrix->count; k++) {
        if (k != root->lead) {
            const Mode *pole = &matrix->poles[k];
            const double complex reciprocal = inverse(pole->value - anchor + root->offset);
            const double complex term = matrix->rate * creal(pole->share) * reciprocal;
            const double squared_entry = creal(pole->share) * fw_squared_size(reciprocal);
            sums.g -= term;
            sums.slope += term * reciprocal;
            sums.inverses += reciprocal;
            sums.norm += squared_entry;
            sums.doppler += squared_entry * pole->doppler;
        }
    }
    return sums;
}

/* Aberth's step (Math. Comp. 27, 339, 1973): Newton's for the characteristic polynomial with the
 * other roots divided out, so that no two converge on one eigenvalue. */
static void improve_root(const Relaxation *matrix, Root *roots, size_t n)
{
    Root *root = &roots[n];
    anchor_at_nearest_pole(matrix, root);
    const Mode *lead = &matrix->poles[root->lead];
    const PoleSums sums = sum_over_poles(matrix, root);
    double complex repulsion = 0.0;
    for (size_t k = 0; k < matrix->count; k++) {
        if (k != n) {
            repulsion += inverse(matrix->poles[roots[k].lead].value - lead->value +
                                 (root->offset - roots[k].offset));
        }
    }
    const double complex residual = root->offset * sums.g - matrix->rate * lead->share;
    const double complex step =
        residual / (sums.g + root->offset * sums.slope + residual * (sums.inverses - repulsion));
    root->offset -= step;
    root->settled = cabs(step) <= 1e-10 * cabs(root->offset);
}

static Mode root_mode(const Relaxation *matrix, const Root *root)
{
    const Mode *lead = &matrix->poles[root->lead];
    const PoleSums sums = sum_over_poles(matrix, root);
    const double share = creal(lead->share);
    /* The other entries' squared size, relative to the lead's. */
    const double spread = fw_squared_size(root->offset) / share;
    return (Mode){.value = lead->value - root->offset,
                  .share = share / (sums.g * sums.g + matrix->rate * share * sums.slope),
                  .doppler = (lead->doppler + spread * sums.doppler) / (1.0 + spread * sums.norm)};
}

static bool finish_roots(const Relaxation *matrix, Root *roots, Mode *modes)
{
    bool settled = false;
    for (int sweep = 0; sweep < MAX_SWEEPS && !settled; sweep++) {
        settled = true;
        for (size_t n = 0; n < matrix->count; n++) {
            if (!roots[n].settled) {
                improve_root(matrix, roots, n);
                settled = settled && roots[n].settled;
            }
            if (!isfinite(fw_squared_size(roots[n].offset))) {
                return false;
            }
        }
    }
    double complex lost = 0.0; /* the coupling moves strength, but keeps its sum */
    for (size_t n = 0; n < matrix->count; n++) {
        modes[n] = root_mode(matrix, &roots[n]);
        lost += matrix->poles[n].share - modes[n].share;
    }
    return settled && cabs(lost) < 1e-12;
}

fw_status fw_relaxation_solve_in_blocks(const Relaxation *matrix, Mode *modes, bool *solved,
                                        fw_error *error)
{
    Mode *distinct = calloc(matrix->count, sizeof *distinct);
    Root *roots = calloc(matrix->count, sizeof *roots);
    fw_status status = distinct == NULL || roots == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    if (status == FW_OK) {
        const Relaxation reduced = {deflate(matrix, distinct, modes), distinct, matrix->rate};
        status = start_roots(&reduced, roots, error);
        *solved = status == FW_OK && finish_roots(&reduced, roots, modes);
    }
    free(distinct);
    free(roots);
    return status;
}
