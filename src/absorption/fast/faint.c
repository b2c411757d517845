#include "absorption/fast/faint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/coupling.h"
#include "absorption/fast/moments.h"

enum {
    ENERGY_BINS = 128,
    LEAST_SLABS = 4 /* finding the faint lines costs as much as screening them in three slabs */
};

/* The most that the logarithm of a Boltzmann factor changes from bin to bin. A line is shared
 * between two bins, which errs by up to a twelfth of its square: 0.5 % of what is negligible. */
#define BIN_STEP 0.25
/* A line with more of its group's weight shapes the mixing, however weak it is. */
#define MOST_FAINT_SHARE 1e-3

/* cm-1/atm. Either width bounds a peak, and this only chooses the closer bound. */
#define TYPICAL_WIDTH 0.06

/* Sums over faint lines of S'' at 296 K, alone and times the widths and their exponent. */
typedef struct {
    double weight, air, self, exponent;
} FaintSums;

typedef struct {
    const FastSum *sum;
    FastGas *gas;
    GasInSlab *slabs;        /* the gas in the first; the others are sum->gas_count apart */
    double coldest, warmest; /* the least and greatest `per_energy` */
    double bin_width;        /* cm-1 */
    FaintSums *groups;       /* [group][bin] */
    double *boxes;           /* [box of the sum's part][bin] */
    bool *occupied;          /* for each of those boxes */
    size_t used_bins;
    LineNumbers kept, faint;
} Thinning;

static GasInSlab *slab_of(const Thinning *thinning, size_t slab)
{
    return thinning->slabs + slab * thinning->sum->gas_count;
}

/* Faint lines take one partition ratio for all isotopologues. Natural ones differ by a few per
 * cent, but those with amounts of their own can be scaled by anything. */
static bool scales_alike(const GasInSlab *slab)
{
    const LineList *lines = &slab->gas->absorber->lines;
    bool alike = true;
    for (size_t s = 0; s < lines->slot_count; s++) {
        alike =
            alike && (lines->slots[s].unscaled || slab->partition[s] > 0.8 * slab->most_partition);
    }
    return alike;
}

/* Finds the range of temperatures, and tells whether the gas may lose lines in all its slabs. */
static bool survey_slabs(Thinning *thinning)
{
    thinning->coldest = INFINITY;
    thinning->warmest = -INFINITY;
    size_t present = 0;
    for (size_t s = 0; s < thinning->sum->slab_count; s++) {
        const GasInSlab *slab = slab_of(thinning, s);
        if (slab->present &&
            (!fw_slab_may_prune(slab) || slab->perturbers != 0 || !scales_alike(slab))) {
            return false;
        }
        if (slab->present) {
            present++;
            thinning->coldest = fmin(thinning->coldest, slab->per_energy);
            thinning->warmest = fmax(thinning->warmest, slab->per_energy);
        }
    }
    thinning->bin_width = BIN_STEP / fmax(fmax(-thinning->coldest, thinning->warmest), 1e-3);
    return present >= (thinning->sum->blur > 1.0 ? 1 : LEAST_SLABS) &&
           !thinning->gas->traits->strong_collision;
}

/* Raises a tier to what lines from `low` to `high` cm-1 can do in one slab: in the boxes that they
 * are near, as in select_kernel.c, and beyond them. */
