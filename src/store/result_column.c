/* What a result holds for each column as a whole, and the weighted means over the columns. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "climate/climate.h"
#include "store/result.h"

/* One column as it is written. After a failure, further writes do nothing. */
typedef struct {
    const Result *result;
    size_t column;
    double weight;
    fw_status status;
    fw_error *error;
} Writer;

static void put_at(Writer *writer, size_t slot, uint64_t first, size_t count, const void *values)
{
    if (writer->status == FW_OK) {
        writer->status =
            fw_raw_file_write(writer->result->file, slot, first, count, values, writer->error);
    }
}

/* For a variable over (scenario, column, ...), or with scenario 0 one over (column). */
static void put(Writer *writer, ResultSlot slot, size_t scenario, size_t count,
                const double *values)
{
    const uint64_t row = scenario * writer->result->layout->column_count + writer->column;
    put_at(writer, slot, row * count, count, values);
    if (slot >= SLOT_FLUX_UP) {
        double *means = fw_result_means(writer->result, slot) + scenario * count;
        for (size_t i = 0; i < count; i++) {
            means[i] += writer->weight * values[i];
        }
    }
}

static double sensitivity_or_missing(double adjusted_forcing, double feedback)
{
    const double sensitivity = fw_sensitivity(adjusted_forcing, feedback);
    return isfinite(sensitivity) ? sensitivity : MISSING_VALUE;
}

static Fluxes whole_fluxes(const Result *result, size_t state)
{
    const FluxPlan plan = fw_layout_flux_plan(result->layout);
    const double *sums = result->fluxes + state * fw_layout_flux_values(result->layout);
    return (Fluxes){sums + fw_flux_offset(&plan, FLUX_UP), sums + fw_flux_offset(&plan, FLUX_DOWN)};
}

static Fluxes band_fluxes(const Result *result, size_t state, size_t band)
{
    const FluxPlan plan = fw_layout_flux_plan(result->layout);
    const double *sums = result->fluxes + state * fw_layout_flux_values(result->layout);
    return (Fluxes){sums + fw_flux_band_offset(&plan, band, FLUX_UP),
                    sums + fw_flux_band_offset(&plan, band, FLUX_DOWN)};
}

static void put_bands(Writer *writer, size_t scenario, double *scratch)
{
    const Layout *layout = writer->result->layout;
    const size_t levels = layout->level_count;
    const uint64_t row = scenario * layout->column_count + writer->column;
    for (size_t band = 0; band < layout->band_count; band++) {
        const Fluxes fluxes = band_fluxes(writer->result, scenario, band);
        const uint64_t first = (row * layout->band_count + band) * levels;
        fw_forcing(levels, band_fluxes(writer->result, 0, band), fluxes, scratch);
        put_at(writer, SLOT_BAND_FLUX_UP, first, levels, fluxes.up);
        put_at(writer, SLOT_BAND_FLUX_DOWN, first, levels, fluxes.down);
        put_at(writer, SLOT_BAND_FORCING, first, levels, scratch);
    }
}

static void put_fluxes(Writer *writer, const double *values, double *scratch)
{
    const Layout *layout = writer->result->layout;
    const Closing closing = fw_layout_closing(layout);
    const size_t levels = layout->level_count;
    const double *pressure = values + closing.pressure;
    const size_t tropopause =
        fw_tropopause(levels, pressure, values + closing.temperature, values + closing.altitude);
    put(writer, SLOT_TROPOPAUSE_PRESSURE, 0, 1, &pressure[tropopause]);
    for (size_t scenario = 0; scenario < layout->scenarios.count; scenario++) {
        const Fluxes fluxes = whole_fluxes(writer->result, scenario);
        put(writer, SLOT_FLUX_UP, scenario, levels, fluxes.up);
        put(writer, SLOT_FLUX_DOWN, scenario, levels, fluxes.down);
        fw_forcing(levels, whole_fluxes(writer->result, 0), fluxes, scratch);
        put(writer, SLOT_FORCING, scenario, levels, scratch);
        put(writer, SLOT_TROPOPAUSE_FORCING, scenario, 1, &scratch[tropopause]);
        fw_heating_rates(levels, pressure + scenario * levels, fluxes.up, fluxes.down, scratch);
        put(writer, SLOT_HEATING_RATE, scenario, levels - 1, scratch);
        put_bands(writer, scenario, scratch);
    }
}

