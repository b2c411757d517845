/* One file or built-in profile, and the formats that it can have. To add a format, write a file
 * that defines its ProfileFormat, declare that below, and add it to the table in profile_file.c. */
#ifndef FARWING_PROFILES_FORMATS_PROFILE_FILE_H
#define FARWING_PROFILES_FORMATS_PROFILE_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/array.h"
#include "profiles/atmosphere.h"
#include "profiles/formats/dataset.h"
#include "profiles/readings.h"

typedef struct ProfileFormat ProfileFormat;

typedef struct {
    char *name;
    const ProfileFormat *format;
    size_t column_count;
    size_t experiment_count; /* 0 if the format has none */
    AmountBasis basis;
    Dataset *dataset;       /* null for text */
    const fw_array *arrays; /* a caller's, in place of a file */
    size_t array_count;
    Readings kept; /* tidy; a text is read once, when it is opened */

    /* Only while a text is being read. Line n is lines.items[n - 1], and may be overwritten. */
    StringArray lines;
    const ColumnUnit *units;
    size_t unit_count;
} ProfileFile;

/* Which column of which experiment to read. */
typedef struct {
    size_t column;
    size_t experiment;
} ColumnChoice;

struct ProfileFormat {
    const char *name;
    bool netcdf;
    /* For a text, only the first RECOGNITION_LINES lines and their remarks are there yet. */
    bool (*recognises)(ProfileFile *file);
    /* The caller frees the readings, even after a failure. */
    fw_status (*read)(ProfileFile *file, ColumnChoice choice, Readings *readings,
                      Warnings *warnings, fw_error *error);
    /* These two are null for a format with one column; the second also if columns weigh alike. */
    fw_status (*count)(ProfileFile *file, fw_error *error);
    fw_status (*weight)(ProfileFile *file, size_t column, double *weight, fw_error *error);
};

enum {
    RECOGNITION_LINES = 300
};

extern const ProfileFormat fw_format_arm;
extern const ProfileFormat fw_format_arrays;
extern const ProfileFormat fw_format_ckdmip;
extern const ProfileFormat fw_format_csv;
extern const ProfileFormat fw_format_era5;
extern const ProfileFormat fw_format_full_atm;
extern const ProfileFormat fw_format_rfm;
extern const ProfileFormat fw_format_rfmip;
extern const ProfileFormat fw_format_wyoming;

/* Release with fw_profile_file_close, even after a failure. A null name stands for the options'
 * arrays. */
fw_status fw_profile_file_open(const char *name, const AtmosphereOptions *options,
                               ProfileFile *file, Warnings *warnings, fw_error *error);
void fw_profile_file_close(ProfileFile *file);

/* Both are safe in several threads. The readings are tidy; free them even after a failure.
 * `full_count` is their count of rows before any were left out. */
fw_status fw_profile_file_read(ProfileFile *file, ColumnChoice choice, Readings *readings,
                               size_t *full_count, Warnings *warnings, fw_error *error);
fw_status fw_profile_file_weight(ProfileFile *file, size_t column, double *weight, fw_error *error);

/* Reads a built-in profile into file->kept (afgl.c). */
fw_status fw_afgl_open(ProfileFile *file, fw_error *error);
/* The built-in name nearest to a mistyped one or null, and all of them as a list. */
const char *fw_afgl_nearest(const char *name);
void fw_afgl_list(char *list, size_t size);

#endif
