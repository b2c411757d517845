/* One entry of atmosphere.profile, or several netCDF files that make one dataset. A text is read
 * whole when it is opened (formats/), and a dataset column by column (gridded/). */
#ifndef FARWING_PROFILES_PROFILE_FILE_H
#define FARWING_PROFILES_PROFILE_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include "profiles/atmosphere.h"
#include "profiles/formats/format.h"
#include "profiles/gridded/gridded.h"
#include "profiles/readings.h"

typedef struct {
    char *name;
    const char *kind; /* of format */
    size_t column_count;
    size_t experiment_count; /* 0 if the format has none */
    size_t most_rows;        /* that a column can have */
    AmountBasis basis;
    bool other_planet;
    Gridded *grid;  /* null for text */
    Readings *kept; /* tidy, for each column of a text */
} ProfileFile;

typedef struct {
    ProfileFile *items;
    size_t count;
} ProfileFiles;

/* Opens the options' arrays and profiles. Release with fw_profile_files_close, even after a
 * failure. */
fw_status fw_profile_files_open(const AtmosphereOptions *options, ProfileFiles *files,
                                Warnings *warnings, fw_error *error);
void fw_profile_files_close(ProfileFiles *files);

/* These are safe in several threads. A file with one column, or no experiments, serves them all.
 * The readings are tidy; free them even after a failure. */
fw_status fw_profile_file_read(const ProfileFile *file, ColumnChoice choice, Readings *readings,
                               Warnings *warnings, fw_error *error);
/* NaN if the file does not have it, or for a weight, 1. */
fw_status fw_profile_file_site(const ProfileFile *file, ColumnChoice choice, SiteValue which,
                               double *value, fw_error *error);
/* False for a column with no temperature at two or more levels, or for a sounding that lacks the
 * humidity that others have. */
fw_status fw_profile_file_has_column(const ProfileFile *file, ColumnChoice choice, bool *has,
                                     fw_error *error);

#endif
