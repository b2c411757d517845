/* The vector kernels, on seeded random tables, against the same sum made one point at a time. */
#include <stdlib.h>

#include "absorption/continua/samples.h"
#include "base/constants.h"

enum {
    SLABS = 40,
    SETS = 30, /* more than the kernel interpolates at a time */
    KNOTS = 401,
    POINTS = 2500
};

typedef struct {
    Tables *tables;
    Cell cells[SLABS];
    double values[SETS][KNOTS]; /* SF6 from 120 to 160 cm-1, at 200, 205, ... K */
} World;

static TestPath save_random_sets(World *world, uint64_t *seed)
{
    TextBuffer text = {0};
    for (int set = 0; set < SETS; set++) {
        fw_buffer_add(&text, "SF6 120 160 %d %d 0\n", KNOTS, 200 + 5 * set);
        for (int knot = 0; knot < KNOTS; knot++) {
            const int digits = (int)random_uniform(seed, 100, 999);
            world->values[set][knot] = digits * 1e-20;
            fw_buffer_add(&text, "%de-20\n", digits);
        }
    }
    return save_text("sf6.xsc", &text);
}

static World *make_world(uint64_t *seed)
{
    World *world = calloc(1, sizeof *world);
    ck_assert_ptr_nonnull(world);
    const double foreign[] = {1e-25, 1e-25, 1e-25, 1e-25, 1e-25, 1e-25, 1e-25};
    const double zeros[7] = {0};
    const TestPath continuum =
        save_continuum("ckd.nc", &(ContinuumSample){100, 10, 7, zeros, foreign, zeros});
    TextBuffer text = {0};
    add_cia_set(&text, "CO2-CO2", 150, 170, 11, 250, 1e-44, 2e-44);
    const TestPath pairs = save_text("co2.cia", &text);
    const TestPath sets = save_random_sets(world, seed);
    const char *pairs_path = pairs.text;
    const CrossSectionFile file = {"SF6", sets.text};
    const TableFiles files = {CONTINUUM_MT_CKD, continuum.text, &pairs_path, 1, &file, 1, false};
    fw_error error;
    ASSERT_OK(fw_tables_load(&files, &world->tables, NULL, &error), error);
    for (size_t s = 0; s < SLABS; s++) {
        world->cells[s] =
            (Cell){random_uniform(seed, 0.5, 1),
                   200.5 + 3.6 * (double)s,
                   1e5,
                   {[AT_H2O] = s % 3 == 0 ? 0.0 : 0.01, [AT_CO2] = 0.5, [AT_SF6] = 1e-7}};
    }
    return world;
}

static void free_world(World *world)
{
    fw_tables_destroy(world->tables);
    free(world);
}

/* Catmull-Rom in its textbook form, on nodes whose coefficient is the same everywhere. */
static double expected_continuum(const Cell *cell, double wavenumber)
{
    const double start = fmin(10.0 * floor(wavenumber / 10.0), 150.0);
    const double t = (wavenumber - start) / 10.0;
    const double weight[] = {-t + 2 * t * t - t * t * t, 2 - 5 * t * t + 3 * t * t * t,
                             t + 4 * t * t - 3 * t * t * t, -t * t + t * t * t};
    double radiation = 0.0;
    for (int k = 0; k < 4; k++) {
        const double node = start + 10.0 * (k - 1);
        radiation +=
            0.5 * weight[k] * node * tanh(0.5 * SECOND_RADIATION * node / cell->temperature);
    }
    return 1e-25 * 0.99 * cell->pressure * 1013.25 / 1013 * 296 / cell->temperature * radiation;
}

