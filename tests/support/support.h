/* What all test programs share. Each program defines add_tests; main is here. */
#ifndef FARWING_TESTS_SUPPORT_H
#define FARWING_TESTS_SUPPORT_H

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "farwing.h"

void add_tests(TCase *tests);

typedef struct {
    char text[4096];
} TestPath;

/* Finds a file of the shared material, such as "data/hitran/CO2.par.gz". If it is absent, says
 * that the test is skipped and returns false, or fails the test when FARWING_REQUIRE_SHARED is
 * set. */
bool shared_file(const char *name, TestPath *path);
/* Switches to a German locale. If there is none, it does likewise, under FARWING_REQUIRE_TOOLS. */
bool use_decimal_commas(void);

/* A path in a folder that is empty when each test starts, and is removed afterwards. */
TestPath scratch_path(const char *name);
TestPath scratch_bytes(const char *name, const void *bytes, size_t size);
TestPath scratch_text(const char *name, const char *text);

/* Seeded random numbers. */
double random_uniform(uint64_t *state, double low, double high);
double random_logarithmic(uint64_t *state, double low, double high);

void check_ok(fw_status status, const fw_error *error, const char *file, int line);
void check_bad_input(fw_status status, const fw_error *error, const char *words, const char *file,
                     int line);
void check_close(double value, double expected, double relative, const char *file, int line);

#define ASSERT_OK(call, error) check_ok(call, &(error), __FILE__, __LINE__)
/* The call must return FW_BAD_INPUT with a message that holds these words. */
#define ASSERT_BAD_INPUT(call, error, words)                                                       \
    check_bad_input(call, &(error), words, __FILE__, __LINE__)
#define ASSERT_CLOSE(value, expected, relative)                                                    \
    check_close(value, expected, relative, __FILE__, __LINE__)

#endif
