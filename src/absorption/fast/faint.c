#include "absorption/fast/faint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/coupling.h"
#include "absorption/fast/moments.h"

enum {
    LEAST_SLABS = 4 /* finding the faint lines costs as much as screening them in three slabs */
};

/* The most that the logarithm of a Boltzmann factor changes from bin to bin. A line is shared
 * between two bins, which errs by up to a twelfth of its square: 0.5 % of what is negligible. */
#define BIN_STEP 0.25
/* A line with more of its group's weight shapes the mixing, however weak it is. */
#define MOST_FAINT_SHARE 1e-3

/* A blurred line may lose its area to a neighbouring mean, or gain it from under a strong line.
 * This is pi times the share of that area which is taken to go astray in all slabs at once. */
#define BLURRED_AREA 0.4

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
    uint8_t *used_bins;      /* by group */
    FaintCell cell;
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
    return present >= (thinning->sum->blur.factor > 1.0 ? 1 : LEAST_SLABS) &&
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
                          (slab->gas->traits->truncated ? 2.0 : 1.0) /
                          (near ? sum->blur.factor : 1.0);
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
    const double area = BLURRED_AREA * close * sum->blur.factor / sum->blur.width;
    tier->alone = fw_larger(tier->alone, 2.0 * far + area);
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

/* Shares a line between two bins, of its group and of its cell. */
static inline void bin_line(const LineList *lines, size_t n, double per_bin, FaintSums *bins,
                            FaintCell *cell)
{
    const double place = lines->lower_energy[n] * per_bin;
    const size_t bin = (size_t)(int)place;
    const double above = lines->weight[n] * (place - (int)place);
    const double parts[] = {lines->weight[n] - above, above};
    const FaintSums unit = {1.0, lines->air_width[n], lines->self_width[n],
                            lines->width_exponent[n]};
    for (size_t side = 0; side < 2; side++) {
        FaintSums *sums = &bins[bin + side];
        *sums = (FaintSums){sums->weight + parts[side], sums->air + parts[side] * unit.air,
                            sums->self + parts[side] * unit.self,
                            sums->exponent + parts[side] * unit.exponent};
        cell->weights[bin + side] += parts[side];
    }
    cell->used |= UINT64_C(1) << bin / 2 | UINT64_C(1) << (bin + 1) / 2;
}

/* Empties the list of faint lines into the bins of their group and the levels of their cells. */
static void bin_faint_lines(Thinning *thinning, FaintSums *bins)
{
    const FastSum *sum = thinning->sum;
    const FastGas *gas = thinning->gas;
    const LineList *lines = &gas->absorber->grouped;
    const double per_bin = 1.0 / thinning->bin_width;
    const double per_cell = (double)sum->cells_a_box / sum->box_width;
    const long first_cell = sum->first_box * (long)sum->cells_a_box;
    const long end_cell = (sum->last_box + 1) * (long)sum->cells_a_box;
    const uint32_t *number = thinning->faint.numbers;
    const uint32_t *end = number + thinning->faint.count;
    FaintCell *cell = &thinning->cell;
    while (number < end) {
        const double own = floor(lines->position[*number] * per_cell);
        for (; number < end && lines->position[*number] * per_cell < own + 1.0; number++) {
            bin_line(lines, *number, per_bin, bins, cell);
        }
        float *levels = NULL;
        if ((long)own >= first_cell && (long)own < end_cell) {
            levels = gas->faint_levels + (size_t)((long)own - first_cell) * sum->slab_count;
            gas->has_faint[(long)(own / (double)sum->cells_a_box) - sum->first_box] = true;
        }
        KERNEL64_SELECT(fw_empty_faint_cell, sum->isa)
        (cell, PI * per_cell, levels, levels != NULL ? sum->slab_count : 0);
    }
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
    size_t used = ENERGY_BINS;
    while (used > 0 && thinning->groups[group * ENERGY_BINS + used - 1].weight == 0.0) {
        used--;
    }
    thinning->used_bins[group] = (uint8_t)used;
}

/* Isotopologues differ too little to matter here. */
static void fill_factors(const Thinning *thinning, size_t s)
{
    const GasInSlab *slab = slab_of(thinning, s);
    const double step = slab->per_energy * thinning->bin_width;
    const double ratio = exp(step);
    double factor = slab->column / PI * slab->most_partition / (1.0 + step * step / 12.0);
    for (size_t bin = 0; bin < ENERGY_BINS; bin++) {
        thinning->cell.factors[bin * thinning->cell.row + s] = factor;
        factor *= ratio;
    }
}

static void total_group(const Thinning *thinning, size_t s, LineGroup *group)
{
    const GasInSlab *slab = group->owner;
    const size_t g = (size_t)(group->sketch - thinning->gas->sketches);
    const FaintSums *bins = thinning->groups + g * ENERGY_BINS;
    FaintSums total = {0};
    for (size_t bin = 0; bin < thinning->used_bins[g]; bin++) {
        const double factor = thinning->cell.factors[bin * thinning->cell.row + s];
        total.weight += factor * bins[bin].weight;
        total.air += factor * bins[bin].air;
        total.self += factor * bins[bin].self;
        total.exponent += factor * bins[bin].exponent;
    }
    if (total.weight > 0.0) {
        group->faint_weight = total.weight;
        group->faint_width = slab->pressure * exp(slab->log_ratio * total.exponent / total.weight) *
                             (total.air + slab->fraction * (total.self - total.air)) / total.weight;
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
    const FastSum *sum = thinning->sum;
    const size_t boxes = (size_t)(sum->last_box - sum->first_box + 1);
    gas->faint_levels = calloc(boxes * sum->cells_a_box * sum->slab_count, sizeof(float));
    gas->has_faint = calloc(boxes, sizeof(bool));
    if (start == NULL || gas->faint_levels == NULL || gas->has_faint == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t s = 0; s < sum->slab_count; s++) {
        if (slab_of(thinning, s)->present) {
            fill_factors(thinning, s);
        }
    }
    for (size_t group = 0; group < groups; group++) {
        if (gas->sketches[group].felt) {
            thin_group(thinning, group);
        }
        start[group + 1] = thinning->kept.count;
    }
    for (size_t s = 0; s < sum->slab_count; s++) {
        GasInSlab *slab = slab_of(thinning, s);
        for (size_t g = 0; g < slab->group_count; g++) {
            if (slab->groups[g].sketch != NULL) {
                total_group(thinning, s, &slab->groups[g]);
            }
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
    const size_t lines = absorber->grouped.count + LINE_PADDING;
    thinning.cell.row = sum->slab_count + LINE_PADDING;
    thinning.groups = calloc(absorber->group_count * ENERGY_BINS, sizeof *thinning.groups);
    thinning.used_bins = calloc(absorber->group_count, sizeof *thinning.used_bins);
    thinning.cell.factors = calloc(ENERGY_BINS * thinning.cell.row, sizeof *thinning.cell.factors);
    thinning.kept.numbers = calloc(lines, sizeof(uint32_t));
    thinning.faint.numbers = calloc(lines, sizeof(uint32_t));
    const bool allocated = thinning.groups != NULL && thinning.used_bins != NULL &&
                           thinning.cell.factors != NULL && thinning.kept.numbers != NULL &&
                           thinning.faint.numbers != NULL;
    const fw_status status = allocated ? thin(&thinning, error) : OUT_OF_MEMORY(error);
    free(thinning.groups);
    free(thinning.used_bins);
    free(thinning.cell.factors);
    free(thinning.kept.numbers);
    free(thinning.faint.numbers);
    return status;
}
