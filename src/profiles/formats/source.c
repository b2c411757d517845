#include "profiles/formats/source.h"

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

static fw_status find_format(Source *source, fw_error *error)
{
    const bool netcdf = source->dataset != NULL;
    char names[256] = "";
    for (size_t n = 0; n < COUNT_OF(formats); n++) {
        if (formats[n]->netcdf != netcdf) {
            continue;
        }
        if (formats[n]->recognises(source)) {
            source->format = formats[n];
            return FW_OK;
        }
        fw_word_list_add(names, sizeof names, formats[n]->name);
    }
    if (netcdf) {
        return BAD_INPUT(error, "%s: this netCDF file has the variables of no known profile (%s)",
                         source->name, names);
    }
    return BAD_INPUT(error,
                     "%s: %s a profile in a known format (%s); a table needs a heading row such as "
                     "\"altitude [km],pressure [hPa],temperature [K],H2O [ppmv]\"",
                     source->name,
                     source->lines.count > 0 ? "this is not" : "the file is empty, not", names);
}

static fw_status read_text(Source *source, TextReader *reader, Warnings *warnings, fw_error *error)
{
    TRY(fw_table_load_lines(reader, SIZE_MAX, &source->lines, error));
    TRY(source->format->read(source, (Selection){0}, &source->kept, warnings, error));
    return fw_readings_tidy(&source->kept, source->basis, warnings, error);
}

static fw_status open_text(Source *source, bool recognise_only, Warnings *warnings, fw_error *error)
{
    TextReader *reader;
    TRY(fw_text_open(source->name, &reader, error));
    fw_status status = fw_table_load_lines(reader, RECOGNITION_LINES, &source->lines, error);
    if (status == FW_OK) {
        status = find_format(source, error);
    }
    if (status == FW_OK && !recognise_only) {
        status = read_text(source, reader, warnings, error);
    }
    fw_text_close(reader);
    fw_strings_free(&source->lines);
    return status;
}

static fw_status open_dataset(Source *source, bool recognise_only, fw_error *error)
{
    TRY(fw_dataset_open(source->name, &source->dataset, error));
    TRY(find_format(source, error));
    if (!recognise_only && source->format->count != NULL) {
        TRY(source->format->count(source, error));
    }
    if (source->column_count == 0) {
        return BAD_INPUT(error, "%s has no columns", source->name);
    }
    return FW_OK;
}

static fw_status explain_absence(const char *name, fw_error *error)
{
    const char *nearest = fw_builtin_nearest(fw_path_name(name));
    if (nearest != NULL) {
        return BAD_INPUT(error, "%s: no such file; did you mean the built-in profile \"%s\"?", name,
                         nearest);
    }
    char list[256] = "";
    fw_builtin_list(list, sizeof list);
    return BAD_INPUT(error, "%s: no such file, and not a built-in profile (%s)", name, list);
}

static fw_status open_source(const char *name, bool recognise_only, Source *source,
                             Warnings *warnings, fw_error *error)
{
    source->column_count = 1;
    source->name = strdup(name);
    if (source->name == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (fw_atmosphere_is_builtin(name)) {
        return fw_builtin_open(source, error);
    }
    if (!fw_file_exists(name)) {
        return explain_absence(name, error);
    }
    if (!fw_dataset_is_netcdf(name)) {
        return open_text(source, recognise_only, warnings, error);
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = open_dataset(source, recognise_only, error);
    return status;
}

fw_status fw_source_open(const char *name, const AtmosphereOptions *options, Source *source,
                         Warnings *warnings, fw_error *error)
{
    *source = (Source){
        .basis = options->basis, .units = options->units, .unit_count = options->unit_count};
    if (name == NULL) {
        source->name = strdup("the profile");
        source->format = &fw_format_arrays;
        source->arrays = options->arrays;
        source->array_count = options->array_count;
        return source->name != NULL ? source->format->count(source, error) : OUT_OF_MEMORY(error);
    }
    const fw_status status = open_source(name, false, source, warnings, error);
    source->units = NULL;
    source->unit_count = 0;
    return status;
}

bool fw_atmosphere_recognises(const char *name)
{
    Source source = {0};
    const fw_status status = open_source(name, true, &source, NULL, NULL);
    fw_source_close(&source);
    return status == FW_OK;
}

void fw_source_close(Source *source)
{
    if (source->dataset != NULL) {
#pragma omp critical(farwing_hdf5)
        fw_dataset_close(source->dataset);
    }
    fw_readings_free(&source->kept);
    free(source->name);
    *source = (Source){0};
}

fw_status fw_source_read(Source *source, Selection selection, Readings *readings,
                         size_t *full_count, Warnings *warnings, fw_error *error)
{
    *readings = (Readings){0};
    if (source->dataset == NULL && source->arrays == NULL) {
        *full_count = source->kept.count;
        return fw_readings_copy(&source->kept, readings, error);
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = source->format->read(source, selection, readings, warnings, error);
    *full_count = readings->count;
    return status == FW_OK ? fw_readings_tidy(readings, source->basis, warnings, error) : status;
}

fw_status fw_source_weight(Source *source, size_t column, double *weight, fw_error *error)
{
    fw_status status = FW_OK;
    *weight = 1.0;
    if (source->format->weight != NULL) {
#pragma omp critical(farwing_hdf5)
        status = source->format->weight(source, column, weight, error);
    }
    return status;
}
