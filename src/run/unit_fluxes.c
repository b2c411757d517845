/* One chunk of one column's fluxes. */
#include "run/unit.h"

typedef struct {
    const Column *column;
    const FluxStates *fluxes;
    const Worker *worker;
    double *sums;
} Job;

/* The user's points, with the weights of the trapezoid rule. If the step does not divide the range,
 * the point at that end also stands for what is left over. */
static fw_status sample_grid(const Schedule *schedule, size_t chunk, Worker *worker,
                             fw_error *error)
{
    const Grid *grid = &schedule->flux_grid;
    DoubleArray *points = &worker->wavenumber;
    DoubleArray *weights = &worker->weight;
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
    fw_spectrum_bounds(&schedule->inputs->config->spectrum, &low, &high);
    weights->values[0] += chunk == 0 ? points->values[0] - low : 0;
    weights->values[count - 1] +=
        chunk + 1 == grid->chunk_count ? high - points->values[count - 1] : 0;
    points->count = weights->count = count;
    return FW_OK;
}

static fw_status visit(void *context, size_t state, size_t first, const Block *depth,
                       fw_error *error)
{
    const Job *job = context;
    const Schedule *schedule = job->column->schedule;
    const Scene scene = fw_air_scene(schedule->inputs, &job->fluxes->states[state]);
    const FluxPoints points = {job->worker->wavenumber.values + first,
                               job->worker->weight.values + first};
    return fw_flux_add(&schedule->flux, &scene, job->column->tropopause, points, depth,
                       job->sums + state * fw_flux_sum_count(&schedule->flux), error);
}

fw_status fw_fluxes_compute(const Column *column, const FluxStates *fluxes, size_t chunk,
                            Worker *worker, Yield yield, fw_error *error)
{
    const double *edges = column->schedule->flux_edges + chunk;
    TRY(column->sampler != NULL ? fw_flux_sample(column->sampler, edges[0], edges[1],
                                                 &worker->wavenumber, &worker->weight, error)
                                : sample_grid(column->schedule, chunk, worker, error));
    Job job = {column, fluxes, worker, yield.sums};
    const DepthChunk points = {worker->wavenumber.values, worker->wavenumber.count, yield.clipped,
                               visit, &job};
    return fw_depths_visit(fluxes->depths, &worker->depth, &points, error);
}
