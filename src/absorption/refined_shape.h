/* The speed-dependent, Dicke-narrowed profile on vectors. For kernel files only.
 *
 * With a = width + beta - 3 C2 / 2 - i detuning, d the Doppler width and F(Z) = w(iZ), the velocity
 * integral of Nordebo's eq. 42 is (Ngo et al., JQSRT 129, 89, 2013, appendix A)
 *
 *     D = sqrt(pi)/d (F(Z1) - F(Z2)),   Z1, Z2 = (sqrt(d^2 + 4 a C2) -+ d) / (2 C2).
 *
 * Both Z have a positive real part. The difference cancels where |Z1| is large or Z2 - Z1 is small,
 * and there it is taken term by term in a series. */
#ifndef FARWING_ABSORPTION_REFINED_SHAPE_H
#define FARWING_ABSORPTION_REFINED_SHAPE_H

#include "absorption/fast/faddeeva.h"

/* The principal root, for z off the negative real axis, with each part accurate on its own. */
INLINE Complex complex_root(Complex z)
{
    const Vec size = vec_sqrt(z.re * z.re + z.im * z.im);
    const Vec larger = vec_sqrt((Real)0.5 * (size + vec_abs(z.re)) + (Real)1e-37);
    const Vec smaller = (Real)0.5 * z.im * vec_reciprocal(larger);
    const Vec zero = vec_splat(0);
    const Complex left = {vec_abs(smaller), vec_if_less(z.im, zero, -larger, larger)};
    return complex_if_less(z.re, zero, left, (Complex){larger, smaller});
}

/* D = (1 - h1/2 + 3 h2/4 - ...) / a, from F's asymptotic series. Here h_k is the sum of the 2k + 1
 * products of 2k factors 1/Z1 or 1/Z2, which needs no root and no division by C2 or d. */
INLINE Complex refined_series(Complex a, Complex c2, Real doppler, int terms)
{
    const Complex lorentz = complex_reciprocal(a);
    const Complex product = complex_multiply(c2, lorentz); /* 1/(Z1 Z2) */
    const Complex scaled = complex_scale(lorentz, vec_splat(doppler));
    const Complex squares = complex_multiply_add(scaled, scaled, complex_add(product, product));
    const Complex minus_square = complex_multiply(product, (Complex){-product.re, -product.im});
    Complex before = {vec_splat(1), vec_splat(0)};
    Complex h = complex_add(squares, product);
    Real factor = (Real)-0.5;
    Complex sum = {1 + factor * h.re, factor * h.im};
    for (int k = 2; k <= terms; k++) {
        const Complex next =
            complex_multiply_add(squares, h, complex_multiply(minus_square, before));
        before = h;
        h = next;
        factor *= (Real)(0.5 - k);
        sum = (Complex){sum.re + factor * h.re, sum.im + factor * h.im};
    }
    return complex_multiply(lorentz, sum);
}

/* (F(Z + half) - F(Z - half)) / (2 half), given F(Z), from F' = 2 Z F - 2/sqrt(pi). `half_size` is
 * |half|, at most 1/4. */
INLINE Complex refined_slope(Complex z, Complex value, Complex half, Real half_size, Real accuracy)
{
    const Complex square = complex_multiply(half, half);
    /* Taylor's coefficients n - 1 and n, both times half^(n - 1). */
    Complex even = value;
    Complex odd = {2 * (z.re * value.re - z.im * value.im) - (Real)(2 / SQRT_PI),
                   2 * (z.re * value.im + z.im * value.re)};
    Complex sum = odd;
    Real bound = 1;
    for (int n = 3; n < 24; n += 2) {
        bound *= 2 * half_size * half_size / (Real)n;
        if (bound < (Real)0.01 * accuracy) {
            break;
        }
        even = complex_scale(complex_multiply_add(z, odd, even), vec_splat(2 / (Real)(n - 1)));
        odd = complex_scale(complex_multiply_add(z, even, odd), vec_splat(2 / (Real)n));
        even = complex_multiply(even, square);
        odd = complex_multiply(odd, square);
        sum = complex_add(sum, odd);
    }
    return sum;
}

/* D from the Faddeeva function, for a line with a Doppler width or C2, whose size is `c2_size`.
 * Only Z1 can lie near the imaginary axis, so the plain rational form serves for the other
 * arguments. */
