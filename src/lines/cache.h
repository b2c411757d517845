/* The line cache: one HDF5 file for each line file.
 *
 * Each gas is a group of contiguous, aligned and padded datasets, which a run maps into memory and
 * uses in place. After the HDF5 data comes an index: a CachedList for each gas, then a CacheFooter.
 * Loading reads only that index, which is faster than the HDF5 library, needs no lock, and cannot
 * be led astray by damage, since the index and every array have digests.
 *
 * Checking the arrays would be most of the cost of a load. So a file that is known to be whole is
 * flushed to the disk and marked, by setting the nanoseconds of its modification time from the
 * footer's digest. Any later write removes the mark, and the arrays are then checked. */
#ifndef FARWING_LINES_CACHE_H
#define FARWING_LINES_CACHE_H

#include "lines/line_file.h"

/* "FWLINES" and a number to raise whenever the layout, or what a text parses to, changes. */
#define CACHE_MAGIC UINT64_C(0x46574C494E455306)

enum {
    CACHE_ALIGNMENT = 64,
    CACHED_EDGES = LINE_COLUMN_COUNT, /* the band edges are stored like one more column */
    CACHED_ARRAYS
};

/* What the file system says of a file. Any write changes it, if the clock has moved on. */
typedef struct {
    int64_t size, inode;
    int64_t modified[2], changed[2]; /* seconds and nanoseconds */
} FileStamp;

typedef struct {
    FileStamp parts[FILE_PARTS];
    int64_t settled; /* the file was old enough for any later write to show */
} SourceStamp;

typedef struct {
    uint64_t molecule, count, speed_count, dicke_count, edge_count, slot_count;
    uint8_t slot_number[MAX_ISOTOPOLOGUES];
    uint8_t slot_unscaled[MAX_ISOTOPOLOGUES];
    uint64_t offset[CACHED_ARRAYS]; /* bytes from the start of the file; 0 if absent */
    uint64_t digest[CACHED_ARRAYS];
} CachedList;

typedef struct {
    uint64_t magic;
    uint64_t file_size;
    uint64_t list_count;
    uint64_t index_digest; /* of the lists */
    char checksums[FILE_PARTS][sizeof(Checksum) - 1];
    char unread[UNREAD_SIZE];
    SourceStamp stamp;
    uint64_t digest; /* of all the above */
} CacheFooter;

static inline size_t fw_cached_bytes(const CachedList *list, size_t array)
{
    return array == CACHED_EDGES ? (list->edge_count + 1) * sizeof(double)
                                 : (list->count + LINE_PADDING) * fw_line_column_size(array);
}

/* Shows accidental damage, at the speed of memory. */
uint64_t fw_cache_digest(const void *bytes, size_t size);
/* Sets the footer's own digest. */
void fw_cache_seal(CacheFooter *footer);
/* Flushes and marks a cache whose arrays are known to be whole. */
void fw_cache_mark(int descriptor, const CacheFooter *footer);

/* Maps the wanted molecules of a cache into `file`, and sets its checksums. False if the cache is
 * missing, damaged or of another format. The caller judges from the footer whether it is stale. */
bool fw_cache_read(int descriptor, uint64_t wanted, LineFile *file, CacheFooter *footer);
/* Puts a new stamp in the footer of a cache that was just read. */
void fw_cache_renew(int descriptor, CacheFooter footer, const SourceStamp *stamp);
/* Writes all of a freshly parsed file, atomically. */
fw_status fw_cache_write(const char *path, const LineFile *file, const SourceStamp *stamp,
                         fw_error *error);

#endif
