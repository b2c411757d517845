#include <stdlib.h>

#include "base/constants.h"
#include "column/accuracy.h"
#include "column/diagnostics.h"
#include "profiles/atmosphere.h"
#include "spectrum/flux_sampling.h"
#include "support/one_gas.h"
#include "support/support.h"

#define LOW 660.0 /* cm-1 */
#define HIGH 668.0
/* Errors add as noise does, so 8 cm-1 may use this share of what 800 cm-1 of such lines may. */
#define SHARE 0.1

enum {
    LINES = 300,
    LEVELS = 15
};

typedef struct {
    LineList *lines;
    Absorber *absorber;
    Profile profile;
    Layers layers[2]; /* the second has twice the gas */
} Air;

static void make_lines(Air *air, uint64_t seed)
{
    double position[LINES];
    double intensity[LINES];
    double width[LINES];
    double energy[LINES];
    for (size_t n = 0; n < LINES; n++) {
        position[n] = random_uniform(&seed, LOW - 0.5, HIGH + 0.5);
        intensity[n] = random_logarithmic(&seed, 1e-28, n % 20 == 0 ? 1e-19 : 1e-22);
        width[n] = random_uniform(&seed, 0.05, 0.1);
        energy[n] = random_uniform(&seed, 0.0, 1500.0);
    }
    const LineArrays arrays = {"CO2", LINES, position, intensity, width, .lower_energy = energy};
    ModelOptions model = fw_model_defaults();
    model.kind = MODEL_VOIGT;
    fw_error error;
    ASSERT_OK(fw_line_list_create(&arrays, &air->lines, &error), error);
    ASSERT_OK(fw_absorber_create(air->lines, &model, LOW, HIGH, &air->absorber, NULL, &error),
              error);
}

/* From the ground to 0.08 Pa, with a warm stratopause. */
static void air_create(Air *air, uint64_t seed)
{
    static const double temperature[LEVELS] = {290, 235, 210, 218, 226, 240, 260, 270,
                                               255, 235, 218, 202, 190, 186, 190};
    double pressure[LEVELS];
    double fraction[LEVELS];
    for (size_t level = 0; level < LEVELS; level++) {
        pressure[level] = 1e5 * exp(-(double)level);
        fraction[level] = 3e-4;
    }
    const ProfileArrays arrays = {LEVELS,
                                  NULL,
                                  pressure,
                                  temperature,
                                  1,
                                  (const char *[]){"CO2"},
                                  (const double *[]){fraction},
                                  false};
    make_lines(air, seed);
    fw_error error;
    ASSERT_OK(fw_profile_from_arrays(&arrays, &air->profile, NULL, &error), error);
    ASSERT_OK(fw_layers_create(&air->profile, &air->layers[0], &error), error);
    ASSERT_OK(fw_profile_scale_gas(&air->profile, "CO2", 2.0, &error), error);
    ASSERT_OK(fw_layers_create(&air->profile, &air->layers[1], &error), error);
}

static void air_free(Air *air)
{
    fw_layers_free(&air->layers[0]);
    fw_layers_free(&air->layers[1]);
    fw_profile_free(&air->profile);
    fw_absorber_destroy(air->absorber);
    fw_line_list_destroy(air->lines);
}

static void absorb(const Air *air, const Layers *layers, const double *wavenumber,
                   const Block *depth)
{
    Slab slabs[LEVELS - 1];
    double column[LEVELS - 1];
    for (size_t l = 0; l + 1 < LEVELS; l++) {
        const Layer *layer = &layers->layer[l];
        column[l] = layer->fraction[0] * layer->air_column;
        slabs[l] = (Slab){layer->pressure / PASCAL_PER_ATM,
                          layer->temperature,
                          layer->fraction,
                          &column[l],
                          fw_accuracy_flux_floor(layers, l),
                          {0}};
    }
    const OneGas gas = {air->absorber, slabs, METHOD_FAST, 1e-7, LOW, HIGH, fw_isa_widest(), NULL};
    one_gas_depth(&gas, wavenumber, depth);
}

typedef struct {
    double flux[2][2 * LEVELS]; /* [scenario][direction and level] */
    double heating[2][LEVELS - 1];
} Outcome;

static Outcome integrate(const Air *air, const DoubleArray *wavenumber, const DoubleArray *weight)
{
    Outcome outcome = {0};
    FluxPlan plan;
    Block depth = {0};
    fw_error error;
    ASSERT_OK(fw_flux_plan(&(FluxOptions){.angles = 3}, LEVELS, false, &plan, &error), error);
    ASSERT_OK(fw_block_shape(&depth, LEVELS - 1, wavenumber->count, false, &error), error);
    for (size_t s = 0; s < 2; s++) {
        absorb(air, &air->layers[s], wavenumber->values, &depth);
        const Scene scene = {&air->layers[s], 290.0, 1.0, NULL, 1e-7, fw_isa_widest()};
        const FluxPoints points = {wavenumber->values, weight->values, NULL};
        double *flux = outcome.flux[s];
        ASSERT_OK(fw_flux_add(&plan, &scene, 0, points, &depth, flux, &error), error);
        fw_heating_rates(&fw_earth, LEVELS, air->profile.pressure, (Fluxes){flux, flux + LEVELS},
                         outcome.heating[s]);
    }
    fw_block_free(&depth);
    return outcome;
}

