/* Results in memory. tests/cli compares them with files; here an isothermal scene must be black. */
#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "support/support.h"
#include "transfer/planck.h"

enum {
    LEVELS = 4,
    COLUMNS = 3
};

static const fw_array *find(const fw_result *result, const char *name)
{
    const fw_array *array = NULL;
    for (size_t i = 0; (array = fw_result_array(result, i)) != NULL; i++) {
        if (strcmp(array->name, name) == 0) {
            break;
        }
    }
    ck_assert_msg(array != NULL, "%s is missing", name);
    return array;
}

static const char *attribute_text(const fw_result *result, const char *name)
{
    const fw_attribute *attribute = NULL;
    for (size_t i = 0; (attribute = fw_result_attribute(result, i)) != NULL; i++) {
        if (strcmp(attribute->name, name) == 0) {
            return attribute->text;
        }
    }
    return "";
}

static fw_model *make_model(void)
{
    const char *const settings[] = {"lines=builtin",
                                    "continuum=none",
                                    "cia=[]",
                                    "fluxes=true",
                                    "spectrum={range: [740, 742], average: 1}",
                                    "paths=[{name: down, type: nadir}]"};
    fw_model *model = NULL;
    fw_error error;
    ASSERT_OK(fw_model_create(NULL, settings, COUNT_OF(settings), &model, &error), error);
    return model;
}

/* Column c is at `coldest` + 10 c K throughout. */
static fw_status run(fw_model *model, double coldest, size_t gases, const fw_control *control,
                     fw_result **result, fw_error *error)
{
    static const double pressure[LEVELS] = {1000, 300, 30, 0.1};
    static const float amount[LEVELS] = {400, 400, 400, 400};
    double temperature[COLUMNS][LEVELS];
    for (int c = 0; c < COLUMNS; c++) {
        for (int level = 0; level < LEVELS; level++) {
            temperature[c][level] = coldest + 10 * c;
        }
    }
    const fw_array profile[] = {
        {"pressure", "hPa", 1, {"level"}, {LEVELS}, FW_DOUBLE, .values = pressure},
        {"temperature",
         "K",
         2,
         {"column", "level"},
         {COLUMNS, LEVELS},
         FW_DOUBLE,
         .values = temperature},
        {"CO2", "ppm", 1, {"level"}, {LEVELS}, FW_FLOAT, .values = amount},
        {"CO", "ppb", 1, {"level"}, {LEVELS}, FW_FLOAT, .values = amount}};
    return fw_model_run(model, profile, 2 + gases, control, result, error);
}

static void assert_black(fw_result *result, double coldest)
{
    const fw_array *seen = find(result, "brightness_temperature");
    const fw_array *flux = find(result, "flux_up");
    ck_assert(seen->type == FW_FLOAT && seen->rank == 4 && seen->shape[1] == COLUMNS);
    ck_assert_str_eq(seen->dimensions[3], "wavenumber");
    ck_assert_str_eq(flux->units, "W m-2");
    ck_assert_str_eq(((const char *const *)find(result, "path")->values)[0], "down");
    for (size_t c = 0; c < COLUMNS; c++) {
        const double temperature = coldest + 10 * (double)c;
        ck_assert_double_eq_tol(((const float *)seen->values)[2 * c + 1], temperature, 1e-3);
        ASSERT_CLOSE(((const double *)flux->values)[LEVELS * c + 3],
                     2 * PI * fw_planck(741, temperature), 1e-4);
    }
    ck_assert_ptr_nonnull(strstr(attribute_text(result, "warnings"), "demonstration"));
    fw_result_destroy(result);
}

START_TEST(a_model_runs_again_with_other_profiles_and_after_a_bad_one)
{
    fw_model *model = make_model();
    fw_result *result = NULL;
    fw_error error;
    ASSERT_BAD_INPUT(fw_model_run(model, NULL, 0, NULL, &result, &error), error, "profile");
    for (size_t call = 0; call < 4; call++) {
        ASSERT_BAD_INPUT(run(model, -5, 1, NULL, &result, &error), error, "temperature");
        ASSERT_OK(run(model, 230 + (double)call, 1 + call / 2, NULL, &result, &error), error);
        assert_black(result, 230 + (double)call);
    }
    ASSERT_OK(run(model, 250, 1, NULL, &result, &error), error);
    fw_model_destroy(model);
    assert_black(result, 250);
}
END_TEST

typedef struct {
    double done, limit;
} Patience;

static int watch(void *context, double done)
{
    Patience *patience = context;
    ck_assert_double_ge(done, patience->done);
    patience->done = done;
    return done > patience->limit;
}

START_TEST(progress_rises_to_one_unless_it_cancels)
{
    fw_model *model = make_model();
    Patience patience = {0, 0.3};
    const fw_control control = {1, watch, &patience, 0};
    fw_result *result = NULL;
    fw_error error;
    ck_assert_int_eq(run(model, 250, 1, &control, &result, &error), FW_FAILED);
    ck_assert(result == NULL && patience.done < 0.9);
    patience = (Patience){0, 2};
    ASSERT_OK(run(model, 250, 1, &control, &result, &error), error);
    ck_assert_double_eq(patience.done, 1);
    assert_black(result, 250);
    fw_model_destroy(model);
}
END_TEST

START_TEST(a_cross_section_is_that_of_the_formula)
{
    const TestPath lines = scratch_text(
        "lines.par", " 21 1000.000000 2.000E-24 0.000E+00.07000.070    0.00000.750.000000\n");
    char setting[sizeof lines.text + 8];
    snprintf(setting, sizeof setting, "lines=%s", lines.text);
    ck_assert_int_eq(setenv("FARWING_CACHE", scratch_path("cache").text, 1), 0);
    const char *const settings[] = {setting, "gases=CO2", "spectrum.points=1000", "doppler=no"};
    fw_result *result = NULL;
    fw_error error;
    ASSERT_BAD_INPUT(fw_cross_section(settings, 4, "1", "296", NULL, NULL, &result, &error), error,
                     "pressure: ");
    ASSERT_OK(fw_cross_section(settings, 4, "1 atm", "296", "1 %", NULL, &result, &error), error);
    ASSERT_CLOSE(*(const float *)find(result, "cross_section")->values, 2e-24 / (PI * 0.07), 1e-3);
    ck_assert_str_eq(attribute_text(result, "gas"), "CO2");
    fw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_model_runs_again_with_other_profiles_and_after_a_bad_one);
    tcase_add_test(tests, progress_rises_to_one_unless_it_cancels);
    tcase_add_test(tests, a_cross_section_is_that_of_the_formula);
}
