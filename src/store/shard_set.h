/* The shards of one run, checked to be all there and to belong together. */
#ifndef FARWING_STORE_SHARD_SET_H
#define FARWING_STORE_SHARD_SET_H

#include "store/output.h"

typedef struct {
    const char *path; /* borrowed */
    Part part;
    Fingerprint fingerprint;
    Checksum plan; /* of the release and the layout */
} ShardEntry;

typedef struct {
    ShardEntry *shards; /* in the order of their units */
    size_t count;
    Layout layout;
    Attributes provenance; /* the first shard's */
} ShardSet;

/* Refuses missing, repeated, unfinished and mismatched shards, and names them. */
fw_status fw_shard_set_open(const char *const *paths, size_t count, ShardSet *set, fw_error *error);
void fw_shard_set_free(ShardSet *set); /* accepts a zeroed one */

/* Called after each unit; anything but FW_OK ends the copy. */
typedef struct {
    fw_status (*call)(void *context, uint64_t unit, fw_error *error);
    void *context;
} UnitWatcher;

/* Streams one shard into the output, adds its warnings, and checks its checksum. */
fw_status fw_shard_set_copy(const ShardSet *set, size_t shard, Output *output, UnitWatcher watcher,
                            Warnings *warnings, fw_error *error);

#endif
