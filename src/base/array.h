/* Arrays that grow. */
#ifndef FARWING_BASE_ARRAY_H
#define FARWING_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

/* Makes room for `needed` items in the array whose pointer is at `address`, at least doubling it.
 * New items are not initialised. If memory runs out, returns false and changes nothing. */
bool fw_array_reserve(void *address, size_t *capacity, size_t needed, size_t item_size);

/* if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1)) return OUT_OF_MEMORY(error); */
#define ARRAY_RESERVE(items, capacity, needed)                                                     \
    fw_array_reserve((void *)&(items), &(capacity), needed, sizeof *(items))

/* Starts zeroed; release with free(array.values). */
typedef struct {
    double *values;
    size_t count;
    size_t capacity;
} DoubleArray;

fw_status fw_doubles_push(DoubleArray *array, double value, fw_error *error);

/* Owns copies of its strings. Starts zeroed. */
typedef struct {
    char **items;
    size_t count;
    size_t capacity;
} StringArray;

fw_status fw_strings_push(StringArray *array, const char *text, fw_error *error);
void fw_strings_free(StringArray *array);

/* Text built piece by piece, with numbers as in the C locale. Starts zeroed; release with
 * free(buffer.text). Check `failed` once, at the end: it means that memory ran out. */
typedef struct {
    char *text;
    size_t length;
    size_t capacity;
    bool failed;
} TextBuffer;

void fw_buffer_add(TextBuffer *buffer, const char *format, ...) PRINTF_LIKE(2);

#endif