static void allow_for_slab(const FastSum *sum, const GasInSlab *slab, const GroupSketch *sketch,
                           double low, double high, Importance *tier)
{
    const double box = sum->box_width;
    const bool near = high > sum->low - 2.0 * box && low < sum->high + 2.0 * box;
    const double weight = slab->column / PI * slab->most_partition *
                          (slab->gas->traits->truncated ? 2.0 : 1.0) / (near ? sum->blur : 1.0);
    const WingScreen wings = fw_wing_screen(sum, slab, sketch, low, high);
    const double far = weight * (slab->most_isolated_width + wings.added) / wings.threshold;
    double close = 0.0;
    if (near) {
        close = weight * fw_radiation_bound(fabs(high) + box, slab->temperature) /
                (SHARE_FAINT_LINES * sum->tolerance * fw_floor_at(sum, slab, low - box));
        const double doppler = slab->least_doppler * fw_larger(low, 0.0) / SQRT_PI;
        if (doppler < TYPICAL_WIDTH * slab->least_broadening) {
            tier->lorentz = fw_larger(tier->lorentz, 1.5 * close / slab->least_broadening);
        } else {
            tier->doppler = fw_larger(tier->doppler, 1.5 * close / doppler);
        }
    }
    tier->per_energy = fw_larger(tier->per_energy, slab->per_energy);
    tier->alone = fw_larger(tier->alone, 2.0 * far);
    tier->crowded = fw_larger(tier->crowded, fw_larger(PI * close, 12.0 * box * far));
}

static FaintScreen screen_for(const Thinning *thinning, const GroupSketch *sketch, double low,
                              double high)
{
    const bool mixes = thinning->gas->traits->mixing != MIXING_NONE;
    FaintScreen screen = {.most_weight = mixes ? MOST_FAINT_SHARE * sketch->weight : INFINITY,
                          .most_energy = (ENERGY_BINS - 1.001) * thinning->bin_width};
    const double per_tier = TEMPERATURE_TIERS / (thinning->warmest - thinning->coldest + 1e-9);
    Importance *tiers[TEMPERATURE_TIERS] = {0};
    for (size_t s = 0; s < thinning->sum->slab_count; s++) {
        const GasInSlab *slab = slab_of(thinning, s);
        if (!slab->present) {
            continue;
        }
        Importance **tier = &tiers[(int)((slab->per_energy - thinning->coldest) * per_tier)];
        if (*tier == NULL) {
            *tier = &screen.tiers[screen.tier_count++];
            (*tier)->per_energy = slab->per_energy;
        }
        allow_for_slab(thinning->sum, slab, sketch, low, high, *tier);
    }
    return screen;
}

/* Empties the list of faint lines into the bins of their group and of their boxes. */
static void bin_faint_lines(Thinning *thinning, FaintSums *bins)
{
    const FastSum *sum = thinning->sum;
    const LineList *lines = &thinning->gas->absorber->grouped;
    const double per_bin = 1.0 / thinning->bin_width;
    const double per_box = 1.0 / sum->box_width;
    const double origin = (double)sum->first_box;
    const double end = (double)(sum->last_box + 1);
    size_t used = thinning->used_bins;
    for (size_t i = 0; i < thinning->faint.count; i++) {
        const size_t n = thinning->faint.numbers[i];
        const double place = lines->lower_energy[n] * per_bin;
        const int bin = (int)place;
        const double above = lines->weight[n] * (place - bin);
        const double parts[] = {lines->weight[n] - above, above};
        const double box = lines->position[n] * per_box;
        for (int side = 0; side < 2; side++) {
            FaintSums *sums = &bins[bin + side];
            sums->weight += parts[side];
            sums->air += parts[side] * lines->air_width[n];
            sums->self += parts[side] * lines->self_width[n];
            sums->exponent += parts[side] * lines->width_exponent[n];
        }
        if (box >= origin && box >= 0.0 && box < end) {
            double *sums = thinning->boxes + ((long)box - sum->first_box) * ENERGY_BINS + bin;
            thinning->occupied[(long)box - sum->first_box] = true;
            sums[0] += parts[0];
            sums[1] += parts[1];
        }
        used = (size_t)bin + 2 > used ? (size_t)bin + 2 : used;
    }
    thinning->used_bins = used;
    thinning->faint.count = 0;
}

/* A group keeps its first and last line, and so its extent. The others are judged in stretches over
 * which the thresholds change little: a few boxes, and more far outside the run's range. */
