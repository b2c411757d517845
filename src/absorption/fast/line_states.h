/* A vector of lines scaled to one slab. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_LINE_STATES_H
#define FARWING_ABSORPTION_FAST_LINE_STATES_H

#include "absorption/fast/faddeeva.h"
#include "absorption/fast/plan.h"

/* Keeps reciprocals of widths finite, in cm-1. No real line comes near it. */
#define LEAST_WIDTH ((Real)(KERNEL_BITS == 32 ? 1e-15 : 1e-60))

/* A group's arrays and constants, copied so that the compiler can keep them in registers. */
typedef struct {
    const double *position, *weight;
    const float *lower_energy, *air_width, *self_width, *width_exponent, *air_shift, *crowding;
    const uint8_t *slot;
    /* The perturbers that are present and that the lines have values for. Few lists have any. */
    size_t perturber_count;
    const float *perturbed[PERTURBER_COUNT][PERTURBED_COLUMN_COUNT];
    Real perturber_fraction[PERTURBER_COUNT];
    double column; /* over pi */
    Real per_energy, log_ratio, pressure, air_pressure, self_pressure, shift_pressure;
    double per_wavenumber; /* -c2 / T for `truncated`, else 0 */
    Real partition[MAX_ISOTOPOLOGUES], doppler[MAX_ISOTOPOLOGUES];
} Scaler;

INLINE void scaler_start_perturbers(Scaler *scaler, const LineGroup *group)
{
    const GasInSlab *slab = group->owner;
    scaler->perturber_count = 0;
    for (unsigned left = slab->perturbers; left != 0; left &= left - 1) {
        const int p = __builtin_ctz(left);
        for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
            scaler->perturbed[scaler->perturber_count][c] =
                slab->gas->absorber->grouped.perturbed[p][c] + group->first;
        }
        scaler->perturber_fraction[scaler->perturber_count++] = (Real)slab->perturber[p];
    }
}

INLINE void scaler_start(Scaler *scaler, const LineGroup *group)
{
    const GasInSlab *slab = group->owner;
    const LineList *lines = &slab->gas->absorber->grouped;
    const size_t first = group->first;
    scaler->position = lines->position + first;
    scaler->weight = lines->weight + first;
    scaler->lower_energy = lines->lower_energy + first;
    scaler->air_width = lines->air_width + first;
    scaler->self_width = lines->self_width + first;
    scaler->width_exponent = lines->width_exponent + first;
    scaler->air_shift = lines->air_shift + first;
    scaler->crowding = slab->gas->crowding + first;
    scaler->slot = lines->slot + first;
    scaler_start_perturbers(scaler, group);
    scaler->pressure = (Real)slab->pressure;
    scaler->column = slab->column / PI;
    scaler->per_energy = (Real)slab->per_energy;
    scaler->log_ratio = (Real)slab->log_ratio;
    scaler->air_pressure = (Real)(slab->pressure * (1.0 - slab->fraction));
    scaler->self_pressure = (Real)(slab->pressure * slab->fraction);
    scaler->shift_pressure = slab->gas->traits->strong_collision ? 0 : (Real)slab->pressure;
    scaler->per_wavenumber =
        slab->gas->traits->truncated ? -SECOND_RADIATION / slab->temperature : 0.0;
    for (size_t s = 0; s < MAX_ISOTOPOLOGUES; s += LANES) {
        vec_store(scaler->partition + s, vec_load_doubles(slab->partition + s));
        vec_store(scaler->doppler + s, vec_load_doubles(slab->doppler + s));
    }
}

enum {
    SUBSET_SIZE = 256
};

/* Room for a copy of some of a group's lines, side by side, so that whole vectors of them matter.
 */
typedef struct {
    double position[SUBSET_SIZE + LINE_PADDING], weight[SUBSET_SIZE + LINE_PADDING];
    float lower_energy[SUBSET_SIZE + LINE_PADDING], air_width[SUBSET_SIZE + LINE_PADDING];
    float self_width[SUBSET_SIZE + LINE_PADDING], width_exponent[SUBSET_SIZE + LINE_PADDING];
    float air_shift[SUBSET_SIZE + LINE_PADDING], crowding[SUBSET_SIZE + LINE_PADDING];
    uint8_t slot[SUBSET_SIZE + LINE_PADDING];
    float perturbed[PERTURBER_COUNT][PERTURBED_COLUMN_COUNT][SUBSET_SIZE + LINE_PADDING];
} Subset;

