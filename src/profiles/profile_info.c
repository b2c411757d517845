/* What `farwing info` says about a profile. */
#include <math.h>
#include <stdlib.h>

#include "atmosphere/layers.h"
#include "atmosphere/mixture.h"
#include "base/array.h"
#include "profiles/columns.h"

static void describe_files(const Atmosphere *atmosphere, TextBuffer *text)
{
    for (size_t n = 0; n < atmosphere->files.count; n++) {
        const ProfileFile *file = &atmosphere->files.items[n];
        fw_buffer_add(text, "%s %s (%s)\n", n == 0 ? "profile:" : "overlay:", file->name,
                      file->kind);
        if (file->grid != NULL) {
            fw_gridded_describe(file->grid, text);
        }
    }
    if (atmosphere->file_column_count > 1) {
        fw_buffer_add(text, "columns: %zu; what follows is column %zu\n",
                      atmosphere->file_column_count, fw_atmosphere_column_number(atmosphere, 0));
    }
    if (atmosphere->experiment_count > 0) {
        fw_buffer_add(text, "experiments: %zu; what follows is experiment %zu\n",
                      atmosphere->experiment_count, atmosphere->experiment);
    }
}

static void describe_levels(const Atmosphere *atmosphere, TextBuffer *text)
{
    const Profile *profile = &atmosphere->first;
    const size_t top = profile->level_count - 1;
    if (atmosphere->planet_given) {
        fw_buffer_add(text, "planet: gravity %g m/s2, radius %g km, dry air of %.2f g/mol\n",
                      profile->planet.gravity, 1e-3 * profile->planet.radius,
                      fw_mixture_dry_molar_mass(profile, 0));
    }
    fw_buffer_add(text, "levels: %zu", profile->level_count);
    if (atmosphere->first_rows != profile->level_count) {
        fw_buffer_add(text, ", made from the file's %zu", atmosphere->first_rows);
    }
    fw_buffer_add(text, "\naltitude: %.4g to %.4g km%s\n", 1e-3 * profile->altitude[0],
                  1e-3 * profile->altitude[top],
                  profile->hydrostatic ? ", from hydrostatic balance" : "");
    fw_buffer_add(text, "pressure: %.6g to %.4g hPa\n", 1e-2 * profile->pressure[0],
                  1e-2 * profile->pressure[top]);
    double coldest = INFINITY;
    double warmest = 0.0;
    for (size_t level = 0; level <= top; level++) {
        coldest = fmin(coldest, profile->temperature[level]);
        warmest = fmax(warmest, profile->temperature[level]);
    }
    fw_buffer_add(text, "temperature: %.2f K at the lowest level, between %.2f and %.2f K\n",
                  profile->temperature[0], coldest, warmest);
    fw_buffer_add(text, "surface: %.2f K, emissivity ", profile->surface_temperature);
    if (atmosphere->emissivity.count > 0) {
        fw_buffer_add(text, "from a spectrum of %zu points\n", atmosphere->emissivity.count);
    } else {
        fw_buffer_add(text, "%.4g\n", profile->surface_emissivity);
    }
    if (fw_profile_gas(profile, "H2O") != NULL) {
        fw_buffer_add(text, "precipitable water: %.2f mm\n",
                      fw_profile_precipitable_water(profile));
    } else {
        fw_buffer_add(text, "precipitable water: none, as there is no H2O\n");
    }
}

static void describe_gases(const Profile *profile, const Layers *layers, TextBuffer *text)
{
    if (profile->gas_count == 0) {
        fw_buffer_add(text, "gases: none\n");
        return;
    }
    fw_buffer_add(text, "gases, given per %s air:\n  %-12s %22s %22s\n",
                  profile->dry ? "dry" : "moist", "gas", "lowest level, ppmv",
                  "column, molecules/cm2");
    const ProfileGas *water = fw_profile_gas(profile, "H2O");
    const double air = profile->dry && water != NULL ? 1.0 - water->fraction[0] : 1.0;
    for (size_t g = 0; g < profile->gas_count; g++) {
        double column = 0.0;
        for (size_t n = 0; n < layers->count; n++) {
            column += layers->layer[n].fraction[g] * layers->layer[n].air_column;
        }
        fw_buffer_add(text, "  %-12s %22.6g %22.4e\n", profile->gases[g].name,
                      1e6 * profile->gases[g].fraction[0] / air, column);
    }
}

fw_status fw_atmosphere_describe(const Atmosphere *atmosphere, char **text, fw_error *error)
{
    Layers layers;
    TRY(fw_layers_create(&atmosphere->first, &layers, error));
    TextBuffer buffer = {0};
    describe_files(atmosphere, &buffer);
    describe_levels(atmosphere, &buffer);
    describe_gases(&atmosphere->first, &layers, &buffer);
    fw_layers_free(&layers);
    if (buffer.failed) {
        free(buffer.text);
        return OUT_OF_MEMORY(error);
    }
    *text = buffer.text;
    return FW_OK;
}
