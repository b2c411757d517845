#include "spectrum/flux_sampling.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "spectrum/sampling.h"
#include "transfer/planck.h"

#define SLANT 2.0 /* a typical path through a layer, over the vertical */

struct FluxSampler {
    RoughColumn column;
    SamplingRequest request;
    FluxOptions options;
    double hottest;         /* K */
    double warmest[STRATA]; /* K */
    double noise[STRATA];   /* W/m2 that a line may add; 0 where there is no air */
};

/* A line sends out its own light, or takes up that of the surface or of warmer air. */
static void describe(const void *context, double low, double high, Integrand *integrand)
{
    const FluxSampler *sampler = context;
    const double middle = (low + high) / 2;
    const double foreign = 0.5 * fw_planck(middle, sampler->hottest);
    for (size_t s = 0; s < STRATA; s++) {
        if (sampler->noise[s] > 0) {
            integrand->demand.signal[s] =
                PI * fmax(fw_planck(middle, sampler->warmest[s]), foreign) / sampler->noise[s];
        }
    }
}

static double next_band_edge(const void *context, double wavenumber)
{
    const FluxOptions *options = &((const FluxSampler *)context)->options;
    const size_t edges = options->band_count > 0 ? options->band_count + 1 : 0;
    const size_t next = fw_count_up_to(options->band_edges, edges, wavenumber);
    return next < edges ? options->band_edges[next] : INFINITY;
}

/* High strata hold little air, so their heating rates allow only a little noise. */
static void add_air(FluxSampler *sampler, const Layers *layers, SamplingErrors errors)
{
    double capacity[STRATA] = {0}; /* J/(m2 K) */
    for (const Layer *layer = layers->layer; layer < layers->layer + layers->count; layer++) {
        const size_t s = fw_stratum_at(layer->pressure);
        capacity[s] += layer->heat_capacity;
        sampler->warmest[s] = fmax(sampler->warmest[s], layer->temperature);
        sampler->hottest = fmax(sampler->hottest, layer->temperature);
    }
    for (size_t s = 0; s < STRATA; s++) {
        if (capacity[s] > 0) {
            const double noise =
                errors.share *
                fmin(errors.forcing, errors.heating / fw_heating_per_flux(capacity[s]));
            sampler->noise[s] = sampler->noise[s] > 0 ? fmin(sampler->noise[s], noise) : noise;
        }
    }
}

fw_status fw_flux_sampler_create(const FluxSamplerRequest *request, FluxSampler **sampler,
                                 fw_error *error)
{
    FluxSampler *made = calloc(1, sizeof *made);
    *sampler = NULL;
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->options = request->options;
    made->hottest = request->surface_temperature;
    made->request = (SamplingRequest){&made->column, request->emissivity, request->tolerance,
                                      describe,      next_band_edge,      made};
    fw_status status = fw_rough_column_create(request->gases, request->gas_count, request->tables,
                                              &made->column, error);
    for (size_t s = 0; s < request->scenario_count && status == FW_OK; s++) {
        add_air(made, request->scenarios[s], request->line_errors);
        status = fw_rough_column_add(&made->column, request->scenarios[s], NULL, SLANT, error);
    }
    if (status != FW_OK) {
        fw_flux_sampler_destroy(made);
        return status;
    }
    *sampler = made;
    return FW_OK;
}

void fw_flux_sampler_destroy(FluxSampler *sampler)
{
    if (sampler != NULL) {
        fw_rough_column_free(&sampler->column);
        free(sampler);
    }
}

fw_status fw_flux_sample(const FluxSampler *sampler, double low, double high,
                         DoubleArray *wavenumber, DoubleArray *weight, fw_error *error)
{
    return fw_sample(&sampler->request, low, high, wavenumber, weight, error);
}