/* Points a scaler at the subset. */
INLINE void subset_start(const Subset *subset, Scaler *scaler)
{
    scaler->position = subset->position;
    scaler->weight = subset->weight;
    scaler->lower_energy = subset->lower_energy;
    scaler->air_width = subset->air_width;
    scaler->self_width = subset->self_width;
    scaler->width_exponent = subset->width_exponent;
    scaler->air_shift = subset->air_shift;
    scaler->crowding = subset->crowding;
    scaler->slot = subset->slot;
    for (size_t p = 0; p < scaler->perturber_count; p++) {
        for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
            scaler->perturbed[p][c] = subset->perturbed[p][c];
        }
    }
}

/* Copies the lines with these numbers, and zeroes a vector after them. */
INLINE void subset_fill(Subset *subset, const Scaler *from, const uint32_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const size_t n = numbers[i];
        subset->position[i] = from->position[n];
        subset->weight[i] = from->weight[n];
        subset->lower_energy[i] = from->lower_energy[n];
        subset->air_width[i] = from->air_width[n];
        subset->self_width[i] = from->self_width[n];
        subset->width_exponent[i] = from->width_exponent[n];
        subset->air_shift[i] = from->air_shift[n];
        subset->crowding[i] = from->crowding[n];
        subset->slot[i] = from->slot[n];
    }
    memset(subset->position + count, 0, LANES * sizeof(double));
    memset(subset->weight + count, 0, LANES * sizeof(double));
    memset(subset->lower_energy + count, 0, LANES * sizeof(float));
    memset(subset->air_width + count, 0, LANES * sizeof(float));
    memset(subset->self_width + count, 0, LANES * sizeof(float));
    memset(subset->width_exponent + count, 0, LANES * sizeof(float));
    memset(subset->air_shift + count, 0, LANES * sizeof(float));
    memset(subset->crowding + count, 0, LANES * sizeof(float));
    memset(subset->slot + count, 0, LANES);
    for (size_t p = 0; p < from->perturber_count; p++) {
        for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
            for (size_t i = 0; i < count + LANES; i++) {
                subset->perturbed[p][c][i] = i < count ? from->perturbed[p][c][numbers[i]] : 0;
            }
        }
    }
}

/* S'' (Nordebo's eq. 77), times the column over pi. */
INLINE Vec scaled_weight(const Scaler *scaler, size_t n)
{
    const Vec boltzmann = vec_exp(scaler->per_energy * vec_load_floats(scaler->lower_energy + n));
    Vec weight = vec_load_mapped(scaler->weight + n, 0.0, scaler->column) * boltzmann *
                 vec_lookup(scaler->partition, scaler->slot + n);
    if (scaler->per_wavenumber != 0.0) {
        const Vec exponent = vec_load_mapped(scaler->position + n, 0.0, scaler->per_wavenumber);
        weight += weight * vec_exp(-vec_abs(exponent));
    }
    return weight;
}

/* The most that the factors which weight_bound leaves out can be, from this wavenumber up. */
INLINE Real weight_ceiling(const Scaler *scaler, const GasInSlab *slab, double wavenumber)
{
    const bool mirrored = scaler->per_wavenumber != 0.0;
    return (Real)(slab->most_partition *
                  (mirrored ? 1.0 + exp(scaler->per_wavenumber * fmax(wavenumber, 0.0)) : 1.0));
}

/* A little more than scaled_weight, for far less work. */
INLINE Vec weight_bound(const Scaler *scaler, size_t n, Real ceiling)
{
    return ceiling * vec_load_mapped(scaler->weight + n, 0.0, scaler->column) *
           vec_exp_bound(scaler->per_energy * vec_load_floats(scaler->lower_energy + n));
}

INLINE Real van_vleck_rate(const GasInSlab *gas)
{
    return gas->gas->traits->truncated ? (Real)(SECOND_RADIATION / gas->temperature) : 0;
}

/* The canvas applies R. `truncated` wants nu tanh(c2 nu / 2T), or R / (1 + exp(-c2 nu / T)). */
INLINE Vec with_van_vleck(Vec value, Real rate, Vec wavenumber)
{
    return rate == 0 ? value : value * vec_reciprocal(1 + vec_exp(-rate * wavenumber));
}

INLINE Vec scaled_rate(const Scaler *scaler, LineRate rate, size_t n)
{
    return (scaler->air_pressure * vec_load_floats(rate.air + n) +
            scaler->self_pressure * vec_load_floats(rate.self + n)) *
           vec_exp(scaler->log_ratio * vec_load_floats(rate.exponent + n));
}

