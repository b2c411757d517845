#include "atmosphere/shell.h"

#include <math.h>

#include "atmosphere/air.h"

Shell fw_shell(const Profile *profile, size_t level)
{
    const double lower = fw_air_density(profile->pressure[level], profile->temperature[level]);
    const double upper =
        fw_air_density(profile->pressure[level + 1], profile->temperature[level + 1]);
    return (Shell){.profile = profile,
                   .level = level,
                   .bottom = profile->altitude[level],
                   .thickness = profile->altitude[level + 1] - profile->altitude[level],
                   .density = lower,
                   .decay = log(lower / upper)};
}

double fw_interpolate_amount(double lower, double upper, double share)
{
    if (share <= 0.0 || lower == upper) {
        return lower;
    }
    if (share >= 1.0) {
        return upper;
    }
    if (lower > 0.0 && upper > 0.0) {
        return exp(log(lower) + share * (log(upper) - log(lower)));
    }
    return lower + share * (upper - lower);
}

double fw_shell_density(const Shell *shell, double share)
{
    return shell->density * exp(-shell->decay * share);
}

double fw_shell_pressure(const Shell *shell, double share)
{
    const double *pressure = shell->profile->pressure + shell->level;
    return fw_interpolate_amount(pressure[0], pressure[1], share);
}

double fw_shell_temperature(const Shell *shell, double share)
{
    const double *temperature = shell->profile->temperature + shell->level;
    return share >= 1.0 ? temperature[1]
                        : temperature[0] + share * (temperature[1] - temperature[0]);
}

double fw_shell_fraction(const Shell *shell, const ProfileGas *gas, double share)
{
    const double *fraction = gas->fraction + shell->level;
    return fw_interpolate_amount(fraction[0], fraction[1], share);
}

/* The mean of exp(-decay s) for s from 0 to 1. */
static double mean_exponential(double decay)
{
    return decay == 0.0 ? 1.0 : -expm1(-decay) / decay;
}

/* The density-weighted mean of a quantity that is exponential between positive ends. */
static double weighted_mean(const Shell *shell, const double ends[2])
{
    if (ends[0] == ends[1]) {
        return ends[0];
    }
    /* Written from the larger end of the product, so that no exponential overflows. */
    const double decay = shell->decay + log(ends[0]) - log(ends[1]);
    const double larger = decay > 0.0 ? ends[0] : ends[1] * exp(-shell->decay);
    return larger * mean_exponential(fabs(decay)) / mean_exponential(shell->decay);
}

double fw_shell_air_column(const Shell *shell)
{
    return 100.0 * shell->thickness * shell->density * mean_exponential(shell->decay);
}

double fw_shell_mean_share(const Shell *shell)
{
    const double decay = shell->decay;
    return fabs(decay) < 1e-4 ? 0.5 - decay / 12.0 : 1.0 / decay - 1.0 / expm1(decay);
}

double fw_shell_mean_pressure(const Shell *shell)
{
    return weighted_mean(shell, shell->profile->pressure + shell->level);
}

double fw_shell_mean_temperature(const Shell *shell)
{
    return fw_shell_temperature(shell, fw_shell_mean_share(shell));
}

double fw_shell_mean_fraction(const Shell *shell, const ProfileGas *gas)
{
    const double *fraction = gas->fraction + shell->level;
    if (fraction[0] > 0.0 && fraction[1] > 0.0) {
        return weighted_mean(shell, fraction);
    }
    return fw_shell_fraction(shell, gas, fw_shell_mean_share(shell));
}
