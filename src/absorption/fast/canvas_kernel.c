#include "absorption/fast/budget.h"
#include "absorption/fast/canvas_vectors.h"

enum {
    PREFETCH_AHEAD = 256 /* values; a block of optical depths is larger than the cache */
};

typedef struct {
    const Canvas *canvas;
    Real *depth;
    Real least;          /* values are raised to this */
    Real origin;         /* cm-1 */
    Real per_wavenumber; /* c2 / T */
    Real scale;          /* see CanvasOutput */
    Real droppable;      /* a Chebyshev coefficient, relative to the value */
    double wide_from;    /* cm-1: from this half width on, rounding the offsets does not matter */
    bool level;          /* whether R varies so little that a panel can take it at its nodes */
    bool cubic;          /* whether `emission` is accurate over the box */
    Real emission[4];    /* 1 - exp(-c2 nu / T) in powers of the offset from the origin */
} Flush;

INLINE Vec radiation_at(const Flush *flush, Vec offset)
{
    const Vec wavenumber = flush->origin + offset;
    const Real *c = flush->emission;
    return flush->cubic ? wavenumber * (c[0] + offset * (c[1] + offset * (c[2] + offset * c[3])))
                        : radiation_factor(flush->per_wavenumber, wavenumber);
}

typedef enum {
    ROUNDED, /* the panel has R, and the offsets may be rounded */
    EXACT,   /* the panel has R */
    POINTS   /* the canvas's points are added, and then R is applied */
} Writing;

/* Takes the first `pairs` even coefficients, and as many odd ones. */
INLINE void write_targets(const Flush *shared, const TargetNode *node, const Panel *chebyshev,
                          size_t pairs, Writing writing)
{
    const Flush flush = *shared;
    const Targets targets = *flush.canvas->targets;
    const Real *points = flush.canvas->points;
    const Real centre = (Real)node->centre;
    const Real scale = (Real)(1.0 / node->half);
    const size_t end = node->first + node->count;
    Panel powers;
    panel_map(flush.canvas->tables, PANEL_TO_POWERS, chebyshev, pairs, &powers);
    for (size_t i = node->first; i < end; i += LANES) {
        const BoxOffset place = place_of_targets(&targets, i);
        __builtin_prefetch(flush.depth + i + PREFETCH_AHEAD, 1);
        const Vec x = writing == ROUNDED ? place.high * scale - centre * scale
                                         : place_from(place, centre, 0) * scale;
        Vec value = panel_part_at(&powers, pairs, x);
        if (writing == POINTS) {
            value = (value + vec_load(points + i)) * radiation_at(&flush, place.high);
        }
        vec_store(flush.depth + i, vec_max(value, vec_splat(flush.least)));
    }
}

/* Most panels are far smoother than they could be, or nearly all below the floor. */
INLINE void write_shortest(const Flush *flush, const TargetNode *node, const Panel *values,
                           Real size, Writing writing)
{
    Panel chebyshev;
    panel_to_chebyshev(flush->canvas->tables, values, &chebyshev);
    unsigned needed = 0;
    EACH_VECTOR(v)
    {
        needed |= vec_less_bits(vec_splat(flush->droppable * size), vec_abs(chebyshev.vectors[v]))
                  << (v * LANES);
    }
    needed = (needed | needed >> PANEL_HALF) & ((1U << PANEL_HALF) - 1);
    if (needed < 1U << 2) {
        write_targets(flush, node, &chebyshev, 2, writing);
    } else if (needed < 1U << 4) {
        write_targets(flush, node, &chebyshev, 4, writing);
    } else {
        write_targets(flush, node, &chebyshev, PANEL_HALF, writing);
    }
}

INLINE void write_node(const Flush *flush, const TargetNode *node, Panel *panel, bool points)
{
    if (points || !flush->level) { /* points may cancel the panel */
        write_shortest(flush, node, panel, flush->scale, POINTS);
        memset((Real *)flush->canvas->points + node->first, 0, node->count * sizeof(Real));
        return;
    }
    const Real least = panel_least(panel);
    Vec radiation = {0};
    EACH_VECTOR(v)
    {
        radiation = radiation_at(flush, place_of_nodes(flush->canvas, node, v).high);
        panel->vectors[v] *= radiation;
    }
    const Real size = radiation[0] * (least > flush->scale ? least : flush->scale);
    if (node->half >= flush->wide_from) {
        write_shortest(flush, node, panel, size, ROUNDED);
    } else {
        write_shortest(flush, node, panel, size, EXACT);
    }
}

