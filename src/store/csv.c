#include "store/csv.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/word.h"
#include "io/decimal.h"
#include "io/file.h"
#include "store/schema.h"

enum {
    OUTER = 3, /* the dimensions that rows run over before the last one */
    BATCH_ROWS = 512
};

static const char *const outer_names[OUTER] = {"scenario", "column", "path"};

/* One variable, at one place along the dimensions that rows do not run over. */
typedef struct {
    const LayoutEntry *entry;
    uint64_t first;
    uint64_t strides[OUTER + 1];
    size_t length; /* along the last: a layer stands in the row of the level below it */
    double values[2 * BATCH_ROWS];
} CsvField;

typedef struct {
    const Result *result;
    const Layout *layout;
    CsvOptions options;
    Schema schema;
    Dimension outer[OUTER]; /* with a length of 1 if no field has it */
    Dimension last;
    CsvField *fields;
    size_t field_count, capacity;
    FILE *stream;
} CsvTable;

bool fw_csv_is_named(const char *path)
{
    return fw_word_ends(path, ".csv");
}

fw_status fw_csv_check(const char *path, const Layout *layout, fw_error *error)
{
    if (layout->chunk_count > 0 && layout->integral_count > 0) {
        return BAD_INPUT(error,
                         "%s: one table cannot hold both spectra and fluxes; write a .nc file, or "
                         "leave out either `paths` or `fluxes`",
                         path);
    }
    return FW_OK;
}

/* Quoted, and never a formula to a spreadsheet. */
static void put_label(const char *label, FILE *stream)
{
    fputs(label[0] != '\0' && strchr("=+-@\t\r", label[0]) != NULL ? "\"'" : "\"", stream);
    for (; *label != '\0'; label++) {
        fwrite(*label == '"' ? "\"\"" : label, 1, *label == '"' ? 2 : 1, stream);
    }
    fputs("\",", stream);
}

static bool belongs(const CsvTable *table, const LayoutEntry *entry)
{
    const Variable *variable = &entry->row->variable;
    const bool many = table->layout->column_count > 1;
    if (!entry->stored || variable->type == VALUE_TEXT) {
        return false;
    }
    if (fw_word_listed(variable->name, "column column_weight latitude longitude time")) {
        return many;
    }
    return table->layout->chunk_count > 0
               ? entry->row->from == FROM_SPECTRUM || entry->row->from == FROM_AXIS
               : fw_variable_has_dimension(variable, "column");
}

/* A cross-section's headings are single words, for programs that take them as names. */
static void put_heading(const CsvTable *table, const Variable *variable, const char *suffix)
{
    const char *units = variable->units;
    fprintf(table->stream, "%s%s%s", table->field_count > 0 ? "," : "", variable->name, suffix);
    if (fw_layout_entry(table->layout, "cross_section") == NULL) {
        if (units != NULL && strcmp(units, "1") != 0) {
            fprintf(table->stream, " [%s]", units);
        }
    } else if (strcmp(variable->name, "attenuation") == 0) {
        fputs("_dB_per_km", table->stream);
    } else if (variable->standard_name != NULL) {
        fprintf(table->stream, "_%s", units);
    }
}

/* Adds a field for each place along the variable's dimensions from `d` down to the first. */
static fw_status add_fields(CsvTable *table, CsvField *field, size_t d, uint64_t stride,
                            const char *suffix, fw_error *error)
{
    const Variable *variable = &table->schema.variables[field->entry - table->layout->entries];
    if (d == 0) {
        if (!ARRAY_RESERVE(table->fields, table->capacity, table->field_count + 1)) {
            return OUT_OF_MEMORY(error);
        }
        put_heading(table, variable, suffix);
        table->fields[table->field_count++] = *field;
        return FW_OK;
    }
    const char *name = variable->dimensions[d - 1];
    if (name == NULL) {
        return add_fields(table, field, d - 1, stride, suffix, error);
    }
    const size_t length = fw_layout_find_dimension(table->layout, name).length;
    size_t place = 0;
    while (place < OUTER && strcmp(name, outer_names[place]) != 0) {
        place++;
    }
    const bool last = strcmp(name, table->last.name) == 0 ||
                      (strcmp(name, "layer") == 0 && table->layout->chunk_count == 0);
    if (place < OUTER || last) {
        field->strides[place] = stride;
        field->length = last ? length : field->length;
        return add_fields(table, field, d - 1, stride * length, suffix, error);
    }
    const Dimension dimension = fw_layout_find_dimension(table->layout, name);
    for (size_t i = 0; i < length; i++, field->first += stride) {
        char longer[128];
        if ((field->entry->row->needs & WITH_BY_GAS) != 0 && strcmp(name, "gas") == 0 &&
            fw_layout_jacobian_gas(table->layout, i) == SIZE_MAX) {
            continue;
        }
        if (dimension.labels != NULL) {
            fw_format(longer, sizeof longer, "_%s%s", dimension.labels[i], suffix);
        } else {
            fw_format(longer, sizeof longer, "_%zu%s", i, suffix);
        }
        TRY(add_fields(table, field, d - 1, stride * length, longer, error));
    }
    field->first -= stride * length;
    return FW_OK;
}

