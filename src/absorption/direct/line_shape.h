/* One line's complex profile at any detuning, for the direct sum, on libcerf's Faddeeva function.
 */
#ifndef FARWING_ABSORPTION_DIRECT_LINE_SHAPE_H
#define FARWING_ABSORPTION_DIRECT_LINE_SHAPE_H

#include <complex.h>

/* All in cm-1. Any of them may be zero. */
typedef struct {
    double width;   /* without the Dicke rate; at least 1.5 c2_real */
    double doppler; /* 1/e half width */
    double dicke;
    double c2_real, c2_imag;
} LineShape;

/* D / (1 - beta D) in cm (Nordebo's eq. 59, eq. 42), `detuning` cm-1 above the shifted centre.
 * Its real part has an area of pi. A line with no width of any kind gives 0 at its centre. */
double complex fw_direct_profile(const LineShape *shape, double detuning);

#endif
