/* The steps from the files to one column's profile. */
#include "profiles/columns.h"

#include <math.h>

#include "atmosphere/mixture.h"
#include "base/limits.h"
#include "base/word.h"
#include "profiles/resample.h"

enum {
    LONG_SOUNDING = 200, /* levels; a longer one is thinned */
    THINNED_SOUNDING = 100
};

#define BULK_AMOUNT 1e-3 /* mole fraction; less of a gas does not change the molar mass of air */
#define BALANCED 0.05    /* the departure from hydrostatic balance that real profiles keep within */

static fw_status read_and_overlay(const Atmosphere *atmosphere, ColumnChoice choice,
                                  Readings *readings, Ground *ground, Warnings *warnings,
                                  fw_error *error)
{
    const ProfileFiles *files = &atmosphere->files;
    fw_status status = fw_profile_file_read(files->items, choice, readings, warnings, error);
    for (size_t n = 1; status == FW_OK && n < files->count; n++) {
        Readings overlay;
        status = fw_profile_file_read(&files->items[n], choice, &overlay, warnings, error);
        if (status == FW_OK) {
            status = fw_readings_overlay(readings, &overlay, &atmosphere->planet, warnings, error);
        }
        fw_readings_free(&overlay);
    }
    if (status == FW_OK) {
        *ground = fw_ground_choose(readings, &atmosphere->surface, &atmosphere->planet);
    }
    return status;
}

/* `set` may change what the air is made of. What was derived is then derived again, and a profile
 * that was in hydrostatic balance is kept in it. */
static fw_status set_gases(const Atmosphere *atmosphere, const Readings *readings, Profile *profile,
                           Warnings *warnings, fw_error *error)
{
    bool bulk = false;
    for (size_t n = 0; n < atmosphere->set_count; n++) {
        bulk = bulk || (atmosphere->set[n].amount > BULK_AMOUNT &&
                        !fw_gas_same(atmosphere->set[n].gas, "H2O"));
    }
    const double before = bulk ? fw_hydrostatic_ratio(profile) : 1.0;
    for (size_t n = 0; n < atmosphere->set_count; n++) {
        TRY(fw_profile_define_gas(profile, atmosphere->set[n].gas, atmosphere->set[n].amount,
                                  error));
    }
    if (atmosphere->set_count > 0 && fw_mixture_sum(profile, 0) > LARGEST_FRACTION_SUM) {
        fw_warn(warnings, "atmosphere.set: the mole fractions now add up to more than 1; a bare "
                          "number is a mole fraction, so is the unit ppm missing?");
    }
    TRY(fw_mixture_fill(profile, error));
    if (!bulk || fw_mixture_is_ordinary(profile)) {
        return FW_OK;
    }
    const bool pressures = fw_count_known(readings->pressure, readings->count) < 2;
    const double after = fw_hydrostatic_ratio(profile);
    if (pressures || profile->hydrostatic ||
        (fabs(before - 1.0) < BALANCED && fabs(after - 1.0) > fabs(before - 1.0))) {
        fw_hydrostatic_restore(profile, pressures);
    }
    return fw_profile_check_levels(profile, readings->name, error);
}

static bool is_set(const Atmosphere *atmosphere, const char *gas)
{
    bool found = false;
    for (size_t n = 0; n < atmosphere->set_count; n++) {
        found = found || fw_gas_same(atmosphere->set[n].gas, gas);
    }
    return found;
}

/* The gases from `first` on came whole from `above`. Only HITRAN's first seven are worth a word. */
static void report_borrowed(const Atmosphere *atmosphere, const Profile *profile, size_t first,
                            const char *name, Warnings *warnings)
{
    char list[64] = "";
    for (size_t g = first; g < profile->gas_count; g++) {
        const Gas *gas = fw_gas_find(profile->gases[g].name);
        if (gas != NULL && gas->molecule > 0 && gas->molecule <= MOLECULE_O2 &&
            !is_set(atmosphere, gas->name)) {
            fw_word_list_add(list, sizeof list, gas->name);
        }
    }
    if (list[0] != '\0') {
        fw_warn(warnings, "atmosphere.above supplies %s at all levels, as %s has none", list, name);
    }
}

