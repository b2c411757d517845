/* Parses a command's words, and prints its help. Options are never abbreviated, so that a new one
 * cannot change what an old command line means. */
#include "cli/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/constants.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"

static const Option common_options[] = {
    {"quiet", 'q', NULL, "print only warnings and errors"},
    {"help", 'h', NULL, "print this help"},
};

/* The command's own options, then the common ones, then null. */
static const Option *option_at(const Command *command, size_t index)
{
    if (index < command->option_count) {
        return &command->options[index];
    }
    index -= command->option_count;
    return index < COUNT_OF(common_options) ? &common_options[index] : NULL;
}

/* Finds the option of a word that starts with '-', and any value that is joined to it. */
static fw_status find_option(const Command *command, const char *word, GivenOption *given,
                             fw_error *error)
{
    const bool is_long = word[1] == '-';
    const char *start = word + (is_long ? 2 : 1);
    const size_t length = strcspn(start, "=");
    char name[64];
    fw_format(name, sizeof name, "%.*s", (int)length, start);
    Nearest nearest = {.word = name};
    bool lacks_dash = false;
    const Option *option = NULL;
    for (size_t i = 0; (option = option_at(command, i)) != NULL; i++) {
        fw_nearest_offer(&nearest, option->name);
        if (strcmp(option->name, name) == 0 && is_long) {
            *given = (GivenOption){option, start[length] == '=' ? start + length + 1 : NULL};
            return FW_OK;
        }
        lacks_dash = lacks_dash || strcmp(option->name, name) == 0;
    }
    for (size_t i = 0; !is_long && !lacks_dash && (option = option_at(command, i)) != NULL; i++) {
        if (option->letter == start[0] && (option->value != NULL || start[1] == '\0')) {
            const char *value = start + 1 + (start[1] == '=');
            *given = (GivenOption){option, start[1] == '\0' ? NULL : value};
            return FW_OK;
        }
    }
    if (nearest.best != NULL) {
        return BAD_INPUT(error, "unknown option %.80s; did you mean --%s?", word, nearest.best);
    }
    return BAD_INPUT(error, "unknown option %.80s; see `farwing %s --help`", word, command->name);
}

fw_status fw_arguments_parse(const Command *command, int count, char *const *words,
                             Arguments *arguments, fw_error *error)
{
    *arguments = (Arguments){.operands = (const char **)calloc((size_t)count + 1, sizeof(char *)),
                             .options = calloc((size_t)count + 1, sizeof(GivenOption))};
    if (arguments->operands == NULL || arguments->options == NULL) {
        return OUT_OF_MEMORY(error);
    }
    bool options_ended = false;
    for (int i = 0; i < count; i++) {
        if (options_ended || words[i][0] != '-' || words[i][1] == '\0') {
            arguments->operands[arguments->operand_count++] = words[i];
            continue;
        }
        if (strcmp(words[i], "--") == 0) {
            options_ended = true;
            continue;
        }
        GivenOption given = {0};
        TRY(find_option(command, words[i], &given, error));
        const Option *option = given.option;
        if (option->value == NULL && given.value != NULL) {
            return BAD_INPUT(error, "--%s takes no value", option->name);
        }
        if (option->value != NULL && given.value == NULL) {
            if (i + 1 == count || strncmp(words[i + 1], "--", 2) == 0) {
                return BAD_INPUT(error, "%s needs a value, as in --%s %s", words[i], option->name,
                                 option->value);
            }
            given.value = words[++i];
        }
        given.value = given.value != NULL ? given.value : "";
        arguments->options[arguments->option_count++] = given;
    }
    arguments->quiet = fw_argument(arguments, "quiet") != NULL;
    return FW_OK;
}

void fw_arguments_free(Arguments *arguments)
{
    free((void *)arguments->operands);
    free(arguments->options);
    *arguments = (Arguments){0};
}

void fw_command_print_help(const Command *command)
{
    printf("usage: farwing %s %s\n\n%s\n\noptions:\n", command->name, command->usage,
           command->summary);
    const Option *option = NULL;
    for (size_t i = 0; (option = option_at(command, i)) != NULL; i++) {
        const char letter[] = {'-', option->letter, ',', '\0'};
        char form[64];
        fw_format(form, sizeof form, "--%s %s", option->name,
                  option->value != NULL ? option->value : "");
        printf("  %-3s %-19s %s\n", option->letter != '\0' ? letter : "", form, option->help);
    }
    printf("\n%s", command->details);
}

const char *fw_argument(const Arguments *arguments, const char *name)
{
    for (size_t i = arguments->option_count; i-- > 0;) {
        if (strcmp(arguments->options[i].option->name, name) == 0) {
            return arguments->options[i].value;
        }
    }
    return NULL;
}

fw_status fw_argument_threads(const Arguments *arguments, int *threads, fw_error *error)
{
    const char *text = fw_argument(arguments, "threads");
    long long value = 0;
    if (text != NULL &&
        (!fw_number_parse_integer(text, &value) || value < 1 || value > MAX_THREADS)) {
        return BAD_INPUT(error, "--threads: \"%.80s\" is not a whole number from 1 to %d", text,
                         MAX_THREADS);
    }
    *threads = (int)value;
    return FW_OK;
}

fw_status fw_settings_add(Settings *settings, const char *option, char *text, fw_error *error)
{
    if (text == NULL || !ARRAY_RESERVE(settings->items, settings->capacity, settings->count + 1)) {
        free(text);
        return OUT_OF_MEMORY(error);
    }
    settings->items[settings->count++] = (Setting){text, option};
    return FW_OK;
}

fw_status fw_settings_add_given(Settings *settings, const Arguments *arguments, fw_error *error)
{
    for (size_t i = 0; i < arguments->option_count; i++) {
        if (strcmp(arguments->options[i].option->name, "set") == 0) {
            TRY(fw_settings_add(settings, NULL, strdup(arguments->options[i].value), error));
        }
    }
    return FW_OK;
}

void fw_settings_free(Settings *settings)
{
    for (size_t i = 0; i < settings->count; i++) {
        free((void *)settings->items[i].text);
    }
    free(settings->items);
    *settings = (Settings){0};
}
