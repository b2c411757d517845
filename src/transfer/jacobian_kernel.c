/* A step of optical depth d passes on the radiance I behind it as I t + E, with t = exp(-d) and the
 * emission E of passage.h. If the share r of what leaves it reaches the observer, then
 *
 *     dR/dd = r (t (B_near - I) + (B_mean - B_near) (2 t - m / d)),
 *     dR/dB_near = r (a - m),   dR/dB_mean = r m.
 *
 * So one pass goes out from the observer for r, and one comes back with the light for I. */
#include "transfer/jacobian_kernel.h"

#include "base/constants.h"
#include "base/subnormals.h"
#include "transfer/passage.h"

enum {
    VECTORS = 2,
    BUNDLE = VECTORS * LANES,
    PREFETCH_BYTES = 192 /* the rows are too many for the processor to follow by itself */
};

#define EACH_VECTOR(v) _Pragma("GCC unroll 2") for (size_t v = 0; (v) < VECTORS; (v)++)
#define LEAST_DEPTH ((Real)1e-30) /* keeps m / d finite */

typedef struct {
    Vec at[VECTORS];
} VecPair;

/* What one step keeps. The last three are dR/dtau of its layer, dR/dB_near and dR/dB_mean. */
typedef struct {
    VecPair transmitted, emitted;
    VecPair dimming;  /* r t, times d over the layer's optical depth */
    VecPair depth;    /* its layer's */
    VecPair by_depth; /* at first without the term in I */
    VecPair by_near, by_mean;
} Kept;

_Static_assert(sizeof(VecPair) <= JACOBIAN_BUNDLE_BYTES, "the scratch memory has room");
_Static_assert(sizeof(Kept) <= JACOBIAN_KEPT * sizeof(VecPair), "the scratch memory has room");

/* A bundle of points on its way. */
typedef struct {
    const JacobianJob *job;
    const Sources *sources;
    VecPair *slots;
    Kept *kept;
    size_t first, count; /* points of the chunk */
    VecPair offset;      /* cm-1 from the span's origin */
    VecPair live;        /* 1, or 0 past the span's end */
} Adjoint;

INLINE Adjoint begin_sweep(const JacobianJob *job, const Sources *sources, size_t done)
{
    const Span *span = &sources->span;
    const Chain *chain = job->input->chain;
    Adjoint sweep = {job, sources, job->scratch, .first = span->first + done,
                     .count = span->count - done < BUNDLE ? span->count - done : BUNDLE};
    sweep.kept = (Kept *)(sweep.slots + chain->step_count * chain->kinds + chain->inner_count);
    EACH_VECTOR(v)
    {
        const size_t left = sweep.count > v * LANES ? sweep.count - v * LANES : 0;
        sweep.offset.at[v] = vec_load_offsets_up_to(
            job->input->wavenumber + sweep.first + (left ? v * LANES : 0), span->origin, left);
        sweep.live.at[v] =
            vec_if_less(vec_lane_numbers(), vec_splat((Real)left), vec_splat(1), vec_splat(0));
    }
    return sweep;
}

INLINE VecPair load_row(const Adjoint *sweep, size_t step, size_t kind)
{
    const Real *row =
        (const Real *)sweep->job->rows[step * sweep->job->input->chain->kinds + kind] +
        sweep->first;
    __builtin_prefetch((const char *)row + PREFETCH_BYTES);
    VecPair values;
    EACH_VECTOR(v)
    {
        values.at[v] = vec_load(row + v * LANES);
        if (sweep->count < BUNDLE) {
            values.at[v] = vec_if_less(vec_splat(0), sweep->live.at[v], values.at[v], vec_splat(0));
        }
    }
    return values;
}

INLINE Vec source(const Adjoint *sweep, size_t row, size_t number, size_t v)
{
    return source_at(fw_block_row(&sweep->sources->terms, row), number, sweep->offset.at[v]);
}

/* Goes out through some steps, all `secant` times as long. With `add`, the derivatives add to those
 * of the angles before. Returns the share that reaches the observer from beyond them. */
