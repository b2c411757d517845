/* Grey atmospheres that take their sunlight at the ground, whose equilibria are known. */
#include <stdlib.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "climate/equilibrium.h"
#include "profiles/atmosphere.h"
#include "support/support.h"

#define SIGMA 5.670374419e-8
#define SURFACE 1e5 /* Pa */

enum {
    LEVELS = 41,
    POINTS = 240 /* 25 cm-1 apart, which integrate Planck's law to 1e-6 */
};

typedef struct {
    double depth;    /* of the whole column, in proportion to the pressure */
    double per_mm;   /* more of it, for each kg/m2 of water vapour */
    double sunlight; /* W/m2 */
    FluxPlan plan;
    Profile given;
    ConvectiveColumn column;
    double net[LEVELS];
    int runs;
} Grey;

static void add_fluxes(const Grey *grey, const Profile *profile, double *sums)
{
    double wavenumber[POINTS];
    double weight[POINTS];
    Layers layers;
    Block depth = {0};
    ck_assert(fw_layers_create(profile, &layers, NULL) == FW_OK &&
              fw_block_shape(&depth, LEVELS - 1, POINTS, false, NULL) == FW_OK);
    for (size_t i = 0; i < POINTS; i++) {
        wavenumber[i] = 25 * ((double)i + 0.5);
        weight[i] = 25;
    }
    for (size_t l = 0; l + 1 < LEVELS; l++) {
        const double mass = (profile->pressure[l] - profile->pressure[l + 1]) / 9.81;
        const double water = mass * 0.622 * fw_layers_fraction(&layers, l, "H2O");
        for (size_t i = 0; i < POINTS; i++) {
            fw_block_set(&depth, l, i, grey->depth * mass * 9.81 / SURFACE + grey->per_mm * water);
        }
    }
    const Scene scene = {.layers = &layers,
                         .surface_temperature = profile->surface_temperature,
                         .surface_emissivity = 1,
                         .tolerance = 1e-6,
                         .isa = fw_isa_widest()};
    ck_assert(fw_flux_add(&grey->plan, &scene, 0, (FluxPoints){wavenumber, weight, NULL}, &depth,
                          sums, NULL) == FW_OK);
    fw_block_free(&depth);
    fw_layers_free(&layers);
}

static fw_status run(void *context, const Profile *profiles, size_t count, double *net,
                     double *responses, fw_error *error)
{
    (void)error;
    Grey *grey = context;
    grey->runs++;
    for (size_t p = count; p-- > 0;) {
        double *sums = calloc(fw_flux_sum_count(&grey->plan), sizeof *sums);
        add_fluxes(grey, &profiles[p], sums);
        for (size_t level = 0; level < LEVELS; level++) {
            net[p * LEVELS + level] = grey->sunlight + sums[LEVELS + level] - sums[level];
        }
        if (responses != NULL) {
            memcpy(responses, sums + fw_flux_response_offset(&grey->plan, 0),
                   sizeof(double[LEVELS - 1][LEVELS]));
        }
        free(sums);
    }
    return FW_OK;
}

static fw_status settle(Grey *grey, size_t angles, double start, EquilibriumOptions options,
                        fw_error *error)
{
    double pressure[LEVELS];
    double temperature[LEVELS];
    double water[LEVELS];
    for (size_t level = 0; level < LEVELS; level++) {
        pressure[level] = SURFACE * pow(1 - (double)level / LEVELS, 2);
        temperature[level] = start;
        water[level] = 1e-5;
    }
    const ProfileArrays arrays = {.level_count = LEVELS,
                                  .pressure = pressure,
                                  .temperature = temperature,
                                  .gas_count = 1,
                                  .gases = (const char *[]){"H2O"},
                                  .fractions = (const double *[]){water}};
    TRY(fw_profile_from_arrays(&arrays, &grey->given, NULL, error));
    TRY(fw_flux_plan(&(FluxOptions){.angles = angles}, LEVELS, true, &grey->plan, error));
    TRY(fw_convective_column_create(&grey->given, options, &grey->column, error));
    return fw_equilibrate(
        &(EquilibriumSolver){run, grey, 1e-4, (double[LEVELS * LEVELS]){0}, &(double){0}},
        &grey->column, grey->net, error);
}

static void grey_free(Grey *grey)
{
    fw_convective_column_free(&grey->column);
    fw_profile_free(&grey->given);
}

/* With one angle of secant D, sigma T^4 = S (1 + D tau) / 2 in the air, and S / 2 more at the
 * ground. */
