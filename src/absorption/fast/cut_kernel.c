/* A line whose cut-off falls inside the box walks the tree of panels alone. It is added to each
 * panel that lies inside the cut-off and on which it is smooth. */
#include "absorption/fast/brush.h"

typedef struct {
    Brush brush;
    size_t line;
    Real cutoff;   /* cm-1 */
    Real pedestal; /* the line's value there, or 0 */
    bool continuous;
    bool lorentz; /* whether the line is so far from the box that one pole will do */
} Walk;

static Vec exact_value(const Brush *brush, size_t line, Vec detuning)
{
    return brush->weight[line] * line_profile(brush, line, detuning).re;
}

INLINE Vec value_at(const Walk *walk, BoxOffset place)
{
    const Brush *brush = &walk->brush;
    const size_t n = walk->line;
    const Vec x = detuning_of(brush, n, place);
    const Vec value = walk->lorentz
                          ? brush->wing_weight[n] * vec_reciprocal(x * x + brush->width_squared[n])
                          : exact_value(brush, n, x);
    return value - walk->pedestal;
}

static void walk_leaf(const Walk *walk, const TargetNode *leaf)
{
    const Brush *brush = &walk->brush;

    for (size_t i = leaf->first; i < leaf->first + leaf->count; i += LANES) {
        const BoxOffset place = place_of_targets(brush->canvas->targets, i);
        const Vec distance = vec_abs(detuning_of(brush, walk->line, place));
        add_to_points(
            brush, leaf, i, place,
            vec_if_less(vec_splat(walk->cutoff), distance, vec_splat(0), value_at(walk, place)));
    }
}

static void walk_node(const Walk *walk, int32_t index)
{
    const Brush *brush = &walk->brush;
    const TargetNode *node = &brush->canvas->targets->nodes[index];
    const Real half = (Real)node->half;
    const Real distance = (Real)fabs(brush->centre[walk->line] - node->centre);
    const Real gap = distance - half;
    if (gap > walk->cutoff) {
        return;
    }
    const bool distant = gap > brush->margin * half + brush->reach;
    if (distance + half < walk->cutoff && (distant || brush->panel[walk->line] > half * half)) {
        for (size_t v = 0; v < PANEL_VECTORS; v++) {
            const BoxOffset place = place_of_nodes(brush->canvas, node, v);
            add_to_panel(brush, index, v, place, value_at(walk, place));
        }
        return;
    }
    /* Toward the cut-off, the wing less its pedestal is at most 1 - (gap/cutoff)^2 of the wing. */
    if (walk->continuous && distant &&
        brush->prominence[walk->line] * 2 * (walk->cutoff - gap) < walk->cutoff) {
        return;
    }
    brush->canvas->refined[index] = true;
    if (node->leaf) {
        walk_leaf(walk, node);
    }
    for (int side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            walk_node(walk, node->child[side]);
        }
    }
}

void KERNEL(fw_paint_cut_lines)(const Painting *painting)
{
    const ModelOptions *options = &painting->near->group->owner->gas->absorber->options;
    Walk walk = {.cutoff = (Real)options->cutoff, .continuous = options->pedestal};
    brush_start(&walk.brush, painting);
    for (; walk.line < painting->lines->count; walk.line++) {
        /* Toward the cut-off, the pedestal doubles the relative error. */
        const Real half = (Real)painting->canvas->targets->nodes[0].half;
        const Real gap = (Real)(fabs((double)walk.brush.centre[walk.line] - half) - half);
        walk.lorentz = !walk.brush.refined && gap > 0 &&
                       gap * gap > (Real)(4 * walk.brush.table->series_from[0]) *
                                           walk.brush.doppler_squared[walk.line] +
                                       walk.brush.reach * walk.brush.reach;
        walk.pedestal = 0;
        if (options->pedestal) {
            const BoxOffset edge = {vec_splat(walk.brush.centre[walk.line] + walk.cutoff),
                                    vec_splat(0)};
            walk.pedestal = value_at(&walk, edge)[0];
        }
        walk_node(&walk, 0);
    }
}
