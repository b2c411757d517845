#include "base/block.h"

#include <stdlib.h>
#include <string.h>

fw_status fw_block_shape(Block *block, size_t rows, size_t count, bool single, fw_error *error)
{
    const size_t size = single ? sizeof(float) : sizeof(double);
    /* An odd number of cache lines a row spreads the rows over the cache's sets. */
    const size_t stride = (((count + BLOCK_PADDING) * size + 63) / 64 | 1) * 64 / size;
    const size_t bytes = (rows > 0 ? rows : 1) * stride * size;
    if (bytes > block->capacity) {
        fw_block_free(block);
        block->values = aligned_alloc(64, bytes);
        if (block->values == NULL) {
            return OUT_OF_MEMORY(error);
        }
        block->capacity = bytes;
    }
    block->single = single;
    block->rows = rows;
    block->count = count;
    block->stride = stride;
    for (size_t row = 0; row < rows; row++) {
        memset((char *)fw_block_row(block, row) + count * size, 0, (stride - count) * size);
    }
    return FW_OK;
}

void fw_block_free(Block *block)
{
    free(block->values);
    *block = (Block){0};
}
