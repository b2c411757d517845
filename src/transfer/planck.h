/* Planck's law and its inverse. Radiances are in W m-2 sr-1 (cm-1)-1. */
#ifndef FARWING_TRANSFER_PLANCK_H
#define FARWING_TRANSFER_PLANCK_H

#include <stddef.h>

#include "base/kernel.h"

double fw_planck(double wavenumber, double temperature);
double fw_planck_slope(double wavenumber, double temperature); /* its derivative, per K */

/* The temperature in K of the black body with each radiance, and never less than that of space.
 * So a radiance too small to represent, or negative after a sinc, gives 2.725 K. `temperature`
 * may be the same array as `radiance`. */
void fw_brightness_temperatures(Isa isa, size_t count, const double *wavenumber,
                                const double *radiance, double *temperature);

#endif
