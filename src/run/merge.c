/* Merging is a run whose units are read from shards instead of being computed. */
#include <stdlib.h>

#include "io/file.h"
#include "run/driver.h"
#include "store/shard_set.h"

typedef struct {
    RunControl control;
    uint64_t unit_count;
} Watch;

static fw_status watch_unit(void *context, uint64_t unit, fw_error *error)
{
    const Watch *watch = context;
    if (watch->control.progress != NULL) {
        watch->control.progress(watch->control.context,
                                (double)(unit + 1) / (double)watch->unit_count);
    }
    if (watch->control.stop != NULL && *watch->control.stop != 0) {
        return FAILED(error, "stopped; the shards are untouched, so merge them again");
    }
    return FW_OK;
}

static fw_status merge_set(const ShardSet *set, const char *path, Watch *watch, char **summary,
                           Warnings *warnings, fw_error *error)
{
    watch->unit_count = set->shards[set->count - 1].part.end;
    OutputRequest request = {.path = path,
                             .layout = &set->layout,
                             .part = {.end = watch->unit_count},
                             .provenance = &set->provenance,
                             .fingerprint = set->shards[0].fingerprint,
                             .start = START_NEVER_SAVING,
                             .warnings = warnings};
    TRY(fw_isa_choose(&request.isa, error));
    Output *output = NULL;
    TRY(fw_output_open(&request, &output, error));
    for (size_t shard = 0; shard < set->count; shard++) {
        const fw_status status = fw_shard_set_copy(
            set, shard, output, (UnitWatcher){watch_unit, watch}, warnings, error);
        if (status != FW_OK) {
            fw_output_discard(output);
            return status;
        }
    }
    return fw_output_finish(output, summary, error);
}

fw_status fw_driver_merge(const char *const *shards, size_t shard_count, const char *output,
                          RunControl control, char **summary, Warnings *warnings, fw_error *error)
{
    for (size_t i = 0; i < shard_count; i++) {
        if (fw_file_same(shards[i], output)) {
            return BAD_INPUT(
                error, "%s: the output would overwrite a shard; choose another with -o", output);
        }
    }
    ShardSet set;
    TRY(fw_shard_set_open(shards, shard_count, &set, error));
    Watch watch = {.control = control};
    const fw_status status = merge_set(&set, output, &watch, summary, warnings, error);
    fw_shard_set_free(&set);
    return status;
}
