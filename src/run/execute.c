#include "run/execute.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/ordered.h"
#include "climate/sensitivity.h"
#include "column/ensemble/spectra.h"

enum {
    /* A column with this many units for each thread keeps them all busy by itself. */
    UNITS_A_THREAD = 4
};

#define USUAL_PASSES 3.0 /* over the spectrum, in an adjustment */

typedef struct {
    Column column;
    Warnings warnings;
    fw_status status;
    fw_error error;
} Prepared;

/* A run goes through its columns in batches: it prepares some, then computes all their units. */
typedef struct {
    Execution execution;
    const ColumnPlan *plan;
    const Layout *layout;
    LookupTable *table; /* of the spectra, or null */
    ThreadTeam team;
    size_t chunks_done; /* by the unit that has the whole team */
    Prepared *batch;
    size_t first_column; /* of the batch */
} Run;

/* `share` is how much of the next unit is done. */
static void report_progress(const Run *run, double share)
{
    const Execution *execution = &run->execution;
    if (execution->control.progress == NULL) {
        return;
    }
    const Schedule *schedule = execution->schedule;
    const uint64_t next = fw_output_next(execution->output);
    const double start = fw_schedule_work_before(schedule, execution->part.first);
    const double all = fw_schedule_work_before(schedule, execution->part.end) - start;
    const double done = (1 - share) * fw_schedule_work_before(schedule, next) +
                        share * fw_schedule_work_before(schedule, next + 1) - start;
    execution->control.progress(execution->control.context, all > 0 ? done / all : 1);
}

/* The number of passes is not known ahead, so the share only nears 1. */
static void report_chunk(void *context)
{
    Run *run = context;
    const double done = (double)++run->chunks_done / (double)run->plan->flux_chunk_count;
    report_progress(run, done < USUAL_PASSES ? done / (USUAL_PASSES + 1) : 1 - 1 / (done + 1));
}

static void report_nothing(void *context)
{
    (void)context;
}

static bool closes_fluxes(const ColumnPlan *plan)
{
    return plan->options.fluxes != NULL && plan->layout.flux_chunk_count == 0;
}

/* An iteration has parallel loops of its own, unless each of many columns takes one thread. */
static bool closes_with_team(const ColumnPlan *plan)
{
    return fw_column_iterates(&plan->options) && !plan->reduces;
}

/* Behind its yield, a unit that closes the fluxes has each gas's clipping. */
static size_t clipping_offset(const Run *run)
{
    return fw_yield_size(run->layout, fw_layout_most_sums(run->layout));
}

static size_t clipping_count(const Run *run)
{
    return closes_fluxes(run->plan) ? run->layout->gases.count : 0;
}

static fw_status close_fluxes(Run *run, WorkUnit unit, int thread, const Record *record,
                              Clipping *clipping, fw_error *error)
{
    const Column *column = &run->batch[unit.column - run->first_column].column;
    const Ensemble *ensemble = run->execution.ensemble;
    memset(clipping, 0, clipping_count(run) * sizeof *clipping);
    if (unit.column == 0 && ensemble->reduction != NULL) {
        memcpy(clipping, ensemble->clipping, clipping_count(run) * sizeof *clipping);
    }
    if (closes_with_team(run->plan)) {
        return fw_close_fluxes(column, &run->team, record, clipping, error);
    }
    const ThreadTeam alone = {&run->team.workspaces[thread], 1, run->team.stop, report_nothing,
                              NULL};
    return fw_close_fluxes(column, &alone, record, clipping, error);
}

typedef struct {
    const Output *output;
    uint64_t unit;
} RowsPlace;

static fw_status put_rows(void *context, size_t scenario, const Block *rows, fw_error *error)
{
    const RowsPlace *place = context;
    return fw_output_put_rows(place->output, place->unit, scenario, rows, error);
}

