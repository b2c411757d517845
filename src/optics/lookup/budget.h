/* How a look-up table shares out its error, which in each layer is at most t max(tau, floor). All
 * are in units of the tolerance t. */
#ifndef FARWING_OPTICS_LOOKUP_BUDGET_H
#define FARWING_OPTICS_LOOKUP_BUDGET_H

/* The line sums of the nodes. Interpolation can add half as much again. */
#define LOOKUP_NODE_SHARE 0.125
/* What a probe may find. The worst place of a cell has up to a third more. */
#define LOOKUP_PROBE_SHARE 0.45
/* Taking fewer nodes along an amount, for the most sensitive line. */
#define LOOKUP_AMOUNT_SHARE 0.15
/* In a table that does not grow. An error in a width moves a line's core and wings oppositely. */
#define LOOKUP_AMOUNT_SHARE_FOR_FLUXES 0.9
/* Of the floor: a gas that stays below this in a tile is left out. That errs to one side only. */
#define LOOKUP_NEGLIGIBLE_SHARE 0.02

/* Below this tolerance single precision would not do, and the nodes would be too many. */
#define LOOKUP_LEAST_TOLERANCE 1e-4

#endif
