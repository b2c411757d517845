#include "column/result.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "column/values_kernel.h"

#define FOR_ENTRIES(entry, layout)                                                                 \
    for (const LayoutEntry *(entry) = (layout)->entries;                                           \
         (entry) < (layout)->entries + (layout)->entry_count; (entry)++)

size_t fw_result_memory_count(const Layout *layout)
{
    return layout->record_count + (layout->smoothed ? fw_layout_most_sums(layout) : 0);
}

Result fw_result_begin(const Layout *layout, Isa isa, double *memory)
{
    return (Result){.isa = isa,
                    .record = {layout, memory},
                    .open = memory + layout->record_count,
                    .longest_span = fw_layout_longest_span(layout)};
}

StorageType fw_entry_type(const Layout *layout, const LayoutEntry *entry)
{
    return entry->row->from == FROM_SPECTRUM && layout->single ? VALUE_FLOAT
                                                               : entry->row->variable.type;
}

static fw_status put(const Result *result, const LayoutEntry *entry, uint64_t first, size_t count,
                     const void *values, fw_error *error)
{
    const size_t slot = (size_t)(entry - result->record.layout->entries);
    return result->sink.put(result->sink.context, slot, first, count, values, error);
}

fw_status fw_result_get(const Result *result, const LayoutEntry *entry, uint64_t first,
                        size_t count, double *values, fw_error *error)
{
    const Layout *layout = result->record.layout;
    const StorageType type = fw_entry_type(layout, entry);
    TRY(result->sink.get(result->sink.context, (size_t)(entry - layout->entries), first, count,
                         values, error));
    for (size_t i = count; type != VALUE_DOUBLE && i-- > 0;) {
        union {
            float real;
            int32_t whole;
        } narrow;
        memcpy(&narrow, (const char *)values + i * sizeof narrow, sizeof narrow);
        values[i] = type == VALUE_FLOAT ? (double)narrow.real : (double)narrow.whole;
    }
    return FW_OK;
}

/* Some consecutive points of one spectrum. */
typedef struct {
    const LayoutEntry *entry;
    size_t scenario, column;
    size_t row; /* among the variable's */
    OutputSpan span;
} Slice;

static fw_status report_not_finite(const Layout *layout, const Slice *slice, fw_error *error)
{
    char place[96];
    fw_format(place, sizeof place, "column %zu, from %.8g cm-1 on", slice->column,
              fw_axis_wavenumber(&layout->axis, slice->span.first));
    return FAILED(error,
                  "%s is not finite in scenario \"%s\", %s, so no result is written; check for "
                  "extreme amounts, pressures or line widths",
                  slice->entry->row->variable.name, layout->scenarios.items[slice->scenario],
                  place);
}

static fw_status put_slice(const Result *result, const Slice *slice, const void *values,
                           fw_error *error)
{
    const Layout *layout = result->record.layout;
    const size_t count = slice->span.count;
    if (!KERNEL_SELECT(fw_values_are_finite, result->isa, layout->single)(values, count)) {
        return report_not_finite(layout, slice, error);
    }
    const uint64_t row =
        (slice->scenario * layout->column_count + slice->column) * slice->entry->size + slice->row;
    return put(result, slice->entry, row * layout->axis.count + slice->span.first, count, values,
               error);
}

/* The first scenario of the first column brings the axis with it. */
static fw_status put_axis(const Result *result, const Slice *slice, fw_error *error)
{
    const Layout *layout = result->record.layout;
    const size_t end = slice->span.first + slice->span.count;
    double values[2 * RESULT_BATCH];
    FOR_ENTRIES (entry, layout) {
        const bool due = entry->row->from == FROM_AXIS && slice->column + slice->scenario == 0;
        for (size_t first = slice->span.first; due && first < end; first += RESULT_BATCH) {
            const size_t count = end - first < RESULT_BATCH ? end - first : RESULT_BATCH;
            entry->row->locate(&layout->axis, first, count, values);
            TRY(put(result, entry, first * entry->size, count * entry->size, values, error));
        }
    }
    return FW_OK;
}

