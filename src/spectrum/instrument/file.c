/* An instrument function from a table of two columns: the offset from a narrow line, and what the
 * instrument shows there, in any scale. It is straight between the rows, and zero beyond them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "profiles/formats/heading.h"
#include "profiles/formats/spreadsheet.h"
#include "spectrum/instrument/function.h"

typedef struct {
    double offset, value;
    size_t line;
} Knot;

static bool starts_with_any(const char *cell, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (fw_word_starts(cell, words[i])) {
            return true;
        }
    }
    return false;
}

static bool is_offset_heading(const char *cell)
{
    static const char *const words[] = {"offset", "wave", "freq", "delta", "nu", "dnu"};
    SpectralUnit unit;
    return (starts_with_any(cell, words, COUNT_OF(words)) && !fw_word_starts(cell, "num")) ||
           fw_spectral_unit_find(fw_heading_split(cell).unit, &unit, NULL) == FW_OK;
}

static bool is_value_heading(const char *cell)
{
    static const char *const words[] = {"response", "weight", "value",    "ils",
                                        "isrf",     "srf",    "amplitude"};
    return starts_with_any(cell, words, COUNT_OF(words));
}

static bool is_heading(const char *cell)
{
    return is_offset_heading(cell) || is_value_heading(cell);
}

/* The first column whose heading passes the test, or `otherwise`. */
static size_t find_column(const Spreadsheet *table, HeadingTest *test, size_t otherwise)
{
    for (size_t column = 0; column < table->headings.count; column++) {
        if (test(fw_spreadsheet_cell(table, table->headings, column))) {
            return column;
        }
    }
    return otherwise;
}

/* MHz counts, so that it is refused and not passed over. */
static bool looks_like_unit(const char *text)
{
    SpectralUnit unit;
    return fw_spectral_unit_find(text, &unit, NULL) == FW_OK || fw_word_ends(text, "Hz");
}

static Heading offset_heading(const Spreadsheet *table, size_t column)
{
    const char *text = fw_spreadsheet_cell(table, table->headings, column);
    Heading heading = fw_heading_split(text);
    if (heading.unit[0] == '\0') {
        fw_heading_set_unit(&heading, fw_spreadsheet_cell(table, table->units, column));
    }
    if (heading.unit[0] == '\0' && looks_like_unit(fw_heading_suffix(text))) {
        fw_heading_set_unit(&heading, fw_heading_suffix(text));
    }
    return heading;
}

/* Headings of unknown names may still give a unit, which a title such as "Line at 532 nm" does not.
 */
static Heading offset_caption(const Spreadsheet *table)
{
    const char *text = fw_spreadsheet_cell(table, table->caption, 0);
    const char *suffix = fw_heading_suffix(text);
    Heading heading = fw_heading_split(text);
    if (heading.unit[0] == '\0') {
        fw_heading_set_unit(&heading, suffix[0] != '\0' ? suffix : text);
    }
    const bool title = strcspn(text, "0123456789") + strlen(heading.unit) < strcspn(text, "])");
    return looks_like_unit(heading.unit) && !title ? heading : (Heading){0};
}

/* The offsets are in the spectrum's unit, unless their heading names another. */
static fw_status find_unit(const Spreadsheet *table, size_t column, SpectralUnit *unit,
                           fw_error *error)
{
    const bool headed = table->headings.count > 0;
    const Heading heading = headed ? offset_heading(table, column) : offset_caption(table);
    if (heading.unit[0] != '\0' && fw_spectral_unit_find(heading.unit, unit, error) != FW_OK) {
        fw_error_prefix(error, "%s:%zu: ", table->name,
                        headed ? table->headings.line : table->caption.line);
        return FW_BAD_INPUT;
    }
    return FW_OK;
}

static int by_offset(const void *first, const void *second)
{
    const Knot *a = first;
    const Knot *b = second;
    if (a->offset != b->offset) {
        return a->offset < b->offset ? -1 : 1;
    }
    return (a->line > b->line) - (a->line < b->line);
}

