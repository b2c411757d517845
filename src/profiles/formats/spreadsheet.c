#include "profiles/formats/spreadsheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"

enum {
    LONGEST_HEADING_ROW = 16384,
    MOST_CELLS = 1000,       /* in a row */
    LINES_ABOVE_TABLE = 300, /* that are searched for the headings, remarks aside */
    LAST_REMARKS = 40,       /* of a long run, the only ones that may be the headings */
    CELLS_ABOVE_TABLE = 6000,
    CONVINCING_ROWS = 5, /* of numbers, that end the search */
    LINES_IN_A_CELL = 8
};

static const char separators[] = "\t;,| ";

/* Text copied from a web page has no-break spaces where the columns need plain ones. */
static void make_spaces_plain(char *text)
{
    char *to = strstr(text, "\xC2\xA0");
    for (const char *from = to; from != NULL; from++, to++) {
        const bool no_break = fw_word_starts(from, "\xC2\xA0");
        from += no_break;
        *to = no_break ? ' ' : *from;
        if (*from == '\0') {
            break;
        }
    }
}

fw_status fw_spreadsheet_load_lines(TextReader *reader, size_t count, StringArray *lines,
                                    fw_error *error)
{
    size_t bytes = 0;
    while (count > 0) {
        TextLine line;
        TRY(fw_text_next(reader, &line, error));
        if (line.text == NULL) {
            break;
        }
        bytes += line.length;
        if (bytes > MAX_WHOLE_TEXT_BYTES || lines->count >= MAX_PROFILE_LINES) {
            return BAD_INPUT(error, "%s: the table is past the limit of %s or %zu lines",
                             fw_text_name(reader), fw_number_bytes(MAX_WHOLE_TEXT_BYTES).text,
                             MAX_PROFILE_LINES);
        }
        make_spaces_plain(line.text);
        count -= !fw_spreadsheet_is_remark(line.text);
        TRY(fw_strings_push(lines, line.text, error));
    }
    return FW_OK;
}

static bool has_odd_quotes(const char *text)
{
    bool odd = false;
    for (; *text != '\0'; text++) {
        odd ^= *text == '"';
    }
    return odd;
}

/* Joins the lines of a quoted cell that has line breaks, and leaves empty lines in their place. */
static void join_broken_cells(StringArray *lines)
{
    for (size_t n = 0; n < lines->count; n++) {
        const char *quote = strrchr(lines->items[n], '"');
        if (quote == NULL || !has_odd_quotes(lines->items[n]) ||
            (quote != lines->items[n] && strchr("\t;,", quote[-1]) == NULL)) {
            continue;
        }
        size_t last = n + 1;
        while (last < lines->count && last < n + LINES_IN_A_CELL &&
               !has_odd_quotes(lines->items[last])) {
            last++;
        }
        if (last == lines->count || !has_odd_quotes(lines->items[last])) {
            continue;
        }
        for (size_t next = n + 1; next <= last; next++) {
            char *joined = fw_format_new("%s %s", lines->items[n], lines->items[next]);
            if (joined == NULL) {
                return; /* the reader then reports the broken row */
            }
            free(lines->items[n]);
            lines->items[n] = joined;
            lines->items[next][0] = '\0';
        }
    }
}

/* A spreadsheet's error value, such as "#DIV/0!", "#NAME?" or "#N/A", is a cell. */
static bool is_error_value(const char *text)
{
    const size_t letters = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return fw_word_starts(text, "#N/A") ||
           (letters > 0 && (text[letters + 1] == '!' || text[letters + 1] == '?'));
}

/* The length of the mark that makes this line a comment, or 0. */
static size_t comment_mark(const char *line)
{
    const size_t blanks = strspn(line, " \t");
    const size_t marks = strspn(line + blanks, "#!%");
    const bool is_unit = line[blanks] == '%' && strchr(",;\t", line[blanks + 1]) != NULL;
    return marks > 0 && !is_unit && !is_error_value(line + blanks) ? blanks + marks : 0;
}

