#include "store/raw_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/number.h"
#include "io/file.h"
#include "store/netcdf_write.h"

enum {
    HEADER_ROOM = 128 << 10 /* bytes for a header, and again for the attributes' overhead */
};

static fw_status check(const RawFile *file, int code, fw_error *error)
{
    return code == 0 ? FW_OK : fw_file_error(error, code, "write", file->name);
}

static uint64_t attribute_room(const Attributes *attributes)
{
    uint64_t bytes = HEADER_ROOM;
    for (size_t i = 0; i < attributes->count; i++) {
        const Attribute *attribute = &attributes->items[i];
        bytes += attribute->text != NULL ? strlen(attribute->text) : 8 * attribute->count;
    }
    return bytes;
}

/* Whether the file can grow to this size, by the free space and the limit on a file's size. */
static fw_status check_room(const RawFile *file, uint64_t bytes, fw_error *error)
{
    struct stat held;
    struct statvfs disk;
    if (fstat(file->descriptor, &held) == 0 && fstatvfs(file->descriptor, &disk) == 0 &&
        disk.f_blocks > 0) {
        const double room =
            (double)disk.f_bavail * (double)disk.f_frsize + 512.0 * (double)held.st_blocks;
        if ((double)bytes > room) {
            return FAILED(error,
                          "%s: cannot write: no space left on the disk (it needs %s, and %s "
                          "is free); free some, store less, or write elsewhere with -o",
                          file->name, fw_number_bytes((double)bytes).text,
                          fw_number_bytes(room).text);
        }
    }
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
        bytes > limit.rlim_cur) {
        return FAILED(error,
                      "%s: cannot write: it needs %s, but the file size limit is %s; raise "
                      "it with ulimit -f",
                      file->name, fw_number_bytes((double)bytes).text,
                      fw_number_bytes((double)limit.rlim_cur).text);
    }
    return FW_OK;
}

static bool means_no_room(int code)
{
    return code == ENOSPC || code == EDQUOT || code == EFBIG;
}

/* Makes the file this long, with the disk's blocks set aside where the file system can. */
static fw_status reserve(const RawFile *file, uint64_t bytes, fw_error *error)
{
    TRY(check_room(file, bytes, error));
    if (fallocate(file->descriptor, 0, 0, (off_t)bytes) != 0 && means_no_room(errno)) {
        return check(file, errno, error);
    }
    return check(file, ftruncate(file->descriptor, (off_t)bytes) == 0 ? 0 : errno, error);
}

/* HDF5 crashes after a write that fails, so the room for its writes is taken just before them, if
 * need be by writing to each block. This also closes the file, since a network file system may
 * report a failed write only then. */
static fw_status take_room_and_close(const RawFile *file, int descriptor, uint64_t offset,
                                     uint64_t bytes, fw_error *error)
{
    const int code = posix_fallocate(descriptor, (off_t)offset, (off_t)bytes);
    const int closing = close(descriptor) == 0 ? 0 : errno;
    return check(file, means_no_room(code) ? code : closing, error);
}

/* The slot whose values come first at or after this offset, or SCHEMA_VARIABLES. */
static size_t next_slot(const RawFile *file, uint64_t offset)
{
    size_t next = SCHEMA_VARIABLES;
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        if (file->value_sizes[slot] > 0 && file->offsets[slot] >= offset &&
            (next == SCHEMA_VARIABLES || file->offsets[slot] < file->offsets[next])) {
            next = slot;
        }
    }
    return next;
}

/* Keeps all of an empty netCDF file that is not values. Returns 0 or an errno value. */
static int read_header(RawFile *file, const Schema *schema, int descriptor)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return errno;
    }
    file->size = (uint64_t)status.st_size;
    for (uint64_t offset = 0; offset < file->size;) {
        const size_t slot = next_slot(file, offset);
        const uint64_t end = slot < SCHEMA_VARIABLES ? file->offsets[slot] : file->size;
        HeaderPiece *piece = &file->header[file->piece_count++];
        *piece = (HeaderPiece){offset, end - offset, malloc(end - offset + 1)};
        const int code = piece->bytes == NULL
                             ? ENOMEM
                             : fw_read_at(descriptor, piece->bytes, piece->size, offset);
        if (code != 0 || slot == SCHEMA_VARIABLES) {
            return code;
        }
        offset = end + (uint64_t)fw_schema_variable_bytes(schema, slot);
    }
    return 0;
}

