#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "cli/command.h"
#include "cli/console.h"

static const Command *const commands[] = {
    &fw_command_run, &fw_command_xsec, &fw_command_merge, &fw_command_download, &fw_command_info,
};

static void print_overview(FILE *stream)
{
    fputs("usage: farwing COMMAND [OPTIONS]\n\n"
          "Line-by-line radiative transfer, with line mixing by modified projection.\n\n"
          "commands:\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    }
    fputs(
        "\n`farwing COMMAND --help` lists a command's options, and `farwing --version` prints "
        "the release.\n"
        "The exit status is 0 when done, 2 for bad usage or input, and 1 for any other failure.\n",
        stream);
}

static fw_status find_command(const char *name, const Command **command, fw_error *error)
{
    Nearest nearest = {.word = name};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(commands[i]->name, name) == 0) {
            *command = commands[i];
            return FW_OK;
        }
        fw_nearest_offer(&nearest, commands[i]->name);
    }
    if (fw_word_ends(name, ".yaml") || fw_word_ends(name, ".yml")) {
        return BAD_INPUT(error, "unknown command; did you mean `farwing run %.400s`?", name);
    }
    if (nearest.best != NULL) {
        return BAD_INPUT(error, "unknown command \"%.80s\"; did you mean \"%s\"?", name,
                         nearest.best);
    }
    return BAD_INPUT(error, "unknown command \"%.80s\"; see `farwing --help`", name);
}

static fw_status run_command(const Command *command, int count, char *const *words,
                             Warnings *warnings, fw_error *error)
{
    Arguments arguments;
    fw_status status = fw_arguments_parse(command, count, words, &arguments, error);
    if (status == FW_OK && fw_argument(&arguments, "help") != NULL) {
        fw_command_print_help(command);
    } else if (status == FW_OK) {
        status = command->run(&arguments, warnings, error);
    }
    fw_arguments_free(&arguments);
    return status;
}

static fw_status dispatch(int count, char *const *words, Warnings *warnings, fw_error *error)
{
    if (count <= 0) {
        print_overview(stderr);
        return BAD_INPUT(error, "a command is needed");
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("farwing %s\n", fw_version());
        return FW_OK;
    }
    const bool help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                      strcmp(words[0], "help") == 0;
    if (help && count == 1) {
        print_overview(stdout);
        return FW_OK;
    }
    const Command *command = NULL;
    TRY(find_command(words[help ? 1 : 0], &command, error));
    if (help) {
        fw_command_print_help(command);
        return FW_OK;
    }
    return run_command(command, count - 1, words + 1, warnings, error);
}

int main(int count, char **words)
{
    /* Past a limit on the size of files, a write then fails and is reported like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    /* HDF5 cannot open a file where flock fails, as on some clusters, and netCDF offers no other
     * way to turn its locks off. Outputs have a lock of their own, which tolerates that. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    Warnings warnings = {0};
    fw_error error = {""};
    fw_status status = dispatch(count - 1, words + 1, &warnings, &error);
    if (fflush(stdout) != 0 && status == FW_OK) {
        status = FAILED(&error, "cannot write to standard output: %s", strerror(errno));
    }
    fw_console_warnings(&warnings);
    fw_warnings_free(&warnings);
    if (status != FW_OK) {
        fw_console_message("", error.message);
    }
    return (int)status;
}
