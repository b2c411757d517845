/* What is summed over the spectrum is not each level's flux but each layer's change of it. So the
 * heating of the thinnest layer keeps its relative accuracy, even in single precision. */
#include "transfer/flux_kernel.h"

#include "base/constants.h"
#include "base/subnormals.h"
#include "transfer/passage.h"

/* One vector of points. Lanes past the span's end have no weight and no optical depth. */
typedef struct {
    size_t index; /* in the span */
    Vec offset;   /* cm-1 from its origin */
    Vec weight;   /* cm-1, with the factor that the sources leave out */
} Points;

INLINE Points load_points(const FluxJob *job, const Span *span, size_t index)
{
    const size_t first = span->first + index;
    const size_t left = span->count - index;
    const Vec offset = vec_load_offsets_up_to(job->points.wavenumber + first, span->origin, left);
    const Vec weight = vec_load_doubles_up_to(job->points.weight + first, left);
    return (Points){index, offset, weight * span_weight(span, offset)};
}

INLINE Vec load_depth(const FluxJob *job, const Span *span, const Points *points, size_t layer)
{
    const Real *from = (const Real *)fw_block_row(job->depth, layer) + span->first + points->index;
    __builtin_prefetch((const char *)from + 128);
    return vec_if_less(vec_splat(0), points->weight, vec_load(from), vec_splat(0));
}

INLINE Passage passage_of(Vec depth)
{
    return all_thin(depth) ? thin_passage(depth) : any_passage(depth);
}

typedef struct {
    size_t layers, angles;
    Real secant[FLUX_MAX_ANGLES];
    Real weight[FLUX_MAX_ANGLES];
    Vec *up;       /* [level]: the flux from the surface, then each layer's change */
    Vec *down;     /* [level]: each layer's change, then the flux from space */
    Vec *absorbed; /* [layer][angle], kept from the way down for the way up */
    Vec *emitted;  /* [layer][angle], upwards */
} Sweep;

/* Returns the flux at the surface, over pi. */
INLINE Vec sweep_down(const FluxJob *job, const Sources *sources, const Sweep *sweep,
                      const Points *points, size_t angles)
{
    const Real *terms = fw_block_row(&sources->terms, SOURCE_PLANCK);
    Vec radiance[FLUX_MAX_ANGLES];
    const Vec space = space_at(&sources->span, points->index);
    sweep->down[sweep->layers] += points->weight * space;
    for (size_t a = 0; a < angles; a++) {
        radiance[a] = space;
    }
    Vec top = source_at(terms, 2 * sweep->layers, points->offset);
    for (size_t layer = sweep->layers; layer-- > 0;) {
        const Vec depth = load_depth(job, &sources->span, points, layer);
        const Vec mean = source_at(terms, 2 * layer + 1, points->offset);
        const Vec bottom = source_at(terms, 2 * layer, points->offset);
        Vec total = vec_splat(0);
#pragma GCC unroll 3
        for (size_t a = 0; a < angles; a++) {
            const Passage passage = passage_of(sweep->secant[a] * depth);
            const Vec change = emission(passage, bottom, mean) - passage.absorbed * radiance[a];
            radiance[a] += change;
            total += sweep->weight[a] * change;
            sweep->absorbed[layer * angles + a] = passage.absorbed;
            sweep->emitted[layer * angles + a] = emission(passage, top, mean);
        }
        sweep->down[layer] += points->weight * total;
        top = bottom;
    }
    Vec arriving = vec_splat(0);
    for (size_t a = 0; a < angles; a++) {
        arriving += sweep->weight[a] * radiance[a];
    }
    return arriving;
}

INLINE void sweep_up(const Sweep *sweep, const Points *points, Vec leaving, size_t angles)
{
    Vec radiance[FLUX_MAX_ANGLES];
    sweep->up[0] += points->weight * leaving;
    for (size_t a = 0; a < angles; a++) {
        radiance[a] = leaving;
    }
    for (size_t layer = 0; layer < sweep->layers; layer++) {
        Vec total = vec_splat(0);
#pragma GCC unroll 3
        for (size_t a = 0; a < angles; a++) {
            const size_t at = layer * angles + a;
            const Vec change = sweep->emitted[at] - sweep->absorbed[at] * radiance[a];
            radiance[a] += change;
            total += sweep->weight[a] * change;
        }
        sweep->up[layer + 1] += points->weight * total;
    }
}

INLINE void sweep_span(const FluxJob *job, const Sources *sources, const Sweep *sweep,
                       size_t angles)
{
    const Real *terms = fw_block_row(&sources->terms, SOURCE_PLANCK);
    for (size_t index = 0; index < sources->span.count; index += LANES) {
        const Points points = load_points(job, &sources->span, index);
        const Vec arriving = sweep_down(job, sources, sweep, &points, angles);
        const Vec emissivity = emissivity_at(&sources->span, points.offset);
        const Vec surface = source_at(terms, sources->count - 1, points.offset);
        sweep_up(sweep, &points, emissivity * surface + (1 - emissivity) * arriving, angles);
    }
}

