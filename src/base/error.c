#include "base/error.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

void fw_error_set(fw_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    fw_error fresh; /* the old message may be one of the arguments */
    va_list arguments;
    va_start(arguments, format);
    (void)fw_format_list(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void fw_error_prefix(fw_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    fw_error prefix;
    va_list arguments;
    va_start(arguments, format);
    (void)fw_format_list(prefix.message, sizeof prefix.message, format, arguments);
    va_end(arguments);
    fw_error_set(error, "%s%s", prefix.message, error->message);
}

void fw_warn(Warnings *warnings, const char *format, ...)
{
    if (warnings == NULL) {
        return;
    }
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    (void)fw_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < warnings->count; i++) {
        if (strcmp(warnings->messages[i], text) == 0) {
            return;
        }
    }
    char **grown = realloc(warnings->messages, (warnings->count + 1) * sizeof *grown);
    if (grown == NULL) {
        return;
    }
    warnings->messages = grown;
    grown[warnings->count] = strdup(text);
    warnings->count += grown[warnings->count] != NULL;
}

void fw_warnings_free(Warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++) {
        free(warnings->messages[i]);
    }
    free(warnings->messages);
    *warnings = (Warnings){0};
}
