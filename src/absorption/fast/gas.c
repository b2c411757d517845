/* What the fast sum needs to know of a gas, and of a gas in a slab, before it scales any line. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/fast/plan.h"
#include "absorption/isotopologues.h"
#include "absorption/oxygen.h"

/* HITRAN has a few weak lines of H2O and CH4 whose widths go as up to the eighth power of the
 * temperature. In cold air they would set the boxes and the bounds for all the others. */
#define ODD_EXPONENT 1.3F
#define ODD_SHARE 1e-4
#define ODD_REACH 500.0 /* cm-1: hundreds of such widths */

enum {
    CROWD = 4 /* lines on each side that measure the crowding */
};

static float larger(float a, float b)
{
    return a > b ? a : b;
}

/* Widens the gas's extremes to those of some lines, with one broadener. */
static void find_extremes(FastGas *gas, const float *width, const float *width_exponent,
                          const float *line_shift, size_t first, size_t end)
{
    const LineList *lines = &gas->absorber->grouped;
    float air = 0;
    float self = 0;
    float shift = 0;
    float energy = 0;
    float exponent = 0;
    float negated = 0;
    float narrow = -INFINITY; /* the least width, negated */
#pragma omp simd reduction(max : air, self, shift, energy, exponent, negated, narrow)
    for (size_t n = first; n < end; n++) {
        air = larger(air, width[n]);
        self = larger(self, lines->self_width[n]);
        shift = larger(shift, fabsf(line_shift[n]));
        energy = larger(energy, lines->lower_energy[n]);
        exponent = larger(exponent, width_exponent[n]);
        negated = larger(negated, -width_exponent[n]);
        narrow = larger(narrow, larger(-width[n], -lines->self_width[n]));
    }
    gas->most_air_width = fmax(gas->most_air_width, air);
    gas->most_self_width = fmax(gas->most_self_width, self);
    gas->least_width = fmin(gas->least_width, -narrow);
    gas->most_shift = fmax(gas->most_shift, shift);
    gas->most_energy = fmax(gas->most_energy, energy);
    gas->most_exponent = fmax(gas->most_exponent, exponent);
    gas->least_exponent = fmin(gas->least_exponent, -negated);
}

static void admit_lines(FastGas *gas, size_t first, size_t end)
{
    const LineList *lines = &gas->absorber->grouped;
    find_extremes(gas, lines->air_width, lines->width_exponent, lines->air_shift, first, end);
}

/* An odd line counts at once if it holds enough of its group for its far wing to show. */
static void find_usual_extremes(FastGas *gas)
{
    const Absorber *absorber = gas->absorber;
    const LineList *lines = &absorber->grouped;
    size_t first = 0;
    for (size_t g = 0; g < absorber->group_count; g++) {
        for (size_t n = absorber->group_start[g]; n < absorber->group_start[g + 1]; n++) {
            if (lines->width_exponent[n] > ODD_EXPONENT && gas->odd_count < MOST_ODD_LINES &&
                lines->weight[n] < ODD_SHARE * gas->sketches[g].weight) {
                admit_lines(gas, first, n);
                gas->most_energy = fmax(gas->most_energy, lines->lower_energy[n]);
                gas->odd_lines[gas->odd_count++] = (uint32_t)n;
                first = n + 1;
            }
        }
    }
    admit_lines(gas, first, lines->count);
}

void fw_fast_gas_admit_odd_lines(FastGas *gas, double low, double high)
{
    for (const uint32_t *n = gas->odd_lines; n < gas->odd_lines + gas->odd_count; n++) {
        const double position = fabs(gas->absorber->grouped.position[*n]);
        const double reach =
            ODD_REACH + (gas->traits->truncated ? gas->absorber->options.cutoff : 0.0);
        if (position > low - reach && position < high + reach) {
            admit_lines(gas, *n, *n + 1);
        }
    }
}

static GroupSketch sketch_group(const Absorber *absorber, size_t group)
{
    const double *weight = absorber->grouped.weight;
    double total = 0.0;
    double largest = 0.0;
#pragma omp simd reduction(+ : total) reduction(max : largest)
    for (size_t n = absorber->group_start[group]; n < absorber->group_start[group + 1]; n++) {
        total += weight[n];
        largest = weight[n] > largest ? weight[n] : largest;
    }
    return (GroupSketch){.weight = total, .largest_share = total > 0.0 ? largest / total : 0.0};
}

/* Among all the gas's lines, whatever their groups: the weak lines of all of them add up. */
static void find_crowding(const Absorber *absorber, float *crowding)
{
    const double *position = absorber->lines.position;
    const size_t count = absorber->lines.count;
    for (size_t n = 0; n < absorber->grouped.count; n++) {
        const size_t line = absorber->rank != NULL ? absorber->rank[n] : n;
        if (line >= CROWD && line + CROWD < count) {
            const float span = (float)(position[line + CROWD] - position[line - CROWD]);
            crowding[n] = 2 * CROWD / (span + 1e-7F);
        }
    }
}

/* A line mixes with the strongest of any branch of its band. */
static void share_in_band(GroupSketch *branches, size_t count)
{
    double total = 0.0;
    double largest = 0.0;
    for (size_t b = 0; b < count; b++) {
        total += branches[b].weight;
        largest = fmax(largest, branches[b].largest_share * branches[b].weight);
    }
    for (size_t b = 0; b < count && count > 1 && total > 0.0; b++) {
        branches[b].largest_share = fmax(branches[b].largest_share, largest / total);
    }
}

