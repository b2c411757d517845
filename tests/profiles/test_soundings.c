/* The text formats of other programs, overlays, `above` and thinning. */
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/constants.h"
#include "support/profile_files.h"

#define RFM_START "! three levels\n 3 ! count\n*HGT [km]\n0.0, 5.0,\n 10.0,\n"
#define RFM_STATE "*PRE [mb]\n1013 540.5 265\n*tem\n288.2 255.7 2.233D+02\n"

START_TEST(rfm_blocks_are_read)
{
    Profile profile = text_profile(RFM_START RFM_STATE "*CO2\n1 1 1\n*CO2(2)(1)\n4 4 4\n"
                                                       "*F11 (CFC-11) [ppmv]\n2e-4 2e-4 1e-4\n"
                                                       "*CO2 [ppmv]\n400 400 399\n*END\n",
                                   NULL);
    Profile expected = text_profile("z [km],p [hPa],T [K],CO2 [ppm],CFC-11 [ppt]\n"
                                    "0,1013,288.2,400,200\n5,540.5,255.7,400,200\n"
                                    "10,265,223.3,399,100\n",
                                    NULL);
    assert_same_profile(&profile, &expected, 1e-14);
    assert_text_refused(RFM_START RFM_STATE "*O3\n1 2", "cut short");
    assert_text_refused(RFM_START "*PRE\n1013 540\n*END\n", ":6: *PRE has 2 values");
    assert_text_refused(RFM_START "*PRE\n1013 x 265\n*END\n", ":7: \"x\"");
    assert_text_refused("999999999\n*HGT\n", "count of levels");
    fw_profile_free(&profile);
    fw_profile_free(&expected);
}
END_TEST

START_TEST(rfm_takes_what_its_manual_allows)
{
    TextBuffer text = {0};
    for (int line = 0; line < 1000; line++) {
        fw_buffer_add(&text, "! a long history\n");
    }
    fw_buffer_add(&text, "%s",
                  RFM_START RFM_STATE "*UWIND [m/s]\n3 5 20\n*VWIND\n-3 5 20\n"
                                      "*DEN\n2.5e19 1.5e19 9e18\n*CO2\n2*400 399\n");
    const TestPath path = scratch_text("labels.atm", text.text);
    free(text.text);
    Profile profile = read_profile(path.text, NULL);
    ck_assert_uint_eq(profile.gas_count, 1);
    ASSERT_CLOSE(fractions(&profile, "CO2")[1], 400e-6, 1e-14);
    ASSERT_CLOSE(fractions(&profile, "CO2")[2], 399e-6, 1e-14);
    assert_file_warns(path.text, NULL, "*VWIND is not the amount of a gas");
    assert_file_warns(path.text, NULL, "no *END");
    fw_profile_free(&profile);
}
END_TEST

START_TEST(isotopologues_have_their_own_amounts)
{
    Profile rfm = text_profile(RFM_START RFM_STATE "*CO2\n3*400\n*CO2(2)\n3*380\n*END\n", NULL);
    ASSERT_CLOSE(fractions(&rfm, "13CO2")[1], 380e-6 * 0.0110574, 1e-5);
    ck_assert(fw_profile_scale_gas(&rfm, "CO2(3)", 0.5, NULL) == FW_OK);
    ASSERT_CLOSE(fractions(&rfm, fw_gas_canonical("CO2(3)"))[1], 0.5 * 400e-6 * 0.00394707, 1e-5);
    const AtmosphereOptions mars = {.planet.name = "mars"};
    Profile whole = text_profile("p [Pa],T [K],CO2 [%]\n600,210,95\n1,150,95\n", &mars);
    Profile parts = text_profile("p [Pa],T [K],CO2 [%],CO2(1) [%],CO2(2)_ppm,HDO (ppb)\n"
                                 "600,210,95,93,11000,7\n1,150,95,93,11000,7\n",
                                 &mars);
    ASSERT_CLOSE(fractions(&parts, "13CO2")[0], 0.011, 1e-14);
    ASSERT_CLOSE(fractions(&parts, "HDO")[0], 7e-9, 1e-14);
    ASSERT_CLOSE(total_column(&parts, "CO2"), total_column(&whole, "CO2"), 1e-12);
    fw_profile_free(&rfm);
    fw_profile_free(&whole);
    fw_profile_free(&parts);
}
END_TEST

