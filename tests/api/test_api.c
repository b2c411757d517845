/* The public interface, against the formulas for one Lorentz line. */
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "io/checksum.h"
#include "io/file.h"
#include "support/support.h"

#define GRID "spectrum: {range: [995, 1005], step: 0.01}\n"
#define LORENTZ GRID "model: voigt\ndoppler: false\ntolerance: 1e-7\n"
#define CELL "{type: cell, length: 100 m, pressure: 0.5 atm, temperature: 296, vmr: {CO2: 0.25}}"

enum {
    POINTS = 1001
};

static const double POSITION = 1000.0, INTENSITY = 2e-24, AIR_WIDTH = 0.07, SELF_WIDTH = 0.1;

static fw_lines *one_line(void)
{
    const fw_line_arrays arrays = {.gas = "co2",
                                   .count = 1,
                                   .position = &POSITION,
                                   .intensity = &INTENSITY,
                                   .air_width = &AIR_WIDTH,
                                   .self_width = &SELF_WIDTH};
    fw_lines *lines = NULL;
    fw_error error;
    ASSERT_OK(fw_lines_create(&arrays, 1, &lines, &error), error);
    return lines;
}

static fw_plan *make_plan(const fw_lines *lines, const char *options)
{
    fw_plan *plan = NULL;
    fw_error error;
    ASSERT_OK(fw_plan_create(lines, options, 2, &plan, &error), error);
    return plan;
}

/* At 296 K, 0.5 atm and a mole fraction of 0.25. */
static double lorentz(double wavenumber)
{
    const double width = 0.5 * (0.75 * AIR_WIDTH + 0.25 * SELF_WIDTH);
    const double offset = wavenumber - POSITION;
    const double radiation = wavenumber * expm1(-SECOND_RADIATION * wavenumber / 296.0) /
                             (POSITION * expm1(-SECOND_RADIATION * POSITION / 296.0));
    return INTENSITY * radiation * width / (PI * (width * width + offset * offset));
}

static bool has_warning(const fw_plan *plan, const char *words)
{
    const char *warning = NULL;
    for (size_t i = 0; (warning = fw_plan_warning(plan, i)) != NULL; i++) {
        if (strstr(warning, words) != NULL) {
            return true;
        }
    }
    return false;
}

START_TEST(one_line_gives_its_cross_section_and_beers_law)
{
    fw_lines *lines = one_line();
    fw_plan *plan = make_plan(lines, LORENTZ "paths: [" CELL "]");
    ck_assert_uint_eq(fw_plan_point_count(plan), POINTS);
    ck_assert_uint_eq(fw_plan_path_count(plan), 1);
    double wavenumber[POINTS], section[POINTS], transmittance[POINTS];
    fw_error error;
    fw_plan_wavenumbers(plan, wavenumber);
    ASSERT_OK(fw_plan_cross_section(plan, "CO2", 50662.5, 296, 0.25, section, &error), error);
    ASSERT_OK(fw_plan_spectra(plan, NULL, transmittance, NULL, NULL, &error), error);
    const double column = 0.25 * 50662.5 / (BOLTZMANN * 296.0) * 100.0 * 1e-4;
    for (size_t i = 0; i < POINTS; i++) {
        ASSERT_CLOSE(wavenumber[i], 995.0 + 0.01 * (double)i, 1e-14);
        ASSERT_CLOSE(section[i], lorentz(wavenumber[i]), 1e-6);
        ASSERT_CLOSE(transmittance[i], exp(-column * lorentz(wavenumber[i])), 1e-6);
    }
    fw_plan_destroy(plan);
    fw_lines_destroy(lines);
}
END_TEST

START_TEST(an_average_keeps_the_area_of_a_line)
{
    fw_lines *lines = one_line();
    fw_plan *plan = make_plan(lines, "spectrum: {range: [995, 1005], average: 2}");
    double means[5];
    fw_error error;
    ck_assert_uint_eq(fw_plan_point_count(plan), COUNT_OF(means));
    ASSERT_OK(fw_plan_cross_section(plan, "CO2", 101325, 296, 0, means, &error), error);
    ASSERT_CLOSE(2.0 * means[2], INTENSITY * 2.0 / PI * atan(1.0 / AIR_WIDTH), 2e-3);
    fw_plan_destroy(plan);
    fw_lines_destroy(lines);
}
END_TEST

static fw_column isothermal_column(void)
{
    static const double pressure[] = {1e5, 5e4, 1e4};
    static const double temperature[] = {250, 250, 250};
    static const char *const gases[] = {"CO2", "O3"};
    static const double fractions[] = {4e-4, 4e-4, 4e-4, 1e-7, 1e-7, 1e-6};
    return (fw_column){3, NULL, pressure, temperature, 2, gases, fractions, 0};
}

