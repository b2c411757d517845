#include <unistd.h>

#include "io/file.h"
#include "store/progress.h"
#include "support/support.h"

static Progress open_progress(void)
{
    Progress progress;
    fw_error error;
    ASSERT_OK(fw_progress_open(scratch_path("progress").text, "out.nc", &progress, &error), error);
    return progress;
}

static void save(Progress *progress, uint64_t next, bool durable)
{
    double state = 0.5 * (double)next;
    Warnings warnings = {0};
    fw_warn(&warnings, "first");
    fw_warn(&warnings, "second");
    fw_error error;
    const SavedState saved = {next, &state, sizeof state, &warnings};
    ASSERT_OK(fw_progress_save(progress, &saved, durable, &error), error);
    fw_warnings_free(&warnings);
}

static uint64_t load(Progress *progress)
{
    double state = 0;
    Warnings warnings = {0};
    SavedState saved = {0, &state, sizeof state, &warnings};
    fw_error error;
    ASSERT_OK(fw_progress_load(progress, &saved, &error), error);
    ck_assert(state == 0.5 * (double)saved.next);
    ck_assert_uint_eq(warnings.count, saved.next > 0 ? 2 : 0);
    fw_warnings_free(&warnings);
    return saved.next;
}

START_TEST(a_torn_save_leaves_the_one_before)
{
    Progress progress = open_progress();
    ck_assert_uint_eq(load(&progress), 0);
    save(&progress, 1, false);
    save(&progress, 2, false);
    const off_t end = lseek(progress.descriptor, 0, SEEK_END);
    for (off_t offset = end - 80; offset < end; offset++) {
        char byte = 0;
        ck_assert_int_eq(fw_read_at(progress.descriptor, &byte, 1, (uint64_t)offset), 0);
        fw_write_at(progress.descriptor, &(char){(char)~byte}, 1, (uint64_t)offset);
        ck_assert_uint_eq(load(&progress), 1);
        fw_write_at(progress.descriptor, &byte, 1, (uint64_t)offset);
    }
    ck_assert_uint_eq(load(&progress), 2);

    save(&progress, 3, false); /* it must take the slot of the first */
    ck_assert_int_eq(ftruncate(progress.descriptor, end - 1), 0);
    ck_assert_uint_eq(load(&progress), 3);
    fw_progress_close(&progress, true);
}
END_TEST

START_TEST(after_a_restart_only_durable_saves_count)
{
    Progress progress = open_progress();
    save(&progress, 4, true);
    save(&progress, 5, false);
    ck_assert_uint_eq(load(&progress), 5);
    progress.boot[0] ^= 1;
    ck_assert_uint_eq(load(&progress), 4);
    fw_error error;
    ASSERT_OK(fw_progress_clear(&progress, &error), error);
    ck_assert_uint_eq(load(&progress), 0);
    fw_progress_close(&progress, true);
}
END_TEST

START_TEST(a_second_writer_is_kept_out)
{
    Progress first = open_progress();
    Progress second;
    fw_error error;
    ASSERT_BAD_INPUT(fw_progress_open(first.path, "out.nc", &second, &error), error, "another run");
    fw_progress_close(&first, false);
    second = open_progress();
    fw_progress_close(&second, true);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_torn_save_leaves_the_one_before);
    tcase_add_test(tests, after_a_restart_only_durable_saves_count);
    tcase_add_test(tests, a_second_writer_is_kept_out);
}