INLINE VecPair go_out(const Adjoint *sweep, size_t first, size_t end, Real secant, VecPair reaching,
                      bool add)
{
    for (size_t step = first; step < end; step++) {
        Kept *kept = &sweep->kept[step];
        const Real factor = secant * (Real)sweep->job->factor[step];
        const VecPair depth = load_row(sweep, step, BY_AIR);
        const bool thin = all_below(factor * vec_max(depth.at[0], depth.at[1]), THIN_DEPTH);
        kept->depth = depth;
        EACH_VECTOR(v)
        {
            const Vec slant = vec_max(factor * depth.at[v], vec_splat(LEAST_DEPTH));
            const LayerTransfer passage = thin ? thin_passage(slant) : any_passage(slant);
            const Vec near = source(sweep, SOURCE_PLANCK, 2 * step, v);
            const Vec mean = source(sweep, SOURCE_PLANCK, 2 * step + 1, v);
            const Vec t = passage.transmitted;
            const Vec share = reaching.at[v];
            const Vec growth =
                t * near + (mean - near) * (2 * t - passage.mean_share * vec_reciprocal(slant));
            const Vec none = vec_splat(0);
            kept->transmitted.at[v] = t;
            kept->emitted.at[v] = emission(passage, near, mean);
            kept->dimming.at[v] = factor * share * t;
            kept->by_depth.at[v] = (add ? kept->by_depth.at[v] : none) + factor * share * growth;
            kept->by_near.at[v] = (add ? kept->by_near.at[v] : none) + share * passage.near_share;
            kept->by_mean.at[v] = (add ? kept->by_mean.at[v] : none) + share * passage.mean_share;
            reaching.at[v] = share * t;
        }
    }
    return reaching;
}

/* Comes back through them with the radiance behind them, and returns the one before them. */
INLINE VecPair come_back(const Adjoint *sweep, size_t first, size_t end, VecPair radiance)
{
    for (size_t step = end; step-- > first;) {
        Kept *kept = &sweep->kept[step];
        EACH_VECTOR(v)
        {
            kept->by_depth.at[v] -= kept->dimming.at[v] * radiance.at[v];
            radiance.at[v] = radiance.at[v] * kept->transmitted.at[v] + kept->emitted.at[v];
        }
    }
    return radiance;
}

INLINE void fill_slots(const Adjoint *sweep)
{
    const Chain *chain = sweep->job->input->chain;
    for (size_t step = 0; step < chain->step_count; step++) {
        const Kept *kept = &sweep->kept[step];
        VecPair *slot = sweep->slots + step * chain->kinds;
        const VecPair warming = load_row(sweep, step, BY_MEAN_TEMPERATURE);
        EACH_VECTOR(v)
        {
            slot[BY_AIR].at[v] = kept->by_depth.at[v] * kept->depth.at[v];
            slot[BY_NEAR_TEMPERATURE].at[v] =
                kept->by_near.at[v] * source(sweep, SOURCE_SLOPE, 2 * step, v);
            slot[BY_MEAN_TEMPERATURE].at[v] =
                kept->by_mean.at[v] * source(sweep, SOURCE_SLOPE, 2 * step + 1, v) +
                kept->by_depth.at[v] * warming.at[v];
        }
        for (size_t kind = BY_SHIFT; kind < chain->kinds; kind++) {
            const VecPair change = load_row(sweep, step, kind);
            EACH_VECTOR(v)
            {
                slot[kind].at[v] = kept->by_depth.at[v] * change.at[v];
            }
        }
    }
}

INLINE VecPair splat(Real value)
{
    VecPair bundle;
    EACH_VECTOR(v)
    {
        bundle.at[v] = vec_splat(value);
    }
    return bundle;
}

INLINE VecPair space(const Adjoint *sweep)
{
    const Span *span = &sweep->sources->span;
    VecPair radiance;
    EACH_VECTOR(v)
    {
        radiance.at[v] = space_at(span, sweep->first - span->first + v * LANES);
    }
    return radiance;
}

/* The surface under the radiance `sky`. */
typedef struct {
    VecPair emissivity, leaving;
    VecPair by[JACOBIAN_PROFILE]; /* the derivatives of what leaves it */
} LitSurface;

INLINE LitSurface light_ground(const Adjoint *sweep, VecPair sky)
{
    const size_t number = sweep->sources->count - 1;
    LitSurface ground;
    EACH_VECTOR(v)
    {
        const Vec emissivity = emissivity_at(&sweep->sources->span, sweep->offset.at[v]);
        const Vec excess = source(sweep, SOURCE_PLANCK, number, v) - sky.at[v];
        ground.emissivity.at[v] = emissivity;
        ground.leaving.at[v] = sky.at[v] + emissivity * excess;
        ground.by[JACOBIAN_SURFACE_TEMPERATURE].at[v] =
            emissivity * source(sweep, SOURCE_SLOPE, number, v);
        ground.by[JACOBIAN_EMISSIVITY].at[v] = excess;
    }
    return ground;
}

