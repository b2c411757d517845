/* The Faddeeva function w(z) on vectors, for Im z >= 0, with the real part accurate relative to
 * itself even where it is far smaller than the imaginary part. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_FADDEEVA_H
#define FARWING_ABSORPTION_FAST_FADDEEVA_H

#include "absorption/fast/faddeeva_table.h"
#include "base/constants.h"
#include "base/simd.h"

typedef struct {
    Vec re, im;
} Complex;

INLINE Complex complex_add(Complex a, Complex b)
{
    return (Complex){a.re + b.re, a.im + b.im};
}

INLINE Complex complex_multiply(Complex a, Complex b)
{
    return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* a b + c */
INLINE Complex complex_multiply_add(Complex a, Complex b, Complex c)
{
    return (Complex){c.re + a.re * b.re - a.im * b.im, c.im + a.re * b.im + a.im * b.re};
}

INLINE Complex complex_scale(Complex a, Vec factor)
{
    return (Complex){a.re * factor, a.im * factor};
}

INLINE Complex complex_reciprocal(Complex a)
{
    const Vec inverse = vec_reciprocal(a.re * a.re + a.im * a.im);
    return (Complex){a.re * inverse, -a.im * inverse};
}

INLINE Complex complex_if_less(Vec a, Vec b, Complex yes, Complex no)
{
    return (Complex){vec_if_less(a, b, yes.re, no.re), vec_if_less(a, b, yes.im, no.im)};
}

/* sqrt(pi)/d w((x + iy)/d) far from the origin: with u = 1/(y - ix) and `variance` = d^2/2, it is
 * u (1 - variance u^2 + 3 variance^2 u^4 - ...), taken to `terms` corrections. */
INLINE Complex faddeeva_series(Vec x, Vec y, Vec variance, int terms)
{
    const Vec inverse = vec_reciprocal(x * x + y * y);
    const Complex u = {y * inverse, x * inverse};
    if (terms == 0) {
        return u;
    }
    /* q = -variance u^2, and the sum is 1 + q (1 + 3q (1 + 5q ...)). */
    const Complex q = {variance * (u.im * u.im - u.re * u.re), -2 * variance * u.re * u.im};
    Complex sum = {1 + (Real)(2 * terms - 1) * q.re, (Real)(2 * terms - 1) * q.im};
    for (int k = terms - 1; k > 0; k--) {
        const Complex product = complex_multiply(q, sum);
        sum = (Complex){1 + (Real)(2 * k - 1) * product.re, (Real)(2 * k - 1) * product.im};
    }
    return complex_multiply(u, sum);
}

/* Weideman's form: 2 p(Z)/(L - iz)^2 + 1/(sqrt(pi) (L - iz)), with Z = (L + iz)/(L - iz). */
INLINE Complex faddeeva_rational(const FaddeevaTable *table, Vec x, Vec y)
{
#if KERNEL_BITS == 32
    const Real *coefficient = table->rational_single;
#else
    const Real *coefficient = table->rational;
#endif
    const Real scale = (Real)table->scale;
    const Complex inverse = complex_reciprocal((Complex){scale + y, -x});
    const Complex z = {2 * scale * inverse.re - 1, 2 * scale * inverse.im};
    /* Real coefficients need two real operations each (Knuth, TAOCP 4.6.4). */
    const Vec trace = z.re + z.re;
    const Vec norm = z.re * z.re + z.im * z.im;
    Vec a = vec_splat(coefficient[0]);
    Vec b = vec_splat(coefficient[1]);
    for (int n = 2; n < table->rational_terms; n += 2) {
        const Vec next = b + trace * a;
        b = coefficient[n] - norm * a;
        a = b + trace * next;
        b = coefficient[n + 1] - norm * next;
    }
    const Complex half = complex_multiply((Complex){z.re * a + b, z.im * a}, inverse);
    return complex_multiply((Complex){2 * half.re + (Real)(1 / SQRT_PI), 2 * half.im}, inverse);
}

/* The Taylor series upward from the real axis, where Re w = exp(-x^2). It is for moderate x, and
 * for y up to `height`, itself at most the table's small_height. */
INLINE Complex faddeeva_near_axis(const FaddeevaTable *table, Vec x, Vec y, Real height)
{
    Complex before = {vec_exp(-x * x), faddeeva_rational(table, x, vec_splat(0)).im};
    const Vec slope = 2 * x * y;
    const Vec curve = 2 * y * y;
    Complex term = {slope * before.im - (Real)(2 / SQRT_PI) * y, -slope * before.re};
    Complex sum = complex_add(before, term);
    /* Where exp(-x^2) matters, 2x is below 8, so term k is at most (8y)^k / k! of the first.
     * Elsewhere the real part lies in the odd terms, so the sum ends on one. */
    static const Real inverses[] = {1. / 2, 1. / 3, 1. / 4,  1. / 5,  1. / 6,  1. / 7,
                                    1. / 8, 1. / 9, 1. / 10, 1. / 11, 1. / 12, 1. / 13};
    Real bound = 32 * height * height;
    for (size_t k = 0; k + 2 < COUNT_OF(inverses) && (k % 2 == 1 || bound > (Real)table->accuracy);
         k++) {
        const Complex next = {(slope * term.im + curve * before.re) * inverses[k],
                              (curve * before.im - slope * term.re) * inverses[k]};
        before = term;
        term = next;
        sum = complex_add(sum, term);
        bound *= 8 * height * inverses[k + 1];
    }
    return sum;
}

/* w(x + iy) for any x and any y >= 0. */
INLINE Complex faddeeva(const FaddeevaTable *table, Vec x, Vec y)
{
    const unsigned all = (1U << LANES) - 1;
    const Vec radius = x * x + y * y;
    const Vec far = vec_splat((Real)table->series_from[table->series_terms]);
    const Vec small = vec_splat((Real)table->small_height);
    const unsigned inner = vec_less_bits(radius, far);
    const unsigned low = vec_less_bits(y, small);
    Complex w = {0};
    if (inner != all) {
        w = faddeeva_series(x, y, vec_splat((Real)0.5), table->series_terms);
        w = complex_scale(w, vec_splat((Real)(1 / SQRT_PI)));
        if (low != 0) {
            w.re += vec_if_less(y, small, vec_exp(-x * x), vec_splat(0));
        }
    }
    if ((inner & ~low) != 0) {
        w = complex_if_less(radius, far, faddeeva_rational(table, x, y), w);
    }
    if ((inner & low) != 0) {
        const Complex close = faddeeva_near_axis(table, x, y, vec_greatest(vec_min(y, small)));
        w = complex_if_less(radius, far, complex_if_less(y, small, close, w), w);
    }
    return w;
}

#endif
