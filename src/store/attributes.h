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
    size_t capacity;
    bool failed;
} Attributes;

void fw_attributes_add_text(Attributes *attributes, const char *name, const char *text);
void fw_attributes_add_numbers(Attributes *attributes, const char *name, const double *numbers,
                               size_t count);
void fw_attributes_add_copy(Attributes *attributes, const Attribute *attribute);
void fw_attributes_add_all(Attributes *attributes, const Attributes *others);
void fw_attributes_free(Attributes *attributes);

/* The text of this name, or an empty one. */
const char *fw_attributes_text(const Attributes *attributes, const char *name);
/* The single number of this name, or `otherwise`. */
double fw_attributes_number(const Attributes *attributes, const char *name, double otherwise);

#endif
