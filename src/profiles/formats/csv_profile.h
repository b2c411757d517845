/* The steps of the native table, for the formats that are tables too. */
#ifndef FARWING_PROFILES_FORMATS_CSV_PROFILE_H
#define FARWING_PROFILES_FORMATS_CSV_PROFILE_H

#include "profiles/formats/format.h"
#include "profiles/formats/spreadsheet.h"

/* Release with fw_spreadsheet_free, even after a failure. */
fw_status fw_csv_split(ProfileText *file, Spreadsheet *table, fw_error *error);
/* Adds the table's rows as one column. */
fw_status fw_csv_add_column(ProfileText *file, const Spreadsheet *table, Warnings *warnings,
                            fw_error *error);

#endif
