#include "column/diagnostics.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/constants.h"
#include "transfer/flux.h"

/* The WMO's definition (1957), and the pressures between which it is looked for. */
#define TROPOPAUSE_LAPSE_RATE 2e-3  /* K/m */
#define TROPOPAUSE_DEPTH 2000.0     /* m */
#define TROPOPAUSE_LOWEST 50000.0   /* Pa; inversions near the ground do not count */
#define TROPOPAUSE_HIGHEST 5000.0   /* Pa */
#define TROPOPAUSE_FALLBACK 20000.0 /* Pa */

double fw_forcing(Fluxes baseline, Fluxes scenario, size_t level)
{
    return (scenario.down[level] - baseline.down[level]) -
           (scenario.up[level] - baseline.up[level]);
}

void fw_heating_rates(const Planet *planet, size_t level_count, const double *pressure,
                      Fluxes fluxes, double *rate)
{
    for (size_t l = 0; l + 1 < level_count; l++) {
        const double absorbed =
            (fluxes.down[l + 1] - fluxes.down[l]) - (fluxes.up[l + 1] - fluxes.up[l]);
        const double mass = (pressure[l] - pressure[l + 1]) / planet->gravity;
        rate[l] = absorbed * fw_heating_per_flux(planet->heat_capacity * mass);
    }
}

double fw_sensitivity(double adjusted_forcing, double feedback)
{
    const double sensitivity = adjusted_forcing / -feedback;
    return feedback < 0.0 && isfinite(sensitivity) ? sensitivity : MISSING_VALUE;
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

typedef enum {
    LIGHT_THERMAL,
    LIGHT_SOLAR
} LightKind;

/* Range 0 is the whole one, and the bands follow. */
static Fluxes fluxes_of(const Record *record, LightKind light, size_t state, size_t range)
{
    const Layout *layout = record->layout;
    const FluxPlan plan = {.options.band_count = layout->band_count,
                           .level_count = layout->level_count};
    const double *sums = fw_record_values(record, "flux_sums") +
                         state * fw_layout_find_dimension(layout, "flux_sum").length;
    const double *up = sums + (light == LIGHT_SOLAR ? fw_flux_solar_offset(&plan, range, FLUX_UP)
                                                    : 2 * range * plan.level_count);
    return (Fluxes){up, up + fw_flux_offset(&plan, FLUX_DOWN)};
}

/* One direction's fluxes, in the whole range or in each band. */
static void copy_fluxes(const Record *record, LightKind light, bool bands, FluxDirection direction,
                        double *values)
{
    const Layout *layout = record->layout;
    const size_t levels = layout->level_count;
    for (size_t s = 0; s < layout->scenarios.count; s++) {
        for (size_t range = bands; range <= (bands ? layout->band_count : 0); range++) {
            memcpy(values, fluxes_of(record, light, s, range).up + direction * levels,
                   levels * sizeof *values);
            values += levels;
        }
    }
}

static void tabulate_forcing(const Record *record, LightKind light, bool bands, double *values)
{
    const Layout *layout = record->layout;
    for (size_t s = 0; s < layout->scenarios.count; s++) {
        for (size_t range = bands; range <= (bands ? layout->band_count : 0); range++) {
            const Fluxes baseline = fluxes_of(record, light, 0, range);
            const Fluxes scenario = fluxes_of(record, light, s, range);
            for (size_t level = 0; level < layout->level_count; level++) {
                *values++ = fw_forcing(baseline, scenario, level);
            }
        }
    }
}

void fw_derive_flux_up(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_THERMAL, false, FLUX_UP, values);
}

void fw_derive_flux_down(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_THERMAL, false, FLUX_DOWN, values);
}

void fw_derive_forcing(const Record *record, double *values)
{
    tabulate_forcing(record, LIGHT_THERMAL, false, values);
}

void fw_derive_band_flux_up(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_THERMAL, true, FLUX_UP, values);
}

void fw_derive_band_flux_down(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_THERMAL, true, FLUX_DOWN, values);
}

