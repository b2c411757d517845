/* The fast line sum. docs/architecture.md explains the method; this is the map of the folder.
 *
 * The wavenumber axis is cut into equal boxes, counted from zero.
 *   plan, gas               what depends on no wavenumber
 *   source, screen, moments once for each slab: multipole moments of each group's lines by box
 *   far                     the lines beyond a box's two neighbours, at its 16 Chebyshev nodes
 *   budget                  the error that each gas may make in the box
 *   select, forms           the near lines that matter under that budget
 *   paint, cut              those lines, down a binary tree of panels until each is smooth
 *   runs, shape, profile    the forms of a line's profile, from the cheapest to the exact
 *   scatter                 or the weak ones, straight to the few points that they reach
 *   canvas                  the sum of all panels, at the wavenumbers that were asked for
 *   evaluate                the loop over boxes, slabs and gases
 *
 * Values in this folder are optical depths without the radiation factor: weights are S'' times
 * the column, over pi. */
#ifndef FARWING_ABSORPTION_FAST_FAST_H
#define FARWING_ABSORPTION_FAST_FAST_H

#include "absorption/line_sum.h"

typedef struct FastSum FastSum;

fw_status fw_fast_sum_create(const LineSumRequest *request, FastSum **created, Warnings *warnings,
                             fw_error *error);
void fw_fast_sum_destroy(FastSum *sum);

/* As fw_line_sum_evaluate. */
fw_status fw_fast_sum_evaluate(const FastSum *sum, LineWorkspace *workspace,
                               const double *wavenumber, const Block *depth, Clipped *clipped,
                               fw_error *error);

#endif
