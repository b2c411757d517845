#include "optics/anchored_kernel.h"

#include "base/simd.h"
#include "base/subnormals.h"

enum {
    VECTORS = 4, /* side by side; they fit within a row's padding */
    TILE = 256   /* points, so that a run's anchors stay in the nearest cache */
};

static void combine_tile(const Anchors *anchors, const Block *depth, const Block *layers,
                         size_t first, size_t end)
{
    for (size_t layer = 0; layer < layers->rows; layer++) {
        const Combination *combination = &anchors->combinations[layer];
        const double *factor = anchors->factors.values + combination->first_factor;
        const Real *from = fw_block_row(depth, combination->first);
        Real *to = fw_block_row(layers, layer);
        for (size_t i = first; i < end; i += (size_t)VECTORS * LANES) {
            Vec sum[VECTORS] = {0};
            for (size_t k = 0; k < combination->count; k++) {
#pragma GCC unroll 4
                for (size_t v = 0; v < VECTORS; v++) {
                    sum[v] += (Real)factor[k] * vec_load(from + k * depth->stride + i + v * LANES);
                }
            }
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; v++) {
                vec_store(to + i + v * LANES, vec_max(sum[v], vec_splat(0)));
            }
        }
    }
}

void KERNEL(fw_anchors_combine)(const Anchors *anchors, const Block *depth, const Block *layers)
{
    const unsigned mode = fw_subnormals_off();
    for (size_t first = 0; first < depth->count; first += TILE) {
        combine_tile(anchors, depth, layers, first,
                     first + TILE < depth->count ? first + TILE : depth->count);
    }
    fw_subnormals_restore(mode);
}
