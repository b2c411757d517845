#include "store/warnings.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    MOST_WARNINGS = 100
};

char *fw_warnings_join(const Warnings *warnings)
{
    TextBuffer buffer = {0};
    for (size_t i = 0; warnings != NULL && i < warnings->count; i++) {
        fw_buffer_add(&buffer, "%s%s", i > 0 ? "\n" : "", warnings->messages[i]);
    }
    if (buffer.failed) {
        free(buffer.text);
        return NULL;
    }
    return buffer.text != NULL ? buffer.text : strdup("");
}

void fw_warnings_add_limited(Warnings *warnings, const char *message)
{
    if (warnings == NULL) {
        return;
    }
    if (warnings->count < MOST_WARNINGS) {
        fw_warn(warnings, "%s", message);
    } else {
        fw_warn(warnings, "warnings after the first %d are left out", MOST_WARNINGS);
    }
}

void fw_warnings_add_lines(Warnings *warnings, const char *lines)
{
    while (*lines != '\0') {
        const size_t length = strcspn(lines, "\n");
        char *message = strndup(lines, length);
        if (message != NULL) {
            fw_warnings_add_limited(warnings, message);
        }
        free(message);
        lines += length + (lines[length] == '\n');
    }
}
