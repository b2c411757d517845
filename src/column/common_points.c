#include "column/common_points.h"

#include <stdlib.h>

#include "column/path_sampling.h"

/* The points are chosen for a tolerance this much tighter, to serve the columns not looked at. */
#define MARGIN 4.0

enum {
    SURVEYED_COLUMNS = 16
};

/* Reads evenly spaced columns, in all scenarios. */
static fw_status read_states(const ColumnPlan *plan, const StateSource *source, ColumnState *states,
                             size_t *count, fw_error *error)
{
    for (size_t i = 0; i < SURVEYED_COLUMNS * plan->options.scenario_count; i++) {
        const size_t column =
            i % SURVEYED_COLUMNS * (plan->layout.column_count - 1) / (SURVEYED_COLUMNS - 1);
        const fw_status status = source->read(source->context, &plan->options, column,
                                              i / SURVEYED_COLUMNS, &states[*count], error);
        if (status == FW_OK) {
            ++*count;
            continue;
        }
        fw_state_free(&states[*count]);
        TRY(status == FW_BAD_INPUT ? FW_OK : status);
    }
    return FW_OK;
}

static fw_status append(DoubleArray *all, const DoubleArray *some, fw_error *error)
{
    for (size_t i = 0; i < some->count; i++) {
        TRY(fw_doubles_push(all, some->values[i], error));
    }
    return FW_OK;
}

/* The chunks between the channels have no points, and are left out. */
static fw_status gather(const PathSampler *sampler, size_t chunks, Grid *grid, fw_error *error)
{
    DoubleArray points = {0};
    DoubleArray edges = {0};
    DoubleArray all_points = {0};
    DoubleArray all_edges = {0};
    grid->chunk_start = calloc(chunks + 1, sizeof *grid->chunk_start);
    fw_status status = grid->chunk_start == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t chunk = 0; status == FW_OK && chunk < chunks; chunk++) {
        status = fw_path_sample(sampler, chunk, &points, &edges, error);
        if (status == FW_OK && points.count > 0) {
            status = append(&all_points, &points, error);
            status = status == FW_OK ? append(&all_edges, &edges, error) : status;
            grid->chunk_start[++grid->chunk_count] = all_points.count;
            grid->longest_chunk =
                points.count > grid->longest_chunk ? points.count : grid->longest_chunk;
        }
    }
    grid->samples.count = all_points.count;
    grid->samples.list = all_points.values;
    grid->sample_edge = all_edges.values;
    free(points.values);
    free(edges.values);
    return status;
}

fw_status fw_common_points(const ColumnPlan *plan, const StateSource *source, Grid *grid,
                           fw_error *error)
{
    *grid = (Grid){.samples = {.unit = plan->grid.samples.unit, .spacing = SPECTRAL_WAVENUMBER},
                   .stored = plan->grid.stored,
                   .response = plan->grid.response};
    ColumnState *states = calloc(SURVEYED_COLUMNS * plan->options.scenario_count, sizeof *states);
    if (states == NULL) {
        return OUT_OF_MEMORY(error);
    }
    /* The sampler takes all these states for the scenarios of one column. */
    ColumnPlan together = *plan;
    size_t *count = &together.options.scenario_count;
    *count = 0;
    together.options.tolerance /= MARGIN;
    PathSampler *sampler = NULL;
    fw_status status = read_states(plan, source, states, count, error);
    if (status == FW_OK && *count > 0) {
        status =
            fw_path_sampler_create(&together, states, together.options.tolerance, &sampler, error);
        status = status == FW_OK ? gather(sampler, plan->grid.chunk_count, grid, error) : status;
    }
    fw_path_sampler_destroy(sampler);
    for (size_t s = 0; s < *count; s++) {
        fw_state_free(&states[s]);
    }
    free(states);
    return status;
}
