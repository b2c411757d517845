#include "store/result.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "store/values_kernel.h"
#include "transfer/planck.h"

enum {
    BATCH = 1024 /* smoothed points written at a time */
};

static size_t flux_count(const Layout *layout)
{
    return fw_layout_sum_count(layout, (WorkUnit){.kind = UNIT_FLUXES});
}

static size_t mean_stride(const Layout *layout)
{
    return layout->fluxes ? layout->scenarios.count * layout->level_count : 0;
}

size_t fw_result_state_count(const Layout *layout)
{
    const size_t open = layout->smoothed ? fw_layout_most_sums(layout) : 0;
    return flux_count(layout) + MEAN_COUNT * mean_stride(layout) + open;
}

void fw_result_use_state(Result *result, double *state)
{
    result->longest_span = fw_layout_longest_span(result->layout);
    result->fluxes = state;
    result->means = result->fluxes + flux_count(result->layout);
    result->open = result->means + MEAN_COUNT * mean_stride(result->layout);
}

double *fw_result_means(const Result *result, ResultSlot slot)
{
    return result->means + (slot - SLOT_FLUX_UP) * mean_stride(result->layout);
}

/* Some consecutive points of one spectrum. */
typedef struct {
    SpectrumKind kind;
    size_t scenario, column;
    size_t index; /* of the path or layer */
    OutputSpan span;
} Slice;

static fw_status report_not_finite(const Layout *layout, const Slice *slice, fw_error *error)
{
    Schema schema;
    fw_variables_define(layout, &schema);
    char place[96];
    fw_format(place, sizeof place, "column %zu, from %.8g cm-1 on", slice->column,
              fw_axis_wavenumber(&layout->axis, slice->span.first));
    return FAILED(error,
                  "%s is not finite in scenario \"%s\", %s, so no result is written; check for "
                  "extreme amounts, pressures or line widths",
                  schema.variables[SLOT_SPECTRA + slice->kind].name,
                  layout->scenarios.items[slice->scenario], place);
}

static fw_status put_slice(const Result *result, const Slice *slice, const void *values,
                           fw_error *error)
{
    const Layout *layout = result->layout;
    const size_t count = slice->span.count;
    if (!KERNEL_SELECT(fw_values_are_finite, result->isa, layout->single)(values, count)) {
        return report_not_finite(layout, slice, error);
    }
    const uint64_t row = (slice->scenario * layout->column_count + slice->column) *
                             fw_layout_kind_size(layout, slice->kind) +
                         slice->index;
    const uint64_t first = row * layout->axis.count + slice->span.first;
    if (result->file == NULL) {
        memcpy(result->arrays[slice->kind] + first, values, count * sizeof(double));
        return FW_OK;
    }
    return fw_raw_file_write(result->file, SLOT_SPECTRA + slice->kind, first, count, values, error);
}

/* The first scenario of the first column brings the coordinates with it. */
static fw_status put_coordinates(const Result *result, const Slice *slice, fw_error *error)
{
    if (result->file == NULL || slice->column > 0 || slice->scenario > 0) {
        return FW_OK;
    }
    return fw_coordinates_write(result->file, &result->layout->axis, slice->span.first,
                                slice->span.count, error);
}

fw_status fw_result_put_rows(const Result *result, WorkUnit unit, size_t scenario,
                             const Block *rows, fw_error *error)
{
    const Layout *layout = result->layout;
    Slice slice = {.scenario = scenario, .column = unit.column, .span = layout->spans[unit.chunk]};
    size_t row = 0;
    for (slice.kind = 0; slice.kind < SPECTRUM_KINDS; slice.kind++) {
        for (slice.index = 0; slice.index < fw_layout_kind_rows(layout, slice.kind);
             slice.index++) {
            TRY(put_slice(result, &slice, fw_block_row(rows, row++), error));
        }
    }
    return put_coordinates(result, &slice, error);
}

