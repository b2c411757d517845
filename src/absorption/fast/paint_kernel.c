/* Lines go down the tree of panels, and each is added at the nodes of the first panel on which it
 * is smooth: because its centre is far enough away, or because it is wide enough. What is still
 * sharp at a leaf is added at the targets. */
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

/* Re C1 / (1 - v_s C1 / C0), Nordebo's eq. 79. */
INLINE Vec closed_form(Complex sum, Real feedback)
{
    const Vec kept = 1 - feedback * sum.re;
    const Vec turned = feedback * sum.im;
    return (sum.re * kept - sum.im * turned) * vec_reciprocal(kept * kept + turned * turned);
}

/* Strong feedback moves and narrows the poles, so that a smooth C1 can give a sharp C. The last
 * Chebyshev coefficients of 1/(1 - v_s C1 / C0) show it. */
static bool feedback_is_smooth(const Descent *descent, const ComplexPanel *field)
{
    unsigned strong = 0;
    EACH_VECTOR(v)
    {
        const Vec re = descent->feedback * field->re.vectors[v];
        const Vec im = descent->feedback * field->im.vectors[v];
        strong |= vec_less_bits(vec_splat((Real)(0.05 * 0.05)), re * re + im * im);
    }
    if (strong == 0) {
        return true;
    }
    ComplexPanel gain;
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const Complex inverse =
            complex_reciprocal((Complex){1 - descent->feedback * field->re.vectors[v],
                                         descent->feedback * field->im.vectors[v]});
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

static __attribute__((noinline)) void paint_leaf(Descent *descent, const TargetNode *leaf,
                                                 size_t first, size_t end, ComplexPanel *field)
{
    const Brush *brush = &descent->brush;
    const Real centre = (Real)leaf->centre;
    const Real scale = (Real)(1.0 / leaf->half);
    const size_t stop = leaf->first + leaf->count;
    if (descent->feedback != 0) {
        panel_to_powers(descent->tables, &field->re, &field->re);
        panel_to_powers(descent->tables, &field->im, &field->im);
    }
    for (size_t i = leaf->first; i < stop; i += PANEL_NODES) {
        PanelOffsets places;
        ComplexPanel sum;
        EACH_VECTOR(v)
        {
            places.vectors[v] = place_of_targets(descent->targets, i + v * LANES);
            sum.re.vectors[v] = sum.im.vectors[v] = vec_splat(0);
        }
        add_run(brush, &descent->shapes, first, end, &places, FORM_ANY, &sum);
        EACH_VECTOR(v)
        {
            Vec value = absorption_of(brush, &sum, v);
            if (descent->feedback != 0) {
                const Vec x = place_on_panel(places.vectors[v], centre, scale);
                const Complex all = {sum.re.vectors[v] + panel_at(&field->re, x),
                                     sum.im.vectors[v] + panel_at(&field->im, x)};
                value = closed_form(all, descent->feedback);
            }
            if (v == 0 || i + v * LANES < stop) {
                add_to_points(brush, leaf, i + v * LANES, places.vectors[v], value);
            }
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

static void descend(Descent *descent, int32_t index, int depth, size_t first, size_t end,
                    ComplexPanel *field)
{
    const Brush *brush = &descent->brush;
    const TargetNode *node = &descent->targets->nodes[index];
    const Real half = (Real)node->half;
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
    first = smooth ? high : low;
    end = high;
    if (smooth) {
        if (descent->feedback == 0) {
            return;
        }
        if (feedback_is_smooth(descent, field)) {
            for (size_t v = 0; v < PANEL_VECTORS; v++) {
                const Complex sum = {field->re.vectors[v], field->im.vectors[v]};
                canvas_panel(brush->canvas, index)->vectors[v] +=
                    closed_form(sum, descent->feedback);
            }
            return;
        }
    }
    brush->canvas->refined[index] = true;
    if (node->leaf) {
        paint_leaf(descent, node, first, end, field);
        return;
    }
    ComplexPanel halves[2];
    if (descent->feedback != 0) {
        panel_split(descent->tables, &field->re, &halves[0].re, &halves[1].re);
        panel_split(descent->tables, &field->im, &halves[0].im, &halves[1].im);
    }
    for (int side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            descend(descent, node->child[side], depth + 1, first, end, &halves[side]);
        }
    }
}

/* The cut-off is at least a box from these lines' centres, and so far outside any Doppler core. */
static void subtract_pedestals(const Descent *descent, size_t count, Real cutoff)
{
    const Brush *brush = &descent->brush;
    Vec sum = {0};
    for (size_t n = 0; n < count; n += LANES) {
        const Vec doppler = vec_load(brush->doppler + n);
        const Vec value = faddeeva_series(vec_splat(cutoff), vec_load(brush->width + n),
                                          (Real)0.5 * doppler * doppler, 4)
                              .re;
        sum += vec_if_less(vec_lane_numbers(), vec_splat((Real)(count - n)),
                           value * vec_load(brush->weight + n), vec_splat(0));
    }
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const BoxOffset place = place_of_nodes(brush->canvas, descent->targets->nodes, v);
        add_to_panel(brush, 0, v, place, vec_splat(-vec_sum(sum)));
    }
}

void KERNEL(fw_paint_lines)(const Painting *painting)
{
    const LineGroup *group = painting->near->group;
    const FastGas *gas = group->owner->gas;
    Descent descent;
    brush_start(&descent.brush, painting);
    descent.tables = painting->canvas->tables;
    descent.targets = painting->canvas->targets;
    descent.feedback = (Real)group->feedback;
    descent.known_depth = 0;
    descent.core_form = form_at(&descent.brush, 0);
    memset(descent.shapes.held, 0, sizeof descent.shapes.held);
    ComplexPanel field;
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        field.re.vectors[v] = vec_load_doubles(painting->near->re + v * LANES);
        field.im.vectors[v] = vec_load_doubles(painting->near->im + v * LANES);
    }
    descend(&descent, 0, 0, 0, painting->lines->count, &field);
    if (gas->traits->truncated && gas->absorber->options.pedestal) {
        subtract_pedestals(&descent, painting->lines->count, (Real)gas->absorber->options.cutoff);
    }
}

void KERNEL(fw_paint_smooth)(const Canvas *canvas, const GasInSlab *gas, const double *values)
{
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        const Vec wavenumber =
            (Real)canvas->targets->origin + place_of_nodes(canvas, canvas->targets->nodes, v).high;
        canvas_panel(canvas, 0)->vectors[v] +=
            with_van_vleck(vec_load_doubles(values + v * LANES), van_vleck_rate(gas), wavenumber);
    }
}
