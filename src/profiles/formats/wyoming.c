/* The University of Wyoming's text soundings: fields of seven characters, blank where missing.
 * The table may be inside the HTML page that it came in. */
#include <string.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/format.h"

enum {
    FIELD_WIDTH = 7
};

static const char headings[] = "   PRES   HGHT   TEMP   DWPT   RELH   MIXR";

/* The dew point comes first among the humidities: the other two round to nothing aloft. */
static const struct {
    size_t array; /* as in fw_readings_array */
    Unit unit;
} fields[] = {{1, {100.0, 0.0}},  {0, {1.0, 0.0}},  {2, {1.0, 273.15}},
              {3, {1.0, 273.15}}, {5, {1e-2, 0.0}}, {4, {1e-3, 0.0}}};
static const AmountForm humidities[] = {FORM_DEW_POINT, FORM_MASS_RATIO, FORM_RELATIVE_HUMIDITY};

/* The index of the line of headings from `start` on, or the count of lines. A table that was
 * pasted with an indent keeps its shape, so `indent` says where the first field starts. */
static size_t find_headings(const StringArray *lines, size_t start, size_t *indent)
{
    for (; start < lines->count; start++) {
        const char *text = lines->items[start];
        const size_t blanks = strspn(text, " ");
        if (blanks >= 3 && fw_word_starts(text + blanks - 3, headings)) {
            *indent = blanks - 3;
            break;
        }
    }
    return start;
}

static bool recognises(ProfileText *file)
{
    size_t indent;
    return find_headings(&file->lines, 0, &indent) < file->lines.count;
}

static fw_status read_row(const char *text, size_t row, Readings *readings, fw_error *error)
{
    const size_t length = strlen(text);
    for (size_t n = 0; n < COUNT_OF(fields) && n * FIELD_WIDTH < length; n++) {
        const char *field = text + n * FIELD_WIDTH;
        const size_t width = strnlen(field, FIELD_WIDTH);
        double value;
        if (strspn(field, " ") >= width) {
            continue;
        }
        if (width < FIELD_WIDTH || field[FIELD_WIDTH - 1] == ' ' ||
            !fw_number_parse_field(field, width, &value)) {
            return BAD_ROW(readings, row, error,
                           "\"%.*s\" is not a number that ends under %.4s; is the file cut short, "
                           "or have its columns moved?",
                           (int)width, field, headings + n * FIELD_WIDTH + 3);
        }
        fw_readings_array(readings, fields[n].array)[row] = fw_unit_apply(fields[n].unit, value);
    }
    readings->altitude[row] = fw_geometric_altitude(readings->altitude[row]);
    return FW_OK;
}

static fw_status read_wyoming(ProfileText *file, Warnings *warnings, fw_error *error)
{
    const StringArray *lines = &file->lines;
    size_t indent = 0;
    const size_t first = find_headings(lines, 0, &indent) + 1;
    Readings *readings;
    TRY(fw_format_add_column(file, lines->count - first, &readings, error));
    readings->sounding = true;
    for (size_t n = 0; n < COUNT_OF(humidities); n++) {
        AmountColumn *amount;
        TRY(fw_readings_add_amount(readings, "H2O", humidities[n], &amount, error));
    }
    for (size_t n = first; n < lines->count; n++) {
        const char *text = lines->items[n];
        const size_t blanks = strspn(text, " \t");
        if (text[blanks] == '\0' || text[blanks] == '-' || fw_word_starts(text + blanks, "hPa")) {
            continue;
        }
        if (blanks < indent || text[blanks] == '<' || strcasestr(text, "Station") != NULL ||
            strcasestr(text, "Observations") != NULL ||
            (blanks == indent && !fw_is_digit(text[blanks]))) {
            break;
        }
        readings->line[n - first] = n + 1;
        TRY(read_row(text + indent, n - first, readings, error));
    }
    if (find_headings(lines, first, &indent) < lines->count) {
        fw_warn(warnings, "%s holds several soundings, and only the first is used", file->name);
    }
    return FW_OK;
}

const ProfileFormat fw_format_wyoming = {
    .name = "University of Wyoming sounding", .recognises = recognises, .read = read_wyoming};
