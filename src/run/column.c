#include "run/column.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "climate/climate.h"
#include "run/floors.h"

/* The relative error in an optical depth that sharing between states may add, in tolerances. A
 * stored optical depth has none to spare, so there the line sums give up as much. */
#define SHARING_FOR_DEPTHS 0.1
#define SHARING_FOR_PATHS 0.45
#define SHARING_FOR_FLUXES 1.0

/* Completes a request that has its ranges and threads. */
static fw_status plan_depths(const Column *column, const ColumnState *states, size_t count,
                             bool fluxes, DepthRequest request, Optics **depths, Warnings *warnings,
                             fw_error *error)
{
    const Schedule *schedule = column->schedule;
    const Inputs *inputs = schedule->inputs;
    Slabs *slabs = calloc(count, sizeof *slabs);
    fw_status status = slabs == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t s = 0; s < count && status == FW_OK; s++) {
        const Layers *layers = &states[s].layers;
        status = fw_slabs_create(inputs, layers, fluxes ? layers->count : layers->total, &slabs[s],
                                 error);
        if (status == FW_OK && fluxes) {
            const double warmest = fw_floors_for_fluxes(&states[s], &slabs[s]);
            request.planck_temperature = fmax(request.planck_temperature, warmest);
        } else if (status == FW_OK) {
            fw_floors_for_spectra(inputs, &schedule->layout, &states[s], &slabs[s]);
        }
    }
    const double tolerance = inputs->config->tolerance;
    const bool tight = !fluxes && count > 1 && schedule->layout.stored[SPECTRUM_OPTICAL_DEPTH];
    const double share =
        fluxes ? SHARING_FOR_FLUXES : (tight ? SHARING_FOR_DEPTHS : SHARING_FOR_PATHS);
    request.inputs = inputs;
    request.tolerance = tight ? (1 - share) * tolerance : tolerance;
    request.sharing = (SharingRequest){
        .states = slabs,
        .state_count = count,
        .gas_count = inputs->absorber_count,
        .self_broadening = schedule->self_broadening,
        .allowance = inputs->config->method == METHOD_DIRECT ? 0 : share * tolerance};
    if (status == FW_OK) {
        status = fw_depths_create(&request, depths, warnings, error);
    }
    for (size_t s = 0; slabs != NULL && s < count; s++) {
        fw_slabs_free(&slabs[s]);
    }
    free(slabs);
    return status;
}

/* Some of a column's chunks. */
typedef struct {
    size_t first, end;
} Chunks;

static size_t clamp_to(uint64_t unit, uint64_t first, size_t count)
{
    return unit <= first ? 0 : (unit - first < count ? unit - first : count);
}

/* Those of `count` chunks, from this unit on, that lie in the part. */
static Chunks chunks_in(Part part, uint64_t unit, size_t count)
{
    return (Chunks){clamp_to(part.first, unit, count), clamp_to(part.end, unit, count)};
}

static fw_status plan_spectra(Column *column, Chunks chunks, int threads, Warnings *warnings,
                              fw_error *error)
{
    const Grid *grid = &column->schedule->grid;
    const Axis *samples = &grid->samples;
    const DepthRequest request = {
        .low = fw_axis_wavenumber(samples, 0),
        .high = fw_axis_wavenumber(samples, samples->count - 1),
        .part_low = fw_axis_wavenumber(samples, grid->chunk_start[chunks.first]),
        .part_high = fw_axis_wavenumber(samples, grid->chunk_start[chunks.end] - 1),
        .threads = threads};
    return plan_depths(column, column->states, column->schedule->layout.scenarios.count, false,
                       request, &column->spectra, warnings, error);
}

static fw_status plan_fluxes(const Column *column, FluxStates *fluxes, Chunks chunks, int threads,
                             Warnings *warnings, fw_error *error)
{
    const double *edges = column->schedule->flux_edges;
    const DepthRequest request = {.low = edges[0],
                                  .high = edges[column->schedule->flux_chunk_count],
                                  .part_low = edges[chunks.first],
                                  .part_high = edges[chunks.end],
                                  .threads = threads};
    return plan_depths(column, fluxes->states, fluxes->state_count, true, request, &fluxes->depths,
                       warnings, error);
}

fw_status fw_column_plan_fluxes(const Column *column, FluxStates *fluxes, int threads,
                                fw_error *error)
{
    const Chunks all = {0, column->schedule->flux_chunk_count};
    return plan_fluxes(column, fluxes, all, threads, NULL, error);
}

