/* The file in which the shards of a run share its ensemble.
 *
 * It is a cache, in the machine's byte order: a checksum, and then what one list of fields both
 * writes and reads. Whatever is amiss with it, it is made anew and the results are the same. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"
#include "run/ensemble/ensemble.h"

/* Raise the number whenever the training would give other bits. */
#define SAVED_MAGIC "farwing " FARWING_VERSION " ensemble 3"

enum {
    WAIT_NANOSECONDS = 50000000 /* between tries for the lock */
};

/* After a failure it does nothing. */
typedef struct {
    bool reading, failed;
    char *bytes;
    size_t next, size; /* the size is the capacity when writing */
} SavedBytes;

static void code(SavedBytes *saved, void *values, size_t count, size_t size)
{
    saved->failed = saved->failed || (saved->reading ? count > (saved->size - saved->next) / size
                                                     : !ARRAY_RESERVE(saved->bytes, saved->size,
                                                                      saved->next + count * size));
    if (!saved->failed && count > 0) {
        char *own = saved->bytes + saved->next;
        memcpy(saved->reading ? values : own, saved->reading ? own : values, count * size);
        saved->next += count * size;
    }
}

/* Of things that follow, and so cannot be more than the bytes. */
static size_t code_count(SavedBytes *saved, size_t count)
{
    code(saved, &count, 1, sizeof count);
    saved->failed |= saved->reading && count > saved->size - saved->next;
    return saved->failed ? 0 : count;
}

static void *room_for(SavedBytes *saved, void *held, size_t count, size_t size)
{
    void *room = saved->reading ? calloc(count + 1, size) : held;
    saved->failed |= saved->reading && room == NULL;
    return room;
}

static void code_numbers(SavedBytes *saved, DoubleArray *array)
{
    array->count = code_count(saved, array->count);
    array->values = room_for(saved, array->values, array->count, sizeof(double));
    code(saved, array->values, array->count, sizeof(double));
}

static void code_expected(SavedBytes *saved, const char *text)
{
    char own[80];
    fw_format(own, sizeof own, "%s", text);
    code(saved, own, strlen(text), 1);
    saved->failed |= strcmp(own, text) != 0;
}

static void code_warnings(SavedBytes *saved, Warnings *warnings)
{
    const size_t count = code_count(saved, warnings->count);
    for (size_t i = 0; i < count && !saved->failed; i++) {
        char *held = saved->reading ? NULL : warnings->messages[i];
        const size_t length = code_count(saved, held != NULL ? strlen(held) : 0);
        char *text = room_for(saved, held, length, 1);
        code(saved, text, length, 1);
        if (held == NULL && text != NULL) {
            fw_warn(warnings, "%s", text);
            free(text);
        }
    }
}

static bool is_sound(const LookupTable *table, const LatticeKey *cell)
{
    bool sound = cell->gas >= 0 && (size_t)cell->gas < table->lattice.absorber_count;
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        sound &= axis < ALONG_SELF ? cell->count[axis] == 4
                                   : cell->count[axis] >= 1 && cell->count[axis] <= 3;
    }
    return sound && fw_cell_node_count(cell) <= MOST_CELL_NODES;
}

static void code_table(SavedBytes *saved, LookupTable *table, double **weight)
{
    code(saved, &table->level, 1, sizeof table->level);
    saved->failed |= table->level < 0 || table->level >= LATTICE_LEVELS;
    const size_t cells = code_count(saved, table->cell_keys.count);
    for (size_t i = 0, cell = 0; i < cells && !saved->failed; i++) {
        LatticeKey key = saved->reading ? (LatticeKey){0} : table->cell_keys.keys[i];
        code(saved, &key, 1, sizeof key);
        saved->failed |=
            !is_sound(table, &key) || fw_lookup_add_cell(table, &key, &cell, NULL) != FW_OK;
    }
    const size_t count = code_count(saved, table->point_count);
    *weight = room_for(saved, *weight, count, sizeof(double));
    code(saved, *weight, count, sizeof(double));
    if (saved->reading && !saved->failed) {
        saved->failed = count * table->node_keys.count > saved->size ||
                        fw_lookup_set_points(table, *weight, count, NULL) != FW_OK;
    }
    code(saved, table->wavenumber, count, sizeof(double));
    for (size_t node = 0; node < table->node_keys.count && !saved->failed; node++) {
        code(saved, table->rows[node], count, sizeof(float));
        fw_row_find_peaks(table->rows[node], count);
    }
}

