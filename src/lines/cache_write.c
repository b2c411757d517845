/* HDF5 lays the file out and writes its small metadata. The arrays then go straight to their
 * places, outside the library's lock, so that threads can write caches side by side. */
#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"
#include "lines/cache.h"

enum {
    METADATA_BYTES = 1 << 15 /* more than HDF5 and the index need for one gas */
};

typedef struct {
    const LineFile *file;
    size_t count;
    CachedList lists[MOLECULE_COUNT];
} Index;

static const void *array_of(const LineList *lines, size_t array)
{
    return array == CACHED_EDGES ? lines->band_edges : fw_line_column(lines, array);
}

static CachedList summarise(const LineList *lines)
{
    CachedList cached = {.molecule = (uint64_t)lines->molecule,
                         .count = lines->count,
                         .speed_count = lines->speed_count,
                         .dicke_count = lines->dicke_count,
                         .edge_count = lines->band_edge_count,
                         .slot_count = lines->slot_count};
    for (size_t s = 0; s < lines->slot_count; s++) {
        cached.slot_number[s] = (uint8_t)lines->slots[s].number;
        cached.slot_unscaled[s] = lines->slots[s].unscaled;
    }
    for (size_t a = 0; a < CACHED_ARRAYS; a++) {
        if (array_of(lines, a) != NULL) {
            cached.digest[a] = fw_cache_digest(array_of(lines, a), fw_cached_bytes(&cached, a));
        }
    }
    return cached;
}

static void name_array(size_t array, char *name, size_t size)
{
    static const char *const PLAIN[COLUMN_FIRST_SHAPE] = {
        "position",   "weight",         "label",     "lower_energy", "air_width",
        "self_width", "width_exponent", "air_shift", "slot"};
    static const char *const SHAPE[SHAPE_COLUMN_COUNT] = {
        "width",       "width_exponent", "shift",         "speed_width", "speed_width_exponent",
        "speed_shift", "dicke",          "dicke_exponent"};
    if (array < COLUMN_FIRST_SHAPE || array == CACHED_EDGES) {
        (void)fw_format(name, size, "%s", array == CACHED_EDGES ? "band_edges" : PLAIN[array]);
        return;
    }
    if (array >= COLUMN_FIRST_PERTURBED) { /* the shape's first three names serve */
        const size_t column = array - COLUMN_FIRST_PERTURBED;
        (void)fw_format(name, size, "%s_%s", fw_perturber_name(column / PERTURBED_COLUMN_COUNT),
                        SHAPE[column % PERTURBED_COLUMN_COUNT]);
        return;
    }
    const size_t shape = array - COLUMN_FIRST_SHAPE;
    (void)fw_format(name, size, "shape_%s_%s", shape < SHAPE_COLUMN_COUNT ? "air" : "self",
                    SHAPE[shape % SHAPE_COLUMN_COUNT]);
}

static bool add_attribute(hid_t owner, const char *name, hid_t type, hsize_t count,
                          const void *values)
{
    const hid_t space = H5Screate_simple(1, &count, NULL);
    const hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, type, values) >= 0;
    (void)H5Aclose(attribute);
    (void)H5Sclose(space);
    return written;
}

static bool place_array(hid_t group, hid_t properties, CachedList *cached, size_t array)
{
    const size_t size = array == CACHED_EDGES ? sizeof(double) : fw_line_column_size(array);
    const hid_t real = size == sizeof(double) ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT;
    const hid_t whole = size == 1 ? H5T_NATIVE_UINT8 : H5T_NATIVE_UINT64;
    const bool is_whole = array == COLUMN_SLOT || array == COLUMN_LABEL;
    const hsize_t count = fw_cached_bytes(cached, array) / size;
    char name[64];
    name_array(array, name, sizeof name);
    const hid_t space = H5Screate_simple(1, &count, NULL);
    const hid_t dataset = H5Dcreate2(group, name, is_whole ? whole : real, space, H5P_DEFAULT,
                                     properties, H5P_DEFAULT);
    cached->offset[array] = H5Dget_offset(dataset);
    (void)H5Dclose(dataset);
    (void)H5Sclose(space);
    return cached->offset[array] != HADDR_UNDEF && cached->offset[array] % CACHE_ALIGNMENT == 0;
}

