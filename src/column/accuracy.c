#include "column/accuracy.h"

#include <math.h>

#include "base/constants.h"
#include "transfer/planck.h"

/* B / (dB/dT): the kelvins of brightness temperature in a relative change of radiance. */
static double kelvin_per_share(double wavenumber, double temperature)
{
    const double x = SECOND_RADIATION * wavenumber / temperature;
    return x > 0 ? -temperature * expm1(-x) / x : temperature;
}

/* The extremes of the sources that light has passed so far. */
typedef struct {
    double coldest, warmest; /* K */
    double emissivity;       /* the least share of the coldest source that it must hold */
} PassedSources;

/* The most kelvins that a unit of optical depth at this temperature can change a brightness
 * temperature by. It changes the radiance I behind it by B - I, and what arrives is at least I
 * dimmed as much as that change is. */
static double kelvin_per_depth(const PassedSources *passed, double temperature, double wavenumber)
{
    const double source = fw_planck(wavenumber, temperature);
    const double least = passed->emissivity * fw_planck(wavenumber, passed->coldest);
    if (!(least > 0)) {
        return INFINITY;
    }
    const double share =
        fmax(source / least - 1, 1 - source / fw_planck(wavenumber, passed->warmest));
    return share * kelvin_per_share(wavenumber, passed->warmest);
}

static double least_emissivity(const Scene *scene)
{
    double least = scene->emissivity != NULL ? 1 : scene->surface_emissivity;
    for (size_t i = 0; scene->emissivity != NULL && i < scene->emissivity->count; i++) {
        least = fmin(least, scene->emissivity->value[i]);
    }
    return least;
}

/* Against space, clear air may be as cold as 2.7 K, where brightness temperature is steepest. */
static double kelvin_per_depth_against_space(double temperature, double wavenumber)
{
    const double slope =
        fw_planck(wavenumber, SPACE_TEMPERATURE) / kelvin_per_share(wavenumber, SPACE_TEMPERATURE);
    return slope > 0 ? fw_planck(wavenumber, temperature) / slope : INFINITY;
}

/* In the light's order, from the reflected leg on. */
static const Segment *segment_of(const Ray *ray, size_t index)
{
    return index < ray->reflected_count ? &ray->reflected[index]
                                        : &ray->segments[index - ray->reflected_count];
}

static bool promises_kelvins(const Layout *layout, const Ray *ray)
{
    return fw_layout_stores(layout, "brightness_temperature") ||
           (ray->origin == RAY_FROM_SURFACE && fw_layout_stores(layout, "radiance"));
}

/* Gives each segment an equal share of the transmittance's error and at most `each` kelvins, and
 * lets all the errors have one sign. Lowers the floors if `apply`, and gives the kelvins used in
 * all. A radiance seen against space or darkness is held to t times Planck's, as the
 * transmittance's share does. */
static double share_along_ray(const ColumnPlan *plan, const ColumnState *state, const Ray *ray,
                              double each, bool apply, Slabs *slabs)
{
    double used = 0;
    const bool kelvins = promises_kelvins(&plan->layout, ray);
    const Scene scene = fw_state_scene(&plan->options, state);
    const double low = fmax(plan->options.spectroscopy.low, 1e-6);
    const size_t count = ray->reflected_count + ray->count;
    PassedSources passed = {scene.surface_temperature, scene.surface_temperature,
                            least_emissivity(&scene)};
    for (size_t i = 0; i < count; i++) {
        const Segment *segment = segment_of(ray, i);
        const double temperature = slabs->slabs[segment->layer].temperature;
        if (i >= ray->reflected_count) {
            passed.coldest = fmin(passed.coldest, temperature);
        }
        passed.warmest = fmax(passed.warmest, temperature);
        double kelvin = 0;
        if (ray->origin == RAY_FROM_SURFACE && kelvins) {
            kelvin = fmax(kelvin_per_depth(&passed, temperature, low),
                          kelvin_per_depth(&passed, temperature, plan->options.spectroscopy.high));
        } else if (kelvins) {
            kelvin =
                ray->origin == RAY_FROM_SPACE
                    ? kelvin_per_depth_against_space(temperature, plan->options.spectroscopy.high)
                    : INFINITY;
        }
        const double depth =
            fmin(TRANSMITTANCE_SHARE / (double)count, kelvin > 0 ? each / kelvin : INFINITY);
        used += isinf(kelvin) ? each : depth * kelvin;
        if (apply) {
            double *floor = &slabs->slabs[segment->layer].floor;
            *floor = fmin(*floor, fmin(HIGHEST_FLOOR, depth / segment->factor));
        }
    }
    return used;
}

/* Only layers that are much warmer than what lies behind them use their kelvins. Raising `each` in
 * proportion to what is left never overshoots, as the use grows no faster than it. */
