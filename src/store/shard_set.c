#include "store/shard_set.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "io/file.h"
#include "store/layout_text.h"
#include "store/netcdf_read.h"

enum {
    NAMED_AT_MOST = 8 /* shards in one message */
};

static bool is_unfinished(const char *path)
{
    if (fw_file_exists(path)) {
        return fw_word_ends(path, PARTIAL_SUFFIX) || fw_word_ends(path, PROGRESS_SUFFIX);
    }
    char *partial = fw_format_new("%s" PARTIAL_SUFFIX, path);
    const bool begun = partial != NULL && fw_file_exists(partial);
    free(partial);
    return begun;
}

static bool is_absent(const char *path)
{
    return !fw_file_exists(path);
}

/* Refuses all the paths that have this fault, in one message. */
static fw_status refuse_any(const char *const *paths, size_t count, bool (*faulty)(const char *),
                            const char *fault, const char *remedy, fw_error *error)
{
    TextBuffer names = {0};
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        if (faulty(paths[i]) && found++ < NAMED_AT_MOST) {
            fw_buffer_add(&names, "%s%s", found > 1 ? ", " : "", paths[i]);
        }
    }
    if (found > NAMED_AT_MOST) {
        fw_buffer_add(&names, " and %zu more", found - NAMED_AT_MOST);
    }
    const fw_status status =
        found == 0 ? FW_OK
                   : BAD_INPUT(error, "%s shard%s: %s; %s", fault, found > 1 ? "s" : "",
                               names.text != NULL ? names.text : "", remedy);
    free(names.text);
    return status;
}

static fw_status identify(const StoredFile *file, ShardEntry *entry, fw_error *error)
{
    const Attributes *attributes = &file->attributes;
    if (!fw_stored_is_shard(file)) {
        return BAD_INPUT(error, "%s: it is a whole result, not a shard from --shard; leave it out",
                         file->path);
    }
    if (!fw_shard_read_part(attributes, &entry->part)) {
        return BAD_INPUT(error, "%s: its shard numbers are damaged; compute it again", file->path);
    }
    char *plan = fw_format_new("%s\n%s", fw_attributes_text(attributes, "farwing_version"),
                               fw_attributes_text(attributes, "shard_layout"));
    if (plan == NULL) {
        return OUT_OF_MEMORY(error);
    }
    entry->path = file->path;
    entry->plan = fw_checksum_bytes(plan, strlen(plan));
    entry->fingerprint = fw_fingerprint_read(attributes);
    free(plan);
    return FW_OK;
}

static fw_status read_entry(const char *path, ShardEntry *entry, fw_error *error)
{
    StoredFile file;
    TRY(fw_stored_open(path, &file, error));
    const fw_status status = identify(&file, entry, error);
    fw_stored_close(&file);
    return status;
}

static const char *difference(const ShardEntry *a, const ShardEntry *b)
{
    const char *changed = fw_fingerprint_difference(&a->fingerprint, &b->fingerprint);
    if (changed == NULL && a->part.count != b->part.count) {
        return "the number of shards";
    }
    if (changed == NULL && !fw_checksums_match(&a->plan, &b->plan)) {
        return "the release of farwing";
    }
    return changed;
}

/* The odd one out is judged against the majority, found by Boyer and Moore's vote. */
static fw_status check_matching(const ShardSet *set, fw_error *error)
{
    const ShardEntry *usual = &set->shards[0];
    size_t lead = 0;
    for (size_t i = 0; i < set->count; i++) {
        usual = lead == 0 ? &set->shards[i] : usual;
        lead = difference(usual, &set->shards[i]) == NULL ? lead + 1 : lead - 1;
    }
    for (size_t i = 0; i < set->count; i++) {
        const char *changed = difference(usual, &set->shards[i]);
        if (changed != NULL) {
            return BAD_INPUT(error,
                             "mismatched shard: %s is not from the same run as %s, for %s differs; "
                             "compute it again, or leave it out",
                             set->shards[i].path, usual->path, changed);
        }
    }
    return FW_OK;
}

static int by_index(const void *a, const void *b)
{
    const size_t first = ((const ShardEntry *)a)->part.index;
    const size_t second = ((const ShardEntry *)b)->part.index;
    return (first > second) - (first < second);
}

