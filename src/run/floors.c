#include "run/floors.h"

#include <math.h>

#include "base/constants.h"
#include "transfer/planck.h"

/* What the floors along a ray may add up to, in units of the tolerance t. With the line sum's
 * shares, 0.6 t floor + 0.9 t tau, a transmittance errs by t (0.9 + 0.9 tau) exp(-tau), below t.
 * One layer can come near its whole floor, so this assumes that they do not all do so at once. */
#define TRANSMITTANCE_SHARE 1.5
#define KELVIN_SHARE 120.0
#define OPTICAL_DEPTH_FLOOR 1e-3

#define HIGHEST_FLOOR 0.05
#define LOWEST_FLOOR 1e-12 /* below this, errors are simply relative */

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
} Sources;

/* The most kelvins that a unit of optical depth at this temperature can change a brightness
 * temperature by. It changes the radiance I behind it by B - I, and what arrives is at least I
 * dimmed as much as that change is. */
static double kelvin_per_depth(const Sources *passed, double temperature, double wavenumber)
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
static double share_along_ray(const Inputs *inputs, const Layout *layout, const ColumnState *air,
                              const Ray *ray, double each, bool apply, Slabs *slabs)
{
    double used = 0;
    const bool temperatures = layout->stored[SPECTRUM_BRIGHTNESS_TEMPERATURE];
    const bool radiances = temperatures || layout->stored[SPECTRUM_RADIANCE];
    const Scene scene = fw_air_scene(inputs, air);
    const double low = fmax(inputs->low, 1e-6);
    const size_t count = ray->reflected_count + ray->count;
    Sources passed = {scene.surface_temperature, scene.surface_temperature,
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
                          kelvin_per_depth(&passed, temperature, inputs->high));
        } else if (temperatures) {
            kelvin = ray->origin == RAY_FROM_SPACE
                         ? kelvin_per_depth_against_space(temperature, inputs->high)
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
static void lower_along_ray(const Inputs *inputs, const Layout *layout, const ColumnState *air,
                            const Ray *ray, Slabs *slabs)
{
    double each = KELVIN_SHARE / (double)(ray->reflected_count + ray->count);
    for (int round = 0; round < 3; round++) {
        const double used = share_along_ray(inputs, layout, air, ray, each, false, slabs);
        each *= used > 0 ? KELVIN_SHARE / used : 1;
    }
    (void)share_along_ray(inputs, layout, air, ray, each, true, slabs);
}

void fw_floors_for_spectra(const Inputs *inputs, const Layout *layout, const ColumnState *air,
                           Slabs *slabs)
{
    for (size_t l = 0; l < slabs->count; l++) {
        const bool stored = layout->stored[SPECTRUM_OPTICAL_DEPTH] && l < layout->layer_count;
        slabs->slabs[l].floor = stored ? OPTICAL_DEPTH_FLOOR : INFINITY;
    }
    if (fw_layout_first_row(layout, SPECTRUM_OPTICAL_DEPTH) > 0) {
        for (size_t path = 0; path < air->ray_count; path++) {
            lower_along_ray(inputs, layout, air, &air->rays[path], slabs);
        }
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

double fw_floors_for_fluxes(const ColumnState *air, Slabs *slabs)
{
    double warmest = 300.0; /* covers a surface that is warmer than Earth's air */
    for (size_t l = 0; l < slabs->count; l++) {
        slabs->slabs[l].floor = fw_flux_depth_floor(&air->layers, l);
        warmest = fmax(warmest, slabs->slabs[l].temperature);
    }
    return warmest;
}
