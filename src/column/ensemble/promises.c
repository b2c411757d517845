#include "column/ensemble/promises.h"

#include <math.h>

#include "column/accuracy.h"

#define PROMISED_HEATING_SHARE 10.0 /* of the rate itself, over t, where that allows more */

size_t fw_lights(const FluxPlan *plan, LightSums lights[MOST_LIGHTS])
{
    lights[0] = (LightSums){0, 2, 0};
    lights[1] = (LightSums){fw_flux_solar_offset(plan, 0, FLUX_UP), SOLAR_DIRECTIONS,
                            2 * plan->level_count};
    return plan->solar ? 2 : 1;
}

double fw_allowed_heating(double tolerance, double rate)
{
    return tolerance * fmax(PROMISED_HEATING, PROMISED_HEATING_SHARE * fabs(rate));
}

static void raise_to(double *error, double miss, double allowed)
{
    *error = isfinite(miss) ? fmax(*error, fabs(miss) / allowed) : INFINITY;
}

static double net_at(const double *sums, size_t levels, size_t level)
{
    return sums[levels + level] - sums[level];
}

static void add_heating(const ColumnPlan *plan, const Layers *layers, const double *sums,
                        const double *exact, FluxErrors *errors)
{
    const size_t levels = plan->flux.level_count;
    for (size_t l = 0; l + 1 < levels; l++) {
        const double factor = fw_heating_per_flux(layers->layer[l].heat_capacity);
        const double rate = factor * (net_at(exact, levels, l + 1) - net_at(exact, levels, l));
        const double own = factor * (net_at(sums, levels, l + 1) - net_at(sums, levels, l));
        raise_to(&errors->heating, own - rate, fw_allowed_heating(plan->options.tolerance, rate));
    }
}

void fw_flux_errors_add(const ColumnPlan *plan, const ColumnState *states, size_t count,
                        const double *sums, const double *exact, FluxErrors *errors)
{
    const double tolerance = plan->options.tolerance;
    const size_t levels = plan->flux.level_count;
    LightSums lights[MOST_LIGHTS];
    const LightSums *end = lights + fw_lights(&plan->flux, lights);
    for (const LightSums *light = lights; light < end; light++) {
        for (size_t s = 0; s < count; s++) {
            const size_t state = s * fw_flux_sum_count(&plan->flux);
            add_heating(plan, &states[s].layers, sums + state + light->first,
                        exact + state + light->first, errors);
            for (size_t range = 0; range <= plan->flux.options.band_count; range++) {
                const size_t base = light->first + range * light->directions * levels;
                const size_t own = state + base;
                for (size_t i = own; i < own + light->directions * levels; i++) {
                    raise_to(&errors->flux, sums[i] - exact[i], PROMISED_FLUX * tolerance);
                }
                for (size_t level = 0; level < levels; level++) {
                    const double miss =
                        net_at(sums + own, levels, level) - net_at(exact + own, levels, level) -
                        net_at(sums + base, levels, level) + net_at(exact + base, levels, level);
                    raise_to(&errors->forcing, miss, PROMISED_FORCING * tolerance);
                }
            }
        }
    }
}

double fw_flux_errors_most(const FluxErrors *errors)
{
    return fmax(errors->flux, fmax(errors->forcing, errors->heating));
}