INLINE Complex refined_core(const FaddeevaTable *table, Complex a, Complex c2, Real c2_size,
                            Real doppler)
{
    const Complex product = complex_multiply(a, c2);
    const Complex root =
        complex_root((Complex){doppler * doppler + 4 * product.re, 4 * product.im});
    const Complex half_inverse =
        c2_size > (Real)1e-17 * doppler ? complex_reciprocal(complex_add(c2, c2)) : (Complex){0};
    if (2 * doppler < c2_size) {
        const Complex middle = complex_multiply(root, half_inverse);
        const Complex slope = refined_slope(middle, faddeeva_rational(table, -middle.im, middle.re),
                                            complex_scale(half_inverse, vec_splat(doppler)),
                                            doppler / (2 * c2_size), (Real)table->accuracy);
        return complex_scale(complex_multiply(slope, half_inverse),
                             vec_splat((Real)(-2 * SQRT_PI)));
    }
    const Complex sum = {root.re + doppler, root.im};
    const Complex first = complex_multiply(complex_add(a, a), complex_reciprocal(sum));
    Complex value = faddeeva(table, -first.im, vec_abs(first.re));
    if (c2_size > (Real)1e-17 * doppler) {
        const Complex second = complex_multiply(sum, half_inverse);
        const Complex other = faddeeva_rational(table, -second.im, second.re);
        value = (Complex){value.re - other.re, value.im - other.im};
    }
    return complex_scale(value, vec_splat((Real)SQRT_PI / doppler));
}

/* The |a| from which refined_series holds: |Z1|^2 is at least R where |a| >= sqrt(R) d + R |C2|.
 * The series lacks the Gaussian core, which a line with little width shows out to 8 d. */
INLINE Real refined_edge(const FaddeevaTable *table, Real width, Real c2_size, Real doppler)
{
    const double radius = table->series_from[table->series_terms];
    const bool gaussian = width < (Real)table->small_height * doppler && radius < 64.0;
    return (Real)((gaussian ? 8.0 : sqrt(radius)) * doppler + radius * c2_size);
}

/* How many corrections refined_series needs where |a| is at least `size`. The real part's error is
 * one power of Z1^2 larger than that of a Voigt line, so it takes one correction more. */
INLINE int refined_terms(const FaddeevaTable *table, double size, double c2_size, double doppler)
{
    int k = 0;
    for (; k < table->series_terms; k++) {
        const double left = size - table->series_from[k] * c2_size;
        if (left >= 0.0 && left * left >= table->series_from[k] * doppler * doppler) {
            break;
        }
    }
    return k + 1;
}

/* D / (1 - beta D) in cm (Nordebo's eq. 59), `detuning` above the shifted centre. All arguments are
 * in cm-1 and may be zero. The width is without the Dicke rate, and at least 1.5 c2_real >= 0. */
INLINE Complex refined_profile(const FaddeevaTable *table, Vec detuning, Real width, Real doppler,
                               Real dicke, Real c2_real, Real c2_imag)
{
    const Real slowest = width + dicke - (Real)1.5 * c2_real; /* the width of a molecule at rest */
    const Complex a = {vec_splat(slowest > (Real)1e-18 ? slowest : (Real)1e-18),
                       -detuning - (Real)1.5 * c2_imag};
    const Complex c2 = {vec_splat(c2_real), vec_splat(c2_imag)};
    const Real c2_size = (Real)sqrt((double)c2_real * c2_real + (double)c2_imag * c2_imag);
    const Vec squared_size = a.re * a.re + a.im * a.im;
    const Real edge = refined_edge(table, width, c2_size, doppler);
    const Real nearest = vec_least(squared_size);
    Complex profile = {0};
    if (nearest >= edge * edge) {
        const int terms = refined_terms(table, sqrt((double)nearest), c2_size, doppler);
        profile = refined_series(a, c2, doppler, terms);
    } else {
        const Vec far = vec_splat(edge * edge);
        profile = refined_core(table, a, c2, c2_size, doppler);
        if (vec_less_bits(far, squared_size) != 0) {
            const Complex series = refined_series(a, c2, doppler, table->series_terms + 1);
            profile = complex_if_less(far, squared_size, series, profile);
        }
    }
    if (dicke > 0) {
        const Complex narrowing = {1 - dicke * profile.re, -dicke * profile.im};
        profile = complex_multiply(profile, complex_reciprocal(narrowing));
    }
    return profile;
}

#endif
