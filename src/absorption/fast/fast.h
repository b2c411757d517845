/* The fast line sum. docs/architecture.md explains the method; this is the map of the folder.
 *
 * The wavenumber axis is cut into equal boxes, counted from zero.
 *   plan, gas                   what depends on no wavenumber
 *   felt                        which groups matter in a slab
 *   faint                       once for all slabs: the lines that matter in none
 *   line_group, screen, moments once for each slab: multipole moments of each group's lines by box
 *   far                         the lines beyond a box's two neighbours, at its 16 Chebyshev nodes
 *   budget                      the error that each gas may make in the box
 *   select, forms               the near lines that matter under that budget
 *   descent, paint, band, cut   those lines, down a binary tree of panels until each is smooth
 *   runs, shape, brush          the forms of a line's profile, from the cheapest to the exact
 *   canvas                      the sum of all panels, at the wavenumbers that were asked for
 *   scatter                     then the weak lines, straight to the few points that they reach
 *   evaluate                    the loop over boxes, slabs and gases
 *
 * Its words:
 *   slab        a homogeneous layer or cell
 *   box         one of the equal intervals of wavenumber; a tile is one slab in one box
 *   near, far   a line is near a box if it lies in it or in one of its two neighbours
 *   stretch     eight boxes, which share the sum of the groups that are distant from them all
 *   cell        a box, or an equal part of it, over which its faint lines are spread
 *   target      a wavenumber that was asked for
 *   panel       a polynomial on a box, or on a half, quarter... of it, held at 16 Chebyshev nodes
 *   canvas      a tile's absorption while it is summed: panels, and values at the targets
 *   paint       to add lines to the panels; the brush holds their constants meanwhile
 *   scatter     to add a line at the targets alone; it has nothing to do with scattered light
 *   feedback    v_s / C0, by which the closed form turns the sum C1 into C
 *   floor       the optical depth below which the tolerance is absolute
 *   prominence  the most that a line adds in a box, over what is negligible there
 *   crowding    lines per cm-1 around a line
 *   grade       a level of relative accuracy for single lines
 *
 * Values in this folder are optical depths without the radiation factor: weights are S'' times
 * the column, over pi. */
#ifndef FARWING_ABSORPTION_FAST_FAST_H
#define FARWING_ABSORPTION_FAST_FAST_H

#include "absorption/line_sum.h"

typedef struct FastSum FastSum;

/* What all sums need to know of an absorber's lines. Destroy it even after a failure. */
fw_status fw_fast_gas_create(const Absorber *absorber, FastGas **created, fw_error *error);
void fw_fast_gas_destroy(FastGas *gas);

fw_status fw_fast_sum_create(const LineSumRequest *request, FastSum **created, Warnings *warnings,
                             fw_error *error);
void fw_fast_sum_destroy(FastSum *sum);

/* As fw_line_sum_evaluate. */
fw_status fw_fast_sum_evaluate(const FastSum *sum, LineWorkspace *workspace,
                               const double *wavenumber, const Block *depth, Clipped *clipped,
                               fw_error *error);

#endif