#define WYOMING_CSV "time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C\n"

START_TEST(wyoming_csv_is_a_flight)
{
    Profile profile = text_profile(WYOMING_CSV "2021-03-04 05:06:00,8,47,1000,100,15\n"
                                               "2021-03-04 05:06:01,8,47,20.2,26500,-50\n"
                                               "2021-03-04 05:06:02,8,47,20.5,26505,-50\n"
                                               "2021-03-04 05:06:03,8,47,20.1,26510,-50\n",
                                   NULL);
    ck_assert_uint_eq(profile.level_count, 3);
    ASSERT_CLOSE(profile.pressure[2], 2010.0, 1e-14);
    assert_text_refused(WYOMING_CSV "2021-03-04 05:06:00,8,47,1000,100,15\n"
                                    "2021-03-04 05:06:01,8,47,990,180,\n",
                        "temperatures at 1 of its 2 levels");
    fw_profile_free(&profile);
}
END_TEST

START_TEST(above_names_the_major_gases_that_it_supplies)
{
    const TestPath path =
        scratch_text("sonde.csv", "p [hPa],T [K],RH [%]\n1000,288,50\n500,250,30\n");
    const GasAmount set = {"co2", 420e-6};
    const AtmosphereOptions options = {.above = "tropical", .set = &set, .set_count = 1};
    Profile profile;
    Warnings warnings = {0};
    ck_assert(try_profile(path.text, &options, &profile, &warnings, NULL) == FW_OK);
    ck_assert(warnings.count == 1 && has_warning(&warnings, "supplies O3, N2O, CO, CH4, O2 at"));
    fw_warnings_free(&warnings);
    fw_profile_free(&profile);
}
END_TEST

#define WYOMING                                                                                    \
    "<H2>00000 Test Observations at 00Z 01 Jan 2020</H2>\n<PRE>\n"                                 \
    "------------------------------------------------------\n"                                     \
    "   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SPED\n"                                   \
    "    hPa     m      C      C      %    g/kg    deg    m/s\n"                                   \
    "------------------------------------------------------\n"                                     \
    " 1025.0    -90\n"                                                                             \
    " 1000.0    120   20.0   10.0     53   7.73    180     10\n"                                   \
    "  850.0   1500   10.0                 4.00    180     10\n"                                   \
    "  850.0   1501   10.1                 4.00\n"                                                 \
    "  700.0          -0.0            50\n"

START_TEST(wyoming_fields_are_cut_by_column)
{
    Profile profile = text_profile(
        WYOMING "  500.0   5700  -15.0\n  490.0                                       105\n"
                "</PRE><H3>Station information</H3>\n 1000 hPa to 500 hPa thickness: 5580\n",
        NULL);
    ck_assert_uint_eq(profile.level_count, 4);
    ASSERT_CLOSE(profile.altitude[3], 5700.0 * 6371.0 / (6371.0 - 5.7), 1e-12);
    ASSERT_CLOSE(profile.altitude[2], 3090.0, 0.01);
    ASSERT_CLOSE(fractions(&profile, "H2O")[0], 1228.2 / 1e5, 1e-4);
    ASSERT_CLOSE(fractions(&profile, "H2O")[1], 4.0 / (622.0 + 4.0), 1e-4);
    ASSERT_CLOSE(fractions(&profile, "H2O")[2], 0.5 * 611.2 / 7e4, 1e-4);
    ASSERT_CLOSE(fractions(&profile, "H2O")[3], 170.0 / 5e4, 0.02); /* saturated */
    assert_text_refused(WYOMING "  500.0   5700  -1", ":12: \"  -1\"");
    fw_profile_free(&profile);
}
END_TEST

