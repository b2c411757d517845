/* A column's fluxes: their points, one chunk of them, and a pass over all the chunks. */
#include <stdlib.h>
#include <string.h>

#include "base/ascending.h"
#include "base/ordered.h"
#include "column/ensemble/reduction.h"
#include "column/solver.h"
#include "column/sun.h"
#include "transfer/solar_flux.h"

/* The user's points, with the weights of the trapezoid rule. If the step does not divide the range,
 * the point at that end also stands for what is left over. */
static fw_status sample_grid(const ColumnPlan *plan, size_t chunk, ColumnWorkspace *workspace,
                             fw_error *error)
{
    const Grid *grid = &plan->flux_grid;
    DoubleArray *points = &workspace->wavenumber;
    DoubleArray *weights = &workspace->weight;
    if (!ARRAY_RESERVE(points->values, points->capacity, grid->longest_chunk) ||
        !ARRAY_RESERVE(weights->values, weights->capacity, grid->longest_chunk)) {
        return OUT_OF_MEMORY(error);
    }
    const size_t count = fw_grid_chunk(grid, chunk, points->values);
    const ResponseChunk ends = fw_grid_response_chunk(grid, chunk, points->values);
    for (size_t i = 0; i < count; i++) {
        const double before = i > 0 ? points->values[i - 1] : ends.before;
        const double after = i + 1 < count ? points->values[i + 1] : ends.after;
        weights->values[i] = 0.5 * (after - before);
    }
    double low = 0;
    double high = 0;
    fw_spectrum_bounds(plan->options.spectrum, &low, &high);
    weights->values[0] += chunk == 0 ? points->values[0] - low : 0;
    weights->values[count - 1] +=
        chunk + 1 == grid->chunk_count ? high - points->values[count - 1] : 0;
    points->count = weights->count = count;
    return FW_OK;
}

