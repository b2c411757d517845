/* Who absorbs where: the transmittance to each level, and that of each gas alone. */
#include "column/jacobians.h"
#include "transfer/dimming_kernel.h"

static void dim(const SpectralWindow *window, const Block *depth, const Segment *segment,
                double *transmittance)
{
    KERNEL_SELECT(fw_dim, window->column->plan->options.spectroscopy.isa, depth->single)
    (fw_block_row(depth, segment->layer), segment->factor, depth->count, transmittance);
}

static void clear(double *transmittance, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        transmittance[i] = 1;
    }
}

/* The ray is followed for as long as it keeps leading down, or up. A level that it does not reach
 * has the value of the nearest point. */
static void follow(const SpectralWindow *window, const Ray *ray, size_t path)
{
    const size_t levels = window->column->plan->layout.level_count;
    const Block *depth = &window->optics.depth;
    const bool down = ray->descending_count > 0;
    const size_t steps =
        ray->path.kind == PATH_CELL ? 0 : (down ? ray->descending_count : ray->count);
    double transmittance[OPTICS_WINDOW];
    clear(transmittance, depth->count);
    for (size_t n = 0, step = 0; n < levels; n++) {
        const size_t level = down ? levels - 1 - n : n;
        if (step < steps && fw_ray_step(ray, step)->shell + !down == level) {
            dim(window, depth, fw_ray_step(ray, step++), transmittance);
        }
        fw_window_put(window, "level_transmittance", path * levels + level, transmittance);
    }
}

fw_status fw_solve_level_transmittances(const SpectralWindow *window, fw_error *error)
{
    (void)error;
    const ColumnState *state = &window->column->states[window->state];
    for (size_t path = 0; path < state->ray_count; path++) {
        follow(window, &state->rays[path], path);
    }
    return FW_OK;
}

fw_status fw_solve_gas_transmittances(const SpectralWindow *window, fw_error *error)
{
    const ColumnPlan *plan = window->column->plan;
    const ColumnState *state = &window->column->states[window->state];
    const Scene scene = fw_column_scene(window->column, UNIT_SPECTRA, window->state);
    const size_t gases = plan->options.spectroscopy.gas_count;
    const Block *alone = window->optics.variations + plan->variation_count[UNIT_SPECTRA] - gases;
    double transmittance[OPTICS_WINDOW];
    for (size_t row = 0; row < state->ray_count * gases; row++) {
        TRY(fw_radiance(&scene, &state->rays[row / gases], window->wavenumber, &alone[row % gases],
                        transmittance, NULL, error));
        fw_window_put(window, "gas_transmittance", row, transmittance);
    }
    return FW_OK;
}