START_TEST(radiative_equilibrium_is_schwarzschilds)
{
    Grey grey = {.depth = 2, .sunlight = 240};
    fw_error error;
    ASSERT_OK(settle(&grey, 1, 250, (EquilibriumOptions){1000, WATER_FIXED_SPECIFIC}, &error),
              error);
    const double *pressure = grey.given.pressure;
    const double slant = grey.depth / grey.plan.cosine[0] / SURFACE;
    for (size_t l = 0; l + 1 < LEVELS; l++) {
        const double depth = slant * (0.5 * (pressure[l] + pressure[l + 1]) - pressure[LEVELS - 1]);
        ck_assert_double_eq_tol(grey.column.profile.layer_temperature[l],
                                pow(120 * (1 + depth) / SIGMA, 0.25), 0.004);
    }
    const double whole = slant * (SURFACE - pressure[LEVELS - 1]);
    ck_assert_double_eq_tol(grey.column.profile.surface_temperature,
                            pow(120 * (2 + whole) / SIGMA, 0.25), 0.004);
    ck_assert_uint_eq(fw_convective_top(&grey.column), 0);
    grey_free(&grey);
}
END_TEST

static double lapse_rate(const Profile *profile, size_t l)
{
    return 1e3 * (profile->temperature[l] - profile->temperature[l + 1]) /
           (profile->altitude[l + 1] - profile->altitude[l]);
}

START_TEST(convection_bounds_the_lapse_rate_and_carries_heat_only_up)
{
    const EquilibriumOptions options = {6.5, _i == 0 ? WATER_FIXED_SPECIFIC : WATER_MANABE};
    Grey cold = {.depth = 1, .per_mm = 0.03, .sunlight = 240};
    Grey warm = cold;
    fw_error error;
    ASSERT_OK(settle(&cold, 3, 230, options, &error), error);
    ASSERT_OK(settle(&warm, 3, 310, options, &error), error);
    const Profile *profile = &cold.column.profile;
    const size_t top = fw_convective_top(&cold.column);
    ck_assert(top > 5 && top < LEVELS - 5 && cold.runs < 25);
    for (size_t l = 0; l + 1 < LEVELS; l++) {
        ck_assert_double_eq_tol(profile->temperature[l], warm.column.profile.temperature[l], 1e-3);
        ck_assert_double_lt(lapse_rate(profile, l), 6.501);
        ck_assert(l + 1 >= top || lapse_rate(profile, l) > 6.499);
        ck_assert(l < top ? cold.net[l] > 0 : fabs(cold.net[l]) < 1e-3);
    }
    ck_assert_double_eq_tol(cold.net[LEVELS - 1], 0, 1e-3);
    const double *water = fw_profile_gas(profile, "H2O")->fraction;
    ASSERT_CLOSE(water[0],
                 _i == 0 ? 1e-5 : 0.77 * fw_saturation_pressure(profile->temperature[0]) / SURFACE,
                 1e-3);
    ck_assert_double_eq(water[LEVELS - 1], water[LEVELS - 6]);
    grey_free(&cold);
    grey_free(&warm);
}
END_TEST

/* The tables of the pseudo-adiabat give 4.3 K/km at 1000 hPa and 20 C, and 6.5 at 0 C. */
START_TEST(the_moist_adiabat_is_the_tabulated_one)
{
    Grey grey = {.depth = 1, .sunlight = 240};
    fw_error error;
    ASSERT_OK(
        settle(&grey, 3, 280, (EquilibriumOptions){MOIST_ADIABAT, WATER_FIXED_SPECIFIC}, &error),
        error);
    const double expected[][2] = {{293.15, 4.3}, {273.15, 6.5}};
    for (size_t i = 0; i < 2; i++) {
        grey.column.temperature[0] = expected[i][0] + 1; /* for the middle of the layer */
        ck_assert(fw_convective_column_update(&grey.column));
        ck_assert_double_eq_tol(lapse_rate(&grey.column.profile, 0), expected[i][1], 0.15);
    }
    grey_free(&grey);
}
END_TEST

START_TEST(a_column_without_an_equilibrium_says_why)
{
    static const struct {
        Grey grey;
        const char *words;
    } cases[] = {{{.depth = 1, .per_mm = 0.1, .sunlight = 500}, "runaway greenhouse"},
                 {{.depth = 1}, "cools below"},
                 {{.sunlight = 240}, "nothing that radiates"}};
    Grey grey = cases[_i].grey;
    fw_error error;
    ASSERT_BAD_INPUT(settle(&grey, 3, 280, (EquilibriumOptions){6.5, WATER_MANABE}, &error), error,
                     cases[_i].words);
    grey_free(&grey);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, radiative_equilibrium_is_schwarzschilds);
    tcase_add_loop_test(tests, convection_bounds_the_lapse_rate_and_carries_heat_only_up, 0, 2);
    tcase_add_test(tests, the_moist_adiabat_is_the_tabulated_one);
    tcase_add_loop_test(tests, a_column_without_an_equilibrium_says_why, 0, 3);
}
