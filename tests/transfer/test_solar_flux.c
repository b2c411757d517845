#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "support/support.h"
#include "transfer/solar_flux_kernel.h"

enum {
    MOST_LAYERS = 60,
    POINTS = 19, /* not a whole number of vectors */
    VARIANTS = 6 /* three instruction sets in two precisions */
};

static const LayerScattering rayleigh = {1.0, {0.0, 0.1}};

static LayerScattering henyey_greenstein(double g)
{
    return (LayerScattering){1.0, {g, g * g, pow(g, 3), pow(g, 4)}};
}

typedef struct {
    size_t layers;
    double absorption[MOST_LAYERS];
    LayerScattering scattering[MOST_LAYERS];
    double cosine, albedo;
    /* Results, for a unit flux into the top. */
    double up[MOST_LAYERS + 1], down[MOST_LAYERS + 1], direct[MOST_LAYERS + 1];
} Sky;

static bool is_single(int variant)
{
    return variant % 2 == 1;
}

static void solve(Sky *sky, int variant)
{
    fw_error error;
    Block block = {0};
    ASSERT_OK(fw_block_shape(&block, sky->layers, POINTS, is_single(variant), &error), error);
    double ones[POINTS];
    double incoming[POINTS];
    double albedo[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        ones[i] = 1.0;
        incoming[i] = 1.0 / POINTS;
        albedo[i] = sky->albedo;
        for (size_t l = 0; l < sky->layers; l++) {
            fw_block_set(&block, l, i, sky->absorption[l]);
        }
    }
    const Isa isa = variant / 2 < (int)fw_isa_widest() ? (Isa)(variant / 2) : fw_isa_widest();
    const ScatteringProblem problem = {&block, sky->scattering, ones, incoming,
                                       albedo, sky->cosine,     isa,  NULL};
    double fluxes[SOLAR_DIRECTIONS * (MOST_LAYERS + 1)];
    ASSERT_OK(fw_scattered_fluxes(&problem, fluxes, &error), error);
    const size_t levels = sky->layers + 1;
    memcpy(sky->up, fluxes + FLUX_UP * levels, levels * sizeof(double));
    memcpy(sky->down, fluxes + FLUX_DOWN * levels, levels * sizeof(double));
    memcpy(sky->direct, fluxes + FLUX_DIRECT * levels, levels * sizeof(double));
    fw_block_free(&block);
}

/* A uniform slab, cut into unequal layers. */
static void fill_slab(Sky *sky, size_t layers, LayerScattering phase, double depth, double omega)
{
    sky->layers = layers;
    for (size_t l = 0; l < layers; l++) {
        const double part = depth * (double)(2 * l + 1) / (double)(layers * layers);
        sky->absorption[l] = (1.0 - omega) * part;
        sky->scattering[l] = phase;
        sky->scattering[l].amount = omega * part;
    }
}

START_TEST(slabs_match_sixty_four_streams)
{
    TestPath path;
    if (!shared_file("reference/scattering/slab-fluxes.csv", &path)) {
        return;
    }
    FILE *file = fopen(path.text, "r");
    char line[256];
    ck_assert(file != NULL && fgets(line, sizeof line, file) != NULL);
    double worst[2] = {0.0, 0.0};
    size_t count = 0;
    for (; fgets(line, sizeof line, file) != NULL; count++) {
        double row[8]; /* g, tau, omega, mu0, albedo, up, diffuse, direct */
        char *cursor = strchr(line, ',');
        for (size_t i = 0; i < COUNT_OF(row); i++) {
            row[i] = strtod(cursor + 1, &cursor);
        }
        const bool cloud = line[0] == 'h';
        Sky sky = {.cosine = row[3], .albedo = row[4]};
        fill_slab(&sky, 1, cloud ? henyey_greenstein(row[0]) : rayleigh, row[1], row[2]);
        solve(&sky, _i);
        worst[cloud] = fmax(worst[cloud], fabs(sky.up[1] - row[5]));
        worst[cloud] = fmax(worst[cloud], fabs(sky.down[0] - sky.direct[0] - row[6]));
        ck_assert_double_eq_tol(sky.direct[0], row[7], 1e-6);
    }
    (void)fclose(file);
    ck_assert_uint_eq(count, 48);
    ck_assert_double_lt(worst[0], 0.005);
    ck_assert_double_lt(worst[1], 0.02);
}
END_TEST

