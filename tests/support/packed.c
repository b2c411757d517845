#include "support/packed.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/word.h"

static void choose_packing(struct archive *archive, const char *name)
{
    if (fw_word_ends(name, ".zip")) {
        (void)archive_write_set_format_zip(archive);
    } else if (strstr(name, ".tar") != NULL) {
        (void)archive_write_set_format_ustar(archive);
    } else {
        (void)archive_write_set_format_raw(archive);
    }
    if (fw_word_ends(name, ".gz")) {
        (void)archive_write_add_filter_gzip(archive);
    } else if (fw_word_ends(name, ".bz2")) {
        (void)archive_write_add_filter_bzip2(archive);
    } else if (fw_word_ends(name, ".xz")) {
        (void)archive_write_add_filter_xz(archive);
    }
}

TestPath scratch_packed(const char *name, const Member *members, size_t count)
{
    const TestPath path = scratch_path(name);
    struct archive *archive = archive_write_new();
    choose_packing(archive, name);
    ck_assert_int_eq(archive_write_open_filename(archive, path.text), ARCHIVE_OK);
    for (size_t i = 0; i < count; i++) {
        const size_t size = strlen(members[i].text);
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, members[i].name);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, (la_int64_t)size);
        ck_assert_int_eq(archive_write_header(archive, entry), ARCHIVE_OK);
        ck_assert_int_ge(archive_write_data(archive, members[i].text, size), 0);
        archive_entry_free(entry);
    }
    ck_assert_int_eq(archive_write_free(archive), ARCHIVE_OK);
    return path;
}

size_t file_size(const char *path)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return (size_t)status.st_size;
}

void damage_byte(const char *path, size_t offset)
{
    const int descriptor = open(path, O_RDWR);
    unsigned char byte = 0;
    ck_assert_int_eq(pread(descriptor, &byte, 1, (off_t)offset), 1);
    byte ^= 0xFF;
    ck_assert_int_eq(pwrite(descriptor, &byte, 1, (off_t)offset), 1);
    ck_assert_int_eq(close(descriptor), 0);
}
