#include "base/simd.h"
#include "base/subnormals.h"
#include "optics/rayleigh.h"
#include "optics/scattering.h"

#define TYPICAL_COLUMN 1e25 /* molecules/cm2: it keeps both factors within single precision */

enum {
    BATCH = 2048 /* points */
};

static void fill_spectrum(const double *wavenumber, size_t count, Real *spectrum)
{
    vec_store(spectrum + count, vec_splat(0));
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        spectrum[i] = (Real)(TYPICAL_COLUMN * fw_rayleigh_cross_section(wavenumber[i]));
    }
}

void KERNEL(fw_rayleigh_add)(const Layers *layers, const double *wavenumber, double negligible,
                             const Block *depth)
{
    const unsigned mode = fw_subnormals_off();
    for (size_t first = 0; first < depth->count; first += BATCH) {
        const size_t count = depth->count - first < BATCH ? depth->count - first : BATCH;
        Real spectrum[BATCH + LANES];
        const double most = fw_rayleigh_cross_section(wavenumber[first + count - 1]);
        bool filled = false;
        for (size_t layer = 0; layer < depth->rows; layer++) {
            const double column = fw_rayleigh_layer(layers, layer).amount;
            if (column * most < negligible) {
                continue;
            }
            if (!filled) {
                fill_spectrum(wavenumber + first, count, spectrum);
                filled = true;
            }
            const Real amount = (Real)(column / TYPICAL_COLUMN);
            Real *row = (Real *)fw_block_row(depth, layer) + first;
            for (size_t i = 0; i < count; i += LANES) {
                vec_store(row + i, vec_load(row + i) + amount * vec_load(spectrum + i));
            }
        }
    }
    fw_subnormals_restore(mode);
}
