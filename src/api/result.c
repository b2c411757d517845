/* A result in memory, as the public header shows it. */
#include <stdlib.h>
#include <string.h>

#include "api/handles.h"

struct fw_result {
    Layout layout; /* for its labels */
    MemoryResult memory;
    size_t array_count;
    fw_array arrays[SCHEMA_VARIABLES];
    fw_attribute array_attributes[SCHEMA_VARIABLES][TEXT_ATTRIBUTES + 1];
    fw_attribute attributes[];
};

static void add_array(fw_result *result, const Variable *variable, const void *values)
{
    static const double missing = MISSING_VALUE;
    static const fw_type types[] = {[VALUE_DOUBLE] = FW_DOUBLE,
                                    [VALUE_FLOAT] = FW_FLOAT,
                                    [VALUE_INT] = FW_INT,
                                    [VALUE_TEXT] = FW_TEXT};
    fw_attribute *attributes = result->array_attributes[result->array_count];
    fw_array *array = &result->arrays[result->array_count++];
    *array = (fw_array){.name = variable->name,
                        .units = variable->units,
                        .type = types[variable->type],
                        .values = values,
                        .attributes = attributes};
    for (size_t d = 0; d < VARIABLE_RANK && variable->dimensions[d] != NULL; d++, array->rank++) {
        array->dimensions[d] = variable->dimensions[d];
        array->shape[d] = fw_layout_find_dimension(&result->layout, variable->dimensions[d]).length;
    }
    TextAttribute texts[TEXT_ATTRIBUTES];
    const size_t count = fw_variable_attributes(variable, texts);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(texts[i].name, "units") != 0) {
            attributes[array->attribute_count++] =
                (fw_attribute){texts[i].name, .text = texts[i].text};
        }
    }
    if (variable->may_be_missing) {
        attributes[array->attribute_count++] = (fw_attribute){"_FillValue", NULL, &missing, 1};
    }
}

fw_status fw_api_take_result(Layout *layout, MemoryResult *memory, fw_result **result,
                             fw_error *error)
{
    const Attributes attributes = memory->attributes;
    fw_result *made = calloc(1, sizeof *made + attributes.count * sizeof(fw_attribute));
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->layout = *layout;
    made->memory = *memory;
    *layout = (Layout){0};
    *memory = (MemoryResult){0};
    Schema schema;
    fw_schema_of_result(&made->layout, &schema);
    for (size_t slot = 0; slot < made->layout.entry_count; slot++) {
        const Variable *variable = &made->layout.entries[slot].row->variable;
        if (variable->type == VALUE_TEXT) {
            add_array(made, variable,
                      (const void *)fw_layout_find_dimension(&made->layout, variable->name).labels);
        } else if (schema.variables[slot].name != NULL) {
            add_array(made, &schema.variables[slot], made->memory.arrays[slot]);
        }
    }
    for (size_t i = 0; i < attributes.count; i++) {
        const Attribute *item = &attributes.items[i];
        made->attributes[i] = (fw_attribute){item->name, item->text, item->numbers, item->count};
    }
    *result = made;
    return FW_OK;
}

const fw_array *fw_result_array(const fw_result *result, size_t index)
{
    return result != NULL && index < result->array_count ? &result->arrays[index] : NULL;
}

const fw_attribute *fw_result_attribute(const fw_result *result, size_t index)
{
    return result != NULL && index < result->memory.attributes.count ? &result->attributes[index]
                                                                     : NULL;
}

void fw_result_destroy(fw_result *result)
{
    if (result != NULL) {
        fw_memory_free(&result->memory);
        fw_layout_free(&result->layout);
        free(result);
    }
}
