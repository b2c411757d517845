/* The parabolas of all the sources in one span. */
#include "transfer/sources.h"

#include "base/constants.h"
#include "base/unpadded.h"

#define LEAST_WIDTH 1e-8  /* cm-1; over less than this, sources are constant */
#define SERIES_BELOW 0.01 /* of c2 nu / T: there 1 - exp(-x) would lose two digits */

/* A span's scale: the x = c2 nu / T of its hottest source at its last point. */
typedef struct {
    double x;
    double boltzmann; /* exp(-x) */
    double factor;    /* per cm-1 */
} Scale;

/* B / nu^2 in the span's scale, written so that it survives where B itself underflows; and the
 * derivative of that by temperature. */
INLINE Vec scaled_planck(const Scale *scale, double wavenumber, Vec per_temperature, Vec *slope)
{
    const Vec x = SECOND_RADIATION * wavenumber * per_temperature;
    const Vec ratio = vec_exp(scale->x - x);
    Vec series = vec_splat(1);
    for (int order = 6; order > 1; order--) {
        series = 1 - x * series * (1.0 / order);
    }
    const Vec per_deficit =
        1 / vec_if_less(x, vec_splat(SERIES_BELOW), x * series, 1 - ratio * scale->boltzmann);
    const Vec value = scale->factor * wavenumber * ratio * per_deficit;
    *slope = value * x * per_deficit * per_temperature;
    return value;
}

/* Newton's form of the parabola through three equally spaced nodes, multiplied out. */
INLINE void set_parabolas(const Sources *sources, size_t row, size_t first, const double *node,
                          const Vec *value)
{
    const double spacing = node[1] - node[0];
    const double per_spacing = spacing < LEAST_WIDTH ? 0.0 : 1.0 / spacing;
    const Vec slope = (value[1] - value[0]) * per_spacing;
    const Vec bend = (value[2] - 2.0 * value[1] + value[0]) * (0.5 * per_spacing * per_spacing);
    const Vec terms[SOURCE_TERMS] = {value[0] - node[0] * (slope - bend * node[1]),
                                     slope - bend * (node[0] + node[1]), bend};
    const Block block = sources->terms;
    for (size_t lane = 0; lane < LANES && first + lane < sources->count; lane++) {
        for (size_t k = 0; k < SOURCE_TERMS; k++) {
            fw_block_set(&block, row, SOURCE_TERMS * (first + lane) + k, terms[k][lane]);
        }
    }
}

void KERNEL(fw_source_terms)(const Sources *sources, double hottest)
{
    const Span *span = &sources->span;
    const double half = 0.5 * (span->last - span->origin);
    const double node[] = {half * (1.0 - sqrt(0.75)), half, half * (1.0 + sqrt(0.75))};
    const double x = SECOND_RADIATION * span->last / hottest;
    const Scale scale = {x, exp(-x), HOTTEST_SOURCE * -expm1(-x) / span->last};
    for (size_t first = 0; first < sources->count; first += LANES) {
        const Vec temperature =
            vec_load_doubles_up_to(sources->temperature + first, sources->count - first);
        const Vec per_temperature = 1 / vec_max(temperature, vec_splat(1e-30));
        Vec value[2][SOURCE_TERMS];
        for (int k = 0; k < SOURCE_TERMS; k++) {
            value[SOURCE_PLANCK][k] = scaled_planck(&scale, span->origin + node[k], per_temperature,
                                                    &value[SOURCE_SLOPE][k]);
        }
        for (size_t row = 0; row < sources->terms.rows; row++) {
            set_parabolas(sources, row, first, node, value[row]);
        }
    }
}