static fw_status lay_out(RawFile *file, const char *path, const Schema *schema, fw_error *error)
{
    int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    TRY(check(file, descriptor < 0 ? errno : 0, error));
    TRY(take_room_and_close(file, descriptor, 0, 2 * (uint64_t)HEADER_ROOM, error));
    unlink(path);
    if (fw_netcdf_lay_out(path, schema, file->offsets, error) != FW_OK) {
        fw_error_prefix(error, "%s: ", file->name);
        return FW_FAILED;
    }
    descriptor = open(path, O_RDONLY | O_CLOEXEC);
    TRY(check(file, descriptor < 0 ? errno : 0, error));
    const int code = read_header(file, schema, descriptor);
    close(descriptor);
    return check(file, code, error);
}

/* An empty file, nearly all hole, is made beside the real one, which may hold saved values. */
static fw_status make_header(RawFile *file, const Schema *schema, fw_error *error)
{
    char *path = fw_format_new("%s.header", file->path);
    if (path == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = lay_out(file, path, schema, error);
    unlink(path);
    free(path);
    return status;
}

static fw_status prepare(RawFile *file, const RawFileRequest *request, fw_error *error)
{
    const double bytes = fw_schema_bytes(request->schema);
    if (bytes > (double)MAX_RESULT_BYTES) {
        return BAD_INPUT(error,
                         "%s: the result would take %s, and the limit is %s; use a larger step, "
                         "spectrum.average, fewer output.variables or fewer columns",
                         file->name, fw_number_bytes(bytes).text,
                         fw_number_bytes((double)MAX_RESULT_BYTES).text);
    }
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        const Variable *variable = &request->schema->variables[slot];
        file->value_sizes[slot] = variable->name != NULL ? fw_value_size(variable->type) : 0;
    }
    const int flags = O_RDWR | O_CREAT | O_CLOEXEC | (request->keep ? 0 : O_TRUNC);
    file->descriptor = open(file->path, flags, 0666);
    TRY(check(file, file->descriptor < 0 ? errno : 0, error));

    file->attribute_room = attribute_room(request->attributes);
    TRY(check_room(file, (uint64_t)bytes + file->attribute_room + HEADER_ROOM, error));
    TRY(make_header(file, request->schema, error));
    return reserve(file, file->size + file->attribute_room, error);
}

fw_status fw_raw_file_open(const RawFileRequest *request, RawFile **file, fw_error *error)
{
    RawFile *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->descriptor = -1;
    made->path = fw_path_absolute(request->path); /* netCDF takes some relative paths for URLs */
    made->name = strdup(request->name);
    const fw_status status = made->path == NULL || made->name == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : prepare(made, request, error);
    if (status != FW_OK) {
        fw_raw_file_close(made);
        return status;
    }
    *file = made;
    return FW_OK;
}

void fw_raw_file_close(RawFile *file)
{
    if (file == NULL) {
        return;
    }
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    for (size_t i = 0; i < file->piece_count; i++) {
        free(file->header[i].bytes);
    }
    free(file->path);
    free(file->name);
    free(file);
}

fw_status fw_raw_file_write(const RawFile *file, size_t slot, uint64_t first, size_t count,
                            const void *values, fw_error *error)
{
    const size_t size = file->value_sizes[slot];
    const uint64_t offset = file->offsets[slot] + first * size;
    return check(file, fw_write_at(file->descriptor, values, count * size, offset), error);
}

fw_status fw_raw_file_read(const RawFile *file, size_t slot, uint64_t first, size_t count,
                           void *values, fw_error *error)
{
    const size_t size = file->value_sizes[slot];
    const uint64_t offset = file->offsets[slot] + first * size;
    const int code = fw_read_at(file->descriptor, values, count * size, offset);
    return code == 0 ? FW_OK : fw_file_error(error, code, "read back", file->name);
}

fw_status fw_raw_file_sync(const RawFile *file, fw_error *error)
{
    return check(file, fdatasync(file->descriptor) == 0 || errno == EINVAL ? 0 : errno, error);
}

fw_status fw_raw_file_finish(RawFile *file, const Attributes *attributes, fw_error *error)
{
    for (size_t i = 0; i < file->piece_count; i++) {
        const HeaderPiece *piece = &file->header[i];
        TRY(check(file, fw_write_at(file->descriptor, piece->bytes, piece->size, piece->offset),
                  error));
    }
    const int descriptor = file->descriptor;
    file->descriptor = -1;
    TRY(take_room_and_close(file, descriptor, file->size, file->attribute_room, error));
    const fw_status status = fw_netcdf_add_attributes(file->path, attributes, error);
    if (status != FW_OK) {
        fw_error_prefix(error, "%s: ", file->name);
    }
    return status;
}
