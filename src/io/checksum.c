#include "io/checksum.h"

#include <errno.h>
#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <stdio.h>

#include "io/file.h"

static Checksum finish(struct sha256_ctx *context)
{
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_digest(context, sizeof digest, digest);
    Checksum checksum = {{0}};
    base16_encode_update(checksum.text, sizeof digest, digest);
    return checksum;
}

Checksum fw_checksum_bytes(const void *bytes, size_t size)
{
    struct sha256_ctx context;
    sha256_init(&context);
    if (size > 0) {
        sha256_update(&context, size, bytes);
    }
    return finish(&context);
}

fw_status fw_checksum_file(const char *path, Checksum *checksum, fw_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return fw_file_error(error, errno, "read", path);
    }
    struct sha256_ctx context;
    sha256_init(&context);
    uint8_t bytes[1 << 15];
    size_t count = sizeof bytes;
    while (count == sizeof bytes) {
        count = fread(bytes, 1, sizeof bytes, file);
        sha256_update(&context, count, bytes);
    }
    const fw_status status = ferror(file) ? fw_file_error(error, errno, "read", path) : FW_OK;
    (void)fclose(file);
    *checksum = finish(&context);
    return status;
}
