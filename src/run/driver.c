#include "run/driver.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "run/execute.h"

/* What the result records of how it was made. */
static void describe_run(const Problem *problem, const ColumnPlan *plan, Attributes *provenance,
                         Fingerprint *fingerprint)
{
    const Inputs *inputs = problem->inputs;
    const GasSample *sample = problem->cross_section;
    fw_attributes_add_all(provenance, &inputs->provenance);
    if (sample != NULL) {
        fw_attributes_add_text(provenance, "gas", plan->options.spectroscopy.gases[0]);
        fw_attributes_add_numbers(provenance, "pressure_Pa", &sample->pressure, 1);
        fw_attributes_add_numbers(provenance, "temperature_K", &sample->temperature, 1);
        fw_attributes_add_numbers(provenance, "mole_fraction", &sample->fraction, 1);
    }
    *fingerprint = (Fingerprint){inputs->configuration_checksum, inputs->fingerprint};
}

/* Bad input would only fail again, so nothing is kept after it. */
static fw_status give_up(Output *output, const char *path, fw_status status, fw_error *error)
{
    if (status == FW_BAD_INPUT) {
        fw_output_discard(output);
    } else if (fw_output_suspend(output) && error != NULL) {
        fw_error_set(error,
                     "%s; the work so far is saved in %s" PARTIAL_SUFFIX
                     ", so repeat the command with --resume to go on",
                     error->message, path);
    }
    return status;
}

static fw_status obtain_ensemble(const Execution *execution, const OutputRequest *request,
                                 bool shared, Ensemble *ensemble, fw_error *error)
{
    const EnsembleRequest wanted = {execution->problem,   execution->schedule->plan,
                                    execution->threads,   execution->control,
                                    request->fingerprint, shared ? request->path : NULL};
    return fw_ensemble_obtain(&wanted, ensemble, error);
}

static fw_status prepare(const Execution *execution, const OutputRequest *request, bool check,
                         Ensemble *ensemble, char **summary, fw_error *error)
{
    TRY(check ? FW_OK : obtain_ensemble(execution, request, true, ensemble, error));
    *summary = fw_format_new("the shards share their training for many columns\n");
    return *summary == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

static fw_status fill_output(Execution *execution, const OutputRequest *request, Ensemble *ensemble,
                             Attributes *provenance, char **summary, fw_error *error)
{
    if (request->start == START_FROM_SAVED && summary != NULL) {
        *summary = fw_output_already_complete(request);
        if (*summary != NULL) {
            return FW_OK;
        }
    }
    TRY(fw_output_check(request, error));
    if (execution->schedule->plan->reduces) {
        TRY(obtain_ensemble(execution, request, request->part.count > 0, ensemble, error));
        fw_ensemble_describe(ensemble, provenance, execution->warnings);
    }
    TRY(fw_output_open(request, &execution->output, error));
    const fw_status status = fw_execute(execution, error);
    if (status != FW_OK) {
        return give_up(execution->output, request->path, status, error);
    }
    return fw_output_finish(execution->output, summary, error);
}

fw_status fw_driver_compute(const Problem *problem, const ColumnPlan *plan,
                            const RunOptions *options, char **summary, Warnings *warnings,
                            fw_error *error)
{
    Schedule schedule;
    TRY(fw_schedule_create(plan, &schedule, error));
    const Part part = fw_schedule_part(&schedule, options->shard, options->shard_count);
    const Config *config = problem->inputs->config;
    Attributes provenance = {0};
    OutputRequest request = {.path = options->output,
                             .memory = options->memory,
                             .layout = &plan->layout,
                             .part = part,
                             .isa = problem->inputs->isa,
                             .start = options->resume ? START_FROM_SAVED : START_AFRESH,
                             .warnings = warnings};
    if (problem->cross_section != NULL) {
        request.start = START_NEVER_SAVING;
        request.digits =
            config->method == METHOD_FAST && fw_block_single_suffices(config->tolerance) ? 8 : 13;
    }
    if (config->purpose != PURPOSE_ARRAYS) {
        request.provenance = &provenance;
        describe_run(problem, plan, &provenance, &request.fingerprint);
    }
    Ensemble ensemble = {0};
    Execution execution = {problem,          &schedule,        part,     NULL,
                           options->threads, options->control, warnings, &ensemble};
    fw_status status = FW_OK;
    if (options->prepare && plan->reduces) {
        status = prepare(&execution, &request, options->check, &ensemble, summary, error);
    } else if (options->check || options->prepare) {
        status = fw_output_check(&request, error);
    } else {
        status = fill_output(&execution, &request, &ensemble, &provenance, summary, error);
    }
    fw_ensemble_free(&ensemble);
    fw_attributes_free(&provenance);
    free(schedule.work_before);
    return status;
}

fw_status fw_driver_run(const Problem *problem, const RunOptions *options, char **summary,
                        Warnings *warnings, fw_error *error)
{
    ColumnPlan plan;
    fw_status status = fw_problem_plan(problem, &plan, warnings, error);
    if (status == FW_OK) {
        status = fw_driver_compute(problem, &plan, options, summary, warnings, error);
    }
    fw_column_plan_free(&plan);
    return status;
}
