/* Adding the near lines of a box to a canvas. */
#ifndef FARWING_ABSORPTION_FAST_PAINT_H
#define FARWING_ABSORPTION_FAST_PAINT_H

#include "absorption/fast/canvas.h"
#include "absorption/fast/far.h"
#include "absorption/fast/select.h"

typedef struct {
    const Canvas *canvas;
    const NearGroup *near;
    const NearLines *lines; /* in the kernel's precision */
    const Grade *grade;
    const FaddeevaTable *rough;
} Painting;

/* Adds a gas's values at the box's own nodes. */
KERNEL_DECLARE(void, fw_paint_smooth,
               (const Canvas *canvas, const GasInSlab *gas, const double *values));

/* Adds a level for each of the box's equal cells, whose count is a power of two. */
KERNEL_DECLARE(void, fw_paint_levels, (const Canvas *canvas, const float *levels, size_t count));

/* Adds lines that reach the whole box. With the closed form, it adds the group's far lines too. */
KERNEL_DECLARE(void, fw_paint_lines, (const Painting *painting));

/* The same for a band. `near` and `lines` are the first of near->branches. */
KERNEL_DECLARE(void, fw_paint_band, (const Painting *painting));

/* Adds `truncated` lines whose cut-off may fall inside the box. */
KERNEL_DECLARE(void, fw_paint_cut_lines, (const Painting *painting));

#endif
