#include "column/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "column/common_points.h"
#include "column/ensemble/choice.h"
#include "column/jacobians.h"
#include "optics/sharing.h"

/* cm-1. With the fewer points of a flux integral, wider chunks than a spectrum's pay. */
#define FLUX_CHUNK_WIDTH 32.0

enum {
    LEAST_FLUX_CHUNKS = 8, /* so that threads and shards have something to share */
    SPECTRA_A_PATH = 3,
    BLOCKS_WITH_SHARING = 3 /* that a thread usually holds when there are several scenarios */
};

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
    const ResponseChunk ends = grid->own_points
                                   ? (ResponseChunk){.count = 1, .edge = grid->chunk_edge + chunk}
                                   : fw_grid_response_chunk(grid, chunk, scratch);
    const OutputSpan span = fw_response_span(grid->response, &ends);
    return span.count > 0 ? span : (OutputSpan){end_before, 0};
}

static fw_status plan_spans(ColumnPlan *plan, fw_error *error)
{
    const Grid *grid = &plan->grid;
    Layout *layout = &plan->layout;
    free(layout->spans);
    layout->spans = calloc(grid->chunk_count, sizeof *layout->spans);
    double *scratch = malloc(grid->longest_chunk * sizeof *scratch);
    if (layout->spans == NULL || scratch == NULL) {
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

static fw_status plan_spectra(ColumnPlan *plan, const GridRequest *request, Warnings *warnings,
                              fw_error *error)
{
    const Grid *grid = &plan->grid;
    Layout *layout = &plan->layout;
    TRY(fw_grid_create(request, &plan->grid, warnings, error));
    layout->axis = grid->stored;
    if (grid->stored.list != NULL) {
        layout->axis.list = copy_numbers(grid->stored.list, grid->stored.count);
    }
    layout->smoothed = grid->response != NULL;
    layout->lobes = layout->smoothed && fw_response_has_lobes(grid->response);
    if (layout->smoothed) {
        TRY(fw_response_passbands(grid->response, &layout->passbands, error));
    }
    const Channels *channels = fw_response_channels(grid->response);
    for (size_t c = 0; channels != NULL && c < channels->count; c++) {
        TRY(fw_strings_push(&layout->channels, channels->names.items[c], error));
    }
    return grid->stored.list != NULL && layout->axis.list == NULL ? OUT_OF_MEMORY(error)
                                                                  : plan_spans(plan, error);
}

static fw_status chunk_given_step(ColumnPlan *plan, GridRequest request, Warnings *warnings,
                                  fw_error *error)
{
    SpectrumOptions spectrum = *request.spectrum;
    spectrum.average = 0;
    request.spectrum = &spectrum;
    request.instrument = NULL;
    const Grid *grid = &plan->flux_grid;
    TRY(fw_grid_create(&request, &plan->flux_grid, warnings, error));
    plan->flux_edges = malloc((grid->chunk_count + 1) * sizeof(double));
    if (plan->flux_edges == NULL) {
        return OUT_OF_MEMORY(error);
    }
    plan->flux_chunk_count = grid->chunk_count;
    for (size_t chunk = 0; chunk <= grid->chunk_count; chunk++) {
        const size_t first = grid->chunk_start[chunk] - (chunk == grid->chunk_count);
        plan->flux_edges[chunk] = fw_axis_wavenumber(&grid->samples, first);
    }
    return FW_OK;
}

static fw_status chunk_evenly(ColumnPlan *plan, fw_error *error)
{
    double low = 0;
    double high = 0;
    fw_spectrum_bounds(plan->options.spectrum, &low, &high);
    double width = FLUX_CHUNK_WIDTH;
    while (width > 1 && high - low < LEAST_FLUX_CHUNKS * width) {
        width /= 2;
    }
    const double first = floor(low / width);
    const size_t count = (size_t)(ceil(high / width) - first);
    plan->flux_edges = malloc((count + 1) * sizeof(double));
    if (plan->flux_edges == NULL) {
        return OUT_OF_MEMORY(error);
    }
    plan->flux_chunk_count = count;
    for (size_t edge = 0; edge <= count; edge++) {
        plan->flux_edges[edge] = fmax(low, fmin((first + (double)edge) * width, high));
    }
    return FW_OK;
}

static fw_status plan_fluxes(ColumnPlan *plan, const GridRequest *request, Warnings *warnings,
                             fw_error *error)
{
    const ColumnOptions *options = &plan->options;
    Layout *layout = &plan->layout;
    TRY(fw_flux_plan(options->fluxes, layout->level_count, options->adjust, &plan->flux, error));
    plan->flux.solar = options->sun != NULL;
    TRY(options->spectrum->step > 0 ? chunk_given_step(plan, *request, warnings, error)
                                    : chunk_evenly(plan, error));
    plan->reduces = fw_ensemble_reduction_pays(plan);
    layout->flux_chunk_count = options->adjust || plan->reduces ? 0 : plan->flux_chunk_count;
    layout->band_count = options->fluxes->band_count;
    if (layout->band_count > 0) {
        layout->band_edges = copy_numbers(options->fluxes->band_edges, layout->band_count + 1);
    }
    return layout->band_count > 0 && layout->band_edges == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

static bool has_spectra(const ColumnOptions *options)
{
    return options->variable_count > 0 || options->cross_section != NULL;
}

/* Only a default step needs all the columns. The first will do to check a given one, or to size the
 * chunks of columns that choose their own points. */
static fw_status request_grid(const ColumnPlan *plan, const ColumnState *sample,
                              const StateSource *source, GridRequest *request, fw_error *error)
{
    const ColumnOptions *options = &plan->options;
    const size_t blocks = options->scenario_count > 1 ? BLOCKS_WITH_SHARING : 1;
    *request =
        (GridRequest){.spectrum = options->spectrum,
                      .instrument = options->instrument,
                      .rows = sample->layers.total * blocks + options->path_count * SPECTRA_A_PATH +
                              fw_jacobians_chunk_rows(plan, sample->layers.total),
                      .method = options->spectroscopy.method};
    const bool given = options->spectrum->step > 0;
    if (options->spectrum->points != NULL || !(given || has_spectra(options))) {
        return FW_OK;
    }
    request->own_points = !given && options->cross_section == NULL &&
                          (options->instrument != NULL || options->spectrum->average > 0);
    return fw_survey_step(options, source,
                          given || request->own_points ? 1 : plan->layout.column_count,
                          &request->resolving_step, error);
}

static unsigned features_of(const ColumnOptions *options)
{
    if (options->cross_section != NULL) {
        return WITH_CROSS_SECTION | (options->cross_section->fraction > 0 ? WITH_AMOUNT : 0);
    }
    return WITH_COLUMNS | options->places | fw_jacobians_features(options->jacobians) |
           (options->sun != NULL ? WITH_SUN : 0) | (options->fluxes != NULL ? WITH_FLUXES : 0) |
           (options->equilibrium != NULL ? WITH_EQUILIBRIUM : 0) |
           (options->adjust ? WITH_ADJUSTMENT : 0) | (options->feedback ? WITH_FEEDBACK : 0);
}

static void choose_variables(ColumnPlan *plan, Warnings *warnings)
{
    const ColumnOptions *options = &plan->options;
    Layout *layout = &plan->layout;
    layout->single = !options->doubles && fw_block_single_suffices(options->tolerance);
    fw_layout_choose(layout,
                     features_of(options) | (plan->looks_up ? WITH_LOOKUP : 0) |
                         (plan->reduces ? WITH_REDUCTION : 0),
                     options->variables, options->variable_count, NULL);
    for (size_t i = 0; i < layout->entry_count; i++) {
        const VariableRow *row = layout->entries[i].row;
        Solver *solver = plan->solvers[row->from == FROM_SPECTRUM ? UNIT_SPECTRA : UNIT_FLUXES];
        while (*solver != NULL && *solver != row->solve) {
            solver++;
        }
        *solver = row->solve;
        if (layout->smoothed && layout->entries[i].stored && row->mean_comment != NULL) {
            fw_warn(warnings, "%s: %s", row->variable.name, row->mean_comment);
        }
    }
}

/* The channels of many columns take common points, if those are few enough for a table. The choice
 * of the points needs the variables, which are then chosen again. */
static fw_status share_points(ColumnPlan *plan, const StateSource *source, fw_error *error)
{
    ColumnPlan trial = *plan;
    trial.grid = (Grid){0};
    trial.options.repeated = false; /* each run would choose other points */
    if (!plan->grid.own_points || plan->layout.channels.count == 0 ||
        !fw_ensemble_table_pays(&trial)) {
        return FW_OK;
    }
    choose_variables(plan, NULL);
    const fw_status status = fw_common_points(plan, source, &trial.grid, error);
    if (status != FW_OK || trial.grid.chunk_count == 0 || !fw_ensemble_table_pays(&trial)) {
        fw_grid_free(&trial.grid);
        return status;
    }
    fw_grid_free(&plan->grid);
    plan->grid = trial.grid;
    return plan_spans(plan, error);
}

fw_status fw_column_plan(ColumnPlan *plan, const ColumnState *sample, const StateSource *source,
                         const char **key, Warnings *warnings, fw_error *error)
{
    const ColumnOptions *options = &plan->options;
    const Spectroscopy *spectroscopy = &options->spectroscopy;
    Layout *layout = &plan->layout;
    layout->level_count = sample->profile.level_count;
    layout->planet = layout->level_count > 0 ? sample->profile.planet : fw_earth;
    plan->options.spectroscopy.in_air =
        layout->level_count > 0 && fw_planet_has_air(&layout->planet);
    layout->layer_count = layout->level_count > 0 ? sample->layers.count : sample->layers.total;
    layout->state_count = options->scenario_count + options->feedback;
    TRY(fw_jacobians_plan(plan, error));
    GridRequest request;
    TRY(request_grid(plan, sample, source, &request, error));
    if (has_spectra(options)) {
        *key = "spectrum.step";
        TRY(plan_spectra(plan, &request, warnings, error));
    }
    if (options->fluxes != NULL) {
        *key = "fluxes";
        TRY(plan_fluxes(plan, &request, warnings, error));
    }
    TRY(share_points(plan, source, error));
    plan->looks_up = fw_ensemble_table_pays(plan);
    choose_variables(plan, warnings);
    if (layout->smoothed && fw_layout_stores(layout, "brightness_temperature") &&
        fw_axis_wavenumber(&layout->axis, 0) == 0) {
        *key = "spectrum.range";
        return BAD_INPUT(
            error,
            "an instrument has no brightness temperature at 0; start spectrum.range above it");
    }
    plan->self_broadening = calloc(spectroscopy->absorber_count + 1, sizeof(double));
    if (plan->self_broadening == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t gas = 0; layout->state_count > 1 && gas < spectroscopy->absorber_count; gas++) {
        plan->self_broadening[gas] = fw_self_broadening(&spectroscopy->absorbers[gas]->lines);
    }
    return FW_OK;
}

void fw_column_plan_free(ColumnPlan *plan)
{
    fw_layout_free(&plan->layout);
    fw_grid_free(&plan->grid);
    fw_grid_free(&plan->flux_grid);
    free(plan->flux_edges);
    free(plan->variations);
    free(plan->self_broadening);
    *plan = (ColumnPlan){0};
}
