/* Telling a table's kind by its content, and saying what it holds. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/loaded.h"
#include "base/constants.h"
#include "base/number.h"
#include "io/file.h"

typedef enum {
    KIND_UNKNOWN,
    KIND_MT_CKD,
    KIND_CIA,
    KIND_XSC,
    KIND_INDEX
} TableKind;

/* The two kinds have one header, but only a .cia row has a wavenumber before a tiny value. */
static TableKind text_kind(TextReader *reader)
{
    TextLine line;
    SetHeader header;
    if (fw_table_line_next(reader, &line, NULL) != FW_OK || line.text == NULL) {
        return KIND_UNKNOWN;
    }
    if (fw_xsc_index_starts(line.text)) {
        return KIND_INDEX;
    }
    double first = 0.0;
    if (!fw_set_header_parse(&line, &header) || header.high <= header.low ||
        fw_table_line_next(reader, &line, NULL) != FW_OK || line.text == NULL ||
        fw_number_scan(line.text, &first) == 0) {
        return KIND_UNKNOWN;
    }
    const bool starts_at_low = fabs(first - header.low) < 0.1 * (header.high - header.low);
    return strchr(header.name, '-') != NULL && starts_at_low && (first > 1e-9 || header.low == 0.0)
               ? KIND_CIA
               : KIND_XSC;
}

static TableKind file_kind(const char *path)
{
    TextReader *reader = NULL;
    TableKind kind = KIND_UNKNOWN;
    if (fw_file_is_folder(path)) {
        return KIND_UNKNOWN;
    }
    if (fw_text_open(path, &reader, NULL) == FW_OK) {
        kind = text_kind(reader);
        fw_text_close(reader);
    }
    if (kind == KIND_UNKNOWN && fw_ozone_file_recognise(path)) {
        return KIND_XSC;
    }
    return kind == KIND_UNKNOWN && fw_mt_ckd_recognise(path) ? KIND_MT_CKD : kind;
}

bool fw_tables_recognise(const char *path)
{
    return file_kind(path) != KIND_UNKNOWN;
}

static fw_status describe_continuum(const char *path, TextBuffer *text, fw_error *error)
{
    Continuum continuum = {0};
    TRY(fw_mt_ckd_load(&(TableFiles){.continuum_path = path}, &continuum, error));
    fw_buffer_add(text,
                  "water continuum %s (give it as `continuum`)\n"
                  "  self and foreign coefficients, %g to %g cm-1 in steps of %g\n"
                  "  goes with H2O lines cut at 25 cm-1, less their pedestal (`truncated`)\n"
                  "  copyright AER, for scientific and research use only\n",
                  continuum.name, continuum.origin,
                  continuum.origin + (double)continuum.piece_count * continuum.step,
                  continuum.step);
    free(continuum.data);
    return FW_OK;
}

static void describe_band(const TableBand *band, TextBuffer *text)
{
    double lowest = INFINITY;
    double highest = 0.0;
    double peak = 0.0;
    size_t points = 0;
    size_t negative = 0;
    const char *assumed_unit = NULL;
    for (const TableSet *set = band->sets; set < band->sets + band->set_count; set++) {
        if (set->pressure > 0.0) {
            lowest = fmin(lowest, set->pressure);
            highest = fmax(highest, set->pressure);
            assumed_unit = set->assumed_unit != NULL ? set->assumed_unit : assumed_unit;
        }
        peak = fmax(peak, set->peak);
        points += set->count;
        negative += set->negative_count;
    }
    fw_buffer_add(text, "  %s: %zu set%s at %g", fw_table_band_name(band).text, band->set_count,
                  band->set_count > 1 ? "s" : "", band->coldest);
    if (band->warmest > band->coldest) {
        fw_buffer_add(text, "-%g", band->warmest);
    }
    fw_buffer_add(text, " K");
    if (highest > 0.0) {
        fw_buffer_add(text, " and %.4g-%.4g hPa", lowest * PASCAL_PER_ATM / 100.0,
                      highest * PASCAL_PER_ATM / 100.0);
    }
    if (assumed_unit != NULL) {
        fw_buffer_add(text, " (no unit given; read as %s)", assumed_unit);
    }
    fw_buffer_add(text, ", peak %.4g %s, %zu points", peak,
                  fw_table_band_is_pair(band) ? "cm5/molecule2" : "cm2/molecule", points);
    if (negative > 0) {
        fw_buffer_add(text, " (%zu negative, taken as zero)", negative);
    }
    fw_buffer_add(text, "\n");
}

static fw_status describe_sets(TextReader *reader, SetsReader *read, TextBuffer *text,
                               fw_error *error)
{
    const bool pairs = read == fw_cia_read;
    TableSets sets = {0};
    TableBand *bands = NULL;
    size_t count = 0;
    fw_status status = read(reader, &sets, error);
    if (status == FW_OK) {
        status = fw_table_bands_form(&sets, &bands, &count, NULL, error);
    }
    if (status == FW_OK && pairs) {
        fw_buffer_add(text, "collision-induced absorption (list it under `cia`)\n");
    } else if (status == FW_OK) {
        fw_buffer_add(text, "cross-sections of %s (list it under `cross_sections`)\n",
                      fw_gas_canonical(bands[0].gas));
    }
    for (size_t i = 0; i < count; i++) {
        describe_band(&bands[i], text);
    }
    free(bands);
    fw_table_sets_free(&sets);
    return status;
}

static fw_status describe_index(TextReader *reader, TextBuffer *text, fw_error *error)
{
    TextLine heading;
    TRY(fw_table_line_next(reader, &heading, error));
    StringArray gases = {0};
    const fw_status status = fw_xsc_index_read(reader, NULL, NULL, &gases, error);
    fw_buffer_add(text, "AER's index of cross-sections (give it for a gas under `cross_sections`)");
    for (size_t i = 0; i < gases.count; i++) {
        fw_buffer_add(text, "%s%s", i % 8 == 0 ? "\n  " : " ", fw_gas_canonical(gases.items[i]));
    }
    fw_buffer_add(text, "\n");
    fw_strings_free(&gases);
    return status;
}

static fw_status describe(const char *path, TextBuffer *text, fw_error *error)
{
    const TableKind kind = file_kind(path);
    if (kind == KIND_MT_CKD) {
        return describe_continuum(path, text, error);
    }
    TextReader *reader = NULL;
    TRY(fw_text_open(path, &reader, error));
    const fw_status status =
        kind == KIND_INDEX
            ? describe_index(reader, text, error)
            : describe_sets(reader, kind == KIND_CIA ? fw_cia_read : fw_cross_section_reader(path),
                            text, error);
    fw_text_close(reader);
    return status;
}

fw_status fw_tables_describe(const char *path, char **text, fw_error *error)
{
    TextBuffer buffer = {0};
    fw_status status = describe(path, &buffer, error);
    if (status == FW_OK && buffer.failed) {
        status = OUT_OF_MEMORY(error);
    }
    if (status != FW_OK) {
        free(buffer.text);
        buffer.text = NULL;
    }
    *text = buffer.text;
    return status;
}