static void put_climate(Writer *writer, const double *values)
{
    const Layout *layout = writer->result->layout;
    const Closing closing = fw_layout_closing(layout);
    const size_t layers = layout->layer_count;
    double feedback = 0;
    if (layout->feedback) {
        feedback = fw_feedback(layout->level_count, whole_fluxes(writer->result, 0),
                               whole_fluxes(writer->result, layout->scenarios.count));
        put(writer, SLOT_FEEDBACK, 0, 1, &feedback);
    }
    for (size_t scenario = 0; layout->adjust && scenario < layout->scenarios.count; scenario++) {
        const double adjusted = values[closing.adjusted_forcing + scenario];
        const double sensitivity = sensitivity_or_missing(adjusted, feedback);
        put(writer, SLOT_ADJUSTED_FORCING, scenario, 1, &adjusted);
        put(writer, SLOT_WARMING, scenario, layers, values + closing.warming + scenario * layers);
        put(writer, SLOT_SENSITIVITY, scenario, 1, &sensitivity);
    }
}

fw_status fw_result_close_column(const Result *result, size_t column, const double *values,
                                 fw_error *error)
{
    const Layout *layout = result->layout;
    const Closing closing = fw_layout_closing(layout);
    const size_t levels = layout->level_count;
    Writer writer = {result, column, values[closing.weight], FW_OK, error};
    const int32_t number = (int32_t)fmax(0, fmin(values[closing.number], INT32_MAX));
    put_at(&writer, SLOT_COLUMN, column, 1, &number);
    put(&writer, SLOT_COLUMN_WEIGHT, 0, 1, &writer.weight);
    for (size_t scenario = 0; scenario < layout->scenarios.count; scenario++) {
        const double *profile = values + scenario * levels;
        put(&writer, SLOT_PRESSURE, scenario, levels, profile + closing.pressure);
        put(&writer, SLOT_TEMPERATURE, scenario, levels, profile + closing.temperature);
        put(&writer, SLOT_ALTITUDE, scenario, levels, profile + closing.altitude);
    }
    if (layout->fluxes) {
        double *scratch = malloc(levels * sizeof *scratch);
        if (scratch == NULL) {
            return OUT_OF_MEMORY(error);
        }
        put_fluxes(&writer, values, scratch);
        put_climate(&writer, values);
        free(scratch);
    }
    return writer.status;
}

static void put_indices(Writer *writer, ResultSlot slot, size_t count)
{
    for (int32_t index = 0; (size_t)index < count; index++) {
        put_at(writer, slot, (uint64_t)index, 1, &index);
    }
}

static void put_means(Writer *writer)
{
    const Result *result = writer->result;
    Schema schema;
    fw_variables_define(result->layout, &schema);
    for (size_t i = 0; i < MEAN_COUNT; i++) {
        const double count = fw_schema_variable_bytes(&schema, SLOT_MEANS + i) / sizeof(double);
        put_at(writer, SLOT_MEANS + i, 0, (size_t)count, fw_result_means(result, SLOT_FLUX_UP + i));
    }
    for (size_t scenario = 0; scenario < result->layout->scenarios.count; scenario++) {
        const double sensitivity =
            sensitivity_or_missing(fw_result_means(result, SLOT_ADJUSTED_FORCING)[scenario],
                                   *fw_result_means(result, SLOT_FEEDBACK));
        put_at(writer, SLOT_MEAN_SENSITIVITY, scenario, 1, &sensitivity);
    }
}

fw_status fw_result_finish(const Result *result, fw_error *error)
{
    const Layout *layout = result->layout;
    Writer writer = {.result = result, .error = error};
    put_indices(&writer, SLOT_LEVEL, layout->level_count);
    put_indices(&writer, SLOT_LAYER, layout->layer_count);
    for (size_t band = 0; band < layout->band_count; band++) {
        const double *edges = layout->band_edges + band;
        const double centre = 0.5 * (edges[0] + edges[1]);
        put_at(&writer, SLOT_BAND, band, 1, &centre);
        put_at(&writer, SLOT_BAND_BOUNDS, 2 * band, 2, edges);
    }
    if (layout->fluxes) {
        put_means(&writer);
    }
    return writer.status;
}