void fw_derive_band_forcing(const Record *record, double *values)
{
    tabulate_forcing(record, LIGHT_THERMAL, true, values);
}

void fw_derive_solar_flux_up(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_SOLAR, false, FLUX_UP, values);
}

void fw_derive_solar_flux_down(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_SOLAR, false, FLUX_DOWN, values);
}

void fw_derive_solar_flux_direct(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_SOLAR, false, FLUX_DIRECT, values);
}

void fw_derive_solar_forcing(const Record *record, double *values)
{
    tabulate_forcing(record, LIGHT_SOLAR, false, values);
}

void fw_derive_band_solar_flux_up(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_SOLAR, true, FLUX_UP, values);
}

void fw_derive_band_solar_flux_down(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_SOLAR, true, FLUX_DOWN, values);
}

void fw_derive_band_solar_flux_direct(const Record *record, double *values)
{
    copy_fluxes(record, LIGHT_SOLAR, true, FLUX_DIRECT, values);
}

void fw_derive_band_solar_forcing(const Record *record, double *values)
{
    tabulate_forcing(record, LIGHT_SOLAR, true, values);
}

static void tabulate_heating(const Record *record, LightKind light, double *values)
{
    const size_t levels = record->layout->level_count;
    for (size_t s = 0; s < record->layout->scenarios.count; s++) {
        fw_heating_rates(&record->layout->planet, levels,
                         fw_record_values(record, "pressure") + s * levels,
                         fluxes_of(record, light, s, 0), values + s * (levels - 1));
    }
}

void fw_derive_heating_rate(const Record *record, double *values)
{
    tabulate_heating(record, LIGHT_THERMAL, values);
}

void fw_derive_solar_heating_rate(const Record *record, double *values)
{
    tabulate_heating(record, LIGHT_SOLAR, values);
}

static size_t tropopause_of(const Record *record)
{
    return fw_tropopause(record->layout->level_count, fw_record_values(record, "pressure"),
                         fw_record_values(record, "temperature"),
                         fw_record_values(record, "altitude"));
}

static void tabulate_at_tropopause(const Record *record, LightKind light, double *values)
{
    for (size_t s = 0; s < record->layout->scenarios.count; s++) {
        values[s] = fw_forcing(fluxes_of(record, light, 0, 0), fluxes_of(record, light, s, 0),
                               tropopause_of(record));
    }
}

void fw_derive_tropopause_forcing(const Record *record, double *values)
{
    tabulate_at_tropopause(record, LIGHT_THERMAL, values);
}

void fw_derive_solar_tropopause_forcing(const Record *record, double *values)
{
    tabulate_at_tropopause(record, LIGHT_SOLAR, values);
}

void fw_derive_tropopause_pressure(const Record *record, double *values)
{
    *values = fw_record_values(record, "pressure")[tropopause_of(record)];
}

void fw_derive_feedback(const Record *record, double *values)
{
    const Layout *layout = record->layout;
    const Fluxes warmed = fluxes_of(record, LIGHT_THERMAL, layout->scenarios.count, 0);
    *values = fw_forcing(fluxes_of(record, LIGHT_THERMAL, 0, 0), warmed, layout->level_count - 1) /
              FEEDBACK_WARMING;
}

static void divide(const Record *record, const char *forcing, const char *feedback, double *values)
{
    for (size_t s = 0; s < record->layout->scenarios.count; s++) {
        values[s] = fw_sensitivity(fw_record_values(record, forcing)[s],
                                   *fw_record_values(record, feedback));
    }
}

void fw_derive_sensitivity(const Record *record, double *values)
{
    divide(record, "adjusted_forcing", "feedback", values);
}

void fw_derive_mean_sensitivity(const Record *record, double *values)
{
    divide(record, "mean_adjusted_forcing", "mean_feedback", values);
}

void fw_derive_equilibrium_warming(const Record *record, double *values)
{
    const double *surface = fw_record_values(record, "equilibrium_surface_temperature");
    for (size_t s = 0; s < record->layout->scenarios.count; s++) {
        values[s] = surface[s] - surface[0];
    }
}
