#include "run/schedule.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "run/sharing.h"

#define FLUX_CHUNK_WIDTH 32.0 /* cm-1 */

enum {
    LEAST_FLUX_CHUNKS = 8,
    SPECTRA_A_PATH = 3,
    BLOCKS_WITH_SHARING = 3 /* that a thread usually holds when there are several scenarios */
};

static fw_status name_dimensions(const Inputs *inputs, Layout *layout, fw_error *error)
{
    const Config *config = inputs->config;
    for (size_t i = 0; i < config->scenario_count; i++) {
        TRY(fw_strings_push(&layout->scenarios, config->scenarios[i].name, error));
    }
    for (size_t i = 0; i < config->path_count; i++) {
        TRY(fw_strings_push(&layout->paths, config->paths[i].name, error));
    }
    for (size_t i = 0; i < inputs->absorber_count; i++) {
        TRY(fw_strings_push(&layout->gases, inputs->gases[i], error));
    }
    return FW_OK;
}

static double *copy_numbers(const double *numbers, size_t count)
{
    double *copy = malloc(count * sizeof *copy);
    return copy != NULL ? memcpy(copy, numbers, count * sizeof *copy) : NULL;
}

/* Where a response's outputs lie far apart, a chunk may add to none. */
static OutputSpan span_of_chunk(const Grid *grid, size_t chunk, size_t end_before, double *scratch)
{
    const size_t first = grid->chunk_start[chunk];
    const size_t count = grid->chunk_start[chunk + 1] - first;
    if (grid->response == NULL) {
        return (OutputSpan){first, count};
    }
    scratch[0] = fw_axis_wavenumber(&grid->samples, first);
    scratch[count - 1] = fw_axis_wavenumber(&grid->samples, first + count - 1);
    const ResponseChunk ends = fw_grid_response_chunk(grid, chunk, scratch);
    const OutputSpan span = fw_response_span(grid->response, &ends);
    return span.count > 0 ? span : (OutputSpan){end_before, 0};
}

static fw_status plan_spectra(Schedule *schedule, const GridRequest *request, Warnings *warnings,
                              fw_error *error)
{
    const Grid *grid = &schedule->grid;
    Layout *layout = &schedule->layout;
    TRY(fw_config_locate(schedule->inputs->config, "spectrum.step",
                         fw_grid_create(request, &schedule->grid, warnings, error), error));
    layout->axis = grid->stored;
    if (grid->stored.list != NULL) {
        layout->axis.list = copy_numbers(grid->stored.list, grid->stored.count);
    }
    layout->smoothed = grid->response != NULL;
    if (layout->smoothed && layout->stored[SPECTRUM_BRIGHTNESS_TEMPERATURE] &&
        fw_axis_wavenumber(&layout->axis, 0) == 0) {
        const fw_status status = BAD_INPUT(
            error,
            "an instrument has no brightness temperature at 0; start spectrum.range above it");
        return fw_config_locate(schedule->inputs->config, "spectrum.range", status, error);
    }
    layout->lobes = layout->smoothed && fw_response_has_lobes(grid->response);
    layout->spans = calloc(grid->chunk_count, sizeof *layout->spans);
    double *scratch = malloc(grid->longest_chunk * sizeof *scratch);
    if (layout->spans == NULL || scratch == NULL ||
        (grid->stored.list != NULL && layout->axis.list == NULL)) {
        free(scratch);
        return OUT_OF_MEMORY(error);
    }
    layout->chunk_count = grid->chunk_count;
    for (size_t chunk = 0, end = 0; chunk < grid->chunk_count; chunk++) {
        layout->spans[chunk] = span_of_chunk(grid, chunk, end, scratch);
        end = layout->spans[chunk].first + layout->spans[chunk].count;
    }
    free(scratch);
    return FW_OK;
}

static fw_status chunk_given_step(Schedule *schedule, GridRequest request, Warnings *warnings,
                                  fw_error *error)
{
    SpectrumOptions spectrum = *request.spectrum;
    spectrum.average = 0;
    request.spectrum = &spectrum;
    request.instrument = NULL;
    const Grid *grid = &schedule->flux_grid;
    TRY(fw_grid_create(&request, &schedule->flux_grid, warnings, error));
    schedule->flux_edges = malloc((grid->chunk_count + 1) * sizeof(double));
    if (schedule->flux_edges == NULL) {
        return OUT_OF_MEMORY(error);
    }
    schedule->flux_chunk_count = grid->chunk_count;
    for (size_t chunk = 0; chunk <= grid->chunk_count; chunk++) {
        const size_t first = grid->chunk_start[chunk] - (chunk == grid->chunk_count);
        schedule->flux_edges[chunk] = fw_axis_wavenumber(&grid->samples, first);
    }
    return FW_OK;
}

static fw_status chunk_evenly(Schedule *schedule, fw_error *error)
{
    double low = 0;
    double high = 0;
    fw_spectrum_bounds(&schedule->inputs->config->spectrum, &low, &high);
    double width = FLUX_CHUNK_WIDTH;
    while (width > 1 && high - low < LEAST_FLUX_CHUNKS * width) {
        width /= 2;
    }
    const double first = floor(low / width);
    const size_t count = (size_t)(ceil(high / width) - first);
    schedule->flux_edges = malloc((count + 1) * sizeof(double));
    if (schedule->flux_edges == NULL) {
        return OUT_OF_MEMORY(error);
    }
    schedule->flux_chunk_count = count;
    for (size_t edge = 0; edge <= count; edge++) {
        schedule->flux_edges[edge] = fmax(low, fmin((first + (double)edge) * width, high));
    }
    return FW_OK;
}

