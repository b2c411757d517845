/* SHA-256 of inputs, as `sha256sum` prints it. */
#ifndef FARWING_IO_CHECKSUM_H
#define FARWING_IO_CHECKSUM_H

#include <stddef.h>

#include "base/error.h"

typedef struct {
    char text[65]; /* lower-case hexadecimal */
} Checksum;

Checksum fw_checksum_bytes(const void *bytes, size_t size);
/* Of the file as it is stored, packed or not. */
fw_status fw_checksum_file(const char *path, Checksum *checksum, fw_error *error);

#endif
