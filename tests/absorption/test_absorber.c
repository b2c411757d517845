#include "absorption/absorber.h"

#include "absorption/diagonal.h"
#include "absorption/model_cases.h"
#include "base/constants.h"

static const CaseLines two_bands = {.count = 6,
                                    .position = {10.0, 20.0, 100.0, 2000.0, 2010.0, 2020.0},
                                    .intensity = {1e-22, 1e-22, 1e-21, 1e-19, 1e-19, 1e-19},
                                    .width = {0.01, 0.02, 0.03, 0.04, 0.05, 0.06},
                                    .shift = {0.001, 0.002, 0.003},
                                    .has_shape = true,
                                    .speed_width = {0.001, 0.002, 0.003, 0.004, 0.005, 0.006},
                                    .dicke = {0.011, 0.012, 0.013, 0.014, 0.015, 0.016}};

static LineList *lines;
static ModelOptions options;
static Warnings warnings;
static Absorber *absorber;
static fw_error error;

static void set_up(void)
{
    lines = case_line_list(&two_bands);
    options = fw_model_defaults();
}

static void tear_down(void)
{
    fw_absorber_destroy(absorber);
    absorber = NULL;
    fw_line_list_destroy(lines);
    fw_warnings_free(&warnings);
}

static fw_status create(double low, double high)
{
    fw_absorber_destroy(absorber);
    return fw_absorber_create(lines, &options, low, high, &absorber, &warnings, &error);
}

static void set_edges(const double *edges, size_t count)
{
    options.groups = GROUPS_EDGES;
    options.edges = edges;
    options.edge_count = count;
}

START_TEST(auto_groups_are_the_band_systems_whatever_the_range)
{
    ASSERT_OK(create(5000.0, 5001.0), error);
    ck_assert_uint_eq(absorber->group_count, 2);
    ck_assert_mem_eq(absorber->group_start, ((size_t[]){0, 3, 6}), 3 * sizeof(size_t));
    ck_assert(absorber->edges[0] == 0.0 && absorber->edges[2] > 2020.0);
    ck_assert_ptr_eq(absorber->lines.position, lines->position);
    ck_assert_uint_eq(warnings.count, 0);
}
END_TEST

START_TEST(a_window_takes_the_lines_within_300_wavenumbers)
{
    options.groups = GROUPS_WINDOW;
    ASSERT_OK(create(400.0, 1700.0), error);
    ck_assert_uint_eq(absorber->group_count, 1);
    ck_assert_uint_eq(absorber->lines.count, 2);
    ck_assert_uint_eq(absorber->left_out, 4);
    ck_assert(absorber->lines.position[0] == 100.0 && absorber->lines.position[1] == 2000.0);
    ASSERT_OK(create(9000.0, 9001.0), error);
    ck_assert_uint_eq(absorber->lines.count, 0);
}
END_TEST

START_TEST(edges_leave_lines_out_and_say_how_many)
{
    set_edges((double[]){20.0, 500.0, 600.0, 2010.0}, 4);
    options.kind = MODEL_ROSENKRANZ;
    options.dicke.from_lines = options.speed_dependence.from_lines = true;
    ASSERT_OK(create(0.0, 1.0), error);
    ck_assert_mem_eq(absorber->group_start, ((size_t[]){0, 2, 2, 4}), 4 * sizeof(size_t));
    ck_assert_ptr_nonnull(strstr(warnings.messages[0], "2 of 6 CO2 lines"));
    ASSERT_CLOSE(absorber->lines.air_width[0], 0.02, 1e-6);
    ASSERT_CLOSE(absorber->speed_width.air[0], 0.002, 1e-6);
    ASSERT_CLOSE(absorber->dicke.air[3], 0.015, 1e-6);
}
END_TEST

START_TEST(truncated_is_one_group_behind_its_mirror_lines)
{
    options.kind = MODEL_TRUNCATED;
    ASSERT_OK(create(1.0, 3000.0), error);
    const LineList *mirrored = &absorber->lines;
    ck_assert_uint_eq(absorber->group_count, 1);
    ck_assert_uint_eq(absorber->group_start[1], 8);
    ck_assert_mem_eq(mirrored->position, ((double[]){-20.0, -10.0, 10.0}), 3 * sizeof(double));
    ck_assert(mirrored->air_shift[0] == -lines->air_shift[1] &&
              mirrored->weight[0] == lines->weight[1]);
    ck_assert(mirrored->air_width[7] == lines->air_width[5]);
}
END_TEST

START_TEST(what_the_theory_does_not_cover_is_refused_with_the_alternative)
{
    const ShapeOption none = {0};
    const ShapeOption value = {.value = 0.1};
    const ShapeOption column = {.from_lines = true};
    const struct {
        ModelKind kind;
        ShapeOption dicke, speed;
        const char *words;
    } cases[] = {{MODEL_PROJECTION, value, none, "use model: rosenkranz"},
                 {MODEL_PROJECTION, column, none, "use model: rosenkranz"},
                 {MODEL_PROJECTION, none, value, "use model: rosenkranz"},
                 {MODEL_STRONG_COLLISION, none, column, "use model: rosenkranz-strong-collision"},
                 {MODEL_DIAGONAL, none, value, "use model: rosenkranz"},
                 {MODEL_DIAGONAL, column, none, "use model: rosenkranz"},
                 {MODEL_TRUNCATED, value, none, "use model: voigt"},
                 {MODEL_TRUNCATED, none, value, "use model: voigt"}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        options.kind = cases[c].kind;
        options.dicke = cases[c].dicke;
        options.speed_dependence = cases[c].speed;
        ASSERT_BAD_INPUT(create(0.0, 1.0), error, cases[c].words);
        ck_assert_ptr_null(absorber);
        options.kind = fw_model_traits(options.kind)->refined;
        ASSERT_OK(create(0.0, 1.0), error);
    }
}
END_TEST

