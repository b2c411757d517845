#include "spectrum/instrument/sinc_kernel.h"

#include "base/constants.h"
#include "base/simd.h"

/* sin(pi x), to 1e-11, for x from 0 to 2^50. */
INLINE Vec sine_of_half_turns(Vec x)
{
    const double shifter = 0x1.8p52; /* adding it rounds to a whole number */
    const Vec wrapped = x - 2 * ((0.5 * x + shifter) - shifter);
    const Vec angle = PI * vec_max(vec_min(wrapped, 1 - wrapped), -1 - wrapped);
    Vec series = vec_splat(1);
#pragma GCC unroll 7
    for (int power = 15; power > 1; power -= 2) {
        series = 1 - angle * angle * (1.0 / (power * (power - 1))) * series;
    }
    return angle * series;
}

INLINE Vec fade(Vec lobes)
{
    const Vec left = vec_max(vec_min(2 - 2 / LOBES * lobes, vec_splat(1)), vec_splat(0));
    return left * left * left * (10 + left * (6 * left - 15));
}

INLINE Vec by_quadrature(const Apodisation *apodisation, Vec lobes)
{
    Vec sum = {0};
    for (int n = 0; n < APODISATION_NODES; n++) {
        sum += apodisation->weight[n] * sine_of_half_turns(lobes * apodisation->node[n] + 0.5);
    }
    return sum;
}

INLINE Vec by_parts(const Apodisation *apodisation, Vec lobes)
{
    const Vec inverse = vec_reciprocal(PI * lobes);
    Vec even = {0};
    Vec odd = {0};
    for (int k = APODISATION_DERIVATIVES - 2; k >= 0; k -= 2) {
        even = apodisation->derivative[k] - even * inverse * inverse;
        odd = apodisation->derivative[k + 1] - odd * inverse * inverse;
    }
    return inverse *
           (even * sine_of_half_turns(lobes) + inverse * odd * sine_of_half_turns(lobes + 0.5));
}

void KERNEL(fw_faded_transform)(const Apodisation *apodisation, double *values)
{
    const Vec near = vec_splat(NEAR_LOBES);
    for (int i = 0; i < RESPONSE_BATCH; i += LANES) {
        const Vec lobes = vec_abs(vec_load(values + i)) * apodisation->lobes_per_width;
        Vec value = fade(lobes) * by_parts(apodisation, vec_max(lobes, near));
        if (vec_less_bits(lobes, near) != 0) {
            value = vec_if_less(lobes, near, by_quadrature(apodisation, lobes), value);
        }
        vec_store(values + i, value);
    }
}

void KERNEL(fw_faded_sinc)(double *values)
{
    for (int i = 0; i < RESPONSE_BATCH; i += LANES) {
        const Vec lobes = vec_max(vec_abs(vec_load(values + i)) * LOBES_PER_WIDTH, vec_splat(1e-9));
        vec_store(values + i, fade(lobes) * sine_of_half_turns(lobes) * vec_reciprocal(PI * lobes));
    }
}
