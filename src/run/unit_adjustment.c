/* The closing unit under climate.adjust, which runs over the column's whole spectrum a few times.
 */
#include <stdlib.h>
#include <string.h>

#include "base/ordered.h"
#include "climate/adjustment.h"
#include "run/unit.h"

#define USUAL_PASSES 3.0

typedef struct {
    const Column *column;
    const Crew *crew;
    size_t chunks_taken; /* in all passes */
    /* Of the pass at hand. */
    const FluxStates *fluxes;
    size_t sum_count;
    double *sums;
    Clipping *clipping; /* null after the first, which is the one that the result's fluxes have */
} Passes;

static fw_status compute_chunk(void *context, uint64_t chunk, int thread, void *memory,
                               fw_error *error)
{
    const Passes *passes = context;
    const Layout *layout = &passes->column->schedule->layout;
    memset(memory, 0, fw_yield_size(layout, passes->sum_count));
    return fw_fluxes_compute(passes->column, passes->fluxes, chunk, &passes->crew->workers[thread],
                             fw_yield_in(layout, memory), error);
}

static fw_status take_chunk(void *context, uint64_t chunk, const void *memory, fw_error *error)
{
    (void)chunk;
    (void)error;
    Passes *passes = context;
    const Schedule *schedule = passes->column->schedule;
    const Yield yield = fw_yield_in(&schedule->layout, memory);
    for (size_t i = 0; i < passes->sum_count; i++) {
        passes->sums[i] += yield.sums[i];
    }
    if (passes->clipping != NULL) {
        fw_yield_add_clipping(&schedule->layout, yield, passes->clipping);
    }
    /* The number of passes is not known ahead, so the share only nears 1. */
    const double done = (double)++passes->chunks_taken / (double)schedule->flux_chunk_count;
    passes->crew->progress(passes->crew->context,
                           done < USUAL_PASSES ? done / (USUAL_PASSES + 1) : 1 - 1 / (done + 1));
    return FW_OK;
}

static fw_status run_pass(Passes *passes, const FluxStates *fluxes, double *sums, fw_error *error)
{
    const Schedule *schedule = passes->column->schedule;
    passes->fluxes = fluxes;
    passes->sum_count = fluxes->state_count * fw_flux_sum_count(&schedule->flux);
    passes->sums = memset(sums, 0, passes->sum_count * sizeof *sums);
    const OrderedLoop loop = {.end = schedule->flux_chunk_count,
                              .yield_size = fw_yield_size(&schedule->layout, passes->sum_count),
                              .threads = passes->crew->threads,
                              .stop = passes->crew->stop,
                              .context = passes,
                              .compute = compute_chunk,
                              .take = take_chunk};
    const fw_status status = fw_ordered_loop(&loop, error);
    passes->fluxes = NULL;
    passes->clipping = NULL;
    return status;
}

/* A FluxRun. */
static fw_status run_profiles(void *context, const Profile *profiles, size_t count, double *sums,
                              fw_error *error)
{
    Passes *passes = context;
    ColumnState *states = calloc(count, sizeof *states);
    if (states == NULL) {
        return OUT_OF_MEMORY(error);
    }
    fw_status status = FW_OK;
    for (size_t s = 0; s < count && status == FW_OK; s++) {
        status = fw_air_for_fluxes(&profiles[s], &states[s], error);
    }
    FluxStates fluxes = {states, count, NULL};
    if (status == FW_OK) {
        status = fw_column_plan_fluxes(passes->column, &fluxes, passes->crew->threads, error);
    }
    if (status == FW_OK) {
        status = run_pass(passes, &fluxes, sums, error);
    }
    fw_depths_destroy(fluxes.depths);
    for (size_t s = 0; s < count; s++) {
        fw_air_free(&states[s]);
    }
    free(states);
    return status;
}

static fw_status adjust(Passes *passes, double *sums, Profile *profiles, double *values,
                        fw_error *error)
{
    const Column *column = passes->column;
    const Schedule *schedule = column->schedule;
    const Layout *layout = &schedule->layout;
    const Closing closing = fw_layout_closing(layout);
    TRY(run_pass(passes, &column->fluxes, sums, error));
    const size_t stored = fw_layout_flux_values(layout);
    for (size_t s = 0; s < column->state_count; s++) {
        memcpy(values + closing.fluxes + s * stored, sums + s * fw_flux_sum_count(&schedule->flux),
               stored * sizeof *sums);
        profiles[s] = column->states[s].profile;
    }
    const AdjustmentRequest request = {.plan = &schedule->flux,
                                       .tropopause = column->tropopause,
                                       .scenario_count = layout->scenarios.count,
                                       .names = (const char *const *)layout->scenarios.items,
                                       .profiles = profiles,
                                       .sums = sums,
                                       .tolerance = schedule->inputs->config->tolerance,
                                       .run = run_profiles,
                                       .context = passes};
    return fw_adjust(&request, values + closing.adjusted_forcing, values + closing.warming, error);
}

fw_status fw_adjustment_compute(const Column *column, const Crew *crew, double *values,
                                Clipping *clipping, fw_error *error)
{
    const Schedule *schedule = column->schedule;
    const size_t gas_count = schedule->layout.gases.count;
    double *sums = calloc(column->state_count * fw_flux_sum_count(&schedule->flux), sizeof *sums);
    Profile *profiles = calloc(column->state_count, sizeof *profiles);
    Clipping *clipped = calloc(gas_count + 1, sizeof *clipped);
    Passes passes = {.column = column, .crew = crew, .clipping = clipped};
    const fw_status status = sums == NULL || profiles == NULL || clipped == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : adjust(&passes, sums, profiles, values, error);
    for (size_t gas = 0; status == FW_OK && gas < gas_count; gas++) {
        fw_clipping_join(&clipping[gas], &clipped[gas]);
    }
    free(sums);
    free(profiles);
    free(clipped);
    return fw_column_locate(column, status, error);
}
