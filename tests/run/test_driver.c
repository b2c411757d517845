/* Small whole runs, for the sanitizers' sake. tests/cli holds them to known answers. */
#include <stdlib.h>

#include "base/constants.h"
#include "base/number.h"
#include "io/file.h"
#include "run/driver.h"
#include "run/job.h"
#include "store/store.h"
#include "support/support.h"

static const char spectra_job[] =
    "spectrum: {range: [660, 675], step: 0.05}\n"
    "paths: [{name: up, type: zenith}, {name: limb, type: limb, tangent: 15 km}]\n"
    "output: {variables: [radiance, brightness_temperature, optical_depth]}\n";
static const char instrument_job[] = "spectrum: {range: [14.9, 15.1], step: 0.001, unit: um}\n"
                                     "instrument: {shape: triangle, width: 0.05}\n"
                                     "paths: [{name: down, type: nadir}]\n"
                                     "fluxes: {bands: [660, 667, 675]}\n"
                                     "climate: {feedback: true}\n";
static const char climate_job[] = "spectrum: {range: [666, 669]}\n"
                                  "climate: {adjust: stratosphere, feedback: true}\n";
static const char *const jobs[] = {spectra_job, instrument_job, climate_job};

static Job load(const char *keys)
{
    const TestPath lines = scratch_text(
        "lines.par", " 21  667.400000 1.000E-20 0.000E+00.07000.090  100.00000.75-.001000\n"
                     " 21  668.100000 1.000E-22 0.000E+00.07000.090  300.00000.75-.001000\n");
    const TestPath air = scratch_text(
        "air.csv",
        "altitude [km],pressure [hPa],temperature [K],CO2 [ppmv]\n"
        "0,1013,288,400\n5,540,256,400\n11,227,217,400\n20,55,217,400\n40,2.9,250,400\n");
    char *text = fw_format_new("lines: '%s'\natmosphere: {profile: '%s'}\ncontinuum: none\n"
                               "scenarios: [{name: now}, {name: more, scale: {CO2: 2}}]\n%s",
                               lines.text, air.text, keys);
    ck_assert_int_eq(setenv("FARWING_CACHE", scratch_path("cache").text, 1), 0);
    Job job = {0};
    fw_error error;
    ASSERT_OK(fw_job_open(&(ConfigSource){.text = text}, scratch_path("out.nc").text, 0, &job, NULL,
                          &error),
              error);
    free(text);
    return job;
}

static fw_status run(Job job, const char *name, RunOptions options, fw_error *error)
{
    const TestPath output = scratch_path(name);
    options.output = output.text;
    char *summary = NULL;
    Warnings warnings = {0};
    const fw_status status =
        fw_driver_run(&(Problem){.inputs = job.inputs}, &options, &summary, &warnings, error);
    free(summary);
    fw_warnings_free(&warnings);
    return status;
}

static fw_status merge(const char *const *shards, size_t count, const atomic_int *stop,
                       fw_error *error)
{
    char *summary = NULL;
    Warnings warnings = {0};
    const fw_status status =
        fw_driver_merge(shards, count, scratch_path("merged.nc").text, (RunControl){.stop = stop},
                        &summary, &warnings, error);
    free(summary);
    fw_warnings_free(&warnings);
    return status;
}

static void assert_same_file(const char *name, const char *other)
{
    Checksum a;
    Checksum b;
    fw_error error;
    ASSERT_OK(fw_checksum_file(scratch_path(name).text, &a, &error), error);
    ASSERT_OK(fw_checksum_file(scratch_path(other).text, &b, &error), error);
    ck_assert_str_eq(a.text, b.text);
}

START_TEST(merged_shards_give_the_same_file)
{
    Job job = load(jobs[_i]);
    fw_error error;
    ASSERT_OK(run(job, "single.nc", (RunOptions){.threads = 1}, &error), error);
    const char *const names[] = {"0.nc", "1.nc", "2.nc"};
    TestPath paths[3];
    const char *shards[3];
    for (size_t i = 0; i < 3; i++) {
        ASSERT_OK(
            run(job, names[i], (RunOptions){.threads = 2, .shard = i, .shard_count = 3}, &error),
            error);
        paths[i] = scratch_path(names[i]);
        shards[i] = paths[i].text;
    }
    const TestPath merged = scratch_path("merged.nc");
    char *text = NULL;
    ASSERT_BAD_INPUT(merge(shards, 2, NULL, &error), error, "missing shard 2 of 3");
    const atomic_int stop = 1;
    ck_assert_int_eq(merge(shards, 3, &stop, &error), FW_FAILED);
    ck_assert(!fw_file_exists(merged.text) &&
              !fw_file_exists(scratch_path("merged.nc.partial").text));
    ASSERT_OK(merge(shards, 3, NULL, &error), error);
    assert_same_file("merged.nc", "single.nc");

    ck_assert(fw_result_recognises(shards[1]) &&
              !fw_result_recognises(scratch_path("air.csv").text));
    ASSERT_OK(fw_result_describe(merged.text, &text, &error), error);
    ck_assert_ptr_nonnull(strstr(text, "scenario (scenario 2): now, more"));
    free(text);
    fw_job_close(&job);
}
END_TEST

typedef struct {
    atomic_int stop;
    int calls;
    double done; /* at the last call, of whichever run */
} Watch;

/* Lets each run do one unit, and checks that it starts where the last one ended. */
static void stop_soon(void *context, double done)
{
    Watch *watch = context;
    ck_assert(watch->calls == 0 ? done == watch->done : done > watch->done);
    watch->done = done;
    watch->stop = ++watch->calls == 2;
}

START_TEST(a_run_that_is_stopped_again_and_again_gives_the_same_file)
{
    Job job = load(jobs[_i]);
    fw_error error;
    ASSERT_OK(run(job, "single.nc", (RunOptions){.threads = 1}, &error), error);
    Watch watch = {0};
    const RunOptions options = {
        .threads = 1, .resume = true, .control = {stop_soon, &watch, &watch.stop}};
    int stops = 0;
    for (; run(job, "out.nc", options, &error) != FW_OK; stops++) {
        ck_assert_ptr_nonnull(strstr(error.message, "--resume"));
        ck_assert(!fw_file_exists(scratch_path("out.nc").text));
        ASSERT_BAD_INPUT(run(job, "out.nc", (RunOptions){.shard_count = 2, .resume = true}, &error),
                         error, "--shard has changed");
        watch.calls = 0;
        watch.stop = 0;
    }
    ck_assert_int_ge(stops, 2);
    ck_assert(watch.done == 1);
    assert_same_file("out.nc", "single.nc");
    ck_assert(!fw_file_exists(scratch_path("out.nc.progress").text));
    fw_job_close(&job);
}
END_TEST

START_TEST(failures_leave_no_file)
{
    Job job = load("spectrum: {points: [667]}\npaths: [{name: low, type: limb, tangent: -1 km}]");
    fw_error error;
    ASSERT_BAD_INPUT(run(job, "out.nc", (RunOptions){0}, &error), error, "low");
    ck_assert(!fw_file_exists(scratch_path("out.nc.partial").text));
    fw_job_close(&job);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, merged_shards_give_the_same_file, 0, COUNT_OF(jobs));
    tcase_add_loop_test(tests, a_run_that_is_stopped_again_and_again_gives_the_same_file, 0, 2);
    tcase_add_test(tests, failures_leave_no_file);
}
