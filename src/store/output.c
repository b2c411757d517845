#include "store/output.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "io/file.h"
#include "store/csv.h"
#include "store/layout_text.h"
#include "store/netcdf_read.h"
#include "store/netcdf_write.h"
#include "store/progress.h"
#include "store/summary.h"

#define QUICK_SAVE_SECONDS 0.02
#define DURABLE_SAVE_SECONDS 30.0
#define WORK_PER_SAVE 100.0 /* the least ratio of the time between saves to the time they take */

struct Output {
    OutputRequest request;
    AtomicFile place; /* its temporary is the partial file, once that is ours to remove */
    Progress progress;
    RawFile *file;
    Attributes attributes;
    ShardMap map;
    ShardWriter shard;
    Result result;

    /* Each gas's Clipping, then the memory of the result or the shard. */
    SavedState saved;
    uint64_t first_added; /* the unit that this process started at */
    bool sound;           /* false once a unit was only partly added */
    bool outlived_a_save; /* a durable one, so the run is long enough to wait for the disk */
    double quick_save_time, durable_save_time; /* s: when each is next due */
};

static bool is_shard(const Output *output)
{
    return output->request.part.count > 0;
}

char *fw_output_already_complete(const OutputRequest *request)
{
    char *partial = fw_format_new("%s" PARTIAL_SUFFIX, request->path);
    const bool begun = partial == NULL || fw_file_exists(partial);
    free(partial);
    StoredFile file;
    if (begun || fw_stored_open(request->path, &file, NULL) != FW_OK) {
        return NULL;
    }
    const Attributes *attributes = &file.attributes;
    const Fingerprint fingerprint = fw_fingerprint_read(attributes);
    const bool same =
        fw_fingerprint_difference(&fingerprint, &request->fingerprint) == NULL &&
        strcmp(fw_attributes_text(attributes, "farwing_version"), FARWING_VERSION) == 0 &&
        fw_attributes_number(attributes, "shard_index", 0) == (double)request->part.index &&
        fw_attributes_number(attributes, "shard_count", 0) == (double)request->part.count;
    char *summary = same ? fw_format_new("%s is already complete\n%s", request->path,
                                         fw_attributes_text(attributes, "summary"))
                         : NULL;
    fw_stored_close(&file);
    char *progress = summary != NULL ? fw_format_new("%s" PROGRESS_SUFFIX, request->path) : NULL;
    Progress left_over = {0}; /* by a kill just after the renaming */
    if (progress != NULL && fw_file_exists(progress)) {
        fw_progress_open(progress, request->path, &left_over, NULL);
    }
    fw_progress_close(&left_over, true);
    free(progress);
    return summary;
}

static bool is_table(const OutputRequest *request)
{
    return request->path != NULL && request->part.count == 0 && fw_csv_is_named(request->path);
}

fw_status fw_output_check(const OutputRequest *request, fw_error *error)
{
    static const char *const others[] = {".csv",  ".tsv",     ".txt",  ".dat",  ".asc", ".json",
                                         ".yaml", ".xls",     ".xlsx", ".mat",  ".npy", ".npz",
                                         ".pkl",  ".parquet", ".zarr", ".grib", ".grb", ".fits",
                                         ".png",  ".pdf",     ".gz",   ".zip"};
    if (is_table(request)) {
        return fw_csv_check(request->path, request->layout, error);
    }
    for (size_t i = 0; request->path != NULL && i < COUNT_OF(others); i++) {
        if (fw_word_ends(request->path, others[i])) {
            fw_warn(request->warnings, "%s will be a netCDF file, despite its ending; %s",
                    request->path,
                    request->part.count > 0 ? "every shard is" : "for a table, end it in .csv");
        }
    }
    return FW_OK;
}

static fw_status put_in_file(void *output, size_t slot, uint64_t first, size_t count,
                             const void *values, fw_error *error)
{
    return fw_raw_file_write(((const Output *)output)->file, slot, first, count, values, error);
}

static fw_status get_from_file(void *output, size_t slot, uint64_t first, size_t count,
                               void *values, fw_error *error)
{
    return fw_raw_file_read(((const Output *)output)->file, slot, first, count, values, error);
}

