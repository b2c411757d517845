/* The cells of a table as spreadsheets write them: quoted or not, and with numbers in any locale.
 */
#ifndef FARWING_PROFILES_FORMATS_SPREADSHEET_CELL_H
#define FARWING_PROFILES_FORMATS_SPREADSHEET_CELL_H

#include <stdbool.h>
#include <stddef.h>

/* Splits a line in place into trimmed, unquoted cells, and returns their count. Past `limit`,
 * empty cells are dropped, and any other gives `limit` + 1, though only `limit` cells are set.
 * With ' ' as the separator, runs of blanks separate, and "[km]" stays with the cell before it. */
size_t fw_cells_split(char *line, char separator, char **cells, size_t limit);

/* What a table's numbers show about its decimal mark. Starts zeroed. */
typedef struct {
    bool point;
    bool comma;
} DecimalMarks;

void fw_cell_note_marks(const char *cell, DecimalMarks *marks);

typedef enum {
    CELL_NUMBER,
    CELL_MISSING,   /* empty, or a word such as "NA" */
    CELL_AMBIGUOUS, /* such as "1,013", where the marks do not settle it */
    CELL_TEXT
} CellKind;

CellKind fw_cell_read(const char *cell, DecimalMarks marks, double *value);

#endif