static fw_status put_missing(const Result *result, Slice slice, fw_error *error)
{
    double missing[RESULT_BATCH];
    double stored[RESULT_BATCH];
    for (size_t i = 0; i < RESULT_BATCH && i < slice.span.count; i++) {
        missing[i] = MISSING_VALUE;
    }
    for (size_t left = slice.span.count; left > 0; left -= slice.span.count) {
        slice.span.count = left < RESULT_BATCH ? left : RESULT_BATCH;
        KERNEL_SELECT(fw_values_convert, result->isa, result->record.layout->single)
        (stored, missing, slice.span.count);
        TRY(put_slice(result, &slice, stored, error));
        slice.span.first += slice.span.count;
    }
    return FW_OK;
}

static size_t stored_rows(const LayoutEntry *entry)
{
    return entry->row->from == FROM_SPECTRUM && entry->stored ? entry->size : 0;
}

fw_status fw_result_put_rows(const Result *result, WorkUnit unit, size_t scenario,
                             const Block *rows, fw_error *error)
{
    const Layout *layout = result->record.layout;
    Slice slice = {.scenario = scenario, .column = unit.column, .span = layout->spans[unit.chunk]};
    FOR_ENTRIES (entry, layout) {
        for (slice.entry = entry, slice.row = 0; slice.row < stored_rows(entry); slice.row++) {
            const size_t held = fw_layout_held_row(layout, entry, slice.row);
            TRY(held != SIZE_MAX ? put_slice(result, &slice, fw_block_row(rows, held), error)
                                 : put_missing(result, slice, error));
        }
    }
    return put_axis(result, &slice, error);
}

static fw_status put_mean(const Slice *slice, Means *means, fw_error *error)
{
    const Result *result = means->result;
    const Layout *layout = result->record.layout;
    const VariableRow *row = slice->entry->row;
    const LayoutEntry *source =
        slice->entry->yielded ? slice->entry : fw_layout_entry(layout, row->source);
    const size_t held = fw_layout_held_row(layout, source, slice->row);
    if (held == SIZE_MAX) {
        return put_missing(result, *slice, error);
    }
    /* Only negative lobes can really take a mean out of its spectrum's range. */
    const double least = layout->lobes || row->any_sign ? -INFINITY : 0;
    const double most = !layout->lobes && row->fraction ? 1 : INFINITY;
    double values[RESULT_BATCH];
    double stored[RESULT_BATCH];
    for (size_t i = 0; i < slice->span.count; i++) {
        const double *sums = means->sums + i * (1 + layout->row_count);
        const double mean = sums[1 + held] / sums[0];
        if (!isfinite(mean)) {
            return report_not_finite(layout, slice, error);
        }
        values[i] = fmax(least, fmin(mean, most));
    }
    if (row->convert != NULL) {
        means->entry = slice->entry;
        means->row = slice->row;
        row->convert(means, values);
    }
    KERNEL_SELECT(fw_values_convert, result->isa, layout->single)
    (stored, values, slice->span.count);
    return put_slice(result, slice, stored, error);
}

static fw_status put_means(const Result *result, Slice slice, const double *sums, fw_error *error)
{
    Means means = {result, slice.span, sums, .slope_path = SIZE_MAX};
    FOR_ENTRIES (entry, result->record.layout) {
        for (slice.entry = entry, slice.row = 0; slice.row < stored_rows(entry); slice.row++) {
            TRY(put_mean(&slice, &means, error));
        }
    }
    return put_axis(result, &slice, error);
}