START_TEST(a_column_takes_the_surface_that_it_is_given)
{
    fw_lines *lines = one_line();
    fw_plan *black = make_plan(lines, GRID "paths: [{type: nadir}, {type: zenith}]");
    fw_plan *grey = make_plan(lines, GRID "surface: {emissivity: 0.5}");
    fw_plan *sloping = make_plan(lines, GRID "surface: {emissivity: [[900, 0.5], [995, 0.25]]}");
    fw_column column = isothermal_column();
    double radiance[2 * POINTS], temperature[2 * POINTS], reduced[POINTS];
    fw_error error;
    ASSERT_OK(fw_plan_spectra(black, &column, NULL, radiance, temperature, &error), error);
    for (size_t i = 0; i < POINTS; i++) {
        ASSERT_CLOSE(temperature[i], 250.0, 1e-5);
        ck_assert(temperature[POINTS + i] < 250.0);
    }
    ck_assert(has_warning(black, "lacks the lines of O3"));
    ASSERT_OK(fw_plan_spectra(grey, &column, NULL, reduced, NULL, &error), error);
    ASSERT_CLOSE(reduced[0], 0.5 * radiance[0], 1e-3);
    ASSERT_OK(fw_plan_spectra(sloping, &column, NULL, reduced, NULL, &error), error);
    ASSERT_CLOSE(reduced[0], 0.25 * radiance[0], 1e-3);
    column.surface_temperature = 300;
    ASSERT_OK(fw_plan_spectra(black, &column, NULL, NULL, temperature, &error), error);
    ASSERT_CLOSE(temperature[0], 300.0, 1e-4);
    fw_plan_destroy(black);
    fw_plan_destroy(grey);
    fw_plan_destroy(sloping);
    fw_lines_destroy(lines);
}
END_TEST

typedef struct {
    const fw_lines *lines;
    const char *options;
    fw_status status;
    double section[POINTS], radiance[POINTS];
} Task;

static void *run_task(void *argument)
{
    Task *task = argument;
    const fw_column column = isothermal_column();
    fw_plan *plan = NULL;
    task->status = fw_plan_create(task->lines, task->options, 1, &plan, NULL);
    for (int repeat = 0; repeat < 5 && task->status == FW_OK; repeat++) {
        task->status = fw_plan_cross_section(plan, "CO2", 1e4, 220, 4e-4, task->section, NULL);
        if (task->status == FW_OK) {
            task->status = fw_plan_spectra(plan, &column, NULL, task->radiance, NULL, NULL);
        }
    }
    fw_plan_destroy(plan);
    return NULL;
}

START_TEST(two_plans_run_at_once_on_shared_lines)
{
    fw_lines *lines = NULL;
    fw_error error;
    ASSERT_OK(fw_lines_load((const char *[]){"builtin"}, 1, &lines, &error), error);
    static Task alone[2], together[2];
    const char *options[] = {"spectrum: {range: [660, 670], step: 0.01}\npaths: {type: zenith}",
                             "spectrum: {range: [700, 705], step: 0.005}\nmodel: rosenkranz"};
    pthread_t threads[2];
    for (size_t i = 0; i < 2; i++) {
        alone[i] = together[i] = (Task){.lines = lines, .options = options[i]};
        run_task(&alone[i]);
    }
    for (size_t i = 0; i < 2; i++) {
        ck_assert(pthread_create(&threads[i], NULL, run_task, &together[i]) == 0);
    }
    for (size_t i = 0; i < 2; i++) {
        pthread_join(threads[i], NULL);
        ck_assert(alone[i].status == FW_OK && together[i].status == FW_OK);
        ck_assert(alone[i].section[0] > 0 && alone[i].radiance[0] > 0);
        ck_assert_mem_eq(alone[i].section, together[i].section, sizeof alone[i].section);
        ck_assert_mem_eq(alone[i].radiance, together[i].radiance, sizeof alone[i].radiance);
    }
    fw_lines_destroy(lines);
}
END_TEST

START_TEST(bad_lines_and_options_are_refused)
{
    fw_lines *lines = NULL;
    fw_plan *plan = NULL;
    fw_error error;
    const fw_line_arrays good = {"CO2", 1, &POSITION, &INTENSITY, .air_width = &AIR_WIDTH};
    const fw_line_arrays twice[] = {good, good};
    const fw_line_arrays unknown[] = {good, {"XY7", 1, &POSITION, .intensity = &INTENSITY}};
    ASSERT_BAD_INPUT(fw_lines_create(twice, 2, &lines, &error), error, "CO2 is given twice");
    ASSERT_BAD_INPUT(fw_lines_create(unknown, 2, &lines, &error), error, "XY7");
    ASSERT_BAD_INPUT(fw_lines_create(NULL, 1, &lines, &error), error, "at least one gas");
    ASSERT_BAD_INPUT(fw_lines_load((const char *[]){"/no/such.par"}, 1, &lines, &error), error,
                     "such.par");
    ck_assert_ptr_null(lines);
    ASSERT_BAD_INPUT(fw_plan_create(NULL, GRID, 0, &plan, &error), error, "no gas has");

    lines = one_line();
    static const char *const refusals[][2] = {
        {"spectrum: {range: [995, 1005]}", "needs spectrum.step"},
        {GRID "fluxes: true", "options:2: fluxes: this key has no meaning for a plan"},
        {GRID "gases: [CO2, CH4]", "no lines of CH4"},
        {GRID "continuum: /no/such.nc", "such.nc"},
        {GRID "instrument: {shape: round, width: 1}", "round"},
        {GRID "instrument: {shape: gaussian, width: 0.001}", "too coarse"},
        {GRID "paths: {type: cell, length: 1 m, pressure: 1 atm, temperature: 9e4, vmr: {CO2: 1}}",
         "paths.0.temperature"},
    };
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        ASSERT_BAD_INPUT(fw_plan_create(lines, refusals[i][0], 0, &plan, &error), error,
                         refusals[i][1]);
        ck_assert(plan == NULL && fw_plan_create(lines, refusals[i][0], 0, &plan, NULL) != FW_OK);
    }
    ASSERT_BAD_INPUT(fw_plan_create(lines, GRID, -1, &plan, &error), error, "threads");
    fw_lines_destroy(lines);
    fw_plan_destroy(NULL);
    fw_lines_destroy(NULL);
}
END_TEST

