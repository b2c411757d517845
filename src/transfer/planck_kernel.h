/* The vector kernel behind fw_brightness_temperatures. */
#ifndef FARWING_TRANSFER_PLANCK_KERNEL_H
#define FARWING_TRANSFER_PLANCK_KERNEL_H

#include "base/kernel.h"

KERNEL64_DECLARE(void, fw_invert_planck,
                 (size_t count, const double *wavenumber, const double *radiance,
                  double *temperature));

#endif
