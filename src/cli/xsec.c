#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "cli/command.h"
#include "cli/console.h"
#include "run/driver.h"
#include "run/job.h"
#include "store/csv.h"

/* The options that stand for one key each. */
static const struct {
    const char *option;
    const char *key;
} keyed_options[] = {
    {"--gas", "gases"},
    {"--step", "spectrum.step"},
    {"--unit", "spectrum.unit"},
    {"--model", "model"},
};

static fw_status require(const Arguments *arguments, const char *name, const char *example,
                         fw_error *error)
{
    if (fw_argument(arguments, name) != NULL) {
        return FW_OK;
    }
    return BAD_INPUT(error, "xsec needs --%s, as in --%s %s", name, name, example);
}

static fw_status parse_options(const Arguments *arguments, GasSample *sample, RunOptions *options,
                               Warnings *warnings, fw_error *error)
{
    if (arguments->operand_count > 0) {
        return BAD_INPUT(error,
                         "xsec takes only options, but got \"%.200s\"; join a value to its unit, "
                         "as in 1atm, and put --lines before each file",
                         arguments->operands[0]);
    }
    TRY(require(arguments, "gas", "CO2", error));
    TRY(require(arguments, "pressure", "1atm", error));
    TRY(require(arguments, "temperature", "288", error));
    TRY(require(arguments, "output", "result.csv", error));
    const SampleText text = {fw_argument(arguments, "gas"), fw_argument(arguments, "pressure"),
                             fw_argument(arguments, "temperature"), fw_argument(arguments, "vmr"),
                             "--"};
    TRY(fw_sample_parse(&text, sample, warnings, error));
    options->output = fw_argument(arguments, "output");
    if (!fw_csv_is_named(options->output) && !fw_word_ends(options->output, ".nc")) {
        return BAD_INPUT(error, "%s: the output's name must end in .csv or .nc", options->output);
    }
    return fw_argument_threads(arguments, &options->threads, error);
}

/* Sets each part of a separated list as one entry of a key. */
static fw_status add_list(Settings *settings, const char *option, const char *key, const char *text,
                          const char *separator, fw_error *error)
{
    for (size_t index = 0; text != NULL; index++) {
        const size_t length = strcspn(text, separator);
        TRY(fw_settings_add(settings, option,
                            fw_format_new("%s.%zu=%.*s", key, index, (int)length, text), error));
        text = text[length] == '\0' ? NULL : text + length + 1;
    }
    return FW_OK;
}

static fw_status add_spectrum(const Arguments *arguments, Settings *settings, fw_error *error)
{
    const char *range = fw_argument(arguments, "range");
    const char *points = fw_argument(arguments, "at");
    if (range != NULL && points != NULL) {
        return BAD_INPUT(error, "give either --range or --at, not both");
    }
    if (range == NULL && points == NULL && fw_argument(arguments, "set") == NULL) {
        return BAD_INPUT(error, "xsec needs --range, as in --range 500:850, or --at 667.5,700");
    }
    if (range != NULL &&
        (strchr(range, ':') == NULL || strchr(range, ':') != strrchr(range, ':'))) {
        return BAD_INPUT(error, "--range: \"%.80s\" is not LO:HI, such as 500:850", range);
    }
    TRY(add_list(settings, "--range", "spectrum.range", range, ":", error));
    return add_list(settings, "--at", "spectrum.points", points, ",", error);
}

static fw_status make_settings(const Arguments *arguments, Settings *settings, fw_error *error)
{
    for (size_t i = 0, count = 0; i < arguments->option_count; i++) {
        const GivenOption *given = &arguments->options[i];
        if (strcmp(given->option->name, "lines") == 0) {
            TRY(fw_settings_add(settings, "--lines",
                                fw_format_new("lines.%zu=%s", count++, given->value), error));
        }
    }
    for (size_t i = 0; i < COUNT_OF(keyed_options); i++) {
        const char *value = fw_argument(arguments, keyed_options[i].option + strlen("--"));
        if (value != NULL) {
            TRY(fw_settings_add(settings, keyed_options[i].option,
                                fw_format_new("%s=%s", keyed_options[i].key, value), error));
        }
    }
    TRY(add_spectrum(arguments, settings, error));
    return fw_settings_add_given(settings, arguments, error);
}

static fw_status compute(const Job *job, const GasSample *sample, RunOptions options, bool quiet,
                         Warnings *warnings, fw_error *error)
{
    fw_console_warnings(warnings);
    ProgressBar progress = fw_progress_begin("computing", quiet);
    options.control = (RunControl){fw_progress_update, &progress, fw_console_catch_stop()};
    char *summary = NULL;
    /* A table has room for far wings that a float has not. */
    const Problem problem = {job->inputs, sample, .doubles = fw_csv_is_named(options.output)};
    const fw_status status = fw_driver_run(&problem, &options, &summary, warnings, error);
    fw_progress_end(&progress);
    fw_console_finish(warnings, quiet ? NULL : summary);
    free(summary);
    return status;
}

static fw_status xsec(const Arguments *arguments, Warnings *warnings, fw_error *error)
{
    GasSample sample;
    RunOptions options = {0};
    TRY(parse_options(arguments, &sample, &options, warnings, error));
    Settings settings = {0};
    Job job = {0};
    fw_status status = make_settings(arguments, &settings, error);
    if (status == FW_OK) {
        const ConfigSource source = {.purpose = PURPOSE_CROSS_SECTION,
                                     .settings = settings.items,
                                     .setting_count = settings.count};
        status = fw_job_open(&source, options.output, options.threads, &job, warnings, error);
    }
    if (status == FW_OK) {
        status = compute(&job, &sample, options, arguments->quiet, warnings, error);
    }
    fw_job_close(&job);
    fw_settings_free(&settings);
    return status;
}

static const Option options[] = {
    {"lines", 0, "PATH", "a line list, a folder or `builtin`; default: the downloads"},
    {"gas", 0, "GAS", "such as CO2"},
    {"range", 0, "LO:HI", "both ends included"},
    {"step", 0, "S", "default: fine enough for the narrowest lines"},
    {"at", 0, "A,B,C", "single points, instead of a range"},
    {"unit", 0, "UNIT", "of the range, step and points: cm-1 (default), GHz, um, nm"},
    {"pressure", 0, "P", "with a unit, such as 1atm or 10hPa"},
    {"temperature", 0, "T", "in K, or such as 15C"},
    {"vmr", 0, "X", "the gas's mole fraction, or such as 420ppm; default: 0"},
    {"model", 0, "MODEL", "default: auto"},
    {"set", 0, "KEY=VALUE", "set a dotted key to a YAML value; may be repeated"},
    {"threads", 0, "N", "default: OMP_NUM_THREADS, else every core"},
    {"output", 'o', "FILE", "ending in .csv or .nc"},
};

const Command fw_command_xsec = {
    .name = "xsec",
    .summary = "Compute the absorption cross-section of one gas.",
    .usage = "--lines PATH --gas GAS (--range LO:HI [--step S] | --at A,B,C)\n"
             "                    --pressure P --temperature T [OPTIONS] -o FILE",
    .details = "The cross-section is in cm2 per molecule. With --vmr, the attenuation in dB/km is\n"
               "stored too. The models are auto, projection, strong-collision, rosenkranz,\n"
               "rosenkranz-strong-collision, diagonal, voigt, truncated and, for O2,\n"
               "rosenkranz24. For example:\n\n"
               "    farwing xsec --lines builtin --gas CO2 --range 600:740 --pressure 1atm \\\n"
               "        --temperature 288 --vmr 420ppm --set tolerance=1e-5 -o co2.csv\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = xsec,
};