/* Fills the steps' slots, and the surface's derivatives. */
INLINE void sweep_ray(const Adjoint *sweep, VecPair *surface)
{
    const Ray *ray = sweep->job->input->ray;
    const size_t end = ray->count + ray->reflected_count;
    const VecPair reaching = go_out(sweep, 0, ray->count, 1, sweep->live, false);
    VecPair behind =
        ray->origin == RAY_FROM_SPACE || ray->origin == RAY_FROM_SURFACE ? space(sweep) : splat(0);
    surface[JACOBIAN_SURFACE_TEMPERATURE] = surface[JACOBIAN_EMISSIVITY] = splat(0);
    if (ray->origin == RAY_FROM_SURFACE) {
        VecPair reflected;
        EACH_VECTOR(v)
        {
            reflected.at[v] =
                reaching.at[v] * (1 - emissivity_at(&sweep->sources->span, sweep->offset.at[v]));
        }
        (void)go_out(sweep, ray->count, end, 1, reflected, false);
        const LitSurface ground = light_ground(sweep, come_back(sweep, ray->count, end, behind));
        behind = ground.leaving;
        for (size_t row = 0; row < JACOBIAN_PROFILE; row++) {
            EACH_VECTOR(v)
            {
                surface[row].at[v] = reaching.at[v] * ground.by[row].at[v];
            }
        }
    }
    (void)come_back(sweep, 0, ray->count, behind);
    fill_slots(sweep);
}

INLINE VecPair chain_row(const Adjoint *sweep, size_t row)
{
    const Chain *chain = sweep->job->input->chain;
    const ChainTerm *end = chain->terms + chain->start[row + 1];
    VecPair sum = splat(0);
    for (const ChainTerm *term = chain->terms + chain->start[row]; term < end; term++) {
        EACH_VECTOR(v)
        {
            sum.at[v] += (Real)term->factor * sweep->slots[term->slot].at[v];
        }
    }
    return sum;
}

/* What takes the span's scale to the output's. A float has room for only a part of it. */
typedef struct {
    VecPair each;
    double all;
} Scaling;

INLINE Scaling scaling_of(const Adjoint *sweep, const double *scale)
{
    const Span *span = &sweep->sources->span;
    Real each[BUNDLE] = {0};
    for (size_t i = 0; i < sweep->count; i++) {
        each[i] = (Real)(scale != NULL ? fmin(span->scale * scale[sweep->first + i], HOTTEST_SOURCE)
                                       : 1 / HOTTEST_SOURCE);
    }
    Scaling scaling = {.all = scale != NULL ? 1 : span->scale * HOTTEST_SOURCE};
    EACH_VECTOR(v)
    {
        scaling.each.at[v] = vec_load(each + v * LANES) * span_weight(span, sweep->offset.at[v]);
    }
    return scaling;
}

/* It may write past the span's end, which the next span or the padding makes good. */
INLINE void store_row(const Adjoint *sweep, const JacobianOutput *output, size_t row,
                      const Scaling *scaling, VecPair values)
{
    void *to = output->rows[row];
    EACH_VECTOR(v)
    {
        const Vec value = values.at[v] * scaling->each.at[v];
        const size_t at = sweep->first + v * LANES;
        if (to != NULL && output->single == (KERNEL_BITS == 32)) {
            vec_store((Real *)to + at, value * (Real)scaling->all);
        } else if (to != NULL) {
            vec_store_scaled_up_to((double *)to + at, value, scaling->all, LANES);
        }
    }
}

void KERNEL(fw_jacobian_span)(const JacobianJob *job, const Sources *sources,
                              const JacobianOutput *output)
{
    const Chain *chain = job->input->chain;
    const unsigned mode = fw_subnormals_off();
    for (size_t done = 0; done < sources->span.count; done += BUNDLE) {
        const Adjoint sweep = begin_sweep(job, sources, done);
        const Scaling scaling = scaling_of(&sweep, output->scale);
        VecPair surface[JACOBIAN_PROFILE];
        sweep_ray(&sweep, surface);
        for (size_t row = 0; row < JACOBIAN_PROFILE; row++) {
            store_row(&sweep, output, row, &scaling, surface[row]);
        }
        for (size_t row = 0; row < chain->inner_count; row++) {
            sweep.slots[chain->step_count * chain->kinds + row] = chain_row(&sweep, row);
        }
        for (size_t row = chain->inner_count; row < chain->row_count; row++) {
            store_row(&sweep, output, JACOBIAN_PROFILE + row - chain->inner_count, &scaling,
                      chain_row(&sweep, row));
        }
    }
    fw_subnormals_restore(mode);
}

