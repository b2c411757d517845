#include <stdio.h>

#include "base/constants.h"
#include "base/gas.h"
#include "lines/partition_sum.h"
#include "lines/records.h"

static fw_error error;

static double partition_sum(int molecule, int number, double temperature)
{
    double sum = 0.0;
    ASSERT_OK(fw_partition_sum(fw_isotopologue_find(molecule, number), temperature, &sum, &error),
              error);
    return sum;
}

START_TEST(partition_sums_match_tips)
{
    /* From hitran-api 1.3.0.0, at nodes, between them, and in the first and last intervals. */
    const struct {
        int molecule, number;
        double temperature, sum;
    } cases[] = {
        {1, 1, 296.0, 174.5813504},  {1, 1, 1.0, 1},
        {1, 1, 7.5, 1.095549116},    {1, 7, 5995.0, 1955294.875},
        {2, 1, 288.0, 276.3609152},  {2, 1, 200.0, 181.2909},
        {2, 1, 14.2, 12.80566874},   {2, 12, 333.3, 25941.77784},
        {3, 1, 1000.0, 53291.7},     {3, 5, 151.7, 7609.474283},
        {5, 1, 8888.0, 11798.1716},  {6, 1, 220.0, 376.7488},
        {7, 3, 2005.0, 27025.37375}, {31, 2, 10.0, 3.941118},
        {61, 2, 250.5, 336436.5436},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_CLOSE(partition_sum(cases[i].molecule, cases[i].number, cases[i].temperature),
                     cases[i].sum, 1e-7);
    }
    ASSERT_CLOSE(partition_sum(34, 1, 296.0), 6.7212, 1e-4); /* atomic oxygen, as in molparam */
}
END_TEST

START_TEST(every_molecule_has_its_isotopologues)
{
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        size_t count = 0;
        const Isotopologue *all = fw_isotopologues_of(m, &count);
        ck_assert(count >= 1 && 2 * count <= MAX_ISOTOPOLOGUES);
        ASSERT_CLOSE(all[0].gas.molar_mass, fw_gas_of_molecule(m)->molar_mass, 0.02);
        for (size_t i = 0; i < count; i++) {
            ck_assert_int_eq(all[i].number, i + 1);
            ck_assert(partition_sum(m, all[i].number, 150) < partition_sum(m, all[i].number, 400));
        }
    }
    ck_assert_int_eq(fw_isotopologue_find(MOLECULE_CO2, 9)->global, 121);
    ck_assert(fw_isotopologue_find(MOLECULE_CO2, 13) == NULL && fw_isotopologue_find(0, 1) == NULL);
}
END_TEST

