#include "base/array.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

bool fw_array_reserve(void *address, size_t *capacity, size_t needed, size_t item_size)
{
    if (needed <= *capacity) {
        return true;
    }
    if (needed > SIZE_MAX / 2 / item_size) {
        return false;
    }
    const size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    const size_t wanted = needed > doubled ? needed : doubled;
    void *items = NULL;
    memcpy((void *)&items, address, sizeof items);
    items = realloc(items, wanted * item_size);
    if (items == NULL) {
        return false;
    }
    memcpy(address, (const void *)&items, sizeof items);
    *capacity = wanted;
    return true;
}

fw_status fw_doubles_push(DoubleArray *array, double value, fw_error *error)
{
    if (!ARRAY_RESERVE(array->values, array->capacity, array->count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    array->values[array->count++] = value;
    return FW_OK;
}

fw_status fw_strings_push(StringArray *array, const char *text, fw_error *error)
{
    if (!ARRAY_RESERVE(array->items, array->capacity, array->count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    array->items[array->count] = strdup(text);
    if (array->items[array->count] == NULL) {
        return OUT_OF_MEMORY(error);
    }
    array->count++;
    return FW_OK;
}

void fw_strings_free(StringArray *array)
{
    for (size_t i = 0; i < array->count; i++) {
        free(array->items[i]);
    }
    free((void *)array->items);
    *array = (StringArray){0};
}

void fw_buffer_add(TextBuffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = fw_format_list(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 ||
        !ARRAY_RESERVE(buffer->text, buffer->capacity, buffer->length + (size_t)length + 1)) {
        buffer->failed = true;
        return;
    }
    va_start(arguments, format);
    (void)fw_format_list(buffer->text + buffer->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)length;
}
