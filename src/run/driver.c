#include "run/driver.h"

#include <stdlib.h>
#include <string.h>

#include "run/execute.h"

static fw_status take_fingerprint(const Inputs *inputs, Fingerprint *fingerprint, fw_error *error)
{
    char *text = NULL;
    TRY(fw_config_write(inputs->config, true, &text, error));
    *fingerprint = (Fingerprint){fw_checksum_bytes(text, strlen(text)), inputs->fingerprint};
    free(text);
    return FW_OK;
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

static fw_status fill_output(const Schedule *schedule, const OutputRequest *request, int threads,
                             RunControl control, char **summary, fw_error *error)
{
    Execution execution = {schedule, request->part, NULL, threads, control, request->warnings};
    TRY(fw_output_open(request, &execution.output, error));
    const fw_status status = fw_execute(&execution, error);
    if (status != FW_OK) {
        return give_up(execution.output, request->path, status, error);
    }
    return fw_output_finish(execution.output, summary, error);
}

static fw_status run_schedule(const Schedule *schedule, const RunOptions *options, char **summary,
                              Warnings *warnings, fw_error *error)
{
    const Inputs *inputs = schedule->inputs;
    OutputRequest request = {.path = options->output,
                             .layout = &schedule->layout,
                             .part =
                                 fw_schedule_part(schedule, options->shard, options->shard_count),
                             .provenance = &inputs->provenance,
                             .isa = inputs->isa,
                             .start = options->resume ? START_FROM_SAVED : START_AFRESH,
                             .warnings = warnings};
    TRY(take_fingerprint(inputs, &request.fingerprint, error));
    *summary = options->resume ? fw_output_already_complete(&request) : NULL;
    if (*summary != NULL) {
        return FW_OK;
    }
    return fill_output(schedule, &request, options->threads, options->control, summary, error);
}

fw_status fw_driver_run(const struct Inputs *inputs, const RunOptions *options, char **summary,
                        Warnings *warnings, fw_error *error)
{
    Schedule schedule;
    fw_status status = fw_schedule_create(inputs, NULL, NULL, &schedule, warnings, error);
    if (status == FW_OK) {
        status = run_schedule(&schedule, options, summary, warnings, error);
    }
    fw_schedule_free(&schedule);
    return status;
}

fw_status fw_driver_spectra(const struct Inputs *inputs, const Profile *profile, int threads,
                            const PathSpectra *spectra, Warnings *warnings, fw_error *error)
{
    double *const arrays[SPECTRUM_KINDS] = {spectra->transmittance, spectra->radiance,
                                            spectra->brightness_temperature};
    const bool stored[SPECTRUM_KINDS] = {arrays[0] != NULL, arrays[1] != NULL, arrays[2] != NULL};
    Schedule schedule;
    fw_status status = fw_schedule_create(inputs, profile, stored, &schedule, warnings, error);
    const Layout *layout = &schedule.layout;
    if (status == FW_OK && layout->chunk_count > 0 && layout->axis.count != spectra->count) {
        status = BAD_INPUT(error, "the arrays have room for %zu wavenumbers, but there are %zu",
                           spectra->count, layout->axis.count);
    }
    if (status == FW_OK) {
        const OutputRequest request = {.arrays = arrays,
                                       .layout = layout,
                                       .part = fw_schedule_part(&schedule, 0, 0),
                                       .isa = inputs->isa,
                                       .warnings = warnings};
        status = fill_output(&schedule, &request, threads, (RunControl){0}, NULL, error);
    }
    fw_schedule_free(&schedule);
    return status;
}
