#include <stdlib.h>

#include "base/constants.h"
#include "column/diagnostics.h"
#include "support/column.h"
#include "transfer/flux.h"

#define STEFAN_BOLTZMANN 5.670374419e-8 /* W m-2 K-4 */

enum {
    LEVELS = COLUMN_LAYERS + 1,
    TROPOPAUSE = 4
};

/* The caller frees the sums. */
static double *flux_sums(const Column *column, const FluxOptions *options, bool responses,
                         FluxPlan *plan)
{
    fw_error error;
    ASSERT_OK(fw_flux_plan(options, LEVELS, responses, plan, &error), error);
    double *sums = calloc(fw_flux_sum_count(plan), sizeof *sums);
    const FluxPoints points = {column->wavenumber, column->weight, NULL};
    ASSERT_OK(fw_flux_add(plan, &column->scene, TROPOPAUSE, points, &column->depth, sums, &error),
              error);
    return sums;
}

/* E_n(x) for n of 1 or more and x up to a few, from the series of E_1 and the recurrence. */
static double exponential_integral(int order, double x)
{
    if (x <= 0.0) {
        return 1.0 / (order - 1);
    }
    double value = -0.57721566490153286 - log(x);
    double term = -1.0;
    for (int k = 1; k < 60; k++) {
        term *= -x / k;
        value += term / k;
    }
    for (int n = 1; n < order; n++) {
        value = (exp(-x) - x * value) / n;
    }
    return value;
}

/* The flux from a slab of this depth whose sigma T^4 is `near` at its near side and grows by
 * `slope` for each unit of depth. */
static double slab_flux(double near, double slope, double depth)
{
    const double e3 = exponential_integral(3, depth);
    return near * (1.0 - 2.0 * e3) +
           2.0 * slope * (1.0 / 3.0 - exponential_integral(4, depth) - depth * e3);
}

START_TEST(a_grey_atmosphere_matches_the_exponential_integrals)
{
    const double total = 3.0;
    const double top = 120.0;  /* W/m2: sigma T^4 there */
    const double slope = 90.0; /* and its rise with optical depth */
    const double layer_depth = total / COLUMN_LAYERS;
    Column column;
    column_create(&column, _i, 0.0, 6000.0, 1201);
    for (size_t l = 0; l < COLUMN_LAYERS; l++) {
        const double bottom = top + slope * (total - layer_depth * (double)l);
        Layer *layer = &column.layer[l];
        layer->bottom_temperature = pow(bottom / STEFAN_BOLTZMANN, 0.25);
        layer->temperature = pow((bottom - 0.5 * slope * layer_depth) / STEFAN_BOLTZMANN, 0.25);
        layer->top_temperature = pow((bottom - slope * layer_depth) / STEFAN_BOLTZMANN, 0.25);
        for (size_t i = 0; i < column.depth.count; i++) {
            fw_block_set(&column.depth, l, i, layer_depth);
        }
    }
    column.scene.surface_temperature = 300.0;
    column.scene.surface_emissivity = 0.8;
    const double leaving = 0.8 * STEFAN_BOLTZMANN * pow(300.0, 4) +
                           0.2 * slab_flux(top + slope * total, -slope, total);

    static const size_t angles[] = {3, 16};
    /* W/m2. Three angles miss a slab's transmittance by up to 8.4e-4. */
    const double bound[] = {8.4e-4 * leaving, 5e-4};
    for (size_t a = 0; a < COUNT_OF(angles); a++) {
        FluxPlan plan;
        double *sums = flux_sums(&column, &(FluxOptions){.angles = angles[a]}, false, &plan);
        for (size_t level = 0; level < LEVELS; level++) {
            const double below = layer_depth * (double)level;
            const double here = top + slope * (total - below);
            ck_assert_double_eq_tol(sums[fw_flux_offset(&plan, FLUX_DOWN) + level],
                                    slab_flux(here, -slope, total - below), bound[a]);
            ck_assert_double_eq_tol(sums[fw_flux_offset(&plan, FLUX_UP) + level],
                                    slab_flux(here, slope, below) +
                                        2.0 * leaving * exponential_integral(3, below),
                                    bound[a]);
        }
        free(sums);
    }
    column_free(&column);
}
END_TEST

START_TEST(heating_rates_add_up_to_the_flux_divergence)
{
    uint64_t seed = 21;
    Column column;
    column_create(&column, _i, 500.0, 900.0, 1001);
    column_randomise_temperatures(&column, &seed, 200.0, 300.0);
    column_randomise_depths(&column, &seed, 1e-3, 30.0);
    FluxPlan plan;
    double *up = flux_sums(&column, &(FluxOptions){.angles = 3}, false, &plan);
    const double *down = up + fw_flux_offset(&plan, FLUX_DOWN);
    double pressure[LEVELS];
    for (size_t level = 0; level < LEVELS; level++) {
        pressure[level] = 1e5 * exp(-0.7 * (double)level);
    }
    double rate[COLUMN_LAYERS];
    fw_heating_rates(&fw_earth, LEVELS, pressure, (Fluxes){up, down}, rate);
    double absorbed = 0.0;
    for (size_t l = 0; l < COLUMN_LAYERS; l++) {
        absorbed += rate[l] / 86400.0 * 1004.64 * (pressure[l] - pressure[l + 1]) / 9.80665;
    }
    ASSERT_CLOSE(absorbed, (down[LEVELS - 1] - up[LEVELS - 1]) - (down[0] - up[0]), 1e-12);
    free(up);
    column_free(&column);
}
END_TEST