/* Takes some steps at all angles, from the same radiance at each. Returns the flux over pi that
 * leaves them, and sets the share of that radiance which is in it. */
INLINE VecPair sweep_angles(const Adjoint *sweep, const FluxPlan *plan, size_t first, size_t end,
                            VecPair behind, VecPair *transmitted)
{
    VecPair flux = splat(0);
    *transmitted = splat(0);
    for (size_t a = 0; a < plan->options.angles; a++) {
        const Real weight = (Real)plan->weight[a];
        const VecPair reaching =
            go_out(sweep, first, end, (Real)(1 / plan->cosine[a]), splat(weight), a > 0);
        const VecPair radiance = come_back(sweep, first, end, behind);
        EACH_VECTOR(v)
        {
            flux.at[v] += weight * radiance.at[v];
            transmitted->at[v] += reaching.at[v];
        }
    }
    return flux;
}

/* The net downward flux is -F_up at the top, and emissivity (F_down - pi B) at the surface, which
 * reflects diffusely. */
INLINE void sweep_fluxes(const Adjoint *sweep, const FluxJacobianSums *sums,
                         Vec surface[BOUNDARY_COUNT][JACOBIAN_PROFILE])
{
    const Chain *chain = sweep->job->input->chain;
    const size_t layers = sweep->job->input->ray->count;
    const size_t count = chain->step_count * chain->kinds;
    VecPair clear;
    const LitSurface ground = light_ground(
        sweep, sweep_angles(sweep, sums->plan, layers, 2 * layers, space(sweep), &clear));
    (void)sweep_angles(sweep, sums->plan, 0, layers, ground.leaving, &clear);
    fill_slots(sweep);
    Vec *top = sums->scratch;
    Vec *bottom = top + count;
    for (size_t v = 0; v < VECTORS && v * LANES < sweep->count; v++) {
        const Vec weight = vec_load_doubles_up_to(sums->weight + sweep->first + v * LANES,
                                                  sweep->count - v * LANES) *
                           span_weight(&sweep->sources->span, sweep->offset.at[v]);
        const Vec absorbed = weight * ground.emissivity.at[v];
        const Vec escaping = (weight - absorbed) * clear.at[v];
        for (size_t slot = 0; slot < count / 2; slot++) {
            top[slot] -= weight * sweep->slots[slot].at[v];
        }
        for (size_t slot = count / 2; slot < count; slot++) {
            top[slot] -= escaping * sweep->slots[slot].at[v];
            bottom[slot] += absorbed * sweep->slots[slot].at[v];
        }
        for (size_t row = 0; row < JACOBIAN_PROFILE; row++) {
            surface[BOUNDARY_TOP][row] -= weight * clear.at[v] * ground.by[row].at[v];
            surface[BOUNDARY_SURFACE][row] -= weight * ground.by[row].at[v];
        }
    }
}

void KERNEL(fw_flux_jacobian_span)(const JacobianJob *job, const Sources *sources,
                                   FluxJacobianSums *sums)
{
    const Chain *chain = job->input->chain;
    const size_t count = BOUNDARY_COUNT * chain->step_count * chain->kinds;
    Vec surface[BOUNDARY_COUNT][JACOBIAN_PROFILE] = {0};
    memset(sums->scratch, 0, count * sizeof(Vec));
    const unsigned mode = fw_subnormals_off();
    for (size_t done = 0; done < sources->span.count; done += BUNDLE) {
        const Adjoint sweep = begin_sweep(job, sources, done);
        sweep_fluxes(&sweep, sums, surface);
    }
    fw_subnormals_restore(mode);
    const double scale = PI * sources->span.scale;
    for (size_t slot = 0; slot < count; slot++) {
        sums->slots[slot] += scale * vec_sum(((const Vec *)sums->scratch)[slot]);
    }
    for (size_t boundary = 0; boundary < BOUNDARY_COUNT; boundary++) {
        for (size_t row = 0; row < JACOBIAN_PROFILE; row++) {
            sums->surface[boundary][row] += scale * vec_sum(surface[boundary][row]);
        }
    }
}
