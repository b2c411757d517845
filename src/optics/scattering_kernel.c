#include "base/simd.h"
#include "base/subnormals.h"
#include "optics/rayleigh.h"
#include "optics/scattering.h"

#define TYPICAL_COLUMN 1e25 /* molecules/cm2: it keeps both factors within single precision */

enum {
    BATCH = 2048 /* points */
};

void KERNEL(fw_rayleigh_add)(const Layers *layers, const double *wavenumber, const Block *depth)
{
    const unsigned mode = fw_subnormals_off();
    for (size_t first = 0; first < depth->count; first += BATCH) {
        const size_t count = depth->count - first < BATCH ? depth->count - first : BATCH;
        Real spectrum[BATCH + LANES];
        vec_store(spectrum + count, vec_splat(0));
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            spectrum[i] = (Real)(TYPICAL_COLUMN * fw_rayleigh_cross_section(wavenumber[first + i]));
        }
        for (size_t layer = 0; layer < depth->rows; layer++) {
            const Real amount = (Real)(fw_rayleigh_layer(layers, layer).amount / TYPICAL_COLUMN);
            Real *row = (Real *)fw_block_row(depth, layer) + first;
            for (size_t i = 0; i < count; i += LANES) {
                vec_store(row + i, vec_load(row + i) + amount * vec_load(spectrum + i));
            }
        }
    }
    fw_subnormals_restore(mode);
}
