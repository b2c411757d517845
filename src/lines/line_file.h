/* The lines of one file: parsed from its text, or mapped from the cache. */
#ifndef FARWING_LINES_LINE_FILE_H
#define FARWING_LINES_LINE_FILE_H

#include "base/array.h"
#include "base/gas.h"
#include "io/checksum.h"
#include "lines/hapi.h"

enum {
    PART_DATA,
    PART_HEADER, /* of a HAPI table */
    FILE_PARTS
};

enum {
    UNREAD_SIZE = 256
};

/* Starts zeroed. */
typedef struct {
    char *paths[FILE_PARTS]; /* null for a part that it lacks */
    Checksum checksums[FILE_PARTS];
    uint64_t molecules;                        /* bit m is set if the file holds molecule m */
    const LineList *lists[MOLECULE_COUNT + 1]; /* by molecule; null if absent or not wanted */
    char unread[UNREAD_SIZE]; /* the columns with values that were not read, for a warning */

    /* What the lists point into: */
    LineTable *tables[MOLECULE_COUNT + 1];
    LineList *mapped_lists;
    void *mapping;
    size_t mapping_size;
} LineFile;

static inline uint64_t fw_molecule_bit(int molecule)
{
    return UINT64_C(1) << molecule;
}

/* Adds the line lists that a path stands for: itself, a HAPI header's table, or those in a
 * folder, by name. */
fw_status fw_line_files_find(const char *path, StringArray *found, Warnings *warnings,
                             fw_error *error);
/* Sets the file's paths, with its HAPI header if it has one. */
fw_status fw_line_file_locate(LineFile *file, const char *path, fw_error *error);

/* Parses every line. A null layout means HITRAN's records. */
fw_status fw_line_file_parse(LineFile *file, TextReader *reader, const HapiLayout *layout,
                             fw_error *error);
/* The same from the file's paths. */
fw_status fw_line_file_read(LineFile *file, fw_error *error);
/* Gets the wanted molecules and the checksums from the cache, or else reads and caches the file. */
fw_status fw_line_file_load(LineFile *file, uint64_t wanted, Warnings *warnings, fw_error *error);
/* Generates the demonstration list. */
fw_status fw_line_file_builtin(LineFile *file, fw_error *error);

void fw_line_file_drop_lines(LineFile *file);
void fw_line_file_free(LineFile *file);

/* Makes one list of a molecule's lines in several files, counting once what they repeat of one
 * another. If that is not simply one file's list, it is in a new `table`, which the caller frees.
 */
fw_status fw_line_files_merge(const LineFile *files, size_t count, int molecule,
                              const LineList **lines, LineTable **table, Warnings *warnings,
                              fw_error *error);

#endif
