/* The decay of a beam across a layer, to its relative accuracy however thin. For kernel files only.
 */
#ifndef FARWING_TRANSFER_DECAY_H
#define FARWING_TRANSFER_DECAY_H

#include "base/simd.h"

#define SERIES_REACH 0.25 /* of mean_decay_series; beyond it, 1 - exp(-x) loses under two bits */

/* (1 - exp(-x)) / x, for |x| up to SERIES_REACH. */
INLINE Vec mean_decay_series(Vec x)
{
    Vec sum = vec_splat(1);
#pragma GCC unroll 12
    for (int n = KERNEL_BITS == 32 ? 6 : 12; n > 1; n--) {
        sum = 1 - x * (Real)(1.0 / n) * sum;
    }
    return sum;
}

typedef struct {
    Vec kept; /* exp(-x) */
    Vec lost; /* 1 - exp(-x) */
    Vec mean; /* lost / x */
} Decay;

INLINE Decay decay_over(Vec x)
{
    const Vec reach = vec_splat((Real)SERIES_REACH);
    const Vec series = mean_decay_series(vec_min(x, reach));
    if (vec_less_bits(reach, x) == 0) {
        return (Decay){1 - x * series, x * series, series};
    }
    const Vec kept = vec_exp(-x);
    const Vec mean = vec_if_less(reach, x, (1 - kept) * vec_reciprocal(vec_max(x, reach)), series);
    return (Decay){kept, x * mean, mean};
}

#endif
