#include "transfer/ray_kernel.h"

#include "base/subnormals.h"
#include "transfer/passage.h"

/* A bundle of points goes through all layers with its state in registers. */
enum {
    VECTORS = VECTOR_BYTES == 64 ? 4 : 2,
    BUNDLE = VECTORS * LANES,
    PREFETCH_BYTES = 256 /* the rows are too many for the processor to follow by itself */
};

#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (size_t v = 0; (v) < VECTORS; (v)++)

typedef struct {
    size_t first;          /* point of the chunk */
    bool whole;            /* otherwise the span ends inside the bundle */
    Real faint;            /* the optical depth below which pass_faint will do */
    Vec live[VECTORS];     /* 1, or 0 past that end, so that what lies there steers no branch */
    Vec offset[VECTORS];   /* cm-1 from the span's origin */
    Vec reaching[VECTORS]; /* the share of the light from here that reaches the observer */
    Vec radiance[VECTORS];
    Vec depth[VECTORS]; /* from the observer to here */
} Bundle;

INLINE void load_depths(const RayStep *step, Bundle *bundle, Vec *depth)
{
    const Real *row = (const Real *)step->depth + bundle->first;
    EACH_VECTOR(v)
    {
        if (v * VECTOR_BYTES % 64 == 0) {
            __builtin_prefetch((const char *)(row + v * LANES) + PREFETCH_BYTES);
        }
        depth[v] = (Real)step->factor * vec_load(row + v * LANES);
        if (!bundle->whole) {
            depth[v] = vec_if_less(vec_splat(0), bundle->live[v], depth[v], vec_splat(0));
        }
        bundle->depth[v] += depth[v];
    }
}

INLINE void pass(Bundle *bundle, size_t v, LayerTransfer passage, const Real *terms, size_t step)
{
    const Vec near = source_at(terms, 2 * step, bundle->offset[v]);
    const Vec mean = source_at(terms, 2 * step + 1, bundle->offset[v]);
    bundle->radiance[v] += bundle->reaching[v] * emission(passage, near, mean);
    bundle->reaching[v] *= passage.transmitted;
}

/* Most layers are nearly clear at most wavenumbers, and there the series' first terms do. */
INLINE void pass_faint(Bundle *bundle, size_t v, Vec depth, const Real *terms, size_t step)
{
    const Real *near = terms + SOURCE_TERMS * (2 * step);
    const Real *mean = near + SOURCE_TERMS;
    const Vec source = source_at(terms, 2 * step + 1, bundle->offset[v]) +
                       depth * ((near[0] - mean[0]) * (Real)(1.0 / 6));
    const Vec absorbed = bundle->reaching[v] * (depth * (1 - (Real)0.5 * depth));
    bundle->radiance[v] += absorbed * source;
    bundle->reaching[v] -= absorbed;
}

/* pass_faint takes the source's change across a layer only roughly, so that must be small. */
INLINE Real faint_depth(const RayJob *job, const Real *terms)
{
    Real steepness = 1;
    for (size_t step = 0; step < job->count; step++) {
        const Real near = terms[SOURCE_TERMS * (2 * step)];
        const Real mean = terms[SOURCE_TERMS * (2 * step + 1)];
        if (4 * (near - mean) > steepness * mean) {
            steepness = 4 * (near - mean) / mean;
        }
    }
    return (Real)job->faint / steepness;
}

INLINE bool is_opaque(const Bundle *bundle, Real bound)
{
    unsigned open = 0;
    EACH_VECTOR(v)
    {
        open |= vec_less_bits(bundle->radiance[v], bound * bundle->reaching[v]);
    }
    return open == 0;
}

/* Takes the steps from *step to `end`, or fewer if the ray turns opaque: then it returns true. */
INLINE bool trace(const RayJob *job, const Real *terms, Bundle *bundle, size_t *step, size_t end)
{
    const Real bound = (Real)(HOTTEST_SOURCE / job->opaque);
    while (*step < end) {
        const size_t s = (*step)++;
        Vec depth[VECTORS];
        load_depths(&job->steps[s], bundle, depth);
        Vec deepest = depth[0];
        EACH_VECTOR(v)
        {
            deepest = v > 0 ? vec_max(deepest, depth[v]) : deepest;
        }
        if (all_below(deepest, bundle->faint)) {
            EACH_VECTOR(v)
            {
                pass_faint(bundle, v, depth[v], terms, s);
            }
            continue;
        }
        if (all_below(deepest, THIN_DEPTH)) {
            EACH_VECTOR(v)
            {
                pass(bundle, v, thin_passage(depth[v]), terms, s);
            }
            continue;
        }
        EACH_VECTOR(v)
        {
            pass(bundle, v, any_passage(depth[v]), terms, s);
        }
        if (is_opaque(bundle, bound)) {
            /* What is left counts as this layer, which keeps an isothermal ray exact. */
            EACH_VECTOR(v)
            {
                bundle->radiance[v] +=
                    bundle->reaching[v] * source_at(terms, 2 * s + 1, bundle->offset[v]);
            }
            return true;
        }
    }
    return false;
}