static fw_status compute_unit(void *context, uint64_t number, int thread, void *memory,
                              fw_error *error)
{
    Run *run = context;
    const Problem *problem = run->execution.problem;
    const WorkUnit unit = fw_layout_unit(run->layout, number);
    const Column *column = &run->batch[unit.column - run->first_column].column;
    memset(memory, 0, fw_yield_size(run->layout, fw_layout_sum_count(run->layout, unit)));
    UnitYield yield = fw_yield_in(run->layout, memory);
    if (unit.kind != UNIT_CLOSING) {
        yield.put_rows = put_rows;
        yield.context = &(RowsPlace){run->execution.output, number};
        return fw_column_compute(column, unit, &run->team.workspaces[thread], &yield, error);
    }
    const Record record = {run->layout, yield.sums};
    TRY(fw_problem_label(problem, unit.column, &record, error));
    fw_column_close(column, &record);
    if (closes_with_team(run->plan)) {
        run->chunks_done = 0;
    }
    fw_status status =
        closes_fluxes(run->plan)
            ? close_fluxes(run, unit, thread, &record,
                           (Clipping *)((char *)memory + clipping_offset(run)), error)
            : FW_OK;
    if (status == FW_OK && run->plan->options.equilibrium != NULL) {
        status = fw_equilibrate_column(column, &run->team, &record, error);
    }
    return fw_problem_locate(problem, unit.column, status, error);
}

static fw_status take_unit(void *context, uint64_t number, const void *memory, fw_error *error)
{
    const Run *run = context;
    const UnitYield yield = fw_yield_in(run->layout, memory);
    fw_yield_add_clipping(run->layout, &yield, fw_output_clipping(run->execution.output));
    const Clipping *clipping = (const Clipping *)((const char *)memory + clipping_offset(run));
    const bool closing = fw_layout_unit(run->layout, number).kind == UNIT_CLOSING;
    for (size_t gas = 0; closing && gas < clipping_count(run); gas++) {
        fw_clipping_join(&fw_output_clipping(run->execution.output)[gas], &clipping[gas]);
    }
    TRY(fw_output_add(run->execution.output, number, yield.sums, error));
    report_progress(run, 0);
    return FW_OK;
}

static fw_status compute_until(Run *run, uint64_t end, int threads, fw_error *error)
{
    const OrderedLoop loop = {.first = fw_output_next(run->execution.output),
                              .end = end,
                              .yield_size =
                                  clipping_offset(run) + clipping_count(run) * sizeof(Clipping),
                              .threads = threads,
                              .stop = run->team.stop,
                              .context = run,
                              .compute = compute_unit,
                              .take = take_unit};
    return fw_ordered_loop(&loop, error);
}

static size_t clamp_to(uint64_t unit, uint64_t first, size_t count)
{
    return unit <= first ? 0 : (unit - first < count ? unit - first : count);
}

/* Those of `count` chunks, from this unit on, that lie in the part. */
static ChunkRange chunks_in(Part part, uint64_t unit, size_t count)
{
    return (ChunkRange){clamp_to(part.first, unit, count), clamp_to(part.end, unit, count)};
}

static void prepare_column(const Run *run, size_t place, Part units, int threads)
{
    const Problem *problem = run->execution.problem;
    const Layout *layout = run->layout;
    const size_t index = run->first_column + place;
    const uint64_t first = (uint64_t)index * fw_layout_column_units(layout);
    /* The closing unit reports on the table, even if another shard had all the spectra. */
    const ChunkRange chunks[] = {
        run->table != NULL ? (ChunkRange){0, layout->chunk_count}
                           : chunks_in(units, first, layout->chunk_count),
        closes_fluxes(run->plan)
            ? (ChunkRange){0, run->plan->flux_chunk_count}
            : chunks_in(units, first + layout->chunk_count, layout->flux_chunk_count)};
    Prepared *prepared = &run->batch[place];
    fw_status status = fw_problem_column(problem, run->plan, index, &prepared->column,
                                         &prepared->warnings, &prepared->error);
    if (status == FW_OK) {
        prepared->column.table = run->table;
        prepared->column.reduction = run->execution.ensemble->reduction;
        status = fw_column_prepare(&prepared->column, chunks, threads, &prepared->warnings,
                                   &prepared->error);
    }
    prepared->status = fw_problem_locate(problem, index, status, &prepared->error);
}

