/* Columns and rays in any mixture, on any planet. */
#include <stdlib.h>

#include "atmosphere/ray.h"
#include "base/array.h"
#include "base/constants.h"
#include "support/profile_files.h"

enum {
    LEVELS = 61,
    GASES = 7
};

#define TEMPERATURE 250.0

static const char *const gases[GASES] = {"CO2", "H2", "He", "Ar", "N2", "O2", "H2O"};
static const double molar_masses[GASES] = {44.01, 2.016, 4.003, 39.95, 28.01, 32.00, 18.02};

typedef enum {
    IN_THE_TABLE,
    BY_SET,
    BY_SCENARIO,
    WAYS
} MixtureWay;

static double pressure_of(double level)
{
    return 1e5 * exp(-0.15 * level);
}

static Profile isothermal(const GasAmount *amounts, size_t count, MixtureWay way,
                          PlanetOptions planet)
{
    TextBuffer text = {0};
    fw_buffer_add(&text, "p [Pa],T [K]");
    for (size_t g = 0; way == IN_THE_TABLE && g < count; g++) {
        fw_buffer_add(&text, ",%s [1]", amounts[g].gas);
    }
    for (int level = 0; level < LEVELS; level++) {
        fw_buffer_add(&text, "\n%.17g,%g", pressure_of(level), TEMPERATURE);
        for (size_t g = 0; way == IN_THE_TABLE && g < count; g++) {
            fw_buffer_add(&text, ",%.17g", amounts[g].amount);
        }
    }
    const AtmosphereOptions options = {
        .set = amounts, .set_count = way == BY_SET ? count : 0, .planet = planet};
    Profile profile = text_profile(text.text, &options);
    free(text.text);
    for (size_t g = 0; way == BY_SCENARIO && g < count; g++) {
        ck_assert(fw_profile_set_gas(&profile, amounts[g].gas, amounts[g].amount, NULL) == FW_OK);
    }
    return profile;
}

/* Molecules/cm2 of air: the integral of dp/(g m), with g = g0 (1 - H/R)^2 at the geopotential
 * height H. */
static double expected_column(double molar_mass, double gravity, double radius)
{
    const double mass = 1e-3 * molar_mass / AVOGADRO;
    const double scale_height = BOLTZMANN * TEMPERATURE / (mass * gravity);
    double column = 0.0;
    for (int step = 0; step < 10 * (LEVELS - 1); step++) {
        const double height = scale_height * log(1e5 / pressure_of(0.1 * step + 0.05));
        const double local = gravity * pow(1.0 - height / radius, 2.0);
        column += (pressure_of(0.1 * step) - pressure_of(0.1 * step + 0.1)) / (local * mass);
    }
    return 1e-4 * column;
}

START_TEST(a_column_is_its_weight_in_any_mixture)
{
    uint64_t seed = 17 + (uint64_t)_i;
    GasAmount amounts[GASES];
    double sum = 0.0;
    for (size_t g = 0; g < GASES; g++) {
        amounts[g] = (GasAmount){gases[g], random_logarithmic(&seed, 1e-3, 1.0)};
        sum += amounts[g].amount;
    }
    double molar_mass = 0.0;
    for (size_t g = 0; g < GASES; g++) {
        amounts[g].amount /= sum;
        molar_mass += amounts[g].amount * molar_masses[g];
    }
    const MixtureWay way = (MixtureWay)(_i % WAYS);
    /* A scenario keeps each layer's mass, and so the gravity that it had. */
    const PlanetOptions planet = {.gravity = random_uniform(&seed, 3.0, 25.0),
                                  .radius = way == BY_SCENARIO ? 1e10 : 7e6};
    Profile profile = isothermal(amounts, GASES, way, planet);
    const double air = expected_column(molar_mass, planet.gravity, planet.radius);
    for (size_t g = 0; g < GASES; g++) {
        ASSERT_CLOSE(total_column(&profile, gases[g]), amounts[g].amount * air, 5e-4);
    }
    fw_profile_free(&profile);
}
END_TEST

