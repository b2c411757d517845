/* Combining the optical depths of anchors. */
#ifndef FARWING_OPTICS_ANCHORED_KERNEL_H
#define FARWING_OPTICS_ANCHORED_KERNEL_H

#include "optics/anchors.h"

/* Overwrites each row of `layers` with its combination of the rows of `depth`, or with 0 where that
 * is negative. Both blocks have one precision and length. */
KERNEL_DECLARE(void, fw_anchors_combine,
               (const Anchors *anchors, const Block *depth, const Block *layers));

#endif