static void code_ensemble(SavedBytes *saved, const EnsembleRequest *request, Ensemble *ensemble)
{
    const ColumnPlan *plan = request->plan;
    code_expected(saved, SAVED_MAGIC);
    code_expected(saved, request->fingerprint.configuration.text);
    code_expected(saved, request->fingerprint.inputs.text);
    code(saved, &ensemble->errors, 1, sizeof ensemble->errors);
    code_numbers(saved, &ensemble->trained);
    code_numbers(saved, &ensemble->checked);
    ensemble->clipping =
        room_for(saved, ensemble->clipping, plan->layout.gases.count, sizeof(Clipping));
    code(saved, ensemble->clipping, plan->layout.gases.count, sizeof(Clipping));
    code_warnings(saved, &ensemble->warnings);
    if (code_count(saved, ensemble->reduction != NULL) == 0) {
        return;
    }
    Reduction *reduction = ensemble->reduction =
        room_for(saved, ensemble->reduction, 0, sizeof(Reduction));
    if (reduction == NULL) {
        return;
    }
    if (saved->reading && !saved->failed) {
        saved->failed = fw_span_create(plan, &reduction->span, NULL) != FW_OK ||
                        fw_lookup_create(&plan->options.spectroscopy, plan->options.tolerance,
                                         false, &reduction->table, NULL) != FW_OK;
    }
    if (!saved->failed) {
        code(saved, reduction->span.low, fw_span_value_count(&reduction->span), sizeof(float));
        code_table(saved, reduction->table, &reduction->weight);
    }
}

static bool load(int descriptor, const EnsembleRequest *request, Ensemble *ensemble)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0 || status.st_size < (off_t)sizeof(Checksum)) {
        return false;
    }
    const size_t size = (size_t)status.st_size;
    SavedBytes saved = {.reading = true, .bytes = malloc(size), .size = size};
    saved.failed = saved.bytes == NULL || fw_read_at(descriptor, saved.bytes, size, 0) != 0;
    Checksum expected;
    code(&saved, &expected, 1, sizeof expected);
    if (!saved.failed) {
        const Checksum found = fw_checksum_bytes(saved.bytes + saved.next, size - saved.next);
        saved.failed = !fw_checksums_match(&expected, &found);
    }
    code_ensemble(&saved, request, ensemble);
    free(saved.bytes);
    if (saved.failed) {
        fw_ensemble_free(ensemble);
    }
    return !saved.failed;
}

/* If it fails, as on a full disk, the other shards only have more to do. */
static bool save(int descriptor, const EnsembleRequest *request, Ensemble *ensemble)
{
    SavedBytes saved = {0};
    Checksum checksum = {0};
    code(&saved, &checksum, 1, sizeof checksum);
    code_ensemble(&saved, request, ensemble);
    if (!saved.failed) {
        checksum = fw_checksum_bytes(saved.bytes + sizeof checksum, saved.next - sizeof checksum);
        memcpy(saved.bytes, &checksum, sizeof checksum);
        saved.failed = fw_write_at(descriptor, saved.bytes, saved.next, 0) != 0;
    }
    free(saved.bytes);
    return ftruncate(descriptor, saved.failed ? 0 : (off_t)saved.next) == 0 && !saved.failed;
}

/* Where the file system has no locks, shards that start together each train, and write the same. */
static fw_status lock(int descriptor, int kind, const RunControl *control, fw_error *error)
{
    while (flock(descriptor, kind | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (control->stop != NULL && *control->stop != 0) {
            return FAILED(error, "stopped on request");
        }
        nanosleep(&(struct timespec){.tv_nsec = WAIT_NANOSECONDS}, NULL);
    }
    return FW_OK;
}

static fw_status load_or_train(int descriptor, const EnsembleRequest *request, Ensemble *ensemble,
                               fw_error *error)
{
    TRY(lock(descriptor, LOCK_SH, &request->control, error));
    if (load(descriptor, request, ensemble)) {
        return FW_OK;
    }
    flock(descriptor, LOCK_UN);
    TRY(lock(descriptor, LOCK_EX, &request->control, error));
    if (!load(descriptor, request, ensemble)) {
        TRY(fw_ensemble_train(request, ensemble, error));
        (void)save(descriptor, request, ensemble);
    }
    return FW_OK;
}

fw_status fw_ensemble_obtain(const EnsembleRequest *request, Ensemble *ensemble, fw_error *error)
{
    char *folder = request->beside != NULL ? fw_path_folder(request->beside) : NULL;
    char *path = folder != NULL ? fw_format_new("%s/farwing-%.12s.ensemble", folder,
                                                request->fingerprint.configuration.text)
                                : NULL;
    const int descriptor =
        path != NULL ? open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666) : -1;
    free(folder);
    free(path);
    if (descriptor < 0) {
        return fw_ensemble_train(request, ensemble, error);
    }
    const fw_status status = load_or_train(descriptor, request, ensemble, error);
    close(descriptor);
    return status;
}
