#include "lines/line_set.h"

#include <stdlib.h>
#include <string.h>

#include "base/isotopologue.h"
#include "lines/line_file.h"

typedef struct {
    LineSet set; /* first, so that a pointer to it is one to the whole */
    LineFile *files;
    size_t file_count;
    LineSource *sources;
    LineList lists[MOLECULE_COUNT];
    LineTable *merged[MOLECULE_COUNT + 1];
} OwnedSet;

/* What one thread hands back from one file. */
typedef struct {
    fw_status status;
    fw_error error;
    Warnings warnings;
} Outcome;

static uint64_t wanted_molecules(const LineRequest *request)
{
    uint64_t wanted = request->gas_count == 0 ? UINT64_MAX : 0;
    for (size_t g = 0; g < request->gas_count; g++) {
        const Gas *gas = fw_gas_whole(fw_gas_find(request->gases[g]));
        wanted |= gas != NULL ? fw_molecule_bit(gas->molecule) : 0;
    }
    return wanted;
}

static bool is_builtin(const char *path)
{
    return strcmp(path, BUILTIN_LINES) == 0;
}

static fw_status find_files(const LineRequest *request, OwnedSet *owned, Warnings *warnings,
                            fw_error *error)
{
    StringArray paths = {0};
    fw_status status = FW_OK;
    for (size_t p = 0; p < request->path_count && status == FW_OK; p++) {
        const char *path = request->paths[p];
        status = is_builtin(path) ? fw_strings_push(&paths, path, error)
                                  : fw_line_files_find(path, &paths, warnings, error);
    }
    if (status == FW_OK) {
        owned->files = calloc(paths.count + 1, sizeof *owned->files);
        owned->sources = calloc(FILE_PARTS * paths.count + 1, sizeof *owned->sources);
        status = owned->files != NULL && owned->sources != NULL ? FW_OK : OUT_OF_MEMORY(error);
    }
    for (size_t f = 0; f < paths.count && status == FW_OK; f++) {
        status = fw_line_file_locate(&owned->files[owned->file_count++], paths.items[f], error);
    }
    fw_strings_free(&paths);
    return status;
}

static fw_status load_files(OwnedSet *owned, uint64_t wanted, int threads, Warnings *warnings,
                            fw_error *error)
{
    const size_t count = owned->file_count;
    Outcome *outcomes = calloc(count + 1, sizeof *outcomes);
    if (outcomes == NULL) {
        return OUT_OF_MEMORY(error);
    }
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (count > 1)
    for (size_t f = 0; f < count; f++) {
        LineFile *file = &owned->files[f];
        Outcome *outcome = &outcomes[f];
        outcome->status =
            is_builtin(file->paths[PART_DATA])
                ? fw_line_file_builtin(file, &outcome->error)
                : fw_line_file_load(file, wanted, &outcome->warnings, &outcome->error);
    }
    fw_status status = FW_OK;
    for (size_t f = 0; f < count; f++) {
        for (size_t w = 0; w < outcomes[f].warnings.count; w++) {
            fw_warn(warnings, "%s", outcomes[f].warnings.messages[w]);
        }
        fw_warnings_free(&outcomes[f].warnings);
        if (status == FW_OK && outcomes[f].status != FW_OK) {
            status = outcomes[f].status;
            fw_error_set(error, "%s", outcomes[f].error.message);
        }
    }
    free(outcomes);
    return status;
}

static void list_sources(OwnedSet *owned, uint64_t wanted, Warnings *warnings)
{
    LineSet *set = &owned->set;
    set->sources = owned->sources;
    for (size_t f = 0; f < owned->file_count; f++) {
        const LineFile *file = &owned->files[f];
        set->molecules |= file->molecules;
        if ((file->molecules & wanted) == 0) {
            continue;
        }
        if (is_builtin(file->paths[PART_DATA])) {
            set->demonstration = true;
            fw_warn(warnings, "%s", DEMONSTRATION_NOTICE);
        }
        if (file->unread[0] != '\0') {
            fw_warn(warnings, "%s: these columns are not used: %s", file->paths[PART_DATA],
                    file->unread);
        }
        for (size_t part = 0; part < FILE_PARTS && file->paths[part] != NULL; part++) {
            owned->sources[set->source_count++] =
                (LineSource){file->paths[part], file->checksums[part]};
        }
    }
}

static fw_status assemble(const LineRequest *request, OwnedSet *owned, Warnings *warnings,
                          fw_error *error)
{
    const uint64_t wanted = wanted_molecules(request);
    TRY(find_files(request, owned, warnings, error));
    TRY(load_files(owned, wanted, request->threads > 1 ? request->threads : 1, warnings, error));
    list_sources(owned, wanted, warnings);
    LineSet *set = &owned->set;
    set->lists = owned->lists;
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        const LineList *lines = NULL;
        if ((set->molecules & wanted & fw_molecule_bit(m)) != 0) {
            TRY(fw_line_files_merge(owned->files, owned->file_count, m, &lines, &owned->merged[m],
                                    warnings, error));
        }
        if (lines != NULL) {
            owned->lists[set->count++] = *lines;
        }
    }
    return FW_OK;
}

fw_status fw_line_set_load(const LineRequest *request, LineSet **set, Warnings *warnings,
                           fw_error *error)
{
    *set = NULL;
    OwnedSet *owned = calloc(1, sizeof *owned);
    if (owned == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = assemble(request, owned, warnings, error);
    if (status != FW_OK) {
        fw_line_set_destroy(&owned->set);
        return status;
    }
    *set = &owned->set;
    return FW_OK;
}

void fw_line_set_destroy(LineSet *set)
{
    OwnedSet *owned = (OwnedSet *)set;
    if (owned == NULL) {
        return;
    }
    for (size_t f = 0; f < owned->file_count; f++) {
        fw_line_file_free(&owned->files[f]);
    }
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        fw_line_table_destroy(owned->merged[m]);
    }
    free(owned->files);
    free(owned->sources);
    free(owned);
}