bool fw_spreadsheet_is_remark(const char *line)
{
    return line[strspn(line, " \t")] == '\0' || comment_mark(line) > 0;
}

/* The first line from this one on that a search for the table's start looks at. */
static size_t skip_remarks(const StringArray *lines, size_t start)
{
    size_t end = start;
    while (end < lines->count && fw_spreadsheet_is_remark(lines->items[end])) {
        end++;
    }
    return start >= LAST_REMARKS && end > start + LAST_REMARKS ? end - LAST_REMARKS : start;
}

static bool is_numeric(const char *cell)
{
    double value;
    return fw_cell_read(cell, (DecimalMarks){.point = true}, &value) == CELL_NUMBER;
}

typedef struct {
    size_t numbers;
    size_t headings;
} Tally;

/* `budget` bounds the cells that are tested for headings. */
static Tally tally_line(const char *line, char separator, HeadingTest *is_heading, size_t *budget)
{
    Tally tally = {0};
    char copy[LONGEST_HEADING_ROW];
    char *cells[MOST_CELLS];
    fw_format(copy, sizeof copy, "%s", line);
    const size_t count = fw_cells_split(copy, separator, cells, MOST_CELLS);
    for (size_t n = 0; n < count && n < MOST_CELLS && count > 1; n++) {
        if (is_numeric(cells[n])) {
            tally.numbers++;
        } else if (cells[n][0] != '\0' && is_heading != NULL && *budget > 0) {
            --*budget;
            tally.headings += is_heading(cells[n]);
        }
    }
    return tally;
}

/* Returns the heading row's line, from 1, or 0 if there is none. */
static size_t find_headings(const StringArray *lines, HeadingTest *is_heading, char *separator)
{
    size_t found = 0;
    size_t found_headings = 0;
    size_t rows = 0; /* of numbers, below what was found */
    size_t budget = CELLS_ABOVE_TABLE;
    size_t left = LINES_ABOVE_TABLE;
    for (size_t n = 0; n < lines->count && left > 0 && rows < CONVINCING_ROWS;
         n = skip_remarks(lines, n + 1)) {
        left -= !fw_spreadsheet_is_remark(lines->items[n]);
        const char *line = lines->items[n];
        const size_t mark = comment_mark(line);
        if (found > 0 && mark == 0 && tally_line(line, *separator, NULL, &budget).numbers >= 2) {
            rows++;
            continue;
        }
        if (found > 0 && mark > 0 && comment_mark(lines->items[found - 1]) == 0) {
            continue;
        }
        /* A title can look like headings, and a note below it like a row. */
        size_t best = rows > 0 ? found_headings : 1;
        for (const char *candidate = separators; *candidate != '\0'; candidate++) {
            if (*candidate == ' ' && found == n + 1) {
                break; /* blanks are the last resort */
            }
            const Tally tally = tally_line(line + mark, *candidate, is_heading, &budget);
            if (tally.headings > best && tally.numbers < tally.headings) {
                best = found_headings = tally.headings;
                rows = 0;
                found = n + 1;
                *separator = *candidate;
            }
        }
    }
    return found;
}

/* For a table without headings: the index of the first line of numbers, or the count of lines. */
static size_t find_numbers(const StringArray *lines, char *separator)
{
    size_t budget = 0;
    size_t left = LINES_ABOVE_TABLE;
    for (size_t n = 0; n < lines->count && left > 0; n++) {
        left -= !fw_spreadsheet_is_remark(lines->items[n]);
        for (const char *candidate = separators; *candidate != '\0'; candidate++) {
            if (comment_mark(lines->items[n]) == 0 &&
                tally_line(lines->items[n], *candidate, NULL, &budget).numbers >= 2) {
                *separator = *candidate;
                return n;
            }
        }
    }
    return lines->count;
}

bool fw_spreadsheet_has_headings(StringArray *lines, HeadingTest *is_heading)
{
    char separator = ',';
    join_broken_cells(lines);
    return find_headings(lines, is_heading, &separator) > 0;
}

