#include "column/accuracy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "column/sensitivity.h"
#include "column/sun.h"

static bool promises_kelvins(const Layout *layout, const Ray *ray)
{
    return fw_layout_stores(layout, "brightness_temperature") ||
           (ray->origin == RAY_FROM_SURFACE && fw_layout_stores(layout, "radiance"));
}

static void kelvins_along_ray(const ColumnPlan *plan, const ColumnState *state, size_t path,
                              double low, double high, double *kelvin)
{
    const Ray *ray = &state->rays[path];
    if (!promises_kelvins(&plan->layout, ray)) {
        memset(kelvin, 0, fw_ray_passes(ray) * sizeof *kelvin);
        return;
    }
    fw_kelvin_per_depth((Sightline){&plan->options, state, path}, low, high, kelvin);
    const bool rings = plan->layout.lobes && ray->origin != RAY_FROM_SURFACE;
    for (size_t i = 0; rings && i < fw_ray_passes(ray); i++) {
        kelvin[i] *= KELVINS_WITH_LOBES;
    }
}

/* A radiance against the dark is held to t times Planck's, as a transmittance is to t. */
void fw_accuracy_gains(const ColumnPlan *plan, const ColumnState *state, size_t path, double low,
                       double high, double *gain)
{
    kelvins_along_ray(plan, state, path, low, high, gain);
    for (size_t i = 0; i < fw_ray_passes(&state->rays[path]); i++) {
        gain[i] = fmax(gain[i] / PROMISED_KELVIN, 1 / PROMISED_TRANSMITTANCE);
    }
}

double fw_accuracy_mean_noise(double density, double width)
{
    const double lines = fmax(NOISY_SHARE * density, LEAST_NOISY_DENSITY) * width;
    return MEAN_NOISE_SHARE / sqrt(fmax(lines, 1));
}

/* An equal share of the transmittance's error, and at most `each` kelvins. */
static double depth_allowed(size_t count, double each, double kelvin)
{
    return fmin(TRANSMITTANCE_SHARE / (double)count, kelvin > 0 ? each / kelvin : INFINITY);
}

/* All the errors may have one sign. Only layers that are much warmer than what lies behind them use
 * their kelvins. Raising `each` in proportion to what is left never overshoots, as the use grows no
 * faster than it. */
static void lower_along_ray(const Ray *ray, const double *kelvin, Slabs *slabs)
{
    const size_t count = fw_ray_passes(ray);
    double each = KELVIN_SHARE / (double)count;
    for (int round = 0; round < 3; round++) {
        double used = 0;
        for (size_t i = 0; i < count; i++) {
            used += isinf(kelvin[i]) ? each : kelvin[i] * depth_allowed(count, each, kelvin[i]);
        }
        each *= used > 0 ? KELVIN_SHARE / used : 1;
    }
    for (size_t i = 0; i < count; i++) {
        const Segment *segment = fw_ray_pass(ray, i);
        const double depth = depth_allowed(count, each, kelvin[i]) / segment->factor;
        double *floor = &slabs->slabs[segment->layer].floor;
        *floor = fmin(*floor, fmin(HIGHEST_FLOOR, depth));
    }
}

static bool stores_path_spectra(const Layout *layout)
{
    for (size_t i = 0; i < layout->entry_count; i++) {
        const VariableRow *row = layout->entries[i].row;
        if (row->from == FROM_SPECTRUM && fw_variable_has_dimension(&row->variable, "path")) {
            return true;
        }
    }
    return false;
}

static void set_floors_for_spectra(const ColumnPlan *plan, const ColumnState *state, Slabs *slabs)
{
    const Layout *layout = &plan->layout;
    const size_t stored = fw_layout_stores(layout, "optical_depth") ? layout->layer_count : 0;
    for (size_t l = 0; l < slabs->count; l++) {
        slabs->slabs[l].floor = l < stored ? PROMISED_DEPTH_FLOOR : INFINITY;
    }
    for (size_t path = 0; stores_path_spectra(layout) && path < state->ray_count; path++) {
        const Ray *ray = &state->rays[path];
        const Spectroscopy *range = &plan->options.spectroscopy;
        double *kelvin = malloc((fw_ray_passes(ray) + 1) * sizeof *kelvin);
        if (kelvin == NULL) { /* no floor is always right, and the next allocation will tell */
            for (size_t l = 0; l < slabs->count; l++) {
                slabs->slabs[l].floor = 0;
            }
            return;
        }
        kelvins_along_ray(plan, state, path, range->low, range->high, kelvin);
        lower_along_ray(ray, kelvin, slabs);
        free(kelvin);
    }
    const Ray *beam = &state->sunbeam;
    for (size_t i = 0; i < beam->count; i++) {
        const double depth = SUNBEAM_SHARE / (double)beam->count / beam->segments[i].factor;
        double *floor = &slabs->slabs[beam->segments[i].layer].floor;
        *floor = fmin(*floor, fmin(HIGHEST_FLOOR, depth));
    }
    for (size_t l = 0; l < slabs->count; l++) {
        double *floor = &slabs->slabs[l].floor;
        if (isinf(*floor)) {
            fw_slabs_empty_layer(slabs, l);
            *floor = HIGHEST_FLOOR;
        } else if (*floor < LOWEST_FLOOR) {
            *floor = 0;
        }
    }
}

