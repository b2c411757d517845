/* The adjustment of a grey gas, whose optical depth is its amount times a power of temperature. */
#include <stdlib.h>

#include "base/constants.h"
#include "climate/adjustment.h"
#include "profiles/atmosphere.h"
#include "support/support.h"

enum {
    LEVELS = 11,
    LAYERS = LEVELS - 1,
    TROPOPAUSE = 3,
    POINTS = 200
};

typedef struct {
    FluxPlan plan;
    double depth;    /* of the whole column, for a mole fraction of 1e-3 at 250 K */
    double exponent; /* of the temperature */
    double jitter;   /* of the depths' size, with a sign that changes from run to run */
    size_t runs;
    Profile profiles[2];
    double *sums;
    double forcing[2];
    double warming[2][LAYERS];
} Study;

static void add_fluxes(const Study *study, const Profile *profile, double *sums)
{
    fw_error error;
    Layers layers;
    Block depth = {0};
    ASSERT_OK(fw_layers_create(profile, &layers, &error), error);
    ASSERT_OK(fw_block_shape(&depth, LAYERS, POINTS, false, &error), error);
    double wavenumber[POINTS];
    double weight[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        weight[i] = 20.0;
        wavenumber[i] = 20.0 * ((double)i + 0.5);
        for (size_t l = 0; l < LAYERS; l++) {
            const double share = (profile->pressure[l] - profile->pressure[l + 1]) / 1e5;
            fw_block_set(&depth, l, i,
                         study->depth * share * 1e3 * fw_layers_fraction(&layers, l, "CO2") *
                             pow(layers.layer[l].temperature / 250.0, study->exponent) *
                             (1.0 + (study->runs % 2 == 1 ? 0.0 : study->jitter)));
        }
    }
    const Scene scene = {&layers, 290.0, 1.0, NULL, 1e-3, fw_isa_widest()};
    ASSERT_OK(fw_flux_add(&study->plan, &scene, TROPOPAUSE, (FluxPoints){wavenumber, weight, NULL},
                          &depth, sums, &error),
              error);
    fw_block_free(&depth);
    fw_layers_free(&layers);
}

static fw_status run(void *context, const Profile *profiles, size_t count, double *sums,
                     fw_error *error)
{
    (void)error;
    Study *study = context;
    const size_t size = fw_flux_sum_count(&study->plan);
    memset(sums, 0, count * size * sizeof *sums);
    study->runs++;
    for (size_t i = 0; i < count; i++) {
        add_fluxes(study, &profiles[i], sums + i * size);
    }
    return FW_OK;
}

/* A baseline with an isothermal stratosphere at 220 K, and a scenario with `factor` times the gas.
 */
static fw_status adjust(Study *study, double factor, double tolerance, fw_error *error)
{
    double pressure[LEVELS];
    double temperature[LEVELS];
    double fraction[LEVELS];
    for (size_t level = 0; level < LEVELS; level++) {
        pressure[level] = 1e5 * exp(-0.55 * (double)level);
        temperature[level] = fmax(220.0, 290.0 - 70.0 / TROPOPAUSE * (double)level);
        fraction[level] = 1e-3;
    }
    const ProfileArrays arrays = {.level_count = LEVELS,
                                  .pressure = pressure,
                                  .temperature = temperature,
                                  .gas_count = 1,
                                  .gases = (const char *[]){"CO2"},
                                  .fractions = (const double *[]){fraction}};
    TRY(fw_profile_from_arrays(&arrays, &study->profiles[0], NULL, error));
    TRY(fw_profile_copy(&study->profiles[0], &study->profiles[1], error));
    TRY(fw_profile_scale_gas(&study->profiles[1], "CO2", factor, error));
    TRY(fw_flux_plan(&(FluxOptions){.angles = 3}, LEVELS, true, &study->plan, error));
    study->sums = malloc(3 * fw_flux_sum_count(&study->plan) * sizeof(double));
    TRY(run(study, study->profiles, 2, study->sums, error));
    const AdjustmentRequest request = {.plan = &study->plan,
                                       .tropopause = TROPOPAUSE,
                                       .scenario_count = 2,
                                       .names = (const char *[]){"base", "changed"},
                                       .profiles = study->profiles,
                                       .sums = study->sums,
                                       .tolerance = tolerance,
                                       .run = run,
                                       .context = study};
    return fw_adjust(&request, study->forcing, &study->warming[0][0], error);
}