/* A reduced set is one chunk. */
static fw_status sample_reduced(const Column *column, ColumnWorkspace *workspace, fw_error *error)
{
    const Reduction *reduction = column->reduction;
    const double end = fw_end_of_light(&column->plan->options, column->states,
                                       column->optics[UNIT_FLUXES].state_count);
    DoubleArray *points = &workspace->wavenumber;
    DoubleArray *weights = &workspace->weight;
    const size_t count =
        fw_count_below(reduction->table->wavenumber, reduction->table->point_count, end);
    if (!ARRAY_RESERVE(points->values, points->capacity, count + 1) ||
        !ARRAY_RESERVE(weights->values, weights->capacity, count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    memcpy(points->values, reduction->table->wavenumber, count * sizeof(double));
    memcpy(weights->values, reduction->weight, count * sizeof(double));
    points->count = weights->count = count;
    return FW_OK;
}

fw_status fw_sample_fluxes(const Column *column, size_t chunk, ColumnWorkspace *workspace,
                           fw_error *error)
{
    if (column->reduction != NULL) {
        return sample_reduced(column, workspace, error);
    }
    const double *edges = column->plan->flux_edges + chunk;
    const size_t states = column->optics[UNIT_FLUXES].state_count;
    if (edges[0] >= fw_end_of_light(&column->plan->options, column->states, states)) {
        workspace->wavenumber.count = workspace->weight.count = 0;
        return FW_OK;
    }
    return column->sampler == NULL
               ? sample_grid(column->plan, chunk, workspace, error)
               : fw_flux_sample(column->sampler, edges[0], edges[1], &workspace->wavenumber,
                                &workspace->weight, error);
}

fw_status fw_solve_fluxes(const SpectralWindow *window, fw_error *error)
{
    const Column *column = window->column;
    const FluxPlan *flux = &column->plan->flux;
    const Scene scene = fw_column_scene(column, UNIT_FLUXES, window->state);
    const ColumnOptions *options = &column->plan->options;
    const ColumnState *state = &column->states[window->state];
    const FluxPoints points = {window->wavenumber, window->weight, window->yield->each};
    const Block *depth = &window->optics.depth;
    double *sums = window->yield->fluxes + window->state * fw_flux_sum_count(flux);
    if (points.wavenumber[0] < fw_end_of_emission(options, state, 1)) {
        TRY(fw_flux_add(flux, &scene, column->tropopause, points, depth, sums, error));
    }
    const Sunlight sun = fw_state_sunlight(options, state);
    return sun.cosine > 0.0 ? fw_solar_flux_add(flux, &scene, &sun, options->rayleigh, points,
                                                depth, sums, error)
                            : FW_OK;
}

/* A chunk yields its fluxes, with their responses, and then any integrals of the layout. */
typedef struct {
    const Column *column;
    const ThreadTeam *team;
    double *fluxes, *integrals;
    size_t flux_count, integral_count;
    Clipping *clipping; /* may be null */
} FluxPass;

static fw_status compute_chunk(void *context, uint64_t chunk, int thread, void *memory,
                               fw_error *error)
{
    const FluxPass *pass = context;
    const Layout *layout = &pass->column->plan->layout;
    memset(memory, 0, fw_yield_size(layout, pass->flux_count + pass->integral_count));
    UnitYield yield = fw_yield_in(layout, memory);
    yield.sums = pass->integrals != NULL ? yield.fluxes + pass->flux_count : NULL;
    return fw_column_compute(pass->column, (WorkUnit){.kind = UNIT_FLUXES, .chunk = chunk},
                             &pass->team->workspaces[thread], &yield, error);
}

static fw_status take_chunk(void *context, uint64_t chunk, const void *memory, fw_error *error)
{
    (void)chunk;
    (void)error;
    const FluxPass *pass = context;
    const Layout *layout = &pass->column->plan->layout;
    const UnitYield yield = fw_yield_in(layout, memory);
    for (size_t i = 0; i < pass->flux_count; i++) {
        pass->fluxes[i] += yield.fluxes[i];
    }
    for (size_t i = 0; i < pass->integral_count; i++) {
        pass->integrals[i] += yield.fluxes[pass->flux_count + i];
    }
    if (pass->clipping != NULL) {
        fw_yield_add_clipping(layout, &yield, pass->clipping);
    }
    pass->team->chunk_done(pass->team->context);
    return FW_OK;
}

static fw_status run_pass(FluxPass pass, fw_error *error)
{
    const ColumnPlan *plan = pass.column->plan;
    pass.flux_count = pass.column->optics[UNIT_FLUXES].state_count * fw_flux_sum_count(&plan->flux);
    memset(pass.fluxes, 0, pass.flux_count * sizeof(double));
    const OrderedLoop loop = {
        .end = pass.column->reduction != NULL ? 1 : plan->flux_chunk_count,
        .yield_size = fw_yield_size(&plan->layout, pass.flux_count + pass.integral_count),
        .threads = pass.team->threads,
        .stop = pass.team->stop,
        .context = &pass,
        .compute = compute_chunk,
        .take = take_chunk};
    return fw_ordered_loop(&loop, error);
}

fw_status fw_column_fluxes(const Column *column, const ThreadTeam *team, const Record *record,
                           Clipping *clipping, double *fluxes, fw_error *error)
{
    const Layout *layout = record->layout;
    double *integrals = record->values + layout->integral_first;
    TRY(run_pass((FluxPass){column, team, fluxes, integrals, 0, layout->integral_count, clipping},
                 error));
    const FluxPlan *flux = &column->plan->flux;
    const size_t count = fw_flux_response_offset(flux, 0);
    for (size_t s = 0; s < layout->state_count; s++) {
        memcpy(integrals + s * count, fluxes + s * fw_flux_sum_count(flux), count * sizeof(double));
    }
    return FW_OK;
}

fw_status fw_column_other_fluxes(const Column *column, const ThreadTeam *team,
                                 const Profile *profiles, size_t count, double *fluxes,
                                 fw_error *error)
{
    Column other = *column;
    other.optics[UNIT_FLUXES] = (Optics){0};
    other.states = calloc(count, sizeof *other.states);
    fw_status status = other.states == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t s = 0; s < count && status == FW_OK; s++) {
        other.states[s].profile = profiles[s]; /* borrowed */
        status = fw_state_divide(&other.states[s], error);
    }
    if (status == FW_OK && column->reduction != NULL && column->strayed != NULL) {
        *column->strayed |= !fw_span_holds(&column->reduction->span, &column->plan->options,
                                           other.states, count, true);
    }
    if (status == FW_OK) {
        const ChunkRange all = {0, column->plan->flux_chunk_count};
        status = fw_column_plan_optics(&other, UNIT_FLUXES, count, all, team->threads, NULL, error);
    }
    if (status == FW_OK) {
        status = run_pass((FluxPass){&other, team, .fluxes = fluxes}, error);
    }
    fw_optics_free(&other.optics[UNIT_FLUXES]);
    for (size_t s = 0; other.states != NULL && s < count; s++) {
        fw_layers_free(&other.states[s].layers);
    }
    free(other.states);
    return status;
}