static fw_status read_knots(const Spreadsheet *table, Knot *knots, InstrumentFunction *function,
                            fw_error *error)
{
    const size_t offsets = find_column(table, is_offset_heading, 0);
    const size_t values = find_column(table, is_value_heading, offsets == 0 ? 1 : 0);
    TRY(find_unit(table, offsets, &function->unit, error));
    for (size_t column = 0; table->row_count > 0 && column < table->rows[0].count; column++) {
        double number = NAN;
        (void)fw_spreadsheet_number(table, table->rows[0], column, "", &number, NULL);
        function->unread += column != offsets && column != values && !isnan(number);
    }
    for (size_t k = 0; k < table->row_count; k++) {
        const SpreadsheetRow row = table->rows[k];
        knots[k].line = row.line;
        TRY(fw_spreadsheet_number(table, row, offsets, "", &knots[k].offset, error));
        TRY(fw_spreadsheet_number(table, row, values, "", &knots[k].value, error));
        if (isnan(knots[k].offset) || isnan(knots[k].value)) {
            return BAD_INPUT(error, "%s:%zu: each row needs an offset and a response", table->name,
                             row.line);
        }
    }
    qsort(knots, table->row_count, sizeof *knots, by_offset);
    for (size_t k = 0; k < table->row_count; k++) {
        if (k > 0 && knots[k].offset == knots[k - 1].offset) {
            return BAD_INPUT(error,
                             "%s:%zu: the offset %g is on line %zu too; for a step, move one of "
                             "them a little",
                             table->name, knots[k].line, knots[k].offset, knots[k - 1].line);
        }
        TRY(fw_instrument_function_add_knot(function, knots[k].offset, knots[k].value, error));
    }
    return FW_OK;
}

static fw_status check_centre(const char *path, const InstrumentFunction *function, double peak,
                              fw_error *error)
{
    const double gap = fmax(function->low, -function->high); /* from the centre to the table */
    const double inner =
        function->value.values[function->high > 0.0 ? 0 : function->value.count - 1];
    if (gap >= 0.0 && gap < function->high - function->low && inner > 0.5 * peak) {
        return BAD_INPUT(error,
                         "%s runs from %g to %g, which is only one side of the centre; add the "
                         "other side, or a row with no response just beyond 0 if it has none",
                         path, function->low, function->high);
    }
    if (gap > 0.0) {
        return BAD_INPUT(error,
                         "%s runs from %g to %g, but it must give offsets from the centre, which "
                         "is at 0; for a response at its own place in the spectrum, use `channels`",
                         path, function->low, function->high);
    }
    return FW_OK;
}

/* Scales the peak to 1. The width is then the area, as it is for a boxcar and a triangle. */
static fw_status measure(const char *path, InstrumentFunction *function, fw_error *error)
{
    const size_t count = function->offset.count;
    if (count < 2) {
        return BAD_INPUT(error, "%s: an instrument function needs at least two rows", path);
    }
    const double *offset = function->offset.values;
    double *value = function->value.values;
    double peak = 0.0;
    for (size_t k = 0; k < count; k++) {
        peak = fmax(peak, fabs(value[k]));
    }
    TRY(check_centre(path, function, peak, error));
    double area = 0.0;
    for (size_t k = 0; k < count && peak > 0.0; k++) {
        value[k] /= peak;
        area += k > 0 ? 0.5 * (value[k] + value[k - 1]) * (offset[k] - offset[k - 1]) : 0.0;
    }
    if (!(area > 0.0 && isfinite(area))) {
        return BAD_INPUT(error, "%s: the response must have an area above zero", path);
    }
    function->width = area;
    function->step = 0.5 * area;
    return FW_OK;
}

fw_status fw_response_file(const InstrumentOptions *options, InstrumentFunction *function,
                           fw_error *error)
{
    Spreadsheet table;
    fw_status status = fw_spreadsheet_read_file(options->file, is_heading, &table, error);
    if (status == FW_OK) {
        Knot *knots = calloc(table.row_count + 1, sizeof *knots);
        status = knots != NULL ? read_knots(&table, knots, function, error) : OUT_OF_MEMORY(error);
        free(knots);
    }
    fw_spreadsheet_free(&table);
    return status == FW_OK ? measure(options->file, function, error) : status;
}
