/* Rays against the Chapman integral, plane geometry, and the ray equation integrated step by step.
 */
#include <stdio.h>

#include "atmosphere/ray.h"
#include "base/constants.h"
#include "support/profile_files.h"

#define RADIUS 6371e3     /* m */
#define AIR_HEIGHT 7e3    /* m, the scale height of the test atmosphere's air */
#define WATER_HEIGHT 2e3  /* m, and of its water */
#define TOP 150e3         /* m */
#define TEMPERATURE 250.0 /* K */
#define SURFACE_DENSITY (1e5 / (BOLTZMANN * TEMPERATURE) * 1e-4) /* per cm2 and m */
#define SURFACE_WATER 5e-4

enum {
    MOST_LEVELS = 151
};

static Profile exponential_air(double spacing)
{
    double z[MOST_LEVELS];
    double p[MOST_LEVELS];
    double t[MOST_LEVELS];
    double x[MOST_LEVELS];
    const size_t count = (size_t)(TOP / spacing) + 1;
    for (size_t n = 0; n < count; n++) {
        z[n] = spacing * (double)n;
        p[n] = 1e5 * exp(-z[n] / AIR_HEIGHT);
        t[n] = TEMPERATURE;
        x[n] = SURFACE_WATER * exp(z[n] / AIR_HEIGHT - z[n] / WATER_HEIGHT);
    }
    const ProfileArrays arrays = {
        count, z, p, t, 1, (const char *const[]){"H2O"}, (const double *const[]){x}, false};
    Profile profile;
    fw_error error;
    ASSERT_OK(fw_profile_from_arrays(&arrays, &profile, NULL, &error), error);
    return profile;
}

typedef struct {
    Layers layers;
    Ray ray;
    Warnings warnings;
    fw_error error;
} Traced;

static fw_status try_trace(const Profile *profile, PathOptions path, bool reflecting,
                           Traced *traced)
{
    *traced = (Traced){0};
    if (profile != NULL) {
        ASSERT_OK(fw_layers_create(profile, &traced->layers, &traced->error), traced->error);
    }
    return fw_ray_trace(&path, profile, reflecting, &traced->layers, &traced->ray,
                        &traced->warnings, &traced->error);
}

static Traced trace(const Profile *profile, PathOptions path, bool reflecting)
{
    Traced traced;
    ASSERT_OK(try_trace(profile, path, reflecting, &traced), traced.error);
    return traced;
}

static void release(Traced *traced)
{
    fw_ray_free(&traced->ray);
    fw_layers_free(&traced->layers);
    fw_warnings_free(&traced->warnings);
}

static void assert_refused(const Profile *profile, PathOptions path, const char *words)
{
    Traced traced;
    ASSERT_BAD_INPUT(try_trace(profile, path, false, &traced), traced.error, words);
    release(&traced);
}

/* Columns along a leg, in molecules/cm2. `broadened` is air's weighted by pressure, as the wings
 * of lines are. */
typedef struct {
    double air;
    double water;
    double broadened;
} Columns;

static Columns leg_columns(const Layers *layers, const Segment *segments, size_t count)
{
    Columns sum = {0};
    for (size_t n = 0; n < count; n++) {
        const Layer *layer = &layers->layer[segments[n].layer];
        const double air = segments[n].factor * layer->air_column;
        sum.air += air;
        sum.water += air * fw_layers_fraction(layers, segments[n].layer, "H2O");
        sum.broadened += air * layer->pressure / 1e5;
    }
    return sum;
}

static Columns ray_columns(const Traced *traced)
{
    return leg_columns(&traced->layers, traced->ray.segments, traced->ray.count);
}

/* Twice the Chapman integral at 90 degrees, 2 r exp(x) K1(x) with x = r/H, from K1's series. */
static double chapman(double tangent, double height)
{
    const double x = (RADIUS + tangent) / height;
    return exp(-tangent / height) * height * sqrt(2.0 * PI * x) *
           (1.0 + 3.0 / (8.0 * x) - 15.0 / (128.0 * x * x));
}

