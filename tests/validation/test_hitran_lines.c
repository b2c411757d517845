/* The real line lists: their band systems, and the built-in list against them. */
#include "lines/line_set.h"
#include "lines/line_table.h"
#include "support/support.h"

static fw_error error;

static LineSet *load_path(const char *path)
{
    LineSet *set = NULL;
    const LineRequest request = {.paths = &path, .path_count = 1, .threads = 2};
    ASSERT_OK(fw_line_set_load(&request, &set, NULL, &error), error);
    return set;
}

static const LineList *lines_of(const LineSet *set, const char *gas)
{
    size_t i = 0;
    while (i < set->count && strcmp(set->lists[i].gas, gas) != 0) {
        i++;
    }
    ck_assert_msg(i < set->count, "there are no lines of %s", gas);
    return &set->lists[i];
}

static void check_counts_and_edges(const LineSet *set)
{
    /* The edges below 4500 cm-1 or so, as a separate implementation of the rule gives them. */
    const struct {
        const char *gas;
        size_t count;
        double edges[8];
    } expected[] = {
        {"H2O", 337269, {980, 2440, 4430}},
        {"CO2", 543825, {115, 1545, 2895, 4275}},
        {"O3", 449570, {470, 875, 1545, 2575, 3530}},
        {"N2O", 160478, {285, 815, 1500, 2020, 2370, 2690, 2975}},
        {"CO", 5381, {1050, 3085}},
        {"CH4", 450332, {795, 1995, 3410}},
        {"O2", 16474, {800, 2305}},
        {"N2", 1268, {0}},
    };
    ck_assert_uint_eq(set->count, COUNT_OF(expected));
    for (size_t g = 0; g < COUNT_OF(expected); g++) {
        const LineList *lines = lines_of(set, expected[g].gas);
        ck_assert_uint_eq(lines->count, expected[g].count);
        for (size_t e = 0; expected[g].edges[e] > 0.0; e++) {
            ck_assert_uint_lt(e, lines->band_edge_count);
            ck_assert_double_eq(lines->band_edges[e], expected[g].edges[e]);
        }
    }
}

static double intensity(const LineList *lines, size_t i)
{
    return lines->weight[i] * fw_line_radiation(lines->position[i]);
}

static double band_intensity(const LineList *lines, double low, double high)
{
    double sum = 0.0;
    for (size_t i = fw_line_list_search(lines, low); i < fw_line_list_search(lines, high); i++) {
        sum += intensity(lines, i);
    }
    return sum;
}

static bool has_partner(const LineList *built, size_t i, const LineList *real)
{
    const size_t end = fw_line_list_search(real, built->position[i] + 0.01);
    for (size_t j = fw_line_list_search(real, built->position[i] - 0.01); j < end; j++) {
        if (real->slots[real->slot[j]].number == built->slots[built->slot[i]].number &&
            fabsf(real->lower_energy[j] - built->lower_energy[i]) < 0.02F &&
            fabs(built->weight[i] / real->weight[j] - 1.0) < 0.2 &&
            fabsf(built->air_width[i] / real->air_width[j] - 1.0F) < 0.1F) {
            return true;
        }
    }
    return false;
}

static void check_builtin(const LineList *real)
{
    LineSet *set = load_path(BUILTIN_LINES);
    const LineList *built = &set->lists[0];
    ASSERT_CLOSE(band_intensity(built, 500, 850), band_intensity(real, 500, 850), 0.01);
    ASSERT_CLOSE(band_intensity(built, 2150, 2450), band_intensity(real, 2150, 2450), 0.01);
    size_t strong = 0;
    for (size_t i = 0; i < built->count; i++) {
        if (intensity(built, i) > 1e-22) {
            ck_assert_msg(has_partner(built, i, real), "no line like %.4f", built->position[i]);
            strong++;
        }
    }
    ck_assert_uint_gt(strong, 1000);
    fw_line_set_destroy(set);
}

START_TEST(hitran_has_its_band_systems_and_the_builtin_lines)
{
    TestPath path;
    if (shared_file("data/hitran", &path)) {
        LineSet *set = load_path(path.text);
        check_counts_and_edges(set);
        check_builtin(lines_of(set, "CO2"));
        fw_line_set_destroy(set);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, hitran_has_its_band_systems_and_the_builtin_lines);
}