static fw_status write_headings(CsvTable *table, fw_error *error)
{
    const Layout *layout = table->layout;
    for (size_t d = 0; d < OUTER; d++) {
        bool used = false;
        for (size_t i = 0; i < layout->entry_count; i++) {
            const LayoutEntry *entry = &layout->entries[i];
            used |= belongs(table, entry) &&
                    fw_variable_has_dimension(&entry->row->variable, outer_names[d]);
        }
        table->outer[d] = fw_layout_find_dimension(layout, outer_names[d]);
        if (!used || table->outer[d].length == 1) {
            table->outer[d] = (Dimension){.length = 1};
        } else if (table->outer[d].labels != NULL) {
            fprintf(table->stream, "%s,", outer_names[d]);
        }
    }
    if (table->last.labels != NULL) {
        fprintf(table->stream, "%s,", table->last.name);
    }
    for (size_t i = 0; i < layout->entry_count; i++) {
        CsvField field = {.entry = &layout->entries[i], .length = table->last.length};
        TRY(belongs(table, field.entry) ? add_fields(table, &field, VARIABLE_RANK, 1, "", error)
                                        : FW_OK);
    }
    fputs(table->options.demonstration ? ",demonstration_lines\n" : "\n", table->stream);
    return FW_OK;
}

static fw_status read_batch(const CsvTable *table, const size_t *at, size_t first, size_t rows,
                            fw_error *error)
{
    for (CsvField *field = table->fields; field < table->fields + table->field_count; field++) {
        const size_t count = first + rows > field->length ? field->length - first : rows;
        uint64_t start = field->first + first * field->strides[OUTER];
        for (size_t d = 0; d < OUTER; d++) {
            start += at[d] * field->strides[d];
        }
        TRY(count == 0
                ? FW_OK
                : fw_result_get(table->result, field->entry, start,
                                (count - 1) * field->strides[OUTER] + 1, field->values, error));
    }
    return FW_OK;
}

static void write_row(const CsvTable *table, const size_t *at, size_t first, size_t row)
{
    for (size_t d = 0; d < OUTER; d++) {
        if (table->outer[d].labels != NULL) {
            put_label(table->outer[d].labels[at[d]], table->stream);
        }
    }
    if (table->last.labels != NULL) {
        put_label(table->last.labels[first + row], table->stream);
    }
    for (size_t i = 0; i < table->field_count; i++) {
        const CsvField *field = &table->fields[i];
        const VariableRow *kind = field->entry->row;
        const double value = field->values[row * field->strides[OUTER]];
        char text[1 + DECIMAL_BYTES] = ",";
        char *end = text + (i > 0);
        if (first + row < field->length && value != MISSING_VALUE) {
            end = kind->from == FROM_AXIS || kind->variable.type == VALUE_INT
                      ? fw_decimal_plain(end, value)
                      : fw_decimal_exponential(end, value, table->options.digits);
        }
        fwrite_unlocked(text, 1, (size_t)(end - text), table->stream);
    }
    fputs_unlocked(table->options.demonstration ? ",1\n" : "\n", table->stream);
}

static fw_status write_table(CsvTable *table, fw_error *error)
{
    TRY(write_headings(table, error));
    const size_t columns = table->outer[1].length;
    const size_t paths = table->outer[2].length;
    for (size_t block = 0; block < table->outer[0].length * columns * paths; block++) {
        const size_t at[OUTER] = {block / paths / columns, block / paths % columns, block % paths};
        for (size_t first = 0; first < table->last.length && !ferror(table->stream);
             first += BATCH_ROWS) {
            const size_t left = table->last.length - first;
            TRY(read_batch(table, at, first, left < BATCH_ROWS ? left : BATCH_ROWS, error));
            for (size_t row = 0; row < left && row < BATCH_ROWS; row++) {
                write_row(table, at, first, row);
            }
        }
    }
    return FW_OK;
}

fw_status fw_csv_write(const char *path, const Result *result, CsvOptions options, fw_error *error)
{
    const Layout *layout = result->record.layout;
    const char *points = layout->channels.count > 0 ? "channel" : "wavenumber";
    CsvTable table = {
        .result = result,
        .layout = layout,
        .options = options,
        .last = fw_layout_find_dimension(layout, layout->chunk_count > 0 ? points : "level")};
    fw_schema_of_result(layout, &table.schema);
    AtomicFile file;
    TRY(fw_atomic_begin(path, &file, error));
    table.stream = fopen(file.temporary, "w");
    fw_status status = table.stream == NULL ? fw_file_error(error, errno, "write", path)
                                            : write_table(&table, error);
    const bool failed = table.stream != NULL && ferror(table.stream) != 0;
    if (table.stream != NULL && (fclose(table.stream) != 0 || failed) && status == FW_OK) {
        status = fw_file_error(error, errno, "write", path);
    }
    if (status == FW_OK) {
        status = fw_atomic_commit(&file, false, error);
    }
    fw_atomic_abandon(&file);
    free(table.fields);
    return status;
}
