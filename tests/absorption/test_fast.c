/* The fast sum against the direct sum, on seeded random line lists. */
#include <stdio.h>
#include <stdlib.h>

#include "support/against_direct.h"
#include "support/support.h"

enum {
    MOST_LINES = 600,
    POINTS = 3000,
    SEEDS = 8
};

typedef struct {
    double position[MOST_LINES], intensity[MOST_LINES], air_width[MOST_LINES];
    double self_width[MOST_LINES], energy[MOST_LINES], exponent[MOST_LINES], shift[MOST_LINES];
    int isotopologue[MOST_LINES];
    LineLabel label[MOST_LINES];
    double perturbed[PERTURBED_COLUMN_COUNT][MOST_LINES];
    size_t count;
} Band;

static bool chance(uint64_t *seed, double probability)
{
    return random_uniform(seed, 0.0, 1.0) < probability;
}

/* A band of any width and any range of strengths. It may have a dense branch and lines that
 * coincide, or be only a few lines. */
static LineArrays random_band(uint64_t *seed, size_t most, Band *band)
{
    const double centre = random_logarithmic(seed, 0.5, 9900.0);
    const double spread = random_logarithmic(seed, 0.3, 100.0);
    const double decades = random_uniform(seed, 0.0, 10.0);
    const double branch = chance(seed, 0.5) ? 0.4 : 0.0;
    band->count = chance(seed, 0.2) ? (size_t)random_uniform(seed, 1.0, 6.0) : most;
    for (size_t n = 0; n < band->count; n++) {
        const double offset =
            random_uniform(seed, -1.0, 1.0) * (chance(seed, branch) ? 0.2 : spread);
        band->position[n] =
            n > 0 && chance(seed, 0.05) ? band->position[n - 1] : fabs(centre + offset) + 1e-3;
        band->intensity[n] = 1e-19 * pow(10.0, -random_uniform(seed, 0.0, decades));
        band->air_width[n] = random_logarithmic(seed, chance(seed, 0.1) ? 0.004 : 0.05, 0.11);
        band->self_width[n] = random_uniform(seed, 0.05, 0.5);
        band->energy[n] = random_uniform(seed, 0.0, 2000.0);
        band->exponent[n] = random_uniform(seed, -0.2, 0.9);
        band->shift[n] = random_uniform(seed, -0.02, 0.01);
        band->isotopologue[n] = chance(seed, 0.7) ? 1 : 3;
    }
    const LineArrays arrays = {.gas = chance(seed, 0.5) ? "CO2" : "H2O",
                               .count = band->count,
                               .position = band->position,
                               .intensity = band->intensity,
                               .air_width = band->air_width,
                               .self_width = band->self_width,
                               .lower_energy = band->energy,
                               .width_exponent = band->exponent,
                               .air_shift = band->shift,
                               .isotopologue = band->isotopologue};
    return arrays;
}

/* Up to 40 bands of very different strengths, and some lines with no label. The branches either
 * lie side by side, about a Q branch, or are all mixed up. */
static void label_lines(uint64_t *seed, Band *band, LineArrays *arrays)
{
    const double bands = random_logarithmic(seed, 1.0, 40.0);
    const double decades = random_uniform(seed, 0.0, 4.0);
    const bool ordered = chance(seed, 0.6);
    for (size_t n = 0; n < band->count; n++) {
        const double number = floor(random_uniform(seed, 0.0, bands));
        const double side =
            ordered ? band->position[n] - band->position[0] : random_uniform(seed, -0.6, 0.6);
        const Branch branch = fabs(side) < 0.2 ? BRANCH_Q : (side < 0.0 ? BRANCH_P : BRANCH_R);
        band->label[n] = chance(seed, 0.9) ? fw_label((uint64_t)number + 1, branch) : 0;
        band->intensity[n] *= pow(10.0, -decades * number / bands);
    }
    arrays->label = band->label;
}

