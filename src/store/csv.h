/* A result as one table: its spectra, or else its fluxes.
 *
 * Rows run over the wavenumbers or the levels, in each scenario, column and path. Along any other
 * dimension a variable is spread over several fields. */
#ifndef FARWING_STORE_CSV_H
#define FARWING_STORE_CSV_H

#include "column/result.h"

bool fw_csv_is_named(const char *path);
/* Refuses a result that one table cannot hold. */
fw_status fw_csv_check(const char *path, const Layout *layout, fw_error *error);

typedef struct {
    int digits;         /* of each value */
    bool demonstration; /* adds the field `demonstration_lines`, for lack of a place for notices */
} CsvOptions;

/* Reads the finished result back from its sink. The file appears only when it is complete. */
fw_status fw_csv_write(const char *path, const Result *result, CsvOptions options, fw_error *error);

#endif
