/* The sum of amplitude times D (Nordebo's eq. 60) over a run of lines, at as many wavenumbers as a
 * panel has nodes. Each line takes the cheapest form that is right for it there. For kernel files
 * only. */
#ifndef FARWING_ABSORPTION_FAST_RUNS_H
#define FARWING_ABSORPTION_FAST_RUNS_H

#include "absorption/fast/brush.h"
#include "absorption/fast/shape.h"

/* C1 of some lines. If their amplitudes are complex, `im` is what the imaginary parts take from
 * `re`. */
typedef struct {
    Panel re, im;
} ComplexPanel;

typedef struct {
    BoxOffset vectors[PANEL_VECTORS];
} PanelOffsets;

typedef enum {
    FORM_ONE_POLE,  /* Lorentz's, at wavenumbers that may be rounded */
    FORM_TWO_POLES, /* at -+ doppler / sqrt(2), which is right to the second order in it */
    FORM_ANY
} Form;

enum {
    SHAPE_SLOTS = 256 / LANES
};

/* The shapes of the lines that were last asked for. Lines are asked for from left to right. */
typedef struct {
    Shapes slots[SHAPE_SLOTS];
    size_t held[SHAPE_SLOTS]; /* 1 + the number of the vector of lines; starts zeroed */
} ShapeCache;

/* The form that holds for all lines at least `distance` cm-1 away. */
INLINE Form form_at(const Brush *brush, Real distance)
{
    const Real radius = distance * distance + brush->least_width * brush->least_width;
    const Real square = brush->most_doppler * brush->most_doppler;
    if (brush->refined || radius < brush->wing * square) {
        return FORM_ANY;
    }
    const bool far = radius >= (Real)brush->table->series_from[0] * square &&
                     radius >= brush->rounded_from * brush->rounded_from;
    return far ? FORM_ONE_POLE : FORM_TWO_POLES;
}

/* A shape serves a line that is weak enough for its absolute error, or wide enough for that to be
 * a small relative one. */
static __attribute__((noinline)) void make_shapes(const Brush *brush, size_t first, Shapes *shapes)
{
    const Vec width = vec_load(brush->width + first);
    const Vec doppler = vec_load(brush->doppler + first);
    const Vec range = vec_splat((Real)SHAPE_RANGE * (Real)SHAPE_RANGE);
    shape_lines(&fine_fit, width, doppler, vec_splat(1), true, shapes);
    const Vec if_wide = vec_if_less((Real)(32 * SHAPE_ERROR) * doppler,
                                    (Real)brush->table->accuracy * width, range, vec_splat(0));
    shapes->limit.vector = vec_if_less(vec_load(brush->peak_prominence + first),
                                       vec_splat((Real)(0.25 / SHAPE_ERROR)), range, if_wide);
}

INLINE const Shapes *shapes_of(const Brush *brush, ShapeCache *cache, size_t n)
{
    const size_t vector = n / LANES;
    Shapes *shapes = &cache->slots[vector % SHAPE_SLOTS];
    if (cache->held[vector % SHAPE_SLOTS] != vector + 1) {
        cache->held[vector % SHAPE_SLOTS] = vector + 1;
        make_shapes(brush, vector * LANES, shapes);
    }
    return shapes;
}

INLINE void add_profile(const Brush *brush, size_t n, Complex profile, size_t v, ComplexPanel *sum)
{
    sum->re.vectors[v] += brush->weight[n] * profile.re;
    sum->im.vectors[v] += brush->dispersion[n] * profile.im;
}

INLINE void add_one_pole(const Brush *brush, size_t n, const PanelOffsets *places,
                         ComplexPanel *sum)
{
    EACH_VECTOR(v)
    {
        const Vec x = places->vectors[v].high - brush->centre[n];
        const Vec inverse = vec_reciprocal(x * x + brush->width_squared[n]);
        sum->re.vectors[v] += brush->wing_weight[n] * inverse;
        sum->im.vectors[v] += (brush->dispersion[n] * x) * inverse;
    }
}