INLINE void store_transmittance(const RayJob *job, Bundle *bundle, size_t step, size_t count)
{
    for (; step < job->direct_count; step++) {
        Vec unused[VECTORS];
        load_depths(&job->steps[step], bundle, unused);
    }
    const Vec deepest = vec_splat(KERNEL_BITS == 32 ? 80 : 700); /* where vec_exp stops */
    EACH_VECTOR(v)
    {
        if (v * LANES < count) {
            const Vec depth = bundle->depth[v];
            vec_store_doubles_up_to(job->transmittance + bundle->first + v * LANES,
                                    vec_if_less(depth, deepest, vec_exp(-depth), vec_splat(0)),
                                    count - v * LANES);
        }
    }
}

/* Adds the surface, the reflected leg and space to a ray that is not yet opaque at its origin. */
INLINE void add_background(const RayJob *job, const Sources *sources, Bundle *bundle)
{
    const Real *terms = fw_block_row(&sources->terms, SOURCE_PLANCK);
    if (job->origin == RAY_FROM_SURFACE) {
        EACH_VECTOR(v)
        {
            const Vec emitting =
                bundle->reaching[v] * emissivity_at(&sources->span, bundle->offset[v]);
            bundle->radiance[v] += emitting * source_at(terms, 2 * job->count, bundle->offset[v]);
            bundle->reaching[v] = vec_max(bundle->reaching[v] - emitting, vec_splat(0));
        }
        size_t step = job->direct_count;
        if (trace(job, terms, bundle, &step, job->count)) {
            return;
        }
    }
    if (job->origin != RAY_FROM_DARKNESS && sources->span.space != NULL) {
        const size_t index = bundle->first - sources->span.first;
        EACH_VECTOR(v)
        {
            bundle->radiance[v] +=
                bundle->reaching[v] * space_at(&sources->span, index + v * LANES);
        }
    }
}

INLINE void do_bundle(const RayJob *job, const Sources *sources, size_t first, size_t count,
                      Real faint, bool whole)
{
    const Span *span = &sources->span;
    Bundle bundle;
    bundle.whole = whole;
    bundle.faint = faint;
    bundle.first = first;
    EACH_VECTOR(v)
    {
        const size_t left = count > v * LANES ? count - v * LANES : 0;
        bundle.offset[v] = vec_load_offsets_up_to(job->wavenumber + first + (left ? v * LANES : 0),
                                                  span->origin, left);
        bundle.reaching[v] = bundle.live[v] =
            vec_if_less(vec_lane_numbers(), vec_splat((Real)left), vec_splat(1), vec_splat(0));
        bundle.radiance[v] = bundle.depth[v] = vec_splat(0);
    }
    size_t step = 0;
    const bool done =
        job->radiance == NULL ||
        trace(job, fw_block_row(&sources->terms, SOURCE_PLANCK), &bundle, &step, job->direct_count);
    if (job->transmittance != NULL) {
        store_transmittance(job, &bundle, step, count);
    }
    if (!done) {
        add_background(job, sources, &bundle);
    }
    EACH_VECTOR(v)
    {
        if (job->radiance != NULL && v * LANES < count) {
            vec_store_scaled_up_to(job->radiance + first + v * LANES,
                                   bundle.radiance[v] * span_weight(span, bundle.offset[v]),
                                   span->scale, count - v * LANES);
        }
    }
}

void KERNEL(fw_ray_span)(const RayJob *job, const Sources *sources)
{
    const unsigned mode = fw_subnormals_off();
    const Span *span = &sources->span;
    const Real faint = faint_depth(job, fw_block_row(&sources->terms, SOURCE_PLANCK));
    size_t done = 0;
    for (; done + BUNDLE <= span->count; done += BUNDLE) {
        do_bundle(job, sources, span->first + done, BUNDLE, faint, true);
    }
    if (done < span->count) {
        do_bundle(job, sources, span->first + done, span->count - done, faint, false);
    }
    fw_subnormals_restore(mode);
}