INLINE Vec power_law(const Scaler *scaler, const float *value, const float *exponent, size_t n)
{
    return vec_load_floats(value + n) * vec_exp(scaler->log_ratio * vec_load_floats(exponent + n));
}

/* The width of the line on its own. */
INLINE Vec scaled_width(const Scaler *scaler, size_t n)
{
    const LineRate rate = {scaler->air_width, scaler->self_width, scaler->width_exponent};
    Vec width = scaled_rate(scaler, rate, n);
    for (size_t p = 0; p < scaler->perturber_count; p++) { /* each takes its share from air */
        const float *const *own = scaler->perturbed[p];
        width += scaler->pressure * scaler->perturber_fraction[p] *
                 (power_law(scaler, own[PERTURBED_WIDTH], own[PERTURBED_EXPONENT], n) -
                  power_law(scaler, rate.air, rate.exponent, n));
    }
    return width;
}

INLINE Vec scaled_shift(const Scaler *scaler, size_t n)
{
    const Vec air = vec_load_floats(scaler->air_shift + n);
    Vec shift = air;
    for (size_t p = 0; p < scaler->perturber_count; p++) {
        shift += scaler->perturber_fraction[p] *
                 (vec_load_floats(scaler->perturbed[p][PERTURBED_SHIFT] + n) - air);
    }
    return scaler->shift_pressure * shift;
}

INLINE Vec scaled_doppler(const Scaler *scaler, size_t n)
{
    return vec_abs(vec_load_doubles(scaler->position + n)) *
           vec_lookup(scaler->doppler, scaler->slot + n);
}

INLINE Vec model_width(const LineGroup *group, Vec isolated, Vec weight)
{
    const Vec width = (Real)group->width_keep * isolated + (Real)group->width_add +
                      (Real)group->width_per_weight * weight;
    return vec_max(width, vec_splat(LEAST_WIDTH));
}

/* Fills in the Dicke rate and C2, given the model's width in states[STATE_WIDTH]. */
INLINE void scaled_refinement(const Scaler *scaler, const LineGroup *group, size_t n, Vec *states)
{
    const Absorber *absorber = group->owner->gas->absorber;
    const ModelOptions *options = &absorber->options;
    const size_t line = group->first + n;
    states[STATE_DICKE] = options->dicke.from_lines
                              ? scaled_rate(scaler, absorber->dicke, line)
                              : vec_splat((Real)(options->dicke.value * group->owner->pressure));
    if (options->speed_dependence.from_lines) {
        states[STATE_SPEED_WIDTH] = vec_min(scaled_rate(scaler, absorber->speed_width, line),
                                            (Real)MAX_SPEED_DEPENDENCE * states[STATE_WIDTH]);
        states[STATE_SPEED_SHIFT] =
            scaler->shift_pressure * vec_load_floats(absorber->speed_shift + line);
    } else {
        const Real ratio = (Real)options->speed_dependence.value;
        states[STATE_SPEED_WIDTH] = ratio * states[STATE_WIDTH];
        states[STATE_SPEED_SHIFT] = ratio * scaled_shift(scaler, n);
    }
}

/* Far from a line with Dicke narrowing or speed dependence, with x the detuning,
 *     i (1 - beta D) / D = x + i width - B2 U - B3 U^2 - B4 U^3 - ...,  U = 1/(x + i(width +
 * beta)). The B are the Boolean cumulants, over velocities, of the pole's displacement A (v^2 -
 * 3/2) + d v_z with A = -i C2 (Nordebo's eq. 42). Its ordinary cumulants are 3/2 (k - 1)! A^k + k!
 * A^(k - 2) d^2/4. This gives B2, B3 and B4. */
INLINE void refined_cumulants(Vec doppler, Vec speed_width, Vec speed_shift, Complex cumulants[3])
{
    const Complex a = {speed_shift, -speed_width};
    const Complex square = complex_multiply(a, a);
    const Vec variance = (Real)0.5 * doppler * doppler;
    const Complex second = {(Real)1.5 * square.re + variance, (Real)1.5 * square.im};
    const Complex fourth =
        complex_multiply(square, (Complex){9 * square.re + 12 * variance, 9 * square.im});
    cumulants[0] = second;
    cumulants[1] = complex_multiply(a, (Complex){3 * (square.re + variance), 3 * square.im});
    cumulants[2] = complex_multiply_add(complex_add(second, second), second, fourth);
}

#endif
