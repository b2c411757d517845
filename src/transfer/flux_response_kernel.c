/* How the net flux at each level responds when one layer above the tropopause warms. Layers count
 * from the tropopause here. What the surface reflects of the change is left out: the responses only
 * steer an iteration. */
#include "base/constants.h"
#include "base/subnormals.h"
#include "transfer/flux_points.h"

/* One layer at one angle. The last three are what it emits more for each K, with their weights. */
typedef struct {
    Vec absorbed;
    Vec by_mean;
    Vec by_level[2]; /* [FluxDirection]: through the level where the light leaves */
} Emitter;

typedef struct {
    size_t layers;
    Vec *gain;        /* [warmed layer][layer]: the change of the net flux that it absorbs */
    Vec *escaping;    /* [warmed layer]: the change of the flux that leaves the top */
    Emitter *emitter; /* [layer][angle] */
} Responses;

INLINE void set_emitters(const FluxJob *job, const Sources *sources, const Responses *responses,
                         const Points *points, size_t angles)
{
    const FluxPlan *plan = job->plan;
    const Real *slopes = fw_block_row(&sources->terms, SOURCE_SLOPE);
    Vec bottom = vec_splat(0); /* the tropopause stays as it is */
    for (size_t layer = 0; layer < responses->layers; layer++) {
        const size_t own = job->tropopause + layer;
        const Real share = (Real)fw_flux_level_share(own + 1, job->tropopause, plan->level_count);
        const Vec depth = load_depth(job, &sources->span, points, own);
        const Vec mean = points->weight * source_at(slopes, 2 * own + 1, points->offset);
        const Vec top = share * points->weight * source_at(slopes, 2 * own + 2, points->offset);
        for (size_t a = 0; a < angles; a++) {
            const LayerTransfer passage = passage_of((Real)(1.0 / plan->cosine[a]) * depth);
            const Real weight = (Real)plan->weight[a];
            const Vec near = weight * passage.near_share;
            responses->emitter[layer * angles + a] =
                (Emitter){passage.absorbed,
                          weight * passage.mean_share * mean,
                          {[FLUX_UP] = near * top, [FLUX_DOWN] = near * bottom}};
        }
        bottom = top;
    }
}

/* Follows one layer's extra emission in one direction. It begins in the layer before, with which
 * the warmed one shares a level. Layer numbers below 0 wrap round, and so end the loop too. */
INLINE void follow(const Responses *responses, size_t warmed, FluxDirection direction,
                   size_t angles)
{
    const size_t step = direction == FLUX_UP ? 1 : SIZE_MAX;
    const size_t before = warmed - step;
    Vec *gain = responses->gain + warmed * responses->layers;
    Vec change[FLUX_MAX_ANGLES];
    Vec entering = vec_splat(0);
    Vec leaving = vec_splat(0);
#pragma GCC unroll 3
    for (size_t a = 0; a < angles; a++) {
        const Emitter *own = &responses->emitter[warmed * angles + a];
        const Vec early = before < responses->layers
                              ? responses->emitter[before * angles + a].by_level[direction]
                              : vec_splat(0);
        const Vec added = own->by_mean + own->by_level[direction] - own->absorbed * early;
        change[a] = early + added;
        entering += early;
        leaving += added;
    }
    if (before < responses->layers) {
        gain[before] -= entering;
    }
    gain[warmed] -= leaving;
    for (size_t layer = warmed + step; layer < responses->layers; layer += step) {
        Vec taken = gain[layer];
#pragma GCC unroll 3
        for (size_t a = 0; a < angles; a++) {
            const Vec absorbed = responses->emitter[layer * angles + a].absorbed;
            taken += absorbed * change[a];
            change[a] -= absorbed * change[a];
        }
        gain[layer] = taken;
    }
#pragma GCC unroll 3
    for (size_t a = 0; direction == FLUX_UP && a < angles; a++) {
        responses->escaping[warmed] += change[a];
    }
}

INLINE void respond(const FluxJob *job, const Sources *sources, const Responses *responses,
                    size_t angles)
{
    for (size_t index = 0; index < sources->span.count; index += LANES) {
        const Points points = load_points(job, &sources->span, index);
        set_emitters(job, sources, responses, &points, angles);
        for (size_t warmed = 0; warmed < responses->layers; warmed++) {
            follow(responses, warmed, FLUX_UP, angles);
            follow(responses, warmed, FLUX_DOWN, angles);
        }
    }
}

void KERNEL(fw_flux_response_span)(const FluxJob *job, const Sources *sources, double *sums)
{
    const size_t count = job->plan->level_count - 1 - job->tropopause;
    const size_t angles = job->plan->options.angles;
    Responses responses = {.layers = count, .gain = job->scratch};
    responses.escaping = responses.gain + count * count;
    responses.emitter = (Emitter *)(responses.escaping + count);
    memset(responses.gain, 0, (count + 1) * count * sizeof(Vec));

    const unsigned mode = fw_subnormals_off();
    if (angles == FLUX_DEFAULT_ANGLES) { /* a constant count stays in registers */
        respond(job, sources, &responses, FLUX_DEFAULT_ANGLES);
    } else {
        respond(job, sources, &responses, angles);
    }
    fw_subnormals_restore(mode);

    const double scale = PI * sources->span.scale;
    for (size_t warmed = 0; warmed < count; warmed++) {
        double *response =
            sums + fw_flux_response_offset(job->plan, job->tropopause + warmed) + job->tropopause;
        double net = -scale * vec_sum(responses.escaping[warmed]);
        response[count] += net;
        for (size_t layer = count; layer-- > 0;) {
            net -= scale * vec_sum(responses.gain[warmed * count + layer]);
            response[layer] += net;
        }
    }
}
