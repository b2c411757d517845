/* Rough roots and logarithms from a number's bits, for bounds. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_ESTIMATES_H
#define FARWING_ABSORPTION_FAST_ESTIMATES_H

#include "base/simd.h"

#if KERNEL_BITS == 32
typedef uint32_t Bits __attribute__((vector_size(VECTOR_BYTES)));
#else
typedef uint64_t Bits __attribute__((vector_size(VECTOR_BYTES)));
#endif

/* x^(1/16) for positive x, from its bits: at most 3 % off. */
INLINE Vec sixteenth_root(Vec x)
{
    const Bits one = (Bits)vec_splat(1);
    return (Real)0.97 * (Vec)(((Bits)x >> 4) + (one - (one >> 4)));
}

INLINE Bits third_of(Bits bits)
{
    const Bits sum = (bits >> 2) + (bits >> 4);
    const Bits more = sum + (sum >> 4);
    return more + (more >> 8);
}

/* x^(1/3) likewise: at most 6 % off. */
INLINE Vec rough_cube_root(Vec x)
{
    const Bits one = (Bits)vec_splat(1);
    return (Vec)(third_of((Bits)x) + (one - third_of(one)));
}

/* Above ln 2x, for x of at least 1. */
INLINE Vec rough_logarithm(Vec x)
{
    return 16 * sixteenth_root(x) - 14;
}

#endif
