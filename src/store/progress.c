#include "store/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "io/file.h"
#include "store/warnings.h"

#define MAGIC "farwing progress 1\n"

enum {
    HEADING_BYTES = 4096,
    WARNING_BYTES = 32 << 10, /* kept of the warnings, at most */
    SLOT_COUNT = 4,
    FIRST_DURABLE_SLOT = 2
};

typedef struct {
    char magic[24];
    ProgressHeading heading;
} FileStart;

/* The state and the warnings follow. */
typedef struct {
    uint64_t checksum; /* of all that comes after it */
    uint64_t next;
    uint64_t warning_bytes; /* with the final zero */
    char boot[40];
} SlotStart;

static fw_status check(const Progress *progress, int code, fw_error *error)
{
    return code == 0 ? FW_OK : fw_file_error(error, code, "write", progress->path);
}

static fw_status lock(Progress *progress, const char *name, fw_error *error)
{
    for (int tries = 0;; tries++) {
        const int descriptor = open(progress->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor < 0) {
            return fw_file_error(error, errno, "write", name);
        }
        /* Some cluster file systems have no locks. Go on without one there. */
        if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            close(descriptor);
            return BAD_INPUT(error,
                             "%s: another run is writing it; wait for that one, or choose another "
                             "output with -o",
                             name);
        }
        /* The run that held the lock may have removed the file meanwhile. */
        struct stat status;
        if (fstat(descriptor, &status) != 0 || status.st_nlink > 0 || tries == 3) {
            progress->descriptor = descriptor;
            return FW_OK;
        }
        close(descriptor);
    }
}

fw_status fw_progress_open(const char *path, const char *name, Progress *progress, fw_error *error)
{
    *progress = (Progress){.path = strdup(path)};
    const fw_status status =
        progress->path == NULL ? OUT_OF_MEMORY(error) : lock(progress, name, error);
    if (status != FW_OK) {
        free(progress->path);
        progress->path = NULL;
        return status;
    }
    size_t count = 0;
    if (fw_file_head("/proc/sys/kernel/random/boot_id", progress->boot, sizeof progress->boot - 1,
                     &count, NULL) != FW_OK) {
        memset(progress->boot, 0, sizeof progress->boot);
    }
    return FW_OK;
}

void fw_progress_close(Progress *progress, bool remove)
{
    if (progress->path == NULL) {
        return;
    }
    if (remove) {
        unlink(progress->path);
    }
    close(progress->descriptor);
    free(progress->path);
    *progress = (Progress){0};
}

bool fw_progress_read_heading(const Progress *progress, ProgressHeading *heading)
{
    FileStart start;
    if (fw_read_at(progress->descriptor, &start, sizeof start, 0) != 0 ||
        memcmp(start.magic, MAGIC, sizeof MAGIC) != 0) {
        return false;
    }
    *heading = start.heading;
    heading->release[sizeof heading->release - 1] = '\0';
    return true;
}

const char *fw_progress_difference(const ProgressHeading *saved, const ProgressHeading *now)
{
    const char *changed = fw_fingerprint_difference(&saved->fingerprint, &now->fingerprint);
    if (changed != NULL) {
        return changed;
    }
    if (saved->shard_index != now->shard_index || saved->shard_count != now->shard_count) {
        return "--shard";
    }
    const bool same = strcmp(saved->release, now->release) == 0 &&
                      fw_checksums_match(&saved->layout, &now->layout);
    return same ? NULL : "the release of farwing";
}

fw_status fw_progress_clear(const Progress *progress, fw_error *error)
{
    if (lseek(progress->descriptor, 0, SEEK_END) == 0) {
        return FW_OK;
    }
    TRY(check(progress, ftruncate(progress->descriptor, 0) == 0 ? 0 : errno, error));
    fdatasync(progress->descriptor);
    return FW_OK;
}

fw_status fw_progress_write_heading(const Progress *progress, const ProgressHeading *heading,
                                    fw_error *error)
{
    FileStart start = {.magic = MAGIC};
    memcpy(&start.heading, heading, sizeof *heading);
    return check(progress, fw_write_at(progress->descriptor, &start, sizeof start, 0), error);
}

