/* The texts of data services: IGRA2, the SPC, THREDDS and GGG; and formats that are not read. */
#include "base/constants.h"
#include "support/profile_files.h"

#define MARCH_4_2021 1614816000.0 /* s since 1970 */
#define SATURATED_AT_7_3_C 1023.0 /* Pa */

static Atmosphere *open_text(const char *text, Warnings *warnings)
{
    const TestPath path = scratch_text("profile.txt", text);
    return open_atmosphere(
        &(AtmosphereOptions){.profiles = (const char *[]){path.text}, .profile_count = 1},
        warnings);
}

static ColumnPlace place_of(const Atmosphere *atmosphere, size_t column)
{
    ColumnPlace place;
    ck_assert(fw_atmosphere_column_place(atmosphere, column, &place, NULL) == FW_OK);
    return place;
}

#define IGRA_START                                                                                 \
    "#XXM00012345 2021 03 04 00 2315    4 ncdc-gts ncdc-gts  471234   -81234\n"                    \
    "21     0  98000B  300   150B  600    77   180    20\n"                                        \
    "10   500  85000  1480B   52B  500 -8888   200    60\n"                                        \
    "30   900  -9999  3000 -9999 -9999 -9999   220    90\n"

START_TEST(each_igra_sounding_is_a_column)
{
    Warnings warnings = {0};
    Atmosphere *atmosphere = open_text(
        IGRA_START "10  1800  50000  5600B -205B-9999   120   250   150\n"
                   "#XXM00012345 2021 03 04 12 9999    2 ncdc-gts ncdc-gts  471234   -81234\n"
                   "21     0  97500B  300   100B-9999 -9999   180    20\n"
                   "10  1900  50000  5550B -230B-9999 -9999   250   150\n"
                   "#XXM00012345 2021 03 05 99 0630    2 ncdc-gts ncdc-gts  471234   -81234\n"
                   "21     0  97500B  300   100B-9999    20   180    20\n"
                   "10  1900  50000  5550B -230B-9999   100   250   150\n",
        &warnings);
    const Profile *first = fw_atmosphere_first(atmosphere);
    ck_assert(first->level_count == 3 && first->pressure[0] == 98000.0);
    ASSERT_CLOSE(first->temperature[2], 252.65, 1e-12);
    ASSERT_CLOSE(fractions(first, "H2O")[0], SATURATED_AT_7_3_C / 98000.0, 1e-3);
    ASSERT_CLOSE(fractions(first, "H2O")[1], 0.5 * 884.8 / 85000.0, 1e-3);
    ck_assert(has_warning(&warnings, "1 of its 3 columns are left out"));
    Profile last = column_of(atmosphere, 1);
    ck_assert(last.level_count == 3 && last.pressure[0] == 97500.0);
    ck_assert_double_eq(place_of(atmosphere, 1).time, MARCH_4_2021 + 30 * 3600.0);
    ASSERT_CLOSE(place_of(atmosphere, 1).longitude, -8.1234, 1e-12);
    assert_text_refused(IGRA_START, ":1: the sounding has 3 of its 4 levels");
    assert_text_refused(IGRA_START "10  1800  50000  5600B -20", ":5: the level's numbers");
    fw_warnings_free(&warnings);
    fw_profile_free(&last);
    fw_atmosphere_close(atmosphere);
}
END_TEST

static const char *const spc_rows[] = {
    (" 1000.00, 130.00, -9999.00, -9999.00, -9999.00, -9999.00\n"
     " 980.00, 300.00, 15.00, 7.30, 180.00, 4.00\n 500.00, 5600.00, -20.50, nan, 250, 30\n"),
    "980;300;15;7,3;180;4\r\n;;;;;\r\n500;5600;-20,5;;250;30\r\n",
    "980\t300\t15\t7.3\t180\t4\n500\t5600\t-20.5\t\t250\t30\n"};

