/* The native format: a table with one level a row, and headings that name quantities and units. */
#include "profiles/formats/csv_profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/format.h"
#include "profiles/formats/heading.h"
#include "profiles/formats/site.h"

typedef struct {
    const char *text;
    Heading heading;
    Unit unit;
    AmountForm form;
    SiteValue site; /* SITE_VALUE_COUNT for none */
    SiteUnit site_unit;
} TableColumn;

/* Headings in another language are still known by their units. */
static bool is_heading(const char *cell)
{
    const Heading heading = fw_heading_read(cell, "");
    Unit unit;
    return heading.holds != HOLDS_NOTHING ||
           (heading.name[0] != '\0' &&
            (fw_unit_find(QUANTITY_PRESSURE, heading.unit, &unit, NULL) == FW_OK ||
             fw_unit_find(QUANTITY_TEMPERATURE, heading.unit, &unit, NULL) == FW_OK));
}

static bool recognises(ProfileText *file)
{
    return file->naming->variable_count > 0 ||
           fw_spreadsheet_has_headings(&file->lines, is_heading);
}

/* A column of an unknown name in ppm is a gas for which the user has a table, or a slip. */
static void adopt_unknown_gas(const ProfileText *file, TableColumn *column, Warnings *warnings)
{
    Heading *heading = &column->heading;
    char *suffix = strrchr(heading->name, '_');
    if (heading->unit[0] == '\0' && suffix != NULL && fw_word_starts(suffix, "_pp")) {
        *suffix = '\0';
        fw_heading_set_unit(heading, suffix + 1);
    }
    Unit unit;
    if (fw_unit_find(QUANTITY_AMOUNT, heading->unit, &unit, NULL) != FW_OK || unit.scale > 1e-6) {
        return;
    }
    if (heading->name[0] == '\0' || strpbrk(heading->name, " _") != NULL ||
        strlen(heading->name) >= sizeof heading->gas) {
        fw_warn(warnings, "%s: the column \"%.60s\" names no known gas, and is not used",
                file->name, column->text);
        return;
    }
    heading->holds = HOLDS_GAS;
    memcpy(heading->gas, heading->name, strlen(heading->name) + 1);
    const Gas *gas;
    fw_error unknown;
    if (fw_gas_require(heading->gas, &gas, &unknown) != FW_OK) {
        fw_warn(warnings, "%s: the column \"%.60s\" counts only with a cross-section table: %s",
                file->name, column->text, unknown.message);
    }
}

static fw_status settle_unit(const ProfileText *file, size_t line, TableColumn *column,
                             Warnings *warnings, fw_error *error)
{
    Heading *heading = &column->heading;
    const char *configured = fw_naming_unit(file->naming, column->text, heading);
    const bool stated = heading->unit[0] != '\0';
    if (configured != NULL && !(stated && fw_heading_unit(heading, &column->unit, &column->form))) {
        fw_heading_set_unit(heading, configured);
        fw_heading_follow_unit(heading);
    }
    if (heading->holds == HOLDS_NOTHING) {
        adopt_unknown_gas(file, column, warnings);
    }
    if (heading->holds == HOLDS_NOTHING) {
        return FW_OK;
    }
    if (heading->unit[0] == '\0') {
        return BAD_INPUT(error,
                         "%s:%zu: the column \"%s\" has no unit; write it in the heading, as in "
                         "\"%s [UNIT]\", or give atmosphere.units: {%s: UNIT}, with one of %s",
                         file->name, line, column->text, heading->name, heading->name,
                         fw_heading_unit_choices(heading));
    }
    if (!fw_heading_unit(heading, &column->unit, &column->form)) {
        return BAD_INPUT(
            error, "%s:%zu: the column \"%s\" has the unknown unit \"%s\"; use one of %s",
            file->name, line, column->text, heading->unit, fw_heading_unit_choices(heading));
    }
    if (stated && configured != NULL) {
        TableColumn other = *column;
        fw_heading_set_unit(&other.heading, configured);
        if (!fw_heading_unit(&other.heading, &other.unit, &other.form) ||
            other.unit.scale != column->unit.scale || other.unit.offset != column->unit.offset) {
            fw_warn(warnings, "%s: \"%s\" states its unit, so %s from atmosphere.units is not used",
                    file->name, column->text, configured);
        }
    }
    return FW_OK;
}

/* Numbers that data files write for a missing value. */
static bool is_missing_code(double value)
{
    static const double codes[] = {-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0};
    for (size_t n = 0; n < COUNT_OF(codes); n++) {
        if (value == codes[n]) {
            return true;
        }
    }
    return false;
}

