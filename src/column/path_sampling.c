#include "column/path_sampling.h"

#include <math.h>
#include <stdlib.h>

#include "column/accuracy.h"
#include "column/sun.h"
#include "spectrum/sampling.h"

/* Where a response has corners, the points must resolve those too. A line beside one errs by a
 * sixteenth of the spacing over the response's width, at worst. */
#define SPACING_AT_CORNERS 3.0 /* widths, over t */
#define FINEST_AT_CORNERS 3e-4 /* widths */
/* A mean optical depth may all come from one line at the foot of such a response. */
#define STRICTER_AT_CORNERS 30.0

struct PathSampler {
    const ColumnPlan *plan;
    const ColumnState *states;
    double tolerance;
    bool every_layer; /* whether the layers' own optical depths are stored */
    size_t longest_ray;
    RoughColumn column;
};

/* One thread's call. */
typedef struct {
    const PathSampler *sampler;
    double *gain; /* room for a ray */
} PathSampling;

static double lines_per_wavenumber(const Spectroscopy *spectroscopy, double low, double high)
{
    size_t count = 0;
    for (size_t gas = 0; gas < spectroscopy->absorber_count; gas++) {
        const LineList *lines = &spectroscopy->absorbers[gas]->lines;
        count += fw_line_list_search(lines, high) - fw_line_list_search(lines, low);
    }
    return (double)count / (high - low);
}

static void raise_for_rays(const PathSampling *call, double low, double high, double *signal)
{
    const ColumnPlan *plan = call->sampler->plan;
    for (size_t s = 0; s < plan->options.scenario_count; s++) {
        const ColumnState *state = &call->sampler->states[s];
        for (size_t stratum = 0; state->sunbeam.count > 0 && stratum < STRATA; stratum++) {
            signal[stratum] = fmax(signal[stratum], 1 / PROMISED_TRANSMITTANCE);
        }
        for (size_t path = 0; path < state->ray_count; path++) {
            fw_accuracy_gains(plan, state, path, low, high, call->gain);
            for (size_t i = 0; i < fw_ray_passes(&state->rays[path]); i++) {
                const size_t layer = fw_ray_pass(&state->rays[path], i)->layer;
                double *stratum = &signal[fw_stratum_at(state->layers.layer[layer].pressure)];
                *stratum = fmax(*stratum, call->gain[i]);
            }
        }
    }
}

static void describe(const void *context, double low, double high, Integrand *integrand)
{
    const PathSampling *call = context;
    const PathSampler *sampler = call->sampler;
    const ColumnOptions *options = &sampler->plan->options;
    const ResponseScale scale = fw_response_scale(sampler->plan->grid.response, low, high);
    const double density =
        lines_per_wavenumber(&options->spectroscopy, low - scale.width, high + scale.width);
    const double noise = fw_accuracy_mean_noise(density, scale.width);
    Demand *demand = &integrand->demand;
    raise_for_rays(call, low - scale.width, high + scale.width, demand->signal);
    for (size_t s = 0; s < STRATA; s++) {
        const double gain = fmax(demand->signal[s], sampler->every_layer / PROMISED_DEPTH_FLOOR);
        demand->signal[s] = fmin(gain, GREATEST_GAIN) / (noise * options->tolerance * scale.width);
    }
    demand->most = 1 / (LINE_SHARE * sampler->tolerance);
    demand->unbounded = sampler->every_layer;
    const double spacing = fmax(SPACING_AT_CORNERS * sampler->tolerance, FINEST_AT_CORNERS);
    const double order = (double)fw_sampling_order(sampler->tolerance);
    integrand->widest =
        fmin(integrand->widest, scale.width * (scale.corners ? spacing * order : 0.5));
}

