/* The millimetre-wave water continuum of Rosenkranz (1998), with the coefficients as Nordebo gives
 * them. It is a parabola in frequency, which one Catmull-Rom piece follows exactly. */
#include <math.h>

#include "absorption/continua/continuum.h"
#include "base/constants.h"

#define HIGHEST_FREQUENCY 1000.0 /* GHz */
#define FOREIGN 2.38e-7          /* dB km-1 GHz-2 kPa-2, from MPM87 */
#define SELF 7.8e-6              /* dB km-1 GHz-2 kPa-2 at 300 K, from MPM93 */

/* alpha = f^2 (300/T)^3 (C_f p_f + C_s (300/T)^4.5 p_s) p_s, over the density of water. */
static void evaluate(const Continuum *continuum, AirComposition air, ptrdiff_t first, size_t count,
                     double *cross_section)
{
    const double theta = 300.0 / air.temperature;
    const double pressure = air.pressure * PASCAL_PER_ATM * 1e-3; /* kPa */
    const double broadening =
        pressure * (FOREIGN * (1.0 - air.water) + SELF * pow(theta, 4.5) * air.water);
    const double density = 1e-3 / (BOLTZMANN * air.temperature); /* molecules cm-3 kPa-1 */
    const double per_decibel = log(10.0) / 10.0 * 1e-5;          /* cm-1 for each dB/km */
    for (size_t i = 0; i < count; i++) {
        const double frequency =
            (double)(first + (ptrdiff_t)i) * continuum->step * GHZ_PER_WAVENUMBER;
        cross_section[i] =
            frequency * frequency * theta * theta * theta * broadening * per_decibel / density;
    }
}

fw_status fw_rosenkranz98_load(const TableFiles *files, Continuum *continuum, fw_error *error)
{
    (void)files;
    (void)error;
    *continuum = (Continuum){.name = "rosenkranz98",
                             .step = 40.0,
                             .piece_count = 1,
                             .refused_above = HIGHEST_FREQUENCY / GHZ_PER_WAVENUMBER,
                             .evaluate = evaluate};
    return FW_OK;
}