double fw_accuracy_flux_floor(const Layers *layers, size_t layer)
{
    const double heat_capacity = layers->layer[layer].heat_capacity;
    return fmin(HEATING_SHARE / (ABSORPTION_PER_FLOOR * fw_heating_per_flux(heat_capacity)),
                FLUX_SHARE / (0.2 * ABSORPTION_PER_FLOOR * (double)layers->count));
}

static double column_of(const Layers *layers, const char *gas)
{
    double column = 0;
    for (size_t l = 0; l < layers->count; l++) {
        column += layers->layer[l].air_column * fw_layers_fraction(layers, l, gas);
    }
    return column;
}

static double unlikeness_of(const Spectroscopy *spectroscopy, const ColumnState *state,
                            const ColumnState *other)
{
    double kelvins = fabs(state->profile.surface_temperature - other->profile.surface_temperature);
    for (size_t l = 0; l < state->layers.count && l < other->layers.count; l++) {
        kelvins = fmax(
            kelvins, fabs(state->layers.layer[l].temperature - other->layers.layer[l].temperature));
    }
    double most = fmin(kelvins / UNLIKE_KELVINS, 1);
    for (size_t gas = 0; gas < spectroscopy->absorber_count; gas++) {
        const double one = column_of(&state->layers, spectroscopy->gases[gas]);
        const double two = column_of(&other->layers, spectroscopy->gases[gas]);
        most = fmax(most, one != two ? fabs(one - two) / fmax(one, two) : 0);
    }
    return most;
}

double fw_accuracy_unlikeness(const ColumnPlan *plan, const ColumnState *states, size_t count)
{
    double most = 0;
    for (size_t s = 1; s < count; s++) {
        const ColumnState *baseline =
            plan->case_size > 0 ? &states[s - s % plan->case_size] : states;
        most = fmax(most, unlikeness_of(&plan->options.spectroscopy, baseline, &states[s]));
    }
    return most;
}

SamplingErrors fw_accuracy_of_sampling(double tolerance, double unlikeness)
{
    const double stricter = 1 + (SAMPLING_WHEN_UNLIKE - 1) * pow(unlikeness, 4);
    return (SamplingErrors){SAMPLING_SHARE * tolerance / stricter, PROMISED_FORCING,
                            PROMISED_HEATING};
}

static void set_floors_for_fluxes(const ColumnState *state, double stricter, Slabs *slabs)
{
    for (size_t l = 0; l < slabs->count; l++) {
        slabs->slabs[l].floor = fw_accuracy_flux_floor(&state->layers, l) / stricter;
    }
}

/* K: of the surface and the profile's layers above this pressure in Pa, and no less than the shares
 * were measured for. */
static double warmest_source(const ColumnState *states, size_t count, double least_pressure)
{
    double warmest = MEASURED_TEMPERATURE;
    for (const ColumnState *state = states; state < states + count; state++) {
        warmest = fmax(warmest, state->profile.surface_temperature);
        for (size_t l = 0; l < state->layers.count; l++) {
            const Layer *layer = &state->layers.layer[l];
            warmest = fmax(warmest, layer->pressure > least_pressure ? layer->temperature : 0);
        }
    }
    return warmest;
}

/* Planck's function has a peak that goes as T^3, and a width that goes as T. */
static double flux_over_measured(const Spectroscopy *spectroscopy, double warmest)
{
    const double ratio = warmest / MEASURED_TEMPERATURE;
    const double width = (spectroscopy->high - spectroscopy->low) / MEASURED_WIDTH;
    return ratio * ratio * ratio * fmax(1, fmin(width, ratio));
}

/* The kelvins in a relative error of the optical depths, or of the transfer along a ray. */
static double kelvin_per_relative_error(Sightline sight)
{
    const double warmest = fw_warmest_in_sight(sight);
    const double of_transfer =
        warmest > 0
            ? TRANSFER_WEIGHT * fw_kelvin_per_share(sight.options->spectroscopy.low, warmest)
            : 0;
    return fmax(fw_kelvin_per_relative_depth(sight), of_transfer);
}

