/* The dimensions and variables of a netCDF file, as plain data. */
#ifndef FARWING_STORE_SCHEMA_H
#define FARWING_STORE_SCHEMA_H

#include <stdbool.h>
#include <stddef.h>

enum {
    SCHEMA_DIMENSIONS = 12,
    SCHEMA_VARIABLES = 48,
    VARIABLE_RANK = 4
};

/* netCDF's default fill value for doubles. */
#define MISSING_VALUE 9.9692099683868690e+36

typedef enum {
    VALUE_DOUBLE,
    VALUE_FLOAT,
    VALUE_INT,
    VALUE_BYTE
} ValueType;

typedef struct {
    const char *name;
    size_t length;       /* never 0 */
    char *const *labels; /* its coordinate, if that is text; else null */
} Dimension;

/* Any text but the name may be null. */
typedef struct {
    const char *name;
    const char *dimensions[VARIABLE_RANK];
    const char *units;
    const char *long_name;
    const char *standard_name;
    const char *key, *value; /* one more attribute */
    const char *coordinates;
    ValueType type;
    bool may_be_missing;
} Variable;

/* Starts zeroed, and borrows all its texts. A variable's place in the array is its slot; those
 * with no name are left out of the file. */
typedef struct {
    Dimension dimensions[SCHEMA_DIMENSIONS];
    size_t dimension_count;
    Variable variables[SCHEMA_VARIABLES];
} Schema;

void fw_schema_add_dimension(Schema *schema, const char *name, size_t length, char *const *labels);
/* The place of a dimension that was added. */
size_t fw_schema_find_dimension(const Schema *schema, const char *name);

size_t fw_value_size(ValueType type);
/* As doubles, so that they cannot overflow. */
double fw_schema_variable_bytes(const Schema *schema, size_t slot);
double fw_schema_bytes(const Schema *schema);

#endif
