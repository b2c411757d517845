/* Lines go down the tree of panels, and each is added at the nodes of the first panel on which it
 * is smooth: because its centre is far enough away, or because it is wide enough. What is still
 * sharp at a leaf is added at the targets. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_DESCENT_H
#define FARWING_ABSORPTION_FAST_DESCENT_H

#include "absorption/fast/closed_form.h"
#include "absorption/fast/runs.h"

typedef struct {
    Brush brush;
    const PanelTables *tables;
    const Targets *targets;
    Real feedback; /* v_s / C0; with 0 the lines add up linearly, and no field is carried down */
    Real distance[MAX_TARGET_DEPTH + 1]; /* for each depth, in cm-1 from a node's centre */
    Form forms[MAX_TARGET_DEPTH + 1];    /* for lines beyond that */
    int known_depth;                     /* how far these two are filled in */
    Form core_form;                      /* for lines at any distance */
    ShapeCache shapes;
} Descent;

/* Gives the group's far lines in `field`. */
INLINE void descent_start(Descent *descent, const Painting *painting, ComplexPanel *field)
{
    brush_start(&descent->brush, painting);
    descent->tables = painting->canvas->tables;
    descent->targets = painting->canvas->targets;
    descent->feedback = (Real)painting->near->group->feedback;
    descent->known_depth = 0;
    descent->core_form = form_at(&descent->brush, 0);
    memset(descent->shapes.held, 0, sizeof descent->shapes.held);
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        field->re.vectors[v] = vec_load_doubles(painting->near->re + v * LANES);
        field->im.vectors[v] = vec_load_doubles(painting->near->im + v * LANES);
    }
}

INLINE Complex field_vector(const ComplexPanel *field, size_t v)
{
    return (Complex){field->re.vectors[v], field->im.vectors[v]};
}

/* panel_split on both parts, which share each load from the table. */
INLINE void field_split(const PanelTables *tables, const ComplexPanel *field, ComplexPanel *left,
                        ComplexPanel *right)
{
    ComplexPanel folded;
    panel_fold(&field->re, &folded.re);
    panel_fold(&field->im, &folded.im);
    Complex sums[2][PANEL_VECTORS]; /* of the even and the odd part */
#pragma GCC unroll 16
    for (size_t j = 0; j < PANEL_NODES; j++) {
        const size_t input = j % 2 * PANEL_HALF + j / 2;
        const Complex value = {vec_splat(folded.re.values[input]),
                               vec_splat(folded.im.values[input])};
        EACH_VECTOR(v)
        {
            const Complex term = complex_scale(
                value, vec_load(PANEL_TABLE(tables, maps)[PANEL_TO_LEFT][input] + v * LANES));
            sums[j % 2][v] = j < 2 ? term : complex_add(sums[j % 2][v], term);
        }
    }
    EACH_VECTOR(v)
    {
        left->re.vectors[v] = sums[0][v].re + sums[1][v].re;
        left->im.vectors[v] = sums[0][v].im + sums[1][v].im;
        right->re.vectors[PANEL_VECTORS - 1 - v] = vec_reverse(sums[0][v].re - sums[1][v].re);
        right->im.vectors[PANEL_VECTORS - 1 - v] = vec_reverse(sums[0][v].im - sums[1][v].im);
    }
}

INLINE void field_to_powers(const PanelTables *tables, ComplexPanel *field)
{
    panel_to_powers(tables, &field->re, &field->re);
    panel_to_powers(tables, &field->im, &field->im);
}

/* The sum at some targets, plus a field that is in powers. */
INLINE Complex plus_field(Complex sum, const ComplexPanel *powers, Vec x)
{
    return (Complex){sum.re + panel_at(&powers->re, x), sum.im + panel_at(&powers->im, x)};
}

/* Strong feedback moves and narrows the poles, so that a smooth C1 can give a sharp C. The last
 * Chebyshev coefficients of 1/(1 - v_s C1 / C0) show it. */
static bool feedback_is_smooth(const Descent *descent, const ComplexPanel *field, Real feedback)
{
    unsigned strong = 0;
    EACH_VECTOR(v)
    {
        const Vec re = feedback * field->re.vectors[v];
        const Vec im = feedback * field->im.vectors[v];
        strong |= vec_less_bits(vec_splat((Real)(0.05 * 0.05)), re * re + im * im);
    }
    if (strong == 0) {
        return true;
    }
    ComplexPanel gain;
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const Complex inverse = complex_reciprocal(
            (Complex){1 - feedback * field->re.vectors[v], feedback * field->im.vectors[v]});
        gain.re.vectors[v] = inverse.re;
        gain.im.vectors[v] = inverse.im;
    }
    panel_to_chebyshev(descent->tables, &gain.re, &gain.re);
    panel_to_chebyshev(descent->tables, &gain.im, &gain.im);
    double tail = 0.0;
    for (int k = PANEL_HALF - 1; k < PANEL_NODES; k += PANEL_HALF) {
        tail += fabs((double)gain.re.values[k]) + fabs((double)gain.im.values[k]);
    }
    return tail < 0.1 * descent->brush.table->accuracy;
}

