#include "column/sensitivity.h"

#include <math.h>

#include "base/constants.h"
#include "column/sky.h"
#include "transfer/planck.h"

#define NEARLY_ZERO 1e-6 /* cm-1 */

double fw_kelvin_per_share(double wavenumber, double temperature)
{
    const double x = SECOND_RADIATION * wavenumber / temperature;
    return x > 0 ? -temperature * expm1(-x) / x : temperature;
}

double fw_kelvin_per_emission(double wavenumber, double air, double sky)
{
    const double slope = fw_planck(wavenumber, sky) / fw_kelvin_per_share(wavenumber, sky);
    return slope > 0 ? fw_planck(wavenumber, air) / slope : INFINITY;
}

static double least_emissivity(Sightline sight)
{
    const EmissivitySpectrum *spectrum = sight.options->emissivity;
    double least = spectrum != NULL ? 1 : sight.state->profile.surface_emissivity;
    for (size_t i = 0; spectrum != NULL && i < spectrum->count; i++) {
        least = fmin(least, spectrum->value[i]);
    }
    return least;
}

static double temperature_at(Sightline sight, size_t segment)
{
    const Ray *ray = &sight.state->rays[sight.path];
    return sight.state->layers.layer[fw_ray_pass(ray, segment)->layer].temperature;
}

/* A unit of optical depth changes the radiance I behind it by B - I, and what arrives is at least I
 * dimmed as much as that change is. I lies between the extremes of the sources passed so far. */
static void raise_over_surface(Sightline sight, double wavenumber, double *kelvin)
{
    const Ray *ray = &sight.state->rays[sight.path];
    const double emissivity = least_emissivity(sight);
    double warmest = sight.state->profile.surface_temperature;
    double per_share = fw_kelvin_per_share(wavenumber, warmest);
    double most = fw_planck(wavenumber, warmest);
    double least = most;
    for (size_t i = 0; i < fw_ray_passes(ray); i++) {
        const double temperature = temperature_at(sight, i);
        const double source = fw_planck(wavenumber, temperature);
        least = i >= ray->reflected_count ? fmin(least, source) : least;
        if (temperature > warmest) {
            warmest = temperature;
            per_share = fw_kelvin_per_share(wavenumber, warmest);
            most = source;
        }
        const double faintest = emissivity * least;
        const double share =
            faintest > 0 ? fmax(source / faintest - 1, 1 - source / most) : INFINITY;
        kelvin[i] = fmax(kelvin[i], share * per_share);
    }
}

/* Against the dark, brightness temperature is steepest where the sky is coldest. */
static void raise_against_dark(Sightline sight, double wavenumber, double sky, double *kelvin)
{
    const double slope = fw_planck(wavenumber, sky) / fw_kelvin_per_share(wavenumber, sky);
    const double hiding = fw_kelvin_per_share(wavenumber, fw_warmest_in_sight(sight));
    for (size_t i = 0; i < fw_ray_passes(&sight.state->rays[sight.path]); i++) {
        const double shining =
            slope > 0 ? fw_planck(wavenumber, temperature_at(sight, i)) / slope : INFINITY;
        kelvin[i] = fmax(kelvin[i], fmax(shining, hiding));
    }
}

void fw_kelvin_per_depth(Sightline sight, double low, double high, double *kelvin)
{
    const Ray *ray = &sight.state->rays[sight.path];
    for (size_t i = 0; i < fw_ray_passes(ray); i++) {
        kelvin[i] = 0;
    }
    low = fmax(low, NEARLY_ZERO);
    high = fmax(high, NEARLY_ZERO);
    if (ray->origin == RAY_FROM_SURFACE) {
        raise_over_surface(sight, low, kelvin);
        raise_over_surface(sight, high, kelvin);
        return;
    }
    const Spectroscopy *range = &sight.options->spectroscopy;
    for (size_t zone = fw_sky_zone(range, low); zone <= fw_sky_zone(range, high); zone++) {
        const SkyZone sky = sight.state->sky != NULL
                                ? sight.state->sky[sight.path * SKY_ZONES + zone]
                                : (SkyZone){SPACE_TEMPERATURE, high, INFINITY};
        if (sky.wavenumber > 0) {
            raise_against_dark(sight, sky.wavenumber, sky.temperature, kelvin);
        }
        if (sight.state->sky == NULL) {
            break;
        }
    }
}

double fw_warmest_in_sight(Sightline sight)
{
    const Ray *ray = &sight.state->rays[sight.path];
    double warmest = ray->origin == RAY_FROM_SURFACE ? sight.state->profile.surface_temperature : 0;
    for (size_t i = 0; i < fw_ray_passes(ray); i++) {
        warmest = fmax(warmest, temperature_at(sight, i));
    }
    return warmest;
}

/* Where air with the radiance `front` hides a radiance of `back`, at the worst optical depth. */
static double kelvin_in_hiding(double wavenumber, double front, double back)
{
    double most = 0;
    for (int octave = -2; octave <= 5; octave++) {
        const double depth = exp2(octave);
        const double radiance = front + (back - front) * exp(-depth);
        if (radiance > 0) {
            const double temperature = SECOND_RADIATION * wavenumber /
                                       log1p(FIRST_RADIATION * pow(wavenumber, 3) / radiance);
            const double share = depth * exp(-depth) * fabs(back - front) / radiance;
            most = fmax(most, share * fw_kelvin_per_share(wavenumber, temperature));
        }
    }
    return most;
}

double fw_kelvin_per_relative_depth(Sightline sight)
{
    const Ray *ray = &sight.state->rays[sight.path];
    const bool surface = ray->origin == RAY_FROM_SURFACE;
    const double warmest = fw_warmest_in_sight(sight);
    double coldest = surface ? sight.state->profile.surface_temperature : warmest;
    for (size_t i = 0; i < fw_ray_passes(ray); i++) {
        coldest = fmin(coldest, temperature_at(sight, i));
    }
    const Spectroscopy *range = &sight.options->spectroscopy;
    const double ends[] = {fmax(range->low, NEARLY_ZERO), fmax(range->high, NEARLY_ZERO)};
    double most = 0;
    for (size_t end = 0; end < COUNT_OF(ends) && warmest > 0; end++) {
        const double cold = fw_planck(ends[end], coldest);
        const double warm = fw_planck(ends[end], warmest);
        const double darkest = surface ? least_emissivity(sight) * cold : 0;
        most = fmax(most, kelvin_in_hiding(ends[end], cold, warm));
        most = fmax(most, kelvin_in_hiding(ends[end], warm, darkest));
    }
    return most;
}
