/* Lines whose cut-off may fall inside the box go down the panels by rules of their own. Each is
 * added to the widest panels that lie inside its cut-off and on which it is smooth. */
#include "absorption/fast/brush.h"

enum {
    BATCH = 128 /* lines that go down together */
};

typedef struct {
    Brush brush;
    Real cutoff; /* cm-1 */
    bool continuous;
    size_t first;         /* line of the batch */
    Real pedestal[BATCH]; /* each line's value at the cut-off, or 0 */
    bool lorentz[BATCH];  /* whether it is so far from the box that one pole will do */
} Walk;

/* Some lines of the batch. */
typedef struct {
    uint8_t members[BATCH];
    size_t count;
} CutLines;

static Vec exact_value(const Brush *brush, size_t line, Vec detuning)
{
    return brush->weight[line] * line_profile(brush, line, detuning).re;
}

INLINE Vec value_at(const Walk *walk, size_t member, Vec x)
{
    const Brush *brush = &walk->brush;
    const size_t n = walk->first + member;
    const Vec value = walk->lorentz[member]
                          ? brush->wing_weight[n] * vec_reciprocal(x * x + brush->width_squared[n])
                          : exact_value(brush, n, x);
    return value - walk->pedestal[member];
}

static void walk_leaf(const Walk *walk, const TargetNode *leaf, const CutLines *lines)
{
    const Brush *brush = &walk->brush;
    for (size_t i = leaf->first; i < leaf->first + leaf->count; i += LANES) {
        const BoxOffset place = place_of_targets(brush->canvas->targets, i);
        Vec sum = {0};
        for (const uint8_t *m = lines->members; m < lines->members + lines->count; m++) {
            const Vec x = detuning_of(brush, walk->first + *m, place);
            sum += vec_if_less(vec_splat(walk->cutoff), vec_abs(x), vec_splat(0),
                               value_at(walk, *m, x));
        }
        add_to_points(brush, leaf, i, place, sum);
    }
}

static void walk_node(const Walk *walk, int32_t index, const CutLines *lines)
{
    const Brush *brush = &walk->brush;
    const TargetNode *node = &brush->canvas->targets->nodes[index];
    const Real half = (Real)node->half;
    const Real margin = brush->margin * half + brush->reach;
    CutLines smooth = {0};
    CutLines sharp = {0};
    for (const uint8_t *m = lines->members; m < lines->members + lines->count; m++) {
        const size_t n = walk->first + *m;
        const Real gap = (Real)fabs(brush->centre[n] - node->centre) - half;
        const bool whole = gap + 2 * half < walk->cutoff;
        const bool fits = whole & ((gap > margin) | (brush->panel[n] > half * half));
        /* Toward the cut-off, the wing less its pedestal is at most 1 - (gap/cutoff)^2 of it. */
        const bool slight = walk->continuous & (gap > margin) &
                            (brush->prominence[n] * 2 * (walk->cutoff - gap) < walk->cutoff);
        smooth.members[smooth.count] = sharp.members[sharp.count] = *m;
        smooth.count += fits;
        sharp.count += !(fits | slight | (gap > walk->cutoff));
    }
    for (size_t v = 0; v < PANEL_VECTORS && smooth.count > 0; v++) {
        const BoxOffset place = place_of_nodes(brush->canvas, node, v);
        Vec sum = {0};
        for (const uint8_t *m = smooth.members; m < smooth.members + smooth.count; m++) {
            sum += value_at(walk, *m, detuning_of(brush, walk->first + *m, place));
        }
        add_to_panel(brush, index, v, place, sum);
    }
    if (sharp.count == 0) {
        return;
    }
    brush->canvas->refined[index] = true;
    if (node->leaf) {
        walk_leaf(walk, node, &sharp);
    }
    for (int side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            walk_node(walk, node->child[side], &sharp);
        }
    }
}

static void prepare_member(Walk *walk, size_t member)
{
    const Brush *brush = &walk->brush;
    const size_t n = walk->first + member;
    const Real half = (Real)brush->canvas->targets->nodes[0].half;
    const Real gap = (Real)(fabs((double)brush->centre[n] - half) - half);
    /* Toward the cut-off, the pedestal doubles the relative error. */
    walk->lorentz[member] =
        !brush->refined && gap > 0 &&
        gap * gap > (Real)(4 * brush->table->series_from[0]) * brush->doppler_squared[n] +
                        brush->reach * brush->reach;
    walk->pedestal[member] = 0;
    if (walk->continuous) {
        walk->pedestal[member] = value_at(walk, member, vec_splat(walk->cutoff))[0];
    }
}

void KERNEL(fw_paint_cut_lines)(const Painting *painting)
{
    const ModelOptions *options = &painting->near->group->owner->gas->absorber->options;
    Walk walk;
    walk.cutoff = (Real)options->cutoff;
    walk.continuous = options->pedestal;
    brush_start(&walk.brush, painting);
    for (walk.first = 0; walk.first < painting->lines->count; walk.first += BATCH) {
        const size_t left = painting->lines->count - walk.first;
        CutLines lines;
        for (lines.count = 0; lines.count < BATCH && lines.count < left; lines.count++) {
            lines.members[lines.count] = (uint8_t)lines.count;
            prepare_member(&walk, lines.count);
        }
        walk_node(&walk, 0, &lines);
    }
}