/* The columns of one result have one count of levels, though some have lost levels to the ground
 * or to gaps, and soundings differ. `own_levels` is the count that did not come from `above`. */
static fw_status settle_levels(const Atmosphere *atmosphere, const Readings *readings,
                               Ground ground, size_t own_levels, Profile *profile, fw_error *error)
{
    const bool many = atmosphere->file_column_count > 1;
    const bool grounded = !isnan(ground.pressure) || !isnan(ground.altitude);
    size_t own = many ? atmosphere->files.items[0].most_rows + grounded : own_levels;
    const bool long_sounding =
        atmosphere->max_levels == 0 && readings->sounding && own > LONG_SOUNDING;
    own = long_sounding ? THINNED_SOUNDING : own;
    size_t count = own + profile->level_count - own_levels;
    if (many && atmosphere->first.level_count > 0) {
        count = atmosphere->first.level_count;
    } else if (atmosphere->max_levels > 0 && count > atmosphere->max_levels) {
        count = atmosphere->max_levels;
    }
    if (count > MAX_LAYERS + 1) {
        return BAD_INPUT(error,
                         "%s: %zu layers are more than the limit of %zu; thin them with "
                         "atmosphere.max_levels",
                         readings->name, count - 1, MAX_LAYERS);
    }
    TRY(long_sounding ? fw_profile_thin(profile, own_levels, own, error) : FW_OK);
    TRY(fw_profile_thin(profile, profile->level_count, count, error));
    return fw_profile_refine(profile, count, error);
}

static fw_status finish(const Atmosphere *atmosphere, const Readings *readings, Ground ground,
                        Profile *profile, Warnings *warnings, fw_error *error)
{
    const size_t own_gases = profile->gas_count;
    const size_t file_levels = profile->level_count;
    const Profile *above = atmosphere->above.level_count > 0 ? &atmosphere->above : NULL;
    TRY(fw_profile_complete(profile, above, readings->name, warnings, error));
    report_borrowed(atmosphere, profile, own_gases, readings->name, warnings);
    const size_t added_levels = profile->level_count - file_levels;
    TRY(fw_ground_apply(profile, readings, ground, warnings, error));
    TRY(set_gases(atmosphere, readings, profile, warnings, error));
    if (atmosphere->whole) {
        fw_profile_check_whole(profile, readings, ground, atmosphere->planet_given, warnings);
    }
    fw_profile_sort_gases(profile);
    const size_t levels = profile->level_count;
    TRY(settle_levels(atmosphere, readings, ground,
                      levels > added_levels + 1 ? levels - added_levels : 2, profile, error));
    if (atmosphere->surface.has_temperature) {
        profile->surface_temperature = atmosphere->surface.temperature;
    }
    if (atmosphere->surface.emissivity.has_number) {
        profile->surface_emissivity = atmosphere->surface.emissivity.number;
    }
    return FW_OK;
}

fw_status fw_column_build(const Atmosphere *atmosphere, ColumnChoice choice, Profile *profile,
                          size_t *rows, Warnings *warnings, fw_error *error)
{
    *profile = (Profile){0};
    Readings readings;
    Ground ground;
    fw_status status = read_and_overlay(atmosphere, choice, &readings, &ground, warnings, error);
    if (status == FW_OK) {
        status = fw_readings_assemble(&readings, &atmosphere->planet, profile, warnings, error);
    }
    if (status == FW_OK) {
        *rows = profile->level_count;
        status = finish(atmosphere, &readings, ground, profile, warnings, error);
    }
    fw_readings_free(&readings);
    if (status != FW_OK) {
        fw_profile_free(profile);
    }
    return status;
}
