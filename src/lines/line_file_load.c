/* When the cache may stand in for a line file.
 *
 * It may if the file's stamp is the one recorded, and was already a few seconds old then: a write
 * in the same tick of the file system's clock would leave a stamp unchanged. Failing that, it may
 * if the file's checksum is the one recorded, and the stamp is then brought up to date. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"
#include "lines/cache.h"

enum {
    SETTLING_SECONDS = 3 /* the coarsest file systems count time in twos */
};

typedef struct {
    LineFile *file;
    uint64_t wanted;
    char *folder; /* null if the user has no cache folder */
    char *path;
    SourceStamp stamp;
    Checksum checksums[FILE_PARTS];
    bool summed;
} CacheLoad;

static fw_status take_stamp(const LineFile *file, SourceStamp *stamp, fw_error *error)
{
    const time_t now = time(NULL);
    *stamp = (SourceStamp){.settled = true};
    for (size_t part = 0; part < FILE_PARTS && file->paths[part] != NULL; part++) {
        const char *path = file->paths[part];
        struct stat status;
        if (stat(path, &status) != 0) {
            return fw_file_error(error, errno, "read", path);
        }
        if (!S_ISREG(status.st_mode)) {
            return BAD_INPUT(error, "%s: is a pipe or a device; save the lines to a file", path);
        }
        stamp->parts[part] = (FileStamp){status.st_size,
                                         (int64_t)status.st_ino,
                                         {status.st_mtim.tv_sec, status.st_mtim.tv_nsec},
                                         {status.st_ctim.tv_sec, status.st_ctim.tv_nsec}};
        stamp->settled = stamp->settled && status.st_ctim.tv_sec + SETTLING_SECONDS <= now;
    }
    return FW_OK;
}

static bool same_stamp(const SourceStamp *a, const SourceStamp *b)
{
    return memcmp(a->parts, b->parts, sizeof a->parts) == 0;
}

static fw_status take_checksums(CacheLoad *loading, fw_error *error)
{
    for (size_t part = 0; part < FILE_PARTS && !loading->summed; part++) {
        if (loading->file->paths[part] != NULL) {
            TRY(fw_checksum_file(loading->file->paths[part], &loading->checksums[part], error));
        }
    }
    loading->summed = true;
    return FW_OK;
}

/* The name holds the format too, so that two releases can share a cache folder. */
static char *cache_path(const char *folder, const char *source)
{
    char *real = realpath(source, NULL);
    char *key = fw_format_new("%llx %s", (unsigned long long)CACHE_MAGIC, real ? real : source);
    char *path = NULL;
    if (key != NULL) {
        path = fw_format_new("%s/%.100s-%.16s.h5", folder, fw_path_name(key),
                             fw_checksum_bytes(key, strlen(key)).text);
    }
    free(key);
    free(real);
    return path;
}

static bool is_current(CacheLoad *loading, int descriptor, const CacheFooter *footer)
{
    if (footer->stamp.settled && same_stamp(&footer->stamp, &loading->stamp)) {
        return true;
    }
    if (take_checksums(loading, NULL) != FW_OK ||
        memcmp(loading->checksums, loading->file->checksums, sizeof loading->checksums) != 0) {
        return false;
    }
    if (loading->stamp.settled) {
        fw_cache_renew(descriptor, *footer, &loading->stamp);
    }
    return true;
}

static bool load_cached(CacheLoad *loading)
{
    int descriptor = open(loading->path, O_RDWR | O_CLOEXEC);
    if (descriptor < 0) {
        descriptor = open(loading->path, O_RDONLY | O_CLOEXEC);
    }
    if (descriptor < 0) {
        return false;
    }
    CacheFooter footer;
    const bool loaded = fw_cache_read(descriptor, loading->wanted, loading->file, &footer) &&
                        is_current(loading, descriptor, &footer);
    (void)close(descriptor);
    if (!loaded) {
        fw_line_file_drop_lines(loading->file);
    }
    return loaded;
}

static void store(const CacheLoad *loading, Warnings *warnings)
{
    if (loading->path == NULL || fw_folder_make(loading->folder, NULL) != FW_OK ||
        fw_cache_write(loading->path, loading->file, &loading->stamp, NULL) != FW_OK) {
        /* Without the name of the file, so that a folder of lists gives one warning. */
        fw_warn(warnings,
                "cannot write the line cache in %s, so every run will parse the lines again; "
                "set FARWING_CACHE to a writable folder with room for it",
                loading->folder != NULL ? loading->folder : "the home folder, as there is none");
    }
}

static fw_status load_fresh(CacheLoad *loading, Warnings *warnings, fw_error *error)
{
    LineFile *file = loading->file;
    TRY(take_checksums(loading, error));
    memcpy(file->checksums, loading->checksums, sizeof file->checksums);
    TRY(fw_line_file_read(file, error));
    SourceStamp after;
    TRY(take_stamp(file, &after, error));
    if (!same_stamp(&after, &loading->stamp)) {
        return BAD_INPUT(error,
                         "%s: changed while it was being read; run again when it is complete",
                         file->paths[PART_DATA]);
    }
    store(loading, warnings);
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        if ((loading->wanted & fw_molecule_bit(m)) == 0) {
            fw_line_table_destroy(file->tables[m]);
            file->tables[m] = NULL;
            file->lists[m] = NULL;
        }
    }
    return FW_OK;
}

fw_status fw_line_file_load(LineFile *file, uint64_t wanted, Warnings *warnings, fw_error *error)
{
    CacheLoad loading = {.file = file, .wanted = wanted};
    TRY(take_stamp(file, &loading.stamp, error));
    loading.folder = fw_folder_cache();
    if (loading.folder != NULL) {
        loading.path = cache_path(loading.folder, file->paths[PART_DATA]);
    }
    const bool cached = loading.path != NULL && load_cached(&loading);
    const fw_status status = cached ? FW_OK : load_fresh(&loading, warnings, error);
    free(loading.path);
    free(loading.folder);
    return status;
}
