#include <stdlib.h>

#include "absorption/continua/samples.h"
#include "base/constants.h"

static void add_flat(TextBuffer *text, double temperature, double torr, double value)
{
    add_xsc_set(text, "SF6", 900, 950, 11, temperature, torr, value, value);
}

static void expect_refusal(const char *gas, const char *path, const char *words)
{
    const CrossSectionFile file = {gas, path};
    const TableFiles files = {.cross_sections = &file, .cross_section_count = 1};
    Tables *tables = NULL;
    fw_error error;
    ASSERT_BAD_INPUT(fw_tables_load(&files, &tables, NULL, &error), error, words);
}

START_TEST(sets_are_interpolated_in_temperature_and_pressure)
{
    TextBuffer text = {0};
    add_flat(&text, 280.0, 700, 8e-18);
    add_flat(&text, 220.0, 100, 1e-18);
    add_flat(&text, 280.0, 300, 4e-18);
    add_flat(&text, 220.4, 200, 2e-18); /* the same isotherm */
    add_flat(&text, 280.0, 0, 9e-17);   /* of unknown pressure */
    Tables *tables = load_xsc("sf6", save_text("a.xsc", &text).text, NULL);
    ASSERT_CLOSE(sf6_at(tables, 220.0, 100, 925), 1e-18, 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 220.4, 200, 925), 2e-18, 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 220.0, 150, 925), 1.5e-18, 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 250.2, 400, 925), 0.5 * (2e-18 + 5e-18), 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 200.0, 1, 900), 1e-18, 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 280.0, 1, 925), 4e-18, 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 300.0, 760, 950), 8e-18, 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(overlapping_sets_never_add_and_touching_values_part)
{
    TextBuffer text = {0};
    add_xsc_set(&text, "SF6", 900, 951, 2, 250, 0, 2e-18, 2e-18);
    add_xsc_set(&text, "SF6", 950, 1000, 2, 250, 0, 2e-18, 2e-18);
    add_xsc_set(&text, "SF6", 1100, 1104, 5, 250, 0, 2e-18, -2e-18);
    add_xsc_set(&text, "SF6", 1200, 1201, 2, 250, 0, 1e-100, 3e-100);
    Tables *tables = load_xsc("SF6", save_text("a.xsc", &text).text, NULL);
    ASSERT_CLOSE(sf6_at(tables, 250, 760, 950.5), 2e-18, 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 250, 760, 1100.5), 1.5e-18, 1e-9);
    ck_assert_double_eq(sf6_at(tables, 250, 760, 1103.5), 0.0);
    ASSERT_CLOSE(sf6_at(tables, 250, 760, 1200.5), 2e-100, 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(a_value_of_twenty_characters_is_one_value)
{
    const TestPath path = scratch_text("a.xsc", "SF6 900 950 3 250 0\n0.00000000000000E+00\n"
                                                "1.23456789012345e-18\n      2.00000000E-18\n");
    Tables *tables = load_xsc("SF6", path.text, NULL);
    ASSERT_CLOSE(sf6_at(tables, 250, 760, 925), 1.23456789012345e-18, 1e-9);
    ASSERT_CLOSE(sf6_at(tables, 250, 760, 950), 2e-18, 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

static void add_old_set(TextBuffer *text, double temperature, double pressure, const char *mark,
                        double value)
{
    fw_buffer_add(text, "%10s%10.4f%10.4f%10d%10.4f%10.4f%10.3E%-20s%10s\r\n", "SF6", 900.0, 950.0,
                  2, temperature, pressure, value, "NCAR", mark);
    fw_buffer_add(text, "%10.3E%10.3E%10.3E\r\n", value, value, 0.0);
}

START_TEST(the_old_layout_says_which_unit_of_pressure_it_took)
{
    static const struct {
        const char *mark;
        double highest, torr;
        const char *notice;
    } cases[] = {{"TORR", 500, 200, NULL},
                 {"", 760, 200, "taken as Torr"},
                 {"", 1013, 200 * 760 / 1013.25, "taken as hPa"}};
    TextBuffer text = {0};
    add_old_set(&text, 220, 100, cases[_i].mark, 1e-18);
    add_old_set(&text, 220, 300, cases[_i].mark, 3e-18);
    add_old_set(&text, 295, cases[_i].highest, cases[_i].mark, 5e-18);
    fw_buffer_add(&text, "\x1a");
    Warnings warnings = {0};
    Tables *tables = load_xsc("SF6", save_text("old", &text).text, &warnings);
    ASSERT_CLOSE(sf6_at(tables, 220, cases[_i].torr, 925), 2e-18, 1e-9);
    ck_assert(cases[_i].notice != NULL ? has_warning(&warnings, cases[_i].notice)
                                       : warnings.count == 0);
    fw_warnings_free(&warnings);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(far_temperatures_are_named_where_they_matter)
{
    TextBuffer text = {0};
    add_flat(&text, 220, 0, 1e-18);
    add_flat(&text, 280, 0, 1e-18);
    Tables *tables = load_xsc("SF6", save_text("a.xsc", &text).text, NULL);
    Warnings warnings = {0};
    const Cell atmosphere[] = {{1.0, 300, 1e5, {[AT_SF6] = 1e-11}},
                               {1e-8, 400, 1e5, {[AT_SF6] = 1e-11}}};
    fw_table_sum_destroy(plan_cells((TableSumRequest){.tables = tables, .low = 0, .high = 2000},
                                    atmosphere, 2, &warnings));
    (void)depth_at(tables, (Cell){1.0, 600, 1, {[AT_SF6] = 1e-11}}, 800, &warnings);
    ck_assert_uint_eq(warnings.count, 0);
    (void)depth_at(tables, (Cell){1.0, 600, 1, {[AT_SF6] = 1e-11}}, 925, &warnings);
    (void)depth_at(tables, (Cell){1.0, 700, 1, {[AT_SF6] = 1e-11}}, 925, &warnings);
    (void)depth_at(tables, (Cell){1.0, 150, 1, {[AT_SF6] = 1e-11}}, 925, &warnings);
    ck_assert_uint_eq(warnings.count, 2);
    ck_assert(has_warning(&warnings, "SF6 at 900-950 cm-1 is asked for more than 40 K above"));
    ck_assert(has_warning(&warnings, "below its lowest temperature, 220 K"));
    fw_warnings_free(&warnings);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(a_folder_or_an_index_gives_its_files)
{
    TextBuffer text = {0};
    add_flat(&text, 200, 0, 1e-18);
    (void)save_text("T1.xsc", &text);
    add_flat(&text, 300, 0, 3e-18);
    (void)save_text("T2.xsc", &text);
    const TestPath index = scratch_text(
        "FSCDXS",
        "MOLECULE       V1        V2        DV     NTEMP    FORMAT    FILE1\n\n* a remark\n"
        "SF6         900.0000  950.00005.00000000    2          N    xs/T1.xsc xs/T2.xsc\n"
        "F11         830.0010  859.9960 .01482699    1          N    xs/F11AT6\n%\n");
    const TestPath folder = scratch_path("");
    Tables *tables = load_xsc("SF6", _i == 0 ? folder.text : index.text, NULL);
    ASSERT_CLOSE(sf6_at(tables, 250, 760, 925), 2e-18, 1e-9);
    ck_assert_ptr_nonnull(strstr(fw_tables_file(tables, 1 + (size_t)_i), "T2.xsc"));
    fw_tables_destroy(tables);

    expect_refusal("CFC-11", index.text, "FSCDXS:5: the index lists \"xs/F11AT6\"");
    expect_refusal("CF4", index.text, "lists no CF4");
    add_xsc_set(&text, "CF4", 900, 950, 2, 250, 0, 1e-18, 1e-18);
    const TestPath other = save_text("T3.xsc", &text);
    expect_refusal("SF6", folder.text, "both SF6 and CF4");
    Warnings warnings = {0};
    fw_tables_destroy(load_xsc("SF6", other.text, &warnings));
    ck_assert(has_warning(&warnings, "cross-sections of CF4, but is used for SF6"));
    fw_warnings_free(&warnings);
}
END_TEST

#define HEADER "                 SF6  900.0000  950.0000      3 250.00 100.0 1.000E-18\n"

static const char *const broken[][2] = {
    {HEADER " 1.000E-18 1.000E-18\n", "bad.xsc:1: the file ends after 2 of"},
    {HEADER " 1.000E-18 1.000E-18 1.000E-1", "bad.xsc:2: 0.1 is far too large"},
    {HEADER " 1.000E-18 1.000E-18\n" HEADER, "bad.xsc:3: \"SF6"},
    {HEADER " 1.000E-18********** 1.000E-18\n", "is not a number"},
    {HEADER " 1.000E-18 1.000E-18 1.000E-18 1.000E-18\n", "more than the 3 points"},
    {"SF6 900 950 1 250 0\n1e-18\n", "at least 2"},
    {"SF6 900 950 2 250 -1\n1e-18 1e-18\n", "pressure is negative"},
    {"N2-N2 100 300 2 250\n100 1e-45\n300 1e-45\n", "goes under cia"},
};

START_TEST(broken_files_are_refused_with_the_place)
{
    expect_refusal("SF6", scratch_text("bad.xsc", broken[_i][0]).text, broken[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, sets_are_interpolated_in_temperature_and_pressure);
    tcase_add_test(tests, overlapping_sets_never_add_and_touching_values_part);
    tcase_add_test(tests, a_value_of_twenty_characters_is_one_value);
    tcase_add_loop_test(tests, the_old_layout_says_which_unit_of_pressure_it_took, 0, 3);
    tcase_add_test(tests, far_temperatures_are_named_where_they_matter);
    tcase_add_loop_test(tests, a_folder_or_an_index_gives_its_files, 0, 2);
    tcase_add_loop_test(tests, broken_files_are_refused_with_the_place, 0, COUNT_OF(broken));
}
