/* Layers, the built-in profiles and the edits of scenarios. */
#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "support/profile_files.h"

static Layers make_layers(const Profile *profile)
{
    Layers layers;
    fw_error error;
    ASSERT_OK(fw_layers_create(profile, &layers, &error), error);
    return layers;
}

START_TEST(layers_match_lblrtm)
{
    TestPath levels;
    TestPath expected;
    if (!shared_file("reference/lblrtm/levels.csv", &levels) ||
        !shared_file("reference/lblrtm/layers.csv", &expected)) {
        return;
    }
    static const char *const gases[] = {"H2O", "CO2", "O3", "N2O", "CO", "CH4", "O2"};
    Profile profile = read_profile(levels.text, NULL);
    Layers layers = make_layers(&profile);
    ck_assert_uint_eq(layers.count, 45);
    FILE *file = fopen(expected.text, "r");
    char line[512];
    ck_assert_ptr_nonnull(fgets(line, sizeof line, file));
    double worst[3] = {0.0};
    for (size_t n = 0; n < layers.count; n++) {
        char *cursor = fgets(line, sizeof line, file);
        ck_assert_ptr_nonnull(cursor);
        double row[11];
        for (size_t column = 0; column < COUNT_OF(row); column++, cursor++) {
            row[column] = strtod(cursor, &cursor);
        }
        const Layer *layer = &layers.layer[n];
        for (size_t g = 0; g < COUNT_OF(gases); g++) {
            const double column = fw_layers_fraction(&layers, n, gases[g]) * layer->air_column;
            ASSERT_CLOSE(column, row[4 + g], 2e-3);
            worst[0] = fmax(worst[0], fabs(column / row[4 + g] - 1.0));
        }
        worst[1] = fmax(worst[1], fabs(layer->pressure / (100.0 * row[2]) - 1.0));
        worst[2] = fmax(worst[2], fabs(layer->temperature - row[3]));
    }
    printf("against LBLRTM: columns %.1e, pressures %.1e, temperatures %.3f K\n", worst[0],
           worst[1], worst[2]);
    ck_assert_double_lt(worst[1], 2e-3);
    ck_assert_double_lt(worst[2], 0.1);
    fclose(file);
    fw_layers_free(&layers);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(an_isothermal_layer_has_the_closed_form)
{
    const double height = 7000.0;
    const double pressure[] = {1e5, 1e5 * exp(-5000.0 / height)};
    const double water[] = {1e-3, 1e-3 * exp(-5000.0 / 2000.0)};
    const double ozone[] = {0.0, 1e-6};
    const ProfileArrays arrays = {.level_count = 2,
                                  .altitude = (const double[]){0.0, 5000.0},
                                  .pressure = pressure,
                                  .temperature = (const double[]){250.0, 250.0},
                                  .gas_count = 2,
                                  .gases = (const char *const[]){"h2o", "ozone"},
                                  .fractions = (const double *const[]){water, ozone}};
    Profile profile;
    fw_error error;
    ASSERT_OK(fw_profile_from_arrays(&arrays, &profile, NULL, &error), error);
    Layers layers = make_layers(&profile);
    const double density = 1e5 / (BOLTZMANN * 250.0) * 1e-4; /* per cm2 and m */
    const double top = exp(-5000.0 / height);
    const double water_height = 1.0 / (1.0 / height + 1.0 / 2000.0);
    ASSERT_CLOSE(layers.layer[0].air_column, density * height * (1.0 - top), 1e-12);
    ASSERT_CLOSE(layers.layer[0].pressure, 0.5 * (pressure[0] + pressure[1]), 1e-12);
    ASSERT_CLOSE(total_column(&profile, "H2O"),
                 1e-3 * density * water_height * -expm1(-5000.0 / water_height), 1e-12);
    ASSERT_CLOSE(total_column(&profile, "O3"),
                 1e-6 * density * height * (height / 5000.0 * (1.0 - top) - top), 1e-12);
    fw_layers_free(&layers);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(arrays_are_checked)
{
    const double pressure[] = {1e5, 5e4};
    const double temperature[] = {280.0, NAN};
    ProfileArrays arrays = {.level_count = 2, .pressure = pressure, .temperature = temperature};
    Profile profile;
    fw_error error;
    ASSERT_BAD_INPUT(fw_profile_from_arrays(&arrays, &profile, NULL, &error), error, "not finite");
    arrays.level_count = 1;
    ASSERT_BAD_INPUT(fw_profile_from_arrays(&arrays, &profile, NULL, &error), error, "two or more");
}
END_TEST

/* Surface temperatures from the AFGL report, and the water columns that are usually quoted. */
static const struct {
    const char *name;
    double temperature;
    double water; /* mm */
} builtins[] = {{"tropical", 299.7, 41.2},          {"midlatitude-summer", 294.2, 29.2},
                {"midlatitude-winter", 272.2, 8.5}, {"subarctic-summer", 287.2, 20.8},
                {"subarctic-winter", 257.2, 4.2},   {"us-standard", 288.2, 14.2}};

START_TEST(built_in_profiles_are_the_published_ones)
{
    Profile profile;
    Warnings warnings = {0};
    fw_error error;
    ASSERT_OK(try_profile(builtins[_i].name, NULL, &profile, &warnings, &error), error);
    ck_assert_uint_eq(warnings.count, 0);
    ck_assert_uint_eq(profile.level_count, 50);
    ck_assert_uint_eq(profile.gas_count, 28);
    ck_assert_double_eq(profile.surface_temperature, builtins[_i].temperature);
    ASSERT_CLOSE(fw_profile_precipitable_water(&profile), builtins[_i].water, 0.015);
    ASSERT_CLOSE(fractions(&profile, "CO2")[10], 330e-6, 1e-12);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(setting_a_gas_honours_the_basis)
{
    const GasAmount set[] = {{"co2", 400e-6}, {"H2O", 0.02}, {"CFC-11", 2e-10}};
    AtmosphereOptions options = {.set = set, .set_count = 3};
    Profile moist = read_profile("tropical", &options);
    options.basis = AMOUNTS_DRY;
    Profile dry = read_profile("tropical", &options);
    ASSERT_CLOSE(fractions(&moist, "CO2")[0], 400e-6, 1e-14);
    ASSERT_CLOSE(fractions(&moist, "H2O")[0], 0.02, 1e-14);
    ASSERT_CLOSE(fractions(&dry, "CO2")[0], 400e-6 / 1.02, 1e-14);
    ASSERT_CLOSE(fractions(&dry, "H2O")[0], 0.02 / 1.02, 1e-14);
    ASSERT_CLOSE(fractions(&dry, "CFC11")[7], 2e-10 / 1.02, 1e-14);

    fw_error error;
    ASSERT_OK(fw_profile_scale_gas(&dry, "H2O", 2.0, &error), error);
    ASSERT_OK(fw_profile_scale_gas(&dry, "CO2", 3.0, &error), error);
    ASSERT_CLOSE(fractions(&dry, "H2O")[0], 0.04 / 1.04, 1e-14);
    ASSERT_CLOSE(fractions(&dry, "CO2")[0], 1200e-6 / 1.04, 1e-14);
    ASSERT_BAD_INPUT(fw_profile_scale_gas(&dry, "SF6", 2.0, &error), error, "absent");
    ASSERT_BAD_INPUT(fw_profile_scale_gas(&dry, "O2", 10.0, &error), error, "above 1");
    ASSERT_BAD_INPUT(fw_profile_set_gas(&dry, "CO2", 420.0, &error), error, "420 ppm");
    ASSERT_BAD_INPUT(fw_profile_set_gas(&dry, "CO2", -1e-6, &error), error, "negative");
    ASSERT_CLOSE(fractions(&dry, "O2")[0], 0.209 / 1.04, 1e-14); /* as before the failures */
    options = (AtmosphereOptions){.set = &(GasAmount){"N2O", 0.33}, .set_count = 1};
    assert_file_warns("tropical", &options, "is the unit ppm missing");
    fw_profile_free(&moist);
    fw_profile_free(&dry);
}
END_TEST

START_TEST(warming_keeps_pressure_and_mass)
{
    Profile before = read_profile("us-standard", NULL);
    Profile specific = read_profile("us-standard", NULL);
    Profile relative = read_profile("us-standard", NULL);
    fw_error error;
    ASSERT_OK(fw_profile_warm(&specific, 4.0, HUMIDITY_FIXED_SPECIFIC, &error), error);
    ASSERT_OK(fw_profile_warm(&relative, 4.0, HUMIDITY_FIXED_RELATIVE, &error), error);
    ASSERT_CLOSE(specific.surface_temperature, 292.2, 1e-14);
    ck_assert_double_eq(specific.pressure[20], before.pressure[20]);
    ASSERT_CLOSE(specific.altitude[1], 1000.0 * (285.0 + 4.0) / 285.0, 1e-4);
    ASSERT_CLOSE(total_column(&specific, "CO2"), total_column(&before, "CO2"), 1e-5);
    ASSERT_CLOSE(total_column(&specific, "H2O"), total_column(&before, "H2O"), 1e-4);
    /* Steam tables: 1705.8 Pa at 15 C, and 2198.3 Pa at 19 C. */
    ASSERT_CLOSE(fractions(&relative, "H2O")[0] / fractions(&before, "H2O")[0], 2198.3 / 1705.8,
                 1e-3);
    ASSERT_BAD_INPUT(fw_profile_warm(&before, -400.0, HUMIDITY_FIXED_SPECIFIC, &error), error,
                     "-400 K");
    ASSERT_BAD_INPUT(fw_profile_warm(&before, 200.0, HUMIDITY_FIXED_RELATIVE, &error), error,
                     "exceed the total pressure");
    fw_profile_free(&before);
    fw_profile_free(&specific);
    fw_profile_free(&relative);
}
END_TEST

START_TEST(cooling_aloft_leaves_lower_layers_identical)
{
    Profile profile = read_profile("us-standard", NULL);
    Layers before = make_layers(&profile);
    double level_change[50] = {0.0};
    double layer_change[49] = {0.0};
    for (size_t n = 20; n < 49; n++) {
        level_change[n + 1] = -5.0;
        layer_change[n] = -3.0;
    }
    fw_error error;
    ASSERT_OK(fw_profile_change_temperature(&profile, level_change, layer_change, &error), error);
    Layers after = make_layers(&profile);
    for (size_t n = 0; n < 49; n++) {
        ASSERT_CLOSE(after.layer[n].temperature, before.layer[n].temperature + layer_change[n],
                     n < 20 ? 0.0 : 1e-14);
        ASSERT_CLOSE(after.layer[n].air_column, before.layer[n].air_column, n < 20 ? 0.0 : 1e-6);
    }
    fw_layers_free(&before);
    fw_layers_free(&after);
    fw_profile_free(&profile);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, layers_match_lblrtm);
    tcase_add_test(tests, an_isothermal_layer_has_the_closed_form);
    tcase_add_test(tests, arrays_are_checked);
    tcase_add_loop_test(tests, built_in_profiles_are_the_published_ones, 0, COUNT_OF(builtins));
    tcase_add_test(tests, setting_a_gas_honours_the_basis);
    tcase_add_test(tests, warming_keeps_pressure_and_mass);
    tcase_add_test(tests, cooling_aloft_leaves_lower_layers_identical);
}