/* The open sums start at this chunk's span. Those before the next chunk's span are complete. */
static fw_status add_smoothed(const Result *result, WorkUnit unit, const double *sums,
                              fw_error *error)
{
    const Layout *layout = result->record.layout;
    const OutputSpan span = layout->spans[unit.chunk];
    const size_t complete = unit.chunk + 1 < layout->chunk_count
                                ? layout->spans[unit.chunk + 1].first - span.first
                                : span.count;
    const size_t width = 1 + layout->row_count;
    for (size_t scenario = 0; scenario < layout->scenarios.count; scenario++) {
        double *open = result->open + scenario * result->longest_span * width;
        const double *added = sums + scenario * span.count * width;
        for (size_t i = 0; i < span.count * width; i++) {
            open[i] += added[i];
        }
        for (size_t done = 0; done < complete; done += RESULT_BATCH) {
            const size_t count = complete - done < RESULT_BATCH ? complete - done : RESULT_BATCH;
            const Slice slice = {
                .scenario = scenario, .column = unit.column, .span = {span.first + done, count}};
            TRY(put_means(result, slice, open + done * width, error));
        }
        const size_t kept = (span.count - complete) * width;
        memmove(open, open + complete * width, kept * sizeof(double));
        memset(open + kept, 0, complete * width * sizeof(double));
    }
    return FW_OK;
}

/* A variable's values in the record, for one of `columns` columns. */
static fw_status put_recorded(const Result *result, const LayoutEntry *entry, size_t column,
                              size_t columns, fw_error *error)
{
    const Variable *variable = &entry->row->variable;
    const size_t runs = columns > 1 && fw_variable_has_dimension(variable, "scenario")
                            ? result->record.layout->scenarios.count
                            : 1;
    const size_t count = entry->size / runs;
    const double *values = result->record.values + entry->offset;
    for (size_t run = 0; run < runs && count > 0; run++, values += count) {
        const uint64_t first = (run * columns + column) * count;
        if (variable->type != VALUE_INT) {
            TRY(put(result, entry, first, count, values, error));
        }
        for (size_t i = 0; variable->type == VALUE_INT && i < count; i++) {
            const int32_t whole = (int32_t)fmax(0, fmin(values[i], INT32_MAX));
            TRY(put(result, entry, first + i, 1, &whole, error));
        }
    }
    return FW_OK;
}

/* Derives and puts the variables of one column, or else those of the whole run. */
static fw_status complete_record(const Result *result, bool of_column, size_t column,
                                 fw_error *error)
{
    const Record *record = &result->record;
    const Layout *layout = record->layout;
    FOR_ENTRIES (entry, layout) {
        const VariableRow *row = entry->row;
        double *values = record->values + entry->offset;
        if (of_column && row->mean_of != NULL) {
            const double weight = *fw_record_values(record, "column_weight");
            const double *terms = fw_record_values(record, row->mean_of);
            for (size_t i = 0; i < entry->size; i++) {
                values[i] += weight * terms[i];
            }
        }
        if (row->from == FROM_SPECTRUM || row->from == FROM_AXIS ||
            of_column != (entry->offset < layout->column_value_count)) {
            continue;
        }
        if (row->derive != NULL) {
            row->derive(record, values);
        }
        if (entry->stored) {
            TRY(put_recorded(result, entry, column, of_column ? layout->column_count : 1, error));
        }
    }
    return FW_OK;
}

fw_status fw_result_add(const Result *result, WorkUnit unit, const double *sums, fw_error *error)
{
    const Layout *layout = result->record.layout;
    if (unit.kind == UNIT_SPECTRA) {
        return layout->smoothed ? add_smoothed(result, unit, sums, error) : FW_OK;
    }
    double *total = result->record.values + (unit.kind == UNIT_FLUXES ? layout->integral_first : 0);
    const size_t count = fw_layout_sum_count(layout, unit);
    for (size_t i = 0; i < count; i++) {
        total[i] += sums[i];
    }
    if (unit.kind == UNIT_CLOSING) {
        TRY(complete_record(result, true, unit.column, error));
        memset(total, 0, count * sizeof *total);
    }
    return FW_OK;
}

fw_status fw_result_finish(const Result *result, fw_error *error)
{
    return complete_record(result, false, 0, error);
}
