#include <netcdf.h>
#include <stdlib.h>
#include <unistd.h>

#include "absorption/continua/samples.h"
#include "base/constants.h"

static double per_molecule(const Tables *tables, Cell cell, double wavenumber)
{
    return depth_at(tables, cell, wavenumber, NULL) /
           (cell_density(&cell) * cell.length * cell.fraction[AT_H2O]);
}

static void read_reference(int file, const char *name, double *values)
{
    int variable = 0;
    ck_assert_int_eq(nc_inq_varid(file, name, &variable), NC_NOERR);
    ck_assert_int_eq(nc_get_var_double(file, variable, values), NC_NOERR);
}

START_TEST(mt_ckd_matches_the_example_of_aer)
{
    TestPath coefficients;
    TestPath example;
    if (!shared_file("data/continuum/absco-ref_wv-mt-ckd.nc", &coefficients) ||
        !shared_file("data/continuum/mt_ckd_h2o_output.nc", &example)) {
        return;
    }
    double wavenumber[107];
    double self[107];
    double foreign[107];
    int file = 0;
    ck_assert_int_eq(nc_open(example.text, NC_NOWRITE, &file), NC_NOERR);
    read_reference(file, "wavenumbers", wavenumber);
    read_reference(file, "self_absorption", self);
    read_reference(file, "frgn_absorption", foreign);
    ck_assert_int_eq(nc_close(file), NC_NOERR);

    Tables *tables = load_mt_ckd(coefficients.text);
    const double water = 0.00990098;
    const Cell moist = {1013.0 / 1013.25, 300.0, 1.0, {water}};
    const Cell steam = {1013.0 / 1013.25, 300.0, 1.0, {1.0}};
    for (size_t i = 0; i < COUNT_OF(wavenumber); i++) {
        ASSERT_CLOSE(per_molecule(tables, moist, wavenumber[i]), self[i] + foreign[i], 1e-6);
        ASSERT_CLOSE(per_molecule(tables, steam, wavenumber[i]), self[i] / water, 1e-6);
    }
    fw_tables_destroy(tables);
    ck_assert(fw_tables_recognise(coefficients.text));
    ck_assert(!fw_tables_recognise(example.text));
}
END_TEST

START_TEST(the_closure_term_replaces_the_foreign_one_on_request)
{
    TestPath path;
    if (!shared_file("data/continuum/absco-ref_wv-mt-ckd.nc", &path)) {
        return;
    }
    static double usual[2003];
    static double closure[2003];
    int file = 0;
    ck_assert_int_eq(nc_open(path.text, NC_NOWRITE, &file), NC_NOERR);
    read_reference(file, "for_absco_ref", usual);
    read_reference(file, "for_closure_absco_ref", closure);
    ck_assert_int_eq(nc_close(file), NC_NOERR);
    TableFiles files = {
        .continuum = CONTINUUM_MT_CKD, .continuum_path = path.text, .continuum_closure = true};
    Tables *tables = NULL;
    fw_error error;
    ASSERT_OK(fw_tables_load(&files, &tables, NULL, &error), error);
    const size_t row = 102; /* 1000 cm-1 */
    ck_assert_double_gt(closure[row], 1.5 * usual[row]);
    ASSERT_CLOSE(per_molecule(tables, (Cell){1013.0 / 1013.25, 296.0, 1.0, {1e-12}}, 1000.0),
                 closure[row] * 1000.0 * tanh(1438.776877 / 592.0), 1e-6);
    fw_tables_destroy(tables);
    files.continuum = CONTINUUM_ROSENKRANZ98;
    ASSERT_BAD_INPUT(fw_tables_load(&files, &tables, NULL, &error), error, "within MT_CKD");
}
END_TEST

static const double self[] = {2e-22, 2e-22, 2e-22, 2e-22, 2e-22, 2e-22};
static const double foreign[] = {1e-23, 1e-23, 1e-23, 1e-23, 1e-23, 1e-23};
static const double exponent[] = {4, 4, 4, 4, 4, 4};
static const double zeros[6] = {0};

