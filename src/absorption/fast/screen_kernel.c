/* Finds the few lines of a group whose far wings matter in a slab. */
#include "absorption/fast/line_sums.h"

/* A line's wing is left out if weight (width + added) is below `threshold`. Lines at a crowding c
 * add up to (2 + 12 c box_width) times one line's wing. */
typedef struct {
    double threshold;
    double added; /* cm-1 */
} Screen;

/* For the lines of the box at `centre`. */
static Screen screen_at(const FastSum *sum, const LineGroup *group, double centre)
{
    const GasInSlab *slab = group->owner;
    const double width = sum->box_width;
    const double outside = fmax(sum->low - centre, centre - sum->high) / width - 1.0;
    const double wavenumber = fmin(fabs(centre) + 2.0 * width, sum->high);
    double radiation = fw_radiation_bound(wavenumber, slab->temperature);
    const double floor = fw_floor_at(sum, slab, fmin(centre, sum->high) - 10.0 * width);
    double added = 0.0;
    if (slab->gas->traits->mixing != MIXING_NONE) {
        /* Mixing adds 2 v_s/C0 times the line's dispersion times that of the others. That falls
         * only as the distance, while R rises. The others' is at most about v_s/box_width from
         * afar. Beside one of them it is at most its peak, and by Cauchy and Schwarz it matters
         * most where they absorb just the floor. */
        const double rate = slab->most_isolated_width;
        const double share = group->sketch->largest_share;
        const double total = group->sketch->weight * slab->column / PI;
        const double at_floor = sqrt(rate * fmin(1.0, 10.0 * share) * floor / radiation / total);
        const double at_peak = share * fmin(1.0, rate / (slab->least_doppler * wavenumber));
        added = rate + 2.0 * width * fmin(at_floor, at_peak);
        radiation =
            fmax(radiation, width * fw_radiation_bound(sum->high, slab->temperature) / sum->high);
    }
    const double allowed = SHARE_WEAK_FAR_LINES * sum->tolerance * floor / radiation;
    return (Screen){allowed * width * width * fmax(1.0, outside), added};
}

void KERNEL(fw_group_screen)(const FastSum *sum, const LineGroup *group, GroupScratch *scratch,
                             GroupTotals *totals)
{
    Scaler scaler;
    scaler_start(&scaler, group);
    const Real span = (Real)(12.0 * sum->box_width);
    uint32_t *numbers = scratch->numbers;
    size_t count = 0;
    for (size_t b = 0; b < scratch->box_count; b++) {
        const size_t end = scratch->boxes[b + 1].first;
        scratch->stored[b] = count;
        if (scratch->boxes[b].first == end) {
            continue;
        }
        const double centre = ((double)(group->tree.first_box + (long)b) + 0.5) * sum->box_width;
        const Screen screen = screen_at(sum, group, centre);
        const Vec threshold = vec_splat((Real)screen.threshold);
        LineSums sums = {0};
        for (size_t n = scratch->boxes[b].first; n < end; n += LANES) {
            const Vec weight = vec_if_less(vec_lane_numbers(), vec_splat((Real)(int)(end - n)),
                                           scaled_weight(&scaler, n), vec_splat(0));
            const Vec width = scaled_width(&scaler, n);
            const Vec reach = weight * (width + (Real)screen.added) *
                              (2 + span * vec_load_floats(scaler.crowding + n));
            line_sums_add(&sums, vec_if_less(threshold, reach, vec_splat(0), weight), width);
            count += vec_store_numbers(numbers + count, n, vec_less_bits(threshold, reach));
        }
        line_sums_finish(&sums, &scratch->boxes[b], totals);
    }
    scratch->stored[scratch->box_count] = count;
}
