/* The adding method: the layers are put on the surface one by one, and the light then goes down
 * through them. What is summed over the spectrum is each layer's absorption and not the downward
 * flux, so that the heating of the thinnest layer keeps its relative accuracy. */
#include <assert.h>

#include "base/subnormals.h"
#include "base/unpadded.h"
#include "transfer/four_streams.h"

/* What comes back up through a level, for unit light that goes down through it. */
typedef struct {
    StreamMatrix diffuse;
    StreamPair beam;
} Reflection;

/* A layer on top of all that lies below it, and the sums at its bottom. */
typedef struct {
    Reflection below;
    StreamMatrix passed;    /* the diffuse light at its bottom, for that at its top */
    StreamPair beam_passed; /* and for the beam at its top */
    StreamPair absorbed;
    Vec beam_kept, beam_absorbed;
    Vec up_sum, direct_sum, absorbed_sum;
} AddedLayer;

static_assert(sizeof(AddedLayer) <= SOLAR_VECTORS_A_LEVEL * sizeof(Vec), "the scratch holds it");

/* Gives the reflection at the layer's top. */
INLINE Reflection add_layer(const LayerResponse *layer, Reflection below, AddedLayer *added)
{
    const Vec one = vec_splat(1);
    const StreamMatrix bounce = matrix_product(layer->reflected, below.diffuse);
    const StreamMatrix adjugate = {{1 - bounce.high.high, bounce.low.high},
                                   {bounce.high.low, 1 - bounce.low.low}};
    const StreamMatrix bounces =
        matrix_shifted(vec_splat(0), vec_reciprocal(matrix_determinant(adjugate)), adjugate);
    const StreamPair returned = pair_scaled(layer->beam_kept, below.beam);
    added->below = below;
    added->passed = matrix_product(bounces, layer->transmitted);
    added->beam_passed = matrix_apply(
        bounces, pair_sum(layer->beam_transmitted, matrix_apply(layer->reflected, returned)));
    added->absorbed = layer->absorbed;
    added->beam_kept = layer->beam_kept;
    added->beam_absorbed = layer->beam_absorbed;
    const StreamMatrix through =
        matrix_product(layer->transmitted, matrix_product(below.diffuse, added->passed));
    const StreamPair rising = pair_sum(matrix_apply(below.diffuse, added->beam_passed), returned);
    return (Reflection){matrix_blend(one, layer->reflected, one, through),
                        pair_sum(layer->beam_reflected, matrix_apply(layer->transmitted, rising))};
}

/* Gives the downward flux at the surface. The sums at the top are those of one more layer. */
INLINE Vec solve_points(const ScatteringProblem *problem, const StreamPhase *phases, size_t index,
                        AddedLayer *added)
{
    const size_t layers = problem->absorption->rows;
    const size_t left = problem->absorption->count - index;
    const Real secant = (Real)(1 / problem->cosine);
    const Vec cross_section = vec_load_doubles_up_to(problem->cross_section + index, left);
    const Vec incoming = vec_load_doubles_up_to(problem->incoming + index, left);
    const Vec albedo = vec_load_doubles_up_to(problem->albedo + index, left);
    const StreamPair lambert = {albedo * (Real)(2 * LOW_WEIGHT * LOW_STREAM),
                                albedo * (Real)(2 * HIGH_WEIGHT * HIGH_STREAM)};
    Reflection reflection = {{{lambert.low, lambert.low}, {lambert.high, lambert.high}}, lambert};
    for (size_t l = 0; l < layers; l++) {
        const Real *row = (const Real *)fw_block_row(problem->absorption, l) + index;
        __builtin_prefetch((const char *)row + 128);
        const Vec absorption =
            vec_if_less(vec_splat(0), incoming, vec_max(vec_load(row), vec_splat(0)), vec_splat(0));
        const LayerResponse response =
            layer_response(&phases[l], absorption, cross_section * (Real)phases[l].amount, secant,
                           (Real)problem->cosine);
        reflection = add_layer(&response, reflection, &added[l]);
    }

    added[layers].up_sum += incoming * (reflection.beam.low + reflection.beam.high);
    added[layers].direct_sum += incoming;
    Vec beam = incoming;
    Vec unscattered = vec_splat(1); /* the share of the beam that is not forward peak */
    StreamPair down = {0};
    for (size_t l = layers; l-- > 0;) {
        AddedLayer *layer = &added[l];
        const StreamPair down_below =
            pair_sum(matrix_apply(layer->passed, down), pair_scaled(beam, layer->beam_passed));
        const Vec beam_below = beam * layer->beam_kept;
        const StreamPair up = pair_sum(matrix_apply(layer->below.diffuse, down_below),
                                       pair_scaled(beam_below, layer->below.beam));
        if (phases[l].peak > 0) {
            unscattered *= vec_exp(-secant * (Real)phases[l].peak * cross_section);
        }
        layer->absorbed_sum +=
            pair_dot(layer->absorbed, pair_sum(down, up)) + layer->beam_absorbed * beam;
        layer->up_sum += up.low + up.high;
        layer->direct_sum += beam_below * unscattered;
        down = down_below;
        beam = beam_below;
    }
    return beam + down.low + down.high;
}

