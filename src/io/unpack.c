/* Packings nest, as in .tar.gz or a zip of .gz files, so they are undone by a stack of layers,
 * each reading from the one below. gzip goes to zlib because libarchive does not check its CRC. */
#include "io/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/constants.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"
#include "io/file.h"

enum {
    HEAD_BYTES = 512, /* enough to tell any packing */
    INPUT_BYTES = 1 << 15,
    GZIP_WINDOW = 16 + MAX_WBITS
};

typedef enum {
    PACKING_NONE, /* also the bottom layer, which reads the file */
    PACKING_GZIP,
    PACKING_STREAM, /* bzip2, xz or zstd */
    PACKING_ARCHIVE
} Packing;

typedef struct PackedStream {
    Unpacker *owner;
    struct PackedStream *below;
    Packing packing;
    int depth;
    z_stream zlib;
    bool inside_stream; /* zlib has begun a gzip member and not ended it */
    struct archive *archive;
    unsigned char head[HEAD_BYTES]; /* output that was looked at and is not yet handed on */
    size_t head_start, head_end;
    unsigned char input[INPUT_BYTES];
} PackedStream;

struct Unpacker {
    char *path;
    char *name;
    int descriptor;
    const unsigned char *memory;
    size_t memory_size;
    PackedStream *top;
    bool started;
    uint64_t stored_bytes, unpacked_bytes; /* so far */
    fw_status status;                      /* the first failure, which libarchive cannot carry */
    fw_error error;
};

static size_t read_layer(PackedStream *layer, unsigned char *buffer, size_t size);

static void report_damage(Unpacker *unpacker, const char *detail)
{
    if (unpacker->status == FW_OK) {
        unpacker->status =
            BAD_INPUT(&unpacker->error,
                      "%s: the compressed data is truncated or damaged (%s); download it again",
                      unpacker->path, detail != NULL ? detail : "it ends early");
    }
}

static size_t produce_stored(Unpacker *unpacker, unsigned char *buffer, size_t size)
{
    size_t count = 0;
    if (unpacker->memory != NULL) {
        const size_t left = unpacker->memory_size - (size_t)unpacker->stored_bytes;
        count = left < size ? left : size;
        memcpy(buffer, unpacker->memory + unpacker->stored_bytes, count);
    } else {
        const ssize_t got = TEMP_FAILURE_RETRY(read(unpacker->descriptor, buffer, size));
        if (got < 0) {
            unpacker->status = fw_file_error(&unpacker->error, errno, "read", unpacker->path);
            return 0;
        }
        count = (size_t)got;
    }
    unpacker->stored_bytes += count;
    return count;
}

static size_t produce_gzip(PackedStream *layer, unsigned char *buffer, size_t size)
{
    z_stream *zlib = &layer->zlib;
    zlib->next_out = buffer;
    zlib->avail_out = (uInt)size;
    while (zlib->avail_out == size && layer->owner->status == FW_OK) {
        if (zlib->avail_in == 0) {
            zlib->next_in = layer->input;
            zlib->avail_in = (uInt)read_layer(layer->below, layer->input, INPUT_BYTES);
        }
        if (!layer->inside_stream && zlib->avail_in == 0) {
            break;
        }
        if (!layer->inside_stream && *zlib->next_in == 0) { /* padding after a member */
            zlib->next_in++;
            zlib->avail_in--;
            continue;
        }
        const int result = inflate(zlib, Z_NO_FLUSH);
        layer->inside_stream = result != Z_STREAM_END;
        if (result == Z_STREAM_END) {
            (void)inflateReset(zlib);
        } else if (result != Z_OK) {
            report_damage(layer->owner, zlib->msg);
        }
    }
    return size - zlib->avail_out;
}

static size_t produce_archive(PackedStream *layer, unsigned char *buffer, size_t size)
{
    const la_ssize_t count = archive_read_data(layer->archive, buffer, size);
    if (count < 0) {
        report_damage(layer->owner, archive_error_string(layer->archive));
    }
    return count < 0 ? 0 : (size_t)count;
}

static void check_size(Unpacker *unpacker)
{
    const uint64_t size = unpacker->unpacked_bytes;
    if (size > MAX_TEXT_BYTES) {
        unpacker->status = BAD_INPUT(&unpacker->error, "%s: holds more than the limit of %s",
                                     unpacker->path, fw_number_bytes(MAX_TEXT_BYTES).text);
    } else if (size > COMPRESSION_RATIO_FROM &&
               size / MAX_COMPRESSION_RATIO > unpacker->stored_bytes) {
        unpacker->status = BAD_INPUT(&unpacker->error,
                                     "%s: decompresses to more than the limit of %d times its "
                                     "size; if it is real data, decompress it first",
                                     unpacker->path, MAX_COMPRESSION_RATIO);
    }
}

