/* The vector kernel behind the variations of optics. */
#ifndef FARWING_OPTICS_DIFFERENCE_KERNEL_H
#define FARWING_OPTICS_DIFFERENCE_KERNEL_H

#include "base/block.h"
#include "base/kernel.h"

/* Replaces `changed` by its difference from `reference`, times the factor. A one-sided difference
 * is taken in the logarithm, which is the straighter. Values past a row's end are kept. */
KERNEL_DECLARE(void, fw_depth_difference,
               (const Block *changed, const Block *reference, double factor, bool one_sided));

#endif
