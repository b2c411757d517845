/* A Voigt profile as a ratio of real polynomials in the detuning. Once a line's coefficients are
 * known it needs no branch and one reciprocal, but its error is absolute. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_SHAPE_H
#define FARWING_ABSORPTION_FAST_SHAPE_H

#include "absorption/fast/faddeeva.h"

#if KERNEL_BITS == 32
#define SHAPE_ORDER 6
#define SHAPE_ERROR 5e-6
#define SHAPE_RANGE 300 /* in units of width + doppler; beyond it the powers may overflow */
#else
#define SHAPE_ORDER 8
#define SHAPE_ERROR 6e-8
#define SHAPE_RANGE 1e9
#endif
#define ROUGH_SHAPE_ORDER 3
#define ROUGH_SHAPE_ERROR 2.5e-3
#define ROUGH_SHAPE_RANGE 1e5

/* sqrt(pi) w(is) = P(s)/Q(s), lowest power first: minimax fits on the real axis of z, with the
 * exact leading term. The error is at most SHAPE_ERROR / (1 + |z|^2 / 9) of the peak. */
typedef struct {
    int order;
    Real numerator[SHAPE_ORDER], denominator[SHAPE_ORDER + 1];
} ShapeFit;

#if KERNEL_BITS == 32
static const ShapeFit fine_fit = {
    SHAPE_ORDER,
    {85.46781924F, 124.2032051F, 88.07845736F, 36.22872645F, 8.64151794F, 1},
    {48.22023807F, 124.4835172F, 141.9421923F, 92.38313674F, 36.73010508F, 8.641456859F, 1}};
#else
static const ShapeFit fine_fit = {
    SHAPE_ORDER,
    {1071.691855, 1947.919323, 1751.449827, 975.6907198, 360.1355721, 88.1072451, 13.36141565, 1},
    {604.6374129, 1781.255789, 2393.445351, 1924.769796, 1019.251588, 366.8157011, 88.60727587,
     13.36141483, 1}};
#endif
static const ShapeFit rough_fit = {
    ROUGH_SHAPE_ORDER, {3.818292F, 2.987221F, 1}, {2.149553F, 4.137942F, 3.014649F, 1}};

INLINE Vec vec_quotient(Vec a, Vec b)
{
    return VECTOR_BYTES == 64 ? a * vec_reciprocal(b) : a / b;
}

typedef union {
    Vec vector;
    Real lanes[LANES];
} Lanes;

/* For a vector of lines, with x = detuning per_width: D = (re + i x im) / below, each a polynomial
 * in x^2. The last coefficient of `below`, left out, is 1. */
typedef struct {
    Lanes re[SHAPE_ORDER], im[SHAPE_ORDER], below[SHAPE_ORDER];
    Lanes per_width; /* 1/(width + doppler) */
    Lanes limit;     /* the x^2 up to which the caller will use it */
} Shapes;

/* Writes a polynomial of this degree in s = (height - i x)/gauss, times gauss^degree, as one in
 * -i x. Here height + gauss = 1, so that either width may be zero. */
INLINE void recentre(const Real *coefficient, int degree, Vec height, Vec gauss, Vec *powers)
{
    Vec scale = vec_splat(1);
    powers[degree + 1] = vec_splat(0);
#pragma GCC unroll 9
    for (int k = degree; k >= 0; k--) {
        powers[k] = coefficient[k] * scale;
        scale *= gauss;
    }
#pragma GCC unroll 8
    for (int pass = 0; pass < degree; pass++) {
#pragma GCC unroll 8
        for (int k = degree - 1; k >= pass; k--) {
            powers[k] += height * powers[k + 1];
        }
    }
}

/* The coefficient of x^power in a(-ix) conj(b(-ix)): real if the power is even, else imaginary. */
INLINE Vec product_term(const Vec *a, const Vec *b, int order, int power)
{
    Vec sum = {0};
#pragma GCC unroll 9
    for (int j = 0; j <= order; j++) {
        if (j <= power && power - j <= order) {
            sum += (j + power / 2) % 2 == 0 ? a[j] * b[power - j] : -a[j] * b[power - j];
        }
    }
    return sum;
}

/* Makes the shapes of `factor` times D, and leaves `limit` to the caller. */
INLINE void shape_lines(const ShapeFit *fit, Vec width, Vec doppler, Vec factor, bool imaginary,
                        Shapes *shapes)
{
    const int order = fit->order;
    const Vec per_width = vec_reciprocal(width + doppler);
    Vec p[SHAPE_ORDER + 2];
    Vec q[SHAPE_ORDER + 2];
    recentre(fit->numerator, order - 1, width * per_width, doppler * per_width, p);
    recentre(fit->denominator, order, width * per_width, doppler * per_width, q);
#pragma GCC unroll 8
    for (int k = 0; k < order; k++) {
        shapes->re[k].vector = product_term(p, q, order, 2 * k) * (factor * per_width);
        shapes->below[k].vector = product_term(q, q, order, 2 * k);
        if (imaginary) {
            shapes->im[k].vector = product_term(p, q, order, 2 * k + 1) * (factor * per_width);
        }
    }
    shapes->per_width.vector = per_width;
}

/* One line's shape at x. */
INLINE Complex shape_at(const Shapes *shapes, size_t lane, Vec x)
{
    const Vec square = x * x;
    Vec re = vec_splat(shapes->re[SHAPE_ORDER - 1].lanes[lane]);
    Vec im = vec_splat(shapes->im[SHAPE_ORDER - 1].lanes[lane]);
    Vec below = square + shapes->below[SHAPE_ORDER - 1].lanes[lane];
#pragma GCC unroll 8
    for (int k = SHAPE_ORDER - 2; k >= 0; k--) {
        re = re * square + shapes->re[k].lanes[lane];
        im = im * square + shapes->im[k].lanes[lane];
        below = below * square + shapes->below[k].lanes[lane];
    }
    return complex_scale((Complex){re, im * x}, vec_reciprocal(below));
}

#endif
