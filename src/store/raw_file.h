/* A netCDF-4 file whose values are written straight to their places, past the library.
 *
 * netCDF only lays the file out, and adds the attributes at the end. In between, any thread may
 * write any values with no lock and no copy, a full disk is an ordinary error, and a kill leaves
 * nothing half-changed: until it is finished the file holds values alone. */
#ifndef FARWING_STORE_RAW_FILE_H
#define FARWING_STORE_RAW_FILE_H

#include <stdint.h>

#include "store/attributes.h"
#include "store/schema.h"

/* A stretch of the file between the variables' values. */
typedef struct {
    uint64_t offset;
    size_t size;
    char *bytes;
} HeaderPiece;

typedef struct {
    char *path;
    char *name; /* for messages */
    int descriptor;
    uint64_t size;           /* of the header and the values */
    uint64_t attribute_room; /* bytes set aside after them */
    uint64_t offsets[SCHEMA_VARIABLES];
    uint8_t value_sizes[SCHEMA_VARIABLES]; /* 0 for a slot that is not in the file */
    HeaderPiece header[SCHEMA_VARIABLES + 1];
    size_t piece_count;
} RawFile;

typedef struct {
    const char *path;
    const char *name; /* the name that it will have in the end */
    const Schema *schema;
    const Attributes *attributes; /* about those that it will get, to leave room */
    bool keep;                    /* the values that the file already holds */
} RawFileRequest;

/* Reserves the whole space. Whoever opens the file also removes or renames it. */
fw_status fw_raw_file_open(const RawFileRequest *request, RawFile **file, fw_error *error);
void fw_raw_file_close(RawFile *file); /* accepts null */

/* `first` and `count` are in values of the variable's type. Writing to a slot that is not in the
 * file does nothing. */
fw_status fw_raw_file_write(const RawFile *file, size_t slot, uint64_t first, size_t count,
                            const void *values, fw_error *error);
fw_status fw_raw_file_read(const RawFile *file, size_t slot, uint64_t first, size_t count,
                           void *values, fw_error *error);
/* Waits until what was written is on the disk. */
fw_status fw_raw_file_sync(const RawFile *file, fw_error *error);

/* Makes it a valid netCDF file. After this it can only be closed. */
fw_status fw_raw_file_finish(RawFile *file, const Attributes *attributes, fw_error *error);

#endif
