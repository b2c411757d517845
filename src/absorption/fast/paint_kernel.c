/* Painting one group. */
#include "absorption/fast/descent.h"

static __attribute__((noinline)) void paint_leaf(Descent *descent, const TargetNode *leaf,
                                                 size_t first, size_t end, ComplexPanel *field)
{
    const Brush *brush = &descent->brush;
    const Real centre = (Real)leaf->centre;
    const Real scale = (Real)(1.0 / leaf->half);
    const size_t stop = leaf->first + leaf->count;
    if (descent->feedback != 0) {
        field_to_powers(descent->tables, field);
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
                value =
                    closed_form(plus_field(field_vector(&sum, v), field, x), descent->feedback).re;
            }
            if (v == 0 || i + v * LANES < stop) {
                add_to_points(brush, leaf, i + v * LANES, places.vectors[v], value);
            }
        }
    }
}

static void descend(Descent *descent, int32_t index, int depth, LineRun lines, ComplexPanel *field)
{
    const Brush *brush = &descent->brush;
    const TargetNode *node = &descent->targets->nodes[index];
    lines = add_smooth_lines(descent, index, depth, lines, field);
    if (lines.first == lines.end) {
        if (descent->feedback == 0) {
            return;
        }
        if (feedback_is_smooth(descent, field, descent->feedback)) {
            for (size_t v = 0; v < PANEL_VECTORS; v++) {
                canvas_panel(brush->canvas, index)->vectors[v] +=
                    closed_form(field_vector(field, v), descent->feedback).re;
            }
            return;
        }
    }
    brush->canvas->refined[index] = true;
    if (node->leaf) {
        paint_leaf(descent, node, lines.first, lines.end, field);
        return;
    }
    ComplexPanel halves[2];
    if (descent->feedback != 0) {
        field_split(descent->tables, field, &halves[0], &halves[1]);
    }
    for (int side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            descend(descent, node->child[side], depth + 1, lines, &halves[side]);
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
    ComplexPanel field;
    descent_start(&descent, painting, &field);
    descend(&descent, 0, 0, (LineRun){0, painting->lines->count}, &field);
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

static void paint_cells(const Canvas *canvas, int32_t index, const float *levels, size_t count)
{
    const TargetNode *node = &canvas->targets->nodes[index];
    if (count == 1) {
        EACH_VECTOR(v)
        {
            canvas_panel(canvas, index)->vectors[v] += (Real)levels[0];
        }
        return;
    }
    canvas->refined[index] = true;
    if (node->leaf) {
        const double *offset = canvas->targets->offset;
        const double low = node->centre - node->half;
        const double per_cell = (double)count / (2.0 * node->half);
        for (size_t i = node->first; i < node->first + node->count; i++) {
            ((Real *)canvas->points)[i] += levels[(int)((offset[i] - low) * per_cell)];
        }
    }
    for (size_t side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            paint_cells(canvas, node->child[side], levels + side * count / 2, count / 2);
        }
    }
}

void KERNEL(fw_paint_levels)(const Canvas *canvas, const float *levels, size_t count)
{
    paint_cells(canvas, 0, levels, count);
}
