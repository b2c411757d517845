#include "base/block_kernel.h"

#include "base/simd.h"

void KERNEL(fw_block_add_scaled)(void *row, const void *other, double factor, size_t count)
{
    Real *to = row;
    const Real *from = other;
    for (size_t i = 0; i < count; i += LANES) {
        vec_store(to + i, vec_load(to + i) + (Real)factor * vec_load(from + i));
    }
}
