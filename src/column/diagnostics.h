/* What a column's fluxes say about heating, forcing, feedback and sensitivity.
 *
 * Arrays run over levels from the surface up, and fluxes are in W/m2. */
#ifndef FARWING_COLUMN_DIAGNOSTICS_H
#define FARWING_COLUMN_DIAGNOSTICS_H

#include "column/layout.h"

/* K. The feedback comes from the baseline, warmed by this much at fixed relative humidity. */
#define FEEDBACK_WARMING 1.0

typedef struct {
    const double *up;
    const double *down;
} Fluxes;

/* The scenario's net downward flux minus the baseline's. */
double fw_forcing(Fluxes baseline, Fluxes scenario, size_t level);

/* K/day in each layer, from the pressures in Pa on its levels. */
void fw_heating_rates(const Planet *planet, size_t level_count, const double *pressure,
                      Fluxes fluxes, double *rate);

/* K: adjusted forcing / -feedback. MISSING_VALUE where the feedback is not negative, for such a
 * column has no equilibrium. */
double fw_sensitivity(double adjusted_forcing, double feedback);

/* The level of the tropopause, from pressures in Pa, temperatures in K and altitudes in m: the
 * WMO's lapse-rate tropopause, or else the level nearest to 200 hPa. Use the baseline's. */
size_t fw_tropopause(size_t level_count, const double *pressure, const double *temperature,
                     const double *altitude);

/* The variables of those names. */
void fw_derive_flux_up(const Record *record, double *values);
void fw_derive_flux_down(const Record *record, double *values);
void fw_derive_forcing(const Record *record, double *values);
void fw_derive_band_flux_up(const Record *record, double *values);
void fw_derive_band_flux_down(const Record *record, double *values);
void fw_derive_band_forcing(const Record *record, double *values);
void fw_derive_heating_rate(const Record *record, double *values);
void fw_derive_tropopause_forcing(const Record *record, double *values);
void fw_derive_tropopause_pressure(const Record *record, double *values);
void fw_derive_solar_flux_up(const Record *record, double *values);
void fw_derive_solar_flux_down(const Record *record, double *values);
void fw_derive_solar_flux_direct(const Record *record, double *values);
void fw_derive_solar_forcing(const Record *record, double *values);
void fw_derive_band_solar_flux_up(const Record *record, double *values);
void fw_derive_band_solar_flux_down(const Record *record, double *values);
void fw_derive_band_solar_flux_direct(const Record *record, double *values);
void fw_derive_band_solar_forcing(const Record *record, double *values);
void fw_derive_solar_heating_rate(const Record *record, double *values);
void fw_derive_solar_tropopause_forcing(const Record *record, double *values);
void fw_derive_feedback(const Record *record, double *values);
void fw_derive_sensitivity(const Record *record, double *values);
void fw_derive_mean_sensitivity(const Record *record, double *values);
void fw_derive_equilibrium_warming(const Record *record, double *values);

#endif
