/* What matters in a slab: its floor, which groups are felt and how far, and which lines' wings. */
#include <math.h>
#include <stdlib.h>

#include "absorption/coupling.h"
#include "absorption/fast/moments.h"

double fw_floor_at(const FastSum *sum, const GasInSlab *slab, double wavenumber)
{
    const double x = sum->planck_temperature > 0.0
                         ? SECOND_RADIATION * wavenumber / sum->planck_temperature
                         : 0.0;
    /* Planck's function goes as x^3 / (e^x - 1), which peaks at x = 2.82 with the value 1.42. */
    return x < 3.0 ? slab->floor
                   : slab->floor * fw_smaller(1.42 * (exp(x) - 1.0) / (x * x * x), 1000.0);
}

WingScreen fw_wing_screen(const FastSum *sum, const GasInSlab *slab, const GroupSketch *sketch,
                          double low, double high)
{
    const double width = sum->box_width;
    const double outside = (low > sum->high ? low - sum->high : sum->low - high) / width - 1.0;
    const double wavenumber = fw_smaller((high > -low ? high : -low) + 2.0 * width, sum->high);
    double radiation = fw_radiation_bound(wavenumber, slab->temperature);
    const double floor = fw_floor_at(sum, slab, fw_smaller(low, sum->high) - 10.0 * width);
    double added = 0.0;
    if (slab->gas->traits->mixing != MIXING_NONE) {
        /* Mixing adds 2 v_s/C0 times the line's dispersion times that of the others. That falls
         * only as the distance, while R rises. The others' is at most about v_s/box_width from
         * afar. Beside one of them it is at most its peak, and by Cauchy and Schwarz it matters
         * most where they absorb just the floor. */
        const double rate = slab->most_isolated_width;
        const double share = sketch->largest_share;
        const double total = sketch->weight * slab->column / PI;
        const double at_floor =
            sqrt(rate * fw_smaller(10.0 * share, 1.0) * floor / radiation / total);
        const double at_peak = share * fw_smaller(rate / (slab->least_doppler * wavenumber), 1.0);
        added = rate + 2.0 * width * fw_smaller(at_floor, at_peak);
        const double rising = width * fw_radiation_bound(sum->high, slab->temperature) / sum->high;
        radiation = rising > radiation ? rising : radiation;
    }
    const double allowed = SHARE_WEAK_FAR_LINES * sum->tolerance * floor / radiation;
    return (WingScreen){allowed * width * width * (outside > 1.0 ? outside : 1.0), added};
}

/* A group, or all branches of a band. */
typedef struct {
    const FastSum *sum;
    const GasInSlab *slab;
    double weight; /* the sum of S'' at 296 K */
    long first_box, last_box;
} CoupledExtent;

/* Whether the lines are too weak and distant to matter in a box, judged without scaling them. */
static bool is_remote(const CoupledExtent *lines, long box)
{
    const FastSum *sum = lines->sum;
    const GasInSlab *slab = lines->slab;
    const long boxes = box < lines->first_box ? lines->first_box - box : box - lines->last_box;
    const double gap = (double)(boxes - 2) * sum->box_width; /* eigen-lines may move a little */
    if (slab->gas->traits->truncated) {
        return gap > slab->gas->absorber->options.cutoff;
    }
    const double scale = slab->gas->absorber->options.scale;
    const double wing =
        lines->weight * slab->most_weight * slab->most_isolated_width * (scale > 1.0 ? scale : 1.0);
    const double radiation =
        fw_radiation_bound((double)(box + 1) * sum->box_width, slab->temperature);
    const double share = SHARE_REMOTE_GROUP * slab->gas->part_of_each_group;
    return gap > 0.0 && wing * radiation < share * sum->tolerance * slab->floor * gap * gap;
}

/* The last box from `near` toward `far` in which the lines are not remote. They are less felt the
 * farther away. */
static long last_felt(const CoupledExtent *lines, long near, long far)
{
    while (labs(far - near) > 1) {
        const long middle = near + (far - near) / 2;
        *(is_remote(lines, middle) ? &far : &near) = middle;
    }
    return near;
}

/* Finds the boxes of the run in which a group or band is felt, and tells whether the sum's part has
 * any. */
static bool find_felt(const FastSum *sum, LineGroup *first, size_t branches)
{
    CoupledExtent lines = {sum, first->owner, 0.0, first->sketch->first_box,
                           first->sketch->last_box};
    for (const GroupSketch *sketch = first->sketch; sketch < first->sketch + branches; sketch++) {
        lines.weight += sketch->weight;
        lines.first_box = sketch->first_box < lines.first_box ? sketch->first_box : lines.first_box;
        lines.last_box = sketch->last_box > lines.last_box ? sketch->last_box : lines.last_box;
    }
    const long top = (long)(sum->high / sum->box_width) + 2;
    first->first_felt = last_felt(&lines, lines.first_box, -2);
    first->last_felt =
        last_felt(&lines, lines.last_box, top > lines.last_box ? top : lines.last_box);
    return first->first_felt <= sum->last_box && first->last_felt >= sum->first_box;
}

/* Adds group g of the absorber, with those that are built along with it, if it is felt. */
static void add_if_felt(const FastSum *sum, GasInSlab *slab, size_t g)
{
    const Absorber *absorber = slab->gas->absorber;
    const size_t branches = absorber->branch_count[g];
    const size_t *start = absorber->group_start + g;
    LineGroup group = {.owner = slab, .sketch = &slab->gas->sketches[g]};
    if (branches == 0 || start[0] == start[1] ||
        fw_group_has_no_width(&absorber->options, absorber->grouped.position + start[0],
                              start[1] - start[0]) ||
        !find_felt(sum, &group, branches)) {
        return;
    }
    const size_t members = slab->gas->traits->mixing == MIXING_EIGEN ? 2 : branches;
    for (size_t m = 0; m < members; m++) {
        group.members = m == 0 ? members : 0;
        group.sketch = &slab->gas->sketches[m < branches ? g + m : g];
        slab->gas->sketches[m < branches ? g + m : g].felt = true;
        slab->groups[slab->group_count++] = group;
    }
}

fw_status fw_groups_choose(const FastSum *sum, GasInSlab *slab, fw_error *error)
{
    const size_t count = slab->gas->absorber->group_count;
    slab->groups = malloc((2 * count + 1) * sizeof *slab->groups);
    if (slab->groups == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t g = 0; g < count; g++) {
        add_if_felt(sum, slab, g);
    }
    if (slab->gas->traits->microwave_oxygen) {
        slab->groups[slab->group_count++] = (LineGroup){
            .owner = slab, .members = 1, .first_felt = sum->first_box, .last_felt = sum->last_box};
    }
    LineGroup *fitted = realloc(slab->groups, (slab->group_count + 1) * sizeof *fitted);
    slab->groups = fitted != NULL ? fitted : slab->groups;
    return FW_OK;
}