static fw_status prepare_batch(const Run *run, size_t count, Part units, fw_error *error)
{
    if (count == 1) {
        prepare_column(run, 0, units, run->team.threads);
    } else {
#pragma omp parallel for schedule(dynamic) num_threads(run->team.threads)
        for (size_t place = 0; place < count; place++) {
            prepare_column(run, place, units, 1);
        }
    }
    for (size_t place = 0; place < count; place++) {
        const Prepared *prepared = &run->batch[place];
        for (size_t i = 0; i < prepared->warnings.count; i++) {
            fw_warnings_add_limited(run->execution.warnings, prepared->warnings.messages[i]);
        }
        if (prepared->status != FW_OK) {
            fw_error_set(error, "%s", prepared->error.message);
            return prepared->status;
        }
    }
    return FW_OK;
}

static fw_status run_batch(Run *run, size_t count, Part units, fw_error *error)
{
    TRY(prepare_batch(run, count, units, error));
    if (closes_with_team(run->plan)) {
        TRY(compute_until(run, units.end - 1, run->team.threads, error));
    }
    return compute_until(run, units.end, closes_with_team(run->plan) ? 1 : run->team.threads,
                         error);
}

static size_t batch_size(const ColumnPlan *plan, size_t threads)
{
    const size_t units = fw_layout_column_units(&plan->layout);
    if (closes_with_team(plan) || threads == 1 || units >= UNITS_A_THREAD * threads) {
        return 1;
    }
    return units < UNITS_A_THREAD ? UNITS_A_THREAD * threads : threads;
}

static fw_status run_batches(Run *run, size_t most, fw_error *error)
{
    const uint64_t per_column = fw_layout_column_units(run->layout);
    const uint64_t end = run->execution.part.end;
    report_progress(run, 0);
    while (fw_output_next(run->execution.output) < end) {
        Part units = {.first = fw_output_next(run->execution.output)};
        run->first_column = units.first / per_column;
        const size_t left = (end - 1) / per_column + 1 - run->first_column;
        /* With too few columns for the threads, each is better prepared by all of them. */
        const size_t count =
            left >= most ? most : (2 * left > (size_t)run->team.threads ? left : 1);
        units.end = count == left ? end : (run->first_column + count) * per_column;
        const fw_status status = run_batch(run, count, units, error);
        for (size_t place = 0; place < count; place++) {
            fw_column_free(&run->batch[place].column);
            fw_warnings_free(&run->batch[place].warnings);
        }
        TRY(status);
    }
    return FW_OK;
}

fw_status fw_execute(const Execution *execution, fw_error *error)
{
    const int threads = execution->threads > 0 ? execution->threads : omp_get_max_threads();
    const ColumnPlan *plan = execution->schedule->plan;
    Run run = {.execution = *execution, .plan = plan, .layout = &plan->layout};
    const size_t most = batch_size(plan, (size_t)threads);
    run.team = (ThreadTeam){.workspaces = calloc((size_t)threads, sizeof(ColumnWorkspace)),
                            .threads = threads,
                            .stop = execution->control.stop,
                            .chunk_done = report_chunk,
                            .context = &run};
    run.batch = calloc(most, sizeof *run.batch);
    LookupTable *own = NULL;
    LookupTable **table = execution->problem->kept != NULL ? execution->problem->kept : &own;
    fw_status status =
        run.team.workspaces == NULL || run.batch == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    if (status == FW_OK && plan->looks_up) {
        status = fw_ensemble_table(plan, table, error);
        run.table = *table;
    }
    if (status == FW_OK) {
        status = run_batches(&run, most, error);
    }
    fw_lookup_destroy(own);
    for (int thread = 0; run.team.workspaces != NULL && thread < threads; thread++) {
        fw_column_workspace_free(&run.team.workspaces[thread]);
    }
    free(run.team.workspaces);
    free(run.batch);
    return status;
}
