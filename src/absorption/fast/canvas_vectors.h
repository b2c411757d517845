/* Vector access to a canvas. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_CANVAS_VECTORS_H
#define FARWING_ABSORPTION_FAST_CANVAS_VECTORS_H

#include "absorption/fast/canvas.h"
#include "absorption/fast/panel_vectors.h"
#include "base/constants.h"

INLINE Panel *canvas_panel(const Canvas *canvas, int32_t node)
{
    return (Panel *)canvas->panels + node;
}

/* Wavenumbers in cm-1 from the box's low edge. In single precision a narrow line's detuning needs
 * more digits than one number has, and `low` holds what rounding took from `high`. */
typedef struct {
    Vec high, low;
} BoxOffset;

/* place - (high + low) */
INLINE Vec place_from(BoxOffset place, Real high, Real low)
{
    return KERNEL_BITS == 32 ? (place.high - high) + (place.low - low) : place.high - high;
}

/* One vector of a node's Chebyshev nodes. */
INLINE BoxOffset place_of_nodes(const Canvas *canvas, const TargetNode *node, size_t vector)
{
    const Vec offset = (Real)node->half * panel_nodes(canvas->tables, vector);
    const Vec high = (Real)node->centre + offset;
    return (BoxOffset){high, offset - (high - (Real)node->centre)};
}

INLINE BoxOffset place_of_targets(const Targets *targets, size_t first)
{
#if KERNEL_BITS == 32
    return (BoxOffset){vec_load(targets->offset_high + first),
                       vec_load(targets->offset_low + first)};
#else
    return (BoxOffset){vec_load(targets->offset + first), vec_splat(0)};
#endif
}

/* R = nu (1 - exp(-rate nu)), without cancellation near zero. */
INLINE Vec radiation_factor(Real rate, Vec wavenumber)
{
    const Vec u = rate * wavenumber;
    const Vec series =
        u * (1 + u * ((Real)-0.5 +
                      u * ((Real)(1. / 6) + u * ((Real)(-1. / 24) + u * (Real)(1. / 120)))));
    const Vec small = vec_splat((Real)(KERNEL_BITS == 32 ? 0.1 : 0.01));
    return wavenumber * vec_if_less(u, small, series, 1 - vec_exp(-u));
}

/* Targets on the scale of a panel, from -1 to 1. Lanes past its last target stop at 1. */
INLINE Vec place_on_panel(BoxOffset place, Real centre, Real per_half)
{
    return vec_min(place_from(place, centre, 0) * per_half, vec_splat(1));
}

#endif
