#include "atmosphere/air.h"

#include <math.h>

#include "atmosphere/planet.h"
#include "base/constants.h"

double fw_air_density(double pressure, double temperature)
{
    return 1e-6 * pressure / (BOLTZMANN * temperature);
}

double fw_air_molar_mass(double dry, double water)
{
    return dry * (1.0 - water) + MOLAR_MASS_WATER * water;
}

double fw_saturation_pressure(double temperature)
{
    /* Murphy and Koop (2005), Q. J. R. Meteorol. Soc. 131, equation 10. */
    const double t = temperature;
    return exp(54.842763 - 6763.22 / t - 4.210 * log(t) + 0.000367 * t +
               tanh(0.0415 * (t - 218.8)) *
                   (53.878 - 1331.22 / t - 9.44523 * log(t) + 0.014025 * t));
}

/* Murphy and Koop's equation 7. */
static double saturation_over_ice(double t)
{
    return exp(9.550426 - 5723.265 / t + 3.53068 * log(t) - 0.00728332 * t);
}

double fw_saturation_pressure_stable(double temperature)
{
    return temperature < 273.16 ? saturation_over_ice(temperature)
                                : fw_saturation_pressure(temperature);
}

double fw_saturation_pressure_mixed(double temperature)
{
    /* The liquid share is quadratic from 250.16 K. */
    const double t = temperature;
    const double ice = saturation_over_ice(t);
    const double position = fmin(fmax((t - 250.16) / 23.0, 0.0), 1.0);
    return ice + position * position * (fw_saturation_pressure(t) - ice);
}

double fw_geometric_altitude(double geopotential_height)
{
    return geopotential_height < 0.5 * fw_earth.radius
               ? fw_planet_altitude(&fw_earth, geopotential_height)
               : geopotential_height; /* beyond any atmosphere, and refused as such */
}

double fw_standard_pressure(double altitude)
{
    const double height = fw_planet_geopotential_height(&fw_earth, altitude);
    return 101325.0 * pow(1.0 - 0.0065 / 288.15 * fmin(height, 11e3), 5.25588) *
           exp(-fmax(height - 11e3, 0.0) / 6341.6);
}

double fw_logarithmic_mean(double first, double second)
{
    const double exponent = log(second) - log(first);
    if (fabs(exponent) < 1e-5) {
        return 0.5 * (first + second);
    }
    return (second - first) / exponent;
}