static fw_status plan_fluxes(Schedule *schedule, const GridRequest *request, Warnings *warnings,
                             fw_error *error)
{
    const Config *config = schedule->inputs->config;
    Layout *layout = &schedule->layout;
    TRY(fw_config_locate(
        config, "fluxes",
        fw_flux_plan(&config->fluxes, layout->level_count, config->adjust, &schedule->flux, error),
        error));
    TRY(config->spectrum.step > 0 ? chunk_given_step(schedule, *request, warnings, error)
                                  : chunk_evenly(schedule, error));
    layout->fluxes = true;
    layout->adjust = config->adjust;
    layout->feedback = config->feedback;
    layout->flux_chunk_count = config->adjust ? 0 : schedule->flux_chunk_count;
    layout->band_count = config->fluxes.band_count;
    if (layout->band_count > 0) {
        layout->band_edges = copy_numbers(config->fluxes.band_edges, layout->band_count + 1);
    }
    return layout->band_count > 0 && layout->band_edges == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

/* The first column's baseline stands for all in the choice of the step and the chunks. */
static fw_status plan_grids(Schedule *schedule, const ColumnState *air, Warnings *warnings,
                            fw_error *error)
{
    const Inputs *inputs = schedule->inputs;
    const Config *config = inputs->config;
    Layout *layout = &schedule->layout;
    layout->level_count = air->profile.level_count;
    layout->layer_count = layout->level_count > 0 ? air->layers.count : air->layers.total;

    Slabs slabs;
    TRY(fw_slabs_create(inputs, &air->layers, air->layers.total, &slabs, error));
    const LineSumRequest lines = {.gases = inputs->absorbers,
                                  .gas_count = inputs->absorber_count,
                                  .slabs = slabs.slabs,
                                  .slab_count = slabs.count,
                                  .tolerance = config->tolerance,
                                  .low = inputs->low,
                                  .high = inputs->high};
    const GridRequest request = {
        .spectrum = &config->spectrum,
        .resolving_step = fw_grid_resolving_step(&lines),
        .instrument = inputs->instrument,
        .rows = slabs.count * (config->scenario_count > 1 ? BLOCKS_WITH_SHARING : 1) +
                config->path_count * SPECTRA_A_PATH,
        .method = config->method};
    fw_slabs_free(&slabs);
    if (fw_layout_first_row(layout, SPECTRUM_KINDS) > 0) {
        TRY(plan_spectra(schedule, &request, warnings, error));
    }
    return config->has_fluxes ? plan_fluxes(schedule, &request, warnings, error) : FW_OK;
}

static void choose_spectra(const Config *config, const bool *stored, Layout *layout)
{
    static const unsigned bits[SPECTRUM_KINDS] = {
        OUTPUT_TRANSMITTANCE, OUTPUT_RADIANCE, OUTPUT_BRIGHTNESS_TEMPERATURE, OUTPUT_OPTICAL_DEPTH};
    for (size_t kind = 0; kind < SPECTRUM_KINDS; kind++) {
        layout->stored[kind] =
            stored != NULL ? stored[kind] : (config->variables & bits[kind]) != 0;
    }
    layout->single = stored == NULL && fw_block_single_suffices(config->tolerance);
}

fw_status fw_schedule_create(const Inputs *inputs, const Profile *stand_in, const bool *stored,
                             Schedule *schedule, Warnings *warnings, fw_error *error)
{
    *schedule = (Schedule){.inputs = inputs, .stand_in = stand_in};
    Layout *layout = &schedule->layout;
    TRY(name_dimensions(inputs, layout, error));
    choose_spectra(inputs->config, stored, layout);
    layout->column_count = stand_in == NULL && inputs->atmosphere != NULL
                               ? fw_atmosphere_column_count(inputs->atmosphere)
                               : 1;
    ColumnState air;
    fw_status status = fw_air_read(inputs, stand_in, 0, 0, &air, warnings, error);
    if (status == FW_OK) {
        status = plan_grids(schedule, &air, warnings, error);
    }
    fw_air_free(&air);
    TRY(status);

    schedule->self_broadening = calloc(inputs->absorber_count + 1, sizeof(double));
    if (schedule->self_broadening == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t gas = 0; fw_layout_flux_states(layout) > 1 && gas < inputs->absorber_count; gas++) {
        schedule->self_broadening[gas] = fw_self_broadening(&inputs->absorbers[gas]->lines);
    }
    return fw_schedule_estimate_work(schedule, error);
}

void fw_schedule_free(Schedule *schedule)
{
    fw_layout_free(&schedule->layout);
    fw_grid_free(&schedule->grid);
    fw_grid_free(&schedule->flux_grid);
    free(schedule->flux_edges);
    free(schedule->self_broadening);
    free(schedule->work_before);
    *schedule = (Schedule){0};
}
