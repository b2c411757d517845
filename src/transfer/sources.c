#include "transfer/sources.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "transfer/ascending.h"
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

/* The highest wavenumber that a span from `origin` may reach. A parabola through Chebyshev's nodes
 * misses exp(-x) by h^3 / 24 over a half-width h. Emissivity is linear only between its points. */
static double span_limit(const Scene *scene, double origin, double coldest)
{
    const double half_width = cbrt(24.0 * TOLERANCE_SHARE * scene->tolerance);
    const double limit = origin + 2.0 * half_width * coldest / SECOND_RADIATION;
    const EmissivitySpectrum *spectrum = scene->emissivity;
    if (spectrum == NULL) {
        return limit;
    }
    const size_t next = fw_count_up_to(spectrum->wavenumber, spectrum->count, origin);
    return next < spectrum->count ? fmin(limit, spectrum->wavenumber[next]) : limit;
}

static void set_emissivity(const Scene *scene, Span *span)
{
    span->emissivity = scene->surface_emissivity;
    if (scene->emissivity != NULL) {
        span->emissivity = fw_emissivity_at(scene->emissivity, span->origin);
        const double change = fw_emissivity_at(scene->emissivity, span->last) - span->emissivity;
        span->emissivity_slope = change != 0.0 ? change / (span->last - span->origin) : 0.0;
    }
}

/* B / nu^2 in the span's scale, written so that it survives where B itself underflows. */
static double scaled_planck(const Span *span, double hottest, double wavenumber, double temperature)
{
    const double x = SECOND_RADIATION * wavenumber / temperature;
    const double x_scale = SECOND_RADIATION * span->last / hottest;
    return HOTTEST_SOURCE * wavenumber / span->last * exp(x_scale - x) * expm1(-x_scale) /
           expm1(-x);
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
    for (size_t source = 0; source < sources->count; source++) {
        const double temperature = sources->temperature[source];
        double value[SOURCE_TERMS];
        for (int k = 0; k < SOURCE_TERMS; k++) {
            value[k] = scaled_planck(span, hottest, span->origin + node[k], temperature);
        }
        set_parabola(&sources->terms, SOURCE_PLANCK, source, node, value);
        if (sources->terms.rows > SOURCE_SLOPE) {
            for (int k = 0; k < SOURCE_TERMS; k++) {
                const double x = SECOND_RADIATION * (span->origin + node[k]) / temperature;
                value[k] *= x / (temperature * -expm1(-x));
            }
            set_parabola(&sources->terms, SOURCE_SLOPE, source, node, value);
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
    const double origin = fmax(wavenumber[first], LEAST_WAVENUMBER);
    const size_t most = end - first < SPAN_MAX_POINTS ? end - first : SPAN_MAX_POINTS;
    size_t count =
        fw_count_up_to(wavenumber + first, most, span_limit(sources->scene, origin, coldest));
    if (first + count < end && count > WHOLE_VECTORS) {
        count -= (first + count) % WHOLE_VECTORS;
    }
    Span *span = &sources->span;
    *span = (Span){.first = first, .count = count, .origin = origin};
    span->last = fmax(wavenumber[first + count - 1], origin);
    span->scale = fw_planck(span->last, hottest) / HOTTEST_SOURCE;
    set_emissivity(sources->scene, span);
    set_terms(sources, hottest);
    set_space(sources, wavenumber);
}
