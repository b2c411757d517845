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

/* (from - origin) * factor, worked out in double precision and then rounded to Real. */
INLINE Vec vec_load_mapped(const double *from, double origin, double factor)
{
#if KERNEL_BITS == 64
    return (vec_load(from) - origin) * factor;
#elif VECTOR_BYTES == 64
    const __m256 low = _mm512_cvtpd_ps((_mm512_loadu_pd(from) - origin) * factor);
    const __m256 high = _mm512_cvtpd_ps((_mm512_loadu_pd(from + 8) - origin) * factor);
    return _mm512_insertf32x8(_mm512_castps256_ps512(low), high, 1);
#elif VECTOR_BYTES == 32
    const __m128 low = _mm256_cvtpd_ps((_mm256_loadu_pd(from) - origin) * factor);
    const __m128 high = _mm256_cvtpd_ps((_mm256_loadu_pd(from + 4) - origin) * factor);
    return _mm256_set_m128(high, low);
#else
    return (Vec){(Real)((from[0] - origin) * factor), (Real)((from[1] - origin) * factor),
                 (Real)((from[2] - origin) * factor), (Real)((from[3] - origin) * factor)};
#endif
}

INLINE Vec vec_load_doubles(const double *from)
{
    return vec_load_mapped(from, 0.0, 1.0);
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

INLINE Vec vec_reverse(Vec a)
{
#if VECTOR_BYTES * 8 / KERNEL_BITS == 16
    return (Vec){a[15], a[14], a[13], a[12], a[11], a[10], a[9], a[8],
                 a[7],  a[6],  a[5],  a[4],  a[3],  a[2],  a[1], a[0]};
#elif VECTOR_BYTES * 8 / KERNEL_BITS == 8
    return (Vec){a[7], a[6], a[5], a[4], a[3], a[2], a[1], a[0]};
#elif VECTOR_BYTES * 8 / KERNEL_BITS == 4
    return (Vec){a[3], a[2], a[1], a[0]};
#else
    return (Vec){a[1], a[0]};
#endif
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

/* The bits of the first `count` lanes, which may be more than there are. */
INLINE unsigned vec_first_bits(size_t count)
{
    return (1U << (count < LANES ? count : LANES)) - 1;
}

/* table[index[lane]], for a table of 32 values. */
INLINE Vec vec_lookup(const Real *table, const uint8_t *index)
{
#if VECTOR_BYTES == 64 && KERNEL_BITS == 32
    const __m512i wide = _mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)index));
    return _mm512_permutex2var_ps(vec_load(table), wide, vec_load(table + 16));
#elif VECTOR_BYTES == 64
    const __m512i wide = _mm512_cvtepu8_epi64(_mm_loadl_epi64((const void *)index));
    return _mm512_mask_blend_pd(
        _mm512_test_epi64_mask(wide, _mm512_set1_epi64(16)),
        _mm512_permutex2var_pd(vec_load(table), wide, vec_load(table + 8)),
        _mm512_permutex2var_pd(vec_load(table + 16), wide, vec_load(table + 24)));
#elif VECTOR_BYTES == 32 && KERNEL_BITS == 32
    const __m256i wide = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)index));
    const Vec odd_vector = (Vec)_mm256_slli_epi32(wide, 28);
    Vec halves[2];
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; half++) {
        halves[half] = _mm256_blendv_ps(
            _mm256_permutevar8x32_ps(vec_load(table + 16 * half), wide),
            _mm256_permutevar8x32_ps(vec_load(table + 16 * half + 8), wide), odd_vector);
    }
    return _mm256_blendv_ps(halves[0], halves[1], (Vec)_mm256_slli_epi32(wide, 27));
#else
    Vec values = {0};
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++) {
        values[lane] = table[index[lane]];
    }
    return values;
#endif
}

#if VECTOR_BYTES == 32
/* The numbers of the bits that are set, a byte each. */
INLINE __m128i vec_set_lanes(unsigned bits)
{
    static const uint32_t packed[] = {0x0,   0x0,     0x1,     0x100,    0x2,   0x200,
                                      0x201, 0x20100, 0x3,     0x300,    0x301, 0x30100,
                                      0x302, 0x30200, 0x30201, 0x3020100};
#if KERNEL_BITS == 32
    const uint64_t upper = (uint64_t)packed[bits >> 4] + 0x04040404;
    const uint64_t lanes = packed[bits & 15] | upper << 8 * __builtin_popcount(bits & 15);
    return _mm_cvtsi64_si128((int64_t)lanes);
#else
    return _mm_cvtsi32_si128((int)packed[bits]);
#endif
}
#endif

/* Packs the lanes whose bits are set to the front of `to`, and may overwrite a whole vector. */
INLINE void vec_store_packed(Real *to, Vec value, unsigned bits)
{
#if VECTOR_BYTES == 64
    vec_store(to, X86(maskz_compress)(bits, value));
#elif VECTOR_BYTES == 32
#if KERNEL_BITS == 32
    const __m256i order = _mm256_cvtepu8_epi32(vec_set_lanes(bits));
#else
    const __m256i lanes = _mm256_cvtepu8_epi64(vec_set_lanes(bits));
    const __m256i order = (lanes << 1 | lanes << 33) + ((int64_t)1 << 32);
#endif
    vec_store(to, (Vec)_mm256_permutevar8x32_ps((__m256)value, order));
#else
    for (int lane = 0; lane < LANES; lane++) {
        *to = value[lane];
        to += bits >> lane & 1;
    }
#endif
}

/* Writes first + lane for each set bit, and gives their number. May overwrite LANES entries. */
INLINE size_t vec_store_numbers(uint32_t *to, size_t first, unsigned bits)
{
#if VECTOR_BYTES == 64
    const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const __m512i numbers =
        _mm512_maskz_compress_epi32(bits, _mm512_add_epi32(lanes, _mm512_set1_epi32((int)first)));
    memcpy(to, &numbers, LANES * sizeof *to);
    return (size_t)__builtin_popcount(bits);
#elif VECTOR_BYTES == 32
    const __m256i numbers =
        _mm256_add_epi32(_mm256_cvtepu8_epi32(vec_set_lanes(bits)), _mm256_set1_epi32((int)first));
    memcpy(to, &numbers, LANES * sizeof *to);
    return (size_t)__builtin_popcount(bits);
#else
    size_t count = 0;
    for (; bits != 0; bits &= bits - 1) {
        to[count++] = (uint32_t)first + (uint32_t)__builtin_ctz(bits);
    }
    return count;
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

/* From e^x to 7 % more, over the range of vec_exp: a straight line between powers of two. */
INLINE Vec vec_exp_bound(Vec x)
{
    enum {
        FRACTION_BITS = 10
    };
    const Real shifter = (Real)1.5 * (Real)((RealBits)1 << (MANTISSA_BITS - FRACTION_BITS));
    x = vec_max(x, vec_splat(KERNEL_BITS == 32 ? -80 : -700));
    const Mask twos = (Mask)(x * (Real)1.44269504088896340736 + shifter) - (Mask)vec_splat(shifter);
    return (Vec)((Mask)vec_splat(1) +
                 (twos + 2) * ((RealBits)1 << (MANTISSA_BITS - FRACTION_BITS)));
}

#endif
