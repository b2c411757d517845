/* A column's spectra: their points, and the transfer along each path. */
#include <math.h>
#include <string.h>

#include "column/solver.h"
#include "transfer/planck.h"

/* cm-1. It stands for 0, where a brightness temperature exists only as a limit. */
#define NEARLY_ZERO 1e-6

static fw_status sample_grid(const ColumnPlan *plan, size_t chunk, DoubleArray *points,
                             fw_error *error)
{
    if (!ARRAY_RESERVE(points->values, points->capacity, plan->grid.longest_chunk)) {
        return OUT_OF_MEMORY(error);
    }
    points->count = fw_grid_chunk(&plan->grid, chunk, points->values);
    if (plan->grid.response != NULL) {
        ResponseChunk ends = fw_grid_response_chunk(&plan->grid, chunk, points->values);
        points->count *= fw_response_next_stretch(plan->grid.response, &ends.before, &ends.after);
    }
    if (points->values[0] == 0 && plan->options.cross_section == NULL) {
        points->values[0] =
            points->count > 1 ? fmin(NEARLY_ZERO, points->values[1] / 2) : NEARLY_ZERO;
    }
    return FW_OK;
}

fw_status fw_sample_spectra(const Column *column, size_t chunk, ColumnWorkspace *workspace,
                            fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    const Layout *layout = &plan->layout;
    DoubleArray *points = &workspace->wavenumber;
    points->count = 0;
    if (layout->spans[chunk].count == 0) {
        return FW_OK; /* it lies between an instrument's outputs */
    }
    TRY(plan->grid.own_points
            ? fw_path_sample(column->path_sampler, chunk, points, &workspace->edge, error)
            : sample_grid(plan, chunk, points, error));
    return fw_block_shape(&workspace->rows, layout->row_count, points->count,
                          layout->single && !layout->smoothed, error);
}

fw_status fw_solve_paths(const SpectralWindow *window, fw_error *error)
{
    const ColumnPlan *plan = window->column->plan;
    const ColumnState *state = &window->column->states[window->state];
    const bool temperatures = fw_layout_yields(&plan->layout, "brightness_temperature");
    const bool radiances = temperatures || fw_layout_yields(&plan->layout, "radiance");
    const bool transmittances = fw_layout_yields(&plan->layout, "transmittance");
    const Scene scene = fw_column_scene(window->column, UNIT_SPECTRA, window->state);
    const Block *depth = &window->optics.depth;
    double transmittance[OPTICS_WINDOW];
    double radiance[OPTICS_WINDOW];
    for (size_t path = 0; path < state->ray_count; path++) {
        TRY(fw_radiance(&scene, &state->rays[path], window->wavenumber, depth,
                        transmittances ? transmittance : NULL, radiances ? radiance : NULL, error));
        TRY(radiances ? fw_add_reflected_sunlight(window, path, radiance, error) : FW_OK);
        fw_window_put(window, "transmittance", path, transmittance);
        fw_window_put(window, "radiance", path, radiance);
        if (temperatures) {
            fw_brightness_temperatures(scene.isa, depth->count, window->wavenumber, radiance,
                                       radiance);
            fw_window_put(window, "brightness_temperature", path, radiance);
        }
    }
    return FW_OK;
}

fw_status fw_solve_optical_depth(const SpectralWindow *window, fw_error *error)
{
    (void)error;
    const LayoutEntry *entry = fw_layout_entry(&window->column->plan->layout, "optical_depth");
    const Block *depth = &window->optics.depth;
    for (size_t layer = 0; layer < entry->size; layer++) {
        void *row = fw_block_row(&window->rows, entry->offset + layer);
        if (window->rows.single == depth->single) {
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
    return FW_OK;
}

void fw_means_invert_planck(const Means *means, double *values, double *slopes)
{
    const Layout *layout = means->result->record.layout;
    double area[RESULT_BATCH];
    for (size_t i = 0; i < means->span.count; i++) {
        area[i] = means->sums[i * (1 + layout->row_count)];
    }
    const PassbandOutputs outputs = {&layout->passbands, &layout->axis, means->span.first,
                                     means->span.count, area};
    fw_passband_temperatures(&outputs, means->result->isa, values, slopes);
}

void fw_convert_to_brightness_temperature(Means *means, double *values)
{
    fw_means_invert_planck(means, values, NULL);
}
