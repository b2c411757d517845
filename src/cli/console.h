/* What commands show on standard error while they work, and how they are told to stop. */
#ifndef FARWING_CLI_CONSOLE_H
#define FARWING_CLI_CONSOLE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

/* As fprintf, for all that holds text from a user, a file or a server. Control characters but the
 * newline and the tab, and bytes that are not UTF-8, come out as "\x1b" does, so that no text can
 * drive the terminal. */
void fw_console_print(FILE *stream, const char *format, ...) PRINTF_LIKE(2);
/* The same for an error or a warning, which stays on one line. */
void fw_console_message(const char *kind, const char *message);
/* A file's name on standard output: likewise on a terminal, but byte for byte to a program. */
void fw_console_name(const char *path);

/* Prints the warnings that earlier calls have not. */
void fw_console_warnings(const Warnings *warnings);
/* The same, and then a summary on standard output, unless it is null. */
void fw_console_finish(const Warnings *warnings, const char *summary);

/* A bar with the time left, drawn only on a terminal and only for work that takes a while. */
typedef struct {
    const char *label;
    bool enabled;
    bool drawn;
    double first_done;            /* the share that was done at the first update; -1 before it */
    double first_time, last_time; /* s: of the first update, and of the last drawing */
} ProgressBar;

ProgressBar fw_progress_begin(const char *label, bool quiet);
/* `progress` points at a ProgressBar, and `done` runs from 0 to 1. */
void fw_progress_update(void *progress, double done);
/* Erases the bar. */
void fw_progress_end(ProgressBar *progress);

/* From this call on, SIGTERM, SIGINT and SIGHUP set the returned flag instead of ending the
 * process. A second SIGINT ends it at once. */
const atomic_int *fw_console_catch_stop(void);

#endif
