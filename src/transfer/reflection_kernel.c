#include "transfer/reflection_kernel.h"

#include "base/subnormals.h"
#include "base/unpadded.h"
#include "transfer/decay.h"

void KERNEL(fw_reflect)(const SunlitLayer *layers, size_t layer_count, size_t count,
                        double *scattered, double *transmitted)
{
    const unsigned mode = fw_subnormals_off();
    for (size_t i = 0; i < count; i += LANES) {
        Vec kept = vec_splat(1);
        Vec sum = vec_splat(0);
        for (const SunlitLayer *layer = layers; layer < layers + layer_count; layer++) {
            const Vec down = (Real)layer->sun_factor * vec_load((const Real *)layer->sun_depth + i);
            const Vec up = (Real)layer->view_factor * vec_load((const Real *)layer->view_depth + i);
            if (layer->seen < 1) {
                kept *= vec_exp((Real)(layer->seen - 1) * down);
            }
            const Decay both = decay_over((Real)layer->seen * down + up);
            sum += (Real)layer->source * kept * both.mean;
            kept *= both.kept;
        }
        vec_store_doubles_up_to(scattered + i, sum, count - i);
        vec_store_doubles_up_to(transmitted + i, kept, count - i);
    }
    fw_subnormals_restore(mode);
}
