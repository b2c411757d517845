#include <math.h>
#include <stdlib.h>

#include "api/handles.h"
#include "base/constants.h"

struct fw_plan {
    Config *config;
    Inputs *inputs;
    Grid grid; /* for its stored points; each run chooses its own samples and chunks */
    int threads;
    Warnings warnings;
};

static fw_status prepare(const fw_lines *lines, const char *options, fw_plan *plan, fw_error *error)
{
    const ConfigSource source = {.purpose = PURPOSE_ARRAYS, .text = options};
    TRY(fw_config_read(&source, &plan->config, error));
    InputsRequest request = {.config = plan->config, .threads = plan->threads};
    if (lines != NULL) {
        request.lists = lines->lists;
        request.list_count = lines->count;
        for (size_t i = 0; i < lines->warnings.count; i++) {
            fw_warn(&plan->warnings, "%s", lines->warnings.messages[i]);
        }
    }
    TRY(fw_inputs_load(&request, &plan->inputs, &plan->warnings, error));
    const GridRequest grid = {.spectrum = &plan->config->spectrum,
                              .instrument = plan->inputs->instrument};
    return fw_grid_create(&grid, &plan->grid, &plan->warnings, error);
}

fw_status fw_plan_create(const fw_lines *lines, const char *options, int threads, fw_plan **plan,
                         fw_error *error)
{
    if (plan != NULL) {
        *plan = NULL;
    }
    if (plan == NULL || options == NULL) {
        return BAD_INPUT(error, "fw_plan_create needs options, and a place for the plan");
    }
    TRY(fw_api_check_threads(threads, error));
    fw_plan *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->threads = threads;
    const fw_status status = prepare(lines, options, made, error);
    if (status == FW_OK) {
        *plan = made;
    } else {
        fw_plan_destroy(made);
    }
    return status;
}

void fw_plan_destroy(fw_plan *plan)
{
    if (plan != NULL) {
        fw_grid_free(&plan->grid);
        fw_inputs_destroy(plan->inputs);
        fw_config_destroy(plan->config);
        fw_warnings_free(&plan->warnings);
        free(plan);
    }
}

size_t fw_plan_point_count(const fw_plan *plan)
{
    return plan == NULL ? 0 : plan->grid.stored.count;
}

void fw_plan_wavenumbers(const fw_plan *plan, double *wavenumber)
{
    if (plan != NULL && wavenumber != NULL) {
        fw_axis_wavenumbers(&plan->grid.stored, 0, plan->grid.stored.count, wavenumber);
    }
}

size_t fw_plan_path_count(const fw_plan *plan)
{
    return plan == NULL ? 0 : plan->config->path_count;
}

const char *fw_plan_warning(const fw_plan *plan, size_t index)
{
    return plan != NULL && index < plan->warnings.count ? plan->warnings.messages[index] : NULL;
}

/* Computes the named spectra into the caller's arrays. */
static fw_status fill(fw_plan *plan, Problem problem, const char *const *names,
                      double *const *arrays, size_t count, fw_error *error)
{
    problem.inputs = plan->inputs;
    problem.doubles = true;
    ColumnPlan columns;
    MemoryResult memory = {.layout = &columns.layout};
    fw_status status = fw_problem_plan(&problem, &columns, &plan->warnings, error);
    for (size_t i = 0; status == FW_OK && i < count; i++) {
        const LayoutEntry *entry = fw_layout_entry(&columns.layout, names[i]);
        if (entry != NULL) {
            memory.arrays[entry - columns.layout.entries] = arrays[i];
        }
    }
    if (status == FW_OK) {
        const RunOptions options = {.memory = &memory, .threads = plan->threads};
        status = fw_driver_compute(&problem, &columns, &options, NULL, &plan->warnings, error);
    }
    fw_column_plan_free(&columns);
    return status;
}

fw_status fw_plan_cross_section(fw_plan *plan, const char *gas, double pressure, double temperature,
                                double fraction, double *cross_section, fw_error *error)
{
    if (plan == NULL || gas == NULL || cross_section == NULL) {
        return BAD_INPUT(error, "fw_plan_cross_section needs a plan, a gas and an array to fill");
    }
    const GasSample sample = {gas, pressure, temperature, fraction};
    return fill(plan, (Problem){.cross_section = &sample}, (const char *[]){"cross_section"},
                &cross_section, 1, error);
}

static fw_status check_column(const fw_column *column, fw_error *error)
{
    if (column->gas_count > 0 && (column->gases == NULL || column->fractions == NULL)) {
        return BAD_INPUT(error, "the column has %zu gases, but no names or no fractions",
                         column->gas_count);
    }
    for (size_t g = 0; g < column->gas_count; g++) {
        if (column->gases[g] == NULL) {
            return BAD_INPUT(error, "the name of the column's gas %zu is null", g);
        }
    }
    if (!(column->surface_temperature >= 0.0 && isfinite(column->surface_temperature))) {
        return BAD_INPUT(error, "the surface temperature is %g K, but must be positive, or 0",
                         column->surface_temperature);
    }
    return FW_OK;
}

static fw_status make_profile(fw_plan *plan, const fw_column *column, Profile *profile,
                              fw_error *error)
{
    TRY(check_column(column, error));
    const double **rows = (const double **)calloc(column->gas_count + 1, sizeof(double *));
    if (rows == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t g = 0; g < column->gas_count; g++) {
        rows[g] = column->fractions + g * column->level_count;
    }
    const ProfileArrays arrays = {.level_count = column->level_count,
                                  .altitude = column->altitude,
                                  .pressure = column->pressure,
                                  .temperature = column->temperature,
                                  .gas_count = column->gas_count,
                                  .gases = column->gases,
                                  .fractions = rows};
    const fw_status status = fw_profile_from_arrays(&arrays, profile, &plan->warnings, error);
    free((void *)rows);
    TRY(status);
    if (column->surface_temperature > 0.0) {
        profile->surface_temperature = column->surface_temperature;
    }
    const SurfaceOptions *surface = &plan->config->atmosphere.surface;
    if (surface->emissivity.has_number) {
        profile->surface_emissivity = surface->emissivity.number;
    }
    return FW_OK;
}

static fw_status require_cells(const Config *config, fw_error *error)
{
    for (size_t p = 0; p < config->path_count; p++) {
        if (config->paths[p].kind != PATH_CELL) {
            return BAD_INPUT(error, "the path \"%s\" is not a cell, so it needs a column",
                             config->paths[p].name);
        }
    }
    return FW_OK;
}

fw_status fw_plan_spectra(fw_plan *plan, const fw_column *column, double *transmittance,
                          double *radiance, double *brightness_temperature, fw_error *error)
{
    if (plan == NULL) {
        return BAD_INPUT(error, "fw_plan_spectra needs a plan");
    }
    Profile storage = {0};
    const Profile *profile = column != NULL ? &storage : NULL;
    fw_status status = column != NULL ? make_profile(plan, column, &storage, error)
                                      : require_cells(plan->config, error);
    if (status == FW_OK) {
        status = fw_inputs_check_profile(plan->inputs, profile, &plan->warnings, error);
    }
    if (status == FW_OK) {
        const char *names[] = {"transmittance", "radiance", "brightness_temperature"};
        double *arrays[] = {transmittance, radiance, brightness_temperature};
        size_t count = 0;
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            names[count] = names[i];
            arrays[count] = arrays[i];
            count += arrays[i] != NULL;
        }
        const Problem problem = {.profile = profile, .variables = names, .variable_count = count};
        status = fill(plan, problem, names, arrays, count, error);
    }
    fw_profile_free(&storage);
    return status;
}
