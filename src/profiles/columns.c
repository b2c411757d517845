/* The steps from the files to one column's profile. */
#include "profiles/columns.h"

#include "base/limits.h"
#include "base/word.h"
#include "profiles/resample.h"

enum {
    LONG_SOUNDING = 200, /* levels; a longer one is thinned */
    THINNED_SOUNDING = 100,
    SLOW_PROFILE = 500 /* levels; a longer one earns a hint */
};

/* A file with one column, or no experiments, serves them all. */
static ColumnChoice within(const ProfileFile *file, ColumnChoice choice)
{
    return (ColumnChoice){file->column_count > 1 ? choice.column : 0,
                          file->experiment_count > 0 ? choice.experiment : 0};
}

static fw_status read_and_overlay(const Atmosphere *atmosphere, ColumnChoice choice,
                                  Readings *readings, size_t *full_count, Warnings *warnings,
                                  fw_error *error)
{
    ProfileFile *base = &atmosphere->files[0];
    fw_status status =
        fw_profile_file_read(base, within(base, choice), readings, full_count, warnings, error);
    for (size_t n = 1; status == FW_OK && n < atmosphere->file_count; n++) {
        ProfileFile *file = &atmosphere->files[n];
        Readings overlay;
        size_t unused;
        status =
            fw_profile_file_read(file, within(file, choice), &overlay, &unused, warnings, error);
        if (status == FW_OK) {
            status = fw_readings_overlay(readings, &overlay, warnings, error);
        }
        fw_readings_free(&overlay);
    }
    return status;
}

static fw_status set_gases(const Atmosphere *atmosphere, Profile *profile, Warnings *warnings,
                           fw_error *error)
{
    for (size_t n = 0; n < atmosphere->set_count; n++) {
        TRY(fw_profile_set_gas(profile, atmosphere->set[n].gas, atmosphere->set[n].amount, error));
    }
    double sum = 0.0;
    for (size_t g = 0; g < profile->gas_count; g++) {
        sum += profile->gases[g].fraction[0];
    }
    if (atmosphere->set_count > 0 && sum > LARGEST_FRACTION_SUM) {
        fw_warn(warnings, "atmosphere.set: the mole fractions now add up to more than 1; a bare "
                          "number is a mole fraction, so is the unit ppm missing?");
    }
    return FW_OK;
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

/* `own_levels` is the count of levels that did not come from `above`. */
static fw_status limit_levels(const Atmosphere *atmosphere, const Readings *readings,
                              size_t own_levels, Profile *profile, Warnings *warnings,
                              fw_error *error)
{
    if (atmosphere->max_levels > 0) {
        return fw_profile_thin(profile, profile->level_count, atmosphere->max_levels, error);
    }
    if (readings->sounding && own_levels > LONG_SOUNDING) {
        TRY(fw_profile_thin(profile, own_levels, THINNED_SOUNDING, error));
    }
    if (profile->level_count > MAX_LAYERS + 1) {
        return BAD_INPUT(error,
                         "%s: %zu layers are more than the limit of %zu; thin them with "
                         "atmosphere.max_levels",
                         readings->name, profile->level_count - 1, MAX_LAYERS);
    }
    if (profile->level_count > SLOW_PROFILE) {
        fw_warn(warnings,
                "%s: time grows with its %zu levels; atmosphere.max_levels: 100 would thin them "
                "and keep the water column",
                readings->name, profile->level_count);
    }
    return FW_OK;
}

static fw_status finish(const Atmosphere *atmosphere, const Readings *readings, size_t full_count,
                        Profile *profile, Warnings *warnings, fw_error *error)
{
    const size_t own_levels = profile->level_count;
    const size_t own_gases = profile->gas_count;
    const Profile *above = atmosphere->above.level_count > 0 ? &atmosphere->above : NULL;
    TRY(fw_profile_complete(profile, above, readings->name, warnings, error));
    if (above != NULL) {
        report_borrowed(atmosphere, profile, own_gases, readings->name, warnings);
    }
    if (atmosphere->whole) {
        fw_profile_check_extent(profile, readings, warnings);
    }
    /* The columns of one result have one count of levels, though some may have lost levels below
     * the ground. */
    if (atmosphere->file_column_count > 1 && profile->layer_pressure == NULL) {
        const size_t first_count = atmosphere->first.level_count;
        TRY(fw_profile_refine(
            profile, first_count > 0 ? first_count : profile->level_count + full_count - own_levels,
            error));
    }
    TRY(set_gases(atmosphere, profile, warnings, error));
    fw_profile_sort_gases(profile);
    TRY(limit_levels(atmosphere, readings, own_levels, profile, warnings, error));
    if (atmosphere->surface.has_temperature) {
        profile->surface_temperature = atmosphere->surface.temperature;
    }
    if (atmosphere->surface.has_emissivity) {
        profile->surface_emissivity = atmosphere->surface.emissivity;
    }
    return FW_OK;
}

fw_status fw_column_build(const Atmosphere *atmosphere, ColumnChoice choice, Profile *profile,
                          size_t *rows, Warnings *warnings, fw_error *error)
{
    *profile = (Profile){0};
    Readings readings;
    size_t full_count;
    fw_status status =
        read_and_overlay(atmosphere, choice, &readings, &full_count, warnings, error);
    if (status == FW_OK) {
        status = fw_readings_assemble(&readings, profile, warnings, error);
    }
    if (status == FW_OK) {
        *rows = profile->level_count;
        status = finish(atmosphere, &readings, full_count, profile, warnings, error);
    }
    fw_readings_free(&readings);
    if (status != FW_OK) {
        fw_profile_free(profile);
    }
    return status;
}
