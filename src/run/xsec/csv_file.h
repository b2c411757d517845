/* A cross-section as CSV: one header line, then a row for each point. */
#ifndef FARWING_RUN_XSEC_CSV_FILE_H
#define FARWING_RUN_XSEC_CSV_FILE_H

#include <stdio.h>

#include "io/file.h"
#include "spectrum/axis.h"

typedef struct {
    const Axis *axis;
    int digits;         /* of each value */
    double attenuation; /* dB/km for each cm2/molecule; 0 leaves that column out */
    /* Adds the column `demonstration_lines`, since a CSV file has no other place for a notice. */
    bool demonstration;
} CsvLayout;

typedef struct {
    CsvLayout layout;
    AtomicFile file;
    FILE *stream;
} CsvFile;

/* Abandon the file if any of these three fails. It appears under its name only when finished. */
fw_status fw_csv_begin(const char *path, CsvLayout layout, CsvFile *csv, fw_error *error);
fw_status fw_csv_add(CsvFile *csv, size_t first, size_t count, const double *values,
                     fw_error *error);
fw_status fw_csv_finish(CsvFile *csv, fw_error *error);
void fw_csv_abandon(CsvFile *csv); /* accepts a zeroed or finished one */

#endif
