#include "base/constants.h"
#include "support/column.h"
#include "transfer/planck.h"

enum {
    POINTS = 701
};

typedef struct {
    Segment up[COLUMN_LAYERS], down[COLUMN_LAYERS];
    Ray nadir, zenith;
    double transmittance[POINTS], radiance[POINTS];
} Views;

static void make_views(const Column *column, double factor, Views *views)
{
    for (size_t l = 0; l < COLUMN_LAYERS; l++) {
        const Layer *layer = &column->layer[l];
        views->up[l] = (Segment){l, factor, layer->bottom_temperature, layer->top_temperature, l};
        views->down[COLUMN_LAYERS - 1 - l] =
            (Segment){l, factor, layer->top_temperature, layer->bottom_temperature, l};
    }
    views->nadir =
        (Ray){RAY_FROM_SURFACE, COLUMN_LAYERS, views->up, COLUMN_LAYERS, .reflected = views->down};
    views->zenith = (Ray){RAY_FROM_SPACE, COLUMN_LAYERS, .segments = views->down};
}

static void look(const Column *column, const Ray *ray, Views *views)
{
    fw_error error;
    ASSERT_OK(fw_radiance(&column->scene, ray, column->wavenumber, &column->depth,
                          views->transmittance, views->radiance, &error),
              error);
}

static long double along(const Column *column, const Segment *segments, size_t i,
                         long double radiance)
{
    for (size_t s = 0; s < COLUMN_LAYERS; s++) {
        const size_t l = segments[s].layer;
        radiance = through_layer(radiance, segments[s].factor * fw_block_get(&column->depth, l, i),
                                 column->wavenumber[i], segments[s].near_temperature,
                                 column->layer[l].temperature);
    }
    return radiance;
}

static double emissivity_at(const Scene *scene, double wavenumber)
{
    const EmissivitySpectrum *spectrum = scene->emissivity;
    if (spectrum == NULL) {
        return scene->surface_emissivity;
    }
    const double *x = spectrum->wavenumber;
    const double *y = spectrum->value;
    for (size_t n = 0; n + 1 < spectrum->count; n++) {
        if (x[n] < wavenumber && wavenumber <= x[n + 1]) {
            return y[n] + (y[n + 1] - y[n]) * (wavenumber - x[n]) / (x[n + 1] - x[n]);
        }
    }
    return y[wavenumber <= x[0] ? 0 : spectrum->count - 1];
}

/* Both views against the textbook, at every third point. */
static void check_views(const Column *column)
{
    const Scene *scene = &column->scene;
    const double bound = 0.1 * scene->tolerance;
    static Views nadir;
    static Views zenith;
    make_views(column, 1.3, &nadir);
    look(column, &nadir.nadir, &nadir);
    look(column, &nadir.zenith, &zenith);
    for (size_t i = 0; i < POINTS; i += 3) {
        const double nu = column->wavenumber[i];
        const long double sky = along(column, nadir.down, i, textbook_planck(nu, 2.725));
        const double emissivity = emissivity_at(scene, nu);
        const long double ground = emissivity * textbook_planck(nu, scene->surface_temperature) +
                                   (1.0L - emissivity) * sky;
        const double rounding = 1e-9 * SECOND_RADIATION * nu / 150.0; /* of the constant c2 */
        ASSERT_CLOSE(zenith.radiance[i], (double)sky, bound + rounding);
        ASSERT_CLOSE(nadir.radiance[i], (double)along(column, nadir.up, i, ground),
                     bound + rounding);
        double depth = 0.0;
        for (size_t l = 0; l < COLUMN_LAYERS; l++) {
            depth += 1.3 * fw_block_get(&column->depth, l, i);
        }
        ck_assert_double_eq_tol(nadir.transmittance[i], exp(-depth), bound * exp(-depth) + 1e-34);
        ck_assert(nadir.transmittance[i] >= 0.0 && nadir.transmittance[i] <= 1.0);
    }
}

START_TEST(rays_match_the_textbook_from_the_microwave_to_the_visible)
{
    static const double ranges[][2] = {
        {0.01, 12.0}, {666.0, 668.0}, {10.0, 3000.0}, {2e4, 20010.0}};
    static const double depths[][2] = {{1e-9, 1e-6}, {1e-3, 1.0}, {0.01, 1000.0}};
    uint64_t seed = 11;
    for (size_t r = 0; r < COUNT_OF(ranges); r++) {
        for (size_t d = 0; d < COUNT_OF(depths); d++) {
            Column column;
            column_create(&column, _i, ranges[r][0], ranges[r][1], POINTS);
            column_randomise_temperatures(&column, &seed, 150.0, 320.0);
            column_randomise_depths(&column, &seed, depths[d][0], depths[d][1]);
            column.scene.surface_emissivity = 0.6;
            check_views(&column);
            column_free(&column);
        }
    }
}
END_TEST

START_TEST(an_emissivity_spectrum_is_followed_round_its_corners)
{
    double wavenumber[] = {900.2, 900.501, 900.501, 901.7};
    double value[] = {0.9, 0.2, 1.0, 0.0};
    const EmissivitySpectrum spectrum = {COUNT_OF(value), wavenumber, value};
    uint64_t seed = 12;
    Column column;
    column_create(&column, _i, 900.0, 902.0, POINTS);
    column_randomise_temperatures(&column, &seed, 200.0, 300.0);
    column_randomise_depths(&column, &seed, 1e-3, 0.1);
    column.scene.emissivity = &spectrum;
    check_views(&column);
    column_free(&column);
}
END_TEST