static void study_free(Study *study)
{
    fw_profile_free(&study->profiles[0]);
    fw_profile_free(&study->profiles[1]);
    free(study->sums);
}

/* A thin layer gains tau (T_s^4 - 2 T^4), times a constant, and must gain the same afterwards. */
START_TEST(a_thin_stratosphere_adjusts_as_the_formula_says)
{
    Study study = {.depth = 1e-6};
    fw_error error;
    ASSERT_OK(adjust(&study, 2.0, 1e-6, &error), error);
    const double ground = pow(290.0, 4);
    const double gain = ground - 2.0 * pow(220.0, 4);
    const double expected = pow(0.5 * (ground - 0.5 * gain), 0.25) - 220.0;
    for (size_t l = 0; l < LAYERS; l++) {
        ck_assert_double_eq(study.warming[0][l], 0.0);
        ck_assert_double_eq_tol(study.warming[1][l], l < TROPOPAUSE ? 0.0 : expected, 2e-3);
    }
    ck_assert_double_eq(study.forcing[0], 0.0);
    study_free(&study);
}
END_TEST

/* With its heating restored, the stratosphere passes on the same forcing at every level. */
START_TEST(the_adjusted_forcing_is_the_same_throughout_the_stratosphere)
{
    Study tight = {.depth = 4.0, .exponent = 1.0};
    fw_error error;
    ASSERT_OK(adjust(&tight, 1.2, 1e-7, &error), error);
    double level_change[LEVELS] = {0};
    for (size_t level = TROPOPAUSE + 1; level < LEVELS; level++) {
        const double *warming = tight.warming[1];
        level_change[level] =
            0.5 * (warming[level - 1] + warming[level < LAYERS ? level : level - 1]);
    }
    ASSERT_OK(
        fw_profile_change_temperature(&tight.profiles[1], level_change, tight.warming[1], &error),
        error);
    const double *before = tight.sums;
    double *after = tight.sums + 2 * fw_flux_sum_count(&tight.plan);
    ASSERT_OK(run(&tight, &tight.profiles[1], 1, after, &error), error);
    ck_assert_double_gt(tight.forcing[1], 1.0);
    for (size_t level = TROPOPAUSE; level < LEVELS; level++) {
        const double forcing =
            (after[LEVELS + level] - after[level]) - (before[LEVELS + level] - before[level]);
        ck_assert_double_eq_tol(forcing, tight.forcing[1], 1e-6);
    }

    Study usual = {.depth = 4.0, .exponent = 1.0};
    ASSERT_OK(adjust(&usual, 1.2, 1e-3, &error), error);
    ck_assert_double_eq_tol(usual.forcing[1], tight.forcing[1], 0.01);
    ck_assert_uint_le(usual.runs, 4);
    study_free(&tight);
    study_free(&usual);
}
END_TEST

START_TEST(a_scenario_that_changes_nothing_costs_no_run)
{
    Study study = {.depth = 4.0};
    fw_error error;
    ASSERT_OK(adjust(&study, 1.0, 1e-3, &error), error);
    ck_assert_uint_eq(study.runs, 1);
    ck_assert_double_eq_tol(study.forcing[1], 0.0, 1e-9);
    study_free(&study);
}
END_TEST

START_TEST(an_adjustment_that_does_not_converge_says_so)
{
    const struct {
        double factor, jitter;
        const char *words;
    } cases[] = {{0.0, 0.0, "has nothing left that radiates"},
                 {0.1, 0.0, "cools without end"},
                 {2.0, 9.0, "does not settle"}};
    Study study = {.depth = 1e-3, .jitter = cases[_i].jitter};
    fw_error error;
    ASSERT_BAD_INPUT(adjust(&study, cases[_i].factor, 1e-3, &error), error, cases[_i].words);
    ck_assert_ptr_nonnull(strstr(error.message, "scenario \"changed\" does not converge"));
    study_free(&study);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_thin_stratosphere_adjusts_as_the_formula_says);
    tcase_add_test(tests, the_adjusted_forcing_is_the_same_throughout_the_stratosphere);
    tcase_add_test(tests, a_scenario_that_changes_nothing_costs_no_run);
    tcase_add_loop_test(tests, an_adjustment_that_does_not_converge_says_so, 0, 3);
}