/* A quantity may have two columns, such as one in K and one in C, if they agree. */
static fw_status read_values(const Spreadsheet *table, size_t index, const TableColumn *column,
                             double *values, Warnings *warnings, fw_error *error)
{
    const bool geopotential = column->heading.holds == HOLDS_GEOPOTENTIAL_HEIGHT;
    const double rounding = column->heading.holds < HOLDS_PRESSURE ? 10.0 : 0.0; /* m */
    for (size_t row = 0; row < table->row_count; row++) {
        double value;
        TRY(fw_spreadsheet_number(table, table->rows[row], index, column->heading.unit, &value,
                                  error));
        if (is_missing_code(value)) {
            fw_warn(warnings, "%s: %g is taken to mean a missing value", table->name, value);
            continue;
        }
        value = fw_unit_apply(column->unit, value);
        value = geopotential ? fw_geometric_altitude(value) : value;
        if (fabs(value - values[row]) > 0.01 * fabs(value) + rounding) {
            return BAD_INPUT(error,
                             "%s:%zu: the column \"%s\" repeats an earlier one with another value; "
                             "remove or rename one of them",
                             table->name, table->rows[row].line, column->text);
        }
        values[row] = isnan(values[row]) ? value : values[row];
    }
    return FW_OK;
}

/* Where the column's values go. */
static fw_status destination(const TableColumn *column, Readings *readings, double **values,
                             fw_error *error)
{
    const Heading *heading = &column->heading;
    if (heading->holds == HOLDS_PRESSURE) {
        readings->pressure_unit = column->unit;
        *values = readings->pressure;
    } else if (heading->holds == HOLDS_TEMPERATURE) {
        readings->temperature_unit = column->unit;
        *values = readings->temperature;
    } else if (heading->holds < HOLDS_GAS) {
        readings->above_ground = heading->holds == HOLDS_HEIGHT_ABOVE_GROUND;
        *values = readings->altitude;
    } else {
        AmountColumn *amount;
        TRY(fw_readings_include_amount(readings, heading->gas, column->form, &amount, error));
        *values = amount->values;
    }
    return FW_OK;
}

/* A table may repeat in each row what its profile has one of, such as a latitude. */
static void find_site(const ProfileText *file, const Spreadsheet *table, size_t index,
                      TableColumn *column)
{
    const char *key = fw_naming_key(file->naming, column->text);
    Heading heading = column->heading;
    SiteName name = fw_site_name(key != NULL ? key : heading.name);
    if (name.value == SITE_VALUE_COUNT && heading.unit[0] == '\0') {
        const char *suffix = fw_heading_suffix(column->text);
        fw_heading_set_unit(&heading, suffix);
        fw_format(heading.name, sizeof heading.name, "%.*s",
                  (int)(strlen(column->text) - strlen(suffix)), column->text);
        name = fw_site_name(heading.name);
    }
    /* What changes from row to row, as an aircraft's static "Ts" does, is not the ground's. */
    const char *first = fw_spreadsheet_cell(table, table->rows[0], index);
    const char *last = fw_spreadsheet_cell(table, table->rows[table->row_count - 1], index);
    const bool varies =
        name.value <= SITE_EMISSIVITY && last[0] != '\0' && strcmp(first, last) != 0;
    const bool usable =
        !varies && heading.holds == HOLDS_NOTHING && name.value < SITE_WEIGHT &&
        (name.value == SITE_TIME || fw_site_unit(name, heading.unit, &column->site_unit));
    column->site = usable ? name.value : SITE_VALUE_COUNT;
}

/* From the first row; one that is no number is not used. */
static void read_site(const Spreadsheet *table, size_t index, const TableColumn *column,
                      Readings *readings)
{
    double value = NAN;
    if (column->site == SITE_TIME) {
        value = fw_site_parse_time(fw_spreadsheet_cell(table, table->rows[0], index));
    } else if (fw_spreadsheet_number(table, table->rows[0], index, "", &value, NULL) == FW_OK) {
        value = is_missing_code(value) ? NAN : fw_site_convert(column->site_unit, value);
    }
    readings->site[column->site] = isnan(value) ? readings->site[column->site] : value;
}

