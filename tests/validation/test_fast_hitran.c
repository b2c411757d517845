/* The fast sum against the direct sum on HITRAN's lines: every gas, from 2 atm to 0.001 hPa. */
#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "lines/line_set.h"
#include "support/against_direct.h"
#include "support/support.h"

enum {
    STRIDE = 41,
    GRID = 20 * STRIDE,
    SINGLES = 20 * STRIDE,
    POINTS = 3 * GRID + SINGLES
};

static const struct {
    const char *name;
    double fraction;
} gases[] = {{"H2O", 0.02}, {"CO2", 4e-4}, {"O3", 5e-6}, {"N2O", 3e-7},
             {"CO", 1e-7},  {"CH4", 2e-6}, {"O2", 0.209}};

static const struct {
    double pressure, temperature; /* atm, K */
} conditions[] = {{2.0, 400.0}, {0.3, 230.0}, {5e-3, 150.0}, {1e-3 / 1013.25, 300.0}};

/* The strongest of some lines drawn at random. */
static double strong_line(uint64_t *seed, const LineList *lines, int draws)
{
    const size_t first = fw_line_list_search(lines, 0.1);
    const size_t end = fw_line_list_search(lines, 1e4);
    size_t best = end - 1;
    for (int i = 0; i < draws; i++) {
        const size_t n = (size_t)random_uniform(seed, (double)first, (double)end);
        best = lines->weight[n] > lines->weight[best] ? n : best;
    }
    return lines->position[best];
}

/* Fine grids over the cores of a strong, a middling and a weak line, and single points. */
static void choose_points(uint64_t *seed, const LineList *lines, double pressure, double *points)
{
    size_t count = 0;
    for (int draws = 10000; draws > 0; draws /= 100) {
        const double line = strong_line(seed, lines, draws);
        const double span = 16.0 * (1e-6 * line + 0.05 * pressure);
        for (size_t i = 0; i < GRID; i++) {
            points[count++] = fmax(0.1, line - span / 2.0) + span * (double)i / GRID;
        }
    }
    while (count < POINTS) {
        points[count] =
            count % 2 == 0 ? random_uniform(seed, 0.1, 1e4) : random_logarithmic(seed, 0.1, 1e4);
        count++;
    }
    sort_ascending(points, POINTS);
}

START_TEST(real_lines_keep_the_tolerance)
{
    char name[64];
    (void)snprintf(name, sizeof name, "data/hitran/%s.par.gz", gases[_i].name);
    TestPath file;
    if (!shared_file(name, &file)) {
        return;
    }
    const char *path = file.text;
    LineSet *set = NULL;
    fw_error error;
    ASSERT_OK(fw_line_set_load(&(LineRequest){.paths = &path, .path_count = 1}, &set, NULL, &error),
              error);
    uint64_t seed = 77 + (uint64_t)_i;
    double points[POINTS];
    for (size_t c = 0; c < COUNT_OF(conditions); c++) {
        const bool cross_section = (c + (size_t)_i) % 2 == 0;
        const double pressure = conditions[c].pressure;
        choose_points(&seed, set->lists, pressure, points);
        const Trial trial = {.lines = set->lists,
                             .model = fw_model_defaults(),
                             .pressure = pressure,
                             .temperature = conditions[c].temperature,
                             .fraction = gases[_i].fraction,
                             /* about a scale height of air */
                             .column = cross_section ? 1.0 : 2e25 * pressure * gases[_i].fraction,
                             .floor = cross_section ? 0.0 : 1e-3,
                             .wavenumber = points,
                             .count = POINTS,
                             .stride = STRIDE,
                             .label = gases[_i].name};
        check_against_direct(&trial, (const double[]){1e-3, 1e-6, 0.0});
    }
    fw_line_set_destroy(set);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, real_lines_keep_the_tolerance, 0, COUNT_OF(gases));
}
