#include "base/constants.h"
#include "climate/climate.h"
#include "climate/scenario.h"
#include "support/support.h"

static Atmosphere *open_builtin(const char *name)
{
    Atmosphere *atmosphere = NULL;
    fw_error error;
    const AtmosphereOptions options = {.profiles = &name, .profile_count = 1};
    ASSERT_OK(fw_atmosphere_open(&options, &atmosphere, NULL, &error), error);
    return atmosphere;
}

START_TEST(forcing_is_the_gain_of_net_downward_flux)
{
    const Fluxes baseline = {(double[]){390.0, 260.0}, (double[]){300.0, 0.0}};
    const Fluxes scenario = {(double[]){390.5, 257.0}, (double[]){302.0, 0.0}};
    double forcing[2];
    fw_forcing(2, baseline, scenario, forcing);
    ck_assert_double_eq(forcing[0], 1.5);
    ck_assert_double_eq(forcing[1], 3.0);
    const Fluxes warmed = {(double[]){395.0, 262.0}, (double[]){307.0, 0.0}};
    ck_assert_double_eq(fw_feedback(2, baseline, warmed), -2.0);
    ck_assert_double_eq(fw_sensitivity(4.0, -2.0), 2.0);
    ck_assert_double_nan(fw_sensitivity(4.0, 0.1));
}
END_TEST

/* The altitudes where the AFGL tables' temperatures stop falling. */
START_TEST(the_tropopauses_of_the_standard_atmospheres_are_found)
{
    static const struct {
        const char *name;
        double altitude;
    } cases[] = {{"us-standard", 11e3}, {"tropical", 17e3}, {"subarctic-winter", 9e3}};
    Atmosphere *atmosphere = open_builtin(cases[_i].name);
    const Profile *profile = fw_atmosphere_first(atmosphere);
    const size_t level = fw_tropopause(profile->level_count, profile->pressure,
                                       profile->temperature, profile->altitude);
    ck_assert_double_eq(profile->altitude[level], cases[_i].altitude);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(a_shallow_inversion_is_no_tropopause)
{
    const double pressure[] = {1e5, 4.5e4, 4.2e4, 3.7e4, 2.1e4, 1e4};
    const double altitude[] = {0.0, 6400.0, 6900.0, 7800.0, 11600.0, 16200.0};
    const double temperature[] = {290.0, 250.0, 251.0, 243.0, 220.0, 200.0};
    ck_assert_uint_eq(fw_tropopause(6, pressure, temperature, altitude), 4); /* near 200 hPa */
}
END_TEST

START_TEST(a_scenario_sets_then_scales_then_warms)
{
    Atmosphere *atmosphere = open_builtin("us-standard");
    const Profile *plain = fw_atmosphere_first(atmosphere);
    const Scenario scenario = {.name = "future",
                               .set = &(GasAmount){"co2", 300e-6},
                               .set_count = 1,
                               .scale = &(GasAmount){"CO2", 2.0},
                               .scale_count = 1,
                               .warming = 4.0};
    Profile profile;
    Profile warmed;
    fw_error error;
    ASSERT_OK(fw_scenarios_check(&scenario, 1, atmosphere, &error), error);
    ASSERT_OK(fw_scenario_profile(&scenario, atmosphere, 0, &profile, NULL, &error), error);
    ASSERT_CLOSE(fw_profile_gas(&profile, "CO2")->fraction[7], 600e-6, 1e-12);
    ASSERT_CLOSE(profile.temperature[7], plain->temperature[7] + 4.0, 1e-12);
    ASSERT_CLOSE(profile.surface_temperature, plain->surface_temperature + 4.0, 1e-12);
    const double water = fw_profile_gas(plain, "H2O")->fraction[0];
    ASSERT_CLOSE(fw_profile_gas(&profile, "H2O")->fraction[0], water, 1e-12);

    /* Clausius and Clapeyron give 6.4 % a kelvin at 288 K. */
    ASSERT_OK(fw_scenario_for_feedback(plain, &warmed, &error), error);
    ASSERT_CLOSE(fw_profile_gas(&warmed, "H2O")->fraction[0] / water - 1.0, 0.066, 0.03);
    fw_profile_free(&profile);
    fw_profile_free(&warmed);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(bad_scenarios_are_refused_by_name)
{
    const GasAmount absent = {"CFC-113", 1e-10};
    const struct {
        Scenario second;
        const char *words;
    } cases[] = {
        {{.name = "base"}, "two scenarios have the name \"base\""},
        {{.name = "more", .set = &absent, .set_count = 1}, "\"more\": CFC-113 is absent"},
        {{.name = "more", .scale = &absent, .scale_count = 1}, "\"more\": CFC-113 is absent"},
        {{.name = "less", .scale = &(GasAmount){"CO2", -1.0}, .scale_count = 1}, "negative"},
        {{.name = "other", .has_experiment = true}, "RFMIP"},
    };
    Atmosphere *atmosphere = open_builtin("us-standard");
    fw_error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Scenario scenarios[] = {{.name = "base"}, cases[i].second};
        ASSERT_BAD_INPUT(fw_scenarios_check(scenarios, 2, atmosphere, &error), error,
                         cases[i].words);
    }
    fw_atmosphere_close(atmosphere);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, forcing_is_the_gain_of_net_downward_flux);
    tcase_add_loop_test(tests, the_tropopauses_of_the_standard_atmospheres_are_found, 0, 3);
    tcase_add_test(tests, a_shallow_inversion_is_no_tropopause);
    tcase_add_test(tests, a_scenario_sets_then_scales_then_warms);
    tcase_add_test(tests, bad_scenarios_are_refused_by_name);
}