/* Empties the sums of one vector of points into their own places. */
static void put_each(const Block *each, size_t levels, size_t index, Vec arriving,
                     AddedLayer *added)
{
    double net[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        net[lane] = (double)arriving[lane] - added[0].up_sum[lane];
    }
    for (size_t level = 0; level < levels; level++) {
        AddedLayer *layer = &added[level];
        double *up = (double *)fw_block_row(each, FLUX_UP * levels + level) + index;
        double *down = (double *)fw_block_row(each, FLUX_DOWN * levels + level) + index;
        double *direct = (double *)fw_block_row(each, FLUX_DIRECT * levels + level) + index;
        for (size_t lane = 0; lane < LANES; lane++) {
            up[lane] = layer->up_sum[lane];
            down[lane] = net[lane] + layer->up_sum[lane];
            direct[lane] = layer->direct_sum[lane];
            net[lane] += layer->absorbed_sum[lane];
        }
        layer->up_sum = layer->direct_sum = layer->absorbed_sum = vec_splat(0);
    }
}

void KERNEL(fw_solar_fluxes)(const ScatteringProblem *problem, const StreamPhase *phases,
                             void *scratch, double *fluxes)
{
    const size_t levels = problem->absorption->rows + 1;
    AddedLayer *added = memset(scratch, 0, levels * sizeof(AddedLayer));
    Vec arriving = vec_splat(0);
    const unsigned mode = fw_subnormals_off();
    for (size_t index = 0; index < problem->absorption->count; index += LANES) {
        arriving += solve_points(problem, phases, index, added);
        if (problem->each != NULL) {
            put_each(problem->each, levels, index, arriving, added);
            arriving = vec_splat(0);
        }
    }
    fw_subnormals_restore(mode);

    double net = (double)vec_sum(arriving) - (double)vec_sum(added[0].up_sum);
    for (size_t level = 0; level < levels; level++) {
        const double up = vec_sum(added[level].up_sum);
        fluxes[FLUX_UP * levels + level] = up;
        fluxes[FLUX_DOWN * levels + level] = net + up;
        fluxes[FLUX_DIRECT * levels + level] = vec_sum(added[level].direct_sum);
        net += vec_sum(added[level].absorbed_sum);
    }
    /* Rounding in sixty layers leaves the top's budget open by up to 2e-6 in single precision. */
    if (KERNEL_BITS == 32 && fluxes[(FLUX_DOWN + 1) * levels - 1] > 0.0) {
        const double *top = fluxes + levels - 1;
        const double closure = top[FLUX_DIRECT * levels] / top[FLUX_DOWN * levels];
        for (size_t i = 0; i < FLUX_DIRECT * levels; i++) {
            fluxes[i] *= closure;
        }
    }
}