static fw_status make_state(Output *output, fw_error *error)
{
    const OutputRequest *request = &output->request;
    const Layout *layout = request->layout;
    const size_t count = is_shard(output) ? layout->closing_count : fw_result_memory_count(layout);
    const size_t size = layout->gases.count * sizeof(Clipping) + count * sizeof(double);
    output->saved = (SavedState){request->part.first, calloc(size + 1, 1), size, request->warnings};
    if (output->saved.state == NULL) {
        return OUT_OF_MEMORY(error);
    }
    double *memory = (double *)(fw_output_clipping(output) + layout->gases.count);
    if (is_shard(output)) {
        output->shard = (ShardWriter){.map = &output->map, .closing = memory};
        return fw_shard_map_create(layout, request->part, &output->map, error);
    }
    output->result = fw_result_begin(layout, request->isa, memory);
    output->result.sink = request->path != NULL ? (Sink){put_in_file, get_from_file, output}
                                                : fw_memory_sink(request->memory);
    return FW_OK;
}

/* Gathers the attributes that are known from the start. With no date among them, one run always
 * gives the same file. */
static void begin_attributes(Output *output)
{
    const OutputRequest *request = &output->request;
    Attributes *attributes = &output->attributes;
    const double format = is_shard(output) ? SHARD_FORMAT : RESULT_FORMAT;
    const char *title = fw_layout_stores(request->layout, "cross_section")
                            ? "Absorption cross-section computed by farwing"
                            : "Line-by-line radiative transfer";
    fw_attributes_add_text(attributes, "Conventions", "CF-1.8");
    fw_attributes_add_text(attributes, "title",
                           is_shard(output) ? "A shard of a farwing run" : title);
    fw_attributes_add_text(attributes, "source", "farwing " FARWING_VERSION);
    fw_attributes_add_text(attributes, "history",
                           "Computed line by line with farwing " FARWING_VERSION);
    fw_attributes_add_text(attributes, "farwing_version", FARWING_VERSION);
    fw_attributes_add_numbers(attributes, "format_version", &format, 1);
    fw_attributes_add_all(attributes, request->provenance);
    fw_fingerprint_write(&request->fingerprint, attributes);
}

/* Makes the heading of the progress. */
static fw_status identify(Output *output, ProgressHeading *heading, fw_error *error)
{
    const OutputRequest *request = &output->request;
    Attributes *attributes = &output->attributes;
    char *layout = NULL;
    TRY(fw_layout_write(request->layout, &layout, error));
    if (is_shard(output)) {
        fw_attributes_add_text(attributes, "shard_layout", layout);
    }
    memset(heading, 0, sizeof *heading);
    fw_format(heading->release, sizeof heading->release, "%s", FARWING_VERSION);
    heading->fingerprint = request->fingerprint;
    heading->layout = fw_checksum_bytes(layout, strlen(layout));
    heading->shard_index = request->part.index;
    heading->shard_count = request->part.count;
    free(layout);
    return attributes->failed ? OUT_OF_MEMORY(error) : FW_OK;
}

static fw_status refuse_to_resume(const Output *output, const char *changed, fw_error *error)
{
    return BAD_INPUT(error,
                     "%s: cannot resume, because %s has changed since the progress was saved; undo "
                     "that, or leave out --resume to start afresh",
                     output->request.path, changed);
}

static fw_status open_partial(Output *output, const char *partial, bool keep, fw_error *error)
{
    Schema schema;
    if (is_shard(output)) {
        fw_shard_define(&output->map, &schema);
    } else {
        fw_schema_of_result(output->request.layout, &schema);
    }
    const RawFileRequest request = {partial, output->request.path, &schema, &output->attributes,
                                    keep};
    TRY(fw_raw_file_open(&request, &output->file, error));
    output->shard.file = output->file;
    return FW_OK;
}

static Checksum offsets_checksum(const Output *output)
{
    return fw_checksum_bytes(output->file->offsets, sizeof output->file->offsets);
}

static fw_status resume(Output *output, const char *partial, const ProgressHeading *saved,
                        const ProgressHeading *heading, fw_error *error)
{
    const char *changed = fw_progress_difference(saved, heading);
    if (changed != NULL) {
        return refuse_to_resume(output, changed, error);
    }
    TRY(open_partial(output, partial, true, error));
    const Checksum offsets = offsets_checksum(output);
    if (!fw_checksums_match(&offsets, &saved->offsets)) {
        return refuse_to_resume(output, "the netCDF library", error);
    }
    return fw_progress_load(&output->progress, &output->saved, error);
}

static fw_status start_afresh(Output *output, const char *partial, ProgressHeading *heading,
                              fw_error *error)
{
    TRY(fw_progress_clear(&output->progress, error));
    TRY(open_partial(output, partial, false, error));
    heading->offsets = offsets_checksum(output);
    if (output->request.start == START_NEVER_SAVING) {
        return FW_OK;
    }
    return fw_progress_write_heading(&output->progress, heading, error);
}

