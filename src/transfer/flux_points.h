/* What the two flux kernels share. For kernel files only. */
#ifndef FARWING_TRANSFER_FLUX_POINTS_H
#define FARWING_TRANSFER_FLUX_POINTS_H

#include "transfer/flux_kernel.h"
#include "transfer/passage.h"

/* One vector of points. Lanes past the span's end have no weight and no optical depth. */
typedef struct {
    size_t index; /* in the span */
    Vec offset;   /* cm-1 from its origin */
    Vec weight;   /* cm-1, with the factor that the sources leave out */
} Points;

INLINE Points load_points(const FluxJob *job, const Span *span, size_t index)
{
    const size_t first = span->first + index;
    const size_t left = span->count - index;
    const Vec offset = vec_load_offsets_up_to(job->points.wavenumber + first, span->origin, left);
    const Vec weight = vec_load_doubles_up_to(job->points.weight + first, left);
    return (Points){index, offset, weight * span_weight(span, offset)};
}

INLINE Vec load_depth(const FluxJob *job, const Span *span, const Points *points, size_t layer)
{
    const Real *from = (const Real *)fw_block_row(job->depth, layer) + span->first + points->index;
    __builtin_prefetch((const char *)from + 128);
    return vec_if_less(vec_splat(0), points->weight, vec_load(from), vec_splat(0));
}

INLINE LayerTransfer passage_of(Vec depth)
{
    return all_below(depth, THIN_DEPTH) ? thin_passage(depth) : any_passage(depth);
}

#endif
