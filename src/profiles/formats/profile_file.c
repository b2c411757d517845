#include "profiles/formats/profile_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "io/file.h"
#include "io/text.h"
#include "profiles/formats/table.h"

/* The first that recognises a file reads it, so the most tolerant comes last. */
static const ProfileFormat *const formats[] = {
    &fw_format_rfmip, &fw_format_ckdmip,  &fw_format_era5,     &fw_format_arm,
    &fw_format_rfm,   &fw_format_wyoming, &fw_format_full_atm, &fw_format_csv};

static fw_status find_format(ProfileFile *file, fw_error *error)
{
    const bool netcdf = file->dataset != NULL;
    char names[256] = "";
    for (size_t n = 0; n < COUNT_OF(formats); n++) {
        if (formats[n]->netcdf != netcdf) {
            continue;
        }
        if (formats[n]->recognises(file)) {
            file->format = formats[n];
            return FW_OK;
        }
        fw_word_list_add(names, sizeof names, formats[n]->name);
    }
    if (netcdf) {
        return BAD_INPUT(error, "%s: this netCDF file has the variables of no known profile (%s)",
                         file->name, names);
    }
    return BAD_INPUT(error,
                     "%s: %s a profile in a known format (%s); a table needs a heading row such as "
                     "\"altitude [km],pressure [hPa],temperature [K],H2O [ppmv]\"",
                     file->name, file->lines.count > 0 ? "this is not" : "the file is empty, not",
                     names);
}

static fw_status read_text(ProfileFile *file, TextReader *reader, Warnings *warnings,
                           fw_error *error)
{
    TRY(fw_table_load_lines(reader, SIZE_MAX, &file->lines, error));
    TRY(file->format->read(file, (ColumnChoice){0}, &file->kept, warnings, error));
    return fw_readings_tidy(&file->kept, file->basis, warnings, error);
}

static fw_status open_text(ProfileFile *file, bool recognise_only, Warnings *warnings,
                           fw_error *error)
{
    TextReader *reader;
    TRY(fw_text_open(file->name, &reader, error));
    fw_status status = fw_table_load_lines(reader, RECOGNITION_LINES, &file->lines, error);
    if (status == FW_OK) {
        status = find_format(file, error);
    }
    if (status == FW_OK && !recognise_only) {
        status = read_text(file, reader, warnings, error);
    }
    fw_text_close(reader);
    fw_strings_free(&file->lines);
    return status;
}

static fw_status open_dataset(ProfileFile *file, bool recognise_only, fw_error *error)
{
    TRY(fw_dataset_open(file->name, &file->dataset, error));
    TRY(find_format(file, error));
    if (!recognise_only && file->format->count != NULL) {
        TRY(file->format->count(file, error));
    }
    if (file->column_count == 0) {
        return BAD_INPUT(error, "%s has no columns", file->name);
    }
    return FW_OK;
}

static fw_status explain_absence(const char *name, fw_error *error)
{
    const char *nearest = fw_afgl_nearest(fw_path_name(name));
    if (nearest != NULL) {
        return BAD_INPUT(error, "%s: no such file; did you mean the built-in profile \"%s\"?", name,
                         nearest);
    }
    char list[256] = "";
    fw_afgl_list(list, sizeof list);
    return BAD_INPUT(error, "%s: no such file, and not a built-in profile (%s)", name, list);
}

static fw_status open_file(const char *name, bool recognise_only, ProfileFile *file,
                           Warnings *warnings, fw_error *error)
{
    file->column_count = 1;
    file->name = strdup(name);
    if (file->name == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (fw_atmosphere_is_builtin(name)) {
        return fw_afgl_open(file, error);
    }
    if (!fw_file_exists(name)) {
        return explain_absence(name, error);
    }
    if (!fw_dataset_is_netcdf(name)) {
        return open_text(file, recognise_only, warnings, error);
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = open_dataset(file, recognise_only, error);
    return status;
}

fw_status fw_profile_file_open(const char *name, const AtmosphereOptions *options,
                               ProfileFile *file, Warnings *warnings, fw_error *error)
{
    *file = (ProfileFile){
        .basis = options->basis, .units = options->units, .unit_count = options->unit_count};
    if (name == NULL) {
        file->name = strdup("the profile");
        file->format = &fw_format_arrays;
        file->arrays = options->arrays;
        file->array_count = options->array_count;
        return file->name != NULL ? file->format->count(file, error) : OUT_OF_MEMORY(error);
    }
    const fw_status status = open_file(name, false, file, warnings, error);
    file->units = NULL;
    file->unit_count = 0;
    return status;
}

bool fw_atmosphere_recognises(const char *name)
{
    ProfileFile file = {0};
    const fw_status status = open_file(name, true, &file, NULL, NULL);
    fw_profile_file_close(&file);
    return status == FW_OK;
}

void fw_profile_file_close(ProfileFile *file)
{
    if (file->dataset != NULL) {
#pragma omp critical(farwing_hdf5)
        fw_dataset_close(file->dataset);
    }
    fw_readings_free(&file->kept);
    free(file->name);
    *file = (ProfileFile){0};
}

fw_status fw_profile_file_read(ProfileFile *file, ColumnChoice choice, Readings *readings,
                               size_t *full_count, Warnings *warnings, fw_error *error)
{
    *readings = (Readings){0};
    if (file->dataset == NULL && file->arrays == NULL) {
        *full_count = file->kept.count;
        return fw_readings_copy(&file->kept, readings, error);
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = file->format->read(file, choice, readings, warnings, error);
    *full_count = readings->count;
    return status == FW_OK ? fw_readings_tidy(readings, file->basis, warnings, error) : status;
}

fw_status fw_profile_file_weight(ProfileFile *file, size_t column, double *weight, fw_error *error)
{
    fw_status status = FW_OK;
    *weight = 1.0;
    if (file->format->weight != NULL) {
#pragma omp critical(farwing_hdf5)
        status = file->format->weight(file, column, weight, error);
    }
    return status;
}
