/* Ozone's cross-sections from 213 to 1100 nm, in the one file that Serdyuchenko, Gorshelev and
 * Weber (2014) publish. Below some free text, each row has a wavelength in vacuum, in nm, and the
 * values from 293 K down to 193 K. The text is no sure guide, so the file is known by its first
 * row. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/table_set.h"
#include "base/number.h"

#define FIRST_WAVELENGTH 213.33 /* nm */
#define LAST_WAVELENGTH 1100.0
#define WAVELENGTH_SLACK 0.5
#define WARMEST 293.0         /* K */
#define TEMPERATURE_STEP 10.0 /* K */
#define LARGEST_VALUE 1e-16   /* cm2/molecule; the Hartley band peaks at 1.2e-17 */

enum {
    TEMPERATURES = 11,
    ROW_LENGTH = 1 + TEMPERATURES,
    LONGEST_PREFACE = 100 /* lines */
};

static bool parse_row(const char *text, double *row)
{
    for (size_t column = 0; column < ROW_LENGTH; column++) {
        const size_t used = fw_number_scan(text, &row[column]);
        if (used == 0 || (column > 0 && fabs(row[column]) > LARGEST_VALUE)) {
            return false;
        }
        text += used;
    }
    return text[strspn(text, " \t")] == '\0';
}

static bool find_first_row(TextReader *reader, double *row)
{
    TextLine line;
    while (fw_text_next(reader, &line, NULL) == FW_OK && line.text != NULL &&
           line.number <= LONGEST_PREFACE) {
        if (parse_row(line.text, row)) {
            return fabs(row[0] - FIRST_WAVELENGTH) < WAVELENGTH_SLACK;
        }
    }
    return false;
}

bool fw_ozone_file_recognise(const char *path)
{
    TextReader *reader = NULL;
    double row[ROW_LENGTH];
    const bool found = fw_text_open(path, &reader, NULL) == FW_OK && find_first_row(reader, row);
    fw_text_close(reader);
    return found;
}

static fw_status read_rows(TextReader *reader, DoubleArray *rows, fw_error *error)
{
    double row[ROW_LENGTH];
    if (!find_first_row(reader, row)) {
        return BAD_INPUT(error, "%s: not Serdyuchenko's table of ozone", fw_text_name(reader));
    }
    for (;;) {
        const double wavelength = row[0];
        for (size_t column = 0; column < ROW_LENGTH; column++) {
            TRY(fw_doubles_push(rows, row[column], error));
        }
        TextLine line;
        TRY(fw_table_line_next(reader, &line, error));
        if (line.text == NULL) {
            return wavelength > LAST_WAVELENGTH - WAVELENGTH_SLACK
                       ? FW_OK
                       : BAD_INPUT(error, "%s: it is cut short at %g nm; fetch it again",
                                   fw_text_name(reader), wavelength);
        }
        if (!parse_row(line.text, row) || !(row[0] > wavelength) ||
            row[0] > LAST_WAVELENGTH + WAVELENGTH_SLACK) {
            return BAD_INPUT(error,
                             "%s:%zu: expected the next wavelength and %d cross-sections; the file "
                             "is damaged, so fetch it again",
                             fw_text_name(reader), line.number, TEMPERATURES);
        }
    }
}

static fw_status add_set(const DoubleArray *rows, size_t column, TableSets *sets, fw_error *error)
{
    const size_t count = rows->count / ROW_LENGTH;
    TableSet set = {.gas = "O3",
                    .temperature = WARMEST - TEMPERATURE_STEP * (double)(column - 1),
                    .count = count,
                    .wavenumber = malloc((count + 1) * sizeof(double)),
                    .value = malloc((count + 1) * sizeof(double))};
    for (size_t i = 0; set.wavenumber != NULL && set.value != NULL && i < count; i++) {
        const double *row = rows->values + (count - 1 - i) * ROW_LENGTH;
        set.wavenumber[i] = 1e7 / row[0];
        set.value[i] = row[column];
    }
    return fw_table_sets_add(sets, set, error);
}

fw_status fw_ozone_file_read(TextReader *reader, TableSets *sets, fw_error *error)
{
    DoubleArray rows = {0};
    fw_status status = read_rows(reader, &rows, error);
    for (size_t column = 1; status == FW_OK && column < ROW_LENGTH; column++) {
        status = add_set(&rows, column, sets, error);
    }
    free(rows.values);
    return status;
}
