/* Full line mixing: the eigen-lines of the relaxation matrix of a group's strongest lines. */
#ifndef FARWING_ABSORPTION_DIAGONAL_H
#define FARWING_ABSORPTION_DIAGONAL_H

#include "absorption/absorber.h"

/* The lines of one group in one slab. */
typedef struct {
    size_t count;
    const double *weight;  /* S'', in any unit */
    const double *width;   /* cm-1, without the Dicke rate */
    const double *centre;  /* cm-1, shifted */
    const double *doppler; /* cm-1, 1/e half width; null for none */
} DiagonalInput;

/* Adds (amplitude_real + i amplitude_imag) D / (1 - beta D) to C (Nordebo's eq. 81). */
typedef struct {
    double centre; /* cm-1 */
    /* cm-1. A rate above the passive one can make it negative for one eigen-line. D is then that
     * of the positive width, reflected: D(-width) = -conj(D(width)). This is already folded in, so
     * the width here is never negative. */
    double width;
    double doppler; /* cm-1: that of the lines it is made of */
    double amplitude_real, amplitude_imag;
} EigenLine;

/* `count` eigen-lines, by ascending centre, replace the `count` lines listed in `coupled`. */
typedef struct {
    size_t count;
    size_t *coupled; /* ascending indices into the input */
    EigenLine *lines;
} EigenLines;

/* Safe from any number of threads, and the same bits from each. The time grows as the square of
 * the number of coupled lines. On failure `eigen` is left empty. */
fw_status fw_diagonalize(const DiagonalInput *input, const ModelOptions *options, EigenLines *eigen,
                         fw_error *error);
void fw_eigen_lines_free(EigenLines *eigen);
void fw_eigen_lines_sort(EigenLine *lines, size_t count); /* by centre */

/* Refuses to couple more lines than this machine has memory for the whole matrix of. */
fw_status fw_diagonal_check_size(size_t count, fw_error *error);

#endif