static void thin_group(Thinning *thinning, size_t group)
{
    const FastSum *sum = thinning->sum;
    const FastGas *gas = thinning->gas;
    const double *position = gas->absorber->grouped.position;
    const size_t last = gas->absorber->group_start[group + 1] - 1;
    size_t first = gas->absorber->group_start[group];
    thinning->kept.numbers[thinning->kept.count++] = (uint32_t)first++;
    while (first < last) {
        const double low = position[first];
        const double outside = fw_larger(sum->low - low, low - sum->high);
        const double high = low + fw_larger(4.0 * sum->box_width, outside / 4.0);
        const size_t end = first + fw_count_below(position + first, last - first, high);
        const FaintScreen screen =
            screen_for(thinning, &gas->sketches[group], low, position[end - 1]);
        KERNEL64_SELECT(fw_part_faint_lines, sum->isa)
        (&screen, gas, first, end, &thinning->kept, &thinning->faint);
        bin_faint_lines(thinning, thinning->groups + group * ENERGY_BINS);
        first = end;
    }
    if (first == last) {
        thinning->kept.numbers[thinning->kept.count++] = (uint32_t)last;
    }
}

/* From S'' at 296 K to the slab's weights. Isotopologues differ too little to matter here. */
static void fill_factors(const Thinning *thinning, const GasInSlab *slab, double *factors)
{
    const double step = slab->per_energy * thinning->bin_width;
    const double ratio = exp(step);
    factors[0] = slab->column / PI * slab->most_partition / (1.0 + step * step / 12.0);
    for (size_t bin = 1; bin < ENERGY_BINS; bin++) {
        factors[bin] = factors[bin - 1] * ratio;
    }
}

static void total_group(const Thinning *thinning, const double *factors, LineGroup *group)
{
    const GasInSlab *slab = group->owner;
    const FaintSums *bins =
        thinning->groups + (group->sketch - thinning->gas->sketches) * ENERGY_BINS;
    FaintSums total = {0};
    for (size_t bin = 0; bin < thinning->used_bins; bin++) {
        total.weight += factors[bin] * bins[bin].weight;
        total.air += factors[bin] * bins[bin].air;
        total.self += factors[bin] * bins[bin].self;
        total.exponent += factors[bin] * bins[bin].exponent;
    }
    if (total.weight > 0.0) {
        group->faint_weight = total.weight;
        group->faint_width = slab->pressure * exp(slab->log_ratio * total.exponent / total.weight) *
                             (total.air + slab->fraction * (total.self - total.air)) / total.weight;
    }
}

static void total_slab(const Thinning *thinning, GasInSlab *slab)
{
    const FastSum *sum = thinning->sum;
    double factors[ENERGY_BINS];
    fill_factors(thinning, slab, factors);
    for (size_t g = 0; g < slab->group_count; g++) {
        if (slab->groups[g].sketch != NULL) {
            total_group(thinning, factors, &slab->groups[g]);
        }
    }
    const size_t boxes = (size_t)(sum->last_box - sum->first_box + 1);
    const size_t bins = (thinning->used_bins + 7) / 8 * 8;
    for (size_t b = 0; b < boxes; b++) {
        const double *weights = thinning->boxes + b * ENERGY_BINS;
        double sums[8] = {0};
        if (!thinning->occupied[b]) {
            continue;
        }
        for (size_t bin = 0; bin < bins; bin += 8) {
#pragma GCC unroll 8
            for (size_t k = 0; k < 8; k++) {
                sums[k] += factors[bin + k] * weights[bin + k];
            }
        }
        double weight = fw_total_weight(sums, 8);
        if (slab->gas->traits->truncated && weight > 0.0) { /* see ModelTraits */
            const double centre = ((double)(sum->first_box + (long)b) + 0.5) * sum->box_width;
            weight += weight * exp(-SECOND_RADIATION * centre / slab->temperature);
        }
        *fw_faint_level(sum, slab, sum->first_box + (long)b) = PI * weight / sum->box_width;
    }
}

