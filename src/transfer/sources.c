#include "transfer/sources.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "transfer/planck.h"

#define TOLERANCE_SHARE 2e-4   /* the parabolas' relative error, over the tolerance */
#define SPACE_FADES 190.0      /* cm-1, where B(2.725 K) falls below any single-precision number */
#define LEAST_WAVENUMBER 1e-30 /* cm-1; stands for zero */
#define LEAST_WIDTH 1e-8       /* cm-1; over less than this, sources are constant */

enum {
    WHOLE_VECTORS = 64 /* long spans end on multiples of this, which keeps the kernels aligned */
};

fw_status fw_sources_create(const Scene *scene, size_t count, bool single, bool slopes,
                            Sources *sources, fw_error *error)
{
    *sources = (Sources){.scene = scene, .count = count};
    sources->temperature = calloc(count, sizeof(double));
    sources->space = malloc(SPAN_MAX_POINTS * sizeof(double));
    if (sources->temperature == NULL || sources->space == NULL) {
        return OUT_OF_MEMORY(error);
    }
    return fw_block_shape(&sources->terms, slopes ? 2 : 1, SOURCE_TERMS * count, single, error);
}

void fw_sources_free(Sources *sources)
{
    free(sources->temperature);
    free(sources->space);
    fw_block_free(&sources->terms);
}

/* A parabola through Chebyshev's nodes misses exp(-x) by h^3 / 24 over a half-width h. */
static double widest_span(double tolerance, double coldest)
{
    return 2.0 * cbrt(24.0 * TOLERANCE_SHARE * tolerance) * coldest / SECOND_RADIATION;
}

/* Sets the emissivity from the span's origin on, and returns the wavenumber where its line ends. */
static double set_emissivity(const Scene *scene, Span *span)
{
    const EmissivitySpectrum *spectrum = scene->emissivity;
    if (spectrum == NULL) {
        span->emissivity = scene->surface_emissivity;
        return INFINITY;
    }
    const double *knot = spectrum->wavenumber;
    const double *value = spectrum->value;
    const size_t next = fw_count_up_to(knot, spectrum->count, span->origin);
    if (next == 0 || next == spectrum->count) {
        span->emissivity = value[next > 0 ? next - 1 : 0];
        return next == 0 ? knot[0] : INFINITY;
    }
    span->emissivity_slope = (value[next] - value[next - 1]) / (knot[next] - knot[next - 1]);
    span->emissivity = value[next - 1] + span->emissivity_slope * (span->origin - knot[next - 1]);
    return knot[next];
}

/* A span's scale: the x = c2 nu / T of its hottest source at its last point. */
typedef struct {
    double x;
    double boltzmann; /* exp(-x) */
    double factor;    /* per cm-1 */
} Scale;

/* B / nu^2 in the span's scale, written so that it survives where B itself underflows; and the
 * derivative of that by temperature. */
static double scaled_planck(const Scale *scale, double wavenumber, double temperature,
                            double *slope)
{
    const double x = SECOND_RADIATION * wavenumber / temperature;
    const double ratio = exp(scale->x - x);
    const double per_deficit = 1.0 / (x > 0.1 ? 1.0 - ratio * scale->boltzmann : -expm1(-x));
    const double value = scale->factor * wavenumber * ratio * per_deficit;
    *slope = value * x * per_deficit / temperature;
    return value;
}

/* Newton's form of the parabola through three equally spaced nodes, multiplied out. */
static void set_parabola(const Block *terms, size_t row, size_t source, const double *node,
                         const double *value)
{
    const double spacing = node[1] - node[0];
    const bool flat = spacing < LEAST_WIDTH;
    const double slope = flat ? 0.0 : (value[1] - value[0]) / spacing;
    const double bend =
        flat ? 0.0 : (value[2] - 2.0 * value[1] + value[0]) / (2.0 * spacing * spacing);
    const size_t at = SOURCE_TERMS * source;
    fw_block_set(terms, row, at, value[0] - node[0] * (slope - bend * node[1]));
    fw_block_set(terms, row, at + 1, slope - bend * (node[0] + node[1]));
    fw_block_set(terms, row, at + 2, bend);
}

static void set_terms(const Sources *sources, double hottest)
{
    const Span *span = &sources->span;
    const double half = 0.5 * (span->last - span->origin);
    const double node[] = {half * (1.0 - sqrt(0.75)), half, half * (1.0 + sqrt(0.75))};
    const double x = SECOND_RADIATION * span->last / hottest;
    const Scale scale = {x, exp(-x), HOTTEST_SOURCE * -expm1(-x) / span->last};
    for (size_t source = 0; source < sources->count; source++) {
        double value[2][SOURCE_TERMS];
        for (int k = 0; k < SOURCE_TERMS; k++) {
            value[SOURCE_PLANCK][k] =
                scaled_planck(&scale, span->origin + node[k], sources->temperature[source],
                              &value[SOURCE_SLOPE][k]);
        }
        set_parabola(&sources->terms, SOURCE_PLANCK, source, node, value[SOURCE_PLANCK]);
        if (sources->terms.rows > SOURCE_SLOPE) {
            set_parabola(&sources->terms, SOURCE_SLOPE, source, node, value[SOURCE_SLOPE]);
        }
    }
}

/* Space is too cold for a parabola, and matters only at low wavenumbers. */
static void set_space(Sources *sources, const double *wavenumber)
{
    Span *span = &sources->span;
    if (span->origin >= SPACE_FADES || span->scale <= 0.0) {
        return;
    }
    const double factor = FIRST_RADIATION * span->last * span->last / span->scale;
    for (size_t i = 0; i < span->count; i++) {
        const double nu = fmax(wavenumber[span->first + i], LEAST_WAVENUMBER);
        const double x = SECOND_RADIATION / SPACE_TEMPERATURE * nu;
        sources->space[i] = factor * nu / (x > 1.0 ? exp(x) - 1.0 : expm1(x)); /* exp is faster */
    }
    span->space = sources->space;
}

void fw_sources_advance(Sources *sources, const double *wavenumber, size_t first, size_t end)
{
    double coldest = INFINITY;
    double hottest = SPACE_TEMPERATURE;
    for (size_t source = 0; source < sources->count; source++) {
        const double temperature = sources->temperature[source];
        coldest = temperature < coldest ? temperature : coldest;
        hottest = temperature > hottest ? temperature : hottest;
    }
    Span *span = &sources->span;
    *span = (Span){.first = first, .origin = fmax(wavenumber[first], LEAST_WAVENUMBER)};
    const double limit = fmin(set_emissivity(sources->scene, span),
                              span->origin + widest_span(sources->scene->tolerance, coldest));
    const size_t most = end - first < SPAN_MAX_POINTS ? end - first : SPAN_MAX_POINTS;
    span->count = 1 + fw_count_below(wavenumber + first + 1, most - 1, limit);
    if (first + span->count < end && span->count > WHOLE_VECTORS) {
        span->count -= (first + span->count) % WHOLE_VECTORS;
    }
    span->last = fmax(wavenumber[first + span->count - 1], span->origin);
    span->scale = fw_planck(span->last, hottest) / HOTTEST_SOURCE;
    set_terms(sources, hottest);
    set_space(sources, wavenumber);
}
