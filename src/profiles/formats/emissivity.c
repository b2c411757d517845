/* The surface's emissivity or albedo as a spectrum, from a table of two columns or from pairs of
 * numbers. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "atmosphere/surface.h"
#include "base/word.h"
#include "profiles/formats/heading.h"
#include "profiles/formats/spreadsheet.h"

typedef struct {
    double wavenumber;
    double value;
    size_t rank; /* orders two points at one wavenumber, which make a step */
} Point;

/* How a table is laid out. */
typedef struct {
    size_t axis;
    size_t value;
    SpectralUnit unit;
    double scale;
    bool reflectance;
} EmissivityColumns;

static bool is_reflectance_heading(const char *cell)
{
    return fw_word_starts(cell, "refl") || fw_word_starts(cell, "albedo");
}

static bool is_emissivity_heading(const char *cell)
{
    return fw_word_starts(cell, "emissivit") || fw_word_equal(cell, "emis") ||
           fw_word_equal(cell, "e") || fw_word_equal(cell, "eps");
}

static bool is_axis_heading(const char *cell)
{
    const Heading heading = fw_heading_split(cell);
    SpectralUnit unit;
    return fw_word_starts(cell, "wave") || fw_word_starts(cell, "freq") ||
           fw_word_equal(heading.name, "nu") ||
           fw_spectral_unit_find(heading.unit, &unit, NULL) == FW_OK;
}

static bool is_heading(const char *cell)
{
    return is_emissivity_heading(cell) || is_reflectance_heading(cell) || is_axis_heading(cell);
}

/* The unit is in brackets, on the row below, or after the name's last underscore or blank. */
static Heading heading_with_unit(const Spreadsheet *table, size_t column)
{
    const char *text = fw_spreadsheet_cell(table, table->headings, column);
    Heading heading = fw_heading_split(text);
    if (heading.unit[0] == '\0') {
        fw_heading_set_unit(&heading, fw_spreadsheet_cell(table, table->units, column));
    }
    if (heading.unit[0] == '\0') {
        fw_heading_set_unit(&heading, fw_heading_suffix(text));
    }
    return heading;
}

static fw_status find_layout(const Spreadsheet *table, bool albedo, EmissivityColumns *layout,
                             Warnings *warnings, fw_error *error)
{
    *layout = (EmissivityColumns){
        .axis = 0, .value = 1, .unit = SPECTRAL_WAVENUMBER, .scale = 1.0, .reflectance = albedo};
    if (table->headings.count == 0 &&
        is_axis_heading(fw_spreadsheet_cell(table, table->caption, 0))) {
        return BAD_INPUT(error,
                         "%s:%zu: the column \"%.40s\" is neither \"emissivity\" nor "
                         "\"reflectance\"; name it for what it holds",
                         table->name, table->caption.line,
                         fw_spreadsheet_cell(table, table->caption, 1));
    }
    if (table->headings.count == 0) {
        fw_warn(warnings,
                "%s has no headings such as \"wavelength [um],emissivity\", so it is read as "
                "wavenumber in cm-1 and %s",
                table->name, albedo ? "albedo" : "emissivity");
        return FW_OK;
    }
    bool has_axis = false;
    bool has_value = false;
    for (size_t column = table->headings.count; column-- > 0;) {
        const char *text = fw_spreadsheet_cell(table, table->headings, column);
        if (is_emissivity_heading(text) ||
            (is_reflectance_heading(text) && (!has_value || layout->reflectance))) {
            layout->value = column;
            layout->reflectance = is_reflectance_heading(text);
            has_value = true;
        } else if (is_axis_heading(text)) {
            layout->axis = column;
            has_axis = true;
        }
    }
    const Heading axis = heading_with_unit(table, layout->axis);
    const bool bare_wavenumber = axis.unit[0] == '\0' && fw_word_starts(axis.name, "wavenumber");
    if (!has_axis || !has_value ||
        (!bare_wavenumber && fw_spectral_unit_find(axis.unit, &layout->unit, NULL) != FW_OK)) {
        return BAD_INPUT(error,
                         "%s:%zu: the table needs a column \"emissivity\" or \"reflectance\", and "
                         "one with a spectral "
                         "unit: \"wavenumber [cm-1]\", \"wavelength [um]\" or \"frequency [GHz]\"",
                         table->name, table->headings.line);
    }
    layout->scale =
        fw_word_listed(heading_with_unit(table, layout->value).unit, "% percent percentage") ? 0.01
                                                                                             : 1.0;
    return FW_OK;
}

static fw_status check_point(Point point, bool albedo, fw_error *error)
{
    if (!(point.wavenumber >= 0.0) || isinf(point.wavenumber)) {
        return BAD_INPUT(error, "a spectral position must be positive");
    }
    if (!(point.value >= 0.0 && point.value <= 1.0)) {
        return BAD_INPUT(error, "an %s of %g is not between 0 and 1",
                         albedo ? "albedo" : "emissivity",
                         albedo ? 1.0 - point.value : point.value);
    }
    return FW_OK;
}

static int compare_points(const void *first, const void *second)
{
    const Point *a = first;
    const Point *b = second;
    if (a->wavenumber != b->wavenumber) {
        return a->wavenumber < b->wavenumber ? -1 : 1;
    }
    return (a->rank > b->rank) - (a->rank < b->rank);
}