void KERNEL(fw_flux_span)(const FluxJob *job, const Sources *sources, double *up, double *down)
{
    const size_t levels = job->plan->level_count;
    Sweep sweep = {.layers = levels - 1, .angles = job->plan->options.angles, .up = job->scratch};
    sweep.down = sweep.up + levels;
    sweep.absorbed = sweep.down + levels;
    sweep.emitted = sweep.absorbed + levels * sweep.angles;
    for (size_t a = 0; a < sweep.angles; a++) {
        sweep.secant[a] = (Real)(1.0 / job->plan->cosine[a]);
        sweep.weight[a] = (Real)job->plan->weight[a];
    }
    memset(sweep.up, 0, 2 * levels * sizeof(Vec));

    const unsigned mode = fw_subnormals_off();
    if (sweep.angles == FLUX_DEFAULT_ANGLES) { /* a constant count stays in registers */
        sweep_span(job, sources, &sweep, FLUX_DEFAULT_ANGLES);
    } else {
        sweep_span(job, sources, &sweep, sweep.angles);
    }
    fw_subnormals_restore(mode);

    const double scale = PI * sources->span.scale;
    double rising = 0.0;
    double falling = 0.0;
    for (size_t level = 0; level < levels; level++) {
        rising += vec_sum(sweep.up[level]);
        falling += vec_sum(sweep.down[levels - 1 - level]);
        up[level] = scale * rising;
        down[levels - 1 - level] = scale * falling;
    }
}

/* The responses. Layers and levels count from the tropopause here. What the surface reflects of a
 * change in the stratosphere is left out: the responses only steer an iteration. */
typedef struct {
    size_t layers;
    Vec *gain;       /* [absorbing layer][warmed layer]: the change of the net flux absorbed */
    Vec *escaping;   /* [warmed layer]: the change of the flux that leaves the top */
    Vec *change;     /* [warmed layer]: the change of the radiance, where the sweep has come to */
    Vec *absorbed;   /* [layer] */
    Vec *mean_share; /* [layer] */
} Responses;

/* Takes the changes that are under way through one layer, which then adds its own: for itself, and
 * for the layer `next`, with which it shares the level `near`. */
INLINE void respond(const FluxJob *job, const Real *slopes, const Responses *responses,
                    const Points *points, size_t layer, bool upward)
{
    const size_t count = responses->layers;
    Vec *gain = responses->gain + layer * count;
    Vec *change = responses->change;
    const Vec absorbed = responses->absorbed[layer];
    for (size_t warmed = upward ? 0 : layer; warmed < (upward ? layer + 1 : count); warmed++) {
        const Vec taken = absorbed * change[warmed];
        gain[warmed] += taken;
        change[warmed] -= taken;
    }
    const size_t own = job->tropopause + layer;
    const size_t near = upward ? own + 1 : own;
    const Real share = (Real)fw_flux_level_share(near, job->tropopause, job->plan->level_count);
    const Vec mean_share = responses->mean_share[layer];
    const Vec by_level = share * points->weight * (absorbed - mean_share) *
                         source_at(slopes, 2 * near, points->offset);
    const Vec by_layer =
        points->weight * mean_share * source_at(slopes, 2 * own + 1, points->offset);
    gain[layer] -= by_layer + by_level;
    change[layer] += by_layer + by_level;
    if (upward ? layer + 1 < count : layer > 0) {
        const size_t next = upward ? layer + 1 : layer - 1;
        gain[next] -= by_level;
        change[next] += by_level;
    }
}

INLINE void respond_at_angle(const FluxJob *job, const Sources *sources, const Responses *responses,
                             Points points, size_t angle)
{
    const Real *slopes = fw_block_row(&sources->terms, SOURCE_SLOPE);
    const size_t count = responses->layers;
    const Real secant = (Real)(1.0 / job->plan->cosine[angle]);
    points.weight *= (Real)job->plan->weight[angle];
    memset(responses->change, 0, count * sizeof(Vec));
    for (size_t layer = count; layer-- > 0;) {
        const Passage passage =
            passage_of(secant * load_depth(job, &sources->span, &points, job->tropopause + layer));
        responses->absorbed[layer] = passage.absorbed;
        responses->mean_share[layer] = passage.mean_share;
        respond(job, slopes, responses, &points, layer, false);
    }
    memset(responses->change, 0, count * sizeof(Vec));
    for (size_t layer = 0; layer < count; layer++) {
        respond(job, slopes, responses, &points, layer, true);
    }
    for (size_t warmed = 0; warmed < count; warmed++) {
        responses->escaping[warmed] += responses->change[warmed];
    }
}

void KERNEL(fw_flux_response_span)(const FluxJob *job, const Sources *sources, double *sums)
{
    const size_t count = job->plan->level_count - 1 - job->tropopause;
    Responses responses = {.layers = count, .gain = job->scratch};
    responses.escaping = responses.gain + count * count;
    responses.change = responses.escaping + count;
    responses.absorbed = responses.change + count;
    responses.mean_share = responses.absorbed + count;
    memset(responses.gain, 0, (count + 1) * count * sizeof(Vec));

    const unsigned mode = fw_subnormals_off();
    for (size_t index = 0; index < sources->span.count; index += LANES) {
        const Points points = load_points(job, &sources->span, index);
        for (size_t angle = 0; angle < job->plan->options.angles; angle++) {
            respond_at_angle(job, sources, &responses, points, angle);
        }
    }
    fw_subnormals_restore(mode);

    const double scale = PI * sources->span.scale;
    for (size_t warmed = 0; warmed < count; warmed++) {
        double *response =
            sums + fw_flux_response_offset(job->plan, job->tropopause + warmed) + job->tropopause;
        double net = -scale * vec_sum(responses.escaping[warmed]);
        response[count] += net;
        for (size_t layer = count; layer-- > 0;) {
            net -= scale * vec_sum(responses.gain[layer * count + warmed]);
            response[layer] += net;
        }
    }
}
