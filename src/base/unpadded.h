/* Vector access to arrays of doubles that have no padding. For kernel files only. */
#ifndef FARWING_BASE_UNPADDED_H
#define FARWING_BASE_UNPADDED_H

#include "base/simd.h"

/* Loads `count` values, or a whole vector if there are more, less `origin`, which is subtracted
 * before any rounding. The lanes left over are zero. */
INLINE Vec vec_load_offsets_up_to(const double *from, double origin, size_t count)
{
    if (count >= LANES) {
        double shifted[LANES];
        for (size_t lane = 0; lane < LANES; lane++) {
            shifted[lane] = from[lane] - origin;
        }
        return vec_load_doubles(shifted);
    }
    Real rest[LANES] = {0};
    for (size_t lane = 0; lane < count; lane++) {
        rest[lane] = (Real)(from[lane] - origin);
    }
    return vec_load(rest);
}

INLINE Vec vec_load_doubles_up_to(const double *from, size_t count)
{
    return vec_load_offsets_up_to(from, 0.0, count);
}

/* Stores `factor` times the values, where the product need not fit a Real. */
INLINE void vec_store_scaled_up_to(double *to, Vec value, double factor, size_t count)
{
    Real values[LANES];
    vec_store(values, value);
    if (count >= LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            to[lane] = factor * values[lane];
        }
        return;
    }
    for (size_t lane = 0; lane < count; lane++) {
        to[lane] = factor * values[lane];
    }
}

INLINE void vec_store_doubles_up_to(double *to, Vec value, size_t count)
{
    vec_store_scaled_up_to(to, value, 1.0, count);
}

#endif
