/* The absorption of one slab in one box while it is being summed: a panel on any node of the
 * targets' tree, plus values at the targets themselves. */
#ifndef FARWING_ABSORPTION_FAST_CANVAS_H
#define FARWING_ABSORPTION_FAST_CANVAS_H

#include "absorption/fast/panel.h"
#include "absorption/fast/targets.h"
#include "absorption/line_sum.h"

/* Serves either precision, one at a time. It is all zeros between uses. */
typedef struct {
    const PanelTables *tables;
    const Targets *targets;
    void *panels;  /* one for each node */
    void *points;  /* one for each target, padded */
    bool *refined; /* for each node: whether its children, or a leaf's points, hold anything */
} Canvas;

typedef struct {
    double temperature; /* K */
    double tolerance;
    double scale; /* what the tolerance is relative to, at the least */
    bool clip;    /* whether to write zero for a negative value */
    void *depth;  /* one value for each target; a vector more may be overwritten */
} CanvasOutput;

/* Multiplies by the radiation factor, writes the optical depths, and leaves the canvas blank. */
KERNEL_DECLARE(void, fw_canvas_flush, (const Canvas *canvas, const CanvasOutput *output));

typedef struct {
    const void *values; /* in the kernel's precision, padded */
    size_t count;
    const double *wavenumber; /* cm-1, for `clipped` */
    void *depth;
    bool depth_is_single;
    Clipped *clipped;        /* may be null */
    double tolerance, floor; /* the sum's and the slab's, for `clipped` */
} Addition;

/* Adds the values that are positive to the optical depths, and counts those that are negative
 * by more than the error allowed there. */
KERNEL_DECLARE(void, fw_add_clipped, (const Addition *addition));

#endif
