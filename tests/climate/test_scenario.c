#include "base/constants.h"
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
    ASSERT_OK(fw_profile_copy(plain, &warmed, &error), error);
    ASSERT_OK(fw_profile_warm(&warmed, 1, HUMIDITY_FIXED_RELATIVE, &error), error);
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
    tcase_add_test(tests, a_scenario_sets_then_scales_then_warms);
    tcase_add_test(tests, bad_scenarios_are_refused_by_name);
}