START_TEST(later_files_overlay_the_first)
{
    const TestPath grid = scratch_text("grid.atm", RFM_START "*END\n");
    const TestPath ozone = scratch_text("ozone.csv", "z [km],O3 [ppm]\n4,1\n6,4\n");
    const TestPath tracer = scratch_text("tracer.csv", "p [hPa],SF6 [ppt]\n1013,10\n600,10\n");
    const char *names[] = {grid.text, "us-standard", ozone.text, tracer.text};
    AtmosphereOptions options = {.profiles = names, .profile_count = 4};
    Profile profile = read_profile(NULL, &options);
    ck_assert_uint_eq(profile.level_count, 3);
    ASSERT_CLOSE(profile.pressure[1], 54050.0, 1e-14);
    ASSERT_CLOSE(profile.temperature[2], 223.3, 1e-14);
    ASSERT_CLOSE(fractions(&profile, "O3")[0], 0.0266e-6, 1e-14);
    ASSERT_CLOSE(fractions(&profile, "O3")[1], 2e-6, 1e-14);
    ASSERT_CLOSE(fractions(&profile, "SF6")[2], 10e-12, 1e-14);
    assert_file_warns(NULL, &options, "SF6 is missing above 1013 hPa");
    fw_profile_free(&profile);

    /* A base without altitudes meets an overlay without pressures by hydrostatic balance. */
    const TestPath base = scratch_text("base.csv", "p [hPa],T [K],O3 [ppm]\n1013.25,288.15,0\n"
                                                   "540.48,255.68,0\n265,223.25,0\n");
    const char *pair[] = {base.text, ozone.text};
    options = (AtmosphereOptions){.profiles = pair, .profile_count = 2};
    profile = read_profile(NULL, &options);
    ASSERT_CLOSE(fractions(&profile, "O3")[1], 2e-6, 1e-3);
    fw_profile_free(&profile);
    scratch_text("ozone.csv", "z [km],O3 [ppm]\n40,1\n60,4\n");
    assert_file_refused(NULL, &options, "covers none");
}
END_TEST

START_TEST(above_completes_a_sounding)
{
    const AtmosphereOptions options = {.above = "us-standard"};
    Profile profile = text_profile("z [km],p [hPa],T [K],H2O [ppm]\n0,1020,290,9000\n"
                                   "2,795,276,4000\n5,540.5,255.7,\n",
                                   &options);
    Profile standard = read_profile("us-standard", NULL);
    ck_assert_uint_eq(profile.level_count, 3 + 44);
    ck_assert_uint_eq(profile.gas_count, standard.gas_count);
    ASSERT_CLOSE(fractions(&profile, "H2O")[1], 4000e-6, 1e-14);
    ASSERT_CLOSE(fractions(&profile, "O3")[0], fractions(&standard, "O3")[0], 1e-14);
    for (size_t level = 2; level < profile.level_count; level++) {
        ASSERT_CLOSE(profile.altitude[level], standard.altitude[level + 3], 1e-3);
        ASSERT_CLOSE(profile.temperature[level], standard.temperature[level + 3], 1e-14);
        ASSERT_CLOSE(fractions(&profile, "H2O")[level], fractions(&standard, "H2O")[level + 3],
                     1e-14);
    }
    assert_file_refused("tropical", &(AtmosphereOptions){.above = "us-standrd"},
                        "did you mean the built-in profile \"us-standard\"");
    fw_profile_free(&profile);
    fw_profile_free(&standard);
}
END_TEST