/* Nodes go in ascending order, so each overwrites what the one before wrote past its end. */
static void flush_node(const Flush *flush, int32_t index, Panel *panel)
{
    const Canvas *canvas = flush->canvas;
    const TargetNode *node = &canvas->targets->nodes[index];
    Panel *own = canvas_panel(canvas, index);
    EACH_VECTOR(v)
    {
        panel->vectors[v] += own->vectors[v];
        own->vectors[v] = vec_splat(0);
    }
    const bool refined = canvas->refined[index];
    canvas->refined[index] = false;
    if (!refined || node->leaf) {
        write_node(flush, node, panel, refined);
        return;
    }
    Panel halves[2];
    __builtin_prefetch(&canvas->targets->nodes[node->child[1]]);
    __builtin_prefetch(canvas_panel(canvas, node->child[1]));
    panel_split(canvas->tables, panel, &halves[0], &halves[1]);
    for (int side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            flush_node(flush, node->child[side], &halves[side]);
        }
    }
}

void KERNEL(fw_canvas_flush)(const Canvas *canvas, const CanvasOutput *output)
{
    const Targets *targets = canvas->targets;
    const double width = 2.0 * targets->nodes[0].half;
    const double rate = SECOND_RADIATION / output->temperature;
    const double emitted = -expm1(-rate * targets->origin);
    const double left = 1.0 - emitted;
    const double step = rate * width;
    const double next_term = left * step * step * step * step / 24.0;
    const Flush flush = {
        .canvas = canvas,
        .depth = output->depth,
        .least = output->clip ? 0 : (Real)-INFINITY,
        .origin = (Real)targets->origin,
        .per_wavenumber = (Real)rate,
        .scale = (Real)output->scale,
        /* The coefficients fall by over 2 a degree, so those dropped add up to under twice one. */
        .droppable = (Real)(SHARE_SHORT_PANELS / 2.0 * output->tolerance),
        .wide_from = KERNEL_BITS == 32 ? width * 1e-5 / output->tolerance : 0.0,
        .level = targets->origin >= 8.0 * width && step < 1.0,
        .cubic = step < 1.0 && next_term < 0.01 * output->tolerance * (emitted + left * step),
        .emission = {(Real)emitted, (Real)(left * rate), (Real)(-left * rate * rate / 2.0),
                     (Real)(left * rate * rate * rate / 6.0)}};
    Panel panel = {0};
    flush_node(&flush, 0, &panel);
}

/* A vector of the optical depths from point i on; lanes past the last are of no use. */
INLINE Vec load_depths(const Addition *addition, size_t i)
{
    return addition->depth_is_single ? vec_load_floats((const float *)addition->depth + i)
                                     : vec_load_doubles((const double *)addition->depth + i);
}

static void count_negative(const Addition *shared)
{
    const Addition addition = *shared;
    size_t count = 0;
    size_t first = 0;
    size_t last = 0;
    Vec deepest = {0};
    for (size_t i = 0; i < addition.count; i += LANES) {
        const Vec lost = -vec_load((const Real *)addition.values + i);
        const Vec allowed = (Real)addition.tolerance *
                            vec_max(load_depths(&addition, i), vec_splat((Real)addition.floor));
        const Vec inside = vec_if_less(vec_lane_numbers(),
                                       vec_splat((Real)(int)(addition.count - i)), lost, allowed);
        const unsigned bits = vec_less_bits(allowed, inside);
        if (bits != 0) {
            first = count == 0 ? i + (size_t)__builtin_ctz(bits) : first;
            last = i + 31 - (size_t)__builtin_clz(bits);
            count += (size_t)__builtin_popcount(bits);
            deepest = vec_if_less(allowed, inside, vec_max(deepest, lost), deepest);
        }
    }
    Clipped *clipped = addition.clipped;
    if (count > 0) {
        const double low = addition.wavenumber[first];
        clipped->low = clipped->count > 0 ? fmin(clipped->low, low) : low;
        clipped->high = fmax(clipped->high, addition.wavenumber[last]);
        clipped->count += count;
        clipped->deepest = fmax(clipped->deepest, vec_greatest(deepest));
    }
}

void KERNEL(fw_add_clipped)(const Addition *addition)
{
    const Real *values = addition->values;
    const size_t count = addition->count;
    if (addition->depth_is_single) {
        float *depth = addition->depth;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            depth[i] += (float)(values[i] + (Real)fabs(values[i])) / 2;
        }
    } else {
        double *depth = addition->depth;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            depth[i] += (values[i] + fabs(values[i])) / 2;
        }
    }
    if (addition->clipped != NULL) {
        count_negative(addition);
    }
}