/* Only a remark may lose cells to the limit. */
static fw_status split_row(Spreadsheet *table, char *text, size_t line, bool remark,
                           SpreadsheetRow *row, fw_error *error)
{
    if (table->cell_count > MAX_PROFILE_VALUES) {
        return BAD_INPUT(error, "%s:%zu: the table is past the limit of %zu cells", table->name,
                         line, MAX_PROFILE_VALUES);
    }
    if (!ARRAY_RESERVE(table->cells, table->cell_capacity, table->cell_count + MOST_CELLS)) {
        return OUT_OF_MEMORY(error);
    }
    const size_t count =
        fw_cells_split(text, table->separator, table->cells + table->cell_count, MOST_CELLS);
    if (count > MOST_CELLS && !remark) {
        return BAD_INPUT(error,
                         "%s:%zu: the row is past the limit of %d cells; remove unused columns",
                         table->name, line, MOST_CELLS);
    }
    *row = (SpreadsheetRow){
        .line = line, .first = table->cell_count, .count = count < MOST_CELLS ? count : MOST_CELLS};
    table->cell_count += row->count;
    return FW_OK;
}

/* The count of cells up to the last that holds more than a rule such as "-----". */
static size_t filled_cells(const Spreadsheet *table, SpreadsheetRow row)
{
    size_t count = row.count;
    for (; count > 0; count--) {
        const char *cell = fw_spreadsheet_cell(table, row, count - 1);
        if (cell[strspn(cell, "-=:")] != '\0') {
            break;
        }
    }
    return count;
}

static bool has_numbers(const Spreadsheet *table, SpreadsheetRow row)
{
    for (size_t column = 0; column < row.count; column++) {
        if (is_numeric(fw_spreadsheet_cell(table, row, column))) {
            return true;
        }
    }
    return false;
}

/* A unit of "1" is the only number that a row of units can have, and not in every cell. */
static bool is_units(const Spreadsheet *table, SpreadsheetRow row, size_t filled)
{
    size_t ones = 0;
    for (size_t column = 0; column < filled; column++) {
        const char *cell = fw_spreadsheet_cell(table, row, column);
        if (strcmp(cell, "1") == 0) {
            ones++;
        } else if (is_numeric(cell)) {
            return false;
        }
    }
    return ones < filled;
}

