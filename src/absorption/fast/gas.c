/* What the fast sum needs to know of a gas, and of a gas in a slab, before it scales any line. */
#include <math.h>
#include <stdlib.h>

#include "absorption/fast/plan.h"

enum {
    CROWD = 4 /* lines on each side that measure the crowding */
};

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static void find_extremes(FastGas *gas)
{
    const LineList *lines = &gas->absorber->lines;
    float air = 0;
    float self = 0;
    float shift = 0;
    float energy = 0;
    float exponent = 0;
    float negated = 0;
    float narrow = -INFINITY; /* the least width, negated */
#pragma omp simd reduction(max : air, self, shift, energy, exponent, negated, narrow)
    for (size_t n = 0; n < lines->count; n++) {
        air = larger(air, lines->air_width[n]);
        self = larger(self, lines->self_width[n]);
        shift = larger(shift, fabsf(lines->air_shift[n]));
        energy = larger(energy, lines->lower_energy[n]);
        exponent = larger(exponent, lines->width_exponent[n]);
        negated = larger(negated, -lines->width_exponent[n]);
        narrow = larger(narrow, larger(-lines->air_width[n], -lines->self_width[n]));
    }
    gas->most_air_width = air;
    gas->most_self_width = self;
    gas->least_width = -narrow;
    gas->most_shift = shift;
    gas->most_energy = energy;
    gas->most_exponent = exponent;
    gas->least_exponent = -negated;
}

static GroupSketch sketch_group(const Absorber *absorber, size_t group)
{
    const double *weight = absorber->lines.weight;
    double total = 0.0;
    double largest = 0.0;
#pragma omp simd reduction(+ : total) reduction(max : largest)
    for (size_t n = absorber->group_start[group]; n < absorber->group_start[group + 1]; n++) {
        total += weight[n];
        largest = weight[n] > largest ? weight[n] : largest;
    }
    return (GroupSketch){.weight = total, .largest_share = total > 0.0 ? largest / total : 0.0};
}

fw_status fw_fast_gas_describe(const Absorber *absorber, FastGas *gas, fw_error *error)
{
    const LineList *lines = &absorber->lines;
    gas->absorber = absorber;
    gas->traits = fw_model_traits(absorber->options.kind);
    gas->refined = fw_model_is_refined(&absorber->options);
    gas->crowding = calloc(lines->count + LINE_PADDING, sizeof *gas->crowding);
    gas->sketches = calloc(absorber->group_count + 1, sizeof *gas->sketches);
    if (gas->crowding == NULL || gas->sketches == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const size_t end = lines->count > CROWD ? lines->count - CROWD : 0;
#pragma omp simd
    for (size_t n = CROWD; n < end; n++) {
        const float span = (float)(lines->position[n + CROWD] - lines->position[n - CROWD]);
        gas->crowding[n] = 2 * CROWD / (span + 1e-7F);
    }
    for (size_t g = 0; g < absorber->group_count; g++) {
        gas->sketches[g] = sketch_group(absorber, g);
    }
    find_extremes(gas);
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
    state->most_isolated_width = isolated;
    state->least_width =
        state->pressure * gas->least_width *
        exp(fmin(gas->least_exponent * state->log_ratio, gas->most_exponent * state->log_ratio));
    state->most_shift = state->pressure * gas->most_shift;
}

fw_status fw_fast_gas_in_slab(const FastGas *gas, const Slab *slab, size_t index, GasInSlab *state,
                              fw_error *error)
{
    const Absorber *absorber = gas->absorber;
    const LineList *lines = &absorber->lines;
    *state = (GasInSlab){.gas = gas,
                         .pressure = slab->pressure,
                         .temperature = slab->temperature,
                         .log_ratio = log(REFERENCE_TEMPERATURE / slab->temperature),
                         .fraction = slab->fraction[index],
                         .column = slab->column[index],
                         .floor = slab->floor};
    if (!(state->column > 0.0) || absorber->group_count == 0) {
        return FW_OK;
    }
    TRY(fw_line_list_partition_ratios(lines, slab->temperature, state->partition, error));
    for (size_t s = 0; s < lines->slot_count && absorber->options.doppler; s++) {
        const double mass = lines->slots[s].mass * 1e-3 / AVOGADRO; /* kg */
        const double width = sqrt(2.0 * BOLTZMANN * slab->temperature / mass) / SPEED_OF_LIGHT;
        state->doppler[s] = width;
        state->least_doppler = s == 0 ? width : fmin(state->least_doppler, width);
        state->most_doppler = fmax(state->most_doppler, width);
    }
    bound_widths(state);
    const double heating = SECOND_RADIATION * (1 / REFERENCE_TEMPERATURE - 1 / slab->temperature);
    for (size_t s = 0; s < lines->slot_count; s++) {
        state->most_partition = fmax(state->most_partition, state->partition[s]);
    }
    state->most_weight =
        state->most_partition * state->column / PI * exp(fmax(heating, 0.0) * gas->most_energy);
    const bool hard_cut = gas->traits->truncated && !absorber->options.pedestal;
    state->single = heating * gas->most_energy < 30.0 && !gas->refined && !hard_cut &&
                    state->column < 1e32 && state->pressure > 1e-12;

    const size_t per_group = gas->traits->mixing == MIXING_EIGEN ? 2 : 1;
    state->groups = calloc(per_group * absorber->group_count, sizeof *state->groups);
    if (state->groups == NULL) {
        return OUT_OF_MEMORY(error);
    }
    state->group_count = per_group * absorber->group_count;
    for (size_t s = 0; s < state->group_count; s++) {
        const size_t *start = absorber->group_start + s / per_group;
        state->groups[s].owner = state;
        state->groups[s].sketch = &gas->sketches[s / per_group];
        state->groups[s].first = start[0];
        state->groups[s].count = s % per_group == 0 ? start[1] - start[0] : 0;
    }
    return FW_OK;
}
