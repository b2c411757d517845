/* The terms of the direct sum whose lines are far from the wavenumber. */
#ifndef FARWING_ABSORPTION_DIRECT_WING_H
#define FARWING_ABSORPTION_DIRECT_WING_H

#include <complex.h>

#include "absorption/direct/terms.h"
#include "base/kernel.h"

/* Beyond this many Doppler widths plus this many times |C2| from a line's centre, a few terms of
 * the asymptotic series give its profile to rounding. */
#define WING_DOPPLER_WIDTHS 100.0
#define WING_SPEED_WIDTHS 1000.0

/* The sum of terms `first` to `end` - 1, which must all be that far away. */
KERNEL64_DECLARE(double complex, fw_direct_wing,
                 (const Terms *terms, size_t first, size_t end, double wavenumber));

#endif
