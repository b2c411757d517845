/* The calls into netCDF that read results and shards. Each takes the library's lock itself. */
#ifndef FARWING_STORE_NETCDF_READ_H
#define FARWING_STORE_NETCDF_READ_H

#include <stdint.h>

#include "base/array.h"
#include "store/attributes.h"

/* An open result or shard. */
typedef struct {
    const char *path; /* borrowed */
    int id;
    bool open;
    Attributes attributes; /* the global ones */
} StoredFile;

/* Whether any release of farwing wrote it. */
bool fw_stored_recognises(const char *path);
/* Refuses a file that farwing did not write, or wrote in a later format than this release's. */
fw_status fw_stored_open(const char *path, StoredFile *file, fw_error *error);
void fw_stored_close(StoredFile *file); /* accepts a zeroed one */

bool fw_stored_is_shard(const StoredFile *file);

/* Part of a variable of bytes, which must have `size` of them in all. */
fw_status fw_stored_read_bytes(const StoredFile *file, const char *variable, uint64_t size,
                               uint64_t first, size_t count, void *bytes, fw_error *error);

/* Adds a line for each variable, with its dimensions and units, and its values if they are names.
 */
void fw_stored_list_variables(const StoredFile *file, TextBuffer *text);

#endif
