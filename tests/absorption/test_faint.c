/* Lines that the fast sum leaves out of all slabs at once, on seeded lists of mostly weak lines. */
#include <stdlib.h>

#include "base/constants.h"
#include "support/against_direct.h"
#include "support/one_gas.h"
#include "support/support.h"

enum {
    LINES = 2000,
    SLABS = 10,
    POINTS = 60,
    SEEDS = 6
};

typedef struct {
    double position[LINES], intensity[LINES], width[LINES], energy[LINES];
    LineList *lines;
    Absorber *absorber;
} Forest;

static void plant(Forest *forest, ModelKind kind, double low, double high)
{
    const LineArrays arrays = {.gas = "CO2",
                               .count = LINES,
                               .position = forest->position,
                               .intensity = forest->intensity,
                               .air_width = forest->width,
                               .lower_energy = forest->energy};
    ModelOptions model = fw_model_defaults();
    model.kind = kind;
    fw_error error;
    ASSERT_OK(fw_line_list_create(&arrays, &forest->lines, &error), error);
    ASSERT_OK(fw_absorber_create(forest->lines, &model, low, high, &forest->absorber, NULL, &error),
              error);
}

static void clear(Forest *forest)
{
    fw_absorber_destroy(forest->absorber);
    fw_line_list_destroy(forest->lines);
}

START_TEST(every_slab_keeps_the_tolerance)
{
    static const ModelKind kinds[] = {MODEL_PROJECTION, MODEL_VOIGT, MODEL_PROJECTION,
                                      MODEL_TRUNCATED};
    static Forest forest;
    uint64_t seed = 31 + 7919 * (uint64_t)_i;
    const double centre = random_logarithmic(&seed, 200.0, 6000.0);
    const double spread = random_logarithmic(&seed, 2.0, 150.0);
    const double decades = random_uniform(&seed, 1.0, 6.0);
    const double most_energy = random_logarithmic(&seed, 300.0, 12000.0);
    double wavenumber[POINTS];
    for (size_t n = 0; n < LINES; n++) {
        const double weakness = n < POINTS / 3 ? 0.0 : random_uniform(&seed, 2.0, 2.0 + decades);
        forest.position[n] = centre + random_uniform(&seed, -spread, spread);
        forest.intensity[n] = 1e-20 * pow(10.0, -weakness);
        forest.width[n] = random_uniform(&seed, 0.03, 0.1);
        forest.energy[n] = random_uniform(&seed, 0.0, most_energy);
        wavenumber[n % POINTS] = n < POINTS ? forest.position[n] : wavenumber[n % POINTS];
    }
    for (size_t i = 0; i < POINTS; i += 2) { /* the others stay at lines' centres */
        wavenumber[i] += random_logarithmic(&seed, 1e-3, 100.0);
    }
    sort_ascending(wavenumber, POINTS);
    const double low = wavenumber[0];
    const double high = wavenumber[POINTS - 1];
    plant(&forest, kinds[_i % 4], low, high);

    const double fraction = 0.01;
    const double amount = random_logarithmic(&seed, 1e14, 1e19);
    const double warmest = random_logarithmic(&seed, 200.0, 700.0);
    double column[SLABS];
    Slab slabs[SLABS];
    for (size_t s = 0; s < SLABS; s++) {
        const double pressure = random_logarithmic(&seed, 1e-4, 2.0);
        column[s] = amount * pressure;
        slabs[s] = (Slab){.pressure = pressure,
                          .temperature = random_uniform(&seed, 160.0, warmest),
                          .fraction = &fraction,
                          .column = &column[s],
                          .floor = random_logarithmic(&seed, 1e-3, 0.03)};
    }
    Block direct = {0};
    Block fast = {0};
    fw_error error;
    ASSERT_OK(fw_block_shape(&direct, SLABS, POINTS, false, &error), error);
    ASSERT_OK(fw_block_shape(&fast, SLABS, POINTS, true, &error), error);
    OneGas gas = {forest.absorber, slabs, METHOD_DIRECT, 1e-6, low, high, fw_isa_widest(), NULL};
    one_gas_depth(&gas, wavenumber, &direct);
    gas.method = METHOD_FAST;
    gas.tolerance = 1e-3;
    for (gas.isa = ISA_PORTABLE; gas.isa <= fw_isa_widest(); gas.isa++) {
        one_gas_depth(&gas, wavenumber, &fast);
        for (size_t s = 0; s < SLABS; s++) {
            for (size_t i = 0; i < POINTS; i++) {
                const double expected = fw_block_get(&direct, s, i);
                ck_assert_double_eq_tol(fw_block_get(&fast, s, i), expected,
                                        gas.tolerance * fmax(expected, slabs[s].floor));
            }
        }
    }
    fw_block_free(&direct);
    fw_block_free(&fast);
    clear(&forest);
}
END_TEST

