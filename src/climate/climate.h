/* Climate: scenarios, and what their fluxes say about forcing, feedback and sensitivity.
 *
 * This header has the arithmetic on finished fluxes. See scenario.h and adjustment.h too.
 * Arrays run over levels from the surface up, and fluxes are in W/m2. */
#ifndef FARWING_CLIMATE_CLIMATE_H
#define FARWING_CLIMATE_CLIMATE_H

#include <stddef.h>

typedef struct {
    const double *up;
    const double *down;
} Fluxes;

/* The scenario's net downward flux minus the baseline's, at each level. */
void fw_forcing(size_t level_count, Fluxes baseline, Fluxes scenario, double *forcing);

/* W m-2 K-1 at the top, from the fluxes of fw_scenario_for_feedback. Negative when stable. */
double fw_feedback(size_t level_count, Fluxes baseline, Fluxes warmed);

/* K: adjusted forcing / -feedback. NaN where the feedback is not negative, for such a column has
 * no equilibrium; store that as a missing value. */
double fw_sensitivity(double adjusted_forcing, double feedback);

/* The level of the tropopause, from pressures in Pa, temperatures in K and altitudes in m: the
 * WMO's lapse-rate tropopause, or else the level nearest to 200 hPa. Use the baseline's. */
size_t fw_tropopause(size_t level_count, const double *pressure, const double *temperature,
                     const double *altitude);

#endif