/* The absorption of lines that add up linearly. */
INLINE Vec absorption_of(const Brush *brush, const ComplexPanel *sum, size_t v)
{
    return brush->has_mixed ? sum->re.vectors[v] - sum->im.vectors[v] : sum->re.vectors[v];
}

/* Adds two runs of lines at a node: from ends[0] up to ends[1], and from ends[2] up to ends[3]. */
INLINE void add_lines(Descent *descent, int32_t index, const size_t ends[4], Form form,
                      ComplexPanel *field)
{
    const Brush *brush = &descent->brush;
    PanelOffsets places;
    ComplexPanel sum;
    EACH_VECTOR(v)
    {
        places.vectors[v] = place_of_nodes(brush->canvas, &descent->targets->nodes[index], v);
        sum.re.vectors[v] = sum.im.vectors[v] = vec_splat(0);
    }
    for (int side = 0; side < 4; side += 2) {
        add_run(brush, &descent->shapes, ends[side], ends[side + 1], &places, form, &sum);
    }
    EACH_VECTOR(v)
    {
        if (descent->feedback == 0) {
            add_to_panel(brush, index, v, places.vectors[v], absorption_of(brush, &sum, v));
        } else {
            field->re.vectors[v] += sum.re.vectors[v];
            field->im.vectors[v] += sum.im.vectors[v];
        }
    }
}

INLINE bool all_smooth(const Brush *brush, size_t first, size_t end, Real half)
{
    for (size_t n = first; n < end; n += LANES) {
        if ((vec_less_bits(vec_load(brush->panel + n), vec_splat(half * half)) &
             vec_first_bits(end - n)) != 0) {
            return false;
        }
    }
    return true;
}

/* The first line from `first` on that is not below `edge`. */
INLINE size_t skip_below(const Brush *brush, size_t first, size_t end, Real edge)
{
    for (; first < end; first += LANES) {
        const unsigned stop = ~vec_less_bits(vec_load(brush->centre + first), vec_splat(edge));
        const size_t run = (size_t)__builtin_ctz(stop);
        if (run < LANES) {
            return first + run < end ? first + run : end;
        }
    }
    return end;
}

/* One past the last line before `end` that is not above `edge`. Reads a vector before the lines. */
INLINE size_t skip_above(const Brush *brush, size_t first, size_t end, Real edge)
{
    while (end > first) {
        const unsigned above =
            vec_less_bits(vec_splat(edge), vec_load(brush->centre + end - LANES));
        const size_t run = (size_t)__builtin_clz(~(above << (32 - LANES)));
        if (run >= end - first) {
            break;
        }
        end -= run;
        if (run < LANES) {
            return end;
        }
    }
    return first;
}

/* Lines `first` to `end` - 1. */
typedef struct {
    size_t first, end;
} LineRun;

/* Adds those of the lines that are smooth on a node, and gives the others. */
INLINE LineRun add_smooth_lines(Descent *descent, int32_t index, int depth, LineRun lines,
                                ComplexPanel *field)
{
    const size_t first = lines.first;
    const size_t end = lines.end;
    const Brush *brush = &descent->brush;
    const TargetNode *node = &descent->targets->nodes[index];
    const Real half = (Real)node->half;
    __builtin_prefetch(&descent->targets->nodes[node->child[1]]);
    __builtin_prefetch(node + 1);
    __builtin_prefetch(canvas_panel(brush->canvas, index), 1);
    if (depth == descent->known_depth) {
        const Real gap = brush->margin * half + brush->reach;
        /* The centres compared below are rounded by up to 1e-7 of the box. */
        const Real rounding =
            KERNEL_BITS == 32 ? (Real)(5e-7 * descent->targets->nodes[0].half) : 0;
        descent->distance[depth] = half + gap + rounding;
        descent->forms[descent->known_depth++] = form_at(brush, gap);
    }
    const Real margin = descent->distance[depth];
    const size_t low = skip_below(brush, first, end, (Real)node->centre - margin);
    const size_t high = skip_above(brush, low, end, (Real)node->centre + margin);
    const bool smooth = all_smooth(brush, low, high, half);
    if (smooth || first < low || high < end) {
        const size_t ends[] = {first, smooth ? end : low, smooth ? end : high, end};
        add_lines(descent, index, ends,
                  smooth && low < high ? descent->core_form : descent->forms[depth], field);
    }
    return (LineRun){smooth ? high : low, high};
}

#endif
