/* The profile D (Nordebo's eq. 60) of one line, to its relative accuracy at any detuning. For
 * kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_BRUSH_H
#define FARWING_ABSORPTION_FAST_BRUSH_H

#include "absorption/fast/canvas_vectors.h"
#include "absorption/fast/line_states.h"
#include "absorption/fast/paint.h"
#include "absorption/refined_shape.h"

/* A painting, unpacked in the kernel's precision. */
typedef struct {
    const Real *centre, *centre_low, *width, *doppler, *weight;
    const Real
        *dispersion; /* what multiplies Im D: the amplitude's imaginary part, if it has one */
    const Real *dicke, *speed_width, *speed_shift; /* for a refined gas */
    const Real *prominence, *peak_prominence, *panel;
    const Real *wing_weight, *width_squared, *doppler_squared, *pole_offset, *pole_product,
        *core_edge;
    bool has_mixed, refined;
    const Canvas *canvas;
    const FaddeevaTable *table, *finer, *rough;
    Real rough_below[ROUGH_COUNT]; /* the prominence up to which each rough table will do */
    Real core, wing;   /* |z|^2 from which the whole series holds, and its first correction */
    Real margin;       /* see Grade */
    Real reach;        /* cm-1: beyond this from its centre, no line has a Gaussian core */
    Real rounded_from; /* cm-1: beyond this, rounding a detuning does not matter */
    Real least_width, most_doppler; /* cm-1 */
    Real origin;                    /* cm-1 */
    Real van_vleck;                 /* c2 / T for `truncated`, else 0 */
} Brush;

INLINE void brush_start(Brush *brush, const Painting *painting)
{
    const NearLines *lines = painting->lines;
    const GasInSlab *gas = painting->near->group->owner;
    const FaddeevaTable *table = &painting->grade->faddeeva;
    brush->centre = lines->columns[STATE_CENTRE];
    brush->centre_low = lines->columns[NEAR_CENTRE_LOW];
    brush->width = lines->columns[STATE_WIDTH];
    brush->doppler = lines->columns[STATE_DOPPLER];
    brush->weight = lines->columns[STATE_WEIGHT];
    brush->dispersion =
        lines->columns[fw_group_is_plain(painting->near->group) ? STATE_WEIGHT : STATE_MIXED];
    brush->dicke = lines->columns[STATE_DICKE];
    brush->speed_width = lines->columns[STATE_SPEED_WIDTH];
    brush->speed_shift = lines->columns[STATE_SPEED_SHIFT];
    brush->prominence = lines->columns[NEAR_PROMINENCE];
    brush->panel = lines->columns[NEAR_PANEL];
    brush->peak_prominence = lines->columns[NEAR_PEAK_PROMINENCE];
    brush->wing_weight = lines->columns[NEAR_WING_WEIGHT];
    brush->width_squared = lines->columns[NEAR_WIDTH_SQUARED];
    brush->doppler_squared = lines->columns[NEAR_DOPPLER_SQUARED];
    brush->pole_offset = lines->columns[NEAR_POLE_OFFSET];
    brush->pole_product = lines->columns[NEAR_POLE_PRODUCT];
    brush->core_edge = lines->columns[NEAR_CORE_EDGE];
    brush->refined = gas->gas->refined;
    brush->has_mixed = !fw_group_is_plain(painting->near->group);
    brush->canvas = painting->canvas;
    brush->table = table;
    brush->finer = painting->grade->finer;
    brush->rough = painting->rough;
    for (int r = 0; r < ROUGH_COUNT; r++) { /* its absolute error is 1e-3 of its accuracy */
        const bool shorter = painting->rough[r].rational_terms <= table->rational_terms;
        brush->rough_below[r] = shorter ? (Real)(400.0 / painting->rough[r].accuracy) : 0;
    }
    const double doppler = lines->most_doppler;
    const double width = lines->least_width;
    double core = table->series_from[table->series_terms];
    if (width < 0.01 * doppler) { /* the Gaussian must also have sunk below the pressure wing */
        core = fmax(core, log(60.0 * doppler / (width * table->accuracy)));
    }
    brush->core = (Real)core;
    brush->wing = (Real)fmax(core, table->series_from[1]);
    brush->margin = (Real)painting->grade->margin;
    brush->reach = (Real)sqrt(fmax(0.0, core * doppler * doppler - width * width));
    brush->rounded_from =
        KERNEL_BITS == 32
            ? (Real)(5e-6 * painting->canvas->targets->nodes[0].half / table->accuracy)
            : 0;
    brush->least_width = (Real)width;
    brush->most_doppler = (Real)doppler;
    brush->origin = (Real)painting->canvas->targets->origin;
    brush->van_vleck = van_vleck_rate(gas);
}

INLINE Vec detuning_of(const Brush *brush, size_t n, BoxOffset place)
{
    return place_from(place, brush->centre[n], brush->centre_low[n]);
}

/* The shortest table whose absolute error is small enough for a weak line, or else `full`. */
INLINE const FaddeevaTable *table_for(const Brush *brush, size_t n, const FaddeevaTable *full)
{
    const FaddeevaTable *table = full;
    for (int r = ROUGH_COUNT - 1; r >= 0; r--) {
        table = brush->prominence[n] < brush->rough_below[r] ? &brush->rough[r] : table;
    }
    return table;
}

