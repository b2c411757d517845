#include "column/diagnostics.h"
#include "profiles/atmosphere.h"
#include "support/support.h"

START_TEST(forcing_is_the_gain_of_net_downward_flux)
{
    const Fluxes baseline = {(double[]){390.0, 260.0}, (double[]){300.0, 0.0}};
    const Fluxes scenario = {(double[]){390.5, 257.0}, (double[]){302.0, 0.0}};
    ck_assert_double_eq(fw_forcing(baseline, scenario, 0), 1.5);
    ck_assert_double_eq(fw_forcing(baseline, scenario, 1), 3.0);
    ck_assert_double_eq(fw_sensitivity(4.0, -2.0), 2.0);
    ck_assert_double_eq(fw_sensitivity(4.0, 0.1), MISSING_VALUE);
}
END_TEST

/* The altitudes where the AFGL tables' temperatures stop falling. */
START_TEST(the_tropopauses_of_the_standard_atmospheres_are_found)
{
    static const struct {
        const char *name;
        double altitude;
    } cases[] = {{"us-standard", 11e3}, {"tropical", 17e3}, {"subarctic-winter", 9e3}};
    Atmosphere *atmosphere = NULL;
    fw_error error;
    const AtmosphereOptions options = {.profiles = &cases[_i].name, .profile_count = 1};
    ASSERT_OK(fw_atmosphere_open(&options, &atmosphere, NULL, &error), error);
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

void add_tests(TCase *tests)
{
    tcase_add_test(tests, forcing_is_the_gain_of_net_downward_flux);
    tcase_add_loop_test(tests, the_tropopauses_of_the_standard_atmospheres_are_found, 0, 3);
    tcase_add_test(tests, a_shallow_inversion_is_no_tropopause);
}
