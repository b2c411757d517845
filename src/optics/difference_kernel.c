#include "optics/difference_kernel.h"

#include "base/simd.h"
#include "base/subnormals.h"

void KERNEL(fw_depth_difference)(const Block *changed, const Block *reference, double factor,
                                 bool one_sided)
{
    const Real least = (Real)(KERNEL_BITS == 32 ? 1e-35 : 1e-300);
    const unsigned mode = fw_subnormals_off();
    for (size_t row = 0; row < changed->rows; row++) {
        Real *to = fw_block_row(changed, row);
        const Real *from = fw_block_row(reference, row);
        for (size_t i = 0; i < changed->count; i += LANES) {
            const Vec after = vec_load(to + i);
            const Vec before = vec_load(from + i);
            Vec change = (Real)factor * (after - before);
            if (one_sided) { /* a ln(b / a) = 2 a (b - a) / (b + a), to third order */
                change *= 2 * before * vec_reciprocal(after + before + least);
            }
            if (i + LANES > changed->count) {
                change = vec_if_less(vec_lane_numbers(), vec_splat((Real)(changed->count - i)),
                                     change, after);
            }
            vec_store(to + i, change);
        }
    }
    fw_subnormals_restore(mode);
}
