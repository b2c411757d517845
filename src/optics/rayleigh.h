/* Rayleigh scattering from first principles, as in Bodhaine et al. (1999, J. Atmos. Oceanic
 * Technol. 16, 1854): sigma = 24 pi^3 nu^4 ((n^2 - 1) / (n^2 + 2))^2 F / N^2, with the refractive
 * index n at the density N, and King's factor F for molecules that are not spheres. */
#ifndef FARWING_OPTICS_RAYLEIGH_H
#define FARWING_OPTICS_RAYLEIGH_H

#include "base/constants.h"

#define STANDARD_DENSITY 2.546899e19 /* molecules/cm3, at 288.15 K and 1 atm */
/* cm-1. The index has a pole at 62,700 cm-1, where O2 has long since made air opaque. */
#define LAST_DISPERSION 55000.0

/* Peck and Reeder (1972), from the square of the wavenumber in um-1. */
static inline double fw_standard_refractivity(double square)
{
    return 1e-8 * (8060.51 + 2480990.0 / (132.274 - square) + 17455.7 / (39.32957 - square));
}

/* Bates (1984), for N2, O2, Ar and CO2 in their shares. */
static inline double fw_king_factor(double square)
{
    const double nitrogen = 1.034 + 3.17e-4 * square;
    const double oxygen = 1.096 + (1.385e-3 + 1.448e-4 * square) * square;
    return 0.78084 * nitrogen + 0.20946 * oxygen + 0.00934 + 0.00036 * 1.15;
}

/* Of dry air, in cm2 per molecule. */
static inline double fw_rayleigh_cross_section(double wavenumber)
{
    const double held = wavenumber < LAST_DISPERSION ? wavenumber : LAST_DISPERSION;
    const double square = 1e-8 * held * held;
    const double index = 1.0 + fw_standard_refractivity(square);
    const double polarisation =
        (index * index - 1.0) / (index * index + 2.0) * wavenumber * wavenumber / STANDARD_DENSITY;
    return 24.0 * PI * PI * PI * polarisation * polarisation * fw_king_factor(square);
}

#endif
