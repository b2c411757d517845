#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/checksum.h"
#include "io/file.h"
#include "support/packed.h"

static fw_error error;

static void assert_path(char *path, const char *expected)
{
    ck_assert_pstr_eq(path, expected);
    free(path);
}

static size_t scratch_entries(void)
{
    DIR *folder = opendir(scratch_path("").text);
    ck_assert_ptr_nonnull(folder);
    size_t count = 0;
    while (readdir(folder) != NULL) {
        count++;
    }
    (void)closedir(folder);
    return count - 2;
}

START_TEST(paths_are_joined_and_split)
{
    ck_assert_int_eq(setenv("HOME", "/h", 1), 0);
    assert_path(fw_path_join("a/", "b"), "a/b");
    assert_path(fw_path_join("a", "/b"), "/b");
    assert_path(fw_path_join("a", "~/b"), "/h/b");
    assert_path(fw_path_folder("a/b/c"), "a/b");
    assert_path(fw_path_folder("/c"), "/");
    assert_path(fw_path_folder("c"), ".");
    ck_assert_int_eq(chdir("/"), 0);
    assert_path(fw_path_absolute("./c"), "/c");
}
END_TEST

START_TEST(user_folders_follow_the_environment)
{
    ck_assert_int_eq(setenv("HOME", "/h", 1) | setenv("XDG_CACHE_HOME", "/x", 1) |
                         setenv("FARWING_CACHE", "own", 1) | setenv("FARWING_DATA", "", 1) |
                         setenv("XDG_DATA_HOME", "relative", 1),
                     0);
    assert_path(fw_folder_cache(), "own");
    assert_path(fw_folder_data(), "/h/.local/share/farwing");
    ck_assert_int_eq(unsetenv("FARWING_CACHE") | unsetenv("HOME"), 0);
    assert_path(fw_folder_cache(), "/x/farwing");
    assert_path(fw_folder_data(), NULL);
}
END_TEST

START_TEST(folders_are_made_and_listed)
{
    ASSERT_OK(fw_folder_make(scratch_path("a/b//c/").text, &error), error);
    const TestPath file = scratch_text("a/Z", "");
    scratch_text("a/.hidden", "");
    ASSERT_BAD_INPUT(fw_folder_make(scratch_path("a/Z/d").text, &error), error, "a/Z: cannot make");
    StringArray paths = {0};
    ASSERT_OK(fw_folder_list(scratch_path("a").text, &paths, &error), error);
    ck_assert_uint_eq(paths.count, 2);
    ck_assert_str_eq(paths.items[0], file.text);
    ck_assert(fw_file_is_folder(paths.items[1]) && !fw_file_is_regular(paths.items[1]));
    ck_assert(fw_file_same(file.text, scratch_path("a/b/../Z").text));
    ck_assert(!fw_file_same(paths.items[0], paths.items[1]));
    fw_strings_free(&paths);
}
END_TEST

START_TEST(a_file_changes_only_when_committed)
{
    const TestPath path = scratch_text("result", "old");
    AtomicFile file;
    ASSERT_OK(fw_atomic_begin(path.text, &file, &error), error);
    ck_assert_uint_eq(scratch_entries(), 2);
    fw_atomic_abandon(&file);
    ck_assert(scratch_entries() == 1 && file_size(path.text) == 3);

    const TestPath link = scratch_path("link");
    ck_assert_int_eq(symlink(path.text, link.text), 0);
    ASSERT_OK(fw_atomic_begin(link.text, &file, &error), error);
    ck_assert_int_eq(truncate(file.temporary, 5), 0);
    ASSERT_OK(fw_atomic_commit(&file, true, &error), error);
    ck_assert(scratch_entries() == 2 && file_size(path.text) == 5);
}
END_TEST

START_TEST(an_unwritable_place_is_found_at_once)
{
    AtomicFile file;
    ASSERT_BAD_INPUT(fw_atomic_begin(scratch_path("no/x").text, &file, &error), error,
                     "folder does not exist");
    ASSERT_BAD_INPUT(fw_atomic_begin(scratch_path("").text, &file, &error), error, "is a folder");
    ck_assert_int_eq(mkfifo(scratch_path("pipe").text, 0600), 0);
    ASSERT_BAD_INPUT(fw_atomic_begin(scratch_path("pipe").text, &file, &error), error, "pipe;");
    ck_assert_int_eq(fw_file_error(&error, ENOSPC, "write", "x"), FW_FAILED);
    ck_assert_ptr_nonnull(strstr(error.message, "x: cannot write: the disk is full"));
}
END_TEST

/* The example in FIPS 180. */
START_TEST(checksums_are_sha256)
{
    const char *expected = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    Checksum checksum = fw_checksum_bytes("abc", 3);
    ck_assert_str_eq(checksum.text, expected);
    ASSERT_OK(fw_checksum_file(scratch_text("abc", "abc").text, &checksum, &error), error);
    ck_assert_str_eq(checksum.text, expected);
    ASSERT_BAD_INPUT(fw_checksum_file(scratch_path("").text, &checksum, &error), error, "folder");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, paths_are_joined_and_split);
    tcase_add_test(tests, user_folders_follow_the_environment);
    tcase_add_test(tests, folders_are_made_and_listed);
    tcase_add_test(tests, a_file_changes_only_when_committed);
    tcase_add_test(tests, an_unwritable_place_is_found_at_once);
    tcase_add_test(tests, checksums_are_sha256);
}