/* Under 1e-7 of the flux is absorbed, so the difference of two rounded fluxes would be noise. */
START_TEST(a_very_thin_layer_keeps_its_heating)
{
    const double depth = 1e-11;
    Column column;
    column_create(&column, _i, 0.0, 6000.0, 1201);
    column.scene.surface_temperature = 280.0;
    for (size_t i = 0; i < column.depth.count; i++) {
        fw_block_set(&column.depth, COLUMN_LAYERS - 1, i, depth);
    }
    FluxPlan plan;
    double *up = flux_sums(&column, &(FluxOptions){.angles = 16}, false, &plan);
    const double *down = up + fw_flux_offset(&plan, FLUX_DOWN);
    const double absorbed =
        (down[LEVELS - 1] - down[LEVELS - 2]) - (up[LEVELS - 1] - up[LEVELS - 2]);
    ASSERT_CLOSE(absorbed, 2.0 * depth * STEFAN_BOLTZMANN * (pow(280.0, 4) - 2.0 * pow(250.0, 4)),
                 1e-3);
    free(up);
    column_free(&column);
}
END_TEST

START_TEST(each_band_holds_its_own_points)
{
    const double edges[] = {510.0, 520.0, 520.01, 520.02, 600.0};
    Column column;
    column_create(&column, _i, 500.0, 650.0, 301);
    FluxPlan plan;
    double *sums = flux_sums(&column, &(FluxOptions){2, edges, 4}, false, &plan);
    double expected[5] = {0};
    for (size_t i = 0; i < column.depth.count; i++) {
        const double nu = column.wavenumber[i];
        const double flux = PI * column.weight[i] * (double)textbook_planck(nu, 250.0);
        expected[4] += flux;
        for (size_t band = 0; band < 4; band++) {
            const bool below_end = band == 3 ? nu <= edges[4] : nu < edges[band + 1];
            expected[band] += nu >= edges[band] && below_end ? flux : 0.0;
        }
    }
    ASSERT_CLOSE(sums[fw_flux_offset(&plan, FLUX_UP) + 5], expected[4], 1e-6);
    for (size_t band = 0; band < 4; band++) {
        ASSERT_CLOSE(sums[fw_flux_band_offset(&plan, band, FLUX_UP) + 5], expected[band], 1e-6);
    }
    free(sums);
    column_free(&column);
}
END_TEST

static void warm_layer(Column *column, size_t l, double change)
{
    column->layer[l].temperature += change;
    for (size_t level = l; level <= l + 1; level++) {
        const double share = change * fw_flux_level_share(level, TROPOPAUSE, LEVELS);
        column->layer[level - 1].top_temperature += share;
        if (level < COLUMN_LAYERS) {
            column->layer[level].bottom_temperature += share;
        }
    }
}

START_TEST(responses_match_finite_differences)
{
    uint64_t seed = 22;
    const FluxOptions options = {.angles = 3};
    Column column;
    column_create(&column, _i, 600.0, 700.0, 503);
    column_randomise_temperatures(&column, &seed, 200.0, 280.0);
    column_randomise_depths(&column, &seed, 1e-3, 30.0);
    FluxPlan plan;
    double *sums = flux_sums(&column, &options, true, &plan);
    for (size_t l = TROPOPAUSE; l < COLUMN_LAYERS; l++) {
        FluxPlan plain;
        warm_layer(&column, l, 1.0);
        double *warm = flux_sums(&column, &options, false, &plain);
        warm_layer(&column, l, -2.0);
        double *cold = flux_sums(&column, &options, false, &plain);
        warm_layer(&column, l, 1.0);
        for (size_t level = TROPOPAUSE; level < LEVELS; level++) {
            const double change =
                (warm[LEVELS + level] - cold[LEVELS + level]) - (warm[level] - cold[level]);
            ck_assert_double_eq_tol(sums[fw_flux_response_offset(&plan, l) + level], 0.5 * change,
                                    3e-5);
        }
        free(warm);
        free(cold);
    }
    free(sums);
    column_free(&column);
}
END_TEST

START_TEST(bad_options_are_refused)
{
    const double edges[] = {10.0, 700.0, 500.0};
    FluxPlan plan;
    fw_error error;
    ASSERT_BAD_INPUT(fw_flux_plan(&(FluxOptions){0}, 5, false, &plan, &error), error, "angles");
    ASSERT_BAD_INPUT(fw_flux_plan(&(FluxOptions){.angles = 17}, 5, false, &plan, &error), error,
                     "from 1 to 16");
    ASSERT_BAD_INPUT(fw_flux_plan(&(FluxOptions){3, edges, 2}, 5, false, &plan, &error), error,
                     "must ascend");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_grey_atmosphere_matches_the_exponential_integrals, 0,
                        KERNEL_CASES);
    tcase_add_loop_test(tests, heating_rates_add_up_to_the_flux_divergence, 0, KERNEL_CASES);
    tcase_add_loop_test(tests, a_very_thin_layer_keeps_its_heating, 0, KERNEL_CASES);
    tcase_add_loop_test(tests, each_band_holds_its_own_points, 0, KERNEL_CASES);
    tcase_add_loop_test(tests, responses_match_finite_differences, 0, KERNEL_CASES);
    tcase_add_test(tests, bad_options_are_refused);
}
