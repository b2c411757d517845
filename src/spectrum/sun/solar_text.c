/* A table of spectral position and irradiance. The units stand anywhere above it. */
#include <math.h>

#include "profiles/formats/spreadsheet.h"
#include "spectrum/sun/readings.h"

static bool is_heading(const char *cell)
{
    double value = 0.0;
    return fw_cell_read(cell, (DecimalMarks){0}, &value) == CELL_TEXT;
}

static bool is_no_heading(const char *cell)
{
    (void)cell;
    return false;
}

/* The nearer a line is to the numbers, the more it counts. */
static fw_status find_units(const char *path, size_t first_row, IrradianceUnits *units,
                            fw_error *error)
{
    TextReader *reader = NULL;
    TRY(fw_text_open(path, &reader, error));
    TextLine line;
    fw_status status = FW_OK;
    while ((status = fw_text_next(reader, &line, error)) == FW_OK && line.text != NULL &&
           line.number < first_row) {
        IrradianceUnits found = {0};
        fw_irradiance_units_find(line.text, &found);
        units->axis = found.axis != NULL ? found.axis : units->axis;
        units->watts = found.per != NULL ? found.watts : units->watts;
        units->per = found.per != NULL ? found.per : units->per;
    }
    fw_text_close(reader);
    return status;
}

/* The first whose heading has a unit of irradiance, or else the second. */
static size_t value_column(const Spreadsheet *table)
{
    const bool in_step = table->headings.count == table->rows[0].count;
    for (size_t column = 0; in_step && column < table->headings.count; column++) {
        IrradianceUnits units = {0};
        fw_irradiance_units_find(fw_spreadsheet_cell(table, table->headings, column), &units);
        fw_irradiance_units_find(fw_spreadsheet_cell(table, table->units, column), &units);
        if (units.per != NULL) {
            return column;
        }
    }
    return 1;
}

static fw_status read_rows(const Spreadsheet *table, SolarReadings *readings, fw_error *error)
{
    const size_t column = value_column(table);
    for (const SpreadsheetRow *row = table->rows; row < table->rows + table->row_count; row++) {
        double position = 0.0;
        double value = 0.0;
        TRY(fw_spreadsheet_number(table, *row, column == 0 ? 1 : 0, "", &position, error));
        TRY(fw_spreadsheet_number(table, *row, column, "", &value, error));
        if (!(position > 0.0 && value >= 0.0)) {
            return BAD_INPUT(error,
                             "%s:%zu: a row needs a positive spectral position, and an irradiance "
                             "that is not negative; mend or remove it",
                             table->name, row->line);
        }
        TRY(fw_doubles_push(&readings->position, position, error));
        TRY(fw_doubles_push(&readings->value, value, error));
    }
    return find_units(table->name, table->rows[0].line, &readings->units, error);
}

fw_status fw_solar_text_read(const char *path, SolarReadings *readings, fw_error *error)
{
    Spreadsheet table;
    fw_status status = fw_spreadsheet_read_file(path, is_heading, &table, error);
    if (status != FW_OK || table.rows[0].count < 2) { /* a title's comma is no separator */
        fw_spreadsheet_free(&table);
        status = fw_spreadsheet_read_file(path, is_no_heading, &table, error);
    }
    if (status == FW_OK) {
        status = read_rows(&table, readings, error);
    }
    fw_spreadsheet_free(&table);
    return status;
}