double fw_accuracy_tolerance(const ColumnPlan *plan, UnitKind kind, const ColumnState *states,
                             size_t state_count)
{
    const ColumnOptions *options = &plan->options;
    double excess = 1;
    if (kind == UNIT_FLUXES) {
        const Spectroscopy *range = &options->spectroscopy;
        excess = fmax(flux_over_measured(range, warmest_source(states, state_count, THIN_AIR)),
                      THIN_AIR_SHARE *
                          flux_over_measured(range, warmest_source(states, state_count, 0)));
        const Sunlight sun = fw_brightest_sunlight(options, states, state_count);
        if (sun.cosine > 0) {
            excess = fmax(excess, sun.scale * sun.spectrum->total / MEASURED_SUNLIGHT);
        }
    }
    for (size_t s = 0; kind == UNIT_SPECTRA && s < state_count; s++) {
        for (size_t path = 0; path < states[s].ray_count; path++) {
            if (promises_kelvins(&plan->layout, &states[s].rays[path])) {
                const Sightline sight = {options, &states[s], path};
                excess = fmax(excess, kelvin_per_relative_error(sight) / RELATIVE_KELVIN_SHARE);
            }
        }
    }
    return fmax(options->tolerance / excess, LEAST_TOLERANCE);
}

/* A layer's optical depth may come from weak lines alone. */
static Blur blur_for_spectra(const ColumnPlan *plan, const OpticsRequest *request)
{
    if (!plan->grid.own_points || request->each_layer) {
        return (Blur){0};
    }
    const double width = fw_response_scale(plan->grid.response, request->low, request->high).width;
    return (Blur){width >= NARROWEST_BLURRED_MEAN ? BLUR_FOR_MEANS : 0, width};
}

void fw_accuracy_share_out(const ColumnPlan *plan, UnitKind kind, const ColumnState *states,
                           Slabs *slabs, OpticsRequest *request)
{
    const ColumnOptions *options = &plan->options;
    const double tolerance = fw_accuracy_tolerance(plan, kind, states, request->state_count);
    const bool fluxes = kind == UNIT_FLUXES;
    const bool direct = options->spectroscopy.method == METHOD_DIRECT;
    const bool tight =
        !fluxes && request->state_count > 1 && fw_layout_stores(&plan->layout, "optical_depth");
    const double share =
        fluxes ? SHARING_FOR_FLUXES : (tight ? SHARING_FOR_DEPTHS : SHARING_FOR_PATHS);
    request->tolerance = tight ? (1 - share) * tolerance : tolerance;
    request->sharing_error = direct ? 0 : share * tolerance;
    request->each_layer = !fluxes && fw_layout_stores(&plan->layout, "optical_depth");
    request->anchoring_error =
        direct ? 0 : (request->each_layer ? ANCHORING_FOR_DEPTHS : ANCHORING_FOR_PATHS) * tolerance;
    request->single = fw_block_single_suffices(options->tolerance) &&
                      (!fluxes || fw_block_single_suffices(2 * tolerance));
    if (options->cross_section != NULL) {
        request->single = request->single && !direct; /* it serves as a reference */
        return;                                       /* and it has no floor */
    }
    /* Sunlight is as strong far above Planck's peak as thermal light is at it. */
    const bool lit = fw_brightest_sunlight(options, states, request->state_count).cosine > 0;
    request->planck_temperature =
        fluxes && !lit ? warmest_source(states, request->state_count, 0) : 0;
    const double unlikeness =
        fluxes ? fw_accuracy_unlikeness(plan, states, request->state_count) : 0;
    const double stricter = fmin(options->tolerance / tolerance, FLOORS_WHEN_HOT) *
                            (1 + (FLOORS_WHEN_UNLIKE - 1) * unlikeness);
    request->blur = fluxes ? (Blur){BLUR_FOR_FLUXES, INFINITY} : blur_for_spectra(plan, request);
    for (size_t s = 0; s < request->state_count; s++) {
        if (fluxes) {
            set_floors_for_fluxes(&states[s], stricter, &slabs[s]);
        } else {
            set_floors_for_spectra(plan, &states[s], &slabs[s]);
        }
    }
}

/* The sums judge clipping by each layer's floor, but against the dark sky there is none, and they
 * would count the last molecules of the thermosphere. A cross-section's scale is its own. */
void fw_accuracy_judge_clipping(const ColumnPlan *plan, Clipped *clipped)
{
    const ColumnOptions *options = &plan->options;
    for (size_t gas = 0; gas < plan->layout.gases.count && options->cross_section == NULL; gas++) {
        if (clipped[gas].deepest <= options->tolerance * LOWEST_FLOOR) {
            clipped[gas] = (Clipped){0};
        }
    }
}
