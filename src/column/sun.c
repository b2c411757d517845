#include "column/sun.h"

#include <math.h>

#include "base/constants.h"

/* Planck's function holds under t / 20,000 of its light beyond c2 nu / T = this - ln t. */
#define PLANCK_TAIL 18.0

double fw_sun_zenith(const Sun *sun, const Profile *profile)
{
    return sun->options.has_zenith ? sun->options.zenith : profile->solar_zenith;
}

Sunlight fw_state_sunlight(const ColumnOptions *options, const ColumnState *state)
{
    const Sun *sun = options->sun;
    const Profile *profile = &state->profile;
    if (sun == NULL) {
        return (Sunlight){0};
    }
    const double zenith = fw_sun_zenith(sun, profile);
    const double irradiance =
        sun->options.has_irradiance ? sun->options.irradiance : profile->solar_irradiance;
    Sunlight light = {.spectrum = &sun->spectrum,
                      .scale = isnan(irradiance) ? 1.0 : irradiance / sun->spectrum.total,
                      .cosine = zenith < 90.0 ? cos(zenith * PI / 180.0) : 0.0,
                      .albedo = profile->surface_albedo};
    if (sun->absorptance.count > 0) {
        light.absorptance = &sun->absorptance;
    } else if (isnan(light.albedo)) { /* Kirchhoff's law */
        light.albedo = 1.0 - profile->surface_emissivity;
        light.absorptance = options->emissivity;
    }
    return light;
}

Sunlight fw_brightest_sunlight(const ColumnOptions *options, const ColumnState *states,
                               size_t count)
{
    Sunlight brightest = {0};
    for (size_t s = 0; s < count; s++) {
        const Sunlight light = fw_state_sunlight(options, &states[s]);
        if (light.scale * light.cosine > brightest.scale * brightest.cosine) {
            brightest = light;
        }
    }
    return brightest;
}

double fw_end_of_emission(const ColumnOptions *options, const ColumnState *states, size_t count)
{
    if (options->sun == NULL) {
        return INFINITY;
    }
    double warmest = 0.0;
    for (const ColumnState *state = states; state < states + count; state++) {
        warmest = fmax(warmest, state->profile.surface_temperature);
        for (size_t level = 0; level < state->profile.level_count; level++) {
            warmest = fmax(warmest, state->profile.temperature[level]);
        }
    }
    return (PLANCK_TAIL - log(options->tolerance)) * warmest / SECOND_RADIATION;
}