START_TEST(arrays_become_a_sorted_list)
{
    const LineArrays arrays = {.gas = "o3",
                               .count = 3,
                               .position = (double[]){1000.0, 0.001, 700.0},
                               .intensity = (double[]){1e-20, 2e-30, 3e-20},
                               .air_width = (double[]){0.05, 0.06, 0.07},
                               .self_width = (double[]){0.1, 0.0, 0.1},
                               .lower_energy = (double[]){-1.0, -250.0, 10.0},
                               .isotopologue = (int[]){1, 5, 1}};
    LineList *lines = NULL;
    ASSERT_OK(fw_line_list_create(&arrays, &lines, &error), error);
    ck_assert_str_eq(lines->gas, "O3");
    ASSERT_CLOSE(lines->weight[0], 2e-30 * 296.0 / (1.438776877 * 1e-6), 1e-5);
    ASSERT_CLOSE(lines->weight[1], 3e-20 / (700.0 * (1.0 - exp(-1.438776877 * 700 / 296))), 1e-14);
    ck_assert(lines->self_width[0] == 0.06F && lines->lower_energy[0] == 250.0F);
    ck_assert(lines->lower_energy[2] == 0.0F && lines->weight[3 + LINE_PADDING - 1] == 0.0);
    ck_assert(fw_line_list_search(lines, 700.0) == 1 && fw_line_list_search(lines, 1e4) == 3);
    ck_assert(lines->slot_count == 3 && lines->slots[lines->slot[0]].number == 5);
    ck_assert_ptr_null(lines->shape[BROADENER_AIR][SHAPE_DICKE]);

    double ratios[MAX_ISOTOPOLOGUES];
    ASSERT_OK(fw_line_list_partition_ratios(lines, 200.0, ratios, &error), error);
    ck_assert(ratios[lines->slot[1]] == partition_sum(3, 1, 296.0) / partition_sum(3, 1, 200.0));
    ck_assert(ratios[lines->slot[2]] == 1.0);
    ASSERT_BAD_INPUT(fw_line_list_partition_ratios(lines, 1001.0, ratios, &error), error,
                     "O3 isotopologue 1, (16O)3, which run from 1 to 1000 K");
    ASSERT_BAD_INPUT(fw_line_list_partition_ratios(lines, NAN, ratios, &error), error, "outside");
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(bad_arrays_are_refused)
{
    double values[] = {1000.0, 1e-20, 0.07};
    LineArrays arrays = {.gas = "CO2", .count = 1, .position = values, .intensity = values + 1};
    LineList *lines = NULL;
    ASSERT_BAD_INPUT(fw_line_list_create(&arrays, &lines, &error), error, "air widths");
    arrays.air_width = values + 2;
    values[2] = -0.07;
    ASSERT_BAD_INPUT(fw_line_list_create(&arrays, &lines, &error), error,
                     "index 0: the line's air width is negative");
    values[0] = NAN;
    ASSERT_BAD_INPUT(fw_line_list_create(&arrays, &lines, &error), error, "wavenumber");
    arrays.gas = "CFC-11";
    ASSERT_BAD_INPUT(fw_line_list_create(&arrays, &lines, &error), error, "cross-section table");
}
END_TEST

/* The edge between two lines of equal weight, or 0 if there is none. */
static double edge_between(double low, double high)
{
    const double position[] = {low, high};
    const LineArrays arrays = {.gas = "CO",
                               .count = 2,
                               .position = position,
                               .intensity = position,
                               .air_width = (double[]){0.1, 0.1}};
    LineList *lines = NULL;
    ASSERT_OK(fw_line_list_create(&arrays, &lines, &error), error);
    ck_assert_uint_le(lines->band_edge_count, 1);
    const double edge = lines->band_edge_count > 0 ? lines->band_edges[0] : 0.0;
    fw_line_list_destroy(lines);
    return edge;
}

/* Midway the smoothed weight is 2 exp(-d^2 / 8 sigma^2) of the peaks': 1/30 at d = 171.7 cm-1. */
START_TEST(band_systems_part_at_deep_minima)
{
    ck_assert(edge_between(5000.0, 5170.0) == 0.0);
    ck_assert(edge_between(5000.0, 5180.0) == 5090.0);
    ck_assert(edge_between(5000.0, 15000.0) == 10000.0);
}
END_TEST

START_TEST(the_builtin_list_says_what_it_is)
{
    LineSet *set = load(BUILTIN_LINES);
    assert_warned("demonstration");
    ck_assert(set->demonstration && set->count == 1);
    const LineList *lines = &set->lists[0];
    ck_assert_int_eq(lines->molecule, MOLECULE_CO2);
    ck_assert_uint_eq(lines->band_edge_count, 1);
    /* R(16) of the 4.3 um band is the strongest line of all, and there is no R(17). */
    const size_t strongest = fw_line_list_search(lines, 2361.465);
    ASSERT_CLOSE(lines->position[strongest], 2361.4659, 1e-7);
    for (size_t i = 0; i < lines->count; i++) {
        if (lines->weight[i] > lines->weight[strongest] ||
            (fabs(lines->position[i] - 2362.14) < 0.3 &&
             lines->weight[i] > 0.01 * lines->weight[strongest])) {
            ck_abort_msg("a strong line at %g cm-1", lines->position[i]);
        }
    }
    fw_line_set_destroy(set);
}
END_TEST

START_TEST(isotopologues_are_gases_by_name)
{
    const Isotopologue *carbon = fw_isotopologue_find(MOLECULE_CO2, 2);
    static const char *const names[] = {"13CO2", "co2(2)", "13-CO₂", "(13C)(16O)2"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ck_assert_ptr_eq(fw_isotopologue_named(names[i]), carbon);
        ck_assert_str_eq(fw_gas_canonical(names[i]), "13CO2");
    }
    ck_assert_ptr_eq(fw_gas_whole(fw_gas_find("HDO")), fw_gas_find("H2O"));
    ck_assert(fw_isotopologue_named("CO2") == NULL && fw_gas_find("CO2(13)") == NULL);
    size_t count = 0;
    const Isotopologue *all = fw_isotopologues_of(0, &count);
    for (size_t i = 0; i < count; i++) {
        char name[GAS_NAME_SIZE];
        (void)snprintf(name, sizeof name, "%s(%d)", fw_gas_of_molecule(all[i].molecule)->name,
                       all[i].number);
        ck_assert(fw_isotopologue_named(name) == &all[i] &&
                  fw_gas_find(all[i].gas.name) == &all[i].gas);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, isotopologues_are_gases_by_name);
    tcase_add_test(tests, partition_sums_match_tips);
    tcase_add_test(tests, every_molecule_has_its_isotopologues);
    tcase_add_test(tests, arrays_become_a_sorted_list);
    tcase_add_test(tests, bad_arrays_are_refused);
    tcase_add_test(tests, band_systems_part_at_deep_minima);
    tcase_add_test(tests, the_builtin_list_says_what_it_is);
}
