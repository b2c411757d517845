/* Profiles that are cut at the ground, or extended to it. */
#include "base/constants.h"
#include "support/profile_files.h"

/* The US Standard Atmosphere, whose troposphere has a closed form. */
#define BOTH                                                                                       \
    "z [km],p [hPa],T [K],CO2 [ppm]\n1,898.76,281.65,400\n2,795.01,275.15,400\n"                   \
    "3,701.21,268.66,400\n5,540.48,255.68,400\n50,0.798,270.65,400\n"
#define PRESSURES "p [hPa],T [K]\n898.76,281.65\n795.01,275.15\n701.21,268.66\n0.798,270.65\n"
#define ALTITUDES "z [km],T [K]\n1,281.65\n2,275.15\n3,268.66\n50,270.65\n"
#define HEIGHTS "height AGL [km],p [hPa],T [K]\n0,898.76,281.65\n1,795.01,275.15\n49,0.798,270.65\n"

static const struct {
    const char *text;
    double pressure, altitude; /* the keys; NaN for none */
    double p, z, t;            /* of the lowest level */
} cases[] = {{BOTH, 74692.0, NAN, 74692.0, 2500.0, 271.91},
             {BOTH, NAN, 2500.0, 74692.0, 2500.0, 271.91},
             {BOTH, 101325.0, NAN, 101325.0, 0.0, 288.15},
             {BOTH, NAN, 0.0, 101325.0, 0.0, 288.15},
             {BOTH, 79502.0, NAN, 79501.0, 2000.0, 275.15},
             {PRESSURES, 74692.0, NAN, 74692.0, 0.0, 271.91},
             {PRESSURES, 74692.0, 2400.0, 74692.0, 2400.0, 271.91},
             {PRESSURES, NAN, 2500.0, 74692.0, 2500.0, 271.91},
             {PRESSURES, NAN, 1100.0, 89876.0, 1100.0, 281.65},
             {ALTITUDES, 88000.0, NAN, 88000.0, 1000.0, 281.65},
             {ALTITUDES, NAN, 2500.0, 74692.0, 2500.0, 271.91},
             {ALTITUDES, 75000.0, 2500.0, 75000.0, 2500.0, 271.91},
             {HEIGHTS, NAN, 1000.0, 89876.0, 1000.0, 281.65}};

static AtmosphereOptions on_ground(double pressure, double altitude)
{
    return (AtmosphereOptions){.surface = {.has_pressure = !isnan(pressure),
                                           .pressure = pressure,
                                           .has_altitude = !isnan(altitude),
                                           .altitude = altitude}};
}

START_TEST(the_lowest_level_is_the_ground)
{
    const AtmosphereOptions options = on_ground(cases[_i].pressure, cases[_i].altitude);
    Profile profile = text_profile(cases[_i].text, &options);
    ASSERT_CLOSE(profile.pressure[0], cases[_i].p, 7e-4);
    ck_assert_double_eq_tol(profile.altitude[0], cases[_i].z, 6.0);
    ck_assert_double_eq_tol(profile.temperature[0], cases[_i].t, 0.04);
    ck_assert_double_eq(profile.surface_temperature, profile.temperature[0]);
    ck_assert_double_gt(profile.altitude[1] - profile.altitude[0], 400.0);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(an_impossible_ground_is_refused_and_a_far_one_named)
{
    const TestPath path = scratch_text("profile.csv", BOTH);
    AtmosphereOptions options = on_ground(50.0, NAN);
    assert_file_refused(path.text, &options, "at or below the ground");
    options = on_ground(1e7, NAN);
    assert_file_refused(path.text, &options, "too far above the ground");
    options = on_ground(1.3e5, NAN);
    assert_file_warns(path.text, &options, "is made up");
    options = on_ground(7e4, 1000.0);
    assert_file_warns(path.text, &options, "surface.altitude is not used");
}
END_TEST

/* The second column is cut within its lowest layer or above it, and the first is extended. */
START_TEST(layers_keep_their_mass_and_columns_their_length)
{
    const TestDataset file = dataset_create("layers.nc", true);
    dataset_dimension(&file, "column", 2);
    dataset_dimension(&file, "half_level", 4);
    dataset_dimension(&file, "level", 3);
    dataset_variable(&file, "pressure_hl", "column half_level", "Pa",
                     (const double[]){1, 3e4, 6e4, 7e4, 1, 4e4, _i == 0 ? 7e4 : 9e4, 1e5});
    dataset_variable(&file, "temperature_hl", "half_level", "K",
                     (const double[]){220, 240, 270, 290});
    dataset_variable(&file, "skin_temperature", "column", "K", (const double[]){300, 300});
    dataset_variable(&file, "q", "level", "1", (const double[]){0, 1e-3, _i == 0 ? 1e-3 : 2e-3});
    dataset_close(&file);
    AtmosphereOptions options = on_ground(8e4, NAN);
    options.profiles = (const char *[]){file.path.text};
    options.profile_count = 1;
    Atmosphere *atmosphere = open_atmosphere(&options, NULL);
    const double water[] = {_i == 0 ? 50.0 : 70.0, 40.0}; /* Pa */
    for (size_t column = 0; column < 2; column++) {
        Profile profile = column_of(atmosphere, column);
        ck_assert(profile.level_count == 5 && profile.pressure[0] == 8e4);
        ck_assert_double_eq(profile.surface_temperature, profile.temperature[0]);
        ASSERT_CLOSE(fw_profile_precipitable_water(&profile), water[column] / STANDARD_GRAVITY,
                     1e-9);
        fw_profile_free(&profile);
    }
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(a_file_has_its_own_ground)
{
    Profile profile = text_profile("p [hPa],T [K],sp [Pa],skt [K],orog [m]\n1000,288,7e4,275,3000\n"
                                   "500,250,7e4,275,3000\n1,270,7e4,275,3000\n",
                                   NULL);
    ck_assert(profile.pressure[0] == 7e4 && profile.altitude[0] == 3000.0);
    ck_assert_double_eq(profile.surface_temperature, 275.0);
    fw_profile_free(&profile);

    /* An aircraft's static temperature and a balloon's rate of ascent are other things. */
    profile = text_profile("p [hPa],T [K],Ts [K],AR [m/s]\n1000,288,281,5\n1,270,262,6\n", NULL);
    ck_assert(profile.surface_temperature == 288.0 && profile.gas_count == 0);
    fw_profile_free(&profile);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_lowest_level_is_the_ground, 0, COUNT_OF(cases));
    tcase_add_test(tests, an_impossible_ground_is_refused_and_a_far_one_named);
    tcase_add_loop_test(tests, layers_keep_their_mass_and_columns_their_length, 0, 2);
    tcase_add_test(tests, a_file_has_its_own_ground);
}
