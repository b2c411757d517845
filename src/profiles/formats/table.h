/* Tables of numbers in text, as people and spreadsheets write them: separated by commas,
 * semicolons, tabs or blanks, under any title, with comments, empty rows and a row of units. */
#ifndef FARWING_PROFILES_FORMATS_TABLE_H
#define FARWING_PROFILES_FORMATS_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/array.h"
#include "io/text.h"
#include "profiles/formats/cell.h"

/* Whether the line is blank or a comment. */
bool fw_table_is_remark(const char *line);
/* Appends the reader's lines until `count` were no remarks, or there are no more. */
fw_status fw_table_load_lines(TextReader *reader, size_t count, StringArray *lines,
                              fw_error *error);

/* Whether a cell names a column that the caller knows. The heading row is the last one above the
 * numbers that has two such cells. */
typedef bool HeadingTest(const char *cell);

typedef struct {
    size_t line;  /* from 1 */
    size_t first; /* its first cell in Table.cells */
    size_t count;
} TableRow;

typedef struct {
    const char *name;
    char separator;
    DecimalMarks marks;
    TableRow headings; /* `count` is 0 if there is no such row */
    TableRow units;    /* likewise */
    TableRow caption;  /* without headings: the row above the numbers, if it has several cells */
    TableRow *rows;
    size_t row_count;
    size_t row_capacity;
    char **cells; /* point into the lines */
    size_t cell_count;
    size_t cell_capacity;
    StringArray own_lines; /* those of fw_table_read_file */
} Table;

bool fw_table_has_headings(StringArray *lines, HeadingTest *is_heading);

/* Splits the lines in place. Release with fw_table_free, even after a failure. */
fw_status fw_table_read(const char *name, StringArray *lines, HeadingTest *is_heading, Table *table,
                        fw_error *error);
/* The same for a whole file. Borrows the path. */
fw_status fw_table_read_file(const char *path, HeadingTest *is_heading, Table *table,
                             fw_error *error);
void fw_table_free(Table *table);

/* The cell's text, which is empty beyond the end of the row. */
const char *fw_table_cell(const Table *table, TableRow row, size_t column);
/* NaN for a missing value. The number may be followed by `unit`, as in "84%". */
fw_status fw_table_number(const Table *table, TableRow row, size_t column, const char *unit,
                          double *value, fw_error *error);

#endif
