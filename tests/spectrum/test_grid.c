#include "base/constants.h"
#include "spectrum/grid.h"
#include "support/support.h"

static Grid make_grid(const SpectrumOptions *spectrum, double resolving_step)
{
    const GridRequest request = {
        .spectrum = spectrum, .resolving_step = resolving_step, .rows = 45};
    Grid grid;
    fw_error error;
    ASSERT_OK(fw_grid_create(&request, &grid, NULL, &error), error);
    return grid;
}

START_TEST(both_ends_are_included_despite_rounding)
{
    Grid grid = make_grid(&(SpectrumOptions){.low = 0.1, .high = 0.7, .step = 0.1}, 0);
    ck_assert_uint_eq(grid.samples.count, 7);
    ASSERT_CLOSE(fw_axis_wavenumber(&grid.samples, 6), 0.7, 1e-15);
    fw_grid_free(&grid);
    grid = make_grid(&(SpectrumOptions){.low = 0.1, .high = 0.79, .step = 0.1}, 0);
    ck_assert_uint_eq(grid.samples.count, 7);
    fw_grid_free(&grid);
}
END_TEST

START_TEST(points_are_sorted_by_wavenumber_and_count_once)
{
    const double points[] = {10, 20, 5, 10};
    Grid grid = make_grid(
        &(SpectrumOptions){.unit = SPECTRAL_MICROMETRE, .points = points, .point_count = 4}, 0);
    ck_assert_uint_eq(grid.stored.count, 3);
    ASSERT_CLOSE(fw_axis_wavenumber(&grid.stored, 0), 500, 1e-15);
    ASSERT_CLOSE(fw_axis_wavenumber(&grid.stored, 2), 2000, 1e-15);
    ck_assert(fw_axis_value(&grid.stored, 1) == 10);
    fw_grid_free(&grid);
}
END_TEST

START_TEST(a_wide_fine_range_has_chunks_of_16_wavenumbers)
{
    Grid grid = make_grid(&(SpectrumOptions){.low = 10, .high = 3250, .step = 0.00029}, 0);
    ck_assert_uint_eq(grid.chunk_count, 204);
    for (size_t chunk = 1; chunk < grid.chunk_count; chunk++) {
        const double border = 16.0 * (double)chunk;
        ck_assert(fw_axis_wavenumber(&grid.samples, grid.chunk_start[chunk] - 1) < border);
        ck_assert(fw_axis_wavenumber(&grid.samples, grid.chunk_start[chunk]) >= border);
    }
    fw_grid_free(&grid);
}
END_TEST

START_TEST(chunks_cover_any_grid_and_stay_small)
{
    uint64_t seed = 3;
    for (int i = 0; i < 200; i++) {
        SpectrumOptions spectrum = {.unit = (SpectralUnit)(i % 4)};
        spectrum.low = random_logarithmic(&seed, 20, 1e4);
        spectrum.high = spectrum.low * (1 + random_logarithmic(&seed, 1e-4, 10));
        spectrum.step = (spectrum.high - spectrum.low) / random_logarithmic(&seed, 0.5, 3e7);
        Grid grid = make_grid(&spectrum, 0);
        ck_assert_uint_eq(grid.chunk_start[0], 0);
        ck_assert_uint_eq(grid.chunk_start[grid.chunk_count], grid.samples.count);
        ck_assert_uint_le(grid.longest_chunk, 65536);
        bool sound = true;
        for (size_t chunk = 0; chunk < grid.chunk_count; chunk++) {
            const size_t count = grid.chunk_start[chunk + 1] - grid.chunk_start[chunk];
            sound = sound && count > 0 && count <= grid.longest_chunk;
        }
        ck_assert(sound);
        fw_grid_free(&grid);
    }
}
END_TEST