static void add_perturber(uint64_t *seed, Band *band, LineArrays *arrays)
{
    for (size_t n = 0; n < band->count; n++) {
        band->perturbed[PERTURBED_WIDTH][n] = random_logarithmic(seed, 0.01, 0.3);
        band->perturbed[PERTURBED_EXPONENT][n] = random_uniform(seed, -0.3, 1.0);
        band->perturbed[PERTURBED_SHIFT][n] = random_uniform(seed, -0.03, 0.03);
    }
    for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
        arrays->perturbed[PERTURBER_H2][c] = band->perturbed[c];
    }
}

/* Three grids of any fineness across line cores and cut-offs, and single points everywhere. */
static void random_points(uint64_t *seed, const Band *band, double cutoff, double *wavenumber)
{
    const size_t grid = 3 * POINTS / 10;
    size_t count = 0;
    for (int g = 0; g < 3; g++) {
        const double line = band->position[(size_t)random_uniform(seed, 0.0, (double)band->count)];
        const double step = random_logarithmic(seed, 1e-8 * line, g == 0 ? 1e-6 * line : 0.02);
        const double middle = line + (g == 2 ? cutoff : 0.0);
        const double start =
            fmax(0.1, middle - random_uniform(seed, 0.3, 0.7) * step * (double)grid);
        for (size_t i = 0; i < grid; i++) {
            wavenumber[count++] = start + step * (double)i;
        }
    }
    while (count < POINTS) {
        const double line = band->position[(size_t)random_uniform(seed, 0.0, (double)band->count)];
        const double distance = random_logarithmic(seed, 1e-5, 1e4) * (chance(seed, 0.5) ? 1 : -1);
        wavenumber[count++] = line + distance > 0.1 && line + distance < 1e4
                                  ? line + distance
                                  : random_logarithmic(seed, 0.1, 1e4);
    }
    sort_ascending(wavenumber, POINTS);
}

static ModelOptions random_model(uint64_t *seed, ModelKind kind)
{
    const ModelTraits *traits = fw_model_traits(kind);
    ModelOptions model = fw_model_defaults();
    model.kind = kind;
    model.doppler = chance(seed, 0.8);
    model.scale = chance(seed, 0.8) ? 1.0 : random_uniform(seed, 0.9, 1.01);
    model.passive = chance(seed, 0.15);
    model.strongest = 30;
    if (traits->dicke && chance(seed, 0.25)) {
        model.dicke.value = random_uniform(seed, 0.0, 0.1);
    }
    if (traits->speed_dependence && chance(seed, 0.3)) {
        model.speed_dependence.value = random_uniform(seed, 0.0, 0.3);
    }
    if (traits->truncated) {
        model.cutoff = chance(seed, 0.5) ? 25.0 : random_logarithmic(seed, 0.1, 300.0);
        model.pedestal = chance(seed, 0.7);
    }
    return model;
}

static void check_case(int number, uint64_t seed, ModelOptions model, const Band *band,
                       const LineArrays *arrays)
{
    double wavenumber[POINTS];
    char label[32];
    (void)snprintf(label, sizeof label, "case %d", number);
    LineList *lines = NULL;
    fw_error error;
    ASSERT_OK(fw_line_list_create(arrays, &lines, &error), error);
    random_points(&seed, band, model.cutoff, wavenumber);
    const bool cross_section = chance(&seed, 0.5);
    Trial trial = {.lines = lines, .model = model, .wavenumber = wavenumber, .count = POINTS};
    trial.pressure = chance(&seed, 0.4) ? random_logarithmic(&seed, 0.1, 20.0)
                                        : random_logarithmic(&seed, 1e-6, 0.1);
    trial.temperature = random_uniform(&seed, 150.0, 400.0);
    trial.fraction = random_logarithmic(&seed, 1e-4, 1.0);
    trial.column = cross_section ? 1.0 : random_logarithmic(&seed, 1e13, 1e22);
    trial.column *= !cross_section && model.kind == MODEL_ROSENKRANZ24 ? 1e5 : 1.0;
    trial.floor = cross_section ? 0.0 : 1e-3;
    trial.perturber[PERTURBER_H2] = 0.9 * (1.0 - trial.fraction);
    trial.stride = 3;
    trial.label = label;
    /* These models cancel so deeply that rounding in the direct sum itself can reach 1e-8. */
    const ModelTraits *traits = fw_model_traits(model.kind);
    const double tightest =
        traits->mixing == MIXING_FIRST_ORDER || traits->strong_collision ? 3e-7 : 1e-8;
    const double tolerances[] = {1e-3, 1e-6, number % 2 == 0 ? 1e-2 : tightest,
                                 number % 3 == 0 ? 1e-4 : 0.0, 0.0};
    check_against_direct(&trial, tolerances);
    fw_line_list_destroy(lines);
}

