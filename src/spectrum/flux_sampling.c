#include "spectrum/flux_sampling.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "spectrum/sampling.h"
#include "transfer/planck.h"

#define SLANT 2.0 /* a typical path through a layer, over the vertical */
/* Above this wavenumber in cm-1, what is not lines is tabulated no finer than 1 cm-1: the sun, the
 * continua and the ultraviolet cross-sections. So sunlight's panels may be this many times as wide.
 */
#define NEAR_INFRARED 4000.0
#define WIDER_IN_SUNLIGHT 4.0

struct FluxSampler {
    RoughColumn column;
    SamplingRequest request;
    FluxOptions options;
    Sunlight sun;
    double hottest;         /* K */
    double warmest[STRATA]; /* K */
    double noise[STRATA];   /* W/m2 that a line may add; 0 where there is no air */
};

/* A line sends out its own light, or takes up that of the surface, of warmer air or of the sun. */
static void describe(const void *context, double low, double high, Integrand *integrand)
{
    const FluxSampler *sampler = context;
    const double middle = (low + high) / 2;
    const double foreign = 0.5 * fw_planck(middle, sampler->hottest);
    const double solar = fw_sunlight_at_stake(&sampler->sun, middle);
    for (size_t s = 0; s < STRATA; s++) {
        if (sampler->noise[s] > 0) {
            const double thermal = PI * fmax(fw_planck(middle, sampler->warmest[s]), foreign);
            integrand->demand.signal[s] = fmax(thermal, solar) / sampler->noise[s];
        }
    }
    if (sampler->sun.cosine > 0 && low >= NEAR_INFRARED) {
        integrand->widest *= WIDER_IN_SUNLIGHT;
    }
}

/* The edge of a band, or a kink of the albedo. */
static double next_jump(const void *context, double wavenumber)
{
    const FluxSampler *sampler = context;
    const FluxOptions *options = &sampler->options;
    const size_t edges = options->band_count > 0 ? options->band_count + 1 : 0;
    const size_t next = fw_count_up_to(options->band_edges, edges, wavenumber);
    return fmin(next < edges ? options->band_edges[next] : INFINITY,
                fw_sunlight_next_kink(&sampler->sun, wavenumber));
}

/* High strata hold little air, so their heating rates allow only a little noise. */
static void add_air(FluxSampler *sampler, const Layers *layers, SamplingErrors errors)
{
    double capacity[STRATA] = {0}; /* J/(m2 K) */
    for (const Layer *layer = layers->layer; layer < layers->layer + layers->count; layer++) {
        const size_t s = fw_stratum_at(layer->pressure);
        capacity[s] += layer->heat_capacity;
        sampler->warmest[s] = fmax(sampler->warmest[s], layer->temperature);
        sampler->hottest =
            fmax(sampler->hottest, layer->pressure > THIN_AIR ? layer->temperature : 0);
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
    made->sun = request->sun;
    made->hottest = request->surface_temperature;
    made->request = (SamplingRequest){&made->column, request->emissivity, request->tolerance,
                                      describe,      next_jump,           made};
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