/* Fills the buffer, except at the end or after a failure. */
static size_t read_layer(PackedStream *layer, unsigned char *buffer, size_t size)
{
    Unpacker *owner = layer->owner;
    const size_t held = layer->head_end - layer->head_start;
    size_t count = held < size ? held : size;
    memmove(buffer, layer->head + layer->head_start, count);
    layer->head_start += count;
    for (size_t got = 1; got > 0 && count < size && owner->status == FW_OK; count += got) {
        if (layer->packing == PACKING_NONE) {
            got = produce_stored(owner, buffer + count, size - count);
        } else if (layer->packing == PACKING_GZIP) {
            got = produce_gzip(layer, buffer + count, size - count);
        } else {
            got = produce_archive(layer, buffer + count, size - count);
        }
        owner->unpacked_bytes += layer->below != NULL || layer == owner->top ? got : 0;
        check_size(owner);
    }
    return count;
}

static la_ssize_t feed_archive(struct archive *archive, void *data, const void **bytes)
{
    (void)archive;
    PackedStream *layer = data;
    *bytes = layer->input;
    const size_t count = read_layer(layer->below, layer->input, INPUT_BYTES);
    return layer->owner->status == FW_OK ? (la_ssize_t)count : -1;
}

/* Looks at the start of the layer's output. */
static Packing find_packing(PackedStream *layer)
{
    static const struct {
        size_t offset, length;
        const char *magic;
        Packing packing;
    } MAGIC[] = {
        {0, 2, "\x1F\x8B", PACKING_GZIP},       {0, 3, "BZh", PACKING_STREAM},
        {0, 5, "\3757zXZ", PACKING_STREAM},     {0, 4, "\x28\xB5\x2F\xFD", PACKING_STREAM},
        {0, 4, "PK\x03\x04", PACKING_ARCHIVE},  {257, 6, "ustar\0", PACKING_ARCHIVE},
        {257, 8, "ustar  \0", PACKING_ARCHIVE},
    };
    layer->head_start = layer->head_end = 0;
    layer->head_end = read_layer(layer, layer->head, HEAD_BYTES);
    for (size_t i = 0; i < COUNT_OF(MAGIC); i++) {
        if (layer->head_end >= MAGIC[i].offset + MAGIC[i].length &&
            memcmp(layer->head + MAGIC[i].offset, MAGIC[i].magic, MAGIC[i].length) == 0) {
            return MAGIC[i].packing;
        }
    }
    return PACKING_NONE;
}

static bool start_archive(PackedStream *layer)
{
    layer->archive = archive_read_new();
    if (layer->archive == NULL) {
        return false;
    }
    if (layer->packing == PACKING_STREAM) {
        (void)archive_read_support_filter_bzip2(layer->archive);
        (void)archive_read_support_filter_xz(layer->archive);
        (void)archive_read_support_filter_zstd(layer->archive);
        (void)archive_read_support_format_raw(layer->archive);
        (void)archive_read_support_format_empty(layer->archive);
    } else {
        (void)archive_read_support_format_zip_streamable(layer->archive);
        (void)archive_read_support_format_tar(layer->archive);
    }
    if (archive_read_open(layer->archive, layer, NULL, feed_archive, NULL) != ARCHIVE_OK) {
        report_damage(layer->owner, archive_error_string(layer->archive));
    } else if (layer->packing == PACKING_STREAM && archive_filter_count(layer->archive) < 2) {
        report_damage(layer->owner, "its header is broken");
    }
    return true;
}

static void push_layer(Unpacker *unpacker, Packing packing)
{
    const int depth = unpacker->top != NULL ? unpacker->top->depth + 1 : 0;
    if (depth > MAX_PACKINGS) {
        unpacker->status = BAD_INPUT(
            &unpacker->error, "%s: is packed more than the limit of %d times over; unpack it",
            unpacker->path, MAX_PACKINGS);
        return;
    }
    PackedStream *layer = calloc(1, sizeof *layer);
    bool ready = layer != NULL;
    if (ready) {
        layer->owner = unpacker;
        layer->below = unpacker->top;
        layer->packing = packing;
        layer->depth = depth;
        unpacker->top = layer;
        if (packing == PACKING_GZIP) {
            ready = inflateInit2(&layer->zlib, GZIP_WINDOW) == Z_OK;
        } else if (packing != PACKING_NONE) {
            ready = start_archive(layer);
        }
    }
    if (!ready) {
        unpacker->status = OUT_OF_MEMORY(&unpacker->error);
    }
}

static void pop_layer(Unpacker *unpacker)
{
    PackedStream *layer = unpacker->top;
    if (layer->packing == PACKING_GZIP) {
        (void)inflateEnd(&layer->zlib);
    }
    if (layer->archive != NULL) {
        (void)archive_read_free(layer->archive);
    }
    unpacker->top = layer->below;
    free(layer);
}

