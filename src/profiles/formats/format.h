/* The formats of profiles in text. To add one, write a file that defines its ProfileFormat, declare
 * that below, and add it to the table in format.c. */
#ifndef FARWING_PROFILES_FORMATS_FORMAT_H
#define FARWING_PROFILES_FORMATS_FORMAT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/array.h"
#include "profiles/formats/naming.h"
#include "profiles/readings.h"

/* A text that is being read, and the columns that were found in it. */
typedef struct {
    const char *name;
    StringArray lines; /* line n is items[n - 1], and may be overwritten */
    const Naming *naming;
    Readings *columns;
    size_t column_count;
    size_t column_capacity;
} ProfileText;

typedef struct {
    const char *name;
    /* Only the first RECOGNITION_LINES lines and their remarks are there yet. */
    bool (*recognises)(ProfileText *file);
    /* Adds one column or more. */
    fw_status (*read)(ProfileText *file, Warnings *warnings, fw_error *error);
} ProfileFormat;

enum {
    RECOGNITION_LINES = 300
};

extern const ProfileFormat fw_format_csv;
extern const ProfileFormat fw_format_full_atm;
extern const ProfileFormat fw_format_ggg;
extern const ProfileFormat fw_format_igra;
extern const ProfileFormat fw_format_rfm;
extern const ProfileFormat fw_format_spc;
extern const ProfileFormat fw_format_thredds;
extern const ProfileFormat fw_format_wyoming;

/* Adds a column of missing values. The pointer lasts until the next is added. */
fw_status fw_format_add_column(ProfileText *file, size_t row_count, Readings **readings,
                               fw_error *error);
/* Finds the format of the file `file->name`, and reads it unless `recognise_only`. The caller frees
 * the columns, even after a failure. */
fw_status fw_format_read_file(ProfileText *file, bool recognise_only, const ProfileFormat **format,
                              Warnings *warnings, fw_error *error);
/* Refuses a file that starts with the mark of a format that is known but not read. */
fw_status fw_format_check_mark(const char *name, const char *member, const unsigned char *head,
                               size_t count, fw_error *error);

/* Adds the built-in profile `file->name` as one tidy column (afgl.c). */
fw_status fw_afgl_read(ProfileText *file, AmountBasis basis, fw_error *error);
/* The built-in name nearest to a mistyped one or null, and all of them as a list. */
const char *fw_afgl_nearest(const char *name);
void fw_afgl_list(char *list, size_t size);

#endif
