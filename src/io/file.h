/* Files and paths. Returned strings belong to the caller, and are null if memory ran out. */
#ifndef FARWING_IO_FILE_H
#define FARWING_IO_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/array.h"
#include "base/error.h"

/* Sets "PATH: cannot ACTION: reason" from an errno value. A missing or forbidden path is bad
 * input, for which the first returns true; a full disk or an I/O fault is a failure. */
bool fw_file_explain(fw_error *error, int code, const char *action, const char *path);
static inline fw_status fw_file_error(fw_error *error, int code, const char *action,
                                      const char *path)
{
    return fw_file_explain(error, code, action, path) ? FW_BAD_INPUT : FW_FAILED;
}

/* `name` itself if it is absolute or the folder is null or empty. A leading "~/" is the home. */
char *fw_path_join(const char *folder, const char *name);
char *fw_path_folder(const char *path);     /* "." for a bare name */
char *fw_path_absolute(const char *path);   /* the file need not exist */
const char *fw_path_name(const char *path); /* points at the last part */

bool fw_file_exists(const char *path);
bool fw_file_is_folder(const char *path);
bool fw_file_is_regular(const char *path); /* not a folder, a pipe or a device */
/* Whether both exist and are one file, through any links. */
bool fw_file_same(const char *a, const char *b);
/* Up to `size` bytes from the start of a file, as they are, to tell its format. */
fw_status fw_file_head(const char *path, void *bytes, size_t size, size_t *count, fw_error *error);

/* Whole transfers at an offset. They return 0 or an errno value. */
int fw_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset);
int fw_read_at(int descriptor, void *bytes, size_t size, uint64_t offset);

/* Adds the paths of what the folder holds, hidden entries aside, in the order of their bytes. */
fw_status fw_folder_list(const char *folder, StringArray *paths, fw_error *error);
/* Makes the folder and its parents, if they are missing. */
fw_status fw_folder_make(const char *path, fw_error *error);
/* $FARWING_CACHE, $XDG_CACHE_HOME/farwing or ~/.cache/farwing, and likewise $FARWING_DATA,
 * $XDG_DATA_HOME/farwing or ~/.local/share/farwing. Neither is made. Null with no home. */
char *fw_folder_cache(void);
char *fw_folder_data(void);

/* A file that appears under its name only when complete. Begin, write to `temporary` by any
 * means and close it, then commit or abandon; both release the struct, even on failure. */
typedef struct {
    char *path;
    char *temporary; /* an empty file in the same folder */
} AtomicFile;

/* Finds an unwritable place at once. */
fw_status fw_atomic_begin(const char *path, AtomicFile *file, fw_error *error);
/* Renames, after flushing to the disk if `durable`. On failure an earlier file is untouched. */
fw_status fw_atomic_commit(AtomicFile *file, bool durable, fw_error *error);
void fw_atomic_abandon(AtomicFile *file); /* accepts a zeroed or committed one */

#endif
