/* The file that says how far an unfinished output has come. It also keeps a second run out.
 *
 * It has a heading, written once, and four slots, each a whole saved state with a checksum. Saves
 * alternate between two slots, so a kill in the middle of one leaves the one before. Quick saves
 * wait for no disk, and are trusted only until the machine restarts. Durable saves, which have the
 * other two slots, come after the output's values have reached the disk. */
#ifndef FARWING_STORE_PROGRESS_H
#define FARWING_STORE_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

#include "store/fingerprint.h"

/* What must be the same for a run to go on from another's progress. */
typedef struct {
    char release[32];
    Fingerprint fingerprint;
    Checksum layout;
    Checksum offsets; /* of the variables in the file */
    uint64_t shard_index, shard_count;
} ProgressHeading;

typedef struct {
    char *path;
    int descriptor;
    char boot[40]; /* tells this start of this machine from any other */
    int turn[2];   /* the slot of each pair that the next save takes */
} Progress;

/* Opens or makes the file and locks it. `name` is the output's, for messages. */
fw_status fw_progress_open(const char *path, const char *name, Progress *progress, fw_error *error);
/* Accepts a zeroed one. */
void fw_progress_close(Progress *progress, bool remove);

/* False if nothing was saved. */
bool fw_progress_read_heading(const Progress *progress, ProgressHeading *heading);
/* What has changed, such as "the configuration", or null. It leaves the offsets out. */
const char *fw_progress_difference(const ProgressHeading *saved, const ProgressHeading *now);
/* Forgets all that was saved. Do so before touching the values that it vouches for. */
fw_status fw_progress_clear(const Progress *progress, fw_error *error);
fw_status fw_progress_write_heading(const Progress *progress, const ProgressHeading *heading,
                                    fw_error *error);

typedef struct {
    uint64_t next; /* the first unit that is not done */
    void *state;
    size_t state_size;
    Warnings *warnings;
} SavedState;

/* Fills in the furthest state that can be trusted, or changes nothing if there is none. */
fw_status fw_progress_load(Progress *progress, SavedState *saved, fw_error *error);
fw_status fw_progress_save(Progress *progress, const SavedState *saved, bool durable,
                           fw_error *error);

#endif