static const struct {
    PlanetOptions planet;
    GasAmount listed;
    const char *filler;
    double share, molar_mass, gravity, radius;
} filled[] = {{{.name = "mars"}, {"CO", 8e-4}, "CO2", 0.9532, 43.5, 3.711, 3389.5e3},
              {{.name = "venus"}, {"CO2", 0.965}, "N2", 0.035, 43.45, 8.87, 6051.8e3},
              {{.background = "H2"}, {"He", 0.14}, "H2", 0.86, 2.294, 9.80665, 6371e3},
              {{.background = "argon"}, {"CO2", 1e-3}, "Ar", 0.999, 39.95, 9.80665, 6371e3},
              {{.name = "earth"}, {"CO2", 0.2}, "CO2", 0.2, 31.97, 9.80665, 6371e3}};

START_TEST(the_background_fills_the_rest)
{
    Profile profile = isothermal(&filled[_i].listed, 1, IN_THE_TABLE, filled[_i].planet);
    ASSERT_CLOSE(total_column(&profile, filled[_i].filler),
                 filled[_i].share *
                     expected_column(filled[_i].molar_mass, filled[_i].gravity, filled[_i].radius),
                 5e-4);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(mass_fractions_use_the_mixture)
{
    const AtmosphereOptions options = {
        .planet = {.gravity = 24.8, .radius = 7e7, .background = "H2"}};
    Profile profile =
        text_profile("p [bar],T [K],He [kg/kg]\n1,165,0.24\n0.001,160,0.24\n", &options);
    ASSERT_CLOSE(fractions(&profile, "He")[0], 0.24 / 4.003 / (0.24 / 4.003 + 0.76 / 2.016), 1e-4);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(strange_air_needs_its_planet)
{
    const TestPath path = scratch_text("mars.csv", "p [Pa],T [K],CO2 [%]\n610,260,95\n1,140,95\n");
    assert_file_refused(path.text, NULL, "hPa labelled Pa");
    Profile profile;
    Warnings warnings = {0};
    AtmosphereOptions options = {.planet.name = "Mars"};
    ck_assert(try_profile(path.text, &options, &profile, &warnings, NULL) == FW_OK);
    ck_assert_uint_eq(warnings.count, 0);
    fw_profile_free(&profile);
    scratch_text("mars.csv", "p [Pa],T [K],CO2 [%]\n610,215,95\n1,140,95\n");
    assert_file_warns(path.text, NULL, "Earth's gravity");
    assert_file_warns("us-standard", &options, "far from hydrostatic balance on this planet");
    options.planet.name = "titan";
    assert_file_refused(path.text, &options, "is not earth, mars or venus");
}
END_TEST

/* A straight limb ray through an exponential atmosphere holds n sqrt(2 pi r H), to 3 H/8 r. */
START_TEST(a_limb_ray_follows_the_planet)
{
    Profile profile = isothermal(NULL, 0, IN_THE_TABLE, (PlanetOptions){.name = "mars"});
    Layers layers;
    Ray ray;
    const PathOptions path = {.kind = PATH_LIMB, .tangent = profile.altitude[1], .straight = true};
    ck_assert(fw_layers_create(&profile, &layers, NULL) == FW_OK);
    ck_assert(fw_ray_trace(&path, &profile, false, &layers, &ray, NULL, NULL) == FW_OK);
    double column = 0.0;
    for (size_t n = 0; n < ray.count; n++) {
        column += ray.segments[n].factor * layers.layer[ray.segments[n].layer].air_column;
    }
    const double height = BOLTZMANN * AVOGADRO * TEMPERATURE / (43.51e-3 * 3.711);
    const double density = profile.pressure[1] / (BOLTZMANN * TEMPERATURE);
    ASSERT_CLOSE(column, 1e-4 * density * sqrt(2.0 * PI * 3389.5e3 * height), 0.01);
    fw_ray_free(&ray);
    fw_layers_free(&layers);
    fw_profile_free(&profile);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_column_is_its_weight_in_any_mixture, 0, 30);
    tcase_add_loop_test(tests, the_background_fills_the_rest, 0, COUNT_OF(filled));
    tcase_add_test(tests, mass_fractions_use_the_mixture);
    tcase_add_test(tests, strange_air_needs_its_planet);
    tcase_add_test(tests, a_limb_ray_follows_the_planet);
}