START_TEST(cutting_a_slab_into_layers_changes_nothing)
{
    uint64_t seed = 18;
    for (int trial = 0; trial < 200; trial++) {
        const LayerScattering phase = henyey_greenstein(random_uniform(&seed, -0.3, 0.9));
        const double depth = random_logarithmic(&seed, 1e-4, 30.0);
        const double omega = trial % 4 == 0 ? 1.0 : random_uniform(&seed, 0.0, 1.0);
        Sky whole = {.cosine = random_uniform(&seed, 0.01, 1.0),
                     .albedo = random_uniform(&seed, 0.0, 1.0)};
        Sky cut = whole;
        fill_slab(&whole, 1, phase, depth, omega);
        fill_slab(&cut, 7, phase, depth, omega);
        solve(&whole, _i);
        solve(&cut, _i);
        const double bound = is_single(_i) ? 2e-5 : 1e-12;
        ck_assert_double_eq_tol(whole.up[1], cut.up[7], bound);
        ck_assert_double_eq_tol(whole.down[0], cut.down[0], bound);
    }
}
END_TEST

/* The flux down at the top is worked out from below, so it tests the whole budget. */
START_TEST(without_absorption_energy_is_conserved)
{
    uint64_t seed = 5;
    for (int trial = 0; trial < 100; trial++) {
        Sky sky = {.cosine = random_uniform(&seed, 0.01, 1.0),
                   .albedo = trial % 10 == 0 ? 1.0 : random_uniform(&seed, 0.0, 1.0)};
        const bool cloud = !is_single(_i) && trial % 2 == 0;
        fill_slab(&sky, MOST_LAYERS, cloud ? henyey_greenstein(0.85) : rayleigh,
                  random_logarithmic(&seed, 1e-6, cloud ? 100.0 : 2.0), 1.0);
        solve(&sky, _i);
        const double bound = is_single(_i) ? 1e-6 : 1e-12;
        const double absorbed = (1.0 - sky.albedo) * sky.down[0];
        ck_assert_double_eq_tol(sky.up[MOST_LAYERS] + absorbed, 1.0, bound);
        for (size_t level = 0; level <= MOST_LAYERS; level++) {
            ck_assert_double_eq_tol(sky.down[level] - sky.up[level], absorbed, bound);
        }
    }
}
END_TEST

/* At the cosine of a stream the beam decays exactly as a mode does, which the solution by
 * eigenvectors cannot take. */
START_TEST(without_scattering_the_beam_follows_beers_law)
{
    const double streams[] = {LOW_STREAM, HIGH_STREAM};
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        Sky sky = {.cosine = streams[i], .albedo = 0.4};
        fill_slab(&sky, 5, rayleigh, 0.7, 1e-9);
        solve(&sky, _i);
        const double beam = exp(-0.7 / sky.cosine);
        ASSERT_CLOSE(sky.direct[0], beam, 2e-6);
        ASSERT_CLOSE(sky.down[0], beam, 2e-6);
        const double diffuse = 2.0 * 0.16606116; /* 2 E3(0.7) */
        ck_assert_double_eq_tol(sky.up[5] / (0.4 * beam), diffuse, 0.0065);
    }
}
END_TEST

START_TEST(a_very_thin_layer_keeps_its_heating)
{
    Sky sky = {.layers = 2, .absorption = {0.0, 1e-9}, .cosine = 0.5, .albedo = 0.25};
    sky.scattering[1] = rayleigh;
    sky.scattering[1].amount = 1e-8;
    solve(&sky, _i);
    const double absorbed = (sky.down[2] - sky.up[2]) - (sky.down[1] - sky.up[1]);
    ASSERT_CLOSE(absorbed, 1e-9 * (1.0 / 0.5 + 2.0 * 0.25), 1e-4);
}
END_TEST

START_TEST(an_opaque_layer_hides_all_below_it)
{
    Sky sky = {.layers = 2, .absorption = {0.1, 1e12}, .cosine = 1e-6, .albedo = 1.0};
    sky.scattering[0] = sky.scattering[1] = rayleigh;
    solve(&sky, _i);
    ck_assert_double_eq_tol(sky.down[2], 1.0, 1e-6);
    ck_assert_double_eq_tol(sky.up[2], 0.0, 1e-9);
    ck_assert_double_eq_tol(sky.down[0], 0.0, 1e-15);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, slabs_match_sixty_four_streams, 0, VARIANTS);
    tcase_add_loop_test(tests, cutting_a_slab_into_layers_changes_nothing, 0, VARIANTS);
    tcase_add_loop_test(tests, without_absorption_energy_is_conserved, 0, VARIANTS);
    tcase_add_loop_test(tests, without_scattering_the_beam_follows_beers_law, 0, VARIANTS);
    tcase_add_loop_test(tests, a_very_thin_layer_keeps_its_heating, 0, VARIANTS);
    tcase_add_loop_test(tests, an_opaque_layer_hides_all_below_it, 0, VARIANTS);
}
