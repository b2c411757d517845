/* The global attributes of a result: what it takes to repeat the run. */
#ifndef FARWING_STORE_ATTRIBUTES_H
#define FARWING_STORE_ATTRIBUTES_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

typedef struct {
    char *name;
    char *text; /* null for numbers */
    double *numbers;
    size_t count; /* of numbers */
} Attribute;

/* Starts zeroed, and copies what it is given. If memory runs out it only sets `failed`, which the
 * functions that take a list report. */
typedef struct {
    Attribute *items;
    size_t count;
    bool failed;
} Attributes;

void fw_attributes_add_text(Attributes *attributes, const char *name, const char *text);
void fw_attributes_add_numbers(Attributes *attributes, const char *name, const double *numbers,
                               size_t count);
void fw_attributes_free(Attributes *attributes);

#endif
