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

void KERNEL(fw_faded_sinc)(double *values)
{
    for (int i = 0; i < RESPONSE_BATCH; i += LANES) {
        const Vec lobes = vec_max(vec_abs(vec_load(values + i)) * LOBES_PER_WIDTH, vec_splat(1e-9));
        const Vec left = vec_max(vec_min(2 - 2 / LOBES * lobes, vec_splat(1)), vec_splat(0));
        const Vec fade = left * left * left * (10 + left * (6 * left - 15));
        vec_store(values + i, fade * sine_of_half_turns(lobes) * vec_reciprocal(PI * lobes));
    }
}
