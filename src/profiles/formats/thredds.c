/* The CSV of the netCDF Subset Service of THREDDS: headings such as Temperature_isobaric[unit="K"],
 * and a row for each level of each time and place. Each time and place is a column. */
#include <stdlib.h>
#include <string.h>

#include "profiles/formats/csv_profile.h"
#include "profiles/formats/site.h"

enum {
    MOST_KEYS = 8
};

/* A row, with the cells that give its time and place. */
typedef struct {
    SpreadsheetRow row;
    const char *keys[MOST_KEYS]; /* null ends them */
    size_t first_line;           /* of its column */
} KeyedRow;

/* A spreadsheet doubles the quotes. */
static bool recognises(ProfileText *file)
{
    for (size_t n = 0; n < file->lines.count; n++) {
        if (strstr(file->lines.items[n], "[unit=\"") != NULL) {
            return true;
        }
    }
    return false;
}

static int compare_keys(const KeyedRow *a, const KeyedRow *b)
{
    int order = 0;
    for (size_t n = 0; n < MOST_KEYS && a->keys[n] != NULL && order == 0; n++) {
        order = strcmp(a->keys[n], b->keys[n]);
    }
    return order;
}

static int compare_rows(const void *first, const void *second)
{
    const KeyedRow *a = first;
    const KeyedRow *b = second;
    if (a->first_line != b->first_line) {
        return a->first_line < b->first_line ? -1 : 1;
    }
    const int order = compare_keys(a, b);
    return order != 0 ? order : (a->row.line > b->row.line) - (a->row.line < b->row.line);
}

/* Servers write all levels of one time together, or all times of one level. Columns keep the order
 * in which they first appear. */
static void group_rows(Spreadsheet *table, KeyedRow *rows)
{
    size_t count = 0;
    for (size_t index = 0; index < table->headings.count && count < MOST_KEYS; index++) {
        const SiteValue value =
            fw_site_name(fw_spreadsheet_cell(table, table->headings, index)).value;
        if (value < SITE_LATITUDE || value > SITE_TIME) {
            continue;
        }
        for (size_t n = 0; n < table->row_count; n++) {
            rows[n].keys[count] = fw_spreadsheet_cell(table, table->rows[n], index);
        }
        count++;
    }
    for (size_t n = 0; n < table->row_count; n++) {
        rows[n].row = table->rows[n];
    }
    qsort(rows, table->row_count, sizeof *rows, compare_rows);
    for (size_t n = 0; n < table->row_count; n++) {
        const bool same = n > 0 && compare_keys(&rows[n - 1], &rows[n]) == 0;
        rows[n].first_line = same ? rows[n - 1].first_line : rows[n].row.line;
    }
    qsort(rows, table->row_count, sizeof *rows, compare_rows);
    for (size_t n = 0; n < table->row_count; n++) {
        table->rows[n] = rows[n].row;
    }
}

static fw_status add_columns(ProfileText *file, const Spreadsheet *table, const KeyedRow *rows,
                             Warnings *warnings, fw_error *error)
{
    size_t first = 0;
    for (size_t end = 1; end <= table->row_count; end++) {
        if (end == table->row_count || rows[end].first_line != rows[first].first_line) {
            Spreadsheet part = *table;
            part.rows += first;
            part.row_count = end - first;
            TRY(fw_csv_add_column(file, &part, warnings, error));
            file->columns[file->column_count - 1].isobaric = true;
            first = end;
        }
    }
    return FW_OK;
}

static fw_status read_thredds(ProfileText *file, Warnings *warnings, fw_error *error)
{
    Spreadsheet table;
    KeyedRow *rows = NULL;
    fw_status status = fw_csv_split(file, &table, error);
    if (status == FW_OK) {
        rows = calloc(table.row_count, sizeof *rows);
        status = rows != NULL ? FW_OK : OUT_OF_MEMORY(error);
    }
    if (status == FW_OK) {
        group_rows(&table, rows);
        status = add_columns(file, &table, rows, warnings, error);
    }
    free(rows);
    fw_spreadsheet_free(&table);
    return status;
}

const ProfileFormat fw_format_thredds = {
    .name = "THREDDS CSV", .recognises = recognises, .read = read_thredds};
