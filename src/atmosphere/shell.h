/* The air between two neighbouring levels, as the levels alone define it: temperature is linear
 * in altitude, and pressure and densities are exponential. A gas that is zero at either level has
 * a linear mole fraction instead. `share` runs from 0 at the lower level to 1 at the upper. */
#ifndef FARWING_ATMOSPHERE_SHELL_H
#define FARWING_ATMOSPHERE_SHELL_H

#include <stddef.h>

#include "atmosphere/profile.h"

typedef struct {
    const Profile *profile;
    size_t level;     /* the lower one */
    double bottom;    /* m */
    double thickness; /* m */
    double density;   /* molecules/cm3 of air at the bottom */
    double decay;     /* ln of the density at the bottom over that at the top */
} Shell;

Shell fw_shell(const Profile *profile, size_t level);

/* Exponential between positive ends, else linear; exact at the ends. */
double fw_interpolate_amount(double lower, double upper, double share);

double fw_shell_density(const Shell *shell, double share);  /* molecules/cm3 */
double fw_shell_pressure(const Shell *shell, double share); /* Pa */
double fw_shell_temperature(const Shell *shell, double share);
double fw_shell_fraction(const Shell *shell, const ProfileGas *gas, double share);

/* The vertical column of air in molecules/cm2, and means weighted by the density of air. */
double fw_shell_air_column(const Shell *shell);
double fw_shell_mean_share(const Shell *shell);
double fw_shell_mean_pressure(const Shell *shell);
double fw_shell_mean_temperature(const Shell *shell);
double fw_shell_mean_fraction(const Shell *shell, const ProfileGas *gas);

#endif
