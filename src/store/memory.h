/* A result in memory. */
#ifndef FARWING_STORE_MEMORY_H
#define FARWING_STORE_MEMORY_H

#include "column/result.h"
#include "store/attributes.h"
#include "store/schema.h"

/* Starts zeroed. A variable whose array is null is dropped. */
typedef struct {
    const Layout *layout;
    void *arrays[SCHEMA_VARIABLES]; /* by slot */
    Attributes attributes;          /* a finished output leaves the global ones here */
} MemoryResult;

Sink fw_memory_sink(MemoryResult *memory);
/* Gives every stored variable an array, which fw_memory_free releases even after a failure. */
fw_status fw_memory_allocate(MemoryResult *memory, fw_error *error);
void fw_memory_free(MemoryResult *memory);

#endif
