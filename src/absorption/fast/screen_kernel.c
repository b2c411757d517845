/* Finds the few lines of a group whose far wings matter in a slab. */
#include "absorption/fast/line_sums.h"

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
        const WingScreen screen = fw_wing_screen(sum, group->owner, group->sketch, centre, centre);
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
