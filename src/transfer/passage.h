/* Light's passage through one layer, on vectors. For kernel files only.
 *
 * The source is linear in optical depth. It has the value B_near where the light leaves, and its
 * mean is B_mean (Clough, Iacono and Moncet 1992), so that a layer emits
 *
 *     B_near (a - m) + B_mean m,   a = 1 - exp(-tau),   m = 2 (a / tau - exp(-tau)). */
#ifndef FARWING_TRANSFER_PASSAGE_H
#define FARWING_TRANSFER_PASSAGE_H

#include "base/unpadded.h"
#include "transfer/sources.h"

/* Below this optical depth the shares come from series, which keeps their relative accuracy. */
#define THIN_DEPTH ((Real)(KERNEL_BITS == 32 ? 0.25 : 0.02))

typedef struct {
    Vec transmitted; /* exp(-tau) */
    Vec absorbed;    /* a */
    Vec near_share;  /* a - m */
    Vec mean_share;  /* m */
} LayerTransfer;

INLINE bool all_below(Vec depth, Real limit)
{
    return vec_less_bits(depth, vec_splat(limit)) == (1U << LANES) - 1;
}

INLINE LayerTransfer thin_passage(Vec depth)
{
    /* exp(-tau) = 1 - tau + tau^2 second, and second = 1/2 + tau third */
    const Vec third =
        (Real)(-1.0 / 6) +
        depth * ((Real)(1.0 / 24) + depth * ((Real)(-1.0 / 120) + depth * (Real)(1.0 / 720)));
    const Vec second = (Real)0.5 + depth * third;
    const Vec squared = depth * depth;
    const Vec absorbed = depth - squared * second;
    const Vec near_share = squared * (second + 2 * third);
    return (LayerTransfer){1 - absorbed, absorbed, near_share, absorbed - near_share};
}

INLINE LayerTransfer any_passage(Vec depth)
{
    const Vec limit = vec_splat(THIN_DEPTH);
    const LayerTransfer thin = thin_passage(depth);
    const Vec transmitted = vec_exp(-depth);
    const Vec absorbed = 1 - transmitted;
    const Vec mean_share = 2 * (absorbed * vec_reciprocal(depth) - transmitted);
    return (LayerTransfer){transmitted, vec_if_less(depth, limit, thin.absorbed, absorbed),
                           vec_if_less(depth, limit, thin.near_share, absorbed - mean_share),
                           vec_if_less(depth, limit, thin.mean_share, mean_share)};
}

INLINE Vec emission(LayerTransfer passage, Vec near, Vec mean)
{
    return near * passage.near_share + mean * passage.mean_share;
}

/* Source number `source` of a row of Sources.terms, at `offset` cm-1 from the span's origin. */
INLINE Vec source_at(const Real *terms, size_t source, Vec offset)
{
    const Real *term = terms + SOURCE_TERMS * source;
    return term[0] + offset * (term[1] + offset * term[2]);
}

INLINE Vec emissivity_at(const Span *span, Vec offset)
{
    return (Real)span->emissivity + (Real)span->emissivity_slope * offset;
}

/* The radiance of space from point `index` of the span on. */
INLINE Vec space_at(const Span *span, size_t index)
{
    if (span->space == NULL || index >= span->count) {
        return vec_splat(0);
    }
    return vec_load_doubles_up_to(span->space + index, span->count - index);
}

/* (nu / last)^2, the factor that the sources leave out. */
INLINE Vec span_weight(const Span *span, Vec offset)
{
    const Vec ratio = (Real)(span->origin / span->last) + offset * (Real)(1.0 / span->last);
    return ratio * ratio;
}

#endif
