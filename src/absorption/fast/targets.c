#include "absorption/fast/targets.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/search.h"

enum {
    MOST_BINS = 4096
};

static bool add_node(Targets *targets, TargetNode node, int depth)
{
    if (!ARRAY_RESERVE(targets->nodes, targets->node_capacity, targets->node_count + 1)) {
        return false;
    }
    const size_t index = targets->node_count++;
    node.leaf = node.count <= targets->leaf_size || depth == MAX_TARGET_DEPTH;
    targets->nodes[index] = node;
    if (node.leaf) {
        return true;
    }
    const size_t below = fw_count_below(targets->offset + node.first, node.count, node.centre);
    for (int side = 0; side < 2; side++) {
        const TargetNode child = {.centre = node.centre + (side - 0.5) * node.half,
                                  .half = node.half / 2.0,
                                  .first = node.first + (side == 0 ? 0 : below),
                                  .count = side == 0 ? below : node.count - below};
        if (child.count > 0) {
            targets->nodes[index].child[side] = (int32_t)targets->node_count;
            if (!add_node(targets, child, depth + 1)) {
                return false;
            }
        }
    }
    return true;
}

static bool reserve(Targets *targets, size_t count)
{
    if (count <= targets->capacity) {
        return true;
    }
    free(targets->offset);
    count = (count + 15) / 16 * 16; /* keeps all three arrays aligned for vectors */
    targets->offset = aligned_alloc(64, 2 * count * 2 * sizeof(double));
    targets->capacity = targets->offset != NULL ? 2 * count : 0;
    if (targets->offset == NULL) {
        return false;
    }
    targets->offset_high = (float *)(targets->offset + targets->capacity);
    targets->offset_low = targets->offset_high + targets->capacity;
    return true;
}

static bool fill_bins(Targets *targets, double width)
{
    size_t bins = 64;
    while (bins < MOST_BINS && bins < 4 * targets->count) {
        bins *= 2;
    }
    if (!ARRAY_RESERVE(targets->bin_start, targets->bin_capacity, bins + 1)) {
        return false;
    }
    targets->bin_count = bins;
    targets->per_bin = (double)bins / width;
    size_t target = 0;
    for (size_t bin = 0; bin <= bins; bin++) {
        const double edge = (double)bin * (width / (double)bins);
        while (target < targets->count && targets->offset[target] < edge) {
            target++;
        }
        targets->bin_start[bin] = (uint32_t)target;
    }
    const double span = targets->offset[targets->count - 1] - targets->offset[0];
    targets->density = (double)targets->count / (span + 1.0 / targets->per_bin);
    return true;
}

fw_status fw_targets_set(Targets *targets, const double *wavenumber, size_t count, double origin,
                         double width, size_t leaf_size, fw_error *error)
{
    if (!reserve(targets, count + TARGET_PADDING)) {
        return OUT_OF_MEMORY(error);
    }
    double *offset = targets->offset;
    float *high = targets->offset_high;
    float *low = targets->offset_low;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        offset[i] = wavenumber[i] - origin;
    }
    for (size_t i = count; i < count + TARGET_PADDING; i++) {
        offset[i] = offset[count - 1];
    }
#pragma omp simd
    for (size_t i = 0; i < count + TARGET_PADDING; i++) {
        high[i] = (float)offset[i];
        low[i] = (float)(offset[i] - high[i]);
    }
    targets->origin = origin;
    targets->leaf_size = leaf_size;
    targets->count = count;
    targets->node_count = 0;
    const TargetNode box = {.centre = width / 2.0, .half = width / 2.0, .count = count};
    return add_node(targets, box, 0) && fill_bins(targets, width) ? FW_OK : OUT_OF_MEMORY(error);
}

void fw_targets_free(Targets *targets)
{
    free(targets->offset);
    free(targets->bin_start);
    free(targets->nodes);
}
