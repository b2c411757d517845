#include "transfer/flux.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "base/gauss.h"
#include "transfer/flux_kernel.h"

#define SECONDS_PER_DAY 86400.0

static fw_status check_options(const FluxOptions *options, fw_error *error)
{
    if (options->angles < 1 || options->angles > FLUX_MAX_ANGLES) {
        return BAD_INPUT(error, "fluxes.angles is %zu; it must be from 1 to %d", options->angles,
                         FLUX_MAX_ANGLES);
    }
    for (size_t band = 0; band < options->band_count; band++) {
        if (!(options->band_edges[band] < options->band_edges[band + 1])) {
            return BAD_INPUT(error, "fluxes.bands must ascend, but %g cm-1 follows %g cm-1",
                             options->band_edges[band + 1], options->band_edges[band]);
        }
    }
    return FW_OK;
}

/* With mu = s^3, the flux integral of 2 mu I(mu) becomes that of 6 s^5 I(s^3). That is smoother
 * near the horizon: three angles miss a slab's transmittance by 8e-4, and not by the 2e-3 of a
 * rule in mu. It is the rule "Gauss-Jacobi-5" of Hogan (2023). */
fw_status fw_flux_plan(const FluxOptions *options, size_t level_count, bool responses,
                       FluxPlan *plan, fw_error *error)
{
    TRY(check_options(options, error));
    if (level_count < 2) {
        return BAD_INPUT(error, "fluxes need an atmosphere of at least two levels");
    }
    *plan = (FluxPlan){.options = *options, .level_count = level_count, .responses = responses};
    fw_gauss_rule(options->angles, 5.0, plan->cosine, plan->weight);
    for (size_t angle = 0; angle < options->angles; angle++) {
        plan->cosine[angle] = pow(plan->cosine[angle], 3.0);
    }
    return FW_OK;
}

size_t fw_flux_sum_count(const FluxPlan *plan)
{
    return fw_flux_response_offset(plan, plan->responses ? plan->level_count - 1 : 0);
}

double fw_flux_net(const FluxPlan *plan, const double *sums, size_t level)
{
    const size_t down = fw_flux_offset(plan, FLUX_DOWN) + level;
    const double *solar = sums + fw_flux_solar_offset(plan, 0, FLUX_UP);
    return sums[down] - sums[level] + (plan->solar ? solar[down] - solar[level] : 0.0);
}

static void list_temperatures(const Scene *scene, double *temperature)
{
    const size_t count = scene->layers->count;
    for (size_t l = 0; l < count; l++) {
        temperature[2 * l] = scene->layers->layer[l].bottom_temperature;
        temperature[2 * l + 1] = scene->layers->layer[l].temperature;
    }
    temperature[2 * count] = scene->layers->layer[count - 1].top_temperature;
    temperature[2 * count + 1] = scene->surface_temperature;
}

size_t fw_flux_band(const FluxOptions *options, const double *wavenumber, size_t count,
                    size_t first, size_t *end)
{
    const size_t bands = options->band_count;
    *end = count;
    if (bands == 0 || wavenumber[first] > options->band_edges[bands]) {
        return bands;
    }
    const size_t next = fw_count_up_to(options->band_edges, bands, wavenumber[first]);
    const double edge = options->band_edges[next];
    *end = next < bands ? fw_count_below(wavenumber, count, edge)
                        : fw_count_up_to(wavenumber, count, edge);
    return next > 0 ? next - 1 : bands;
}

static void add_spans(const FluxJob *job, Sources *sources, double *fluxes, double *sums)
{
    const FluxPlan *plan = job->plan;
    const Isa isa = sources->scene->isa;
    for (size_t first = 0; first < job->depth->count; first += sources->span.count) {
        size_t end = 0;
        const size_t band =
            fw_flux_band(&plan->options, job->points.wavenumber, job->depth->count, first, &end);
        fw_sources_advance(sources, job->points.wavenumber, first, end);
        KERNEL_SELECT(fw_flux_span, isa, job->depth->single)
        (job, sources, fluxes + fw_flux_offset(plan, FLUX_UP),
         fluxes + fw_flux_offset(plan, FLUX_DOWN));
        for (size_t i = 0; i < 2 * plan->level_count; i++) {
            sums[i] += fluxes[i];
            if (band < plan->options.band_count) {
                sums[fw_flux_band_offset(plan, band, FLUX_UP) + i] += fluxes[i];
            }
        }
        if (plan->responses) {
            KERNEL_SELECT(fw_flux_response_span, isa, job->depth->single)(job, sources, sums);
        }
    }
}

fw_status fw_flux_add(const FluxPlan *plan, const Scene *scene, size_t tropopause,
                      FluxPoints points, const Block *depth, double *sums, fw_error *error)
{
    const size_t levels = plan->level_count;
    const FluxJob job = {plan, tropopause, points, depth,
                         aligned_alloc(64, fw_flux_scratch_bytes(plan, tropopause))};
    double *fluxes = calloc(2 * levels, sizeof *fluxes);
    Sources sources;
    fw_status status =
        fw_sources_create(scene, 2 * levels, depth->single, plan->responses, &sources, error);
    if (job.scratch == NULL || fluxes == NULL) {
        status = OUT_OF_MEMORY(error);
    }
    if (status == FW_OK) {
        list_temperatures(scene, sources.temperature);
        add_spans(&job, &sources, fluxes, sums);
    }
    fw_sources_free(&sources);
    free(fluxes);
    free(job.scratch);
    return status;
}

double fw_heating_per_flux(double heat_capacity)
{
    return SECONDS_PER_DAY / heat_capacity;
}