START_TEST(spc_rows_lie_between_two_marks)
{
    char text[512];
    char *end =
        stpcpy(stpcpy(text, "%TITLE%\n XYZ 210304/0030 47.12,-8.12\n\n%RAW%\n"), spc_rows[_i]);
    assert_text_refused(text, "without %END%");
    stpcpy(end, "%END%\nPrecip Water: 0.5 in\n");
    Atmosphere *atmosphere = open_text(text, NULL);
    const Profile *profile = fw_atmosphere_first(atmosphere);
    ck_assert(profile->level_count == 2 && profile->pressure[0] == 98000.0);
    ASSERT_CLOSE(profile->altitude[1], 5600.0 / (1.0 - 5.6 / 6371.0), 1e-12);
    ASSERT_CLOSE(fractions(profile, "H2O")[0], SATURATED_AT_7_3_C / 98000.0, 1e-3);
    ck_assert_double_lt(fractions(profile, "H2O")[1], 0.003);
    ck_assert_double_eq(place_of(atmosphere, 0).time, MARCH_4_2021 + 1800.0);
    ck_assert_double_eq(place_of(atmosphere, 0).latitude, 47.12);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(each_time_from_thredds_is_a_column)
{
    Atmosphere *atmosphere = open_text(
        "time,alt[unit=\"Pa\"],latitude[unit=\"degrees_north\"],Temperature_isobaric[unit=\"K\"]\n"
        "2021-03-04T06:00:00Z,50000.0,47.0,251.0\n2021-03-04T00:00:00Z,50000.0,47.0,252.0\n"
        "2021-03-04T06:00:00Z,100000.0,47.0,286.0\n2021-03-04T00:00:00Z,100000.0,47.0,288.0\n",
        NULL);
    Profile profile = column_of(atmosphere, 1);
    ck_assert(profile.pressure[0] == 1e5 && profile.temperature[0] == 288.0 &&
              profile.temperature[1] == 252.0);
    ck_assert_double_eq(place_of(atmosphere, 1).time, MARCH_4_2021);
    ck_assert_double_eq(place_of(atmosphere, 1).latitude, 47.0);
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(a_ggg_map_is_in_moist_air)
{
    Atmosphere *atmosphere = open_text("5 8\nxx.map\nLatitude (degrees): 47.123\n"
                                       "Height,Temp,Pressure,Density,h2o,hdo,co2,gravity\n"
                                       "km,K,hPa,molecules_cm3,parts,parts,ppm,m_s2\n"
                                       "0.3,288.15,9.8E+02,2.463E+19,1E-02,9E-03,415,9.807\n"
                                       "48,270,1.0E+00,2.683E+16,6E-06,3E-06,400,9.66\n",
                                       NULL);
    const Profile *profile = fw_atmosphere_first(atmosphere);
    ck_assert_double_eq(fractions(profile, "H2O")[0], 0.01);
    ASSERT_CLOSE(fractions(profile, "HDO")[0], 9e-3 * 3.10693e-4, 1e-5);
    ASSERT_CLOSE(fractions(profile, "CO2")[0], 415e-6, 1e-15);
    ck_assert_double_eq(place_of(atmosphere, 0).latitude, 47.123);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(formats_that_are_not_read_are_named)
{
    const TestPath path = scratch_bytes("gfs.f000", "GRIB\0\0\0\2\0\0\0\0", 12);
    assert_file_refused(path.text, NULL, "is GRIB, which farwing does not read");
    assert_text_refused("<?xml version=\"1.0\"?>\n<arts format=\"ascii\" version=\"1\">\n",
                        "ARTS XML");
    assert_text_refused("Some notes\nand more\n", "It starts \"Some notes\"");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_igra_sounding_is_a_column);
    tcase_add_loop_test(tests, spc_rows_lie_between_two_marks, 0, COUNT_OF(spc_rows));
    tcase_add_test(tests, each_time_from_thredds_is_a_column);
    tcase_add_test(tests, a_ggg_map_is_in_moist_air);
    tcase_add_test(tests, formats_that_are_not_read_are_named);
}
