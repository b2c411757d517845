/* The vector kernel behind transmittances from level to level. */
#ifndef FARWING_TRANSFER_DIMMING_KERNEL_H
#define FARWING_TRANSFER_DIMMING_KERNEL_H

#include <stddef.h>

#include "base/kernel.h"

/* Multiplies `count` transmittances by exp(-factor depth), for one row of a block of depths. */
KERNEL_DECLARE(void, fw_dim,
               (const void *depth, double factor, size_t count, double *transmittance));

#endif
