#include <stdlib.h>

#include "api/handles.h"
#include "base/limits.h"
#include "run/driver.h"
#include "run/job.h"

fw_status fw_api_check_threads(int threads, fw_error *error)
{
    if (threads < 0 || threads > MAX_THREADS) {
        return BAD_INPUT(error, "%d threads are asked for; give 1 to %d, or 0 for the default",
                         threads, MAX_THREADS);
    }
    return FW_OK;
}

static fw_status run_source(const ConfigSource *source, const char *output, int threads,
                            fw_error *error)
{
    Warnings warnings = {0};
    Job job;
    char *summary = NULL;
    fw_status status = fw_job_open(source, output, threads, &job, &warnings, error);
    if (status == FW_OK) {
        const RunOptions options = {.output = job.output, .threads = threads};
        status = fw_driver_run(job.inputs, &options, &summary, &warnings, error);
    }
    free(summary);
    fw_job_close(&job);
    fw_warnings_free(&warnings);
    return status;
}

fw_status fw_run(const char *configuration, const char *const *settings, size_t setting_count,
                 const char *output, int threads, fw_error *error)
{
    if (configuration == NULL) {
        return BAD_INPUT(error, "fw_run needs the path of a configuration");
    }
    TRY(fw_api_check_threads(threads, error));
    for (size_t i = 0; i < setting_count; i++) {
        if (settings == NULL || settings[i] == NULL) {
            return BAD_INPUT(error, "fw_run: setting %zu is null", i);
        }
    }
    Setting *items = calloc(setting_count + 1, sizeof *items);
    if (items == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < setting_count; i++) {
        items[i].text = settings[i];
    }
    const ConfigSource source = {.purpose = PURPOSE_RUN,
                                 .path = configuration,
                                 .settings = items,
                                 .setting_count = setting_count};
    const fw_status status = run_source(&source, output, threads, error);
    free(items);
    return status;
}