START_TEST(a_straight_limb_gives_the_chapman_integral)
{
    const double spacing = _i == 0 ? 1e3 : 5e3;
    Profile profile = exponential_air(spacing);
    Columns worst = {0};
    for (int step = 0; step < 40; step++) {
        const double tangent = step % 2 == 0 ? 1e3 * step : 1037.0 * step;
        Traced traced =
            trace(&profile, (PathOptions){.kind = PATH_LIMB, .tangent = tangent, .straight = true},
                  false);
        const Columns sum = ray_columns(&traced);
        ck_assert_int_eq(traced.ray.origin, RAY_FROM_SPACE);
        ck_assert_uint_le(traced.layers.total, traced.layers.count + 5);
        const double air = sum.air / SURFACE_DENSITY / chapman(tangent, AIR_HEIGHT);
        const double water =
            sum.water / SURFACE_DENSITY / SURFACE_WATER / chapman(tangent, WATER_HEIGHT);
        const double broadened = sum.broadened / SURFACE_DENSITY / chapman(tangent, AIR_HEIGHT / 2);
        ASSERT_CLOSE(air, 1.0, 1e-6);
        ASSERT_CLOSE(water, 1.0, 1e-3);
        ASSERT_CLOSE(broadened, 1.0, 1e-3);
        worst = (Columns){fmax(worst.air, fabs(air - 1.0)), fmax(worst.water, fabs(water - 1.0)),
                          fmax(worst.broadened, fabs(broadened - 1.0))};
        release(&traced);
    }
    printf("against Chapman, %g km layers: air %.1e, water %.1e, weighted by pressure %.1e\n",
           1e-3 * spacing, worst.air, worst.water, worst.broadened);
    fw_profile_free(&profile);
}
END_TEST

/* The ray equation d(n t)/ds = grad n, in Cartesian coordinates. It knows nothing of Bouguer's
 * law. The state is x, y, n t, and the columns of air and water. */
enum {
    STATE_SIZE = 6
};

static void ray_slope(const double state[STATE_SIZE], bool microwave, double slope[STATE_SIZE])
{
    const double radius = hypot(state[0], state[1]);
    const double air = exp((RADIUS - radius) / AIR_HEIGHT);
    const double water = SURFACE_WATER * exp((RADIUS - radius) / WATER_HEIGHT);
    const double dry = 77.6e-6 * 1000.0 / TEMPERATURE * air;
    const double wet = microwave ? 0.3732 * 1000.0 * water / (TEMPERATURE * TEMPERATURE) : 0.0;
    const double gradient = -dry / AIR_HEIGHT - wet / WATER_HEIGHT;
    slope[0] = state[2] / (1.0 + dry + wet);
    slope[1] = state[3] / (1.0 + dry + wet);
    slope[2] = gradient * state[0] / radius;
    slope[3] = gradient * state[1] / radius;
    slope[4] = SURFACE_DENSITY * air;
    slope[5] = SURFACE_DENSITY * water;
}

static void runge_kutta(double state[STATE_SIZE], bool microwave, double step)
{
    static const double reach[] = {0.0, 0.5, 0.5, 1.0};
    static const double weight[] = {1.0, 2.0, 2.0, 1.0};
    double slope[STATE_SIZE] = {0.0};
    double sum[STATE_SIZE] = {0.0};
    for (size_t stage = 0; stage < 4; stage++) {
        double trial[STATE_SIZE];
        for (size_t n = 0; n < STATE_SIZE; n++) {
            trial[n] = state[n] + reach[stage] * step * slope[n];
        }
        ray_slope(trial, microwave, slope);
        for (size_t n = 0; n < STATE_SIZE; n++) {
            sum[n] += weight[stage] * slope[n];
        }
    }
    for (size_t n = 0; n < STATE_SIZE; n++) {
        state[n] += step * sum[n] / 6.0;
    }
}

/* Follows a line of sight to the ground or the top. */
static Columns integrate_ray(double observer, double zenith_angle, bool microwave)
{
    double state[STATE_SIZE] = {0.0, RADIUS + observer, 1.0};
    double slope[STATE_SIZE];
    ray_slope(state, microwave, slope);
    state[2] = sin(zenith_angle * PI / 180.0) / slope[0];
    state[3] = cos(zenith_angle * PI / 180.0) / slope[0];
    const double invariant = state[1] * state[2];
    for (;;) {
        const double radius = hypot(state[0], state[1]);
        const bool rising = state[0] * state[2] + state[1] * state[3] >= 0.0;
        if (rising ? radius > RADIUS + TOP : radius < RADIUS + 1e-4) {
            break;
        }
        runge_kutta(state, microwave, rising ? 200.0 : fmin(200.0, radius - RADIUS));
    }
    ASSERT_CLOSE(state[1] * state[2] - state[0] * state[3], invariant, 1e-11); /* n r sin(theta) */
    return (Columns){.air = state[4], .water = state[5]};
}

static const PathOptions bent_paths[] = {
    {.kind = PATH_ZENITH, .angle = 60.0},
    {.kind = PATH_ZENITH, .angle = 88.0, .observer = 320.0},
    {.kind = PATH_ZENITH, .angle = 90.0},
    {.kind = PATH_ZENITH, .angle = 89.0, .microwave = true},
    {.kind = PATH_ZENITH, .angle = 92.0, .observer = 12345.0},
    {.kind = PATH_NADIR, .angle = 85.0, .observer = 10500.0},
    {.kind = PATH_NADIR, .angle = 87.0, .observer = 10500.0, .microwave = true},
    {.kind = PATH_NADIR, .angle = 55.0, .observer = 800e3},
    {.kind = PATH_NADIR, .angle = 62.8, .observer = 800e3},
};