static void name_member(Unpacker *unpacker, const char *member)
{
    free(unpacker->name);
    unpacker->name = fw_format_new("%s(%.200s)", unpacker->path, member);
    if (fw_word_starts(member, "[Content_Types]") || fw_word_starts(member, "docProps/") ||
        fw_word_starts(member, "xl/") || strcmp(member, "mimetype") == 0) {
        unpacker->status = BAD_INPUT(&unpacker->error, "%s: is a spreadsheet file; save it as CSV",
                                     unpacker->path);
    }
}

/* Moves an archive on to its next file, passing over folders and the hidden files of macOS. */
static bool next_entry(PackedStream *layer)
{
    Unpacker *owner = layer->owner;
    while (owner->status == FW_OK) {
        struct archive_entry *entry = NULL;
        const int result = archive_read_next_header(layer->archive, &entry);
        if (result == ARCHIVE_EOF) {
            break;
        }
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
            report_damage(owner, archive_error_string(layer->archive));
            break;
        }
        if (layer->packing == PACKING_STREAM) {
            return true;
        }
        const char *member = archive_entry_pathname(entry);
        member = member != NULL ? member : "a member";
        if (archive_entry_filetype(entry) == AE_IFREG && fw_path_name(member)[0] != '.') {
            name_member(owner, member);
            return true;
        }
        while (read_layer(layer, layer->head, HEAD_BYTES) > 0) {
        }
    }
    return false;
}

/* Drops finished layers until one has another member. Each is read to its end, where its
 * checksum is. */
static bool leave_member(Unpacker *unpacker)
{
    while (unpacker->top != NULL && unpacker->status == FW_OK) {
        PackedStream *layer = unpacker->top;
        while (read_layer(layer, layer->head, HEAD_BYTES) > 0) {
        }
        if (layer->packing == PACKING_ARCHIVE && next_entry(layer)) {
            return true;
        }
        pop_layer(unpacker);
    }
    return false;
}

static fw_status outcome(const Unpacker *unpacker, fw_error *error)
{
    if (unpacker->status != FW_OK) {
        fw_error_set(error, "%s", unpacker->error.message);
    }
    return unpacker->status;
}

fw_status fw_unpack_next(Unpacker *unpacker, bool *found, fw_error *error)
{
    *found = !unpacker->started || leave_member(unpacker);
    unpacker->started = true;
    while (*found && unpacker->status == FW_OK) {
        const Packing packing = find_packing(unpacker->top);
        if (packing == PACKING_NONE || unpacker->status != FW_OK) {
            break;
        }
        push_layer(unpacker, packing);
        if (unpacker->status == FW_OK && packing != PACKING_GZIP && !next_entry(unpacker->top)) {
            pop_layer(unpacker);
            *found = leave_member(unpacker);
        }
    }
    return outcome(unpacker, error);
}

fw_status fw_unpack_read(Unpacker *unpacker, void *buffer, size_t size, size_t *count,
                         fw_error *error)
{
    *count = unpacker->top != NULL ? read_layer(unpacker->top, buffer, size) : 0;
    return outcome(unpacker, error);
}

const char *fw_unpack_name(const Unpacker *unpacker)
{
    return unpacker->name != NULL ? unpacker->name : unpacker->path;
}

fw_status fw_unpack_open(const char *name, const void *bytes, size_t size, Unpacker **unpacker,
                         fw_error *error)
{
    *unpacker = NULL;
    Unpacker *fresh = calloc(1, sizeof *fresh);
    if (fresh == NULL) {
        return OUT_OF_MEMORY(error);
    }
    fresh->memory = bytes;
    fresh->memory_size = size;
    fresh->path = strdup(name);
    fresh->descriptor = bytes == NULL ? open(name, O_RDONLY | O_CLOEXEC) : -1;
    if (bytes == NULL && fresh->descriptor < 0) {
        fresh->status = fw_file_error(&fresh->error, errno, "read", name);
    } else if (fresh->path == NULL) {
        fresh->status = OUT_OF_MEMORY(&fresh->error);
    } else {
        push_layer(fresh, PACKING_NONE);
    }
    const fw_status status = outcome(fresh, error);
    if (status != FW_OK) {
        fw_unpack_close(fresh);
        return status;
    }
    *unpacker = fresh;
    return FW_OK;
}

void fw_unpack_close(Unpacker *unpacker)
{
    if (unpacker == NULL) {
        return;
    }
    while (unpacker->top != NULL) {
        pop_layer(unpacker);
    }
    if (unpacker->descriptor >= 0) {
        (void)close(unpacker->descriptor);
    }
    free(unpacker->path);
    free(unpacker->name);
    free(unpacker);
}
