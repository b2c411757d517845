#include "absorption/fast/canvas_vectors.h"
#include "base/constants.h"

enum {
    PREFETCH_AHEAD = 256 /* values; a block of optical depths is larger than the cache */
};

typedef struct {
    const Canvas *canvas;
    Real *depth;
    Real least;          /* values are raised to this */
    Real origin;         /* cm-1 */
    Real per_wavenumber; /* c2 / T */
    double wide_from;    /* cm-1: the half width of a wide node */
    bool cubic;          /* whether `emission` is accurate over the box */
    Real emission[4];    /* 1 - exp(-c2 nu / T) in powers of the offset from the origin */
} Flush;

/* R = nu (1 - exp(-c2 nu / T)), without cancellation near zero. */
INLINE Vec radiation_factor(const Flush *flush, Vec offset, bool cubic)
{
    const Vec wavenumber = flush->origin + offset;
    if (cubic) {
        const Real *c = flush->emission;
        return wavenumber * (c[0] + offset * (c[1] + offset * (c[2] + offset * c[3])));
    }
    const Vec u = flush->per_wavenumber * wavenumber;
    const Vec series =
        u * (1 + u * ((Real)-0.5 +
                      u * ((Real)(1. / 6) + u * ((Real)(-1. / 24) + u * (Real)(1. / 120)))));
    const Vec small = vec_splat((Real)(KERNEL_BITS == 32 ? 0.1 : 0.01));
    return wavenumber * vec_if_less(u, small, series, 1 - vec_exp(-u));
}

INLINE void write_targets(const Flush *shared, const TargetNode *node, const Panel *panel,
                          bool points, bool wide, bool cubic)
{
    const Flush flush = *shared;
    const Targets targets = *flush.canvas->targets;
    Real *painted = flush.canvas->points;
    const Real centre = (Real)node->centre;
    const Real scale = (Real)(1.0 / node->half);
    const size_t end = node->first + node->count;
    Panel powers;
    panel_to_powers(flush.canvas->tables, panel, &powers);
    for (size_t i = node->first; i < end; i += LANES) {
        const BoxOffset place = place_of_targets(&targets, i);
        __builtin_prefetch(flush.depth + i + PREFETCH_AHEAD, 1);
        const Vec x =
            wide ? place.high * scale - centre * scale : place_on_panel(place, centre, scale);
        Vec value = panel_at(&powers, x);
        if (points) {
            value += vec_load(painted + i);
        }
        value *= radiation_factor(&flush, place.high, cubic);
        vec_store(flush.depth + i, vec_max(value, vec_splat(flush.least)));
    }
}

/* Nodes go in ascending order, so each overwrites what the one before wrote past its end. */
static void flush_node(const Flush *flush, int32_t index, Panel *panel)
{
    const Canvas *canvas = flush->canvas;
    const TargetNode *node = &canvas->targets->nodes[index];
    Panel *own = canvas_panel(canvas, index);
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        panel->vectors[v] += own->vectors[v];
        own->vectors[v] = vec_splat(0);
    }
    const bool refined = canvas->refined[index];
    canvas->refined[index] = false;
    if (!refined || node->leaf) {
        const bool points = refined || canvas->scattered;
        /* On a wide node, rounding the offsets does not matter, and neither do lanes past its end.
         */
        const bool wide = node->count > 128 && node->half >= flush->wide_from &&
                          node->first + node->count < canvas->targets->count;
        if (!flush->cubic) {
            write_targets(flush, node, panel, points, false, false);
        } else if (!wide) {
            write_targets(flush, node, panel, true, false, true);
        } else if (points) {
            write_targets(flush, node, panel, true, true, true);
        } else {
            write_targets(flush, node, panel, false, true, true);
        }
        return;
    }
    Panel halves[2];
    panel_split(canvas->tables, panel, &halves[0], &halves[1]);
    for (int side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            flush_node(flush, node->child[side], &halves[side]);
        }
    }
}

void KERNEL(fw_canvas_flush)(Canvas *canvas, const CanvasOutput *output)
{
    const Targets *targets = canvas->targets;
    const double rate = SECOND_RADIATION / output->temperature;
    const double emitted = -expm1(-rate * targets->origin);
    const double left = 1.0 - emitted;
    const double step = rate * 2.0 * targets->nodes[0].half;
    const double next_term = left * step * step * step * step / 24.0;
    const Flush flush = {
        .canvas = canvas,
        .depth = output->depth,
        .least = output->clip ? 0 : (Real)-INFINITY,
        .origin = (Real)targets->origin,
        .per_wavenumber = (Real)rate,
        .wide_from = KERNEL_BITS == 32 ? targets->nodes[0].half * 2e-5 / output->tolerance : 0.0,
        .cubic = step < 1.0 && next_term < 0.01 * output->tolerance * (emitted + left * step),
        .emission = {(Real)emitted, (Real)(left * rate), (Real)(-left * rate * rate / 2.0),
                     (Real)(left * rate * rate * rate / 6.0)}};
    const bool painted = canvas->refined[0] || canvas->scattered;
    Panel panel = {0};
    flush_node(&flush, 0, &panel);
    canvas->scattered = false;
    if (painted) {
        memset(canvas->points, 0, (targets->count + LANES) * sizeof(Real));
    }
}

static bool matters(const Addition *addition, size_t i)
{
    const double others = addition->depth_is_single ? ((const float *)addition->depth)[i]
                                                    : ((const double *)addition->depth)[i];
    return -((const Real *)addition->values)[i] > addition->tolerance * others;
}

static void count_negative(const Addition *addition)
{
    const Real *values = addition->values;
    const Vec allowed = vec_splat((Real)(-addition->tolerance * addition->floor));
    size_t count = 0;
    size_t first = 0;
    size_t last = 0;
    double deepest = 0.0;
    for (size_t i = 0; i < addition->count; i += LANES) {
        unsigned bits =
            vec_less_bits(vec_load(values + i), allowed) & vec_first_bits(addition->count - i);
        for (; bits != 0; bits &= bits - 1) {
            const size_t point = i + (size_t)__builtin_ctz(bits);
            if (matters(addition, point)) {
                first = count++ == 0 ? point : first;
                last = point;
                deepest = fmax(deepest, -values[point]);
            }
        }
    }
    Clipped *clipped = addition->clipped;
    if (count > 0) {
        const double low = addition->wavenumber[first];
        clipped->low = clipped->count > 0 ? fmin(clipped->low, low) : low;
        clipped->high = fmax(clipped->high, addition->wavenumber[last]);
        clipped->count += count;
        clipped->deepest = fmax(clipped->deepest, deepest);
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