static fw_status store_sorted(Point *points, size_t count, EmissivitySpectrum *spectrum,
                              fw_error *error)
{
    spectrum->wavenumber = malloc(count * sizeof(double));
    spectrum->value = malloc(count * sizeof(double));
    if (spectrum->wavenumber == NULL || spectrum->value == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const bool falling = points[0].wavenumber > points[count - 1].wavenumber;
    for (size_t n = 0; n < count; n++) {
        points[n].rank = falling ? count - n : n;
    }
    qsort(points, count, sizeof *points, compare_points);
    for (size_t n = 0; n < count; n++) {
        spectrum->wavenumber[n] = points[n].wavenumber;
        spectrum->value[n] = points[n].value;
    }
    spectrum->count = count;
    return FW_OK;
}

static fw_status read_points(const Spreadsheet *table, bool albedo, Point *points,
                             EmissivitySpectrum *spectrum, Warnings *warnings, fw_error *error)
{
    EmissivityColumns layout;
    TRY(find_layout(table, albedo, &layout, warnings, error));
    size_t count = 0;
    size_t first_gap = 0; /* the line of the first row that lacks a value */
    for (size_t row = 0; row < table->row_count; row++) {
        Point point = {0};
        TRY(fw_spreadsheet_number(table, table->rows[row], layout.axis, "", &point.wavenumber,
                                  error));
        TRY(fw_spreadsheet_number(table, table->rows[row], layout.value,
                                  layout.scale < 1.0 ? "%" : "", &point.value, error));
        if (isnan(point.wavenumber) || isnan(point.value)) {
            first_gap = first_gap > 0 ? first_gap : table->rows[row].line;
            continue;
        }
        point.wavenumber = fw_spectral_to_wavenumber(layout.unit, point.wavenumber);
        point.value =
            layout.reflectance ? 1.0 - layout.scale * point.value : layout.scale * point.value;
        if (check_point(point, albedo, error) != FW_OK) {
            fw_error_prefix(error, "%s:%zu: ", table->name, table->rows[row].line);
            return FW_BAD_INPUT;
        }
        points[count++] = point;
    }
    if (count == 0) {
        return BAD_INPUT(error, "%s has no emissivities", table->name);
    }
    if (count < table->row_count) {
        fw_warn(warnings, "%s:%zu: rows that lack a value are left out: %zu of %zu, from this one",
                table->name, first_gap, table->row_count - count, table->row_count);
    }
    return store_sorted(points, count, spectrum, error);
}

static fw_status read_file(const char *path, bool albedo, EmissivitySpectrum *spectrum,
                           Warnings *warnings, fw_error *error)
{
    Spreadsheet table;
    fw_status status = fw_spreadsheet_read_file(path, is_heading, &table, error);
    if (status == FW_OK) {
        Point *points = malloc(table.row_count * sizeof *points);
        status = points != NULL ? read_points(&table, albedo, points, spectrum, warnings, error)
                                : OUT_OF_MEMORY(error);
        free(points);
    }
    fw_spreadsheet_free(&table);
    return status;
}

static fw_status read_pairs(const double *pairs, size_t count, bool albedo,
                            EmissivitySpectrum *spectrum, fw_error *error)
{
    Point *points = malloc(count * sizeof *points);
    fw_status status = points != NULL ? FW_OK : OUT_OF_MEMORY(error);
    for (size_t n = 0; status == FW_OK && n < count; n++) {
        const double value = pairs[2 * n + 1];
        points[n] = (Point){.wavenumber = pairs[2 * n], .value = albedo ? 1.0 - value : value};
        status = check_point(points[n], albedo, error);
    }
    if (status == FW_OK) {
        status = store_sorted(points, count, spectrum, error);
    }
    free(points);
    return status;
}

static fw_status load(const SurfaceValues *given, bool albedo, EmissivitySpectrum *spectrum,
                      Warnings *warnings, fw_error *error)
{
    *spectrum = (EmissivitySpectrum){0};
    fw_status status = FW_OK;
    if (given->has_number) {
        status = albedo ? read_pairs((double[]){0.0, given->number}, 1, true, spectrum, error)
                        : check_point((Point){.value = given->number}, false, error);
    } else if (given->file != NULL) {
        status = read_file(given->file, albedo, spectrum, warnings, error);
    } else if (given->pair_count > 0) {
        status = read_pairs(given->pairs, given->pair_count, albedo, spectrum, error);
    }
    if (status != FW_OK) {
        fw_error_prefix(error, "surface.%s: ", albedo ? "albedo" : "emissivity");
        fw_emissivity_free(spectrum);
    }
    return status;
}

fw_status fw_emissivity_load(const SurfaceOptions *options, EmissivitySpectrum *spectrum,
                             Warnings *warnings, fw_error *error)
{
    return load(&options->emissivity, false, spectrum, warnings, error);
}

fw_status fw_albedo_load(const SurfaceValues *albedo, EmissivitySpectrum *spectrum,
                         Warnings *warnings, fw_error *error)
{
    return load(albedo, true, spectrum, warnings, error);
}

void fw_emissivity_free(EmissivitySpectrum *spectrum)
{
    free(spectrum->wavenumber);
    free(spectrum->value);
    *spectrum = (EmissivitySpectrum){0};
}
