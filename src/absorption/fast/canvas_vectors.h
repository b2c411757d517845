/* Vector access to a canvas. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_CANVAS_VECTORS_H
#define FARWING_ABSORPTION_FAST_CANVAS_VECTORS_H

#include "absorption/fast/canvas.h"
#include "absorption/fast/panel_vectors.h"

INLINE Panel *canvas_panel(const Canvas *canvas, int32_t node)
{
    return (Panel *)canvas->panels + node;
}

/* The targets from `first` on, in cm-1 from `centre`, which is exact in single precision. */
INLINE Vec targets_from(const Targets *targets, size_t first, Real centre)
{
#if KERNEL_BITS == 32
    return (vec_load(targets->offset_high + first) - centre) +
           vec_load(targets->offset_low + first);
#else
    return vec_load(targets->offset + first) - centre;
#endif
}

#endif
