#include "column/sun.h"

#include <math.h>

#include "base/constants.h"

/* Planck's function holds under t / 20,000 of its light beyond c2 nu / T = this - ln t. */
#define PLANCK_TAIL 18.0
#define BRIGHTEST 1e9 /* times the spectrum: more is a mark of a missing value */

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

fw_status fw_state_check_sun(const ColumnOptions *options, const ColumnState *state,
                             fw_error *error)
{
    if (options->sun == NULL) {
        return FW_OK;
    }
    const double zenith = fw_sun_zenith(options->sun, &state->profile);
    const Sunlight light = fw_state_sunlight(options, state);
    if (isnan(zenith)) {
        return BAD_INPUT(error, "the profile does not say where the sun is; give its zenith "
                                "angle, as in sun: {zenith: 30}");
    }
    if (zenith < 0.0 || zenith > 180.0) {
        return BAD_INPUT(error,
                         "the sun's zenith angle is %g; give sun.zenith in degrees from straight "
                         "up, from 0 to 180",
                         zenith);
    }
    if (!(light.scale >= 0.0 && light.scale < BRIGHTEST)) {
        return BAD_INPUT(error, "the profile's solar irradiance is %g W/m2; give sun.irradiance",
                         state->profile.solar_irradiance);
    }
    if (light.absorptance == NULL && !(light.albedo >= 0.0 && light.albedo <= 1.0)) {
        return BAD_INPUT(error,
                         "the profile's albedo of %g is not between 0 and 1; give surface.albedo",
                         light.albedo);
    }
    return FW_OK;
}

fw_status fw_state_light_ground(const ColumnOptions *options, const PathOptions *view,
                                ColumnState *state, fw_error *error)
{
    if (state->sunbeam.count > 0 || fw_state_sunlight(options, state).cosine == 0.0) {
        return FW_OK;
    }
    const PathOptions beam = {.kind = PATH_SUN,
                              .angle = fw_sun_zenith(options->sun, &state->profile),
                              .straight = view->straight,
                              .microwave = view->microwave};
    return fw_ray_trace(&beam, &state->profile, false, &state->layers, &state->sunbeam, NULL,
                        error);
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

double fw_end_of_light(const ColumnOptions *options, const ColumnState *states, size_t count)
{
    return fw_brightest_sunlight(options, states, count).cosine > 0.0
               ? INFINITY
               : fw_end_of_emission(options, states, count);
}
