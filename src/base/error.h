/* Errors and warnings. The library never prints: it hands text back to its caller. */
#ifndef FARWING_BASE_ERROR_H
#define FARWING_BASE_ERROR_H

#include <stddef.h>

#include "farwing.h"

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

/* Both accept a null error. The second puts text, such as "run.yaml:6: ", before the message. */
void fw_error_set(fw_error *error, const char *format, ...) PRINTF_LIKE(2);
void fw_error_prefix(fw_error *error, const char *format, ...) PRINTF_LIKE(2);

/* For `return BAD_INPUT(error, "%s:%zu: cause; remedy", path, line);`. */
#define BAD_INPUT(error, ...) (fw_error_set(error, __VA_ARGS__), FW_BAD_INPUT)
#define FAILED(error, ...) (fw_error_set(error, __VA_ARGS__), FW_FAILED)
#define OUT_OF_MEMORY(error) FAILED(error, "out of memory")

/* Passes a failure on to the caller. Only for functions that have nothing to release. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const fw_status tried = (call);                                                            \
        if (tried != FW_OK) {                                                                      \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

/* Distinct messages in the order they first came. Starts zeroed; for one thread at a time. */
typedef struct {
    char **messages;
    size_t count;
} Warnings;

/* Does nothing for a null list or a message that the list already holds. */
void fw_warn(Warnings *warnings, const char *format, ...) PRINTF_LIKE(2);
void fw_warnings_free(Warnings *warnings);

#endif
