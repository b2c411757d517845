/* The eigenpairs of Gamma + i nu0 (Nordebo's eq. 16, eq. 63), which is a diagonal matrix of
 * poles less v_s m m^T, where m is the unit vector along M. */
#ifndef FARWING_ABSORPTION_MIXING_RELAXATION_H
#define FARWING_ABSORPTION_MIXING_RELAXATION_H

#include <complex.h>
#include <stdbool.h>

#include "base/error.h"

/* A line before or after the coupling. */
typedef struct {
    double complex value; /* cm-1: a pole or an eigenvalue, with the centre as imaginary part */
    double complex share; /* of C0: m^2, which is real, or a^2 / C0 (Nordebo's eq. 24) */
    double doppler;       /* cm-1; of an eigen-line, the mean over its vector's squared entries */
} Mode;

typedef struct {
    size_t count;
    const Mode *poles; /* roughly by ascending centre */
    double rate;       /* v_s, cm-1 */
} Relaxation;

static inline double fw_squared_size(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* By LAPACKE, in cubic time. It rounds relative to the span of the centres, which at low pressure
 * is far more than the widths, but it holds for any matrix. */
fw_status fw_relaxation_solve_dense(const Relaxation *matrix, Mode *modes, fw_error *error);

/* In quadratic time and to rounding at any pressure: LAPACKE solves blocks of neighbouring lines,
 * and the whole matrix's secular equation corrects them. `solved` is false if that fails, as it
 * does where two eigenvectors merge. */
fw_status fw_relaxation_solve_in_blocks(const Relaxation *matrix, Mode *modes, bool *solved,
                                        fw_error *error);

#endif
