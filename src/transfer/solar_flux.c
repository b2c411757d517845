#include <stdlib.h>

#include "optics/rayleigh.h"
#include "transfer/solar_flux_kernel.h"

enum {
    /* Points summed at a time. In single precision, longer sums would lose more than 1e-6. */
    SOLAR_BATCH = 512
};

static double second_legendre(double x)
{
    return 1.5 * x * x - 0.5;
}

static double third_legendre(double x)
{
    return (2.5 * x * x - 1.5) * x;
}

static double even_part(const double *moments, double a, double b)
{
    return 1.0 + 5.0 * moments[1] * second_legendre(a) * second_legendre(b);
}

static double odd_part(const double *moments, double a, double b)
{
    return 3.0 * moments[0] * a * b + 7.0 * moments[2] * third_legendre(a) * third_legendre(b);
}

/* Wiscombe's (1977) delta-M: the moment that four streams cannot hold becomes a forward peak. */
static StreamPhase stream_phase(const LayerScattering *layer, double cosine)
{
    const double peak = layer->moments[3];
    double moments[3];
    for (size_t order = 0; order < 3; order++) {
        moments[order] = (layer->moments[order] - peak) / (1.0 - peak);
    }
    return (StreamPhase){.amount = (1.0 - peak) * layer->amount,
                         .peak = peak * layer->amount,
                         .even = even_part(moments, LOW_STREAM, HIGH_STREAM),
                         .odd = {odd_part(moments, LOW_STREAM, LOW_STREAM),
                                 odd_part(moments, LOW_STREAM, HIGH_STREAM),
                                 odd_part(moments, HIGH_STREAM, HIGH_STREAM)},
                         .beam_even = {LOW_WEIGHT * even_part(moments, LOW_STREAM, cosine),
                                       HIGH_WEIGHT * even_part(moments, HIGH_STREAM, cosine)},
                         .beam_odd = {LOW_WEIGHT * odd_part(moments, LOW_STREAM, cosine),
                                      HIGH_WEIGHT * odd_part(moments, HIGH_STREAM, cosine)}};
}

fw_status fw_scattered_fluxes(const ScatteringProblem *problem, double *fluxes, fw_error *error)
{
    const size_t layers = problem->absorption->rows;
    StreamPhase *phases = malloc(layers * sizeof *phases);
    void *scratch = aligned_alloc(64, (layers + 1) * SOLAR_VECTORS_A_LEVEL * 64);
    const bool allocated = phases != NULL && scratch != NULL;
    if (allocated) {
        for (size_t l = 0; l < layers; l++) {
            phases[l] = stream_phase(&problem->layers[l], problem->cosine);
        }
        KERNEL_SELECT(fw_solar_fluxes, problem->isa, problem->absorption->single)
        (problem, phases, scratch, fluxes);
    }
    free(phases);
    free(scratch);
    return allocated ? FW_OK : OUT_OF_MEMORY(error);
}

/* `column` is the problem without its points. */
static fw_status add_batches(const FluxPlan *plan, const Sunlight *sun, ScatteringProblem column,
                             FluxPoints points, double *fluxes, double *sums, fw_error *error)
{
    const Block *absorption = column.absorption;
    double cross_section[SOLAR_BATCH];
    double incoming[SOLAR_BATCH];
    double albedo[SOLAR_BATCH];
    column.cross_section = cross_section;
    column.incoming = incoming;
    column.albedo = albedo;
    for (size_t first = 0, end = 0; first < absorption->count; first = end) {
        const size_t band =
            fw_flux_band(&plan->options, points.wavenumber, absorption->count, first, &end);
        end = end - first > SOLAR_BATCH ? first + SOLAR_BATCH : end;
        for (size_t i = first; i < end; i++) {
            const double wavenumber = points.wavenumber[i];
            cross_section[i - first] = fw_rayleigh_cross_section(wavenumber);
            incoming[i - first] =
                points.weight[i] * sun->cosine * fw_sunlight_irradiance(sun, wavenumber);
            albedo[i - first] = fw_sunlight_albedo(sun, wavenumber);
        }
        const Block batch = fw_block_window(absorption, first, end - first);
        column.absorption = &batch;
        Block each = {0};
        if (points.each != NULL) {
            each = fw_block_window(points.each, 2 * plan->level_count * points.each->stride + first,
                                   end - first);
            column.each = &each;
        }
        TRY(fw_scattered_fluxes(&column, fluxes, error));
        for (size_t i = 0; i < SOLAR_DIRECTIONS * plan->level_count; i++) {
            sums[fw_flux_solar_offset(plan, 0, FLUX_UP) + i] += fluxes[i];
            if (band < plan->options.band_count) {
                sums[fw_flux_solar_offset(plan, band + 1, FLUX_UP) + i] += fluxes[i];
            }
        }
    }
    return FW_OK;
}

fw_status fw_solar_flux_add(const FluxPlan *plan, const Scene *scene, const Sunlight *sun,
                            bool rayleigh, FluxPoints points, const Block *absorption, double *sums,
                            fw_error *error)
{
    LayerScattering *layers = calloc(absorption->rows, sizeof *layers);
    double *fluxes = calloc(SOLAR_DIRECTIONS * plan->level_count, sizeof *fluxes);
    fw_status status = layers == NULL || fluxes == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    if (status == FW_OK) {
        for (size_t l = 0; rayleigh && l < absorption->rows; l++) {
            layers[l] = fw_rayleigh_layer(scene->layers, l);
        }
        const ScatteringProblem column = {absorption, layers, .cosine = sun->cosine,
                                          .isa = scene->isa};
        status = add_batches(plan, sun, column, points, fluxes, sums, error);
    }
    free(layers);
    free(fluxes);
    return status;
}
