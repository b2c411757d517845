/* Compressed files and archives for tests. */
#ifndef FARWING_TESTS_PACKED_H
#define FARWING_TESTS_PACKED_H

#include "support/support.h"

typedef struct {
    const char *name;
    const char *text;
} Member;

/* Packs as the name's ending says: .gz, .bz2 or .xz for one member; .zip, .tar or .tar.gz. */
TestPath scratch_packed(const char *name, const Member *members, size_t count);

size_t file_size(const char *path);
/* Inverts the bits of one byte. */
void damage_byte(const char *path, size_t offset);

#endif
