/* Plain loops that the compiler vectorises. C's own complex product would stop it from doing so,
 * and so would reading the terms through a pointer. */
#include "absorption/direct/wing.h"

#include "base/simd.h"

typedef struct {
    double re, im;
} Pair;

INLINE Pair times(Pair a, Pair b)
{
    return (Pair){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE Pair plus(Pair a, double factor, Pair b)
{
    return (Pair){a.re + factor * b.re, a.im + factor * b.im};
}

/* The small constant makes 1/0 zero, for a line with no width at its very centre. */
INLINE Pair inverse(Pair a)
{
    const double reciprocal = 1.0 / (a.re * a.re + a.im * a.im + 1e-200);
    return (Pair){a.re * reciprocal, -a.im * reciprocal};
}

/* Nordebo's eq. 60, as L (1 - q/2 + 3 q^2/4 - 15 q^3/8), where L is the Lorentz profile and q = (d
 * L)^2. */
INLINE Pair voigt_wing(double detuning, double width, double doppler)
{
    const Pair lorentz = inverse((Pair){width, -detuning});
    const Pair scaled = {doppler * lorentz.re, doppler * lorentz.im};
    const Pair q = times(scaled, scaled);
    Pair series = times(q, (Pair){0.75 - 1.875 * q.re, -1.875 * q.im});
    series = times(q, (Pair){series.re - 0.5, series.im});
    return times(lorentz, (Pair){series.re + 1.0, series.im});
}

/* The series of asymptotic_profile in profile.c, to five corrections. */
INLINE Pair refined_wing(Terms terms, size_t n, double detuning)
{
    const Pair c2 = {terms.c2_real[n], terms.c2_imag[n]};
    const Pair lorentz =
        inverse(plus((Pair){terms.width[n] + terms.dicke[n], -detuning}, -1.5, c2));
    const Pair scaled = {terms.doppler[n] * lorentz.re, terms.doppler[n] * lorentz.im};
    const Pair product = times(c2, lorentz);
    const Pair square = times(product, product);
    const Pair squares = plus(times(scaled, scaled), 2.0, product);
    const Pair h1 = plus(squares, 1.0, product);
    const Pair h2 = plus(times(squares, h1), -1.0, square);
    const Pair h3 = plus(times(squares, h2), -1.0, times(square, h1));
    const Pair h4 = plus(times(squares, h3), -1.0, times(square, h2));
    const Pair h5 = plus(times(squares, h4), -1.0, times(square, h3));
    Pair series = plus(plus((Pair){1.0, 0.0}, -1.0 / 2, h1), 3.0 / 4, h2);
    series = plus(plus(plus(series, -15.0 / 8, h3), 105.0 / 16, h4), -945.0 / 32, h5);
    const Pair profile = times(lorentz, series);
    return times(profile, inverse(plus((Pair){1.0, 0.0}, -terms.dicke[n], profile)));
}

static double complex voigt_sum(Terms terms, size_t first, size_t end, double wavenumber)
{
    double re = 0.0;
    double im = 0.0;
#pragma omp simd reduction(+ : re, im)
    for (size_t n = first; n < end; n++) {
        const double detuning = wavenumber - terms.position[n] - terms.shift[n];
        const Pair profile = voigt_wing(detuning, terms.width[n], terms.doppler[n]);
        re += terms.real[n] * profile.re - terms.imag[n] * profile.im;
        im += terms.real[n] * profile.im + terms.imag[n] * profile.re;
    }
    return re + I * im;
}

static double complex refined_sum(Terms terms, size_t first, size_t end, double wavenumber)
{
    double re = 0.0;
    double im = 0.0;
#pragma omp simd reduction(+ : re, im)
    for (size_t n = first; n < end; n++) {
        const double detuning = wavenumber - terms.position[n] - terms.shift[n];
        const Pair profile = refined_wing(terms, n, detuning);
        re += terms.real[n] * profile.re - terms.imag[n] * profile.im;
        im += terms.real[n] * profile.im + terms.imag[n] * profile.re;
    }
    return re + I * im;
}

static double truncated_sum(Terms terms, size_t first, size_t end, double wavenumber)
{
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (size_t n = first; n < end; n++) {
        const double detuning = wavenumber - terms.position[n] - terms.shift[n];
        const double inside = 0.5 + copysign(0.5, terms.cutoff - fabs(detuning));
        const Pair profile = voigt_wing(detuning, terms.width[n], terms.doppler[n]);
        sum += inside * terms.real[n] * (profile.re - terms.pedestal[n]);
    }
    return sum;
}

double complex KERNEL(fw_direct_wing)(const Terms *terms, size_t first, size_t end,
                                      double wavenumber)
{
    if (terms->pedestal != NULL) {
        return truncated_sum(*terms, first, end, wavenumber);
    }
    return terms->dicke != NULL ? refined_sum(*terms, first, end, wavenumber)
                                : voigt_sum(*terms, first, end, wavenumber);
}