/* Checks the output's name as any file's is checked, and follows a link. */
static fw_status claim_place(Output *output, fw_error *error)
{
    AtomicFile probe;
    TRY(fw_atomic_begin(output->request.path, &probe, error));
    output->place.path = strdup(probe.path);
    char *progress = fw_format_new("%s" PROGRESS_SUFFIX, probe.path);
    fw_atomic_abandon(&probe);
    const fw_status status =
        output->place.path == NULL || progress == NULL
            ? OUT_OF_MEMORY(error)
            : fw_progress_open(progress, output->request.path, &output->progress, error);
    free(progress);
    return status;
}

static fw_status open_files(Output *output, fw_error *error)
{
    ProgressHeading heading;
    ProgressHeading saved;
    TRY(identify(output, &heading, error));
    TRY(claim_place(output, error));
    char *partial = fw_format_new("%s" PARTIAL_SUFFIX, output->place.path);
    if (partial == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (output->request.start == START_FROM_SAVED && fw_file_exists(partial) &&
        fw_progress_read_heading(&output->progress, &saved)) {
        const fw_status status = resume(output, partial, &saved, &heading, error);
        if (status != FW_OK) {
            free(partial); /* what was saved stays */
            return status;
        }
        output->place.temporary = partial;
        return FW_OK;
    }
    output->place.temporary = partial;
    return start_afresh(output, partial, &heading, error);
}

/* Unless it keeps them, it removes the files that the output had made its own. */
static void release(Output *output, bool keep_files)
{
    const bool remove = !keep_files && (output->place.temporary != NULL || !output->place.path);
    if (keep_files) {
        free(output->place.temporary);
        output->place.temporary = NULL;
    }
    fw_raw_file_close(output->file);
    fw_atomic_abandon(&output->place);
    fw_progress_close(&output->progress, remove);
    fw_attributes_free(&output->attributes);
    fw_shard_map_free(&output->map);
    free(output->saved.state);
    free(output);
}

fw_status fw_output_open(const OutputRequest *request, Output **output, fw_error *error)
{
    TRY(fw_output_check(request, error));
    Output *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->request = *request;
    made->sound = true;
    if (request->provenance != NULL) {
        begin_attributes(made);
    }
    fw_status status = make_state(made, error);
    if (status == FW_OK && request->path != NULL) {
        status = open_files(made, error);
    }
    if (status != FW_OK) {
        release(made, false);
        return status;
    }
    made->first_added = made->saved.next;
    made->quick_save_time = omp_get_wtime();
    made->durable_save_time = made->quick_save_time + DURABLE_SAVE_SECONDS;
    *output = made;
    return FW_OK;
}

uint64_t fw_output_next(const Output *output)
{
    return output->saved.next;
}

Clipping *fw_output_clipping(Output *output)
{
    return output->saved.state;
}

fw_status fw_output_put_rows(const Output *output, uint64_t unit, size_t scenario,
                             const Block *rows, fw_error *error)
{
    if (is_shard(output)) {
        return fw_shard_put_rows(&output->shard, unit, scenario, rows, error);
    }
    return fw_result_put_rows(&output->result, fw_layout_unit(output->request.layout, unit),
                              scenario, rows, error);
}

static bool saves(const Output *output)
{
    return output->file != NULL && output->request.start != START_NEVER_SAVING;
}

static fw_status save_durably(Output *output, fw_error *error)
{
    TRY(fw_raw_file_sync(output->file, error));
    return fw_progress_save(&output->progress, &output->saved, true, error);
}

static fw_status save_if_due(Output *output, fw_error *error)
{
    const double start = omp_get_wtime();
    if (start >= output->durable_save_time) {
        TRY(save_durably(output, error));
        output->durable_save_time = omp_get_wtime() + DURABLE_SAVE_SECONDS;
        output->outlived_a_save = true;
    } else if (start >= output->quick_save_time) {
        TRY(fw_progress_save(&output->progress, &output->saved, false, error));
        const double pause = WORK_PER_SAVE * (omp_get_wtime() - start);
        output->quick_save_time = start + fmax(QUICK_SAVE_SECONDS, fmin(pause, 1.0));
    }
    return FW_OK;
}

static fw_status check_finite(const Layout *layout, WorkUnit unit, const double *sums,
                              fw_error *error)
{
    const size_t count = fw_layout_sum_count(layout, unit);
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(sums[i])) {
            return FAILED(error,
                          "the %s of column %zu are not finite, so no result is written; check "
                          "for extreme amounts, pressures or line widths",
                          unit.kind == UNIT_SPECTRA ? "spectra" : "fluxes", unit.column);
        }
    }
    return FW_OK;
}

