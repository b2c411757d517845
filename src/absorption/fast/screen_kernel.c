/* Finds the few lines of a group whose far wings matter in a slab. */
#include "absorption/fast/line_sums.h"

/* The weight times width below which a lone line's far wing is left out, in a box at `centre`.
 * Lines at a crowding c then add up to (2 + 12 c box_width) times one line's wing. */
static double far_threshold(const FastSum *sum, const GasInSlab *slab, double centre)
{
    const double width = sum->box_width;
    const double outside = fmax(sum->low - centre, centre - sum->high) / width - 1.0;
    const double wavenumber = fmin(fabs(centre) + 2.0 * width, sum->high);
    double radiation = fw_radiation_bound(wavenumber, slab->temperature);
    if (slab->gas->traits->mixing !=
        MIXING_NONE) { /* mixing falls only as the distance, and R rises */
        radiation =
            fmax(radiation, width * fw_radiation_bound(sum->high, slab->temperature) / sum->high);
    }
    return SHARE_WEAK_FAR_LINES * sum->tolerance * slab->floor / radiation * width * width *
           fmax(1.0, outside);
}

void KERNEL(fw_source_screen)(const FastSum *sum, const Source *source, SourceScratch *scratch,
                              GroupTotals *totals)
{

    const GasInSlab *slab = source->owner;
    Scaler scaler;
    scaler_start(&scaler, source);

    const Real span = (Real)(12.0 * sum->box_width);
    /* Through mixing, even a narrow line reaches out as if its width were about 2 v_s. */
    const Real coupled =
        slab->gas->traits->mixing == MIXING_NONE ? 0 : (Real)(slab->most_width / 2.0);
    uint32_t *numbers = scratch->numbers;
    size_t count = 0;
    for (size_t b = 0; b < scratch->box_count; b++) {
        const size_t end = scratch->boxes[b + 1].first;
        scratch->stored[b] = count;
        if (scratch->boxes[b].first == end) {
            continue;
        }
        const double centre = ((double)(source->tree.first_box + (long)b) + 0.5) * sum->box_width;
        const Vec threshold = vec_splat((Real)(far_threshold(sum, slab, centre)));
        LineSums sums = {0};
        for (size_t n = scratch->boxes[b].first; n < end; n += LANES) {
            const Vec weight = vec_if_less(vec_lane_numbers(), vec_splat((Real)(int)(end - n)),
                                           scaled_weight(&scaler, n), vec_splat(0));
            const Vec width = scaled_width(&scaler, n);
            const Vec reach =
                weight * (width + coupled) * (2 + span * vec_load_floats(scaler.crowding + n));
            line_sums_add(&sums, vec_if_less(threshold, reach, vec_splat(0), weight), width);
            count += vec_store_numbers(numbers + count, n, vec_less_bits(threshold, reach));
        }
        line_sums_finish(&sums, &scratch->boxes[b], totals);
    }
    scratch->stored[scratch->box_count] = count;
}