static void lower_along_ray(const ColumnPlan *plan, const ColumnState *state, const Ray *ray,
                            Slabs *slabs)
{
    double each = KELVIN_SHARE / (double)(ray->reflected_count + ray->count);
    for (int round = 0; round < 3; round++) {
        const double used = share_along_ray(plan, state, ray, each, false, slabs);
        each *= used > 0 ? KELVIN_SHARE / used : 1;
    }
    (void)share_along_ray(plan, state, ray, each, true, slabs);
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
        lower_along_ray(plan, state, &state->rays[path], slabs);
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

static void set_floors_for_fluxes(const ColumnState *state, Slabs *slabs)
{
    for (size_t l = 0; l < slabs->count; l++) {
        slabs->slabs[l].floor = fw_accuracy_flux_floor(&state->layers, l);
    }
}

/* K: of the surface and the profile's layers, and no less than the shares were measured for. */
static double warmest_source(const ColumnState *states, size_t count)
{
    double warmest = MEASURED_TEMPERATURE;
    for (const ColumnState *state = states; state < states + count; state++) {
        warmest = fmax(warmest, state->profile.surface_temperature);
        for (size_t l = 0; l < state->layers.count; l++) {
            warmest = fmax(warmest, state->layers.layer[l].temperature);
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

/* The most kelvins of brightness temperature in a relative change of the optical depth, where
 * air with the radiance `front` hides one of `back`. */
static double kelvin_per_relative_depth(double wavenumber, double front, double back)
{
    double most = 0;
    for (int octave = -2; octave <= 5; octave++) {
        const double depth = exp2(octave);
        const double radiance = front + (back - front) * exp(-depth);
        const double temperature =
            SECOND_RADIATION * wavenumber / log1p(FIRST_RADIATION * pow(wavenumber, 3) / radiance);
        const double share = depth * exp(-depth) * fabs(back - front) / radiance;
        most = fmax(most, radiance > 0 ? share * kelvin_per_share(wavenumber, temperature) : 0);
    }
    return most;
}

/* The same for the worst that a ray's sources could do, or for the shortcuts of its transfer. */
static double kelvin_per_relative_error(const ColumnOptions *options, const ColumnState *state,
                                        const Ray *ray)
{
    const Scene scene = fw_state_scene(options, state);
    const bool surface = ray->origin == RAY_FROM_SURFACE;
    double coldest = surface ? scene.surface_temperature : INFINITY;
    double warmest = surface ? scene.surface_temperature : 0;
    for (size_t i = 0; i < ray->reflected_count + ray->count; i++) {
        const double temperature = state->layers.layer[segment_of(ray, i)->layer].temperature;
        coldest = fmin(coldest, temperature);
        warmest = fmax(warmest, temperature);
    }
    const double ends[] = {fmax(options->spectroscopy.low, 1e-6), options->spectroscopy.high};
    double most = 0;
    for (size_t end = 0; end < COUNT_OF(ends) && warmest > 0; end++) {
        const double cold = fw_planck(ends[end], coldest);
        const double warm = fw_planck(ends[end], warmest);
        const double darkest = surface ? least_emissivity(&scene) * cold : 0;
        most = fmax(most, kelvin_per_relative_depth(ends[end], cold, warm));
        most = fmax(most, kelvin_per_relative_depth(ends[end], warm, darkest));
        most = fmax(most, TRANSFER_WEIGHT * kelvin_per_share(ends[end], warmest));
    }
    return most;
}

double fw_accuracy_tolerance(const ColumnPlan *plan, UnitKind kind, const ColumnState *states,
                             size_t state_count)
{
    const ColumnOptions *options = &plan->options;
    double excess = 1;
    if (kind == UNIT_FLUXES) {
        excess = flux_over_measured(&options->spectroscopy, warmest_source(states, state_count));
    }
    for (size_t s = 0; kind == UNIT_SPECTRA && s < state_count; s++) {
        for (const Ray *ray = states[s].rays; ray < states[s].rays + states[s].ray_count; ray++) {
            if (promises_kelvins(&plan->layout, ray)) {
                excess = fmax(excess, kelvin_per_relative_error(options, &states[s], ray) /
                                          RELATIVE_KELVIN_SHARE);
            }
        }
    }
    return fmax(options->tolerance / excess, LEAST_TOLERANCE);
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
    request->single = fw_block_single_suffices(options->tolerance) &&
                      (!fluxes || fw_block_single_suffices(2 * tolerance));
    if (options->cross_section != NULL) {
        request->single = request->single && !direct; /* it serves as a reference */
        return;                                       /* and it has no floor */
    }
    request->planck_temperature = fluxes ? warmest_source(states, request->state_count) : 0;
    for (size_t s = 0; s < request->state_count; s++) {
        if (fluxes) {
            set_floors_for_fluxes(&states[s], &slabs[s]);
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
