#include "store/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"

static size_t value_size(const MemoryResult *memory, size_t slot)
{
    return fw_value_size(fw_entry_type(memory->layout, &memory->layout->entries[slot]));
}

static fw_status put(void *context, size_t slot, uint64_t first, size_t count, const void *values,
                     fw_error *error)
{
    (void)error;
    const MemoryResult *memory = context;
    const size_t size = value_size(memory, slot);
    if (memory->arrays[slot] != NULL) {
        memcpy((char *)memory->arrays[slot] + first * size, values, count * size);
    }
    return FW_OK;
}

static fw_status get(void *context, size_t slot, uint64_t first, size_t count, void *values,
                     fw_error *error)
{
    (void)error;
    const MemoryResult *memory = context;
    const size_t size = value_size(memory, slot);
    memcpy(values, (const char *)memory->arrays[slot] + first * size, count * size);
    return FW_OK;
}

Sink fw_memory_sink(MemoryResult *memory)
{
    return (Sink){put, get, memory};
}

fw_status fw_memory_allocate(MemoryResult *memory, fw_error *error)
{
    Schema schema;
    fw_schema_of_result(memory->layout, &schema);
    /* Linux would grant more, and end the process once it is used. */
    const double held = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if (fw_schema_bytes(&schema) > held) {
        return BAD_INPUT(error,
                         "the result would take %s, and this machine has %s of memory; use a "
                         "larger step, spectrum.average, fewer output.variables or fewer columns",
                         fw_number_bytes(fw_schema_bytes(&schema)).text,
                         fw_number_bytes(held).text);
    }
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        const size_t bytes = (size_t)fw_schema_variable_bytes(&schema, slot);
        memory->arrays[slot] = bytes > 0 ? malloc(bytes) : NULL;
        if (bytes > 0 && memory->arrays[slot] == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    return FW_OK;
}

void fw_memory_free(MemoryResult *memory)
{
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        free(memory->arrays[slot]);
    }
    fw_attributes_free(&memory->attributes);
    *memory = (MemoryResult){0};
}
