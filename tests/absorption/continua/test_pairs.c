#include <stdlib.h>

#include "absorption/continua/samples.h"
#include "base/constants.h"
#include "support/packed.h"

static Tables *load_text(TextBuffer *text)
{
    return load_cia(save_text("pairs.cia", text).text);
}

/* The optical depth over n^2 L. */
static double coefficient_at(const Tables *tables, Cell cell, double wavenumber, Warnings *warnings)
{
    return depth_at(tables, cell, wavenumber, warnings) /
           (pow(cell_density(&cell), 2) * cell.length);
}

static const Cell air = {0.8, 250.0, 1e5, {[AT_N2] = 0.75, [AT_O2] = 0.2}};

START_TEST(a_band_is_interpolated_although_its_range_changes)
{
    TextBuffer text = {0};
    add_cia_set(&text, "N2-N2", 1800, 3000, 13, 300, 4e-45, 4e-45);
    add_cia_set(&text, "N2-N2", 2000, 2700, 3, 200, 1e-45, 3e-45);
    add_cia_set(&text, "N2-N2", 2000, 2700, 3, 200, 1e-45, 3e-45);
    Tables *tables = load_text(&text);
    ASSERT_CLOSE(nitrogen_at(tables, 200, 2175), 1.5e-45, 1e-9);
    ASSERT_CLOSE(nitrogen_at(tables, 225, 2350), 2.5e-45, 1e-9);
    ASSERT_CLOSE(nitrogen_at(tables, 150, 2700), 3e-45, 1e-9);
    ASSERT_CLOSE(nitrogen_at(tables, 400, 2350), 4e-45, 1e-9);
    ASSERT_CLOSE(nitrogen_at(tables, 250, 1800), 4e-45, 1e-9);
    ck_assert_double_eq(nitrogen_at(tables, 250, 3000.001), 0.0);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(bands_that_overlap_slightly_add)
{
    TextBuffer text = {0};
    add_cia_set(&text, "N2-N2", 1000, 2010, 2, 250, 1e-45, 1e-45);
    add_cia_set(&text, "N2-N2", 2000, 3000, 2, 290, 2e-45, 2e-45);
    Tables *tables = load_text(&text);
    ASSERT_CLOSE(nitrogen_at(tables, 270, 2005), 3e-45, 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(pairs_take_both_densities_in_either_spelling)
{
    TextBuffer text = {0};
    add_cia_set(&text, "O2-N2", 100, 200, 2, 200, 1e-45, 1e-45);
    add_cia_set(&text, "N2-O2", 100, 200, 2, 300, 3e-45, 3e-45);
    add_cia_set(&text, "O2-O2", 100, 200, 2, 250, 5e-45, 5e-45);
    add_cia_set(&text, "eq-H2 -- eq-H2", 100, 200, 2, 250, 5e-45, 5e-45);
    Tables *tables = load_text(&text);
    Warnings warnings = {0};
    ASSERT_CLOSE(coefficient_at(tables, air, 150, &warnings), 2e-45 * 0.15 + 5e-45 * 0.04, 1e-9);
    ck_assert_uint_eq(warnings.count, 0);
    ck_assert_str_eq(fw_tables_gas(tables, 0), "H2");
    ck_assert(fw_tables_has_default(tables, "o2") && !fw_tables_has_default(tables, "H2"));
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(a_pair_with_air_replaces_the_pure_pairs_within_its_band)
{
    TextBuffer text = {0};
    add_cia_set(&text, "O2-O2", 100, 300, 2, 250, 5e-45, 5e-45);
    add_cia_set(&text, "O2-N2", 100, 300, 2, 250, 2e-45, 2e-45);
    add_cia_set(&text, "N2-N2", 100, 300, 2, 250, 1e-45, 1e-45);
    add_cia_set(&text, "O2-Air", 100, 200, 2, 250, 7e-45, 7e-45);
    Tables *tables = load_text(&text);
    const double nitrogen = 1e-45 * 0.75 * 0.75;
    ASSERT_CLOSE(coefficient_at(tables, air, 150, NULL), 7e-45 * 0.2 + nitrogen, 1e-9);
    ASSERT_CLOSE(coefficient_at(tables, air, 250, NULL), 5e-45 * 0.04 + 2e-45 * 0.15 + nitrogen,
                 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(nitrogen_and_oxygen_have_defaults_with_a_notice)
{
    TextBuffer text = {0};
    add_cia_set(&text, "O2-N2", 100, 200, 2, 250, 1e-45, 1e-45);
    Tables *tables = load_text(&text);
    Warnings warnings = {0};
    ck_assert_double_eq(depth_at(tables, (Cell){1, 250, 1, {[AT_CO2] = 1}}, 150, &warnings), 0.0);
    ck_assert_uint_eq(warnings.count, 0);
    ASSERT_CLOSE(coefficient_at(tables, (Cell){1, 250, 1, {[AT_H2O] = 0.03}}, 150, &warnings),
                 1e-45 * 0.781 * 0.209 * 0.97 * 0.97, 1e-9);
    ck_assert(has_warning(&warnings, "N2 is given, so collision-induced absorption takes 0.781"));
    ck_assert(has_warning(&warnings, "0.209 of dry air"));
    fw_warnings_free(&warnings);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(negative_coefficients_give_no_gain)
{
    TextBuffer text = {0};
    add_cia_set(&text, "N2-N2", 100, 300, 3, 250, -1e-45, 1e-45);
    add_cia_set(&text, "N2-N2", 400, 500, 2, 250, -1e-45, -1e-45);
    Tables *tables = load_text(&text);
    ck_assert_double_eq(nitrogen_at(tables, 250, 150), 0.0);
    ck_assert_double_eq(nitrogen_at(tables, 250, 450), 0.0);
    ASSERT_CLOSE(nitrogen_at(tables, 250, 250), 0.5e-45, 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

#define HEADER "               N2-N2   100.000   300.000      3  250.0 1.000E-45 -.999\n"

START_TEST(untidy_rows_are_read)
{
    Tables *tables =
        load_cia(scratch_text("a.cia", "# note\r\nN2-N2 100 300 4 250\r\n\r\n"
                                       "100\t1e-45 1e-47\r\n110 2.0D-45\r\n110 9e-45\r\n"
                                       "  300.0  2.000-100")
                     .text);
    ASSERT_CLOSE(nitrogen_at(tables, 250, 105), 1.5e-45, 1e-9);
    ASSERT_CLOSE(nitrogen_at(tables, 250, 205), 1e-45, 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

static const char *const packed_names[] = {"b.CIA.gz", "b.cia.tar", "b.cia.tar.gz"};

START_TEST(a_folder_gives_its_files_in_any_packing)
{
    scratch_text("a.cia", "N2-N2 100 300 2 200\n100 1e-45\n300 1e-45\n");
    scratch_packed(packed_names[_i], &(Member){"b", "N2-N2 100 300 2 300\n100 3e-45\n300 3e-45\n"},
                   1);
    Tables *tables = load_cia(scratch_path("").text);
    ASSERT_CLOSE(nitrogen_at(tables, 250, 200), 2e-45, 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

static const char *const broken[][2] = {
    {"", "bad.cia: empty"},
    {"<html>\n", "bad.cia:1: expected the header"},
    {HEADER "100 1e-45\n200 1e-45\n", "bad.cia:1: the file ends after 2 of"},
    {HEADER "100 1e-45\n200 1e-45\n300 1.0", "bad.cia:4: the coefficient 1 is far too large"},
    {HEADER "100 1e-45\n200 1e-45\n" HEADER, "bad.cia:4: expected a wavenumber"},
    {HEADER "100 1e-45\n200 nan\n300 0\n", "bad.cia:3: expected a wavenumber"},
    {HEADER "100 0\n300 0\n200 0\n", "bad.cia:4: wavenumbers must ascend"},
    {HEADER "100 0\n100 0\n100 0\n", "one wavenumber"},
    {HEADER "100 0\n200 0\n300 0\n400 0\n", "bad.cia:5: expected the header"},
    {"N2-N2 100 300 99999999999 250\n", "limit"},
    {"N2-N2 300 100 2 250\n", "must ascend"},
    {"N2-N2 100 300 2 -20\n", "must be in K"},
    {"SF6 100 300 2 250\n1e-18 1e-18\n", "under cross_sections"},
};

START_TEST(broken_files_are_refused_with_the_place)
{
    const TestPath file = scratch_text("bad.cia", broken[_i][0]);
    const char *path = file.text;
    Tables *tables = NULL;
    fw_error error;
    ASSERT_BAD_INPUT(
        fw_tables_load(&(TableFiles){.cia = &path, .cia_count = 1}, &tables, NULL, &error), error,
        broken[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_band_is_interpolated_although_its_range_changes);
    tcase_add_test(tests, bands_that_overlap_slightly_add);
    tcase_add_test(tests, pairs_take_both_densities_in_either_spelling);
    tcase_add_test(tests, a_pair_with_air_replaces_the_pure_pairs_within_its_band);
    tcase_add_test(tests, nitrogen_and_oxygen_have_defaults_with_a_notice);
    tcase_add_test(tests, negative_coefficients_give_no_gain);
    tcase_add_test(tests, untidy_rows_are_read);
    tcase_add_loop_test(tests, a_folder_gives_its_files_in_any_packing, 0, COUNT_OF(packed_names));
    tcase_add_loop_test(tests, broken_files_are_refused_with_the_place, 0, COUNT_OF(broken));
}