START_TEST(a_plan_outlives_bad_calls)
{
    fw_lines *lines = one_line();
    fw_plan *plan = make_plan(lines, LORENTZ);
    double values[POINTS];
    fw_error error;
    ASSERT_BAD_INPUT(fw_plan_cross_section(plan, "O3", 1e5, 296, 0, values, &error), error, "O3");
    ASSERT_BAD_INPUT(fw_plan_cross_section(plan, "CO2", NAN, 296, 0, values, &error), error, "Pa");
    ASSERT_BAD_INPUT(fw_plan_cross_section(plan, "CO2", 1e5, 9e4, 0, values, &error), error, " K");
    ASSERT_BAD_INPUT(fw_plan_cross_section(plan, "CO2", 1e5, 296, 4, values, &error), error, "CO2");
    ASSERT_BAD_INPUT(fw_plan_spectra(plan, NULL, values, NULL, NULL, &error), error, "a column");
    fw_column column = isothermal_column();
    column.temperature = NULL;
    ASSERT_BAD_INPUT(fw_plan_spectra(plan, &column, values, NULL, NULL, &error), error, "temper");
    ASSERT_OK(fw_plan_cross_section(plan, "CO2", 50662.5, 296, 0.25, values, &error), error);
    ASSERT_CLOSE(values[500], lorentz(POSITION), 1e-6);
    fw_plan_destroy(plan);
    fw_lines_destroy(lines);
}
END_TEST

START_TEST(a_configuration_runs_to_a_file)
{
    const TestPath config = scratch_text("run.yaml", "lines: builtin\n" GRID "paths: [" CELL "]");
    const TestPath output = scratch_path("out.nc");
    const char *settings[] = {"spectrum.range=[667, 668]", "gases=[CO2, CH4]"};
    fw_error error;
    ASSERT_BAD_INPUT(fw_run(config.text, settings, 2, output.text, 1, &error), error, "CH4");
    ASSERT_BAD_INPUT(fw_run(config.text, settings, 1, config.text, 1, &error), error, "overwrite");
    ck_assert(!fw_file_exists(output.text));
    ASSERT_OK(fw_run(config.text, settings, 1, output.text, 1, &error), error);
    ck_assert(fw_file_exists(output.text));
}
END_TEST

/* The bytes of a result hold its configuration, its warnings and its numbers. */
static Checksum run_in_locale(void)
{
    scratch_text("air.csv",
                 "z [km],p [hPa],T [K],CO2 [ppm]\n0,1013.25,288.2,420.5\n2.5,747,272,420");
    const TestPath config =
        scratch_text("run.yaml", "lines: builtin\n"
                                 "spectrum: {range: [667.25, 668], step: 0.25}\n"
                                 "atmosphere: {profile: air.csv}\n"
                                 "surface: {emissivity: 0.95}\n");
    const TestPath output = scratch_path("out.nc");
    fw_error error;
    ASSERT_BAD_INPUT(fw_run(config.text, (const char *[]){"tolerance=0.5"}, 1, NULL, 1, &error),
                     error, "between 1e-08 and 0.01");
    ASSERT_OK(fw_run(config.text, NULL, 0, output.text, 1, &error), error);
    Checksum checksum;
    ASSERT_OK(fw_checksum_file(output.text, &checksum, &error), error);
    return checksum;
}

START_TEST(a_locale_with_decimal_commas_changes_nothing)
{
    const Checksum plain = run_in_locale();
    if (!use_decimal_commas()) {
        return;
    }
    ck_assert_str_eq(localeconv()->decimal_point, ",");
    const Checksum german = run_in_locale();
    setlocale(LC_ALL, "C");
    ck_assert_str_eq(german.text, plain.text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, one_line_gives_its_cross_section_and_beers_law);
    tcase_add_test(tests, an_average_keeps_the_area_of_a_line);
    tcase_add_test(tests, a_column_takes_the_surface_that_it_is_given);
    tcase_add_test(tests, two_plans_run_at_once_on_shared_lines);
    tcase_add_test(tests, bad_lines_and_options_are_refused);
    tcase_add_test(tests, a_plan_outlives_bad_calls);
    tcase_add_test(tests, a_configuration_runs_to_a_file);
    tcase_add_test(tests, a_locale_with_decimal_commas_changes_nothing);
}
