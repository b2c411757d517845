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

fw_status fw_api_read_config(ConfigSource source, const char *const *settings, size_t count,
                             Config **config, fw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (settings == NULL || settings[i] == NULL) {
            return BAD_INPUT(error, "setting %zu is null", i);
        }
    }
    Setting *items = calloc(count + 1, sizeof *items);
    if (items == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        items[i].text = settings[i];
    }
    source.settings = items;
    source.setting_count = count;
    const fw_status status = fw_config_read(&source, config, error);
    free(items);
    return status;
}

fw_status fw_run(const char *configuration, const char *const *settings, size_t setting_count,
                 const char *output, int threads, fw_error *error)
{
    if (configuration == NULL) {
        return BAD_INPUT(error, "fw_run needs the path of a configuration");
    }
    TRY(fw_api_check_threads(threads, error));
    Job job = {0};
    TRY(fw_api_read_config((ConfigSource){PURPOSE_RUN, .path = configuration}, settings,
                           setting_count, &job.config, error));
    Warnings warnings = {0};
    fw_status status = fw_job_load(output, threads, &job, &warnings, error);
    if (status == FW_OK) {
        const RunOptions options = {.output = job.output, .threads = threads};
        status = fw_driver_run(&(Problem){.inputs = job.inputs}, &options, NULL, &warnings, error);
    }
    fw_job_close(&job);
    fw_warnings_free(&warnings);
    return status;
}