/* `sums` is complete, [point][1 + row], with the sum of the weights first. */
static fw_status put_smoothed(const Result *result, const Slice *slice, const double *sums,
                              fw_error *error)
{
    const Layout *layout = result->layout;
    const bool derived = slice->kind == SPECTRUM_BRIGHTNESS_TEMPERATURE;
    const size_t width = 1 + fw_layout_first_row(layout, SPECTRUM_KINDS);
    const size_t row =
        fw_layout_first_row(layout, derived ? SPECTRUM_RADIANCE : slice->kind) + slice->index;
    const double most = slice->kind == SPECTRUM_TRANSMITTANCE ? 1 : INFINITY;
    double means[BATCH];
    double scratch[BATCH];
    for (size_t i = 0; i < slice->span.count; i++) {
        const double mean = sums[i * width + 1 + row] / sums[i * width];
        if (!isfinite(mean)) {
            return report_not_finite(layout, slice, error);
        }
        /* Only negative lobes can really take a mean out of its spectrum's range. */
        means[i] = layout->lobes ? mean : fmax(0, fmin(mean, most));
    }
    if (derived) {
        fw_axis_wavenumbers(&layout->axis, slice->span.first, slice->span.count, scratch);
        fw_brightness_temperatures(result->isa, slice->span.count, scratch, means, means);
    }
    KERNEL_SELECT(fw_values_convert, result->isa, layout->single)
    (scratch, means, slice->span.count);
    return put_slice(result, slice, scratch, error);
}

static fw_status put_smoothed_rows(const Result *result, Slice slice, const double *sums,
                                   fw_error *error)
{
    const Layout *layout = result->layout;
    for (slice.kind = 0; slice.kind < SPECTRUM_KINDS; slice.kind++) {
        const size_t size =
            layout->stored[slice.kind] ? fw_layout_kind_size(layout, slice.kind) : 0;
        for (slice.index = 0; slice.index < size; slice.index++) {
            TRY(put_smoothed(result, &slice, sums, error));
        }
    }
    return put_coordinates(result, &slice, error);
}

/* The open sums start at this chunk's span. Those before the next chunk's span are complete. */
static fw_status add_smoothed(const Result *result, WorkUnit unit, const double *sums,
                              fw_error *error)
{
    const Layout *layout = result->layout;
    const OutputSpan span = layout->spans[unit.chunk];
    const size_t complete = unit.chunk + 1 < layout->chunk_count
                                ? layout->spans[unit.chunk + 1].first - span.first
                                : span.count;
    const size_t width = 1 + fw_layout_first_row(layout, SPECTRUM_KINDS);
    for (size_t scenario = 0; scenario < layout->scenarios.count; scenario++) {
        double *open = result->open + scenario * result->longest_span * width;
        const double *added = sums + scenario * span.count * width;
        for (size_t i = 0; i < span.count * width; i++) {
            open[i] += added[i];
        }
        for (size_t done = 0; done < complete; done += BATCH) {
            const size_t count = complete - done < BATCH ? complete - done : BATCH;
            const Slice slice = {
                .scenario = scenario, .column = unit.column, .span = {span.first + done, count}};
            TRY(put_smoothed_rows(result, slice, open + done * width, error));
        }
        const size_t kept = (span.count - complete) * width;
        memmove(open, open + complete * width, kept * sizeof(double));
        memset(open + kept, 0, complete * width * sizeof(double));
    }
    return FW_OK;
}

fw_status fw_result_add(const Result *result, WorkUnit unit, const double *sums, fw_error *error)
{
    if (unit.kind == UNIT_SPECTRA) {
        return result->layout->smoothed ? add_smoothed(result, unit, sums, error) : FW_OK;
    }
    const size_t count = flux_count(result->layout);
    const size_t first = unit.kind == UNIT_CLOSING ? fw_layout_closing(result->layout).fluxes : 0;
    for (size_t i = 0; i < count; i++) {
        result->fluxes[i] += sums[first + i];
    }
    if (unit.kind == UNIT_CLOSING && result->file != NULL) {
        TRY(fw_result_close_column(result, unit.column, sums, error));
        memset(result->fluxes, 0, count * sizeof(double));
    }
    return FW_OK;
}
