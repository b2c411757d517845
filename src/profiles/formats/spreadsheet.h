/* Tables of numbers in text, as people and spreadsheets write them: separated by commas,
 * semicolons, tabs or blanks, under any title, with comments, empty rows and a row of units. */
#ifndef FARWING_PROFILES_FORMATS_SPREADSHEET_H
#define FARWING_PROFILES_FORMATS_SPREADSHEET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/array.h"
#include "io/text.h"
#include "profiles/formats/spreadsheet_cell.h"

/* Whether the line is blank or a comment. */
bool fw_spreadsheet_is_remark(const char *line);
/* Appends the reader's lines until `count` were no remarks, or there are no more. */
fw_status fw_spreadsheet_load_lines(TextReader *reader, size_t count, StringArray *lines,
                                    fw_error *error);

/* Whether a cell names a column that the caller knows. The heading row is the last one above the
 * numbers that has two such cells. */
typedef bool HeadingTest(const char *cell);

typedef struct {
    size_t line;  /* from 1 */
    size_t first; /* its first cell in Spreadsheet.cells */
    size_t count;
} SpreadsheetRow;

typedef struct {
    const char *name;
    char separator;
    DecimalMarks marks;
    SpreadsheetRow headings; /* `count` is 0 if there is no such row */
    SpreadsheetRow units;    /* likewise */
    SpreadsheetRow
        caption; /* without headings: the row above the numbers, if it has several cells */
    SpreadsheetRow *rows;
    size_t row_count;
    size_t row_capacity;
    char **cells; /* point into the lines */
    size_t cell_count;
    size_t cell_capacity;
    StringArray own_lines; /* those of fw_spreadsheet_read_file */
} Spreadsheet;

bool fw_spreadsheet_has_headings(StringArray *lines, HeadingTest *is_heading);

/* Splits the lines in place. Release with fw_spreadsheet_free, even after a failure. */
fw_status fw_spreadsheet_read(const char *name, StringArray *lines, HeadingTest *is_heading,
                              Spreadsheet *table, fw_error *error);
/* The same for a whole file. Borrows the path. */
fw_status fw_spreadsheet_read_file(const char *path, HeadingTest *is_heading, Spreadsheet *table,
                                   fw_error *error);
void fw_spreadsheet_free(Spreadsheet *table);

/* The cell's text, which is empty beyond the end of the row. */
const char *fw_spreadsheet_cell(const Spreadsheet *table, SpreadsheetRow row, size_t column);
/* NaN for a missing value. The number may be followed by `unit`, as in "84%". */
fw_status fw_spreadsheet_number(const Spreadsheet *table, SpreadsheetRow row, size_t column,
                                const char *unit, double *value, fw_error *error);

#endif
