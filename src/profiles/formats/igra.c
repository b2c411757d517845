/* The sounding data of NOAA's Integrated Global Radiosonde Archive, version 2: for each sounding a
 * header that starts with "#", and then its levels, all in fixed columns. Each sounding is a
 * column of the atmosphere. */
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
    HEADER_LENGTH = 71,
    LEVEL_LENGTH = 39, /* without the wind */
    DERIVED_HEADER_LENGTH = 150
};

/* From column 1, as the archive's description counts. */
typedef struct {
    size_t first;
    size_t last;
} IgraField;

enum {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    RELEASE,
    LEVELS,
    LATITUDE,
    LONGITUDE,
    HEADER_FIELDS
};
static const IgraField header_fields[] = {{14, 17}, {19, 20}, {22, 23}, {25, 26},
                                          {28, 31}, {33, 36}, {56, 62}, {64, 71}};

enum {
    PRESSURE,
    HEIGHT,
    TEMPERATURE,
    HUMIDITY,
    DEPRESSION,
    LEVEL_FIELDS
};
static const IgraField level_fields[] = {{10, 15}, {17, 21}, {23, 27}, {29, 33}, {35, 39}};

/* False unless each field is a number that ends in its last column. */
static bool read_fields(const char *text, const IgraField *fields, size_t count, double *values)
{
    for (size_t n = 0; n < count; n++) {
        const IgraField field = fields[n];
        if (strlen(text) < field.last || !fw_is_digit(text[field.last - 1]) ||
            !fw_number_parse_field(text + field.first - 1, field.last - field.first + 1,
                                   &values[n])) {
            return false;
        }
    }
    return true;
}

/* A table that was pasted with an indent keeps its shape. */
static const char *unindented(const ProfileText *file, size_t index)
{
    return file->lines.items[index] + strspn(file->lines.items[index], " \t");
}

static bool is_header(const char *text)
{
    double date[HOUR + 1];
    return text[0] == '#' && strcspn(text, " \t") == 12 &&
           read_fields(text, header_fields, HOUR + 1, date);
}

/* The index of the next header, or the count of lines. */
static size_t find_header(const ProfileText *file, size_t start)
{
    while (start < file->lines.count && !is_header(unindented(file, start))) {
        start++;
    }
    return start;
}

static bool recognises(ProfileText *file)
{
    return find_header(file, 0) < file->lines.count;
}

/* -9999 is a missing value, and -8888 one that quality control removed. */
static fw_status read_level(const char *text, size_t row, Readings *readings, fw_error *error)
{
    double values[LEVEL_FIELDS];
    if (!read_fields(text, level_fields, LEVEL_FIELDS, values)) {
        return BAD_ROW(readings, row, error,
                       "the level's numbers are not in the columns of IGRA2; %s",
                       strlen(text) < LEVEL_LENGTH ? "is the file cut short?" : "have they moved?");
    }
    for (size_t n = 0; n < LEVEL_FIELDS; n++) {
        values[n] = values[n] == -9999.0 || values[n] == -8888.0 ? NAN : values[n];
    }
    readings->pressure[row] = values[PRESSURE];
    readings->altitude[row] = fw_geometric_altitude(values[HEIGHT]);
    readings->temperature[row] = 273.15 + 0.1 * values[TEMPERATURE];
    readings->amounts[0].values[row] = readings->temperature[row] - 0.1 * values[DEPRESSION];
    readings->amounts[1].values[row] = 1e-3 * values[HUMIDITY];
    return FW_OK;
}

/* The nominal hour is 99 where it is not known, and the release time is HHMM. */
static void set_site(const double *header, Readings *readings)
{
    const double released = floor(header[RELEASE] / 100.0);
    const double hour = header[HOUR] < 24.0 ? header[HOUR] : released < 24.0 ? released : 0.0;
    readings->site[SITE_TIME] = fw_site_time(header[YEAR], header[MONTH], header[DAY], hour);
    readings->site[SITE_LATITUDE] = 1e-4 * header[LATITUDE];
    readings->site[SITE_LONGITUDE] = 1e-4 * header[LONGITUDE];
}

/* The sounding's header is at `start`. One that lacks some of its levels is left with none. */
static fw_status read_sounding(ProfileText *file, size_t start, size_t end, Warnings *warnings,
                               fw_error *error)
{
    const char *text = unindented(file, start);
    double header[HEADER_FIELDS];
    if (strlen(text) >= DERIVED_HEADER_LENGTH) {
        return BAD_INPUT(error,
                         "%s holds IGRA2's derived parameters, which farwing does not read; fetch "
                         "the station's sounding data, STATION-data.txt",
                         file->name);
    }
    if (!read_fields(text, header_fields, HEADER_FIELDS, header) || header[LEVELS] < 0.0) {
        return BAD_INPUT(error,
                         "%s:%zu: the header is not the %d columns of IGRA2's; is it cut short?",
                         file->name, start + 1, HEADER_LENGTH);
    }
    Readings *readings;
    AmountColumn *amount;
    TRY(fw_format_add_column(file, end - start - 1, &readings, error));
    TRY(fw_readings_add_amount(readings, "H2O", FORM_DEW_POINT, &amount, error));
    TRY(fw_readings_add_amount(readings, "H2O", FORM_RELATIVE_HUMIDITY, &amount, error));
    readings->sounding = true;
    set_site(header, readings);
    size_t rows = 0;
    for (size_t n = start + 1; n < end; n++) {
        text = unindented(file, n);
        const bool note = rows == (size_t)header[LEVELS] && !fw_is_digit(text[0]);
        if (!fw_spreadsheet_is_remark(text) && !note) {
            readings->line[rows] = n + 1;
            TRY(read_level(text, rows++, readings, error));
        }
    }
    readings->count = rows;
    if (rows < (size_t)header[LEVELS]) {
        if (file->column_count == 1 && end == file->lines.count) {
            return BAD_INPUT(
                error, "%s:%zu: the sounding has %zu of its %.0f levels; is the file cut short?",
                file->name, start + 1, rows, header[LEVELS]);
        }
        fw_warn(warnings, "%s:%zu: the sounding has %zu of its %.0f levels; is the file cut short?",
                file->name, start + 1, rows, header[LEVELS]);
        readings->count = 0;
    }
    return FW_OK;
}

static fw_status read_igra(ProfileText *file, Warnings *warnings, fw_error *error)
{
    for (size_t start = find_header(file, 0); start < file->lines.count;) {
        const size_t end = find_header(file, start + 1);
        TRY(read_sounding(file, start, end, warnings, error));
        start = end;
    }
    return FW_OK;
}

const ProfileFormat fw_format_igra = {
    .name = "IGRA2 soundings", .recognises = recognises, .read = read_igra};
