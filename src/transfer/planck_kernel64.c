#include "transfer/planck_kernel.h"

#include "base/constants.h"
#include "base/unpadded.h"

#define LEAST_RADIANCE 1e-290  /* keeps the ratio below from overflowing */
#define LEAST_WAVENUMBER 1e-30 /* cm-1 */

/* log(1 + y) for y >= 0, to 1e-13 of itself. With 1 + y = 2^n m and m within a factor sqrt(2) of 1,
 * it is n log 2 + 2 atanh(s), where s = (m - 1) / (m + 1). */
INLINE Vec log_one_plus(Vec y)
{
    const Vec sum = 1 + y;
    const Mask twos = ((Mask)sum - (Mask)vec_splat(M_SQRT1_2)) >> MANTISSA_BITS;
    const Vec mantissa = (Vec)((Mask)sum - (twos << MANTISSA_BITS));
    const Vec excess = vec_if_less(y, vec_splat(0.25), y, mantissa - 1); /* y keeps its digits */
    const Vec s = excess * vec_reciprocal(2 + excess);
    Vec series = vec_splat(2.0 / 15);
#pragma GCC unroll 7
    for (int power = 13; power > 0; power -= 2) {
        series = series * (s * s) + 2.0 / power;
    }
    return __builtin_convertvector(twos, Vec) * M_LN2 + s * series;
}

/* T = c2 nu / log(1 + c1 nu^3 / L) */
INLINE Vec invert(Vec wavenumber, Vec radiance)
{
    const Vec least = vec_splat(LEAST_RADIANCE);
    const Vec space = vec_splat(SPACE_TEMPERATURE);
    const Vec nu = vec_max(wavenumber, vec_splat(LEAST_WAVENUMBER));
    const Vec ratio = FIRST_RADIATION * nu * nu * nu * vec_reciprocal(vec_max(radiance, least));
    const Vec temperature = SECOND_RADIATION * nu * vec_reciprocal(log_one_plus(ratio));
    return vec_if_less(least, radiance, vec_max(temperature, space), space);
}

void KERNEL(fw_invert_planck)(size_t count, const double *wavenumber, const double *radiance,
                              double *temperature)
{
    /* The last, partial vector takes the same instructions, so chunk borders change no bit. */
    for (size_t i = 0; i < count; i += LANES) {
        const Vec result = invert(vec_load_doubles_up_to(wavenumber + i, count - i),
                                  vec_load_doubles_up_to(radiance + i, count - i));
        vec_store_doubles_up_to(temperature + i, result, count - i);
    }
}