static bool place_list(hid_t handle, hid_t properties, const LineList *lines, CachedList *cached)
{
    const hid_t group = H5Gcreate2(handle, lines->gas, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool good = add_attribute(group, "line_count", H5T_NATIVE_UINT64, 1, &cached->count) &&
                add_attribute(group, "slot_isotopologue", H5T_NATIVE_UINT8, cached->slot_count,
                              cached->slot_number);
    for (size_t a = 0; a < CACHED_ARRAYS && good; a++) {
        good = array_of(lines, a) == NULL || place_array(group, properties, cached, a);
    }
    (void)H5Gclose(group);
    return good;
}

static bool lay_out(const char *path, Index *index)
{
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    (void)H5Pset_alignment(access, 1, CACHE_ALIGNMENT);
    (void)H5Pset_small_data_block_size(access, 0);
    (void)H5Pset_file_locking(access, false, true);
    const hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    (void)H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY);
    (void)H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    (void)H5Pset_obj_track_times(properties, false);
    const hid_t handle = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    bool good = handle >= 0;
    for (size_t i = 0; i < index->count && good; i++) {
        CachedList *cached = &index->lists[i];
        good = place_list(handle, properties, index->file->lists[cached->molecule], cached);
    }
    good = H5Fclose(handle) >= 0 && good;
    (void)H5Pclose(properties);
    (void)H5Pclose(access);
    return good;
}

static bool lay_out_alone(const char *path, Index *index)
{
    bool good = false;
#pragma omp critical(farwing_hdf5)
    {
        H5E_BEGIN_TRY
        {
            good = lay_out(path, index);
        }
        H5E_END_TRY
    }
    return good;
}

/* HDF5 does not recover from a failed write, so make sure of the room first. Returns an errno. */
static int check_room(int descriptor, const Index *index)
{
    size_t bytes = 0;
    for (size_t i = 0; i < index->count; i++) {
        const CachedList *cached = &index->lists[i];
        bytes += METADATA_BYTES;
        for (size_t a = 0; a < CACHED_ARRAYS; a++) {
            const bool present = array_of(index->file->lists[cached->molecule], a) != NULL;
            bytes += present ? fw_cached_bytes(cached, a) : 0;
        }
    }
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < bytes) {
        return EFBIG;
    }
    const off_t probe = (off_t)(index->count * METADATA_BYTES);
    return posix_fallocate(descriptor, 0, probe);
}

/* Returns an errno value. */
static int write_contents(int descriptor, const Index *index, const SourceStamp *stamp)
{
    int code = 0;
    for (size_t i = 0; i < index->count; i++) {
        const CachedList *cached = &index->lists[i];
        for (size_t a = 0; a < CACHED_ARRAYS && code == 0; a++) {
            const void *values = array_of(index->file->lists[cached->molecule], a);
            if (values != NULL) {
                code =
                    fw_write_at(descriptor, values, fw_cached_bytes(cached, a), cached->offset[a]);
            }
        }
    }
    const off_t end = lseek(descriptor, 0, SEEK_END);
    if (code != 0 || end < 0) {
        return code != 0 ? code : errno;
    }
    const size_t index_size = index->count * sizeof *index->lists;
    CacheFooter footer = {.magic = CACHE_MAGIC,
                          .file_size = (uint64_t)end + index_size + sizeof footer,
                          .list_count = index->count,
                          .index_digest = fw_cache_digest(index->lists, index_size),
                          .stamp = *stamp};
    for (size_t part = 0; part < FILE_PARTS; part++) {
        memcpy(footer.checksums[part], index->file->checksums[part].text,
               sizeof footer.checksums[part]);
    }
    (void)fw_format(footer.unread, sizeof footer.unread, "%s", index->file->unread);
    fw_cache_seal(&footer);
    code = fw_write_at(descriptor, index->lists, index_size, (uint64_t)end);
    if (code == 0) {
        code = fw_write_at(descriptor, &footer, sizeof footer, (uint64_t)end + index_size);
    }
    if (code == 0) {
        fw_cache_mark(descriptor, &footer);
    }
    return code;
}

/* Returns an errno value. */
static int fill(const char *path, Index *index, const SourceStamp *stamp)
{
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return errno;
    }
    int code = check_room(descriptor, index);
    (void)close(descriptor);
    if (code != 0 || !lay_out_alone(path, index)) {
        return code != 0 ? code : EIO;
    }
    descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return errno;
    }
    code = write_contents(descriptor, index, stamp);
    return close(descriptor) != 0 && code == 0 ? errno : code;
}

fw_status fw_cache_write(const char *path, const LineFile *file, const SourceStamp *stamp,
                         fw_error *error)
{
    AtomicFile atomic;
    TRY(fw_atomic_begin(path, &atomic, error));
    Index index = {.file = file};
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        if (file->lists[m] != NULL) {
            index.lists[index.count++] = summarise(file->lists[m]);
        }
    }
    const int code = fill(atomic.temporary, &index, stamp);
    if (code != 0) {
        fw_atomic_abandon(&atomic);
        return fw_file_error(error, code, "write", path);
    }
    return fw_atomic_commit(&atomic, false, error); /* the digests show what a crash leaves */
}
