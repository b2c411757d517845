/* The `farwing` program: the only code that prints, and that handles signals.
 *
 * A command is one file that defines a Command, and one row in the table of main.c. Options are
 * parsed, and --help is written, from the Command. Its status becomes the exit status, after its
 * warnings and its error have been printed. */
#ifndef FARWING_CLI_COMMAND_H
#define FARWING_CLI_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "config/config.h"

typedef struct {
    const char *name;  /* "output" for --output */
    char letter;       /* 'o' for -o, or 0 */
    const char *value; /* what the value is called in the help, such as "FILE"; null for a flag */
    const char *help;
} Option;

typedef struct {
    const Option *option;
    const char *value; /* empty for a flag */
} GivenOption;

typedef struct {
    const char **operands;
    size_t operand_count;
    GivenOption *options; /* in the order given */
    size_t option_count;
    bool quiet; /* print no progress and no summary */
} Arguments;

typedef struct {
    const char *name;
    const char *summary;   /* one line */
    const char *usage;     /* what follows "farwing NAME" */
    const char *details;   /* the paragraphs that end the help, with a last newline */
    const Option *options; /* --help and --quiet are added */
    size_t option_count;
    fw_status (*run)(const Arguments *arguments, Warnings *warnings, fw_error *error);
} Command;

extern const Command fw_command_run;
extern const Command fw_command_xsec;
extern const Command fw_command_merge;
extern const Command fw_command_download;
extern const Command fw_command_info;

/* `words` are those after the command's name. Release the arguments even on failure. */
fw_status fw_arguments_parse(const Command *command, int count, char *const *words,
                             Arguments *arguments, fw_error *error);
void fw_arguments_free(Arguments *arguments);
void fw_command_print_help(const Command *command);

/* The last value given for the option of this name, or null. */
const char *fw_argument(const Arguments *arguments, const char *name);
/* The value of --threads, or 0 if it was not given. */
fw_status fw_argument_threads(const Arguments *arguments, int *threads, fw_error *error);

/* Settings that own their text. Starts zeroed. */
typedef struct {
    Setting *items;
    size_t count;
    size_t capacity;
} Settings;

/* Takes over `text`, which is null if memory ran out. `option` is as in Setting. */
fw_status fw_settings_add(Settings *settings, const char *option, char *text, fw_error *error);
/* Adds every --set, in order. */
fw_status fw_settings_add_given(Settings *settings, const Arguments *arguments, fw_error *error);
void fw_settings_free(Settings *settings);

#endif
