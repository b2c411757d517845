#include "transfer/planck.h"

#include <math.h>

#include "base/constants.h"
#include "transfer/planck_kernel.h"

double fw_planck(double wavenumber, double temperature)
{
    if (wavenumber <= 0.0) {
        return 0.0;
    }
    return FIRST_RADIATION * wavenumber * wavenumber * wavenumber /
           expm1(SECOND_RADIATION * wavenumber / temperature);
}

double fw_planck_slope(double wavenumber, double temperature)
{
    const double x = SECOND_RADIATION * wavenumber / temperature;
    const double photons = x > 0.0 ? 1.0 / expm1(x) : 0.0;
    return FIRST_RADIATION * wavenumber * wavenumber * wavenumber * photons * (1.0 + photons) * x /
           temperature;
}

void fw_brightness_temperatures(Isa isa, size_t count, const double *wavenumber,
                                const double *radiance, double *temperature)
{
    KERNEL64_SELECT(fw_invert_planck, isa)(count, wavenumber, radiance, temperature);
}