START_TEST(the_default_step_is_round_and_ends_on_the_range)
{
    Grid grid = make_grid(&(SpectrumOptions){.low = 500, .high = 600}, 0.0037);
    ASSERT_CLOSE(grid.samples.step, 0.002, 1e-12);
    fw_grid_free(&grid);
    grid = make_grid(&(SpectrumOptions){.unit = SPECTRAL_MICROMETRE, .low = 7, .high = 13}, 0.0037);
    ASSERT_CLOSE(fw_axis_value(&grid.stored, 0), 13, 1e-12);
    ASSERT_CLOSE(fw_axis_value(&grid.stored, grid.stored.count - 1), 7, 1e-12);
    ASSERT_CLOSE(grid.samples.step, 0.002, 1e-4);
    fw_grid_free(&grid);
}
END_TEST

START_TEST(the_resolving_step_is_half_the_narrowest_width_that_absorbs)
{
    const LineArrays arrays = {.gas = "CO2",
                               .count = 1,
                               .position = (double[]){700},
                               .intensity = (double[]){1e-20},
                               .air_width = (double[]){0.08}};
    LineList *lines = NULL;
    Absorber *gas = NULL;
    fw_error error;
    const ModelOptions model = fw_model_defaults();
    ASSERT_OK(fw_line_list_create(&arrays, &lines, &error), error);
    ASSERT_OK(fw_absorber_create(lines, &model, 690, 710, &gas, NULL, &error), error);
    double thin_column = 1;
    const Slab slabs[] = {{1, 296, &(double){0}, &(double){1e20}, 0, {0}},
                          {1e-8, 296, &(double){0}, &thin_column, 0, {0}}};
    LineSumRequest request = {.gases = (const Absorber *const *)&gas,
                              .gas_count = 1,
                              .slabs = slabs,
                              .slab_count = 2,
                              .tolerance = 1e-3,
                              .low = 690,
                              .high = 710};
    ASSERT_CLOSE(fw_grid_resolving_step(&request), 0.04, 1e-3);
    thin_column = 1e17;
    ASSERT_CLOSE(fw_grid_resolving_step(&request), 3.581e-7 * 700 * sqrt(296 / 43.99) / 2, 1e-3);
    request.low = 705;
    ck_assert(fw_grid_resolving_step(&request) == 0);
    fw_absorber_destroy(gas);
    fw_line_list_destroy(lines);
}
END_TEST

START_TEST(bad_spectra_are_refused)
{
    const double zero = 0;
    const struct {
        SpectrumOptions spectrum;
        const char *words;
    } cases[] = {
        {{.low = 850, .high = 500}, "reversed"},
        {{.low = 500, .high = 500}, "empty"},
        {{.low = -1, .high = 500}, "not positive"},
        {{.low = 1, .high = 2e6}, "check spectrum.unit"},
        {{.low = 500, .high = 850, .step = 1e-12}, "3.5e+14 points, a result of at least 4.2 PB"},
        {{.low = 500, .high = 500 + 1e-9, .step = 1e-15}, "tell the points apart"},
        {{.unit = SPECTRAL_NANOMETRE, .points = &zero, .point_count = 1}, "not positive"},
    };
    fw_error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_BAD_INPUT(fw_spectrum_check(&cases[i].spectrum, &error), error, cases[i].words);
    }
    const SpectrumOptions coarse = {.low = 500, .high = 850, .step = 2, .average = 1};
    Grid grid;
    ASSERT_BAD_INPUT(fw_grid_create(&(GridRequest){.spectrum = &coarse}, &grid, NULL, &error),
                     error, "too coarse for the average");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, both_ends_are_included_despite_rounding);
    tcase_add_test(tests, points_are_sorted_by_wavenumber_and_count_once);
    tcase_add_test(tests, a_wide_fine_range_has_chunks_of_16_wavenumbers);
    tcase_add_test(tests, chunks_cover_any_grid_and_stay_small);
    tcase_add_test(tests, the_default_step_is_round_and_ends_on_the_range);
    tcase_add_test(tests, the_resolving_step_is_half_the_narrowest_width_that_absorbs);
    tcase_add_test(tests, bad_spectra_are_refused);
}