static double next_jump(const void *context, double wavenumber)
{
    const PathSampling *call = context;
    const ColumnPlan *plan = call->sampler->plan;
    const double next = fw_response_next_jump(plan->grid.response, wavenumber);
    if (plan->options.sun == NULL) {
        return next;
    }
    const Sunlight sun = fw_state_sunlight(&plan->options, call->sampler->states);
    return fmin(next, fmin(fw_irradiance_next_point(&sun.spectrum->given, wavenumber),
                           fw_sunlight_next_kink(&sun, wavenumber)));
}

fw_status fw_path_sampler_create(const ColumnPlan *plan, const ColumnState *states,
                                 double tolerance, PathSampler **sampler, fw_error *error)
{
    const Spectroscopy *spectroscopy = &plan->options.spectroscopy;
    PathSampler *made = *sampler = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *made = (PathSampler){plan, states, tolerance,
                          .every_layer = fw_layout_stores(&plan->layout, "optical_depth")};
    if (made->every_layer &&
        fw_response_scale(plan->grid.response, spectroscopy->low, spectroscopy->high).corners) {
        made->tolerance /= STRICTER_AT_CORNERS;
    }
    TRY(fw_rough_column_create(spectroscopy->absorbers, spectroscopy->absorber_count,
                               spectroscopy->tables, &made->column, error));
    for (const ColumnState *state = states; state < states + plan->options.scenario_count;
         state++) {
        for (const Ray *ray = state->rays; ray < state->rays + state->ray_count; ray++) {
            TRY(fw_rough_column_add(&made->column, &state->layers, ray, 0, error));
            made->longest_ray =
                fw_ray_passes(ray) > made->longest_ray ? fw_ray_passes(ray) : made->longest_ray;
        }
        if (state->sunbeam.count > 0) {
            TRY(fw_rough_column_add(&made->column, &state->layers, &state->sunbeam, 0, error));
        }
        if (made->every_layer) {
            TRY(fw_rough_column_add(&made->column, &state->layers, NULL, 1, error));
        }
    }
    return FW_OK;
}

void fw_path_sampler_destroy(PathSampler *sampler)
{
    if (sampler != NULL) {
        fw_rough_column_free(&sampler->column);
        free(sampler);
    }
}

/* The points of a Gaussian rule lie within the intervals that their weights mark off. The last
 * before a gap between channels stands for the gap too, where nothing responds. */
static fw_status add_stretch(const SamplingRequest *request, double low, double high,
                             DoubleArray *wavenumber, DoubleArray *edge, fw_error *error)
{
    DoubleArray points = {0};
    DoubleArray weights = {0};
    fw_status status = fw_sample(request, low, high, &points, &weights, error);
    double passed = 0;
    for (size_t i = 0; status == FW_OK && i < points.count; i++) {
        status = fw_doubles_push(wavenumber, points.values[i], error);
        status = status == FW_OK ? fw_doubles_push(edge, low + passed, error) : status;
        passed += weights.values[i];
    }
    free(points.values);
    free(weights.values);
    return status;
}

fw_status fw_path_sample(const PathSampler *sampler, size_t chunk, DoubleArray *wavenumber,
                         DoubleArray *edge, fw_error *error)
{
    const Grid *grid = &sampler->plan->grid;
    const double *ends = grid->chunk_edge + chunk;
    const PathSampling call = {sampler, malloc((sampler->longest_ray + 1) * sizeof(double))};
    const SamplingRequest request = {&sampler->column,   sampler->plan->options.emissivity,
                                     sampler->tolerance, describe,
                                     next_jump,          &call};
    fw_status status = call.gain == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    wavenumber->count = edge->count = 0;
    double low = ends[0];
    double high = ends[1];
    while (status == FW_OK && fw_response_next_stretch(grid->response, &low, &high)) {
        status = add_stretch(&request, low, high, wavenumber, edge, error);
        low = high;
        high = ends[1];
    }
    free(call.gain);
    TRY(status);
    if (edge->count > 0) {
        edge->values[0] = ends[0];
    }
    return fw_doubles_push(edge, ends[1], error);
}
