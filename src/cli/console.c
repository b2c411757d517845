#include "cli/console.h"

#include <math.h>
#include <omp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/constants.h"
#include "base/number.h"

#define REDRAW_INTERVAL 0.1 /* s; also the wait before the first drawing */

enum {
    BAR_WIDTH = 30
};

static const char ERASE_LINE[] = "\r\033[K";

static size_t printed_warnings;
static atomic_int stop_signal;

/* The bytes of the printable UTF-8 character that the text starts with, or 0. */
static size_t printable_length(const unsigned char *text, bool lines)
{
    if (text[0] < 0x80) {
        return (text[0] >= ' ' && text[0] != 0x7F) || text[0] == '\t' || (lines && text[0] == '\n');
    }
    /* After C2, 80 to 9F are controls too. After E0 and F0 they would spell shorter characters. */
    const unsigned least = text[0] == 0xC2 || text[0] == 0xE0 ? 0xA0 : text[0] == 0xF0 ? 0x90 : 0;
    if (text[0] < 0xC2 || text[0] > 0xF4 || text[1] < least) {
        return 0;
    }
    const size_t length = 2U + (text[0] >= 0xE0) + (text[0] >= 0xF0);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0U) != 0x80) {
            return 0;
        }
    }
    return length;
}

static void put_printable(FILE *stream, const char *text, bool lines)
{
    const unsigned char *start = (const unsigned char *)text;
    while (*start != '\0') {
        const unsigned char *end = start;
        for (size_t length = 0; (length = printable_length(end, lines)) > 0;) {
            end += length;
        }
        fwrite(start, 1, (size_t)(end - start), stream);
        if (*end != '\0') {
            fprintf(stream, "\\x%02x", *end++);
        }
        start = end;
    }
}

void fw_console_message(const char *kind, const char *message)
{
    fprintf(stderr, "farwing: %s", kind);
    put_printable(stderr, message, false);
    fputc('\n', stderr);
}

void fw_console_name(const char *path)
{
    if (isatty(STDOUT_FILENO)) {
        fw_console_print(stdout, "%s\n", path);
    } else {
        puts(path);
    }
}

void fw_console_print(FILE *stream, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (size < 0) {
        fputs("farwing: out of memory\n", stderr);
        return;
    }
    put_printable(stream, text, true);
    free(text);
}

void fw_console_warnings(const Warnings *warnings)
{
    for (; printed_warnings < warnings->count; printed_warnings++) {
        fw_console_message("warning: ", warnings->messages[printed_warnings]);
    }
}

void fw_console_finish(const Warnings *warnings, const char *summary)
{
    fw_console_warnings(warnings);
    if (summary != NULL && summary[0] != '\0') {
        fw_console_print(stdout, "%s%s", summary, summary[strlen(summary) - 1] == '\n' ? "" : "\n");
    }
}

ProgressBar fw_progress_begin(const char *label, bool quiet)
{
    return (ProgressBar){
        .label = label, .enabled = !quiet && isatty(STDERR_FILENO), .first_done = -1};
}

static NumberText duration_text(double seconds)
{
    NumberText text;
    const double whole = ceil(seconds);
    if (whole < 60.0) {
        fw_format(text.text, sizeof text.text, "%.0f s", whole);
    } else if (whole < 3600.0) {
        fw_format(text.text, sizeof text.text, "%.0f min %02.0f s", floor(whole / 60.0),
                  fmod(whole, 60.0));
    } else {
        fw_format(text.text, sizeof text.text, "%.0f h %02.0f min", floor(whole / 3600.0),
                  floor(fmod(whole, 3600.0) / 60.0));
    }
    return text;
}

/* A line that wrapped could not be erased. */
static int usable_columns(void)
{
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1 : 79;
}

void fw_progress_update(void *progress, double done)
{
    ProgressBar *bar = progress;
    if (!bar->enabled) {
        return;
    }
    const double now = omp_get_wtime();
    done = fmin(fmax(done, 0.0), 1.0);
    if (bar->first_done < 0.0) {
        bar->first_done = done;
        bar->first_time = bar->last_time = now;
    }
    if (now - bar->last_time < REDRAW_INTERVAL || done <= bar->first_done) {
        return;
    }
    char cells[BAR_WIDTH + 1] = "";
    memset(cells, '.', BAR_WIDTH);
    memset(cells, '#', (size_t)(done * BAR_WIDTH));
    const double left = (now - bar->first_time) * (1.0 - done) / (done - bar->first_done);
    const NumberText time_left = duration_text(left);
    char line[256];
    fw_format(line, sizeof line, "%s [%s] %3.0f%%  %s left", bar->label, cells, floor(100.0 * done),
              time_left.text);
    fprintf(stderr, "%s%.*s", ERASE_LINE, usable_columns(), line);
    bar->drawn = true;
    bar->last_time = now;
}

void fw_progress_end(ProgressBar *progress)
{
    if (progress->drawn) {
        fputs(ERASE_LINE, stderr);
    }
    progress->drawn = false;
}

static void request_stop(int number)
{
    atomic_store(&stop_signal, number);
}

const atomic_int *fw_console_catch_stop(void)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction action = {0};
        /* What `nohup` or a shell's & has turned off stays off. */
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action.sa_handler = request_stop;
            action.sa_flags = SA_RESTART | (signals[i] == SIGINT ? (int)SA_RESETHAND : 0);
            sigemptyset(&action.sa_mask);
            sigaction(signals[i], &action, NULL);
        }
    }
    return &stop_signal;
}
