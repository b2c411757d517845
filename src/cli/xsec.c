#include "run/xsec.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/console.h"
#include "run/job.h"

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

static fw_status parse_quantity(const Arguments *arguments, const char *name, Quantity quantity,
                                double *value, fw_error *error)
{
    const char *text = fw_argument(arguments, name);
    fw_status status = text == NULL ? FW_OK : fw_quantity_parse(quantity, text, value, error);
    if (status == FW_OK && quantity == QUANTITY_AMOUNT) {
        status = fw_amount_check(fw_argument(arguments, "gas"), *value, error);
    } else if (status == FW_OK && *value <= 0.0) {
        status =
            BAD_INPUT(error, "%.80s is not above zero%s", text,
                      quantity == QUANTITY_TEMPERATURE ? " K; for Celsius, write as in -20C" : "");
    }
    if (status != FW_OK) {
        fw_error_prefix(error, "--%s: ", name);
    }
    return status;
}

static fw_status parse_options(const Arguments *arguments, XsecOptions *options, Warnings *warnings,
                               fw_error *error)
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
    GasState *state = &options->state;
    TRY(parse_quantity(arguments, "pressure", QUANTITY_PRESSURE, &state->pressure, error));
    TRY(parse_quantity(arguments, "temperature", QUANTITY_TEMPERATURE, &state->temperature, error));
    TRY(parse_quantity(arguments, "vmr", QUANTITY_AMOUNT, &state->fraction, error));
    double bare = 0.0;
    if (fw_number_parse(fw_argument(arguments, "temperature"), &bare) && bare < COLDEST_LIKELY) {
        fw_warn(warnings, "--temperature %g is in kelvin; for Celsius, write %gC", bare, bare);
    }
    state->gas = fw_argument(arguments, "gas");
    options->output = fw_argument(arguments, "output");
    TRY(fw_xsec_check_output(options->output, error));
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

static fw_status compute(const Job *job, XsecOptions options, bool quiet, Warnings *warnings,
                         fw_error *error)
{
    fw_console_warnings(warnings);
    Progress progress = fw_progress_begin("computing", quiet);
    options.control = (RunControl){fw_progress_update, &progress, fw_console_catch_stop()};
    char *summary = NULL;
    const fw_status status = fw_xsec_run(job->inputs, &options, &summary, warnings, error);
    fw_progress_end(&progress);
    fw_console_finish(warnings, quiet ? NULL : summary);
    free(summary);
    return status;
}

static fw_status xsec(const Arguments *arguments, Warnings *warnings, fw_error *error)
{
    XsecOptions options = {0};
    TRY(parse_options(arguments, &options, warnings, error));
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
        status = compute(&job, options, arguments->quiet, warnings, error);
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
    {"model", 0, "MODEL", "default: projection"},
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
               "stored too. The models are projection, strong-collision, rosenkranz,\n"
               "rosenkranz-strong-collision, diagonal, voigt and truncated. For example:\n\n"
               "    farwing xsec --lines builtin --gas CO2 --range 600:740 --pressure 1atm \\\n"
               "        --temperature 288 --vmr 420ppm --set tolerance=1e-5 -o co2.csv\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = xsec,
};
