/* A block of spectra over one chunk of wavenumbers, laid out for the vector kernels. */
#ifndef FARWING_BASE_BLOCK_H
#define FARWING_BASE_BLOCK_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum {
    BLOCK_PADDING = 64 /* values after each row's end that a kernel may read and overwrite */
};

/* Starts zeroed. Rows are aligned to 64 bytes, and their padding always holds finite values. */
typedef struct {
    bool single; /* float values; otherwise double */
    size_t rows;
    size_t count;  /* values in a row */
    size_t stride; /* values from one row to the next */
    size_t capacity;
    void *values;
} Block;

/* Gives the block this shape, keeping its memory if that is large enough. Values are unspecified.
 */
fw_status fw_block_shape(Block *block, size_t rows, size_t count, bool single, fw_error *error);
void fw_block_free(Block *block);

/* Whether single precision is enough for spectra computed to this tolerance. */
static inline bool fw_block_single_suffices(double tolerance)
{
    return tolerance >= 1e-4;
}

static inline void *fw_block_row(const Block *block, size_t row)
{
    const size_t size = block->single ? sizeof(float) : sizeof(double);
    return (char *)block->values + row * block->stride * size;
}

/* A view of `count` values of each row. It stays aligned if `first` is a multiple of 16. */
static inline Block fw_block_window(const Block *block, size_t first, size_t count)
{
    Block window = *block;
    window.values =
        (char *)block->values + first * (block->single ? sizeof(float) : sizeof(double));
    window.count = count;
    return window;
}

/* For code outside the hot loops. */
static inline double fw_block_get(const Block *block, size_t row, size_t index)
{
    const void *values = fw_block_row(block, row);
    return block->single ? ((const float *)values)[index] : ((const double *)values)[index];
}

static inline void fw_block_set(const Block *block, size_t row, size_t index, double value)
{
    void *values = fw_block_row(block, row);
    if (block->single) {
        ((float *)values)[index] = (float)value;
    } else {
        ((double *)values)[index] = value;
    }
}

#endif
