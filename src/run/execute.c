#include "run/execute.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/ordered.h"
#include "run/unit.h"

enum {
    /* A column with this many units for each thread keeps them all busy by itself. */
    UNITS_A_THREAD = 4
};

typedef struct {
    Column column;
    Warnings warnings;
    fw_status status;
    fw_error error;
} Prepared;

/* A run goes through its columns in batches: it prepares some, then computes all their units. */
typedef struct {
    Execution execution;
    const Layout *layout;
    Crew crew;
    Prepared *batch;
    size_t first_column; /* of the batch */
} Run;

/* `share` is how much of the next unit is done. */
static void report_progress(void *context, double share)
{
    const Execution *execution = &((const Run *)context)->execution;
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

static fw_status compute_unit(void *context, uint64_t number, int thread, void *memory,
                              fw_error *error)
{
    const Run *run = context;
    const WorkUnit unit = fw_layout_unit(run->layout, number);
    const Column *column = &run->batch[unit.column - run->first_column].column;
    Output *output = run->execution.output;
    Worker *worker = &run->crew.workers[thread];
    memset(memory, 0, fw_yield_size(run->layout, fw_layout_sum_count(run->layout, unit)));
    const Yield yield = fw_yield_in(run->layout, memory);
    if (unit.kind == UNIT_SPECTRA) {
        return fw_spectra_compute(column, number, output, worker, yield, error);
    }
    if (unit.kind == UNIT_FLUXES) {
        return fw_fluxes_compute(column, &column->fluxes, unit.chunk, worker, yield, error);
    }
    fw_column_close(column, yield.sums);
    if (!run->layout->adjust) {
        return FW_OK;
    }
    return fw_adjustment_compute(column, &run->crew, yield.sums, fw_output_clipping(output), error);
}

static fw_status take_unit(void *context, uint64_t number, const void *memory, fw_error *error)
{
    const Run *run = context;
    const Yield yield = fw_yield_in(run->layout, memory);
    fw_yield_add_clipping(run->layout, yield, fw_output_clipping(run->execution.output));
    TRY(fw_output_add(run->execution.output, number, yield.sums, error));
    report_progress(context, 0);
    return FW_OK;
}

static fw_status compute_until(Run *run, uint64_t end, int threads, fw_error *error)
{
    const OrderedLoop loop = {.first = fw_output_next(run->execution.output),
                              .end = end,
                              .yield_size =
                                  fw_yield_size(run->layout, fw_layout_most_sums(run->layout)),
                              .threads = threads,
                              .stop = run->crew.stop,
                              .context = run,
                              .compute = compute_unit,
                              .take = take_unit};
    return fw_ordered_loop(&loop, error);
}

static void prepare_column(const Run *run, size_t place, Part units, int threads)
{
    Prepared *prepared = &run->batch[place];
    prepared->status =
        fw_column_create(run->execution.schedule, run->first_column + place, units, threads,
                         &prepared->column, &prepared->warnings, &prepared->error);
}

static fw_status prepare_batch(const Run *run, size_t count, Part units, fw_error *error)
{
    if (count == 1) {
        prepare_column(run, 0, units, run->crew.threads);
    } else {
#pragma omp parallel for schedule(dynamic) num_threads(run->crew.threads)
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

/* An adjustment has parallel loops of its own, so its unit runs alone. */
static fw_status run_batch(Run *run, size_t count, Part units, fw_error *error)
{
    TRY(prepare_batch(run, count, units, error));
    if (run->layout->adjust) {
        TRY(compute_until(run, units.end - 1, run->crew.threads, error));
    }
    return compute_until(run, units.end, run->layout->adjust ? 1 : run->crew.threads, error);
}

static size_t batch_size(const Layout *layout, size_t threads)
{
    const size_t units = fw_layout_column_units(layout);
    if (layout->adjust || threads == 1 || units >= UNITS_A_THREAD * threads) {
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
            left >= most ? most : (2 * left > (size_t)run->crew.threads ? left : 1);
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
    Run run = {.execution = *execution, .layout = &execution->schedule->layout};
    const size_t most = batch_size(run.layout, (size_t)threads);
    run.crew = (Crew){.workers = calloc((size_t)threads, sizeof(Worker)),
                      .threads = threads,
                      .stop = execution->control.stop,
                      .progress = report_progress,
                      .context = &run};
    run.batch = calloc(most, sizeof *run.batch);
    const fw_status status = run.crew.workers == NULL || run.batch == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : run_batches(&run, most, error);
    for (int thread = 0; run.crew.workers != NULL && thread < threads; thread++) {
        fw_worker_free(&run.crew.workers[thread]);
    }
    free(run.crew.workers);
    free(run.batch);
    return status;
}