/* For sorted shards with no repeats. */
static fw_status refuse_missing(const ShardSet *set, fw_error *error)
{
    const size_t total = set->shards[0].part.count;
    TextBuffer numbers = {0};
    size_t next = 0;
    for (size_t i = 0; i <= set->count && numbers.length < 600; i++) {
        const size_t index = i < set->count ? set->shards[i].part.index : total;
        if (index > next) {
            fw_buffer_add(&numbers, "%s%zu", numbers.length > 0 ? ", " : "", next);
        }
        if (index > next + 1) {
            fw_buffer_add(&numbers, "%s%zu", index > next + 2 ? " to " : ", ", index - 1);
        }
        next = index + 1;
    }
    const bool many = total - set->count > 1;
    fw_error_set(error,
                 "missing shard%s %s%s of %zu; compute %s with --shard I/%zu, and name all %zu",
                 many ? "s" : "", numbers.text != NULL ? numbers.text : "",
                 next <= total ? ", ..." : "", total, many ? "them" : "it", total, total);
    free(numbers.text);
    return FW_BAD_INPUT;
}

static fw_status check_complete(const ShardSet *set, fw_error *error)
{
    const ShardEntry *shards = set->shards;
    for (size_t i = 1; i < set->count; i++) {
        if (shards[i].part.index == shards[i - 1].part.index) {
            return BAD_INPUT(
                error, "repeated shard: %s and %s are both shard %zu/%zu; name it once",
                shards[i - 1].path, shards[i].path, shards[i].part.index, shards[i].part.count);
        }
    }
    return set->count == shards[0].part.count ? FW_OK : refuse_missing(set, error);
}

static fw_status check_units(const ShardSet *set, fw_error *error)
{
    const uint64_t total =
        (uint64_t)set->layout.column_count * fw_layout_column_units(&set->layout);
    for (size_t i = 0; i < set->count; i++) {
        const Part *part = &set->shards[i].part;
        if (part->first != (i == 0 ? 0 : set->shards[i - 1].part.end) ||
            (i + 1 == set->count && part->end != total)) {
            return BAD_INPUT(error,
                             "mismatched shard: %s does not take up the work where the others "
                             "leave it; compute it again",
                             set->shards[i].path);
        }
    }
    return FW_OK;
}

/* Whether the merged result gets this attribute by other means, or not at all. */
static bool belongs_to_file(const char *name)
{
    static const char *const names[] = {
        "Conventions",    "title",   "source",   "history",         "farwing_version",
        "format_version", "summary", "warnings", "run_fingerprint", "configuration_fingerprint"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return strncmp(name, "shard_", strlen("shard_")) == 0;
}

static fw_status read_run(ShardSet *set, fw_error *error)
{
    StoredFile file;
    TRY(fw_stored_open(set->shards[0].path, &file, error));
    for (size_t i = 0; i < file.attributes.count; i++) {
        if (!belongs_to_file(file.attributes.items[i].name)) {
            fw_attributes_add_copy(&set->provenance, &file.attributes.items[i]);
        }
    }
    const fw_status status =
        fw_layout_read(fw_attributes_text(&file.attributes, "shard_layout"), &set->layout, error);
    if (status != FW_OK) {
        fw_error_prefix(error, "%s: ", file.path);
    }
    fw_stored_close(&file);
    return status;
}

static fw_status open_set(const char *const *paths, ShardSet *set, fw_error *error)
{
    TRY(refuse_any(paths, set->count, is_unfinished, "unfinished",
                   "finish each by repeating its command with --resume", error));
    TRY(refuse_any(paths, set->count, is_absent, "missing", "there is no such file", error));
    for (size_t i = 0; i < set->count; i++) {
        TRY(read_entry(paths[i], &set->shards[i], error));
    }
    TRY(check_matching(set, error));
    qsort(set->shards, set->count, sizeof *set->shards, by_index);
    TRY(check_complete(set, error));
    TRY(read_run(set, error));
    return check_units(set, error);
}

fw_status fw_shard_set_open(const char *const *paths, size_t count, ShardSet *set, fw_error *error)
{
    *set = (ShardSet){0};
    if (count == 0) {
        return BAD_INPUT(error, "there are no shards to merge; name their files");
    }
    set->shards = calloc(count, sizeof *set->shards);
    set->count = count;
    const fw_status status =
        set->shards == NULL ? OUT_OF_MEMORY(error) : open_set(paths, set, error);
    if (status != FW_OK) {
        fw_shard_set_free(set);
    }
    return status;
}

void fw_shard_set_free(ShardSet *set)
{
    free(set->shards);
    fw_layout_free(&set->layout);
    fw_attributes_free(&set->provenance);
    *set = (ShardSet){0};
}
