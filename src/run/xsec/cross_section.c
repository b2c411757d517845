#include "run/xsec/cross_section.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "store/clipping.h"

/* molecules/cm2. It keeps far wings within the range of single precision, and dividing by a power
 * of two rounds nothing. */
#define COLUMN 0x1p66

static fw_status check_state(const GasState *state, fw_error *error)
{
    if (!(state->pressure > 0.0 && isfinite(state->pressure))) {
        return BAD_INPUT(error, "the pressure is %g Pa, but must be above zero", state->pressure);
    }
    if (!(state->temperature > 0.0 && isfinite(state->temperature))) {
        return BAD_INPUT(error, "the temperature is %g K, but must be above zero",
                         state->temperature);
    }
    return fw_amount_check(state->gas, state->fraction, error);
}

static fw_status find_gas(const Inputs *inputs, const char *name, size_t *index, fw_error *error)
{
    char list[400] = "";
    for (*index = 0; *index < inputs->gas_count; ++*index) {
        if (fw_gas_same(inputs->gases[*index], name)) {
            return FW_OK;
        }
        fw_word_list_add(list, sizeof list, inputs->gases[*index]);
    }
    return BAD_INPUT(error, "there are no lines of %.80s and no table; the gases are %s", name,
                     list);
}

fw_status fw_cross_section_plan(const Inputs *inputs, const GasState *state, int threads,
                                CrossSection *section, Warnings *warnings, fw_error *error)
{
    const Config *config = inputs->config;
    size_t index = 0;
    *section =
        (CrossSection){.inputs = inputs, .threads = threads > 0 ? threads : omp_get_max_threads()};
    TRY(find_gas(inputs, state->gas, &index, error));
    TRY(check_state(state, error));
    section->gas = inputs->gases[index];

    const double column = COLUMN;
    const Slab slab = {.pressure = state->pressure / PASCAL_PER_ATM,
                       .temperature = state->temperature,
                       .fraction = &state->fraction,
                       .column = &column};
    GridRequest grid = {.spectrum = &config->spectrum,
                        .instrument = inputs->instrument,
                        .rows = 1,
                        .method = config->method};
    if (index < inputs->absorber_count) {
        const LineSumRequest lines = {.gases = &inputs->absorbers[index],
                                      .gas_count = 1,
                                      .slabs = &slab,
                                      .slab_count = 1,
                                      .method = config->method,
                                      .tolerance = config->tolerance,
                                      .low = inputs->low,
                                      .high = inputs->high,
                                      .part_low = inputs->low,
                                      .part_high = inputs->high,
                                      .threads = section->threads,
                                      .isa = inputs->isa};
        TRY(fw_line_sum_create(&lines, &section->lines, warnings, error));
        grid.resolving_step = fw_grid_resolving_step(&lines);
    }
    TRY(fw_grid_create(&grid, &section->grid, warnings, error));

    const double no_air = 0.0; /* what colliding pairs absorb belongs to no one gas */
    const TableSumRequest tables = {.tables = inputs->tables,
                                    .gases = &section->gas,
                                    .gas_count = 1,
                                    .slabs = &slab,
                                    .slab_count = 1,
                                    .air_column = &no_air,
                                    .low = inputs->low,
                                    .high = inputs->high,
                                    .isa = inputs->isa};
    return fw_table_sum_create(&tables, &section->tables, warnings, error);
}

void fw_cross_section_free(CrossSection *section)
{
    if (section->lines != NULL) {
        fw_line_sum_destroy(section->lines);
    }
    fw_table_sum_destroy(section->tables);
    fw_grid_free(&section->grid);
    *section = (CrossSection){0};
}

/* One thread's memory, and what it made of its last chunk. */
typedef struct {
    LineWorkspace *workspace;
    double *wavenumber;
    Block depth;
    Block values; /* one row of doubles, in cm2/molecule */
    Clipped clipped;
    OutputSpan span;
    DoubleArray sums; /* with a smoother: [output of the span][weight, value] */
    fw_error error;
} Worker;

/* What the chunks add to, in their order. */
typedef struct {
    SpectrumSink sink;
    Clipping clipping;
    double *sums; /* with a smoother: [stored point][weight, value] */
    _Atomic fw_status status;
} Collector;

static fw_status smooth_chunk(const CrossSection *section, size_t chunk, Worker *worker)
{
    const Smoother *smoother = section->grid.smoother;
    const SmootherChunk points = fw_grid_smoother_chunk(&section->grid, chunk, worker->wavenumber);
    DoubleArray *sums = &worker->sums;
    worker->span = fw_smoother_span(smoother, &points);
    sums->count = 2 * worker->span.count;
    if (!ARRAY_RESERVE(sums->values, sums->capacity, sums->count + 1)) {
        return OUT_OF_MEMORY(&worker->error);
    }
    memset(sums->values, 0, sums->count * sizeof(double));
    return fw_smoother_add(smoother, section->inputs->isa, &points, &worker->values, sums->values,
                           &worker->error);
}

