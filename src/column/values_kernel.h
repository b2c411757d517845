/* Turning computed spectra into stored values. */
#ifndef FARWING_COLUMN_VALUES_KERNEL_H
#define FARWING_COLUMN_VALUES_KERNEL_H

#include "base/kernel.h"

/* Copies doubles into a row of the kernel's precision. Neither array needs padding. */
KERNEL_DECLARE(void, fw_values_convert, (void *row, const double *values, size_t count));
/* Whether a row of the kernel's precision holds no NaN and no infinity. */
KERNEL_DECLARE(bool, fw_values_are_finite, (const void *row, size_t count));

#endif