static double expected_depth(const World *world, const Cell *cell, double wavenumber)
{
    double per_molecule = 0.0; /* cm2, of air */
    if (wavenumber >= 100 && wavenumber <= 160) {
        per_molecule += cell->fraction[AT_H2O] * expected_continuum(cell, wavenumber);
    }
    if (wavenumber >= 150 && wavenumber <= 170) {
        per_molecule += 0.25 * cell_density(cell) * 1e-44 * (1 + (wavenumber - 150) / 20);
    }
    if (wavenumber >= 120 && wavenumber < 160) {
        double set = 0.0;
        double knot = 0.0;
        const double warm = modf((cell->temperature - 200) / 5, &set);
        const double up = modf((wavenumber - 120) * 10, &knot);
        for (int k = 0; k < 2; k++) {
            const double *value = &world->values[(int)set + k][(int)knot];
            per_molecule +=
                1e-7 * (k == 1 ? warm : 1 - warm) * (value[0] * (1 - up) + value[1] * up);
        }
    }
    return per_molecule * cell_density(cell) * cell->length;
}

static Block filled_block(size_t count, bool single, double value)
{
    Block block = {0};
    ck_assert_int_eq(fw_block_shape(&block, SLABS, count, single, NULL), FW_OK);
    for (size_t i = 0; i < SLABS * count; i++) {
        fw_block_set(&block, i / count, i % count, value);
    }
    return block;
}

START_TEST(every_kernel_adds_the_plain_sum_on_any_grid)
{
    uint64_t seed = 11 + (uint64_t)_i;
    World *world = make_world(&seed);
    /* Far finer than the tables, about as fine, and all spacings mixed. */
    const double start[] = {149.5, 95.0, 90.0};
    const double least[] = {4e-4, 0.03, 1e-6};
    const double most[] = {4e-4, 0.04, 0.7};
    double wavenumber[POINTS] = {start[_i]};
    for (size_t i = 1; i < POINTS; i++) {
        wavenumber[i] = wavenumber[i - 1] + random_logarithmic(&seed, least[_i], most[_i]);
    }
    Block expected = filled_block(POINTS, false, 0.0);
    for (size_t i = 0; i < (size_t)SLABS * POINTS; i++) {
        fw_block_set(&expected, i / POINTS, i % POINTS,
                     expected_depth(world, &world->cells[i / POINTS], wavenumber[i % POINTS]));
    }
    for (int variant = 0; variant < 2 * ((int)fw_isa_widest() + 1); variant++) {
        const bool single = variant % 2 == 1;
        const TableSumRequest request = {.tables = world->tables, .high = 1e3, .isa = variant / 2};
        TableSum *sum = plan_cells(request, world->cells, SLABS, NULL);
        Block depth = filled_block(POINTS, single, 0.125);
        Block window = depth; /* leaves out the first 3 points and the last 30 */
        window.values = (char *)depth.values + 3 * (single ? sizeof(float) : sizeof(double));
        window.count = POINTS - 33;
        fw_table_sum_add(sum, wavenumber + 3, &window);
        for (size_t i = 0; i < (size_t)SLABS * POINTS; i++) {
            const size_t point = i % POINTS;
            const bool inside = point >= 3 && point < POINTS - 30;
            ASSERT_CLOSE(fw_block_get(&depth, i / POINTS, point),
                         0.125 + (inside ? fw_block_get(&expected, i / POINTS, point) : 0.0),
                         single ? 2e-6 : 1e-9);
        }
        fw_block_free(&depth);
        fw_table_sum_destroy(sum);
    }
    fw_block_free(&expected);
    free_world(world);
}
END_TEST

START_TEST(absurd_amounts_stay_finite_in_single_precision)
{
    uint64_t seed = 6;
    World *world = make_world(&seed);
    world->cells[1].length = 1e200;
    TableSum *sum = plan_cells((TableSumRequest){.tables = world->tables, .high = 1e3},
                               world->cells, SLABS, NULL);
    Block depth = filled_block(1, true, 0.0);
    fw_table_sum_add(sum, &(double){155.0}, &depth);
    ck_assert(isfinite(fw_block_get(&depth, 1, 0)) && fw_block_get(&depth, 1, 0) > 1e20);
    fw_block_free(&depth);
    fw_table_sum_destroy(sum);
    free_world(world);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_kernel_adds_the_plain_sum_on_any_grid, 0, 3);
    tcase_add_test(tests, absurd_amounts_stay_finite_in_single_precision);
}
