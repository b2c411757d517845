/* Painting a band whose branches have a feedback of their own (bands.h). The branches go down the
 * panels side by side, each with its C1. One that has become smooth joins C2, and goes no further.
 */
#include "absorption/fast/descent.h"

typedef struct {
    Descent branches[BRANCH_COUNT];
    Real feedback;
} BandDescent;

/* The band on one panel. */
typedef struct {
    ComplexPanel settled;              /* C2 of the branches that are smooth here */
    ComplexPanel fields[BRANCH_COUNT]; /* C1 of the smooth lines of the others */
    LineRun lines[BRANCH_COUNT];
    unsigned sharp; /* a bit for each of those */
} BandPanel;

#define EACH_BIT(b, bits)                                                                          \
    for (unsigned left = (bits), b; left != 0 && ((b) = (unsigned)__builtin_ctz(left), 1);         \
         left &= left - 1)

static __attribute__((noinline)) void paint_leaf(BandDescent *band, const TargetNode *leaf,
                                                 BandPanel *panel)
{
    const Descent *any = band->branches;
    const Real centre = (Real)leaf->centre;
    const Real scale = (Real)(1.0 / leaf->half);
    const size_t stop = leaf->first + leaf->count;
    field_to_powers(any->tables, &panel->settled);
    EACH_BIT(b, panel->sharp)
    {
        field_to_powers(any->tables, &panel->fields[b]);
    }
    for (size_t i = leaf->first; i < stop; i += PANEL_NODES) {
        PanelOffsets places;
        Vec x[PANEL_VECTORS];
        Complex total[PANEL_VECTORS];
        EACH_VECTOR(v)
        {
            places.vectors[v] = place_of_targets(any->targets, i + v * LANES);
            x[v] = place_on_panel(places.vectors[v], centre, scale);
            total[v] = plus_field((Complex){0}, &panel->settled, x[v]);
        }
        EACH_BIT(b, panel->sharp)
        {
            Descent *branch = &band->branches[b];
            ComplexPanel sum = {0};
            add_run(&branch->brush, &branch->shapes, panel->lines[b].first, panel->lines[b].end,
                    &places, FORM_ANY, &sum);
            EACH_VECTOR(v)
            {
                const Complex all = plus_field(field_vector(&sum, v), &panel->fields[b], x[v]);
                total[v] = complex_add(total[v], closed_form(all, branch->feedback));
            }
        }
        EACH_VECTOR(v)
        {
            if (v == 0 || i + v * LANES < stop) {
                add_to_points(&any->brush, leaf, i + v * LANES, places.vectors[v],
                              closed_form(total[v], band->feedback).re);
            }
        }
    }
}

INLINE void settle(const Descent *branch, const ComplexPanel *field, ComplexPanel *settled)
{
    EACH_VECTOR(v)
    {
        const Complex part = closed_form(field_vector(field, v), branch->feedback);
        settled->re.vectors[v] += part.re;
        settled->im.vectors[v] += part.im;
    }
}

static void descend(BandDescent *band, int32_t index, int depth, BandPanel *panel)
{
    const Descent *any = band->branches;
    const Canvas *canvas = any->brush.canvas;
    const TargetNode *node = &any->targets->nodes[index];
    EACH_BIT(b, panel->sharp)
    {
        Descent *branch = &band->branches[b];
        panel->lines[b] =
            add_smooth_lines(branch, index, depth, panel->lines[b], &panel->fields[b]);
        if (panel->lines[b].first == panel->lines[b].end &&
            feedback_is_smooth(branch, &panel->fields[b], branch->feedback)) {
            settle(branch, &panel->fields[b], &panel->settled);
            panel->sharp &= ~(1U << b);
        }
    }
    if (panel->sharp == 0 && feedback_is_smooth(any, &panel->settled, band->feedback)) {
        EACH_VECTOR(v)
        {
            canvas_panel(canvas, index)->vectors[v] +=
                closed_form(field_vector(&panel->settled, v), band->feedback).re;
        }
        return;
    }
    canvas->refined[index] = true;
    if (node->leaf) {
        paint_leaf(band, node, panel);
        return;
    }
    BandPanel halves[2];
    field_split(any->tables, &panel->settled, &halves[0].settled, &halves[1].settled);
    EACH_BIT(b, panel->sharp)
    {
        field_split(any->tables, &panel->fields[b], &halves[0].fields[b], &halves[1].fields[b]);
        halves[0].lines[b] = halves[1].lines[b] = panel->lines[b];
    }
    for (int side = 0; side < 2; side++) {
        if (node->child[side] != 0) {
            halves[side].sharp = panel->sharp;
            descend(band, node->child[side], depth + 1, &halves[side]);
        }
    }
}

void KERNEL(fw_paint_band)(const Painting *painting)
{
    const NearGroup *near = painting->near;
    BandDescent band;
    BandPanel panel;
    band.feedback = (Real)near->group->band_feedback;
    panel.sharp = (1U << near->branches) - 1;
    EACH_VECTOR(v)
    {
        panel.settled.re.vectors[v] = vec_load_doubles(near->others_re + v * LANES);
        panel.settled.im.vectors[v] = vec_load_doubles(near->others_im + v * LANES);
    }
    size_t b = 0;
    do {
        Painting branch = *painting;
        branch.near += b;
        branch.lines += b;
        descent_start(&band.branches[b], &branch, &panel.fields[b]);
        panel.lines[b] = (LineRun){0, branch.lines->count};
    } while (++b < near->branches);
    descend(&band, 0, 0, &panel);
}
