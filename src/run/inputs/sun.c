/* The sun of a run: its spectrum, the surface's albedo, and what is amiss with them. */
#include <math.h>
#include <string.h>

#include "atmosphere/mixture.h"
#include "base/word.h"
#include "column/sun.h"
#include "optics/rayleigh.h"
#include "run/inputs/loading.h"
#include "spectrum/solar_file.h"

/* The share of the sunlight that may be left out unremarked: about 1 W/m2 of a day's mean. */
#define NEGLIGIBLE_SUNLIGHT 0.003
#define NOTABLE_SCATTERING 0.01 /* of a radiance */
#define BLUE_SKY                                                                                   \
    2400.0 /* cm-1: above this, scattered sunlight can rival the emission of a window */

/* Below its first point a whole spectrum goes on as a black body does, and above its last the sun
 * is too faint to count. A file that is only a part of the sun must cover the run. */
static fw_status check_coverage(const Inputs *inputs, const char *path, fw_error *error)
{
    const IrradianceTable *table = &inputs->sun.spectrum.given;
    if (table->count == 0) {
        return FW_OK;
    }
    const IrradianceTable black = {0};
    const double first = table->wavenumber[0];
    const double last = table->wavenumber[table->count - 1];
    const bool whole = fw_irradiance_is_whole(table);
    const double wanted = fw_irradiance_between(&black, inputs->low, inputs->high);
    const double beyond = fw_irradiance_between(&black, fmin(last, inputs->high), inputs->high);
    if (whole ? beyond <= 0.5 * wanted && inputs->low <= last
              : first <= inputs->low && inputs->high <= last) {
        return FW_OK;
    }
    return BAD_INPUT(error,
                     "%s covers %.6g to %.6g cm-1, but the run needs %.6g to %.6g; narrow the "
                     "range, or name another spectrum or " BLACK_BODY_SUN,
                     path, first, last, inputs->low, inputs->high);
}

fw_status fw_sun_load(const Loading *loading)
{
    const Config *config = loading->config;
    fw_error *error = loading->error;
    Sun *sun = &loading->inputs->sun;
    if (!config->has_sun) {
        return FW_OK;
    }
    sun->options = config->sun;
    const bool black = strcmp(config->sun.spectrum, BLACK_BODY_SUN) == 0;
    fw_status status = fw_solar_spectrum_load(black ? NULL : config->sun.spectrum, &sun->spectrum,
                                              loading->warnings, error);
    if (status == FW_OK) {
        status = check_coverage(loading->inputs, config->sun.spectrum, error);
    }
    TRY(fw_config_locate(config, "sun.spectrum", status, error));
    if (black && !fw_config_has(config, "sun.spectrum")) {
        fw_warn(loading->warnings,
                "the sun is taken as a black body, which has too much ultraviolet; `farwing "
                "download earth` gets its measured spectrum, or name one as sun.spectrum");
    }
    status = fw_albedo_load(&config->atmosphere.surface.albedo, &sun->absorptance,
                            loading->warnings, error);
    return fw_config_locate(config, "surface.albedo", status, error);
}

static void advise_on_range(const Loading *loading)
{
    const Inputs *inputs = loading->inputs;
    const SolarSpectrum *spectrum = &inputs->sun.spectrum;
    const double share =
        fw_irradiance_between(&spectrum->given, inputs->low, inputs->high) / spectrum->total;
    /* A band's solar fluxes are of use, but a range that holds all the thermal light was meant to
     * give the whole budget. */
    const bool budget = inputs->low <= 500.0 && inputs->high >= 2000.0;
    if (loading->config->has_fluxes && budget && share < 1.0 - NEGLIGIBLE_SUNLIGHT) {
        fw_warn(loading->warnings,
                "spectrum.range holds only %.3g %% of the sunlight, and the solar fluxes are of "
                "that part; [10, 50000] cm-1 holds the whole radiation budget",
                100.0 * share);
    }
}

static bool stores_radiance(const Config *config)
{
    bool found = false;
    for (size_t i = 0; i < config->variable_count; i++) {
        found |= fw_word_listed(config->variables[i], "radiance brightness_temperature");
    }
    return found;
}

/* Of the sky's light that the surface reflects, and of what the air scatters after a reflection or
 * a second time. Half of what leaves each beam goes on in its direction. */
static double share_scattered_again(const Loading *loading, const PathOptions *path)
{
    const Profile *profile = loading->profile;
    const double zenith = fw_sun_zenith(&loading->inputs->sun, profile);
    const double column = profile->pressure[0] / profile->planet.gravity * AVOGADRO /
                          (10.0 * fw_mixture_molar_mass(profile, 0));
    const double slants = 1.0 / cos(fmin(zenith, 85.0) * PI / 180.0) +
                          1.0 / fabs(cos(fmin(path->angle, 85.0) * PI / 180.0));
    return -expm1(-0.5 * slants * column * fw_rayleigh_cross_section(loading->inputs->high));
}

/* Tells whether any path shows the sunlit ground. */
static bool advise_on_paths(const Loading *loading)
{
    const Config *config = loading->config;
    const bool scatters = !config->no_rayleigh && stores_radiance(config);
    bool ground = false;
    for (size_t i = 0; i < config->path_count; i++) {
        const PathOptions *path = &config->paths[i];
        const bool down = path->kind == PATH_NADIR && !path->has_end && path->length == 0.0;
        const double share = down && scatters ? share_scattered_again(loading, path) : 0.0;
        ground |= down && stores_radiance(config);
        if (share > NOTABLE_SCATTERING) {
            fw_warn(loading->warnings,
                    "path \"%s\" has only the sunlight that the surface reflects or the air "
                    "scatters once; at %.6g cm-1, further scattering would add about %.0f %%",
                    path->name, loading->inputs->high, 100.0 * share);
        } else if (scatters && !down && path->kind != PATH_CELL && path->kind != PATH_SUN &&
                   loading->inputs->high > BLUE_SKY) {
            fw_warn(loading->warnings,
                    "path \"%s\" has only the air's own emission: scattered sunlight is computed "
                    "only on nadir paths that reach the ground",
                    path->name);
        }
    }
    return ground;
}

void fw_sun_advise(const Loading *loading)
{
    const Config *config = loading->config;
    const Inputs *inputs = loading->inputs;
    const Profile *profile = loading->profile;
    if (!config->has_sun || profile == NULL) {
        return;
    }
    advise_on_range(loading);
    const bool reflects = advise_on_paths(loading) || config->has_fluxes;
    if (reflects && inputs->sun.absorptance.count == 0 && isnan(profile->surface_albedo) &&
        fw_atmosphere_emissivity(inputs->atmosphere) == NULL) {
        fw_warn(loading->warnings,
                "the surface's albedo is taken as %.3g, which is one minus its emissivity; give "
                "surface.albedo, such as 0.06 for the sea or 0.2 for land",
                1.0 - profile->surface_emissivity);
    }
}
