/* Runs whose results stay in memory. */
#include <stdlib.h>

#include "api/handles.h"
#include "base/number.h"
#include "optics/lookup/table.h"
#include "run/job.h"

struct fw_model {
    Config *config;
    Inputs *inputs;     /* null until a run has loaded them */
    LookupTable *table; /* of their lines; null until a run has made one */
};

/* The caller's progress function, as the driver wants it. */
typedef struct {
    const fw_control *control;
    atomic_int stop;
} Watcher;

static void report(void *context, double done)
{
    Watcher *watcher = context;
    if (watcher->control->progress(watcher->control->context, done) != 0) {
        watcher->stop = 1;
    }
}

static fw_status compute(const Problem *problem, const fw_control *control, Warnings *warnings,
                         fw_result **result, fw_error *error)
{
    ColumnPlan plan;
    Watcher watcher = {.control = control};
    MemoryResult memory = {.layout = &plan.layout};
    const RunOptions options = {
        .memory = &memory,
        .threads = control->threads,
        .control = {control->progress != NULL ? report : NULL, &watcher, &watcher.stop}};
    fw_status status = fw_problem_plan(problem, &plan, warnings, error);
    if (status == FW_OK) {
        status = fw_memory_allocate(&memory, error);
    }
    if (status == FW_OK) {
        status = fw_driver_compute(problem, &plan, &options, NULL, warnings, error);
    }
    if (status == FW_OK) {
        status = fw_api_take_result(&plan.layout, &memory, result, error);
    }
    fw_memory_free(&memory);
    fw_column_plan_free(&plan);
    return status;
}

fw_status fw_model_create(const char *configuration, const char *const *settings,
                          size_t setting_count, fw_model **model, fw_error *error)
{
    if (model == NULL) {
        return BAD_INPUT(error, "fw_model_create needs a place for the model");
    }
    *model = calloc(1, sizeof **model);
    const ConfigSource source = {
        .purpose = PURPOSE_RUN, .path = configuration, .profile_later = true};
    const fw_status status = *model == NULL ? OUT_OF_MEMORY(error)
                                            : fw_api_read_config(source, settings, setting_count,
                                                                 &(*model)->config, error);
    if (status != FW_OK) {
        fw_model_destroy(*model);
        *model = NULL;
    }
    return status;
}

void fw_model_destroy(fw_model *model)
{
    if (model != NULL) {
        fw_lookup_destroy(model->table);
        fw_inputs_destroy(model->inputs);
        fw_config_destroy(model->config);
        free(model);
    }
}

static const fw_control no_control = {0};

fw_status fw_model_run(fw_model *model, const fw_array *profile, size_t array_count,
                       const fw_control *control, fw_result **result, fw_error *error)
{
    if (result != NULL) {
        *result = NULL;
    }
    if (model == NULL || result == NULL || (profile == NULL && array_count > 0)) {
        return BAD_INPUT(error,
                         "fw_model_run needs a model, any arrays, and a place for the result");
    }
    control = control != NULL ? control : &no_control;
    TRY(fw_api_check_threads(control->threads, error));
    TRY(array_count == 0 ? fw_config_require_profile(model->config, error) : FW_OK);
    const InputsRequest request = {.config = model->config,
                                   .threads = control->threads,
                                   .profile = profile,
                                   .array_count = array_count};
    Warnings warnings = {0};
    fw_status status = fw_inputs_renew(&request, &model->inputs, &warnings, error);
    if (model->table != NULL && model->table->lattice.absorbers != model->inputs->absorbers) {
        fw_lookup_destroy(model->table); /* the lines were loaded anew */
        model->table = NULL;
    }
    if (status == FW_OK) {
        const Problem problem = {model->inputs, .kept = control->repeated ? &model->table : NULL};
        status = compute(&problem, control, &warnings, result, error);
    }
    fw_warnings_free(&warnings);
    return status;
}

fw_status fw_cross_section(const char *const *settings, size_t setting_count, const char *pressure,
                           const char *temperature, const char *fraction, const fw_control *control,
                           fw_result **result, fw_error *error)
{
    if (result != NULL) {
        *result = NULL;
    }
    if (result == NULL || pressure == NULL || temperature == NULL) {
        return BAD_INPUT(
            error, "fw_cross_section needs a pressure, a temperature and a place for the result");
    }
    control = control != NULL ? control : &no_control;
    TRY(fw_api_check_threads(control->threads, error));
    Job job = {0};
    Warnings warnings = {0};
    GasSample sample = {0};
    TRY(fw_api_read_config((ConfigSource){.purpose = PURPOSE_CROSS_SECTION}, settings,
                           setting_count, &job.config, error));
    fw_status status =
        job.config->gas_count == 1
            ? FW_OK
            : BAD_INPUT(error, "a cross-section is of one gas; name it as in \"gases=CO2\"");
    if (status == FW_OK) {
        const SampleText text = {job.config->gases[0], pressure, temperature, fraction, ""};
        status = fw_sample_parse(&text, &sample, &warnings, error);
    }
    if (status == FW_OK) {
        const InputsRequest request = {.config = job.config, .threads = control->threads};
        status = fw_inputs_load(&request, &job.inputs, &warnings, error);
    }
    if (status == FW_OK) {
        status = compute(&(Problem){job.inputs, .cross_section = &sample}, control, &warnings,
                         result, error);
    }
    fw_job_close(&job);
    fw_warnings_free(&warnings);
    return status;
}