START_TEST(random_bands_keep_the_tolerance)
{
    /* The default model takes three turns. */
    const int turn = _i % (MODEL_COUNT + 2);
    uint64_t seed = 2024 + 7919 * (uint64_t)_i;
    const ModelOptions model =
        random_model(&seed, turn < MODEL_COUNT ? (ModelKind)turn : MODEL_PROJECTION);
    Band band;
    const LineArrays arrays =
        random_band(&seed, fw_model_is_refined(&model) ? 60 : MOST_LINES, &band);
    check_case(_i, seed, model, &band, &arrays);
}
END_TEST

START_TEST(random_branches_keep_the_tolerance)
{
    uint64_t seed = 77 + 7919 * (uint64_t)_i;
    const bool whole = _i % 8 == 7;
    ModelOptions model =
        random_model(&seed, whole ? (ModelKind)(_i / 8 % MODEL_COUNT) : MODEL_PROJECTION);
    model.groups = GROUPS_BANDS;
    if (whole || chance(&seed, 0.4)) {
        model.within_branch = whole ? 0.0 : fmin(random_uniform(&seed, 0.0, 1.2), 1.0);
    }
    Band band;
    LineArrays arrays = random_band(&seed, fw_model_is_refined(&model) ? 60 : MOST_LINES, &band);
    label_lines(&seed, &band, &arrays);
    if (whole || chance(&seed, 0.2)) {
        add_perturber(&seed, &band, &arrays);
    }
    check_case(_i, seed, model, &band, &arrays);
}
END_TEST

START_TEST(microwave_oxygen_keeps_the_tolerance)
{
    uint64_t seed = 5 + 7919 * (uint64_t)_i;
    ModelOptions model = fw_model_defaults();
    model.kind = MODEL_ROSENKRANZ24;
    model.doppler = chance(&seed, 0.8);
    /* One more line, and the places to look closely at: three of the model's own. */
    const Band band = {.count = 4,
                       .position = {49.29, 2.011594, 3.961085, 25.812520},
                       .intensity = {2e-25},
                       .air_width = {0.05}};
    const LineArrays arrays = {.gas = "O2",
                               .count = 1,
                               .position = band.position,
                               .intensity = band.intensity,
                               .air_width = band.air_width};
    check_case(_i, seed, model, &band, &arrays);
}
END_TEST

void add_tests(TCase *tests)
{
    /* FARWING_SEEDS asks for a longer search, and FARWING_SHOW_ERRORS prints each worst error. */
    const char *seeds = getenv("FARWING_SEEDS");
    const int count = seeds != NULL ? (int)strtol(seeds, NULL, 10) : SEEDS;
    tcase_add_loop_test(tests, random_bands_keep_the_tolerance, 0, count * (MODEL_COUNT + 2));
    tcase_add_loop_test(tests, random_branches_keep_the_tolerance, 0, count * 3);
    tcase_add_loop_test(tests, microwave_oxygen_keeps_the_tolerance, 0, count);
    /* A cluster of eigen-lines, each of them negligible on its own. */
    tcase_add_loop_test(tests, random_bands_keep_the_tolerance, 733, 734);
    /* One line, to which the strong-collision model gives no width. */
    tcase_add_loop_test(tests, random_bands_keep_the_tolerance, 748, 749);
}