START_TEST(mt_ckd_follows_its_laws_in_pressure_and_temperature)
{
    /* Version 4.0 starts at 0 and the later ones at -20. */
    const ContinuumSample sample = {_i == 0 ? 0.0 : -20.0, 10.0, 6, self, foreign, exponent};
    Tables *tables = load_mt_ckd(save_continuum("ckd.nc", &sample).text);
    const Cell cell = {0.3, 240.0, 1.0, {0.02}};
    const double coefficient = (2e-22 * pow(296.0 / 240.0, 4) * 0.02 + 1e-23 * 0.98) *
                               (0.3 * 1013.25 / 1013.0) * (296.0 / 240.0);
    const double at[] = {0.01, 1.0, 10.0, 13.7, 30.0};
    for (size_t i = 0; i < COUNT_OF(at); i++) {
        ASSERT_CLOSE(per_molecule(tables, cell, at[i]),
                     coefficient * at[i] * tanh(1.438776877 * at[i] / 480.0),
                     fmod(at[i], 10.0) == 0.0 ? 1e-9 : 2e-3);
    }
    Warnings warnings = {0};
    ck_assert_double_eq(depth_at(tables, cell, 51.0, &warnings), 0.0);
    ck_assert(has_warning(&warnings, "adds nothing beyond"));
    ck_assert(!has_warning(&warnings, "temperatures"));
    (void)depth_at(tables, (Cell){1.0, 900.0, 1.0, {0.1}}, 10.0, &warnings);
    ck_assert(has_warning(&warnings, "MT_CKD continuum is asked for outside 120-500 K"));
    fw_warnings_free(&warnings);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(an_overshooting_cubic_gives_no_gain)
{
    const double spike[] = {0, 0, 0, 1e-22, 0, 0};
    const ContinuumSample sample = {100.0, 10.0, 6, zeros, spike, zeros};
    Tables *tables = load_mt_ckd(save_continuum("ckd.nc", &sample).text);
    const Cell cell = {1.0, 296.0, 1.0, {0.01}};
    ck_assert_double_eq(depth_at(tables, cell, 116.0, NULL), 0.0);
    ASSERT_CLOSE(depth_at(tables, cell, 125.0, NULL), 0.5625 * depth_at(tables, cell, 130.0, NULL),
                 1e-12);
    fw_tables_destroy(tables);
}
END_TEST

static void expect_refusal(const char *path, const char *words)
{
    const TableFiles files = {.continuum = CONTINUUM_MT_CKD, .continuum_path = path};
    Tables *tables = NULL;
    fw_error error;
    ASSERT_BAD_INPUT(fw_tables_load(&files, &tables, NULL, &error), error, words);
    ck_assert_ptr_nonnull(strstr(error.message, path));
    ck_assert_ptr_null(tables);
}

START_TEST(broken_continuum_files_are_refused)
{
    expect_refusal(scratch_path("absent.nc").text, "no such file");
    expect_refusal(scratch_text("page.nc", "<html>Not found</html>\n").text, "farwing download");
    const double holed[] = {0, 0, NAN, 0, 0, 0};
    expect_refusal(save_continuum("a.nc", &(ContinuumSample){0, 10, 6, holed, foreign, zeros}).text,
                   "at 20 cm-1");
    expect_refusal(
        save_continuum("b.nc", &(ContinuumSample){50, -10, 6, self, foreign, zeros}).text,
        "ascend");
    const TestPath cut = save_continuum("c.nc", &(ContinuumSample){0, 10, 6, self, foreign, zeros});
    ck_assert_int_eq(truncate(cut.text, 400), 0);
    expect_refusal(cut.text, "cut short");
}
END_TEST

START_TEST(rosenkranz98_is_the_published_formula_up_to_1000_ghz)
{
    const TableFiles files = {.continuum = CONTINUUM_ROSENKRANZ98};
    Tables *tables = NULL;
    fw_error error;
    ASSERT_OK(fw_tables_load(&files, &tables, NULL, &error), error);
    const double vapour = 1.0234; /* kPa */
    const double theta = 300.0 / 288.15;
    const Cell kilometre = {1.0, 288.15, 1e5, {vapour / 101.325}};
    const double at[] = {0.1, 5.0, 183.0, 1000.0};
    for (size_t i = 0; i < COUNT_OF(at); i++) {
        const double decibels = at[i] * at[i] * pow(theta, 3) * vapour *
                                (2.38e-7 * (101.325 - vapour) + 7.8e-6 * pow(theta, 4.5) * vapour);
        ASSERT_CLOSE(10.0 / log(10.0) * depth_at(tables, kilometre, at[i] / 29.9792458, NULL),
                     decibels, 1e-9);
    }
    ASSERT_BAD_INPUT(fw_tables_check_range(tables, 1001.0 / 29.9792458, &error), error,
                     "up to 1000 GHz");
    ck_assert_str_eq(fw_tables_gas(tables, 0), "H2O");
    ck_assert_ptr_null(fw_tables_file(tables, 0));
    fw_tables_destroy(tables);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, mt_ckd_matches_the_example_of_aer);
    tcase_add_loop_test(tests, mt_ckd_follows_its_laws_in_pressure_and_temperature, 0, 2);
    tcase_add_test(tests, the_closure_term_replaces_the_foreign_one_on_request);
    tcase_add_test(tests, an_overshooting_cubic_gives_no_gain);
    tcase_add_test(tests, broken_continuum_files_are_refused);
    tcase_add_test(tests, rosenkranz98_is_the_published_formula_up_to_1000_ghz);
}
