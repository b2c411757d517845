#include "transfer/dimming_kernel.h"

#include "base/subnormals.h"
#include "base/unpadded.h"

void KERNEL(fw_dim)(const void *depth, double factor, size_t count, double *transmittance)
{
    const Vec deepest = vec_splat(KERNEL_BITS == 32 ? 80 : 700); /* where vec_exp stops */
    const unsigned mode = fw_subnormals_off();
    for (size_t i = 0; i < count; i += LANES) {
        const Vec slant = (Real)factor * vec_load((const Real *)depth + i);
        const Vec passed = vec_if_less(slant, deepest, vec_exp(-slant), vec_splat(0));
        vec_store_doubles_up_to(transmittance + i,
                                passed * vec_load_doubles_up_to(transmittance + i, count - i),
                                count - i);
    }
    fw_subnormals_restore(mode);
}
