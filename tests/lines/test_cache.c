#include <fcntl.h>
#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"
#include "lines/cache.h"
#include "lines/records.h"

enum {
    FEW = 50,
    MANY = 30000, /* enough for a cache that is marked as whole */
    PROCESSES = 8
};

static TestPath write_source(size_t count)
{
    ck_assert_int_eq(setenv("FARWING_CACHE", scratch_path("cache").text, 1), 0);
    char *records = random_records(7, count);
    const TestPath path = scratch_text("source.par", records);
    free(records);
    return path;
}

static TestPath cache_file(void)
{
    StringArray paths = {0};
    ASSERT_OK(fw_folder_list(scratch_path("cache").text, &paths, &load_error), load_error);
    ck_assert_uint_eq(paths.count, 1);
    TestPath path;
    (void)snprintf(path.text, sizeof path.text, "%s", paths.items[0]);
    fw_strings_free(&paths);
    return path;
}

/* Loads the file, and tells whether the lines came from the cache. */
static bool served_from_cache(const char *path, const LineSet *expected)
{
    LineFile file = {0};
    ASSERT_OK(fw_line_file_locate(&file, path, &load_error), load_error);
    ASSERT_OK(fw_line_file_load(&file, UINT64_MAX, NULL, &load_error), load_error);
    assert_same_lines(file.lists[MOLECULE_CO2], &expected->lists[0]);
    ck_assert_str_eq(file.checksums[PART_DATA].text, expected->sources[0].checksum.text);
    const bool mapped = file.mapping != NULL;
    fw_line_file_free(&file);
    return mapped;
}

START_TEST(the_cache_is_hdf5_and_gives_the_same_lines)
{
    const TestPath source = write_source(FEW);
    LineSet *parsed = load(source.text);
    ck_assert(served_from_cache(source.text, parsed));
    Checksum checksum;
    ASSERT_OK(fw_checksum_file(source.text, &checksum, &load_error), load_error);
    ck_assert_str_eq(parsed->sources[0].checksum.text, checksum.text);

    double position[FEW + LINE_PADDING];
    const hid_t file = H5Fopen(cache_file().text, H5F_ACC_RDONLY, H5P_DEFAULT);
    const hid_t dataset = H5Dopen2(file, "CO2/position", H5P_DEFAULT);
    ck_assert_int_ge(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, position),
                     0);
    ck_assert_mem_eq(position, parsed->lists[0].position, sizeof position);
    ck_assert(H5Dclose(dataset) >= 0 && H5Fclose(file) >= 0);

    ck_assert_int_eq(utimensat(AT_FDCWD, source.text, NULL, 0), 0);
    ck_assert(served_from_cache(source.text, parsed));
    fw_line_set_destroy(parsed);
}
END_TEST

/* The edit keeps the size and the modification time. The second round lets the file age first,
 * so that the cache trusts its stamp. */
START_TEST(an_edited_file_is_never_served_stale)
{
    const TestPath source = write_source(FEW);
    fw_line_set_destroy(load(source.text));
    if (_i == 1) {
        (void)sleep(3);
        fw_line_set_destroy(load(source.text));
        CacheFooter footer;
        LineFile file = {0};
        const int cache = open(cache_file().text, O_RDONLY);
        ck_assert(fw_cache_read(cache, 0, &file, &footer) && footer.stamp.settled);
        fw_line_file_free(&file);
        ck_assert_int_eq(close(cache), 0);
    }
    struct stat before;
    const int descriptor = open(source.text, O_WRONLY);
    ck_assert_int_eq(fstat(descriptor, &before), 0);
    ck_assert_int_eq(pwrite(descriptor, "1", 1, 5), 1);
    ck_assert_int_eq(futimens(descriptor, (struct timespec[]){before.st_atim, before.st_mtim}), 0);
    ck_assert_int_eq(close(descriptor), 0);
    LineSet *set = load(source.text);
    ck_assert(set->lists[0].position[0] < 101.0);
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(a_damaged_cache_is_rebuilt)
{
    const TestPath source = write_source(_i == 0 ? FEW : MANY);
    LineSet *parsed = load(source.text);
    const TestPath cache = cache_file();
    const size_t size = file_size(cache.text);
    const size_t index = size - sizeof(CacheFooter) - sizeof(CachedList);
    CachedList cached;
    const int descriptor = open(cache.text, O_RDONLY);
    ck_assert_int_eq(pread(descriptor, &cached, sizeof cached, (off_t)index), sizeof cached);
    ck_assert_int_eq(close(descriptor), 0);
    const size_t places[] = {cached.offset[COLUMN_WEIGHT] + 100, cached.offset[COLUMN_SLOT],
                             index + 9, size - 20};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        damage_byte(cache.text, places[i]);
        ck_assert(!served_from_cache(source.text, parsed));
        ck_assert(served_from_cache(source.text, parsed));
    }
    const size_t lengths[] = {size + 1, size / 2, 0};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        ck_assert_int_eq(truncate(cache.text, (off_t)lengths[i]), 0);
        ck_assert(!served_from_cache(source.text, parsed));
    }
    fw_line_set_destroy(parsed);
}
END_TEST