START_TEST(an_isothermal_column_over_a_black_surface_gives_plancks_law)
{
    uint64_t seed = 13;
    static Views views;
    Column column;
    column_create(&column, _i, 500.0, 600.0, POINTS);
    column_randomise_depths(&column, &seed, 1e-4, 100.0);
    make_views(&column, 1.0, &views);
    look(&column, &views.nadir, &views);
    for (size_t i = 0; i < POINTS; i++) {
        ASSERT_CLOSE(views.radiance[i], (double)textbook_planck(column.wavenumber[i], 250.0),
                     column.depth.single ? 2e-6 : 3e-9);
    }
    column_free(&column);
}
END_TEST

START_TEST(a_cell_follows_beers_law_and_has_nothing_behind_it)
{
    uint64_t seed = 14;
    static Views views;
    Column column;
    column_create(&column, _i, 0.0, 7.0, POINTS);
    column_randomise_depths(&column, &seed, 1e-6, 10.0);
    Segment cell = {3, 1.0, 250.0, 250.0, 0};
    look(&column, &(Ray){RAY_FROM_DARKNESS, 1, .segments = &cell}, &views);
    ck_assert(views.radiance[0] >= 0.0 && views.radiance[0] < 1e-30);
    for (size_t i = 1; i < POINTS; i++) {
        const double depth = fw_block_get(&column.depth, 3, i);
        ASSERT_CLOSE(views.transmittance[i], exp(-depth), 1e-6);
        ASSERT_CLOSE(views.radiance[i],
                     -expm1(-depth) * (double)textbook_planck(column.wavenumber[i], 250.0), 5e-6);
    }
    column_free(&column);
}
END_TEST

START_TEST(a_ray_through_no_air_sees_space)
{
    static Views views;
    Column column;
    column_create(&column, _i, 0.5, 3000.0, POINTS);
    look(&column, &(Ray){.origin = RAY_FROM_SPACE}, &views);
    ASSERT_CLOSE(views.radiance[1], (double)textbook_planck(column.wavenumber[1], 2.725), 1e-6);
    fw_brightness_temperatures(column.scene.isa, POINTS, column.wavenumber, views.radiance,
                               views.radiance);
    for (size_t i = 0; i < POINTS; i++) {
        ck_assert_double_eq(views.transmittance[i], 1.0);
        ASSERT_CLOSE(views.radiance[i], 2.725, 1e-6);
    }
    column_free(&column);
}
END_TEST

START_TEST(what_lies_in_the_padding_changes_no_bit)
{
    uint64_t seed = 15;
    static Views clean;
    static Views dirty;
    Column column;
    column_create(&column, _i, 700.0, 700.5, POINTS);
    column_randomise_temperatures(&column, &seed, 200.0, 300.0);
    column_randomise_depths(&column, &seed, 1e-4, 3e-3);
    make_views(&column, 1.0, &clean);
    look(&column, &clean.nadir, &clean);
    for (size_t l = 0; l < COLUMN_LAYERS; l++) {
        for (size_t i = POINTS; i < POINTS + BLOCK_PADDING; i++) {
            fw_block_set(&column.depth, l, i, random_uniform(&seed, -1e30, 1e30));
        }
    }
    look(&column, &clean.nadir, &dirty);
    ck_assert_mem_eq(clean.radiance, dirty.radiance, sizeof clean.radiance);
    column_free(&column);
}
END_TEST

START_TEST(brightness_temperature_inverts_plancks_law)
{
    uint64_t seed = 16;
    double wavenumber[POINTS];
    double temperature[POINTS];
    double result[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        temperature[i] = random_logarithmic(&seed, 3.0, 6000.0);
        wavenumber[i] = random_logarithmic(&seed, 1e-4, 400.0 * temperature[i]);
        result[i] = fw_planck(wavenumber[i], temperature[i]);
        ASSERT_CLOSE(result[i], (double)textbook_planck(wavenumber[i], temperature[i]), 1e-6);
    }
    const double hopeless[] = {0.0, -1e-3, 1e-320, 1e-295};
    for (size_t i = 0; i < COUNT_OF(hopeless); i++) {
        result[i] = hopeless[i];
        temperature[i] = 2.725;
    }
    wavenumber[0] = 0.0;
    fw_brightness_temperatures((Isa)_i, POINTS, wavenumber, result, result);
    for (size_t i = 0; i < POINTS; i++) {
        ASSERT_CLOSE(result[i], temperature[i], 1e-12);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rays_match_the_textbook_from_the_microwave_to_the_visible, 0,
                        KERNEL_CASES);
    tcase_add_loop_test(tests, an_emissivity_spectrum_is_followed_round_its_corners, 0,
                        KERNEL_CASES);
    tcase_add_loop_test(tests, an_isothermal_column_over_a_black_surface_gives_plancks_law, 0,
                        KERNEL_CASES);
    tcase_add_loop_test(tests, a_cell_follows_beers_law_and_has_nothing_behind_it, 0, KERNEL_CASES);
    tcase_add_loop_test(tests, a_ray_through_no_air_sees_space, 0, KERNEL_CASES);
    tcase_add_loop_test(tests, what_lies_in_the_padding_changes_no_bit, 0, KERNEL_CASES);
    tcase_add_loop_test(tests, brightness_temperature_inverts_plancks_law, ISA_PORTABLE,
                        (int)fw_isa_widest() + 1);
}
