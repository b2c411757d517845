/* HITRAN's and AER's own files, unedited. Expected values are copied from their text. */
#include <stdlib.h>

#include "absorption/continua/samples.h"
#include "base/constants.h"
#include "base/number.h"

static const struct {
    const char *name;
    double temperature, torr, wavenumber, value;
    const char *description;
} cross_sections[] = {
    {"CCl4.xsc", 310, 760, 770.009, 5.904e-19, "6 sets at 170-310 K"},
    {"CF4.xsc", 293, 760, 1255.007, 2.218e-19, "cross-sections of CF4"},
    {"CFC-113_IR00.xsc", 293, 760, 780.999, 2.291e-20, "1005-1232 cm-1: 6 sets"},
    {"CHClF2.xsc", 294, 760, 760.0006, 0.0, "read as Torr"},
    {"CHClFCF3_287.0_0.0_675.2-715.0_00.xsc", 250, 760, 675.1546 + 2 * 39.8525 / 4629, 3.664e-21,
     "1 set at 287 K"},
    {"SF6.xsc", 294.6, 760.2, 925.0012, 4.990e-19, "7 sets at 215.9-294.6 K and 33.73-1014 hPa"},
    {"aer/F11AT1", 293, 760, 859.996, 2.925e-19, "cross-sections of CFC11"},
    {"aer/F12BT2", 273, 760, 1000.0, 0.0, "peak 1.605e-17"},
};

static void expect_description(const char *path, const char *words)
{
    char *text = NULL;
    fw_error error;
    ck_assert(fw_tables_recognise(path));
    ASSERT_OK(fw_tables_describe(path, &text, &error), error);
    ck_assert_msg(strstr(text, words) != NULL, "no \"%s\" in %s", words, text);
    free(text);
}

START_TEST(cross_sections_are_read)
{
    char name[128];
    TestPath path;
    (void)fw_format(name, sizeof name, "data/xsc/%s", cross_sections[_i].name);
    if (!shared_file(name, &path)) {
        return;
    }
    Tables *tables = load_xsc("SF6", path.text, NULL);
    ASSERT_CLOSE(sf6_at(tables, cross_sections[_i].temperature, cross_sections[_i].torr,
                        cross_sections[_i].wavenumber),
                 cross_sections[_i].value, 1e-6);
    fw_tables_destroy(tables);
    expect_description(path.text, cross_sections[_i].description);
}
END_TEST

START_TEST(the_index_of_aer_leads_to_all_its_files)
{
    TestPath path;
    if (!shared_file("data/xsc/aer/FSCDXS", &path)) {
        return;
    }
    Tables *tables = load_xsc(_i == 0 ? "CFC-11" : "F12", path.text, NULL);
    ck_assert_str_eq(fw_tables_gas(tables, 0), _i == 0 ? "CFC11" : "CFC12");
    ck_assert(fw_tables_file(tables, 12) != NULL && fw_tables_file(tables, 13) == NULL);
    fw_tables_destroy(tables);
    expect_description(path.text, "CFC11 CFC12");
}
END_TEST

static const char *const pairs[][2] = {
    {"data/cia/CO2-CO2_2018.cia", "CO2-CO2 at 2510-2850 cm-1: 3 sets at 221-297 K"},
    {"data/cia/N2-N2_2011.cia", "N2-N2 at 1850-3000 cm-1: 10 sets at 228.2-362.5 K"},
    {"data/cia/O2-N2_2021.cia", "N2-O2 at 1300-1850 cm-1: 7 sets at 193-356 K"},
    {"data/cia/O2-O2_2018b.cia", "O2-O2 at 15290-16664 cm-1: 4 sets at 203-287 K"},
};

START_TEST(pairs_are_read)
{
    TestPath path;
    if (shared_file(pairs[_i][0], &path)) {
        expect_description(path.text, pairs[_i][1]);
    }
}
END_TEST

START_TEST(a_folder_of_pairs_gives_the_values_in_its_files)
{
    TestPath path;
    if (!shared_file("data/cia", &path)) {
        return;
    }
    Tables *tables = load_cia(path.text);
    const Cell cell = {1.0, 200.0, 1.0, {[AT_CO2] = 1.0}};
    ASSERT_CLOSE(depth_at(tables, cell, 2.5, NULL),
                 0.5 * (1.372e-45 + 3.075e-45) * pow(cell_density(&cell), 2), 1e-9);
    fw_tables_destroy(tables);
}
END_TEST

START_TEST(other_files_are_not_taken_for_tables)
{
    static const char *const names[] = {
        "data/hitran/CO.par.gz",          "data/line-formats/CO2_chan1.txt",
        "data/line-formats/molparam.txt", "data/profiles/94578.2008111612.txt",
        "data/profiles/mls.atm",          "data/profiles/era5-2023-05-16.nc"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        TestPath path;
        ck_assert_msg(!shared_file(names[i], &path) || !fw_tables_recognise(path.text), "%s",
                      names[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, cross_sections_are_read, 0, COUNT_OF(cross_sections));
    tcase_add_loop_test(tests, the_index_of_aer_leads_to_all_its_files, 0, 2);
    tcase_add_loop_test(tests, pairs_are_read, 0, COUNT_OF(pairs));
    tcase_add_test(tests, a_folder_of_pairs_gives_the_values_in_its_files);
    tcase_add_test(tests, other_files_are_not_taken_for_tables);
}
