#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "cli/command.h"
#include "cli/console.h"
#include "io/file.h"
#include "lines/line_set.h"
#include "store/store.h"

typedef struct {
    const char *path;
    const Arguments *arguments;
    char *text; /* the description */
    Warnings *warnings;
    fw_error *error;
} Inquiry;

static fw_status describe_result(Inquiry *inquiry)
{
    return fw_result_describe(inquiry->path, &inquiry->text, inquiry->error);
}

static fw_status describe_table(Inquiry *inquiry)
{
    return fw_tables_describe(inquiry->path, &inquiry->text, inquiry->error);
}

static fw_status describe_lines(Inquiry *inquiry)
{
    const LineRequest request = {
        .paths = &inquiry->path, .path_count = 1, .threads = omp_get_max_threads()};
    LineSet *set = NULL;
    TRY(fw_line_set_load(&request, &set, inquiry->warnings, inquiry->error));
    const fw_status status = fw_line_set_describe(set, &inquiry->text, inquiry->error);
    fw_line_set_destroy(set);
    return status;
}

static fw_status read_settings(const Inquiry *inquiry, const char *path, Config **config)
{
    Settings settings = {0};
    fw_status status = FW_OK;
    if (path == NULL) {
        status =
            fw_settings_add(&settings, inquiry->path,
                            fw_format_new("atmosphere.profile=%s", inquiry->path), inquiry->error);
    }
    if (status == FW_OK) {
        status = fw_settings_add_given(&settings, inquiry->arguments, inquiry->error);
    }
    if (status == FW_OK) {
        const ConfigSource source = {.purpose = path != NULL ? PURPOSE_RUN : PURPOSE_DESCRIPTION,
                                     .path = path,
                                     .settings = settings.items,
                                     .setting_count = settings.count};
        status = fw_config_read(&source, config, inquiry->error);
    }
    fw_settings_free(&settings);
    return status;
}

static fw_status describe_profile(Inquiry *inquiry)
{
    Config *config = NULL;
    Atmosphere *atmosphere = NULL;
    TRY(read_settings(inquiry, NULL, &config));
    fw_status status =
        fw_atmosphere_open(&config->atmosphere, &atmosphere, inquiry->warnings, inquiry->error);
    if (status == FW_OK) {
        status = fw_atmosphere_describe(atmosphere, &inquiry->text, inquiry->error);
        fw_atmosphere_close(atmosphere);
    }
    fw_config_destroy(config);
    return status;
}

static bool is_configuration(const char *path)
{
    return fw_word_ends(path, ".yaml") || fw_word_ends(path, ".yml");
}

static fw_status describe_configuration(Inquiry *inquiry)
{
    Config *config = NULL;
    TRY(read_settings(inquiry, inquiry->path, &config));
    const fw_status status = fw_config_write(config, false, &inquiry->text, inquiry->error);
    fw_config_destroy(config);
    return status;
}

/* The formats with the surest marks come first. */
static const struct {
    bool (*recognises)(const char *path);
    fw_status (*describe)(Inquiry *inquiry);
} kinds[] = {
    {is_configuration, describe_configuration}, {fw_result_recognises, describe_result},
    {fw_tables_recognise, describe_table},      {fw_atmosphere_recognises, describe_profile},
    {fw_line_path_recognised, describe_lines},
};

static fw_status describe(Inquiry *inquiry)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].recognises(inquiry->path)) {
            return kinds[i].describe(inquiry);
        }
    }
    char first = 0;
    size_t count = 0;
    TRY(fw_file_head(inquiry->path, &first, 1, &count, inquiry->error));
    if (count == 0) {
        return BAD_INPUT(inquiry->error, "%s: the file is empty", inquiry->path);
    }
    /* Profiles come in the most forms, and their reader says best what a file lacks. */
    const fw_status status = describe_profile(inquiry);
    if (status == FW_BAD_INPUT) {
        fw_error_prefix(inquiry->error, "not a line list, table or result, nor a profile: ");
    }
    return status;
}

static fw_status info(const Arguments *arguments, Warnings *warnings, fw_error *error)
{
    if (arguments->operand_count == 0) {
        return BAD_INPUT(error, "info takes a file, as in `farwing info CO2.par`");
    }
    for (size_t i = 0; i < arguments->operand_count; i++) {
        Inquiry inquiry = {arguments->operands[i], arguments, NULL, warnings, error};
        if (arguments->operand_count > 1) {
            fw_console_print(stdout, "%s==> %s <==\n", i > 0 ? "\n" : "", inquiry.path);
        }
        TRY(describe(&inquiry));
        fw_console_finish(warnings, inquiry.text);
        free(inquiry.text);
    }
    return FW_OK;
}

static const Option options[] = {
    {"set", 0, "KEY=VALUE", "read a profile with this key, such as atmosphere.units"},
};

const Command fw_command_info = {
    .name = "info",
    .summary = "Say what a line list, profile, table, configuration or result holds.",
    .usage = "FILE... [--set KEY=VALUE]...",
    .details = "FILE may also be a folder of line lists, `builtin`, or a built-in profile such as\n"
               "`us-standard`. A configuration is printed with its defaults filled in.\n\n"
               "    farwing info sonde.csv --set 'atmosphere.units={z: km, p: hPa}'\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = info,
};