START_TEST(thinning_keeps_the_water_and_the_inversion)
{
    TextBuffer text = {0};
    fw_buffer_add(&text, "z [m],T [K],RH [%%],CO2 [ppm]\n");
    uint64_t seed = 3;
    for (int z = 0; z <= 15000; z += 5) {
        const double temperature = 295.0 - 0.006 * z + (z > 2340 ? 8.0 : 0.0);
        fw_buffer_add(&text, "%d,%.2f,%.0f,400\n", z, temperature,
                      random_uniform(&seed, 0.0, 10.0) + (z > 2340 ? 10.0 : 85.0));
    }
    Profile full = text_profile(text.text, NULL);
    Profile thin = text_profile(text.text, &(AtmosphereOptions){.max_levels = 40});
    ck_assert(full.level_count == 3001 && thin.level_count == 40 && thin.altitude[39] == 15000.0);
    ASSERT_CLOSE(total_column(&thin, "H2O"), total_column(&full, "H2O"), 1e-12);
    ASSERT_CLOSE(total_column(&thin, "CO2"), total_column(&full, "CO2"), 1e-3);
    size_t level = 0;
    while (thin.altitude[level + 1] <= 2340.0) {
        level++;
    }
    ck_assert_double_lt(thin.altitude[level + 1] - thin.altitude[level], 100.0);
    free(text.text);
    fw_profile_free(&full);
    fw_profile_free(&thin);
}
END_TEST

/* Counts and first rows are read off the files. */
static const struct {
    const char *file;
    const char *format;
    size_t levels;
    double pressure;
    double temperature;
} samples[] = {
    {"data/profiles/mls.atm", "RFM", 50, 101300.0, 294.2},
    {"data/profiles/midlatitude_day.atm", "RFM", 121, 101700.0, 285.14},
    {"data/profiles/bna_day1.txt", "Wyoming", 80, 99000.0, 288.55},
    {"data/profiles/94578.2008111612.txt", "Wyoming", 115, 101400.0, 293.95},
    {"data/profiles/sgpsondewnpnC1.b1.20190101.053200.cdf", "ARM", 100, 98699.0, 269.85},
    {"reference/aeri/sgp_aeri.full_atm", "full_atm", 100, 97320.0, 304.15},
    {"reference/lblrtm/levels.csv", "CSV", 46, 101300.0, 288.2},
};

