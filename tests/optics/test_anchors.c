#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "optics/anchors.h"
#include "support/support.h"

#define ERROR 5e-4

enum {
    LAYERS = 1000,
    GASES = 2
};

/* A noisy sounding with a dry stretch, and a layer that no path needs. */
static Slabs make_sounding(const Spectroscopy *spectroscopy, uint64_t seed)
{
    static Layer layer[LAYERS];
    static double fraction[LAYERS][GASES];
    char gases[GASES][GAS_NAME_SIZE] = {"H2O", "CO2"};
    for (size_t l = 0; l < LAYERS; l++) {
        const double height = 2.5 * (double)l / LAYERS; /* in scale heights */
        const bool dry = l >= 400 && l < 450;
        fraction[l][0] = dry ? 0 : 0.02 * exp(-3 * height) * random_uniform(&seed, 0.8, 1.2);
        fraction[l][1] = 4e-4;
        layer[l] = (Layer){.pressure = 1e5 * exp(-height),
                           .temperature = 300 - 40 * height + random_uniform(&seed, -0.3, 0.3),
                           .air_column = 5e22 * exp(-height) * random_uniform(&seed, 0.5, 1.5),
                           .fraction = fraction[l]};
    }
    const Layers layers = {
        .count = LAYERS, .total = LAYERS, .layer = layer, .gas_count = GASES, .gases = gases};
    Slabs slabs;
    fw_error error;
    ASSERT_OK(fw_slabs_create(spectroscopy, &layers, LAYERS, &slabs, &error), error);
    fw_slabs_empty_layer(&slabs, 700);
    return slabs;
}

typedef struct {
    size_t gas;
    double energy, distance; /* cm-1 */
    double self, exponent;
} LorentzLine;

static double depth_of(const LorentzLine *line, const Slab *slab)
{
    const double ratio = REFERENCE_TEMPERATURE / slab->temperature;
    const double width = 0.07 * slab->pressure * pow(ratio, line->exponent) *
                         (1 + line->self * slab->fraction[line->gas]);
    const double distance = line->distance + 0.01 * slab->pressure;
    return slab->column[line->gas] * pow(ratio, 1.5) *
           exp(-SECOND_RADIATION * line->energy / slab->temperature) * width /
           (width * width + distance * distance);
}

START_TEST(few_anchors_give_any_line_in_every_layer)
{
    const Absorber water = {.lines.molecule = 1};
    const Absorber dioxide = {.lines.molecule = 2};
    const Spectroscopy spectroscopy = {.gases = (const char *[]){"H2O", "CO2"},
                                       .gas_count = GASES,
                                       .absorbers = (const Absorber *[]){&water, &dioxide},
                                       .absorber_count = GASES};
    uint64_t seed = 5;
    Slabs layers = make_sounding(&spectroscopy, seed);
    Anchors anchors;
    fw_error error;
    const AnchorRequest request = {&spectroscopy, ERROR, true};
    ASSERT_OK(fw_anchors_create(&request, &layers, &anchors, &error), error);
    ck_assert_uint_lt(anchors.slabs.count, LAYERS / 6);
    double worst = 0;
    for (size_t n = 0; n < 100; n++) {
        const LorentzLine line = {n % GASES, random_uniform(&seed, 0, 2000),
                                  random_logarithmic(&seed, 1e-3, 10), random_uniform(&seed, 0, 6),
                                  random_uniform(&seed, 0.3, 0.9)};
        for (size_t l = 0; l < LAYERS; l++) {
            const Combination *combination = &anchors.combinations[l];
            double sum = 0;
            for (size_t k = 0; k < combination->count; k++) {
                sum += anchors.factors.values[combination->first_factor + k] *
                       depth_of(&line, &anchors.slabs.slabs[combination->first + k]);
            }
            const double exact = depth_of(&line, &layers.slabs[l]);
            worst = fmax(worst, fabs(sum - exact) / (exact + 1e-300));
        }
    }
    ck_assert_double_le(worst, ERROR);
    fw_anchors_free(&anchors);
    fw_slabs_free(&layers);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, few_anchors_give_any_line_in_every_layer);
}
