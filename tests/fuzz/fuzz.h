/* What the libFuzzer targets share. Each tests/fuzz/fuzz_NAME.c defines LLVMFuzzerTestOneInput, and
 * starts from the files in tests/fuzz/seeds/NAME/. scripts/fuzz.sh builds and runs them. */
#ifndef FARWING_TESTS_FUZZ_H
#define FARWING_TESTS_FUZZ_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    char text[4096];
} FuzzPath;

/* Writes the bytes to a file of this name in a folder that is removed when the process ends. */
FuzzPath fuzz_file(const char *name, const void *data, size_t size);

#endif