START_TEST(real_profiles_are_read_unedited)
{
    TestPath path;
    if (!shared_file(samples[_i].file, &path)) {
        return;
    }
    const char *name = path.text;
    ck_assert(fw_atmosphere_recognises(name));
    Atmosphere *atmosphere;
    fw_error error;
    const AtmosphereOptions options = {.profiles = &name, .profile_count = 1};
    ASSERT_OK(fw_atmosphere_open(&options, &atmosphere, NULL, &error), error);
    const Profile *profile = fw_atmosphere_first(atmosphere);
    char *text;
    ASSERT_OK(fw_atmosphere_describe(atmosphere, &text, &error), error);
    ck_assert(strstr(text, samples[_i].format) && strstr(text, "precipitable water: "));
    ck_assert_uint_eq(profile->level_count, samples[_i].levels);
    ASSERT_CLOSE(profile->pressure[0], samples[_i].pressure, 1e-6);
    ASSERT_CLOSE(profile->temperature[0], samples[_i].temperature, 1e-6);

    /* The air weighs what the pressures say. */
    const double mass = 10.0 * total_column(profile, NULL) * MOLAR_MASS_DRY_AIR / AVOGADRO;
    const double weight = profile->pressure[0] - profile->pressure[profile->level_count - 1];
    ASSERT_CLOSE(mass * STANDARD_GRAVITY, weight, 0.01);
    free(text);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(real_water_columns_are_right)
{
    TestPath path;
    if (shared_file("data/profiles/94578.2008111612.txt", &path)) {
        Profile profile = read_profile(path.text, NULL);
        printf("Brisbane: %.2f mm; the file says 49.96\n", fw_profile_precipitable_water(&profile));
        /* Wyoming integrates the mixing ratio, not the specific humidity, which adds 1 %. */
        ASSERT_CLOSE(fw_profile_precipitable_water(&profile), 49.96, 0.015);
        fw_profile_free(&profile);
    }
    for (size_t n = 4; n < 6 && shared_file(samples[n].file, &path); n++) {
        Profile thin = read_profile(path.text, NULL);
        Profile full = read_profile(path.text, &(AtmosphereOptions){.max_levels = 10000});
        ck_assert_uint_gt(full.level_count, 2400);
        ASSERT_CLOSE(total_column(&thin, "H2O"), total_column(&full, "H2O"), 1e-12);
        fw_profile_free(&thin);
        fw_profile_free(&full);
    }
}
END_TEST

START_TEST(real_files_that_need_help_get_it)
{
    TestPath extra;
    TestPath summer;
    TestPath table;
    if (!shared_file("data/profiles/extra.atm", &extra) ||
        !shared_file("data/profiles/mls.atm", &summer) ||
        !shared_file("data/profiles/afgl-table-1f.csv", &table)) {
        return;
    }
    assert_file_refused(extra.text, NULL, "lay this file over another");
    const char *names[] = {summer.text, extra.text};
    Profile both = read_profile(NULL, &(AtmosphereOptions){.profiles = names, .profile_count = 2});
    ck_assert_uint_eq(both.gas_count, 7 + 7);
    ck_assert_double_gt(fractions(&both, "CFC113")[0], 0.0);

    assert_file_refused(table.text, NULL, "atmosphere.units");
    const ColumnUnit units[] = {{"z", "km"},    {"p", "hPa"},    {"t", "K"},     {"H2O", "ppmv"},
                                {"O3", "ppmv"}, {"N2O", "ppmv"}, {"CO", "ppmv"}, {"CH4", "ppmv"}};
    Profile afgl = read_profile(table.text, &(AtmosphereOptions){.units = units, .unit_count = 8});
    Profile standard = read_profile("us-standard", NULL);
    ASSERT_CLOSE(total_column(&afgl, "O3"), total_column(&standard, "O3"), 1e-14);
    fw_profile_free(&both);
    fw_profile_free(&afgl);
    fw_profile_free(&standard);
}
END_TEST

START_TEST(other_files_are_not_taken_for_profiles)
{
    static const char *const files[] = {"data/hitran/CO.par.gz",
                                        "data/line-formats/q7.txt",
                                        "data/line-formats/molparam.txt",
                                        "data/line-formats/CO2_chan1.txt",
                                        "data/line-formats/mats_SDVP.header",
                                        "data/line-formats/mats_SDVP.data",
                                        "data/continuum/absco-ref_wv-mt-ckd.nc",
                                        "reference/rfmip/rlu-lblrtm.nc"};
    TestPath path;
    for (size_t n = 0; n < COUNT_OF(files) && shared_file(files[n], &path); n++) {
        ck_assert_msg(!fw_atmosphere_recognises(path.text), "%s", files[n]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, rfm_blocks_are_read);
    tcase_add_test(tests, rfm_takes_what_its_manual_allows);
    tcase_add_test(tests, isotopologues_have_their_own_amounts);
    tcase_add_test(tests, wyoming_csv_is_a_flight);
    tcase_add_test(tests, above_names_the_major_gases_that_it_supplies);
    tcase_add_test(tests, wyoming_fields_are_cut_by_column);
    tcase_add_test(tests, later_files_overlay_the_first);
    tcase_add_test(tests, above_completes_a_sounding);
    tcase_add_test(tests, thinning_keeps_the_water_and_the_inversion);
    tcase_add_loop_test(tests, real_profiles_are_read_unedited, 0, COUNT_OF(samples));
    tcase_add_test(tests, real_water_columns_are_right);
    tcase_add_test(tests, real_files_that_need_help_get_it);
    tcase_add_test(tests, other_files_are_not_taken_for_profiles);
}
