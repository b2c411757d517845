/* Every text format of profiles, alone and as an overlay, and the table of emissivities. Whatever
 * is accepted must give layers that can be used. */
#include <math.h>
#include <stdlib.h>

#include "atmosphere/ray.h"
#include "fuzz/fuzz.h"
#include "profiles/atmosphere.h"
#include "profiles/gridded/dataset.h"

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

static void use(const Profile *profile)
{
    Layers layers;
    require(fw_layers_create(profile, &layers, NULL) == FW_OK);
    const double middle = 0.5 * (profile->altitude[0] + profile->altitude[1]);
    const PathOptions path = {.kind = PATH_LIMB, .tangent = middle, .microwave = true};
    Ray ray;
    fw_ray_trace(&path, profile, false, &layers, &ray, NULL, NULL);
    for (size_t n = 0; n < ray.count; n++) {
        require(isfinite(ray.segments[n].factor) && ray.segments[n].factor >= 0.0);
    }
    for (size_t n = 0; n < layers.total; n++) {
        const Layer *layer = &layers.layer[n];
        require(isfinite(layer->air_column) && layer->air_column >= 0.0);
        require(layer->pressure > 0.0 && layer->temperature > 0.0);
        for (size_t g = 0; g < layers.gas_count; g++) {
            require(layer->fraction[g] >= 0.0 && layer->fraction[g] <= 1.000001);
        }
    }
    fw_ray_free(&ray);
    fw_layers_free(&layers);
}

static bool open_and_use(const AtmosphereOptions *options)
{
    Atmosphere *atmosphere;
    Warnings warnings = {0};
    fw_error error;
    const bool opened = fw_atmosphere_open(options, &atmosphere, &warnings, &error) == FW_OK;
    if (opened) {
        use(fw_atmosphere_first(atmosphere));
        fw_atmosphere_close(atmosphere);
    }
    fw_warnings_free(&warnings);
    return opened;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char base_text[] =
        "p [hPa],T [K],H2O [ppm]\n1000,288,5000\n500,250,900\n9,220,5\n";
    const FuzzPath path = fuzz_file("profile", data, size);
    if (fw_dataset_has_mark(data, size)) {
        return 0; /* that parser is the netCDF library's */
    }
    const FuzzPath base = fuzz_file("base", base_text, sizeof base_text - 1);
    const char *const names[] = {base.text, path.text, base.text};
    if (open_and_use(&(AtmosphereOptions){.profiles = names + 1, .profile_count = 1})) {
        open_and_use(&(AtmosphereOptions){.profiles = names + 1,
                                          .profile_count = 1,
                                          .above = base.text,
                                          .basis = AMOUNTS_DRY,
                                          .max_levels = 3});
    }
    open_and_use(&(AtmosphereOptions){.profiles = names + size % 2, .profile_count = 2});

    EmissivitySpectrum spectrum;
    const SurfaceOptions surface = {.emissivity.file = path.text};
    if (fw_emissivity_load(&surface, &spectrum, NULL, NULL) == FW_OK) {
        for (size_t i = 0; i < spectrum.count; i++) {
            require(spectrum.value[i] >= 0.0 && spectrum.value[i] <= 1.0);
            require(i == 0 || spectrum.wavenumber[i] >= spectrum.wavenumber[i - 1]);
        }
        fw_emissivity_free(&spectrum);
    }
    return 0;
}