START_TEST(an_unwritable_cache_only_warns)
{
    const TestPath source = write_source(FEW);
    const TestPath obstacle = scratch_text("cache", "a file where the folder should be");
    LineSet *set = load(source.text);
    assert_warned("set FARWING_CACHE");
    ck_assert_int_eq(remove(obstacle.text), 0);

    struct rlimit limit;
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &limit), 0);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, limit.rlim_max}), 0);
    LineSet *again = NULL;
    const fw_status status = try_load(source.text, &again);
    (void)setrlimit(RLIMIT_FSIZE, &limit);
    ASSERT_OK(status, load_error);
    assert_warned("with room for it");
    assert_same_lines(&set->lists[0], &again->lists[0]);
    ck_assert_int_eq(rmdir(obstacle.text), 0); /* nothing was left in it */
    fw_line_set_destroy(again);
    fw_line_set_destroy(set);
}
END_TEST

/* Waits for the gate to close, loads the lines, and reports a digest of them. */
static void race(const char *path, int gate, int results)
{
    char byte = 0;
    LineSet *set = NULL;
    uint64_t digest = 0;
    if (read(gate, &byte, 1) == 0 && try_load(path, &set) == FW_OK && load_warnings.count == 0) {
        digest = fw_cache_digest(set->lists[0].weight, set->lists[0].count * sizeof(double));
    }
    _exit(write(results, &digest, sizeof digest) == sizeof digest ? 0 : 1);
}

START_TEST(processes_may_start_together_on_a_cold_cache)
{
    const TestPath source = write_source(MANY);
    int gate[2];
    int results[2];
    ck_assert(pipe(gate) == 0 && pipe(results) == 0);
    for (int p = 0; p < PROCESSES; p++) {
        if (fork() == 0) {
            (void)close(gate[1]);
            race(source.text, gate[0], results[1]);
        }
    }
    ck_assert(close(gate[1]) == 0 && close(results[1]) == 0);
    LineSet *set = load(source.text);
    for (int p = 0; p < PROCESSES; p++) {
        uint64_t digest = 0;
        ck_assert_int_eq(read(results[0], &digest, sizeof digest), sizeof digest);
        ck_assert_uint_eq(digest, fw_cache_digest(set->lists[0].weight, MANY * sizeof(double)));
        ck_assert_int_gt(wait(NULL), 0);
    }
    ck_assert(served_from_cache(source.text, set));
    ck_assert(remove(cache_file().text) == 0 && rmdir(scratch_path("cache").text) == 0);
    fw_line_set_destroy(set);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_cache_is_hdf5_and_gives_the_same_lines);
    tcase_add_loop_test(tests, an_edited_file_is_never_served_stale, 0, 2);
    tcase_add_loop_test(tests, a_damaged_cache_is_rebuilt, 0, 2);
    tcase_add_test(tests, an_unwritable_cache_only_warns);
    tcase_add_test(tests, processes_may_start_together_on_a_cold_cache);
}