void fw_fast_gas_destroy(FastGas *gas)
{
    if (gas != NULL) {
        free(gas->sketches);
        free(gas);
    }
}

fw_status fw_fast_gas_create(const Absorber *absorber, FastGas **created, fw_error *error)
{
    const LineList *lines = &absorber->grouped;
    FastGas *gas = *created =
        calloc(1, sizeof *gas + (lines->count + LINE_PADDING) * sizeof(float));
    if (gas == NULL) {
        return OUT_OF_MEMORY(error);
    }
    gas->sketches = calloc(absorber->group_count + 1, sizeof *gas->sketches);
    if (gas->sketches == NULL) {
        return OUT_OF_MEMORY(error);
    }
    gas->absorber = absorber;
    gas->traits = fw_model_traits(absorber->options.kind);
    gas->refined = fw_model_is_refined(&absorber->options);
    float *crowding = (float *)(gas + 1);
    find_crowding(absorber, crowding);
    gas->crowding = crowding;
    for (size_t g = 0; g < absorber->group_count; g++) {
        gas->sketches[g] = sketch_group(absorber, g);
    }
    for (size_t g = 0; g < absorber->group_count; g++) {
        share_in_band(gas->sketches + g, absorber->branch_count[g]);
    }
    gas->part_of_each_group = 1.0 / sqrt(1.0 + (double)absorber->band_count);
    gas->least_width = INFINITY;
    find_usual_extremes(gas);
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        const float *const *own = lines->perturbed[p];
        if (fw_lines_feel(lines, p)) {
            find_extremes(gas, own[PERTURBED_WIDTH], own[PERTURBED_EXPONENT], own[PERTURBED_SHIFT],
                          0, lines->count);
        }
    }
    return FW_OK;
}

static void bound_widths(GasInSlab *state)
{
    const FastGas *gas = state->gas;
    const double isolated =
        state->pressure *
        exp(fmax(gas->least_exponent * state->log_ratio, gas->most_exponent * state->log_ratio)) *
        (gas->most_air_width * (1.0 - state->fraction) + gas->most_self_width * state->fraction);
    /* v_s is at most twice the greatest width, times the scale. */
    const double scale = gas->absorber->options.scale;
    state->most_width = isolated * (gas->traits->mixing == MIXING_NONE ? 1.0 : 1.0 + 2.0 * scale);
    if (gas->traits->microwave_oxygen) {
        state->most_width =
            fmax(state->most_width, fw_oxygen_widest(state->pressure, state->temperature));
    }
    state->most_isolated_width = isolated;
    state->least_broadening = state->pressure * exp(fmin(gas->least_exponent * state->log_ratio,
                                                         gas->most_exponent * state->log_ratio));
    state->least_width = state->least_broadening * gas->least_width;
    state->most_shift = state->pressure * gas->most_shift;
}

fw_status fw_fast_gas_in_slab(const FastGas *gas, const Slab *slab, size_t index,
                              const double *enrichment, GasInSlab *state, fw_error *error)
{
    const Absorber *absorber = gas->absorber;
    const LineList *lines = &absorber->grouped;
    *state = (GasInSlab){.gas = gas,
                         .pressure = slab->pressure,
                         .temperature = slab->temperature,
                         .log_ratio = log(REFERENCE_TEMPERATURE / slab->temperature),
                         .per_energy =
                             SECOND_RADIATION * (1 / REFERENCE_TEMPERATURE - 1 / slab->temperature),
                         .fraction = slab->fraction[index],
                         .column = slab->column[index],
                         .floor = slab->floor};
    memcpy(state->perturber, slab->perturber, sizeof state->perturber);
    state->present = state->column > 0.0 && absorber->group_count > 0;
    if (!state->present) {
        return FW_OK;
    }
    TRY(fw_line_list_partition_ratios(lines, slab->temperature, state->partition, error));
    fw_enrich(absorber, enrichment, state->partition, state->oxygen);
    for (size_t s = 0; s < lines->slot_count && absorber->options.doppler; s++) {
        const double mass = lines->slots[s].mass * 1e-3 / AVOGADRO; /* kg */
        const double width = sqrt(2.0 * BOLTZMANN * slab->temperature / mass) / SPEED_OF_LIGHT;
        state->doppler[s] = width;
        state->least_doppler = s == 0 ? width : fmin(state->least_doppler, width);
        state->most_doppler = fmax(state->most_doppler, width);
    }
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        state->perturbers |= (unsigned)(state->perturber[p] > 0.0 && fw_lines_feel(lines, p)) << p;
    }
    bound_widths(state);
    const double heating = state->per_energy;
    for (size_t s = 0; s < lines->slot_count; s++) {
        state->most_partition = fmax(state->most_partition, state->partition[s]);
    }
    state->most_weight =
        state->most_partition * state->column / PI * exp(fmax(heating, 0.0) * gas->most_energy);
    const bool hard_cut = gas->traits->truncated && !absorber->options.pedestal;
    state->single = heating * gas->most_energy < 30.0 && !gas->refined && !hard_cut &&
                    state->column < 1e32 && state->pressure > 1e-12;
    return FW_OK;
}
