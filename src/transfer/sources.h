/* The thermal sources of a column, in the form that the kernels want.
 *
 * A chunk is cut into spans so narrow that B / nu^2 is a parabola for every temperature, to well
 * within the tolerance. A source then costs two multiply-adds a point. Each span has its own scale,
 * so that single precision has room for it from the microwave to the ultraviolet. */
#ifndef FARWING_TRANSFER_SOURCES_H
#define FARWING_TRANSFER_SOURCES_H

#include "transfer/transfer.h"

enum {
    SOURCE_TERMS = 3,
    SPAN_MAX_POINTS = 8192
};

/* The rows of Sources.terms. */
enum {
    SOURCE_PLANCK,
    SOURCE_SLOPE /* the derivative by temperature, per K */
};

/* What the hottest source comes to, in a span's scale. The coldest may be 1e66 times fainter. */
#define HOTTEST_SOURCE 1e28

/* With d = nu - origin, a source's radiance is scale (nu / last)^2 (c0 + c1 d + c2 d^2). */
typedef struct {
    size_t first, count;                 /* points of the chunk */
    double origin, last;                 /* cm-1: the first and the last of them */
    double scale;                        /* W m-2 sr-1 (cm-1)-1 */
    double emissivity, emissivity_slope; /* at the origin, and per cm-1 */
    const double *space; /* its radiance at each point, in the same scale; null if negligible */
} Span;

typedef struct {
    const Scene *scene;
    double *temperature; /* K; for the caller to fill before the first span */
    size_t count;
    Block terms; /* c0, c1 and c2 of each temperature in turn, for the current span */
    Span span;
    double *space;
} Sources;

/* Release with fw_sources_free, even after a failure. */
fw_status fw_sources_create(const Scene *scene, size_t count, bool single, bool slopes,
                            Sources *sources, fw_error *error);
void fw_sources_free(Sources *sources);

/* Moves on to the span that starts at point `first` and ends at or before point `end` - 1. */
void fw_sources_advance(Sources *sources, const double *wavenumber, size_t first, size_t end);

/* For that: sets the terms of the span, whose hottest source has this temperature. */
KERNEL64_DECLARE(void, fw_source_terms, (const Sources *sources, double hottest));

#endif
