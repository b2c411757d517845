/* The inside of an Atmosphere, for the files of this folder. */
#ifndef FARWING_PROFILES_COLUMNS_H
#define FARWING_PROFILES_COLUMNS_H

#include "profiles/atmosphere.h"
#include "profiles/profile_file.h"

typedef struct {
    char gas[GAS_NAME_SIZE];
    double amount;
} FixedAmount;

struct Atmosphere {
    ProfileFiles files;             /* the first gives the levels, and the others overlay it */
    const ProfileFile *column_file; /* the first that has all the columns */
    Planet planet;
    bool planet_given;
    bool whole;    /* it stands for all the air, and not only for that above another */
    Profile above; /* with no levels if there is none */
    FixedAmount *set;
    size_t set_count;
    SurfaceOptions surface; /* only its numbers */
    EmissivitySpectrum emissivity;
    size_t experiment;
    size_t max_levels;

    size_t file_column_count;
    size_t experiment_count;
    size_t column_count;
    size_t *numbers; /* of the chosen columns; null for all */
    double *weights;
    ColumnPlaces places;

    Profile first;
    size_t first_rows; /* its levels in the file */
    Warnings first_warnings;
};

/* Reads a column with every option applied. `rows` gets its count of usable levels in the file. */
fw_status fw_column_build(const Atmosphere *atmosphere, ColumnChoice choice, Profile *profile,
                          size_t *rows, Warnings *warnings, fw_error *error);

#endif