START_TEST(bent_rays_follow_the_ray_equation)
{
    Profile profile = exponential_air(1e3);
    PathOptions path = bent_paths[_i];
    path.has_observer = true;
    Traced traced = trace(&profile, path, false);
    const Columns sum = ray_columns(&traced);
    const Columns expected = integrate_ray(
        path.observer, path.kind == PATH_ZENITH ? path.angle : 180.0 - path.angle, path.microwave);
    printf("against the ray equation: air %.1e, water %.1e\n", fabs(sum.air / expected.air - 1.0),
           fabs(sum.water / expected.water - 1.0));
    ASSERT_CLOSE(sum.air, expected.air, 1e-6);
    ASSERT_CLOSE(sum.water, expected.water, 1e-3);
    release(&traced);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(a_bent_limb_is_two_level_rays)
{
    Profile profile = exponential_air(1e3);
    Traced traced = trace(&profile, (PathOptions){.kind = PATH_LIMB, .tangent = 4321.0}, false);
    ASSERT_CLOSE(ray_columns(&traced).air, 2.0 * integrate_ray(4321.0, 90.0, false).air, 1e-6);
    ck_assert_double_gt(ray_columns(&traced).air,
                        1.05 * SURFACE_DENSITY * chapman(4321.0, AIR_HEIGHT));
    release(&traced);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(a_vertical_view_uses_the_layers_as_they_are)
{
    Profile profile = read_profile("us-standard", NULL);
    Traced down = trace(&profile, (PathOptions){0}, true);
    Traced up = trace(&profile, (PathOptions){.kind = PATH_ZENITH}, true);
    ck_assert_int_eq(down.ray.origin, RAY_FROM_SURFACE);
    ck_assert_int_eq(up.ray.origin, RAY_FROM_SPACE);
    ck_assert_uint_eq(down.layers.total, 49);
    ck_assert(down.ray.count == 49 && down.ray.reflected_count == 49 && up.ray.count == 49);
    for (size_t n = 0; n < 49; n++) {
        const Segment *rising = &down.ray.segments[n];
        ck_assert(rising->layer == n && rising->factor == 1.0);
        ck_assert(rising->far_temperature == profile.temperature[n] &&
                  rising->near_temperature == profile.temperature[n + 1]);
        const Segment *falling[] = {&up.ray.segments[48 - n], &down.ray.reflected[48 - n]};
        for (size_t leg = 0; leg < 2; leg++) {
            ck_assert(falling[leg]->layer == n && falling[leg]->factor == 1.0 &&
                      falling[leg]->near_temperature == profile.temperature[n]);
        }
    }
    release(&down);
    release(&up);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(an_observer_divides_the_column)
{
    Profile profile = read_profile("tropical", NULL);
    Traced below = trace(&profile, (PathOptions){.has_observer = true, .observer = 2300.0}, true);
    Traced above =
        trace(&profile,
              (PathOptions){.kind = PATH_ZENITH, .has_observer = true, .observer = 2300.0}, true);
    const double water = total_column(&profile, "H2O");
    ASSERT_CLOSE(ray_columns(&below).water + ray_columns(&above).water, water, 1e-12);
    ASSERT_CLOSE(leg_columns(&below.layers, below.ray.reflected, below.ray.reflected_count).water,
                 water, 1e-12);
    const double temperature = 0.7 * profile.temperature[2] + 0.3 * profile.temperature[3];
    ASSERT_CLOSE(below.ray.segments[below.ray.count - 1].near_temperature, temperature, 1e-14);
    ASSERT_CLOSE(above.ray.segments[above.ray.count - 1].near_temperature, temperature, 1e-14);
    release(&below);
    release(&above);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(any_ray_is_finite_and_unbroken)
{
    Profile profile = read_profile("tropical", NULL);
    uint64_t seed = 11;
    for (int trial = 0; trial < 400; trial++) {
        PathOptions path = {.kind = (PathKind)(trial % 3),
                            .has_observer = true,
                            .observer = random_logarithmic(&seed, 1e-4, 4e7),
                            .angle = 90.0 - random_logarithmic(&seed, 1e-9, 90.0),
                            .straight = trial % 5 == 0,
                            .microwave = trial % 2 == 0};
        path.observer = trial % 7 == 0 ? profile.altitude[trial % 50] : path.observer;
        path.tangent = path.observer * fmin(random_uniform(&seed, 0.0, 1.2), 1.0);
        Traced traced = trace(&profile, path, true);
        for (size_t n = 0; n < traced.ray.count; n++) {
            const Segment *segment = &traced.ray.segments[n];
            const Layer *layer = &traced.layers.layer[segment->layer];
            ck_assert(segment->factor > 0.0 && segment->factor < 1e3);
            ck_assert(layer->air_column > 0.0 && layer->air_column < 1e28);
            ck_assert(layer->fraction[0] >= 0.0 && layer->pressure > 0.0);
            ck_assert_double_le((layer->temperature - segment->far_temperature) *
                                    (layer->temperature - segment->near_temperature),
                                1e-12);
            ck_assert(n == 0 || segment[-1].near_temperature == segment->far_temperature);
        }
        release(&traced);
    }
    fw_profile_free(&profile);
}
END_TEST

START_TEST(impossible_paths_are_named)
{
    Profile profile = text_profile("z [m],p [hPa],T [K]\n300,980,260\n400,967.6,290\n"
                                   "5000,550,255\n20000,55,217\n",
                                   NULL);
    assert_refused(&profile, (PathOptions){.name = "low", .kind = PATH_LIMB, .tangent = 100.0},
                   "path \"low\": the tangent at 0.1 km is below the ground");
    assert_refused(&profile, (PathOptions){.kind = PATH_ZENITH, .has_observer = true},
                   "observer at 0 km is below the surface");
    assert_refused(
        &profile,
        (PathOptions){.kind = PATH_LIMB, .tangent = 9e3, .has_observer = true, .observer = 8e3},
        "above the observer");
    assert_refused(&profile, (PathOptions){.angle = -5.0}, "angle");
    assert_refused(&profile, (PathOptions){.angle = NAN}, "angle");
    assert_refused(NULL, (PathOptions){0}, "atmosphere.profile");

    /* The inversion of 30 K in 100 m is a duct. */
    assert_refused(&profile, (PathOptions){.kind = PATH_ZENITH, .angle = 89.9}, "trapped");
    assert_refused(&profile, (PathOptions){.kind = PATH_LIMB, .tangent = 350.0}, "trapped");
    const struct {
        PathOptions path;
        const char *warning;
    } possible[] = {{{.kind = PATH_ZENITH, .angle = 89.0}, NULL},
                    {{.kind = PATH_LIMB, .tangent = 350.0, .straight = true}, NULL},
                    {{.kind = PATH_LIMB, .tangent = 30e3}, "empty"},
                    {{.angle = 88.0}, "horizon"},
                    {{.angle = 80.0, .has_observer = true, .observer = 8e5}, "only space"}};
    for (size_t n = 0; n < COUNT_OF(possible); n++) {
        Traced traced = trace(&profile, possible[n].path, false);
        ck_assert_int_eq(traced.ray.origin, RAY_FROM_SPACE);
        ck_assert(possible[n].warning != NULL ? has_warning(&traced.warnings, possible[n].warning)
                                              : traced.warnings.count == 0);
        release(&traced);
    }
    fw_profile_free(&profile);
}
END_TEST

START_TEST(a_cell_is_one_layer)
{
    GasAmount amounts[] = {{"co2", 0.01}, {"N2", 0.99}};
    PathOptions path = {.kind = PATH_CELL,
                        .length = 0.1,
                        .pressure = 101325.0,
                        .temperature = 273.15,
                        .amounts = amounts,
                        .amount_count = 2};
    Traced traced = trace(NULL, path, false);
    ck_assert(traced.ray.origin == RAY_FROM_DARKNESS && traced.ray.count == 1);
    ASSERT_CLOSE(ray_columns(&traced).air, 10.0 * 2.686780111e19, 1e-9); /* Loschmidt's constant */
    ck_assert_double_eq(fw_layers_fraction(&traced.layers, 0, "CO2"), 0.01);
    release(&traced);
    amounts[0].amount = 0.5;
    assert_refused(NULL, path, "add up to");
    path.length = 0.0;
    assert_refused(NULL, path, "positive length");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_straight_limb_gives_the_chapman_integral, 0, 2);
    tcase_add_loop_test(tests, bent_rays_follow_the_ray_equation, 0, COUNT_OF(bent_paths));
    tcase_add_test(tests, a_bent_limb_is_two_level_rays);
    tcase_add_test(tests, a_vertical_view_uses_the_layers_as_they_are);
    tcase_add_test(tests, an_observer_divides_the_column);
    tcase_add_test(tests, any_ray_is_finite_and_unbroken);
    tcase_add_test(tests, impossible_paths_are_named);
    tcase_add_test(tests, a_cell_is_one_layer);
}