static void sample(const Air *air, FluxOptions options, double tolerance, DoubleArray *wavenumber,
                   DoubleArray *weight)
{
    const Absorber *gas = air->absorber;
    const Layers *scenarios[] = {&air->layers[0], &air->layers[1]};
    const FluxSamplerRequest request = {&gas,
                                        1,
                                        scenarios,
                                        2,
                                        options,
                                        tolerance,
                                        fw_accuracy_of_sampling(tolerance, 0.5),
                                        .surface_temperature = 290.0};
    FluxSampler *sampler = NULL;
    fw_error error;
    ASSERT_OK(fw_flux_sampler_create(&request, &sampler, &error), error);
    ASSERT_OK(fw_flux_sample(sampler, LOW, HIGH, wavenumber, weight, &error), error);
    fw_flux_sampler_destroy(sampler);
}

static void compare(const Outcome *found, const Outcome *exact, double t)
{
    for (size_t level = 0; level < LEVELS; level++) {
        double forcing_error = 0.0;
        for (size_t s = 0; s < 2; s++) {
            const double up = found->flux[s][level] - exact->flux[s][level];
            const double down = found->flux[s][LEVELS + level] - exact->flux[s][LEVELS + level];
            ck_assert_double_le(fmax(fabs(up), fabs(down)), SHARE * 50.0 * t);
            forcing_error = (down - up) - forcing_error;
            if (level + 1 < LEVELS) {
                const double heating = exact->heating[s][level];
                ck_assert_double_eq_tol(found->heating[s][level], heating,
                                        fmax(SHARE * 50.0 * t, 10.0 * t * fabs(heating)));
            }
        }
        ck_assert_double_le(fabs(forcing_error), SHARE * 10.0 * t);
    }
}

START_TEST(sampled_fluxes_keep_the_tolerance_against_a_fine_even_grid)
{
    Air air;
    air_create(&air, 31 + (uint64_t)_i);
    DoubleArray wavenumber = {0};
    DoubleArray weight = {0};
    fw_error error;
    const size_t even = 80000; /* six points to a Doppler width */
    const double step = (HIGH - LOW) / (double)even;
    for (size_t i = 0; i < even; i++) {
        ASSERT_OK(fw_doubles_push(&wavenumber, LOW + step * ((double)i + 0.5), &error), error);
        ASSERT_OK(fw_doubles_push(&weight, step, &error), error);
    }
    const Outcome exact = integrate(&air, &wavenumber, &weight);

    static const double tolerances[] = {1e-2, 1e-3, 1e-4, 1e-6};
    for (size_t k = 0; k < COUNT_OF(tolerances); k++) {
        sample(&air, (FluxOptions){.angles = 3}, tolerances[k], &wavenumber, &weight);
        ck_assert_uint_lt(wavenumber.count, tolerances[k] >= 1e-3 ? even / 10 : even);
        const Outcome found = integrate(&air, &wavenumber, &weight);
        compare(&found, &exact, tolerances[k]);
    }
    free(wavenumber.values);
    free(weight.values);
    air_free(&air);
}
END_TEST

START_TEST(points_ascend_and_their_weights_fill_each_band)
{
    const double edges[] = {100.0, 661.2345, 661.2346, 664.0, 667.9};
    Air air;
    air_create(&air, 30);
    DoubleArray wavenumber = {0};
    DoubleArray weight = {0};
    sample(&air, (FluxOptions){3, edges, COUNT_OF(edges) - 1}, 1e-3, &wavenumber, &weight);
    for (size_t e = 1; e <= COUNT_OF(edges); e++) {
        const double edge = e < COUNT_OF(edges) ? edges[e] : HIGH;
        double sum = 0.0;
        for (size_t i = 0; i < wavenumber.count && wavenumber.values[i] < edge; i++) {
            sum += weight.values[i];
            if (!(wavenumber.values[i] > (i > 0 ? wavenumber.values[i - 1] : LOW))) {
                ck_abort_msg("point %zu does not ascend", i);
            }
        }
        ASSERT_CLOSE(sum, edge - LOW, 1e-11);
    }
    free(wavenumber.values);
    free(weight.values);
    air_free(&air);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sampled_fluxes_keep_the_tolerance_against_a_fine_even_grid, 0, 2);
    tcase_add_test(tests, points_ascend_and_their_weights_fill_each_band);
}
