/* One chunk of one column's spectra: absorption, transfer along each path, and smoothing. */
#include <math.h>
#include <string.h>

#include "run/unit.h"
#include "store/values_kernel.h"
#include "transfer/planck.h"

/* cm-1. It stands for 0, where a brightness temperature exists only as a limit. */
#define NEARLY_ZERO 1e-6

typedef struct {
    const Column *column;
    uint64_t unit;
    size_t chunk;
    const Output *output;
    const double *wavenumber;
    const Block *rows; /* of the scenario at hand */
    double *sums;
} Job;

/* Does nothing for a kind that the unit does not yield. */
static void keep(const Job *job, SpectrumKind kind, size_t index, size_t first, size_t count,
                 const double *values)
{
    const Schedule *schedule = job->column->schedule;
    if (fw_layout_kind_rows(&schedule->layout, kind) > 0) {
        const Block window = fw_block_window(job->rows, first, count);
        void *row = fw_block_row(&window, fw_layout_first_row(&schedule->layout, kind) + index);
        KERNEL_SELECT(fw_values_convert, schedule->inputs->isa, window.single)(row, values, count);
    }
}

static fw_status trace_paths(const Job *job, const ColumnState *air, size_t first,
                             const Block *depth, fw_error *error)
{
    const Schedule *schedule = job->column->schedule;
    const Layout *layout = &schedule->layout;
    const bool temperatures = fw_layout_kind_rows(layout, SPECTRUM_BRIGHTNESS_TEMPERATURE) > 0;
    const bool radiances = temperatures || fw_layout_kind_rows(layout, SPECTRUM_RADIANCE) > 0;
    const bool transmittances = layout->stored[SPECTRUM_TRANSMITTANCE];
    const Scene scene = fw_air_scene(schedule->inputs, air);
    const double *wavenumber = job->wavenumber + first;
    double transmittance[DEPTH_WINDOW];
    double radiance[DEPTH_WINDOW];
    for (size_t path = 0; (radiances || transmittances) && path < air->ray_count; path++) {
        TRY(fw_radiance(&scene, &air->rays[path], wavenumber, depth,
                        transmittances ? transmittance : NULL, radiances ? radiance : NULL, error));
        keep(job, SPECTRUM_TRANSMITTANCE, path, first, depth->count, transmittance);
        keep(job, SPECTRUM_RADIANCE, path, first, depth->count, radiance);
        if (temperatures) {
            fw_brightness_temperatures(scene.isa, depth->count, wavenumber, radiance, radiance);
            keep(job, SPECTRUM_BRIGHTNESS_TEMPERATURE, path, first, depth->count, radiance);
        }
    }
    return FW_OK;
}

static void keep_depths(const Job *job, size_t first, const Block *depth)
{
    const Layout *layout = &job->column->schedule->layout;
    const Block window = fw_block_window(job->rows, first, depth->count);
    const size_t first_row = fw_layout_first_row(layout, SPECTRUM_OPTICAL_DEPTH);
    for (size_t layer = 0; layer < fw_layout_kind_rows(layout, SPECTRUM_OPTICAL_DEPTH); layer++) {
        void *row = fw_block_row(&window, first_row + layer);
        if (window.single == depth->single) {
            memcpy(row, fw_block_row(depth, layer),
                   depth->count * (depth->single ? sizeof(float) : sizeof(double)));
            continue;
        }
        const float *values = fw_block_row(depth, layer); /* rows are never the less precise */
#pragma omp simd
        for (size_t i = 0; i < depth->count; i++) {
            ((double *)row)[i] = values[i];
        }
    }
}

static fw_status hand_on(const Job *job, size_t scenario, fw_error *error)
{
    const Schedule *schedule = job->column->schedule;
    if (!schedule->layout.smoothed) {
        return fw_output_put_rows(job->output, job->unit, scenario, job->rows, error);
    }
    const size_t count = schedule->layout.spans[job->chunk].count * (1 + job->rows->rows);
    const ResponseChunk chunk =
        fw_grid_response_chunk(&schedule->grid, job->chunk, job->wavenumber);
    return fw_response_add(schedule->grid.response, schedule->inputs->isa, &chunk, job->rows,
                           job->sums + scenario * count, error);
}

static fw_status visit(void *context, size_t scenario, size_t first, const Block *depth,
                       fw_error *error)
{
    const Job *job = context;
    TRY(trace_paths(job, &job->column->states[scenario], first, depth, error));
    keep_depths(job, first, depth);
    return first + depth->count == job->rows->count ? hand_on(job, scenario, error) : FW_OK;
}

fw_status fw_spectra_compute(const Column *column, uint64_t unit, const Output *output,
                             Worker *worker, Yield yield, fw_error *error)
{
    const Schedule *schedule = column->schedule;
    const Layout *layout = &schedule->layout;
    const size_t chunk = fw_layout_unit(layout, unit).chunk;
    if (layout->spans[chunk].count == 0) {
        return FW_OK; /* it lies between an instrument's outputs */
    }
    DoubleArray *wavenumber = &worker->wavenumber;
    if (!ARRAY_RESERVE(wavenumber->values, wavenumber->capacity, schedule->grid.longest_chunk)) {
        return OUT_OF_MEMORY(error);
    }
    const size_t count = fw_grid_chunk(&schedule->grid, chunk, wavenumber->values);
    if (wavenumber->values[0] == 0) {
        wavenumber->values[0] =
            count > 1 ? fmin(NEARLY_ZERO, wavenumber->values[1] / 2) : NEARLY_ZERO;
    }
    TRY(fw_block_shape(&worker->rows, fw_layout_first_row(layout, SPECTRUM_KINDS), count,
                       layout->single && !layout->smoothed, error));
    Job job = {column, unit, chunk, output, wavenumber->values, &worker->rows, yield.sums};
    const DepthChunk points = {wavenumber->values, count, yield.clipped, visit, &job};
    return fw_depths_visit(column->spectra, &worker->depth, &points, error);
}
