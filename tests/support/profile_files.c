#include "support/profile_files.h"

#include <netcdf.h>

#include "base/number.h"
#include "base/word.h"

fw_status try_profile(const char *name, const AtmosphereOptions *options, Profile *profile,
                      Warnings *warnings, fw_error *error)
{
    AtmosphereOptions all = options != NULL ? *options : (AtmosphereOptions){0};
    if (name != NULL) {
        all.profiles = &name;
        all.profile_count = 1;
    }
    *profile = (Profile){0};
    Atmosphere *atmosphere;
    TRY(fw_atmosphere_open(&all, &atmosphere, warnings, error));
    const fw_status status = fw_atmosphere_read(atmosphere, 0, profile, warnings, error);
    fw_atmosphere_close(atmosphere);
    return status;
}

Profile read_profile(const char *name, const AtmosphereOptions *options)
{
    Profile profile;
    fw_error error;
    ASSERT_OK(try_profile(name, options, &profile, NULL, &error), error);
    return profile;
}

Profile text_profile(const char *text, const AtmosphereOptions *options)
{
    const TestPath path = scratch_text("profile.csv", text);
    return read_profile(path.text, options);
}

Atmosphere *open_atmosphere(const AtmosphereOptions *options, Warnings *warnings)
{
    Atmosphere *atmosphere;
    fw_error error;
    ASSERT_OK(fw_atmosphere_open(options, &atmosphere, warnings, &error), error);
    return atmosphere;
}

Profile column_of(const Atmosphere *atmosphere, size_t column)
{
    Profile profile;
    fw_error error;
    ASSERT_OK(fw_atmosphere_read(atmosphere, column, &profile, NULL, &error), error);
    return profile;
}

void assert_file_refused(const char *name, const AtmosphereOptions *options, const char *words)
{
    Profile profile;
    fw_error error;
    ASSERT_BAD_INPUT(try_profile(name, options, &profile, NULL, &error), error, words);
}

void assert_text_refused(const char *text, const char *words)
{
    const TestPath path = scratch_text("profile.csv", text);
    assert_file_refused(path.text, NULL, words);
}

bool has_warning(const Warnings *warnings, const char *words)
{
    for (size_t n = 0; n < warnings->count; n++) {
        if (strstr(warnings->messages[n], words) != NULL) {
            return true;
        }
    }
    return false;
}

void assert_file_warns(const char *name, const AtmosphereOptions *options, const char *words)
{
    Profile profile;
    Warnings warnings = {0};
    fw_error error;
    ASSERT_OK(try_profile(name, options, &profile, &warnings, &error), error);
    ck_assert_msg(has_warning(&warnings, words), "no warning says \"%s\"", words);
    fw_warnings_free(&warnings);
    fw_profile_free(&profile);
}

const double *fractions(const Profile *profile, const char *gas)
{
    const ProfileGas *found = fw_profile_gas(profile, gas);
    ck_assert_msg(found != NULL, "the profile has no %s", gas);
    return found->fraction;
}

double total_column(const Profile *profile, const char *gas)
{
    Layers layers;
    fw_error error;
    ASSERT_OK(fw_layers_create(profile, &layers, &error), error);
    double column = 0.0;
    for (size_t n = 0; n < layers.count; n++) {
        column +=
            layers.layer[n].air_column * (gas != NULL ? fw_layers_fraction(&layers, n, gas) : 1);
    }
    fw_layers_free(&layers);
    return column;
}

void assert_same_profile(const Profile *profile, const Profile *expected, double relative)
{
    ck_assert_uint_eq(profile->level_count, expected->level_count);
    ck_assert_uint_eq(profile->gas_count, expected->gas_count);
    for (size_t g = 0; g < expected->gas_count; g++) {
        ck_assert_str_eq(profile->gases[g].name, expected->gases[g].name);
    }
    for (size_t level = 0; level < expected->level_count; level++) {
        ASSERT_CLOSE(profile->altitude[level], expected->altitude[level], relative);
        ASSERT_CLOSE(profile->pressure[level], expected->pressure[level], relative);
        ASSERT_CLOSE(profile->temperature[level], expected->temperature[level], relative);
        for (size_t g = 0; g < expected->gas_count; g++) {
            ASSERT_CLOSE(fractions(profile, expected->gases[g].name)[level],
                         expected->gases[g].fraction[level], relative);
        }
    }
}

TestDataset dataset_create(const char *name, bool classic)
{
    TestDataset dataset = {.path = scratch_path(name)};
    ck_assert_int_eq(nc_create(dataset.path.text, classic ? NC_CLOBBER : NC_NETCDF4, &dataset.id),
                     NC_NOERR);
    return dataset;
}

void dataset_dimension(const TestDataset *dataset, const char *name, size_t length)
{
    int id;
    ck_assert_int_eq(nc_def_dim(dataset->id, name, length, &id), NC_NOERR);
}

void dataset_variable(const TestDataset *dataset, const char *name, const char *dimensions,
                      const char *units, const double *values)
{
    char names[128];
    fw_format(names, sizeof names, "%s", dimensions);
    int ids[8];
    int rank = 0;
    char *cursor = names;
    for (const char *word; (word = fw_word_next(&cursor, " ")) != NULL; rank++) {
        ck_assert_int_eq(nc_inq_dimid(dataset->id, word, &ids[rank]), NC_NOERR);
    }
    int id;
    nc_redef(dataset->id);
    ck_assert_int_eq(nc_def_var(dataset->id, name, NC_DOUBLE, rank, ids, &id), NC_NOERR);
    ck_assert_int_eq(nc_put_att_text(dataset->id, id, "units", strlen(units), units), NC_NOERR);
    ck_assert_int_eq(nc_enddef(dataset->id), NC_NOERR);
    ck_assert_int_eq(nc_put_var_double(dataset->id, id, values), NC_NOERR);
}

void dataset_close(const TestDataset *dataset)
{
    ck_assert_int_eq(nc_close(dataset->id), NC_NOERR);
}
