#include "store/schema.h"

#include <stdint.h>
#include <string.h>

void fw_schema_add_dimension(Schema *schema, const char *name, size_t length, char *const *labels)
{
    schema->dimensions[schema->dimension_count++] = (Dimension){name, length, labels};
}

size_t fw_schema_find_dimension(const Schema *schema, const char *name)
{
    size_t place = 0;
    while (place + 1 < schema->dimension_count &&
           strcmp(schema->dimensions[place].name, name) != 0) {
        place++;
    }
    return place;
}

size_t fw_value_size(ValueType type)
{
    static const size_t sizes[] = {[VALUE_DOUBLE] = sizeof(double),
                                   [VALUE_FLOAT] = sizeof(float),
                                   [VALUE_INT] = sizeof(int32_t),
                                   [VALUE_BYTE] = 1};
    return sizes[type];
}

double fw_schema_variable_bytes(const Schema *schema, size_t slot)
{
    const Variable *variable = &schema->variables[slot];
    double bytes = variable->name != NULL ? (double)fw_value_size(variable->type) : 0;
    for (size_t d = 0; d < VARIABLE_RANK && variable->dimensions[d] != NULL; d++) {
        const size_t place = fw_schema_find_dimension(schema, variable->dimensions[d]);
        bytes *= (double)schema->dimensions[place].length;
    }
    return bytes;
}

double fw_schema_bytes(const Schema *schema)
{
    double bytes = 0;
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        bytes += fw_schema_variable_bytes(schema, slot);
    }
    return bytes;
}
