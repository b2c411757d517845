/* The soundings of NOAA's Storm Prediction Center, which SHARPpy reads and writes: between %RAW%
 * and %END%, rows of pressure in hPa, geopotential height in m, temperature and dew point in
 * degrees Celsius, and the wind. */
#include <math.h>
#include <string.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/format.h"
#include "profiles/formats/site.h"
#include "profiles/formats/spreadsheet.h"

enum {
    SPC_CELLS = 6
};

static const struct {
    size_t array; /* as in fw_readings_array */
    Unit unit;
} fields[] = {{1, {100.0, 0.0}}, {0, {1.0, 0.0}}, {2, {1.0, 273.15}}, {3, {1.0, 273.15}}};

/* The index of the line with this mark from `start` on, or the count of lines. */
static size_t find_mark(const StringArray *lines, size_t start, const char *mark)
{
    while (start < lines->count &&
           !fw_word_starts(lines->items[start] + strspn(lines->items[start], " \t\""), mark)) {
        start++;
    }
    return start;
}

static bool recognises(ProfileText *file)
{
    return find_mark(&file->lines, 0, "%RAW%") < file->lines.count;
}

/* The title is a station and a time, as in "OAX 140616/1900", and may end in "41.32,-96.37". */
static void read_title(const StringArray *lines, Readings *readings)
{
    size_t title = find_mark(lines, 0, "%TITLE%") + 1;
    while (title < lines->count && fw_spreadsheet_is_remark(lines->items[title])) {
        title++;
    }
    const char *text = title < lines->count ? lines->items[title] : "";
    const char *slash = strchr(text, '/');
    if (slash == NULL || slash - text < 6 || strspn(slash - 6, "0123456789") != 6 ||
        strspn(slash + 1, "0123456789") != 4) {
        return;
    }
    static const int offsets[] = {-6, -4, -2, 1, 3};
    double parts[COUNT_OF(offsets)];
    for (size_t n = 0; n < COUNT_OF(offsets); n++) {
        fw_number_parse_field(slash + offsets[n], 2, &parts[n]);
    }
    const double century = parts[0] >= 45.0 ? 1900.0 : 2000.0; /* the archive starts in 1945 */
    readings->site[SITE_TIME] =
        fw_site_time(century + parts[0], parts[1], parts[2], parts[3] + parts[4] / 60.0);
    double latitude;
    const char *place = slash + 5;
    const size_t used = fw_number_scan(place, &latitude);
    if (used > 0 && place[used] == ',' &&
        fw_number_scan(place + used + 1, &readings->site[SITE_LONGITUDE]) > 0) {
        readings->site[SITE_LATITUDE] = latitude;
    }
}

static fw_status read_row(char *text, size_t row, Readings *readings, fw_error *error)
{
    char *cells[SPC_CELLS];
    const char separator = strchr(text, ';') != NULL                                 ? ';'
                           : strchr(text, ',') != NULL && strchr(text, '\t') == NULL ? ','
                           : strchr(text, '\t') != NULL                              ? '\t'
                                                                                     : ' ';
    const size_t count = fw_cells_split(text, separator, cells, SPC_CELLS);
    if (count < SPC_CELLS) {
        return BAD_ROW(readings, row, error, "the row has %zu of its %d values; is it cut short?",
                       count, SPC_CELLS);
    }
    for (size_t n = 0; n < COUNT_OF(fields); n++) {
        double value;
        const bool comma = strchr(cells[n], ',') != NULL;
        const CellKind kind = fw_cell_read(cells[n], (DecimalMarks){!comma, comma}, &value);
        if (kind != CELL_NUMBER && kind != CELL_MISSING) {
            return BAD_ROW(readings, row, error, "\"%.40s\" is not a number", cells[n]);
        }
        if (kind == CELL_NUMBER && value > -999.0) {
            fw_readings_array(readings, fields[n].array)[row] =
                fw_unit_apply(fields[n].unit, value);
        }
    }
    readings->altitude[row] = fw_geometric_altitude(readings->altitude[row]);
    return FW_OK;
}

static fw_status read_spc(ProfileText *file, Warnings *warnings, fw_error *error)
{
    const StringArray *lines = &file->lines;
    const size_t first = find_mark(lines, 0, "%RAW%") + 1;
    const size_t end = find_mark(lines, first, "%END%");
    if (end >= lines->count) {
        return BAD_INPUT(error, "%s:%zu: the sounding ends without %%END%%; is it cut short?",
                         file->name, lines->count);
    }
    Readings *readings;
    AmountColumn *amount;
    TRY(fw_format_add_column(file, end - first, &readings, error));
    TRY(fw_readings_add_amount(readings, "H2O", FORM_DEW_POINT, &amount, error));
    readings->sounding = true;
    read_title(lines, readings);
    if (find_mark(lines, end, "%RAW%") < lines->count) {
        fw_warn(warnings, "%s holds several soundings, and only the first is used", file->name);
    }
    for (size_t n = first; n < end; n++) {
        char *text = lines->items[n];
        readings->line[n - first] = n + 1;
        if (!fw_spreadsheet_is_remark(text) && text[strspn(text, " \t,;")] != '\0') {
            TRY(read_row(text, n - first, readings, error));
        }
    }
    return FW_OK;
}

const ProfileFormat fw_format_spc = {
    .name = "SPC sounding", .recognises = recognises, .read = read_spc};
