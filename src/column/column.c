/* Making a column ready for its units of work. */
#include "column/column.h"

#include <math.h>
#include <stdlib.h>

#include "base/search.h"
#include "column/accuracy.h"
#include "column/diagnostics.h"
#include "column/ensemble/reduction.h"
#include "column/jacobians.h"
#include "column/sky.h"
#include "column/sun.h"

fw_status fw_column_create(const ColumnPlan *plan, Column *column, fw_error *error)
{
    *column = (Column){plan, .states = calloc(plan->layout.state_count, sizeof(ColumnState))};
    return column->states == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

static OpticsRequest request_for(const ColumnPlan *plan, UnitKind kind, ChunkRange chunks)
{
    if (kind == UNIT_FLUXES || plan->grid.own_points) {
        const bool fluxes = kind == UNIT_FLUXES;
        const double *edges = fluxes ? plan->flux_edges : plan->grid.chunk_edge;
        return (OpticsRequest){.low = edges[0],
                               .high =
                                   edges[fluxes ? plan->flux_chunk_count : plan->grid.chunk_count],
                               .part_low = edges[chunks.first],
                               .part_high = edges[chunks.end]};
    }
    const Axis *samples = &plan->grid.samples;
    const size_t *start = plan->grid.chunk_start;
    return (OpticsRequest){.low = fw_axis_wavenumber(samples, 0),
                           .high = fw_axis_wavenumber(samples, samples->count - 1),
                           .part_low = fw_axis_wavenumber(samples, start[chunks.first]),
                           .part_high = fw_axis_wavenumber(samples, start[chunks.end] - 1)};
}

fw_status fw_column_plan_optics(Column *column, UnitKind kind, size_t state_count,
                                ChunkRange chunks, int threads, Warnings *warnings, fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    column->tolerance[kind] = fw_accuracy_tolerance(plan, kind, column->states, state_count);
    Slabs *slabs = calloc(state_count, sizeof *slabs);
    fw_status status = slabs == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t s = 0; s < state_count && status == FW_OK; s++) {
        const Layers *layers = &column->states[s].layers;
        status =
            fw_state_slabs(&plan->options, &column->states[s],
                           kind == UNIT_FLUXES ? layers->count : layers->total, &slabs[s], error);
    }
    if (status == FW_OK) {
        OpticsRequest request = request_for(plan, kind, chunks);
        if (kind == UNIT_FLUXES) {
            const double end = fw_end_of_light(&plan->options, column->states, state_count);
            const size_t lit = fw_count_below(plan->flux_edges, chunks.end, end);
            request.part_high = plan->flux_edges[lit > chunks.first ? lit : chunks.first + 1];
        }
        request.spectroscopy = &plan->options.spectroscopy;
        request.states = slabs;
        request.state_count = state_count;
        request.self_broadening = plan->self_broadening;
        request.threads = threads;
        request.lookup_error = &column->lookup_error;
        fw_jacobians_request(column, kind, &request);
        request.table = kind == UNIT_SPECTRA
                            ? column->table
                            : (column->reduction != NULL ? column->reduction->table : NULL);
        fw_accuracy_share_out(plan, kind, column->states, slabs, &request);
        status = fw_optics_create(&request, &column->optics[kind], warnings, error);
    }
    for (size_t s = 0; slabs != NULL && s < state_count; s++) {
        fw_slabs_free(&slabs[s]);
    }
    free(slabs);
    return status;
}

fw_status fw_column_plan_points(Column *column, size_t count, fw_error *error)
{
    if (column->reduction != NULL || column->plan->flux_grid.chunk_count > 0) {
        return FW_OK;
    }
    const ColumnOptions *options = &column->plan->options;
    const Layers **layers = (const Layers **)calloc(count, sizeof(void *));
    if (layers == NULL) {
        return OUT_OF_MEMORY(error);
    }
    double surface = 0;
    for (size_t s = 0; s < count; s++) {
        layers[s] = &column->states[s].layers;
        surface = fmax(surface, column->states[s].profile.surface_temperature);
    }
    const double unlikeness = fw_accuracy_unlikeness(column->plan, column->states, count);
    const FluxSamplerRequest request = {
        .gases = options->spectroscopy.absorbers,
        .gas_count = options->spectroscopy.absorber_count,
        .scenarios = layers,
        .scenario_count = count,
        .options = *options->fluxes,
        .tolerance = column->tolerance[UNIT_FLUXES],
        .line_errors = fw_accuracy_of_sampling(options->tolerance, unlikeness),
        .sun = fw_brightest_sunlight(options, column->states, count),
        .surface_temperature = surface,
        .tables = options->spectroscopy.tables,
        .emissivity = options->emissivity};
    const fw_status status = fw_flux_sampler_create(&request, &column->sampler, error);
    free((void *)layers);
    return status;
}