static fw_status add_row(Spreadsheet *table, SpreadsheetRow row, bool comment, fw_error *error)
{
    const size_t filled = filled_cells(table, row);
    const bool below_headings =
        table->headings.count > 0 && table->row_count == 0 && table->units.count == 0;
    const bool fits = !comment || row.count == table->headings.count;
    if (below_headings && fits && is_units(table, row, filled)) {
        table->units = row;
        return FW_OK;
    }
    if (filled == 0 || comment) {
        table->cell_count = row.first;
        return FW_OK;
    }
    if (table->headings.count > 0 && filled > table->headings.count && has_numbers(table, row)) {
        return BAD_INPUT(error, "%s:%zu: the row has %zu cells under %zu headings%s", table->name,
                         row.line, filled, table->headings.count,
                         table->separator == ',' ? "; with decimal commas, separate by semicolons"
                                                 : "");
    }
    if (table->row_count >= MAX_PROFILE_LEVELS) {
        return BAD_INPUT(error, "%s:%zu: the table is past the limit of %zu rows", table->name,
                         row.line, MAX_PROFILE_LEVELS);
    }
    if (!ARRAY_RESERVE(table->rows, table->row_capacity, table->row_count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    table->rows[table->row_count++] = row;
    for (size_t column = 0; column < row.count; column++) {
        fw_cell_note_marks(fw_spreadsheet_cell(table, row, column), &table->marks);
    }
    return FW_OK;
}

/* `start` is the index of the first line of numbers. */
static fw_status find_caption(Spreadsheet *table, const StringArray *lines, size_t start,
                              fw_error *error)
{
    size_t filled = 0;
    for (size_t line = start; line > 0 && filled == 0; line--) {
        char *text = lines->items[line - 1];
        SpreadsheetRow row;
        TRY(split_row(table, text + comment_mark(text), line, true, &row, error));
        filled = filled_cells(table, row);
        if (filled > 1) {
            table->caption = row;
        }
    }
    return FW_OK;
}

fw_status fw_spreadsheet_read(const char *name, StringArray *lines, HeadingTest *is_heading,
                              Spreadsheet *table, fw_error *error)
{
    *table = (Spreadsheet){.name = name, .separator = ','};
    join_broken_cells(lines);
    size_t start = find_headings(lines, is_heading, &table->separator);
    if (start > 0) {
        char *text = lines->items[start - 1];
        TRY(split_row(table, text + comment_mark(text), start, false, &table->headings, error));
    } else {
        start = find_numbers(lines, &table->separator);
        TRY(start < lines->count ? find_caption(table, lines, start, error) : FW_OK);
    }
    for (size_t n = start; n < lines->count; n++) {
        const size_t mark = comment_mark(lines->items[n]);
        SpreadsheetRow row;
        TRY(split_row(table, lines->items[n] + mark, n + 1, mark > 0, &row, error));
        TRY(add_row(table, row, mark > 0, error));
    }
    while (table->row_count > 0 && !has_numbers(table, table->rows[table->row_count - 1])) {
        table->row_count--; /* a note below the table */
    }
    if (table->row_count == 0) {
        return BAD_INPUT(error, "%s: the table has no rows of numbers", name);
    }
    return FW_OK;
}

fw_status fw_spreadsheet_read_file(const char *path, HeadingTest *is_heading, Spreadsheet *table,
                                   fw_error *error)
{
    *table = (Spreadsheet){0};
    TextReader *reader;
    TRY(fw_text_open(path, &reader, error));
    StringArray lines = {0};
    fw_status status = fw_spreadsheet_load_lines(reader, SIZE_MAX, &lines, error);
    fw_text_close(reader);
    if (status == FW_OK) {
        status = fw_spreadsheet_read(path, &lines, is_heading, table, error);
    }
    table->own_lines = lines;
    return status;
}

void fw_spreadsheet_free(Spreadsheet *table)
{
    fw_strings_free(&table->own_lines);
    free(table->rows);
    free((void *)table->cells);
    *table = (Spreadsheet){0};
}

const char *fw_spreadsheet_cell(const Spreadsheet *table, SpreadsheetRow row, size_t column)
{
    return column < row.count ? table->cells[row.first + column] : "";
}

fw_status fw_spreadsheet_number(const Spreadsheet *table, SpreadsheetRow row, size_t column,
                                const char *unit, double *value, fw_error *error)
{
    if (column >= row.count) {
        return BAD_INPUT(error,
                         "%s:%zu: the row ends after %zu cell%s; is the file cut short? Mark a "
                         "missing value with NA",
                         table->name, row.line, row.count, row.count == 1 ? "" : "s");
    }
    const char *cell = fw_spreadsheet_cell(table, row, column);
    CellKind kind = fw_cell_read(cell, table->marks, value);
    if (kind == CELL_TEXT && !fw_is_digit(unit[0]) && fw_word_ends(cell, unit)) {
        char bare[64];
        fw_format(bare, sizeof bare, "%.*s", (int)(strlen(cell) - strlen(unit)), cell);
        kind = fw_cell_read(fw_word_trim(bare), table->marks, value);
    }
    if (kind == CELL_AMBIGUOUS) {
        return BAD_INPUT(error,
                         "%s:%zu: \"%s\" could have a decimal mark or a thousands separator; use "
                         "one decimal mark throughout, and no separators",
                         table->name, row.line, cell);
    }
    if (kind == CELL_TEXT) {
        return BAD_INPUT(error, "%s:%zu: \"%.40s\" in column %zu (%.40s) is not a number",
                         table->name, row.line, cell, column + 1,
                         fw_spreadsheet_cell(table, table->headings, column));
    }
    if (kind == CELL_MISSING) {
        *value = NAN;
    }
    return FW_OK;
}
