#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/limits.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/console.h"
#include "run/driver.h"
#include "run/job.h"

static fw_status parse_shard(const char *text, RunOptions *options, fw_error *error)
{
    const char *slash = strchr(text, '/');
    char first[32] = "";
    long long index = 0;
    long long count = 0;
    if (slash != NULL) {
        fw_format(first, sizeof first, "%.*s", (int)(slash - text), text);
    }
    if (slash == NULL || !fw_number_parse_integer(first, &index) ||
        !fw_number_parse_integer(slash + 1, &count)) {
        return BAD_INPUT(error, "--shard: \"%.80s\" is not I/N, such as 0/4", text);
    }
    if (count < 1 || (size_t)count > MAX_SHARDS) {
        return BAD_INPUT(error, "--shard: the number of shards must lie between 1 and %zu",
                         MAX_SHARDS);
    }
    if (index < 0 || index >= count) {
        return BAD_INPUT(error,
                         "--shard: there is no shard %lld of %lld; they count from 0 to %lld",
                         index, count, count - 1);
    }
    options->shard = (size_t)index;
    options->shard_count = (size_t)count;
    return FW_OK;
}

static fw_status parse_options(const Arguments *arguments, RunOptions *options, fw_error *error)
{
    if (arguments->operand_count != 1) {
        return BAD_INPUT(error, "run takes one configuration file, as in `farwing run demo.yaml`");
    }
    const char *shard = fw_argument(arguments, "shard");
    options->resume = fw_argument(arguments, "resume") != NULL;
    TRY(shard == NULL ? FW_OK : parse_shard(shard, options, error));
    return fw_argument_threads(arguments, &options->threads, error);
}

/* Shards that take their name from one configuration must not all write to one file. */
static fw_status name_shard(Job *job, const RunOptions *options, fw_error *error)
{
    char *name =
        fw_format_new("%s.shard-%zu-of-%zu", job->output, options->shard, options->shard_count);
    if (name == NULL) {
        return OUT_OF_MEMORY(error);
    }
    free(job->output);
    job->output = name;
    return FW_OK;
}

static fw_status compute(const Arguments *arguments, Job *job, RunOptions options,
                         Warnings *warnings, fw_error *error)
{
    if (options.shard_count > 0 && fw_argument(arguments, "output") == NULL) {
        TRY(name_shard(job, &options, error));
    }
    const Problem problem = {.inputs = job->inputs};
    options.output = job->output;
    options.check = fw_argument(arguments, "check") != NULL;
    options.prepare = fw_argument(arguments, "prepare") != NULL;
    if (options.check && !options.prepare) {
        const fw_status status = fw_driver_run(&problem, &options, NULL, warnings, error);
        fw_console_warnings(warnings);
        if (status == FW_OK) {
            fw_console_name(job->output);
        }
        return status;
    }
    fw_console_warnings(warnings);
    ProgressBar progress = fw_progress_begin("computing", arguments->quiet);
    options.control = (RunControl){fw_progress_update, &progress, fw_console_catch_stop()};
    char *summary = NULL;
    const fw_status status = fw_driver_run(&problem, &options, &summary, warnings, error);
    fw_progress_end(&progress);
    fw_console_finish(warnings, status == FW_OK && !arguments->quiet ? summary : NULL);
    free(summary);
    return status;
}

static fw_status run(const Arguments *arguments, Warnings *warnings, fw_error *error)
{
    RunOptions options = {0};
    TRY(parse_options(arguments, &options, error));
    Settings settings = {0};
    Job job = {0};
    fw_status status = fw_settings_add_given(&settings, arguments, error);
    if (status == FW_OK) {
        const ConfigSource source = {.purpose = PURPOSE_RUN,
                                     .path = arguments->operands[0],
                                     .settings = settings.items,
                                     .setting_count = settings.count};
        status = fw_job_open(&source, fw_argument(arguments, "output"), options.threads, &job,
                             warnings, error);
    }
    if (status == FW_OK) {
        status = compute(arguments, &job, options, warnings, error);
    }
    fw_job_close(&job);
    fw_settings_free(&settings);
    return status;
}

static const Option options[] = {
    {"output", 'o', "FILE", "netCDF, or a table as .csv; default: output.file, else CONFIG.nc"},
    {"set", 0, "KEY=VALUE", "set a dotted key to a YAML value; may be repeated"},
    {"threads", 0, "N", "default: OMP_NUM_THREADS, else every core"},
    {"shard", 0, "I/N", "compute part I of N, counted from 0, for `farwing merge`"},
    {"resume", 0, NULL, "go on from the progress that an interrupted run saved"},
    {"check", 0, NULL, "load and check the inputs, print the output's name, and stop"},
    {"prepare", 0, NULL, "only train, once, for the shards in the output's folder"},
};

const Command fw_command_run = {
    .name = "run",
    .summary = "Compute the spectra, fluxes or forcings that a configuration asks for.",
    .usage = "CONFIG [-o FILE] [--set KEY=VALUE]... [OPTIONS]",
    .details = "The smallest configuration is\n\n"
               "    lines: builtin\n"
               "    spectrum: {range: [600, 740]}\n"
               "    atmosphere: {profile: us-standard}\n\n"
               "and `man farwing` lists every key. For example:\n\n"
               "    farwing run demo.yaml --set 'atmosphere.set.CO2=560 ppm' -o doubled.nc\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
