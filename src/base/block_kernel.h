/* Vector operations on the rows of a Block. */
#ifndef FARWING_BASE_BLOCK_KERNEL_H
#define FARWING_BASE_BLOCK_KERNEL_H

#include "base/kernel.h"

/* row += factor * other, for two rows of one precision. */
KERNEL_DECLARE(void, fw_block_add_scaled,
               (void *row, const void *other, double factor, size_t count));

#endif