START_TEST(a_list_without_the_columns_is_refused)
{
    CaseLines plain = two_bands;
    plain.has_shape = false;
    fw_line_list_destroy(lines);
    lines = case_line_list(&plain);
    options.kind = MODEL_VOIGT;
    options.speed_dependence.from_lines = true;
    ASSERT_BAD_INPUT(create(0.0, 1.0), error, "such as speed_dependence: 0.1");
    options.dicke.from_lines = true;
    ASSERT_BAD_INPUT(create(0.0, 1.0), error, "such as dicke: 0.02");
}
END_TEST

START_TEST(only_the_lines_that_diagonal_couples_count_against_memory)
{
    options.kind = MODEL_DIAGONAL;
    options.strongest = 1000000;
    ASSERT_OK(create(0.0, 1.0), error);
    ASSERT_BAD_INPUT(fw_diagonal_check_size(options.strongest, &error), error,
                     "use model: projection");
}
END_TEST

START_TEST(values_out_of_range_are_refused)
{
    const ModelOptions voigt = case_of(lines, MODEL_VOIGT, METHOD_DIRECT).options;
    const struct {
        double *field;
        const char *key;
    } numbers[] = {{&options.scale, "coupling.scale"},
                   {&options.cutoff, "cutoff"},
                   {&options.dicke.value, "dicke"},
                   {&options.speed_dependence.value, "speed_dependence"}};
    const double wrong[] = {-0.1, NAN, INFINITY};
    for (size_t test = 0; test < COUNT_OF(numbers) * COUNT_OF(wrong); test++) {
        options = voigt;
        *numbers[test / COUNT_OF(wrong)].field = wrong[test % COUNT_OF(wrong)];
        ASSERT_BAD_INPUT(create(0.0, 1.0), error, numbers[test / COUNT_OF(wrong)].key);
    }
    options.speed_dependence.value = 0.7;
    ASSERT_BAD_INPUT(create(0.0, 1.0), error, "negative width");
    options = voigt;
    set_edges((double[]){100.0}, 1);
    ASSERT_BAD_INPUT(create(0.0, 1.0), error, "at least two edges");
    set_edges((double[]){100.0, 50.0}, 2);
    ASSERT_BAD_INPUT(create(0.0, 1.0), error, "must ascend");
    options.strongest = 0;
    ASSERT_BAD_INPUT(create(0.0, 1.0), error, "coupling.strongest");
}
END_TEST

START_TEST(options_that_have_no_good_effect_get_a_warning)
{
    options.passive = true;
    options.scale = 1.005;
    ASSERT_OK(create(0.0, 1.0), error);
    ck_assert_ptr_nonnull(strstr(warnings.messages[0], "coupling.scale of 1.005 is ignored"));
    options.kind = MODEL_STRONG_COLLISION;
    set_edges((double[]){0.0, 15.0, 3000.0}, 3);
    ASSERT_OK(create(0.0, 1.0), error);
    ck_assert_uint_eq(warnings.count, 2);
    ck_assert_ptr_nonnull(strstr(warnings.messages[1], "has one line"));
}
END_TEST

START_TEST(models_are_found_by_name)
{
    ModelKind found = MODEL_PROJECTION;
    for (ModelKind kind = MODEL_PROJECTION; kind <= MODEL_TRUNCATED; kind++) {
        ASSERT_OK(fw_model_from_name(fw_model_traits(kind)->name, &found, &error), error);
        ck_assert_int_eq(found, kind);
    }
    ASSERT_OK(fw_model_from_name("Voigt", &found, &error), error);
    ck_assert_int_eq(found, MODEL_VOIGT);
    ASSERT_BAD_INPUT(fw_model_from_name("rosenkrantz", &found, &error), error,
                     "mean \"rosenkranz\"");
    ASSERT_BAD_INPUT(fw_model_from_name("Lorentzian", &found, &error), error, "doppler: false");
    ASSERT_BAD_INPUT(fw_model_from_name("", &found, &error), error, "diagonal, voigt, truncated");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, auto_groups_are_the_band_systems_whatever_the_range);
    tcase_add_test(tests, a_window_takes_the_lines_within_300_wavenumbers);
    tcase_add_test(tests, edges_leave_lines_out_and_say_how_many);
    tcase_add_test(tests, truncated_is_one_group_behind_its_mirror_lines);
    tcase_add_test(tests, what_the_theory_does_not_cover_is_refused_with_the_alternative);
    tcase_add_test(tests, a_list_without_the_columns_is_refused);
    tcase_add_test(tests, only_the_lines_that_diagonal_couples_count_against_memory);
    tcase_add_test(tests, values_out_of_range_are_refused);
    tcase_add_test(tests, options_that_have_no_good_effect_get_a_warning);
    tcase_add_test(tests, models_are_found_by_name);
}