static fw_status make_sampler(Column *column, fw_error *error)
{
    const Inputs *inputs = column->schedule->inputs;
    const Layers **layers = (const Layers **)calloc(column->state_count, sizeof(void *));
    if (layers == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t s = 0; s < column->state_count; s++) {
        layers[s] = &column->states[s].layers;
    }
    const FluxSamplerRequest request = {.gases = inputs->absorbers,
                                        .gas_count = inputs->absorber_count,
                                        .scenarios = layers,
                                        .scenario_count = column->state_count,
                                        .options = inputs->config->fluxes,
                                        .tolerance = inputs->config->tolerance};
    const fw_status status = fw_flux_sampler_create(&request, &column->sampler, error);
    free((void *)layers);
    return status;
}

static fw_status read_states(Column *column, Warnings *warnings, fw_error *error)
{
    const Schedule *schedule = column->schedule;
    const Layout *layout = &schedule->layout;
    column->states = calloc(fw_layout_flux_states(layout), sizeof *column->states);
    if (column->states == NULL) {
        return OUT_OF_MEMORY(error);
    }
    column->state_count = fw_layout_flux_states(layout);
    for (size_t s = 0; s < layout->scenarios.count; s++) {
        TRY(fw_air_read(schedule->inputs, schedule->stand_in, column->index, s, &column->states[s],
                        warnings, error));
        if (column->states[s].profile.level_count != layout->level_count) {
            return BAD_INPUT(error, "scenario \"%s\" has %zu levels, but the run has %zu",
                             layout->scenarios.items[s], column->states[s].profile.level_count,
                             layout->level_count);
        }
    }
    if (!layout->feedback) {
        return FW_OK;
    }
    ColumnState *warmed = &column->states[layout->scenarios.count];
    TRY(fw_scenario_for_feedback(&column->states[0].profile, &warmed->profile, error));
    return fw_layers_create(&warmed->profile, &warmed->layers, error);
}

static fw_status prepare(Column *column, Part part, int threads, Warnings *warnings,
                         fw_error *error)
{
    const Schedule *schedule = column->schedule;
    const Layout *layout = &schedule->layout;
    TRY(read_states(column, warnings, error));
    const uint64_t first_unit = (uint64_t)column->index * fw_layout_column_units(layout);
    const Chunks spectra = chunks_in(part, first_unit, layout->chunk_count);
    if (spectra.first < spectra.end) {
        TRY(plan_spectra(column, spectra, threads, warnings, error));
    }
    const Chunks fluxes = layout->adjust ? (Chunks){0, schedule->flux_chunk_count}
                                         : chunks_in(part, first_unit + layout->chunk_count,
                                                     layout->flux_chunk_count);
    if (fluxes.first == fluxes.end) {
        return FW_OK;
    }
    const Profile *baseline = &column->states[0].profile;
    column->tropopause = fw_tropopause(baseline->level_count, baseline->pressure,
                                       baseline->temperature, baseline->altitude);
    if (schedule->flux_grid.chunk_count == 0) {
        TRY(make_sampler(column, error));
    }
    column->fluxes = (FluxStates){column->states, column->state_count, NULL};
    return plan_fluxes(column, &column->fluxes, fluxes, threads, warnings, error);
}

fw_status fw_column_create(const Schedule *schedule, size_t index, Part part, int threads,
                           Column *column, Warnings *warnings, fw_error *error)
{
    *column = (Column){.schedule = schedule, .index = index};
    return fw_column_locate(column, prepare(column, part, threads, warnings, error), error);
}

void fw_column_free(Column *column)
{
    fw_depths_destroy(column->spectra);
    fw_depths_destroy(column->fluxes.depths);
    fw_flux_sampler_destroy(column->sampler);
    for (size_t s = 0; s < column->state_count; s++) {
        fw_air_free(&column->states[s]);
    }
    free(column->states);
    *column = (Column){0};
}

fw_status fw_column_locate(const Column *column, fw_status status, fw_error *error)
{
    const Schedule *schedule = column->schedule;
    if (status == FW_BAD_INPUT && schedule->layout.column_count > 1) {
        fw_error_prefix(error, "column %zu: ",
                        fw_atmosphere_column_number(schedule->inputs->atmosphere, column->index));
    }
    return status;
}

void fw_column_close(const Column *column, double *values)
{
    const Layout *layout = &column->schedule->layout;
    const Atmosphere *atmosphere = column->schedule->inputs->atmosphere;
    const Closing closing = fw_layout_closing(layout);
    values[closing.weight] = 1;
    if (atmosphere != NULL) {
        values[closing.number] = (double)fw_atmosphere_column_number(atmosphere, column->index);
        values[closing.weight] = fw_atmosphere_column_weight(atmosphere, column->index);
    }
    const size_t levels = layout->level_count;
    for (size_t s = 0; levels > 0 && s < layout->scenarios.count; s++) {
        const Profile *profile = &column->states[s].profile;
        double *row = values + s * levels;
        memcpy(row + closing.pressure, profile->pressure, levels * sizeof(double));
        memcpy(row + closing.temperature, profile->temperature, levels * sizeof(double));
        memcpy(row + closing.altitude, profile->altitude, levels * sizeof(double));
    }
}
