#include "run/problem.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "column/cross_section.h"
#include "column/sun.h"

static const Atmosphere *atmosphere_of(const Problem *problem)
{
    return problem->profile == NULL ? problem->inputs->atmosphere : NULL;
}

static size_t count_columns(const Problem *problem)
{
    return atmosphere_of(problem) != NULL ? fw_atmosphere_column_count(atmosphere_of(problem)) : 1;
}

static fw_status add_ray(const ColumnOptions *options, const Scenario *scenario, PathOptions path,
                         ColumnState *state, Warnings *warnings, fw_error *error)
{
    GasAmount *amounts = calloc(path.amount_count + 1, sizeof *amounts);
    if (amounts == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < path.amount_count; i++) {
        amounts[i] =
            (GasAmount){path.amounts[i].gas, fw_scenario_amount(scenario, path.amounts[i])};
    }
    path.amounts = amounts;
    const fw_status status = fw_state_add_ray(options, &path, state, warnings, error);
    free(amounts);
    return status;
}

static fw_status read_state(const Problem *problem, const ColumnOptions *options, size_t column,
                            size_t scenario, ColumnState *state, Warnings *warnings,
                            fw_error *error)
{
    const Config *config = problem->inputs->config;
    const Scenario *changes = &config->scenarios[scenario];
    if (problem->cross_section != NULL) {
        return fw_cross_section_state(options, state, error);
    }
    if (problem->profile != NULL) {
        TRY(fw_profile_copy(problem->profile, &state->profile, error));
    } else if (atmosphere_of(problem) != NULL) {
        TRY(fw_scenario_profile(changes, atmosphere_of(problem), column, &state->profile, warnings,
                                error));
    }
    TRY(fw_config_locate(config, "sun", fw_state_check_sun(options, state, error), error));
    TRY(fw_state_divide(state, error));
    for (size_t path = 0; path < config->path_count; path++) {
        const fw_status status =
            add_ray(options, changes, config->paths[path], state, warnings, error);
        if (status != FW_OK) {
            char key[32];
            fw_format(key, sizeof key, "paths.%zu", path);
            return fw_config_locate(config, key, status, error);
        }
    }
    return FW_OK;
}

static unsigned places_of(const Problem *problem)
{
    if (atmosphere_of(problem) == NULL) {
        return 0;
    }
    const ColumnPlaces places = fw_atmosphere_places(atmosphere_of(problem));
    return (places.has_latitude ? WITH_LATITUDES : 0) |
           (places.has_longitude ? WITH_LONGITUDES : 0) |
           (places.time_units != NULL ? WITH_TIMES : 0);
}

static ColumnOptions options_of(const Problem *problem)
{
    const Inputs *inputs = problem->inputs;
    const Config *config = inputs->config;
    const EmissivitySpectrum *own = inputs->emissivity.count > 0 ? &inputs->emissivity : NULL;
    const bool listed = problem->variables != NULL || problem->cross_section != NULL;
    return (ColumnOptions){
        .spectroscopy = {inputs->gases, inputs->gas_count, inputs->absorbers,
                         inputs->absorber_count, inputs->tables, config->method, inputs->isa,
                         inputs->low, .high = inputs->high},
        .tolerance = config->tolerance,
        .spectrum = &config->spectrum,
        .instrument = inputs->instrument,
        .emissivity =
            inputs->atmosphere != NULL ? fw_atmosphere_emissivity(inputs->atmosphere) : own,
        .places = places_of(problem),
        .scenario_count = config->scenario_count,
        .path_count = problem->cross_section == NULL ? config->path_count : 0,
        .sun = config->has_sun ? &inputs->sun : NULL,
        .rayleigh = !config->no_rayleigh && problem->cross_section == NULL,
        .fluxes = config->has_fluxes ? &config->fluxes : NULL,
        .jacobians = config->has_jacobians ? &config->jacobians : NULL,
        .adjust = config->adjust,
        .feedback = config->feedback,
        .equilibrium = config->has_equilibrium ? &config->equilibrium : NULL,
        .cross_section = problem->cross_section,
        .variables = listed ? problem->variables : config->variables,
        .variable_count = listed ? problem->variable_count : config->variable_count,
        .ensemble = config->ensemble,
        .repeated = problem->kept != NULL,
        .doubles = problem->doubles};
}

/* A cross-section's one scenario is called by its state. */
static fw_status name_sample(const Problem *problem, ColumnPlan *plan, fw_error *error)
{
    const GasSample *sample = problem->cross_section;
    const Spectroscopy *spectroscopy = &plan->options.spectroscopy;
    const bool lines = spectroscopy->absorber_count > 0;
    const LineSet *set = problem->inputs->lines;
    char name[256];
    fw_format(name, sizeof name, "%s at %.6g hPa and %.6g K, mole fraction %.6g%s%s%s",
              spectroscopy->gases[0], sample->pressure / 100.0, sample->temperature,
              sample->fraction, lines ? ", model " : "",
              lines ? fw_model_traits(spectroscopy->absorbers[0]->options.kind)->name : "",
              set != NULL && set->demonstration ? ", from the demonstration list" : "");
    return fw_strings_push(&plan->layout.scenarios, name, error);
}