/* Copies the kept entries of an array to *room, pads them, and moves *room on. */
static inline void *keep_entries(const LineNumbers *kept, const void *from, size_t size,
                                 char **room)
{
    char *to = *room;
    for (size_t i = 0; i < kept->count; i++) {
        memcpy(to + i * size, (const char *)from + kept->numbers[i] * size, size);
    }
    memset(to + kept->count * size, 0, LINE_PADDING * size);
    *room += (kept->count + LINE_PADDING) * size;
    return to;
}

/* Points the gas at a copy of its absorber that has the kept lines alone. */
static fw_status adopt_kept_lines(const Thinning *thinning, fw_error *error)
{
    FastGas *gas = thinning->gas;
    const LineNumbers *kept = &thinning->kept;
    const size_t count = kept->count + LINE_PADDING;
    char *room = gas->kept_lines = malloc(count * (2 * sizeof(double) + 6 * sizeof(float) + 1));
    if (room == NULL) {
        return OUT_OF_MEMORY(error);
    }
    LineList *lines = &gas->thinned.grouped;
    lines->count = kept->count;
    lines->label = NULL;
    lines->position = keep_entries(kept, lines->position, sizeof(double), &room);
    lines->weight = keep_entries(kept, lines->weight, sizeof(double), &room);
    lines->lower_energy = keep_entries(kept, lines->lower_energy, sizeof(float), &room);
    lines->air_width = keep_entries(kept, lines->air_width, sizeof(float), &room);
    lines->self_width = keep_entries(kept, lines->self_width, sizeof(float), &room);
    lines->width_exponent = keep_entries(kept, lines->width_exponent, sizeof(float), &room);
    lines->air_shift = keep_entries(kept, lines->air_shift, sizeof(float), &room);
    gas->crowding = keep_entries(kept, gas->crowding, sizeof(float), &room);
    lines->slot = keep_entries(kept, lines->slot, 1, &room);
    gas->absorber = &gas->thinned;
    return FW_OK;
}

static fw_status thin(Thinning *thinning, fw_error *error)
{
    FastGas *gas = thinning->gas;
    const size_t groups = gas->absorber->group_count;
    gas->thinned = *gas->absorber;
    gas->thinned.rank = NULL;
    size_t *start = gas->thinned.group_start = calloc(groups + 1, sizeof *start);
    if (start == NULL || thinning->groups == NULL || thinning->boxes == NULL ||
        thinning->occupied == NULL || thinning->kept.numbers == NULL ||
        thinning->faint.numbers == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t group = 0; group < groups; group++) {
        if (gas->sketches[group].felt) {
            thin_group(thinning, group);
        }
        start[group + 1] = thinning->kept.count;
    }
    for (size_t s = 0; s < thinning->sum->slab_count; s++) {
        if (slab_of(thinning, s)->present) {
            total_slab(thinning, slab_of(thinning, s));
        }
    }
    return adopt_kept_lines(thinning, error);
}

fw_status fw_gas_drop_faint_lines(const FastSum *sum, size_t gas, fw_error *error)
{
    Thinning thinning = {.sum = sum, .gas = &sum->gases[gas], .slabs = sum->slabs + gas};
    if (!survey_slabs(&thinning)) {
        return FW_OK;
    }
    const Absorber *absorber = thinning.gas->absorber;
    const size_t boxes = (size_t)(sum->last_box - sum->first_box + 1);
    const size_t lines = absorber->grouped.count + LINE_PADDING;
    thinning.groups = calloc(absorber->group_count * ENERGY_BINS, sizeof *thinning.groups);
    thinning.boxes = calloc(boxes * ENERGY_BINS, sizeof *thinning.boxes);
    thinning.occupied = calloc(boxes, sizeof *thinning.occupied);
    thinning.kept.numbers = calloc(lines, sizeof(uint32_t));
    thinning.faint.numbers = calloc(lines, sizeof(uint32_t));
    const fw_status status = thin(&thinning, error);
    free(thinning.groups);
    free(thinning.boxes);
    free(thinning.occupied);
    free(thinning.kept.numbers);
    free(thinning.faint.numbers);
    return status;
}
