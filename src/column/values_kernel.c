#include "column/values_kernel.h"

#include "base/simd.h"

void KERNEL(fw_values_convert)(void *row, const double *values, size_t count)
{
    Real *to = row;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        vec_store(to + i, vec_load_doubles(values + i));
    }
    for (; i < count; i++) {
        to[i] = (Real)values[i];
    }
}

/* Zero times a finite number is zero, and times anything else is NaN. */
bool KERNEL(fw_values_are_finite)(const void *row, size_t count)
{
    const Real *values = row;
    Vec zeros = vec_splat(0);
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        zeros += vec_load(values + i) * 0;
    }
    Real zero = vec_sum(zeros);
    for (; i < count; i++) {
        zero += values[i] * 0;
    }
    return zero == 0;
}
