#include "optics/scattering.h"

#include <string.h>

#include "base/constants.h"

#define DEPOLARISATION 0.0279 /* of air in the visible (Young 1980) */

/* Cross-sections over that of air at 550 nm, from the gases' refractive indices and King factors.
 */
static const struct {
    const char *gas;
    double strength;
} other_airs[] = {{"CO2", 2.6}, {"H2O", 0.72}, {"H2", 0.22}, {"He", 0.014}, {"CH4", 2.2}};

/* A layer that is mostly another gas scatters as that gas does. Traces change nothing, so that a
 * forcing is that of absorption alone, as in other codes. */
LayerScattering fw_rayleigh_layer(const Layers *layers, size_t layer)
{
    double strength = 1.0;
    for (size_t gas = 0; gas < layers->gas_count; gas++) {
        for (size_t i = 0; layers->layer[layer].fraction[gas] > 0.5 && i < COUNT_OF(other_airs);
             i++) {
            if (strcmp(layers->gases[gas], other_airs[i].gas) == 0) {
                strength = other_airs[i].strength;
            }
        }
    }
    const double second = 0.2 * (1.0 - DEPOLARISATION) / (2.0 + DEPOLARISATION);
    return (LayerScattering){strength * layers->layer[layer].air_column, {0.0, second}};
}

double fw_phase_function(const LayerScattering *layer, double cosine)
{
    double before = 1.0;
    double legendre = cosine;
    double sum = 1.0;
    for (int order = 1; order <= PHASE_MOMENTS; order++) {
        sum += (2 * order + 1) * layer->moments[order - 1] * legendre;
        const double next = ((2 * order + 1) * cosine * legendre - order * before) / (order + 1);
        before = legendre;
        legendre = next;
    }
    return sum;
}
