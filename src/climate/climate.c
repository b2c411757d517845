#include "climate/climate.h"

#include <math.h>
#include <stdbool.h>

#include "climate/scenario.h"

/* The WMO's definition (1957), and the pressures between which it is looked for. */
#define TROPOPAUSE_LAPSE_RATE 2e-3  /* K/m */
#define TROPOPAUSE_DEPTH 2000.0     /* m */
#define TROPOPAUSE_LOWEST 50000.0   /* Pa; inversions near the ground do not count */
#define TROPOPAUSE_HIGHEST 5000.0   /* Pa */
#define TROPOPAUSE_FALLBACK 20000.0 /* Pa */

static double net_change(Fluxes baseline, Fluxes scenario, size_t level)
{
    return (scenario.down[level] - baseline.down[level]) -
           (scenario.up[level] - baseline.up[level]);
}

void fw_forcing(size_t level_count, Fluxes baseline, Fluxes scenario, double *forcing)
{
    for (size_t level = 0; level < level_count; level++) {
        forcing[level] = net_change(baseline, scenario, level);
    }
}

double fw_feedback(size_t level_count, Fluxes baseline, Fluxes warmed)
{
    return net_change(baseline, warmed, level_count - 1) / FEEDBACK_WARMING;
}

double fw_sensitivity(double adjusted_forcing, double feedback)
{
    return feedback < 0.0 ? adjusted_forcing / -feedback : NAN;
}

/* Whether the mean lapse rate from this level is small up to the next level, and up to every other
 * within 2 km. */
static bool is_stable_above(size_t level, size_t level_count, const double *temperature,
                            const double *altitude)
{
    for (size_t above = level + 1; above < level_count; above++) {
        const double rise = altitude[above] - altitude[level];
        if (above > level + 1 && rise > TROPOPAUSE_DEPTH) {
            break;
        }
        if (temperature[level] - temperature[above] > TROPOPAUSE_LAPSE_RATE * rise) {
            return false;
        }
    }
    return true;
}

size_t fw_tropopause(size_t level_count, const double *pressure, const double *temperature,
                     const double *altitude)
{
    size_t nearest = 0;
    for (size_t level = 0; level < level_count; level++) {
        if (level + 1 < level_count && pressure[level] <= TROPOPAUSE_LOWEST &&
            pressure[level] >= TROPOPAUSE_HIGHEST &&
            is_stable_above(level, level_count, temperature, altitude)) {
            return level;
        }
        if (fabs(pressure[level] - TROPOPAUSE_FALLBACK) <
            fabs(pressure[nearest] - TROPOPAUSE_FALLBACK)) {
            nearest = level;
        }
    }
    return nearest;
}