static fw_status read_headings(const ProfileText *file, const Spreadsheet *table,
                               TableColumn *columns, Warnings *warnings, fw_error *error)
{
    FoundQuantities found = {0};
    for (size_t index = 0; index < table->headings.count; index++) {
        TableColumn *column = &columns[index];
        column->text = fw_spreadsheet_cell(table, table->headings, index);
        column->heading =
            fw_heading_read(column->text, fw_spreadsheet_cell(table, table->units, index));
        fw_naming_assign(file->naming, column->text, &column->heading);
        TRY(settle_unit(file, table->headings.line, column, warnings, error));
        find_site(file, table, index, column);
        fw_heading_note(&column->heading, &found);
    }
    bool doubtful = !found.temperature;
    char unused[200] = "";
    for (size_t index = 0; index < table->headings.count; index++) {
        const TableColumn *column = &columns[index];
        if (column->heading.holds == HOLDS_NOTHING && column->site == SITE_VALUE_COUNT &&
            column->text[0] != '\0') {
            doubtful = doubtful || fw_site_name(column->text).value <= SITE_EMISSIVITY ||
                       fw_heading_looks_like_data(column->text, column->heading.unit, found);
            fw_word_list_add(unused, sizeof unused, column->text);
        }
    }
    if (!found.altitude && !found.pressure) {
        return BAD_INPUT(error,
                         "%s:%zu: no column is an altitude or a pressure%s%s; name one "
                         "\"altitude [km]\" or \"pressure [hPa]\", or give atmosphere.variables: "
                         "{pressure: NAME}",
                         file->name, table->headings.line,
                         unused[0] != '\0' ? ", and these are unknown: " : "", unused);
    }
    if (unused[0] != '\0' && doubtful) {
        fw_warn(warnings, "%s: columns not used: %s; atmosphere.variables can say what they hold",
                file->name, unused);
    }
    return FW_OK;
}

/* Between blanks an empty cell leaves no trace, and the cells after it move to the left. */
static void warn_of_short_rows(const Spreadsheet *table, Warnings *warnings)
{
    size_t longest = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        longest = table->rows[row].count > longest ? table->rows[row].count : longest;
    }
    for (size_t row = 0; table->separator == ' ' && row < table->row_count; row++) {
        if (table->rows[row].count < longest) {
            fw_warn(warnings,
                    "%s:%zu: the row has fewer cells than others, and is taken to lack the last "
                    "ones; between blanks, mark a missing value with NA",
                    table->name, table->rows[row].line);
            return;
        }
    }
}

/* The University of Wyoming's CSV has a row for each report of the balloon. */
static bool is_flight(const Spreadsheet *table)
{
    static const char *const first[] = {"time", "longitude", "latitude", "pressure_hPa"};
    bool same = true;
    for (size_t n = 0; n < COUNT_OF(first); n++) {
        same = same && fw_word_equal(fw_spreadsheet_cell(table, table->headings, n), first[n]);
    }
    return same;
}

static fw_status read_columns(ProfileText *file, const Spreadsheet *table, TableColumn *columns,
                              Warnings *warnings, fw_error *error)
{
    Readings *readings;
    TRY(read_headings(file, table, columns, warnings, error));
    TRY(fw_format_add_column(file, table->row_count, &readings, error));
    for (size_t index = 0; index < table->headings.count; index++) {
        if (columns[index].site != SITE_VALUE_COUNT) {
            read_site(table, index, &columns[index], readings);
        }
    }
    readings->sounding = is_flight(table);
    for (size_t row = 0; row < table->row_count; row++) {
        readings->line[row] = table->rows[row].line;
    }
    for (ProfileQuantity holds = HOLDS_ALTITUDE; holds <= HOLDS_RELATIVE_HUMIDITY; holds++) {
        if (holds < HOLDS_PRESSURE && fw_count_known(readings->altitude, readings->count) > 0) {
            continue;
        }
        for (size_t index = 0; index < table->headings.count; index++) {
            double *values;
            if (columns[index].heading.holds == holds) {
                TRY(destination(&columns[index], readings, &values, error));
                TRY(read_values(table, index, &columns[index], values, warnings, error));
            }
        }
    }
    warn_of_short_rows(table, warnings);
    return FW_OK;
}

fw_status fw_csv_split(ProfileText *file, Spreadsheet *table, fw_error *error)
{
    TRY(fw_spreadsheet_read(file->name, &file->lines, is_heading, table, error));
    if (table->headings.count == 0) {
        table->headings = table->caption; /* all its names are for atmosphere.variables to place */
    }
    return table->headings.count > 0
               ? FW_OK
               : BAD_INPUT(error, "%s: the table has no row of headings", file->name);
}

fw_status fw_csv_add_column(ProfileText *file, const Spreadsheet *table, Warnings *warnings,
                            fw_error *error)
{
    TableColumn *columns = calloc(table->headings.count + 1, sizeof *columns);
    const fw_status status = columns != NULL ? read_columns(file, table, columns, warnings, error)
                                             : OUT_OF_MEMORY(error);
    free(columns);
    return status;
}

static fw_status read_csv(ProfileText *file, Warnings *warnings, fw_error *error)
{
    Spreadsheet table;
    fw_status status = fw_csv_split(file, &table, error);
    if (status == FW_OK) {
        status = fw_csv_add_column(file, &table, warnings, error);
    }
    fw_spreadsheet_free(&table);
    return status;
}

const ProfileFormat fw_format_csv = {
    .name = "CSV table", .recognises = recognises, .read = read_csv};
