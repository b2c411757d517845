/* The solvers of Jacobians and kernels, and their variables. */
#include "column/jacobians.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "column/jacobian_chains.h"
#include "transfer/jacobian.h"
#include "transfer/planck.h"

static JacobianInput input_of(const SpectralWindow *window, UnitKind kind, const Scene *scene,
                              size_t ray)
{
    const StateChains *state = &window->column->jacobians[kind]->states[window->state];
    const Block *variations = window->optics.variations;
    return (JacobianInput){.scene = scene,
                           .ray = &state->rays[ray],
                           .chain = &state->chains[ray],
                           .wavenumber = window->wavenumber,
                           .depth = &window->optics.depth,
                           .by_temperature = &variations[VARIATION_OF_TEMPERATURE],
                           .by_shift = &variations[VARIATION_OF_SHIFT],
                           .by_gas = &variations[VARIATION_OF_GAS]};
}

/* The rows of one path, in the solver's order. */
static void list_rows(const SpectralWindow *window, size_t path, void **rows)
{
    static const char *const names[] = {[JACOBIAN_SURFACE_TEMPERATURE] =
                                            "jacobian_surface_temperature",
                                        [JACOBIAN_EMISSIVITY] = "jacobian_emissivity",
                                        "jacobian_temperature",
                                        "jacobian_gas"};
    const Layout *layout = &window->column->plan->layout;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const LayoutEntry *entry = fw_layout_entry(layout, names[i]);
        const size_t count = entry != NULL ? entry->held / layout->paths.count : 0;
        for (size_t row = 0; row < count; row++) {
            *rows++ = fw_block_row(&window->rows, entry->offset + path * count + row);
        }
        if (entry == NULL && i < JACOBIAN_PROFILE) {
            *rows++ = NULL;
        }
    }
}

/* K for each unit of radiance, and 0 where the brightness temperature is held at that of space. */
static fw_status find_kelvins(const JacobianInput *input, double *kelvins, fw_error *error)
{
    const size_t count = input->depth->count;
    TRY(fw_radiance(input->scene, input->ray, input->wavenumber, input->depth, NULL, kelvins,
                    error));
    fw_brightness_temperatures(input->scene->isa, count, input->wavenumber, kelvins, kelvins);
    for (size_t i = 0; i < count; i++) {
        const double slope = fw_planck_slope(input->wavenumber[i], kelvins[i]);
        kelvins[i] = kelvins[i] > SPACE_TEMPERATURE && slope > 0 ? 1 / slope : 0;
    }
    return FW_OK;
}

fw_status fw_solve_jacobians(const SpectralWindow *window, fw_error *error)
{
    const Layout *layout = &window->column->plan->layout;
    const Scene scene = fw_column_scene(window->column, UNIT_SPECTRA, window->state);
    void **rows = (void **)calloc(fw_layout_jacobian_rows(layout), sizeof *rows);
    double kelvins[OPTICS_WINDOW];
    const JacobianOutput output = {rows, window->rows.single,
                                   layout->of_radiance || layout->smoothed ? NULL : kelvins};
    fw_status status = rows == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t path = 0; status == FW_OK && path < layout->paths.count; path++) {
        const JacobianInput input = input_of(window, UNIT_SPECTRA, &scene, path);
        list_rows(window, path, rows);
        status = output.scale != NULL ? find_kelvins(&input, kelvins, error) : FW_OK;
        status = status == FW_OK ? fw_radiance_jacobians(&input, &output, error) : status;
    }
    free((void *)rows);
    return status;
}

/* A variable's rows come path by path, so each path's slopes are found once for all its levels. */
void fw_convert_jacobian(Means *means, double *values)
{
    const Layout *layout = means->result->record.layout;
    if (layout->of_radiance) {
        return;
    }
    const size_t path = means->row / (means->entry->size / layout->paths.count);
    if (means->slope_path != path) {
        double temperature[RESULT_BATCH];
        const size_t row = fw_layout_entry(layout, "radiance")->offset + path;
        for (size_t i = 0; i < means->span.count; i++) {
            const double *sums = means->sums + i * (1 + layout->row_count);
            temperature[i] = sums[1 + row] / sums[0];
        }
        fw_means_invert_planck(means, temperature, means->slope);
        means->slope_path = path;
    }
    for (size_t i = 0; i < means->span.count; i++) {
        values[i] = means->slope[i] > 0 ? values[i] / means->slope[i] : 0;
    }
}

fw_status fw_solve_kernels(const SpectralWindow *window, fw_error *error)
{
    const ColumnPlan *plan = window->column->plan;
    const Layout *layout = &plan->layout;
    if (window->optics.variations == NULL || window->yield->sums == NULL) {
        return FW_OK; /* a state that only serves the feedback or an iteration */
    }
    const Scene scene = fw_column_scene(window->column, UNIT_FLUXES, window->state);
    const JacobianInput input = input_of(window, UNIT_FLUXES, &scene, 0);
    double *sums = window->yield->sums + fw_layout_entry(layout, "kernel_sums")->offset -
                   layout->integral_first;
    return fw_flux_jacobians(
        &input, &plan->flux, window->weight,
        sums + window->state * BOUNDARY_COUNT * fw_layout_jacobian_rows(layout), error);
}

/* Copies some of the solver's rows, for each scenario and boundary. */
static void take_kernels(const Record *record, size_t first, size_t count, size_t stride,
                         double *values)
{
    const Layout *layout = record->layout;
    const double *sums = fw_record_values(record, "kernel_sums") + first;
    for (size_t i = 0; i < layout->scenarios.count * BOUNDARY_COUNT; i++) {
        memcpy(values + i * stride, sums + i * fw_layout_jacobian_rows(layout),
               count * sizeof *values);
    }
}

void fw_derive_kernel_temperature(const Record *record, double *values)
{
    const size_t levels = record->layout->level_count;
    take_kernels(record, JACOBIAN_PROFILE, levels, levels, values);
}

void fw_derive_kernel_gas(const Record *record, double *values)
{
    const Layout *layout = record->layout;
    const size_t levels = layout->level_count;
    const size_t gases = layout->all_gases.count;
    const size_t first = fw_layout_jacobian_rows(layout) - layout->jacobian_gases.count * levels;
    for (size_t i = 0; i < layout->scenarios.count * BOUNDARY_COUNT * gases * levels; i++) {
        values[i] = MISSING_VALUE;
    }
    for (size_t gas = 0; gas < gases; gas++) {
        const size_t place = fw_layout_jacobian_gas(layout, gas);
        if (place != SIZE_MAX) {
            take_kernels(record, first + place * levels, levels, gases * levels,
                         values + gas * levels);
        }
    }
}

void fw_derive_kernel_surface_temperature(const Record *record, double *values)
{
    take_kernels(record, JACOBIAN_SURFACE_TEMPERATURE, 1, 1, values);
}

void fw_derive_kernel_emissivity(const Record *record, double *values)
{
    take_kernels(record, JACOBIAN_EMISSIVITY, 1, 1, values);
}