/* D where some lane is within the line's Doppler core. */
INLINE Complex core_profile(const Brush *brush, size_t n, Vec detuning, Vec radius)
{
    const Real doppler = brush->doppler[n];
    const Real inverse = 1 / doppler;
    const Real height = brush->width[n] * inverse;
    const FaddeevaTable *table = table_for(brush, n, brush->table);
    const Vec x = detuning * inverse;
    const Vec y = vec_splat(height);
    const Vec factor = vec_splat((Real)SQRT_PI * inverse);
    if (table != brush->table || height >= (Real)table->small_height) {
        return complex_scale(faddeeva_rational(table, x, y), factor);
    }
    const Complex core = complex_scale(faddeeva_near_axis(table, x, y, height), factor);
    const Vec edge = vec_splat(brush->core * doppler * doppler);
    if (vec_less_bits(radius, edge) == vec_first_bits(LANES)) {
        return core;
    }
    const Complex wing = faddeeva_series(detuning, vec_splat(brush->width[n]),
                                         vec_splat(doppler * doppler / 2), table->series_terms);
    return complex_if_less(radius, edge, core, wing);
}

/* D at any detuning. */
INLINE Complex voigt_profile(const Brush *brush, size_t n, Vec detuning)
{
    const Vec width = vec_splat(brush->width[n]);
    const Vec square = vec_splat(brush->doppler[n] * brush->doppler[n]);
    const Vec radius = detuning * detuning + width * width;
    if (vec_less_bits(radius, brush->wing * square) == 0) {
        return faddeeva_series(detuning, width, (Real)0.5 * square, 1);
    }
    if (vec_less_bits(radius, brush->core * square) == 0) {
        return faddeeva_series(detuning, width, (Real)0.5 * square, brush->table->series_terms);
    }
    return core_profile(brush, n, detuning, radius);
}

/* A refined profile is a difference of two values of w, which costs a digit. */
INLINE const FaddeevaTable *refined_table(const Brush *brush, size_t n)
{
    const FaddeevaTable *roughest = &brush->rough[ROUGH_COUNT - 1];
    const bool weak = brush->prominence[n] * (Real)roughest->accuracy < (Real)0.1;
    return weak && roughest->accuracy > brush->finer->accuracy ? roughest : brush->finer;
}

/* The same with Dicke narrowing or speed dependence: the expansion of line_states.h wherever its
 * first omitted terms, B5 and B6, are too small for this line to matter. */
INLINE Complex refined_line_profile(const Brush *brush, size_t n, Vec detuning)
{
    const Real width = brush->width[n];
    const Real damped = width + brush->dicke[n];
    const Real doppler = brush->doppler[n];
    const Real speed = brush->speed_width[n] + (Real)fabs(brush->speed_shift[n]);
    const Real spread = doppler * doppler + 6 * speed * speed;
    const Real accuracy = (Real)brush->table->accuracy;
    const Real absolute = 1 / brush->prominence[n];
    const Real allowed = (accuracy > absolute ? accuracy : absolute) * width;
    const Vec radius = detuning * detuning + damped * damped;
    const Vec omitted = spread * spread * (8 * speed * radius + 40 * spread * damped);
    if ((vec_less_bits(allowed * radius * radius * radius, omitted) |
         vec_less_bits(radius, vec_splat(brush->core * doppler * doppler))) != 0) {
        return refined_profile(refined_table(brush, n), detuning, width, doppler, brush->dicke[n],
                               brush->speed_width[n], brush->speed_shift[n]);
    }
    Complex cumulants[3];
    refined_cumulants(vec_splat(doppler), vec_splat(brush->speed_width[n]),
                      vec_splat(brush->speed_shift[n]), cumulants);
    const Complex u =
        complex_scale((Complex){detuning, vec_splat(-damped)}, vec_reciprocal(radius));
    const Complex inner = complex_multiply_add(u, cumulants[2], cumulants[1]);
    const Complex shift = complex_multiply(u, complex_multiply_add(u, inner, cumulants[0]));
    return complex_reciprocal((Complex){width - shift.im, shift.re - detuning});
}

INLINE Complex line_profile(const Brush *brush, size_t n, Vec detuning)
{
    return KERNEL_BITS == 64 && brush->refined ? refined_line_profile(brush, n, detuning)
                                               : voigt_profile(brush, n, detuning);
}

/* Adds to a node's panel at one vector of its nodes. */
INLINE void add_to_panel(const Brush *brush, int32_t index, size_t vector, BoxOffset place,
                         Vec value)
{
    canvas_panel(brush->canvas, index)->vectors[vector] +=
        with_van_vleck(value, brush->van_vleck, brush->origin + place.high);
}

/* Adds to a leaf's targets from `first` on. */
INLINE void add_to_points(const Brush *brush, const TargetNode *leaf, size_t first, BoxOffset place,
                          Vec value)
{
    Real *points = (Real *)brush->canvas->points + first;
    const Vec left = vec_splat((Real)(leaf->first + leaf->count - first));
    value = with_van_vleck(value, brush->van_vleck, brush->origin + place.high);
    vec_store(points,
              vec_load(points) + vec_if_less(vec_lane_numbers(), left, value, vec_splat(0)));
}

#endif