fw_status fw_output_add(Output *output, uint64_t unit, const double *sums, fw_error *error)
{
    const WorkUnit work = fw_layout_unit(output->request.layout, unit);
    output->sound = false;
    TRY(check_finite(output->request.layout, work, sums, error));
    TRY(is_shard(output) ? fw_shard_add(&output->shard, unit, sums, error)
                         : fw_result_add(&output->result, work, sums, error));
    output->saved.next = unit + 1;
    output->sound = true;
    return saves(output) ? save_if_due(output, error) : FW_OK;
}

static fw_status complete_values(Output *output, TextBuffer *summary, fw_error *error)
{
    const OutputRequest *request = &output->request;
    const Layout *layout = request->layout;
    if (is_shard(output)) {
        const uint64_t units = (uint64_t)layout->column_count * fw_layout_column_units(layout);
        fw_buffer_add(summary, "shard %zu/%zu holds %llu of the run's %llu units of work\n",
                      request->part.index, request->part.count,
                      (unsigned long long)(request->part.end - request->part.first),
                      (unsigned long long)units);
        return fw_shard_finish(&output->shard, fw_output_clipping(output), &output->attributes,
                               error);
    }
    for (size_t gas = 0; gas < layout->gases.count; gas++) {
        fw_clipping_warn(&fw_output_clipping(output)[gas], layout->gases.items[gas],
                         request->warnings);
    }
    TRY(fw_result_finish(&output->result, error));
    return request->provenance != NULL ? fw_result_summarise(&output->result, summary, error)
                                       : FW_OK;
}

static fw_status complete(Output *output, TextBuffer *summary, fw_error *error)
{
    if (saves(output)) {
        TRY(fw_progress_save(&output->progress, &output->saved, false, error));
    }
    TRY(complete_values(output, summary, error));
    const OutputRequest *request = &output->request;
    Attributes *attributes = &output->attributes;
    if (request->provenance == NULL) {
        return FW_OK;
    }
    char *warnings = fw_warnings_join(request->warnings);
    fw_attributes_add_text(attributes, "summary", summary->failed ? NULL : summary->text);
    fw_attributes_add_text(attributes, "warnings", warnings);
    free(warnings);
    if (attributes->failed) {
        return OUT_OF_MEMORY(error);
    }
    if (request->path == NULL) {
        request->memory->attributes = *attributes;
        *attributes = (Attributes){0};
        return FW_OK;
    }
    if (is_table(request)) {
        const int digits = request->layout->single ? 8 : 13;
        const CsvOptions options = {request->digits > 0 ? request->digits : digits,
                                    *fw_attributes_text(attributes, "demonstration") != '\0'};
        return fw_csv_write(request->path, &output->result, options, error);
    }
    TRY(fw_raw_file_finish(output->file, attributes, error));
    return fw_atomic_commit(&output->place, output->outlived_a_save, error);
}

static void advise_resuming(const Output *output, fw_error *error)
{
    if (error != NULL) {
        const fw_error cause = *error;
        fw_error_set(error,
                     "%s; the work is saved in %s" PARTIAL_SUFFIX
                     ", so repeat the command with --resume to finish",
                     cause.message, output->request.path);
    }
}

fw_status fw_output_finish(Output *output, char **summary, fw_error *error)
{
    const Part part = output->request.part;
    TextBuffer text = {0};
    fw_status status = complete(output, &text, error);
    if (status == FW_OK && summary != NULL) {
        char resumed[96] = "";
        if (output->first_added > part.first) {
            fw_format(resumed, sizeof resumed, ", going on after %llu of %llu units of work",
                      (unsigned long long)(output->first_added - part.first),
                      (unsigned long long)(part.end - part.first));
        }
        *summary = fw_format_new("wrote %s%s\n%s", output->request.path, resumed, text.text);
        status = *summary == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    }
    free(text.text);
    /* If only the last step failed, the work is worth keeping. */
    const bool kept = status != FW_OK && saves(output) && output->place.temporary != NULL;
    if (kept) {
        advise_resuming(output, error);
    }
    release(output, kept);
    return status;
}

bool fw_output_suspend(Output *output)
{
    const bool kept = saves(output) && output->saved.next > output->request.part.first;
    /* The quick save stands even if a kill cuts the wait for the disk short. If either fails, an
     * earlier one still holds. */
    if (kept && output->sound) {
        fw_progress_save(&output->progress, &output->saved, false, NULL);
        save_durably(output, NULL);
    }
    release(output, kept);
    return kept;
}

void fw_output_discard(Output *output)
{
    if (output != NULL) {
        release(output, false);
    }
}
