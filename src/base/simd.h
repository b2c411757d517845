/* Vector maths for kernel files: one source for every instruction set and both precisions.
 * Vec is a native vector of LANES values of type Real, and takes C's arithmetic operators. */
#ifndef FARWING_BASE_SIMD_H
#define FARWING_BASE_SIMD_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define KERNEL_PASTE(name, isa, bits) name##_##isa##_##bits
#define KERNEL_EXPAND(name, isa, bits) KERNEL_PASTE(name, isa, bits)
#define KERNEL(name) KERNEL_EXPAND(name, KERNEL_ISA, KERNEL_BITS)

#define INLINE static inline __attribute__((always_inline))

#if defined(__AVX512F__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#define X86(operation) X86_TYPED(_mm512_##operation)
#elif defined(__AVX2__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#define X86(operation) X86_TYPED(_mm256_##operation)
#else
#define VECTOR_BYTES 16
#endif

#if KERNEL_BITS == 32
typedef float Real;
typedef int32_t RealBits;
#define X86_TYPED(name) name##_ps
#define MANTISSA_BITS 23
#else
typedef double Real;
typedef int64_t RealBits;
#define X86_TYPED(name) name##_pd
#define MANTISSA_BITS 52
#endif

enum {
    LANES = VECTOR_BYTES * 8 / KERNEL_BITS
};

typedef Real Vec __attribute__((vector_size(VECTOR_BYTES)));
/* What comparing two vectors gives: all bits set in the lanes where the comparison holds. */
typedef RealBits Mask __attribute__((vector_size(VECTOR_BYTES)));

INLINE Vec vec_splat(Real value)
{
    return value - (Vec){0};
}

INLINE Vec vec_load(const Real *from)
{
    Vec value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void vec_store(Real *to, Vec value)
{
    memcpy(to, &value, sizeof value);
}

INLINE Vec vec_load_doubles(const double *from)
{
    double __attribute__((vector_size(LANES * sizeof(double)))) value;
    memcpy(&value, from, sizeof value);
    return __builtin_convertvector(value, Vec);
}

INLINE Vec vec_load_floats(const float *from)
{
#if KERNEL_BITS == 64 && VECTOR_BYTES == 64
    return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#elif KERNEL_BITS == 64 && VECTOR_BYTES == 32
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
#else
    float __attribute__((vector_size(LANES * sizeof(float)))) value;
    memcpy(&value, from, sizeof value);
    return __builtin_convertvector(value, Vec);
#endif
}

/* 0, 1, 2, ... */
INLINE Vec vec_lane_numbers(void)
{
    static const Real numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return vec_load(numbers);
}

/* Lane by lane, a < b ? yes : no. */
INLINE Vec vec_if_less(Vec a, Vec b, Vec yes, Vec no)
{
#if VECTOR_BYTES == 64 && KERNEL_BITS == 32
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), no, yes);
#elif VECTOR_BYTES == 64
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), no, yes);
#elif VECTOR_BYTES == 32
    return X86(blendv)(no, yes, X86(cmp)(a, b, _CMP_LT_OQ));
#else
    const Mask less = (Mask)(a < b);
    return (Vec)((less & (Mask)yes) | (~less & (Mask)no));
#endif
}

/* One bit for each lane where a < b, the first lane lowest. */
INLINE unsigned vec_less_bits(Vec a, Vec b)
{
#if VECTOR_BYTES == 64 && KERNEL_BITS == 32
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#elif VECTOR_BYTES == 64
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif VECTOR_BYTES == 32
    return (unsigned)X86(movemask)(X86(cmp)(a, b, _CMP_LT_OQ));
#else
    unsigned bits = 0;
    for (int lane = 0; lane < LANES; lane++) {
        bits |= (unsigned)(a[lane] < b[lane]) << lane;
    }
    return bits;
#endif
}

INLINE Vec vec_min(Vec a, Vec b)
{
#ifdef X86
    return X86(min)(a, b);
#else
    return vec_if_less(a, b, a, b);
#endif
}

INLINE Vec vec_max(Vec a, Vec b)
{
#ifdef X86
    return X86(max)(a, b);
#else
    return vec_if_less(b, a, a, b);
#endif
}

INLINE Vec vec_abs(Vec a)
{
    return (Vec)((Mask)a & ~(Mask)vec_splat((Real)-0.0));
}

INLINE Vec vec_sqrt(Vec a)
{
#ifdef X86
    return X86(sqrt)(a);
#else
    for (int lane = 0; lane < LANES; lane++) {
        a[lane] = (Real)sqrt(a[lane]);
    }
    return a;
#endif
}

/* 1/a to about two units in the last place, for finite a of normal size. */
INLINE Vec vec_reciprocal(Vec a)
{
#if VECTOR_BYTES == 64
    Vec guess = X86(rcp14)(a);
    const Vec residual = 1 - a * guess;
#if KERNEL_BITS == 32
    return guess + guess * residual;
#else
    guess += guess * residual;
    return guess + guess * (residual * residual);
#endif
#else
    return 1 / a;
#endif
}

INLINE Real vec_sum(Vec a)
{
#if VECTOR_BYTES == 64
    return X86(reduce_add)(a);
#else
    Real sum = a[0];
    for (int lane = 1; lane < LANES; lane++) {
        sum += a[lane];
    }
    return sum;
#endif
}

INLINE Real vec_least(Vec a)
{
#if VECTOR_BYTES == 64
    return X86(reduce_min)(a);
#else
    Real least = a[0];
    for (int lane = 1; lane < LANES; lane++) {
        least = a[lane] < least ? a[lane] : least;
    }
    return least;
#endif
}

INLINE Real vec_greatest(Vec a)
{
    return -vec_least(-a);
}

/* e^x to about two units in the last place, for x below the overflow of Real. It stops falling at
 * e^-80 in single precision and e^-700 in double, so that it never returns a subnormal number. */
INLINE Vec vec_exp(Vec x)
{
    const Real shifter = (Real)1.5 * (Real)((RealBits)1 << MANTISSA_BITS);
    x = vec_max(x, vec_splat(KERNEL_BITS == 32 ? -80 : -700));
    const Vec shifted = x * (Real)1.44269504088896340736 + shifter; /* rounds to a whole number */
    const Vec twos = shifted - shifter;
    const Vec r = x - twos * (Real)0.693359375 + twos * (Real)2.12194440054690582768e-4;
#if KERNEL_BITS == 32
    Vec series = vec_splat((Real)(1.0 / 720));
#else
    Vec series = vec_splat(1.0 / 479001600);
    series = series * r + 1.0 / 39916800;
    series = series * r + 1.0 / 3628800;
    series = series * r + 1.0 / 362880;
    series = series * r + 1.0 / 40320;
    series = series * r + 1.0 / 5040;
    series = series * r + 1.0 / 720;
#endif
    series = series * r + (Real)(1.0 / 120);
    series = series * r + (Real)(1.0 / 24);
    series = series * r + (Real)(1.0 / 6);
    series = series * r + (Real)0.5;
    series = series * r + 1;
    series = series * r + 1;
#if VECTOR_BYTES == 64
    return X86(scalef)(series, twos);
#else
    const Mask exponent = (Mask)shifted - (Mask)vec_splat(shifter);
    return (Vec)((Mask)series + exponent * ((RealBits)1 << MANTISSA_BITS));
#endif
}

#endif
