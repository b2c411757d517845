#include "transfer/sources.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "transfer/planck.h"

#define TOLERANCE_SHARE 2e-4   /* the parabolas' relative error, over the tolerance */
#define SPACE_FADES 190.0      /* cm-1, where B(2.725 K) falls below any single-precision number */
#define LEAST_WAVENUMBER 1e-30 /* cm-1; stands for zero */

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
    KERNEL64_SELECT(fw_source_terms, sources->scene->isa)(sources, hottest);
    set_space(sources, wavenumber);
}
