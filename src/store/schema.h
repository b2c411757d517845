/* The dimensions and variables of a netCDF file, as plain data. */
#ifndef FARWING_STORE_SCHEMA_H
#define FARWING_STORE_SCHEMA_H

#include "column/layout.h"

enum {
    SCHEMA_DIMENSIONS = 24,
    SCHEMA_VARIABLES = MOST_VARIABLES,
    TEXT_ATTRIBUTES = 5
};

/* It borrows all its texts. A variable's place in the array is its slot; those with no name are
 * left out of the file. A dimension's labels are a variable too, but have no slot. */
typedef struct {
    Dimension dimensions[SCHEMA_DIMENSIONS];
    size_t dimension_count;
    Variable variables[SCHEMA_VARIABLES];
} Schema;

void fw_schema_of_result(const Layout *layout, Schema *schema);
/* The place of a dimension that it has. */
size_t fw_schema_find_dimension(const Schema *schema, const char *name);
/* Lists those that the variable has, the units among them, and returns their number. */
size_t fw_variable_attributes(const Variable *variable, TextAttribute attributes[TEXT_ATTRIBUTES]);

size_t fw_value_size(StorageType type);
/* As doubles, so that they cannot overflow. */
double fw_schema_variable_bytes(const Schema *schema, size_t slot);
double fw_schema_bytes(const Schema *schema);

#endif
