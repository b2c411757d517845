/* Rayleigh scattering from first principles, as in Bodhaine et al. (1999, J. Atmos. Oceanic
 * Technol. 16, 1854): sigma = 24 pi^3 nu^4 ((n^2 - 1) / (n^2 + 2))^2 F / N^2, with the refractive
 * index n at the density N, and King's factor F for molecules that are not spheres. */
#include "optics/scattering.h"

#include <math.h>

#include "base/constants.h"

#define STANDARD_DENSITY 2.546899e19 /* molecules/cm3, at 288.15 K and 1 atm */
#define DEPOLARISATION 0.0279        /* of air in the visible (Young 1980) */
/* cm-1. The index has a pole at 62,700 cm-1, where O2 has long since made air opaque. */
#define LAST_DISPERSION 55000.0

/* Peck and Reeder (1972), from the square of the wavenumber in um-1. */
static double refractivity(double square)
{
    return 1e-8 * (8060.51 + 2480990.0 / (132.274 - square) + 17455.7 / (39.32957 - square));
}

/* Bates (1984), for N2, O2, Ar and CO2 in their shares. */
static double king_factor(double square)
{
    const double nitrogen = 1.034 + 3.17e-4 * square;
    const double oxygen = 1.096 + (1.385e-3 + 1.448e-4 * square) * square;
    return 0.78084 * nitrogen + 0.20946 * oxygen + 0.00934 + 0.00036 * 1.15;
}

double fw_rayleigh_cross_section(double wavenumber)
{
    const double held = wavenumber < LAST_DISPERSION ? wavenumber : LAST_DISPERSION;
    const double square = 1e-8 * held * held;
    const double index = 1.0 + refractivity(square);
    const double polarisation =
        (index * index - 1.0) / (index * index + 2.0) * wavenumber * wavenumber / STANDARD_DENSITY;
    return 24.0 * PI * PI * PI * polarisation * polarisation * king_factor(square);
}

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
    for (size_t i = 0; i < COUNT_OF(other_airs); i++) {
        if (fw_layers_fraction(layers, layer, other_airs[i].gas) > 0.5) {
            strength = other_airs[i].strength;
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
