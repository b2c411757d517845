#include "support/support.h"

#include <ftw.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char scratch_folder[] = "/tmp/farwing-test-XXXXXX";

/* Returns false, or fails the test if this environment variable forbids skipping. */
static bool skip(const char *missing, const char *variable)
{
    ck_assert_msg(getenv(variable) == NULL, "%s is missing", missing);
    printf("SKIPPED %s: needs %s\n", tcase_name(), missing);
    (void)fflush(stdout);
    return false;
}

bool shared_file(const char *name, TestPath *path)
{
    const char *folder = getenv("FARWING_SHARED");
    (void)snprintf(path->text, sizeof path->text, "%s/%s",
                   folder != NULL ? folder : FARWING_SOURCE_DIR "/../shared", name);
    if (access(path->text, R_OK) == 0) {
        return true;
    }
    return skip(path->text, "FARWING_REQUIRE_SHARED");
}

bool use_decimal_commas(void)
{
    return setlocale(LC_ALL, "de_DE.UTF-8") != NULL ||
           skip("the locale de_DE.UTF-8", "FARWING_REQUIRE_TOOLS");
}

TestPath scratch_path(const char *name)
{
    TestPath path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", scratch_folder, name);
    return path;
}

TestPath scratch_bytes(const char *name, const void *bytes, size_t size)
{
    const TestPath path = scratch_path(name);
    FILE *file = fopen(path.text, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

TestPath scratch_text(const char *name, const char *text)
{
    return scratch_bytes(name, text, strlen(text));
}

/* SplitMix64 (Steele, Lea and Flood 2014). */
double random_uniform(uint64_t *state, double low, double high)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    bits ^= bits >> 31;
    return low + (high - low) * ldexp((double)(bits >> 11), -53);
}

double random_logarithmic(uint64_t *state, double low, double high)
{
    return exp(random_uniform(state, log(low), log(high)));
}

void check_ok(fw_status status, const fw_error *error, const char *file, int line)
{
    if (status != FW_OK) {
        ck_abort_msg("%s:%d: %s", file, line, error->message);
    }
}

void check_bad_input(fw_status status, const fw_error *error, const char *words, const char *file,
                     int line)
{
    ck_assert_msg(status == FW_BAD_INPUT, "%s:%d: status %d, not bad input", file, line, status);
    ck_assert_msg(strstr(error->message, words) != NULL, "%s:%d: no \"%s\" in \"%s\"", file, line,
                  words, error->message);
}

void check_close(double value, double expected, double relative, const char *file, int line)
{
    if (!(fabs(value - expected) <= relative * fabs(expected))) {
        ck_abort_msg("%s:%d: %.12g is not within %g of %.12g", file, line, value, relative,
                     expected);
    }
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_scratch(void)
{
    (void)nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void empty_scratch(void)
{
    remove_scratch();
    ck_assert_int_eq(mkdir(scratch_folder, 0700), 0);
}

int main(int argc, char **argv)
{
    if (mkdtemp(scratch_folder) == NULL) {
        perror(scratch_folder);
        return EXIT_FAILURE;
    }
    (void)setenv("FARWING_CACHE", scratch_path("cache").text, 0);
    (void)setenv("FARWING_DATA", scratch_path("data").text, 1);

    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 600);
    tcase_add_checked_fixture(tests, empty_scratch, NULL);
    add_tests(tests);
    Suite *suite = suite_create(argc > 0 ? argv[0] : "farwing");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failures = srunner_ntests_failed(runner);
    srunner_free(runner);
    remove_scratch();
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