static fw_status warm_for_feedback(const Profile *baseline, ColumnState *warmed, fw_error *error)
{
    TRY(fw_profile_copy(baseline, &warmed->profile, error));
    const fw_status status =
        fw_profile_warm(&warmed->profile, FEEDBACK_WARMING, HUMIDITY_FIXED_RELATIVE, error);
    if (status != FW_OK) {
        fw_error_prefix(error, "climate.feedback: ");
        return status;
    }
    return fw_state_divide(warmed, error);
}

fw_status fw_column_complete(Column *column, fw_error *error)
{
    const ColumnOptions *options = &column->plan->options;
    const Profile *baseline = &column->states[0].profile;
    column->tropopause = fw_tropopause(baseline->level_count, baseline->pressure,
                                       baseline->temperature, baseline->altitude);
    ColumnState *warmed = column->states + options->scenario_count;
    return options->feedback && warmed->profile.level_count == 0
               ? warm_for_feedback(baseline, warmed, error)
               : FW_OK;
}

static fw_status prepare_spectra(Column *column, ChunkRange chunks, int threads, Warnings *warnings,
                                 fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    const size_t scenarios = plan->options.scenario_count;
    const bool temperatures = fw_layout_stores(&plan->layout, "brightness_temperature");
    for (size_t s = 0; temperatures && s < scenarios; s++) {
        TRY(fw_sky_survey(plan, column->table, &column->states[s], threads, error));
    }
    TRY(fw_column_plan_optics(column, UNIT_SPECTRA, scenarios, chunks, threads, warnings, error));
    return plan->grid.own_points
               ? fw_path_sampler_create(plan, column->states, column->tolerance[UNIT_SPECTRA],
                                        &column->path_sampler, error)
               : FW_OK;
}

fw_status fw_column_prepare(Column *column, const ChunkRange chunks[UNIT_CLOSING], int threads,
                            Warnings *warnings, fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    if (chunks[UNIT_SPECTRA].first < chunks[UNIT_SPECTRA].end) {
        TRY(fw_jacobians_prepare(column, UNIT_SPECTRA, error));
        TRY(prepare_spectra(column, chunks[UNIT_SPECTRA], threads, warnings, error));
    }
    if (chunks[UNIT_FLUXES].first == chunks[UNIT_FLUXES].end) {
        return FW_OK;
    }
    TRY(fw_column_complete(column, error));
    TRY(fw_jacobians_prepare(column, UNIT_FLUXES, error));
    if (column->reduction != NULL &&
        !fw_span_holds(&column->reduction->span, &plan->options, column->states,
                       plan->layout.state_count, false)) {
        column->reduction = NULL;
    }
    TRY(fw_column_plan_optics(column, UNIT_FLUXES, plan->layout.state_count, chunks[UNIT_FLUXES],
                              threads, warnings, error));
    return fw_column_plan_points(column, plan->layout.state_count, error);
}

Scene fw_column_scene(const Column *column, UnitKind kind, size_t state)
{
    Scene scene = fw_state_scene(&column->plan->options, &column->states[state]);
    const bool sparse = kind == UNIT_FLUXES && column->reduction != NULL;
    scene.tolerance = column->tolerance[kind] * (sparse ? SPARSE_PLANCK_FACTOR : 1);
    return scene;
}

void fw_column_free(Column *column)
{
    fw_optics_free(&column->optics[UNIT_SPECTRA]);
    fw_optics_free(&column->optics[UNIT_FLUXES]);
    fw_jacobians_destroy(column->jacobians[UNIT_SPECTRA]);
    fw_jacobians_destroy(column->jacobians[UNIT_FLUXES]);
    fw_flux_sampler_destroy(column->sampler);
    fw_path_sampler_destroy(column->path_sampler);
    for (size_t s = 0; column->states != NULL && s < column->plan->layout.state_count; s++) {
        fw_state_free(&column->states[s]);
    }
    free(column->states);
    *column = (Column){0};
}

void fw_column_workspace_free(ColumnWorkspace *workspace)
{
    fw_optics_workspace_free(&workspace->optics);
    free(workspace->wavenumber.values);
    free(workspace->weight.values);
    free(workspace->edge.values);
    fw_block_free(&workspace->rows);
    *workspace = (ColumnWorkspace){0};
}
