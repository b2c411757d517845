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

/* Gives each segment an equal share of the transmittance's error and at most `each` kelvins, and
 * lets all the errors have one sign. Lowers the floors if `apply`, and gives the kelvins used in
 * all. A radiance seen against space or darkness is held to t times Planck's, as the
 * transmittance's share does. */
static double share_along_ray(const ColumnPlan *plan, const ColumnState *state, const Ray *ray,
                              double each, bool apply, Slabs *slabs)
{
    double used = 0;
    const bool temperatures = fw_layout_stores(&plan->layout, "brightness_temperature");
    const bool radiances = temperatures || fw_layout_stores(&plan->layout, "radiance");
    const Scene scene = fw_state_scene(&plan->options, state);
    const double low = fmax(plan->options.spectroscopy.low, 1e-6);
    const size_t count = ray->reflected_count + ray->count;
    PassedSources passed = {scene.surface_temperature, scene.surface_temperature,
                            least_emissivity(&scene)};
    for (size_t i = 0; i < count; i++) {
        const Segment *segment = i < ray->reflected_count
                                     ? &ray->reflected[i]
                                     : &ray->segments[i - ray->reflected_count];
        const double temperature = slabs->slabs[segment->layer].temperature;
        if (i >= ray->reflected_count) {
            passed.coldest = fmin(passed.coldest, temperature);
        }
        passed.warmest = fmax(passed.warmest, temperature);
        double kelvin = 0;
        if (ray->origin == RAY_FROM_SURFACE && radiances) {
            kelvin = fmax(kelvin_per_depth(&passed, temperature, low),
                          kelvin_per_depth(&passed, temperature, plan->options.spectroscopy.high));
        } else if (temperatures) {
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
    const double mass = fw_layer_mass(&layers->layer[layer]);
    return fmin(HEATING_SHARE / (ABSORPTION_PER_FLOOR * fw_heating_per_flux(mass)),
                FLUX_SHARE / (0.2 * ABSORPTION_PER_FLOOR * (double)layers->count));
}

/* Gives the temperature in K whose Planck function the floors may rise with. */
static double set_floors_for_fluxes(const ColumnState *state, Slabs *slabs)
{
    double warmest = 300.0; /* covers a surface that is warmer than Earth's air */
    for (size_t l = 0; l < slabs->count; l++) {
        slabs->slabs[l].floor = fw_accuracy_flux_floor(&state->layers, l);
        warmest = fmax(warmest, slabs->slabs[l].temperature);
    }
    return warmest;
}

void fw_accuracy_share_out(const ColumnPlan *plan, UnitKind kind, const ColumnState *states,
                           Slabs *slabs, OpticsRequest *request)
{
    const ColumnOptions *options = &plan->options;
    const bool fluxes = kind == UNIT_FLUXES;
    const bool direct = options->spectroscopy.method == METHOD_DIRECT;
    const bool tight =
        !fluxes && request->state_count > 1 && fw_layout_stores(&plan->layout, "optical_depth");
    const double share =
        fluxes ? SHARING_FOR_FLUXES : (tight ? SHARING_FOR_DEPTHS : SHARING_FOR_PATHS);
    request->tolerance = tight ? (1 - share) * options->tolerance : options->tolerance;
    request->sharing_error = direct ? 0 : share * options->tolerance;
    request->single = fw_block_single_suffices(options->tolerance);
    if (options->cross_section != NULL) {
        request->single = request->single && !direct; /* it serves as a reference */
        return;                                       /* and it has no floor */
    }
    for (size_t s = 0; s < request->state_count; s++) {
        if (fluxes) {
            request->planck_temperature =
                fmax(request->planck_temperature, set_floors_for_fluxes(&states[s], &slabs[s]));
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
