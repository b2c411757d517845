/* A weak narrow line matters only at the few targets around its centre. It is added straight to
 * their optical depths, with one short formula and no branch, and never enters the tree of panels.
 */
#ifndef FARWING_ABSORPTION_FAST_SCATTER_H
#define FARWING_ABSORPTION_FAST_SCATTER_H

#include "absorption/fast/canvas.h"
#include "absorption/fast/select.h"

/* Adds to what the canvas was flushed to. Each line takes the radiation factor at its centre. */
KERNEL_DECLARE(void, fw_scatter_lines,
               (const Targets *targets, const NearLines *lines, const CanvasOutput *output));

#endif
