#include "fuzz/atmospheres.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "atmosphere/ray.h"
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

bool fuzz_atmosphere(const AtmosphereOptions *options)
{
    Atmosphere *atmosphere;
    Warnings warnings = {0};
    fw_error error;
    const bool opened = fw_atmosphere_open(options, &atmosphere, &warnings, &error) == FW_OK;
    if (opened) {
        use(fw_atmosphere_first(atmosphere));
        const size_t last = fw_atmosphere_column_count(atmosphere) - 1;
        Profile profile;
        ColumnPlace place;
        if (last > 0 &&
            fw_atmosphere_read(atmosphere, last, &profile, &warnings, &error) == FW_OK) {
            require(profile.level_count == fw_atmosphere_first(atmosphere)->level_count);
            use(&profile);
            fw_profile_free(&profile);
        }
        require(fw_atmosphere_column_place(atmosphere, last, &place, &error) == FW_OK);
        fw_atmosphere_close(atmosphere);
    }
    fw_warnings_free(&warnings);
    return opened;
}

int fuzz_profile_text(const uint8_t *data, size_t size, const char *mark)
{
    if (fw_dataset_has_mark(data, size) || memmem(data, size, mark, strlen(mark)) == NULL) {
        return -1; /* netCDF's parser is its library's */
    }
    static const char base_text[] =
        "p [hPa],T [K],H2O [ppm]\n1000,288,5000\n500,250,900\n9,220,5\n";
    const FuzzPath path = fuzz_file("profile", data, size);
    const FuzzPath base = fuzz_file("base", base_text, sizeof base_text - 1);
    const char *const names[] = {base.text, path.text, base.text};
    if (fuzz_atmosphere(&(AtmosphereOptions){.profiles = names + 1, .profile_count = 1})) {
        fuzz_atmosphere(&(AtmosphereOptions){.profiles = names + 1,
                                             .profile_count = 1,
                                             .above = base.text,
                                             .basis = AMOUNTS_DRY,
                                             .max_levels = 3,
                                             .planet.name = size % 5 == 0 ? "venus" : NULL,
                                             .surface = {.has_pressure = size % 2 == 0,
                                                         .pressure = 9e4,
                                                         .has_altitude = size % 3 == 0,
                                                         .altitude = 900.0}});
    }
    fuzz_atmosphere(&(AtmosphereOptions){.profiles = names + size % 2, .profile_count = 2});
    return 0;
}