static fw_status name_dimensions(const Problem *problem, ColumnPlan *plan, fw_error *error)
{
    const Config *config = problem->inputs->config;
    const ColumnOptions *options = &plan->options;
    Layout *layout = &plan->layout;
    layout->column_count = count_columns(problem);
    if ((options->places & WITH_TIMES) != 0) {
        const ColumnPlaces places = fw_atmosphere_places(atmosphere_of(problem));
        TRY(fw_strings_push(&layout->clock, places.time_units, error));
        TRY(fw_strings_push(&layout->clock, places.calendar != NULL ? places.calendar : "standard",
                            error));
    }
    for (size_t i = 0; i < options->spectroscopy.absorber_count; i++) {
        TRY(fw_strings_push(&layout->gases, options->spectroscopy.gases[i], error));
    }
    for (size_t i = 0; i < options->spectroscopy.gas_count; i++) {
        TRY(fw_strings_push(&layout->all_gases, options->spectroscopy.gases[i], error));
    }
    layout->path_angles = calloc(options->path_count + 1, sizeof(double));
    if (layout->path_angles == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < options->path_count; i++) {
        const PathKind kind = config->paths[i].kind;
        layout->path_angles[i] =
            kind == PATH_NADIR || kind == PATH_ZENITH ? config->paths[i].angle : MISSING_VALUE;
        TRY(fw_strings_push(&layout->paths, config->paths[i].name, error));
    }
    for (size_t i = 0; i < options->scenario_count; i++) {
        TRY(problem->cross_section != NULL
                ? name_sample(problem, plan, error)
                : fw_strings_push(&layout->scenarios, config->scenarios[i].name, error));
    }
    return FW_OK;
}

static fw_status read_quietly(const void *problem, const ColumnOptions *options, size_t column,
                              size_t scenario, ColumnState *state, fw_error *error)
{
    return read_state(problem, options, column, scenario, state, NULL, error);
}

fw_status fw_problem_plan(const Problem *problem, ColumnPlan *plan, Warnings *warnings,
                          fw_error *error)
{
    *plan = (ColumnPlan){.options = options_of(problem)};
    if (problem->cross_section != NULL) {
        TRY(fw_cross_section_choose(problem->cross_section, &plan->options.spectroscopy, error));
    }
    TRY(name_dimensions(problem, plan, error));
    ColumnState sample = {0};
    const char *key = NULL;
    fw_status status = read_state(problem, &plan->options, 0, 0, &sample, warnings, error);
    if (status == FW_OK) {
        status = fw_column_plan(plan, &sample, &(StateSource){read_quietly, problem}, &key,
                                warnings, error);
    }
    fw_state_free(&sample);
    return key != NULL ? fw_config_locate(problem->inputs->config, key, status, error) : status;
}

fw_status fw_problem_column(const Problem *problem, const ColumnPlan *plan, size_t index,
                            Column *column, Warnings *warnings, fw_error *error)
{
    const Layout *layout = &plan->layout;
    TRY(fw_column_create(plan, column, error));
    for (size_t s = 0; s < layout->scenarios.count; s++) {
        TRY(read_state(problem, &plan->options, index, s, &column->states[s], warnings, error));
        if (column->states[s].profile.level_count != layout->level_count) {
            return BAD_INPUT(error, "scenario \"%s\" has %zu levels, but the run has %zu",
                             layout->scenarios.items[s], column->states[s].profile.level_count,
                             layout->level_count);
        }
    }
    return FW_OK;
}

static void put_place(const Record *record, const char *name, double value)
{
    double *place = fw_record_values(record, name);
    if (place != NULL) {
        *place = isfinite(value) ? value : MISSING_VALUE;
    }
}

fw_status fw_problem_label(const Problem *problem, size_t index, const Record *record,
                           fw_error *error)
{
    const Atmosphere *atmosphere = atmosphere_of(problem);
    if (problem->cross_section == NULL) {
        *fw_record_values(record, "column") =
            atmosphere != NULL ? (double)fw_atmosphere_column_number(atmosphere, index) : 0;
        *fw_record_values(record, "column_weight") =
            atmosphere != NULL ? fw_atmosphere_column_weight(atmosphere, index) : 1;
    }
    if (places_of(problem) != 0) {
        ColumnPlace place;
        TRY(fw_atmosphere_column_place(atmosphere, index, &place, error));
        put_place(record, "latitude", place.latitude);
        put_place(record, "longitude", place.longitude);
        put_place(record, "time", place.time);
    }
    return FW_OK;
}

fw_status fw_problem_locate(const Problem *problem, size_t index, fw_status status, fw_error *error)
{
    if (status == FW_BAD_INPUT && count_columns(problem) > 1) {
        fw_error_prefix(error,
                        "column %zu: ", fw_atmosphere_column_number(atmosphere_of(problem), index));
    }
    return status;
}
