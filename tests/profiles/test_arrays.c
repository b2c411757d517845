/* A caller's arrays, read as a file is. */
#include "support/profile_files.h"

#define DOUBLES(...)                                                                               \
    .type = FW_DOUBLE, .values = (const double[])                                                  \
    {                                                                                              \
        __VA_ARGS__                                                                                \
    }

START_TEST(arrays_give_weighted_columns)
{
    const fw_array arrays[] = {
        {"pressure (hPa)", NULL, 1, {"level"}, {3}, DOUBLES(1, 500, 1000)},
        {"temperature", "K", 2, {"column", "level"}, {2, 3}, DOUBLES(220, 250, 290, 230, 260, 300)},
        {"O3", "ppmv", 1, {"level"}, {3}, .type = FW_FLOAT, .values = (const float[]){8, 2, 1}},
        {"surface_temperature", "K", 1, {"column"}, {2}, DOUBLES(291, 303)},
        {"weight", NULL, 1, {"column"}, {2}, DOUBLES(1, 3)}};
    const GasAmount set = {"CO2", 4e-4};
    const AtmosphereOptions options = {
        .arrays = arrays, .array_count = 5, .set = &set, .set_count = 1};
    Atmosphere *atmosphere;
    Profile profile;
    fw_error error;
    ASSERT_OK(fw_atmosphere_open(&options, &atmosphere, NULL, &error), error);
    ck_assert_uint_eq(fw_atmosphere_column_count(atmosphere), 2);
    ck_assert_double_eq(fw_atmosphere_column_weight(atmosphere, 1), 0.75);
    ASSERT_OK(fw_atmosphere_read(atmosphere, 1, &profile, NULL, &error), error);
    ck_assert_double_eq(profile.pressure[0], 1e5);
    ck_assert_double_eq(profile.temperature[0], 300.0);
    ck_assert_double_eq(profile.surface_temperature, 303.0);
    ck_assert_double_eq(fractions(&profile, "O3")[2], 8e-6);
    ck_assert_double_eq(fractions(&profile, "CO2")[1], 4e-4);
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, arrays_give_weighted_columns);
}