static size_t slot_size(const SavedState *saved)
{
    return sizeof(SlotStart) + saved->state_size + WARNING_BYTES;
}

static uint64_t slot_offset(const SavedState *saved, int slot)
{
    return HEADING_BYTES + (uint64_t)slot * slot_size(saved);
}

static uint64_t slot_checksum(const SlotStart *start, size_t state_size)
{
    const size_t size = sizeof *start + state_size + start->warning_bytes;
    return crc32_z(1, (const Bytef *)&start->next, size - sizeof start->checksum);
}

/* Whether the slot holds a whole state that can be trusted. */
static bool read_slot(const Progress *progress, const SavedState *saved, int slot, SlotStart *start)
{
    const uint64_t offset = slot_offset(saved, slot);
    if (fw_read_at(progress->descriptor, start, sizeof *start, offset) != 0 ||
        start->warning_bytes == 0 || start->warning_bytes > WARNING_BYTES) {
        return false;
    }
    const size_t size = saved->state_size + start->warning_bytes;
    const bool same_boot =
        progress->boot[0] != '\0' && memcmp(start->boot, progress->boot, sizeof start->boot) == 0;
    return (slot >= FIRST_DURABLE_SLOT || same_boot) &&
           fw_read_at(progress->descriptor, start + 1, size, offset + sizeof *start) == 0 &&
           start->checksum == slot_checksum(start, saved->state_size) &&
           ((const char *)(start + 1))[size - 1] == '\0';
}

fw_status fw_progress_load(Progress *progress, SavedState *saved, fw_error *error)
{
    SlotStart *start = malloc(slot_size(saved));
    if (start == NULL) {
        return OUT_OF_MEMORY(error);
    }
    uint64_t reached[SLOT_COUNT] = {0};
    int best = 0;
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        reached[slot] = read_slot(progress, saved, slot, start) ? start->next : 0;
        best = reached[slot] > reached[best] ? slot : best;
    }
    progress->turn[0] = reached[0] > reached[1];
    progress->turn[1] = reached[FIRST_DURABLE_SLOT] > reached[FIRST_DURABLE_SLOT + 1];
    if (reached[best] > 0 && read_slot(progress, saved, best, start)) {
        saved->next = start->next;
        memcpy(saved->state, start + 1, saved->state_size);
        fw_warnings_add_lines(saved->warnings, (const char *)(start + 1) + saved->state_size);
    }
    free(start);
    return FW_OK;
}

static int write_slot(Progress *progress, const SavedState *saved, const char *warnings,
                      bool durable, SlotStart *start)
{
    size_t length = strlen(warnings);
    if (length >= WARNING_BYTES) {
        const char *last_break = memrchr(warnings, '\n', WARNING_BYTES);
        length = last_break != NULL ? (size_t)(last_break - warnings) : 0;
    }
    *start = (SlotStart){.next = saved->next, .warning_bytes = length + 1};
    memcpy(start->boot, progress->boot, sizeof start->boot);
    char *text = mempcpy(start + 1, saved->state, saved->state_size);
    *(char *)mempcpy(text, warnings, length) = '\0';
    start->checksum = slot_checksum(start, saved->state_size);

    const int slot = (durable ? FIRST_DURABLE_SLOT : 0) + progress->turn[durable];
    const int code = fw_write_at(progress->descriptor, start,
                                 sizeof *start + saved->state_size + start->warning_bytes,
                                 slot_offset(saved, slot));
    if (code != 0) {
        return code;
    }
    progress->turn[durable] ^= 1;
    return !durable || fdatasync(progress->descriptor) == 0 || errno == EINVAL ? 0 : errno;
}

fw_status fw_progress_save(Progress *progress, const SavedState *saved, bool durable,
                           fw_error *error)
{
    char *warnings = fw_warnings_join(saved->warnings);
    SlotStart *start = malloc(slot_size(saved));
    const int code = warnings == NULL || start == NULL
                         ? ENOMEM
                         : write_slot(progress, saved, warnings, durable, start);
    free(warnings);
    free(start);
    return check(progress, code, error);
}