/* Equal lines, whose peaks are ten times the error allowed. They are 0.1 cm-1 apart for a flux. For
 * means over 1 cm-1, they crowd into the first quarter of each. */
START_TEST(blurred_lines_keep_their_area)
{
    const bool means = _i == 1;
    static Forest forest;
    for (size_t n = 0; n < LINES; n++) {
        const double offset = (0.05 + 0.1 * (double)(n % 10)) / (means ? 4 : 1);
        forest.position[n] = 900.0 + floor((double)n / 10) + offset;
        forest.intensity[n] = 1e-24;
        forest.width[n] = 0.07;
        forest.energy[n] = 1000.0;
    }
    plant(&forest, MODEL_VOIGT, 990.0, 1010.0);
    const double fraction = 0.0;
    const double column = 2e17;
    const Slab slab = {0.1, REFERENCE_TEMPERATURE, &fraction, &column, 1e-3, {0}};
    const Absorber *absorber = forest.absorber;
    const LineSumRequest request = {.gases = &absorber,
                                    .gas_count = 1,
                                    .slabs = &slab,
                                    .slab_count = 1,
                                    .tolerance = 1e-3,
                                    .blur = {300.0, means ? 1.0 : INFINITY},
                                    .low = 990.0,
                                    .high = 1010.0,
                                    .part_low = 990.0,
                                    .part_high = 1010.0,
                                    .isa = fw_isa_widest()};
    const double wavenumber[] = {1002.0, 1002.05, 1002.6}; /* at lines, and between them */
    Block depth = {0};
    LineSum *sum = NULL;
    LineWorkspace *workspace = fw_line_workspace_create();
    fw_error error;
    ASSERT_OK(fw_block_shape(&depth, 1, 3, true, &error), error);
    ASSERT_OK(fw_line_sum_create(&request, &sum, NULL, &error), error);
    ASSERT_OK(fw_line_sum_evaluate(sum, workspace, wavenumber, &depth, NULL, &error), error);
    const double mean = 1e-24 * column / (means ? 0.025 : 0.1);
    ck_assert_double_eq_tol(fw_block_get(&depth, 0, 2), means ? 0.0 : mean, 0.005 * mean);
    ck_assert_double_eq_tol(fw_block_get(&depth, 0, 0), mean, 0.005 * mean);
    ck_assert_double_eq_tol(fw_block_get(&depth, 0, 1), mean, 0.005 * mean);
    fw_line_sum_destroy(sum);
    fw_line_workspace_destroy(workspace);
    fw_block_free(&depth);
    clear(&forest);
}
END_TEST

void add_tests(TCase *tests)
{
    const char *seeds = getenv("FARWING_SEEDS");
    const int count = seeds != NULL ? (int)strtol(seeds, NULL, 10) : SEEDS;
    tcase_add_loop_test(tests, every_slab_keeps_the_tolerance, 0, count);
    tcase_add_loop_test(tests, blurred_lines_keep_their_area, 0, 2);
}
