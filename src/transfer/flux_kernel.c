/* What is summed over the spectrum is not each level's flux but each layer's change of it. So the
 * heating of the thinnest layer keeps its relative accuracy, even in single precision. */
#include "transfer/flux_kernel.h"

#include "base/constants.h"
#include "base/subnormals.h"
#include "transfer/flux_points.h"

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
            const LayerTransfer passage = passage_of(sweep->secant[a] * depth);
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

/* Empties the sums of one vector of points into their own places. */
static void put_each(const FluxJob *job, const Span *span, const Sweep *sweep, size_t index)
{
    const size_t levels = sweep->layers + 1;
    double rising[LANES] = {0};
    double falling[LANES] = {0};
    for (size_t level = 0; level < levels; level++) {
        for (size_t lane = 0; lane < LANES; lane++) {
            rising[lane] += PI * span->scale * sweep->up[level][lane];
            falling[lane] += PI * span->scale * sweep->down[levels - 1 - level][lane];
        }
        double *up = fw_block_row(job->points.each, level);
        double *down = fw_block_row(job->points.each, 2 * levels - 1 - level);
        memcpy(up + span->first + index, rising, sizeof rising);
        memcpy(down + span->first + index, falling, sizeof falling);
    }
    memset(sweep->up, 0, 2 * levels * sizeof(Vec));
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
        if (job->points.each != NULL) {
            put_each(job, &sources->span, sweep, index);
        }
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
