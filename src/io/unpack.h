/* The bytes of a file, with any compression and archiving undone. Readers use io/text.h. */
#ifndef FARWING_IO_UNPACK_H
#define FARWING_IO_UNPACK_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

typedef struct Unpacker Unpacker;

/* Reads the file of this name, or `bytes` if they are not null. */
fw_status fw_unpack_open(const char *name, const void *bytes, size_t size, Unpacker **unpacker,
                         fw_error *error);
void fw_unpack_close(Unpacker *unpacker);

/* Moves to the first or next member. Anything but an archive has just one. */
fw_status fw_unpack_next(Unpacker *unpacker, bool *found, fw_error *error);
/* Fills the buffer, except at the end of the member. */
fw_status fw_unpack_read(Unpacker *unpacker, void *buffer, size_t size, size_t *count,
                         fw_error *error);
/* The file's name, with the member's in brackets. */
const char *fw_unpack_name(const Unpacker *unpacker);

#endif