static fw_status compute_chunk(const CrossSection *section, size_t chunk, Worker *worker)
{
    const Config *config = section->inputs->config;
    fw_error *error = &worker->error;
    if (worker->workspace == NULL || worker->wavenumber == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const size_t count = fw_grid_chunk(&section->grid, chunk, worker->wavenumber);
    const bool single =
        config->method == METHOD_FAST && fw_block_single_suffices(config->tolerance);
    TRY(fw_block_shape(&worker->depth, 1, count, single, error));
    TRY(fw_block_shape(&worker->values, 1, count, false, error));
    worker->clipped = (Clipped){0};
    if (section->lines != NULL) {
        TRY(fw_line_sum_evaluate(section->lines, worker->workspace, worker->wavenumber,
                                 &worker->depth, &worker->clipped, error));
    } else {
        memset(worker->depth.values, 0, count * (single ? sizeof(float) : sizeof(double)));
    }
    fw_table_sum_add(section->tables, worker->wavenumber, &worker->depth);

    double *values = worker->values.values;
    for (size_t i = 0; i < count; i++) {
        values[i] = fw_block_get(&worker->depth, 0, i) / COLUMN;
        if (!isfinite(values[i])) {
            return BAD_INPUT(error,
                             "the cross-section at %.9g cm-1 is not finite; check the pressure, "
                             "the temperature and the widths of the lines",
                             worker->wavenumber[i]);
        }
    }
    return section->grid.smoother != NULL ? smooth_chunk(section, chunk, worker) : FW_OK;
}

static fw_status collect_chunk(const Grid *grid, size_t chunk, Worker *worker, Collector *collector)
{
    fw_clipping_add(&collector->clipping, &worker->clipped);
    if (collector->sums == NULL) {
        return collector->sink.take(collector->sink.context, grid->chunk_start[chunk],
                                    worker->values.count, worker->values.values, &worker->error);
    }
    for (size_t i = 0; i < worker->sums.count; i++) {
        collector->sums[2 * worker->span.first + i] += worker->sums.values[i];
    }
    return FW_OK;
}

/* Each thread of a parallel region runs this. */
static void work(const CrossSection *section, const RunControl *control, Collector *collector,
                 fw_error *error)
{
    const Grid *grid = &section->grid;
    Worker worker = {.workspace = fw_line_workspace_create(),
                     .wavenumber = malloc(grid->longest_chunk * sizeof(double))};
#pragma omp for ordered schedule(dynamic)
    for (size_t chunk = 0; chunk < grid->chunk_count; chunk++) {
        fw_status status = collector->status;
        if (status == FW_OK && control->stop != NULL && *control->stop != 0) {
            status = FAILED(&worker.error, "stopped by a signal; nothing was written");
        }
        if (status == FW_OK) {
            status = compute_chunk(section, chunk, &worker);
        }
#pragma omp ordered
        if (collector->status == FW_OK) {
            collector->status =
                status == FW_OK ? collect_chunk(grid, chunk, &worker, collector) : status;
            if (collector->status != FW_OK) {
                fw_error_set(error, "%s", worker.error.message);
            } else if (control->progress != NULL) {
                control->progress(control->context, (double)grid->chunk_start[chunk + 1] /
                                                        (double)grid->samples.count);
            }
        }
    }
    if (worker.workspace != NULL) {
        fw_line_workspace_destroy(worker.workspace);
    }
    fw_block_free(&worker.depth);
    fw_block_free(&worker.values);
    free(worker.wavenumber);
    free(worker.sums.values);
}

fw_status fw_cross_section_compute(const CrossSection *section, SpectrumSink sink,
                                   const RunControl *control, Warnings *warnings, fw_error *error)
{
    const Grid *grid = &section->grid;
    Collector collector = {.sink = sink};
    if (grid->smoother != NULL) {
        collector.sums = calloc(grid->stored.count, 2 * sizeof(double));
        if (collector.sums == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    if (control->progress != NULL) {
        control->progress(control->context, 0.0);
    }
#pragma omp parallel num_threads(section->threads) if (grid->chunk_count > 1)
    work(section, control, &collector, error);

    fw_status status = collector.status;
    if (status == FW_OK && collector.sums != NULL) {
        for (size_t i = 0; i < grid->stored.count; i++) {
            collector.sums[i] = collector.sums[2 * i + 1] / collector.sums[2 * i];
        }
        status = sink.take(sink.context, 0, grid->stored.count, collector.sums, error);
    }
    if (status == FW_OK) {
        fw_clipping_warn(&collector.clipping, section->gas, warnings);
    }
    free(collector.sums);
    return status;
}
