#include "run/xsec/cross_section.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/ordered.h"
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

/* One thread's memory. */
typedef struct {
    LineWorkspace *workspace;
    double *wavenumber;
    Block depth;
    Block values; /* for a response: one row of doubles, in cm2/molecule */
} Worker;

/* What one chunk gives. */
typedef struct {
    Clipped clipped;
    OutputSpan span; /* of the stored points */
    double values[]; /* cm2/molecule; with a response, [point of the span][weight, sum] */
} Yield;

typedef struct {
    const CrossSection *section;
    SpectrumSink sink;
    const RunControl *control;
    Worker *workers;
    Clipping clipping;
    double *sums; /* with a response: [stored point][weight, sum] */
} Computation;

static fw_status equip(const Grid *grid, Worker *worker, fw_error *error)
{
    if (worker->wavenumber == NULL) {
        worker->wavenumber = malloc(grid->longest_chunk * sizeof(double));
    }
    if (worker->workspace == NULL) {
        worker->workspace = fw_line_workspace_create();
    }
    return worker->workspace == NULL || worker->wavenumber == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

static void release(Worker *worker)
{
    if (worker->workspace != NULL) {
        fw_line_workspace_destroy(worker->workspace);
    }
    fw_block_free(&worker->depth);
    fw_block_free(&worker->values);
    free(worker->wavenumber);
}

/* Fills `values` at the worker's first `count` wavenumbers. */
static fw_status evaluate(const CrossSection *section, Worker *worker, size_t count,
                          Clipped *clipped, double *values, fw_error *error)
{
    const bool single = fw_cross_section_is_single(section);
    TRY(fw_block_shape(&worker->depth, 1, count, single, error));
    if (section->lines != NULL) {
        TRY(fw_line_sum_evaluate(section->lines, worker->workspace, worker->wavenumber,
                                 &worker->depth, clipped, error));
    } else {
        memset(worker->depth.values, 0, count * (single ? sizeof(float) : sizeof(double)));
    }
    fw_table_sum_add(section->tables, worker->wavenumber, &worker->depth);
    for (size_t i = 0; i < count; i++) {
        values[i] = fw_block_get(&worker->depth, 0, i) / COLUMN;
        if (!isfinite(values[i])) {
            return BAD_INPUT(error,
                             "the cross-section at %.9g cm-1 is not finite; check the pressure, "
                             "the temperature and the widths of the lines",
                             worker->wavenumber[i]);
        }
    }
    return FW_OK;
}

static fw_status compute_chunk(void *context, uint64_t chunk, int thread, void *memory,
                               fw_error *error)
{
    const Computation *computation = context;
    const CrossSection *section = computation->section;
    const Grid *grid = &section->grid;
    Worker *worker = &computation->workers[thread];
    Yield *yield = memory;
    TRY(equip(grid, worker, error));
    const size_t count = fw_grid_chunk(grid, chunk, worker->wavenumber);
    *yield = (Yield){.span = {grid->chunk_start[chunk], count}};
    if (grid->response == NULL) {
        return evaluate(section, worker, count, &yield->clipped, yield->values, error);
    }
    TRY(fw_block_shape(&worker->values, 1, count, false, error));
    TRY(evaluate(section, worker, count, &yield->clipped, worker->values.values, error));
    const ResponseChunk points = fw_grid_response_chunk(grid, chunk, worker->wavenumber);
    yield->span = fw_response_span(grid->response, &points);
    memset(yield->values, 0, 2 * yield->span.count * sizeof(double));
    return fw_response_add(grid->response, section->inputs->isa, &points, &worker->values,
                           yield->values, error);
}

static void report(const Computation *computation, size_t chunks_done)
{
    const Grid *grid = &computation->section->grid;
    const RunControl *control = computation->control;
    if (control->progress != NULL) {
        control->progress(control->context,
                          (double)grid->chunk_start[chunks_done] / (double)grid->samples.count);
    }
}

static fw_status take_chunk(void *context, uint64_t chunk, const void *memory, fw_error *error)
{
    Computation *computation = context;
    const Yield *yield = memory;
    fw_clipping_add(&computation->clipping, &yield->clipped);
    report(computation, chunk + 1);
    if (computation->sums == NULL) {
        return computation->sink.take(computation->sink.context, yield->span.first,
                                      yield->span.count, yield->values, error);
    }
    for (size_t i = 0; i < 2 * yield->span.count; i++) {
        computation->sums[2 * yield->span.first + i] += yield->values[i];
    }
    return FW_OK;
}

static size_t most_values(const Grid *grid, double *wavenumber)
{
    if (grid->response == NULL) {
        return grid->longest_chunk;
    }
    size_t most = 0;
    for (size_t chunk = 0; chunk < grid->chunk_count; chunk++) {
        fw_grid_chunk(grid, chunk, wavenumber);
        const ResponseChunk points = fw_grid_response_chunk(grid, chunk, wavenumber);
        const size_t count = 2 * fw_response_span(grid->response, &points).count;
        most = count > most ? count : most;
    }
    return most;
}

static fw_status compute_all(Computation *computation, fw_error *error)
{
    const Grid *grid = &computation->section->grid;
    const int threads = computation->section->threads;
    TRY(equip(grid, &computation->workers[0], error));
    const size_t values = most_values(grid, computation->workers[0].wavenumber);
    const OrderedLoop loop = {.end = grid->chunk_count,
                              .yield_size = sizeof(Yield) + values * sizeof(double),
                              .threads = grid->chunk_count > 1 ? threads : 1,
                              .stop = computation->control->stop,
                              .context = computation,
                              .compute = compute_chunk,
                              .take = take_chunk};
    report(computation, 0);
    TRY(fw_ordered_loop(&loop, error));
    double *sums = computation->sums;
    if (sums == NULL) {
        return FW_OK;
    }
    for (size_t i = 0; i < grid->stored.count; i++) {
        sums[i] = sums[2 * i + 1] / sums[2 * i];
    }
    return computation->sink.take(computation->sink.context, 0, grid->stored.count, sums, error);
}

fw_status fw_cross_section_compute(const CrossSection *section, SpectrumSink sink,
                                   const RunControl *control, Warnings *warnings, fw_error *error)
{
    const bool smoothed = section->grid.response != NULL;
    Computation computation = {
        .section = section,
        .sink = sink,
        .control = control,
        .workers = calloc((size_t)section->threads, sizeof(Worker)),
        .sums = smoothed ? calloc(section->grid.stored.count, 2 * sizeof(double)) : NULL};
    const fw_status status = computation.workers == NULL || (smoothed && computation.sums == NULL)
                                 ? OUT_OF_MEMORY(error)
                                 : compute_all(&computation, error);
    if (status == FW_OK) {
        fw_clipping_warn(&computation.clipping, section->gas, warnings);
    }
    for (int thread = 0; computation.workers != NULL && thread < section->threads; thread++) {
        release(&computation.workers[thread]);
    }
    free(computation.workers);
    free(computation.sums);
    return status;
}