/* With t = x^2 + width^2 - doppler^2 / 2,
 * D = (width (t + doppler^2) + i x t) / (t^2 + 2 width^2 doppler^2). */
INLINE void add_two_poles(const Brush *brush, size_t n, const Vec *x, const Vec *t,
                          ComplexPanel *sum)
{
    EACH_VECTOR(v)
    {
        const Vec inverse = vec_reciprocal(t[v] * t[v] + brush->pole_product[n]);
        const Vec ratio = t[v] * inverse;
        sum->re.vectors[v] += brush->wing_weight[n] * (ratio + brush->doppler_squared[n] * inverse);
        sum->im.vectors[v] += (brush->dispersion[n] * x[v]) * ratio;
    }
}

static __attribute__((noinline)) Complex exact_profile(const Brush *brush, size_t n, Vec detuning)
{
    return line_profile(brush, n, detuning);
}

INLINE void add_core(const Brush *brush, ShapeCache *cache, size_t n, const Vec *detuning,
                     ComplexPanel *sum)
{
    const Shapes *shapes = shapes_of(brush, cache, n);
    EACH_VECTOR(v)
    {
        const Vec x = detuning[v] * shapes->per_width.lanes[n % LANES];
        const unsigned held = vec_less_bits(x * x, vec_splat(shapes->limit.lanes[n % LANES]));
        add_profile(brush, n,
                    __builtin_expect(held == vec_first_bits(LANES), 1)
                        ? shape_at(shapes, n % LANES, x)
                        : exact_profile(brush, n, detuning[v]),
                    v, sum);
    }
}

INLINE void add_voigt_run(const Brush *brush, ShapeCache *cache, size_t first, size_t end,
                          const PanelOffsets *places, bool cores, ComplexPanel *sum)
{
    for (size_t n = first; n < end; n++) {
        Vec x[PANEL_VECTORS];
        Vec t[PANEL_VECTORS];
        unsigned inside = 0;
        EACH_VECTOR(v)
        {
            x[v] = detuning_of(brush, n, places->vectors[v]);
            t[v] = x[v] * x[v] + brush->pole_offset[n];
            inside |= cores ? vec_less_bits(t[v], vec_splat(brush->core_edge[n])) : 0;
        }
        if (inside == 0) {
            add_two_poles(brush, n, x, t, sum);
        } else {
            add_core(brush, cache, n, x, sum);
        }
    }
}

static __attribute__((noinline)) void add_refined_run(const Brush *brush, size_t first, size_t end,
                                                      const PanelOffsets *places, ComplexPanel *sum)
{
    for (size_t n = first; n < end; n++) {
        for (size_t v = 0; v < PANEL_VECTORS; v++) {
            const Vec detuning = detuning_of(brush, n, places->vectors[v]);
            add_profile(brush, n, exact_profile(brush, n, detuning), v, sum);
        }
    }
}

/* Adds lines `first` to `end` - 1. */
INLINE void add_run(const Brush *brush, ShapeCache *cache, size_t first, size_t end,
                    const PanelOffsets *places, Form form, ComplexPanel *sum)
{
    if (form == FORM_ONE_POLE) {
        for (size_t n = first; n < end; n++) {
            add_one_pole(brush, n, places, sum);
        }
    } else if (form == FORM_TWO_POLES) {
        add_voigt_run(brush, cache, first, end, places, false, sum);
    } else if (KERNEL_BITS == 32 || !brush->refined) {
        add_voigt_run(brush, cache, first, end, places, true, sum);
    } else { /* by way of copies, so that the others can stay in registers */
        const PanelOffsets where = *places;
        ComplexPanel refined = *sum;
        add_refined_run(brush, first, end, &where, &refined);
        *sum = refined;
    }
}

#endif
