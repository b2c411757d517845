#include "absorption/fast/select.h"

#include "absorption/fast/line_states.h"
#include "absorption/fast/panel.h"

typedef enum {
    PLAIN,  /* real amplitudes and Voigt profiles */
    GENERAL /* any model */
} Variety;

/* The part of (position - origin) that `rounded` lacks. */
INLINE Vec rounding_of(const double *position, double origin, Vec rounded)
{
#if KERNEL_BITS == 64
    (void)position, (void)origin, (void)rounded;
    return vec_splat(0);
#else
    double rest[LANES];
#pragma omp simd
    for (int lane = 0; lane < LANES; lane++) {
        rest[lane] = position[lane] - origin - (double)((const float *)&rounded)[lane];
    }
    return vec_load_doubles(rest);
#endif
}

INLINE void load_states(const Scaler *scaler, const Source *source, size_t n, Variety variety,
                        Vec *states)
{
    if (variety == GENERAL && source->eigen[STATE_CENTRE] != NULL) {
        for (int s = STATE_WIDTH; s <= STATE_MIXED; s++) {
            states[s] = vec_load_doubles(source->eigen[s] + n);
        }
        states[STATE_WIDTH] = vec_max(states[STATE_WIDTH], vec_splat(LEAST_WIDTH));
        return;
    }
    states[STATE_WEIGHT] = scaled_weight(scaler, n);
    states[STATE_WIDTH] = model_width(source, scaled_width(scaler, n), states[STATE_WEIGHT]);
    states[STATE_DOPPLER] = scaled_doppler(scaler, n);
    states[STATE_MIXED] = vec_splat(0);
    if (variety == GENERAL && source->factor != NULL) {
        const bool mixing = source->owner->gas->traits->mixing == MIXING_FIRST_ORDER;
        states[mixing ? STATE_MIXED : STATE_WEIGHT] =
            states[STATE_WEIGHT] * vec_load_doubles(source->factor + n);
    }
}

/* A bound on what a line adds in the box, from `distance` outside it. The term in `crowding` makes
 * it a bound on the sum over all neighbouring lines that are as weak. */
INLINE Vec influence(const Vec *states, Vec distance, Vec crowding, Real mixing, Variety variety)
{
    const Vec width = states[STATE_WIDTH];
    const Vec doppler = states[STATE_DOPPLER];
    const Vec peak = vec_reciprocal(vec_max(width, (Real)(1 / SQRT_PI) * doppler));
    const Vec inverse = vec_reciprocal(vec_max(distance - 6 * doppler, vec_splat(LEAST_WIDTH)));
    const Vec tail = width * inverse;
    const Vec weight = vec_abs(states[STATE_WEIGHT]);
    const Vec mixed = variety == GENERAL ? vec_abs(states[STATE_MIXED]) : mixing * weight;
    const Vec absorptive =
        2 * vec_min(peak, tail * inverse) + crowding * vec_min(vec_splat((Real)PI), 6 * tail);
    return weight * absorptive + mixed * (2 * vec_min(peak, inverse) + 6 * crowding);
}

INLINE void select_lines(const Selection *selection, NearLines *lines, Variety variety)
{
    const Source source = *selection->source;
    const NearLines to = *lines;
    const double *position = fw_source_positions(&source);
    const bool eigen = variety == GENERAL && source.eigen[STATE_CENTRE] != NULL;
    const bool refined = variety == GENERAL && source.owner->gas->refined;
    const double origin = selection->origin;
    const Real half = (Real)(selection->width / 2.0);
    const Real negligible = (Real)fmax(selection->budget->negligible, 1e-290);
    const Real mixing = (Real)selection->mixing;
    const size_t end = selection->end;
    Scaler scaler;
    scaler_start(&scaler, &source);
    size_t count = 0;
    for (size_t n = selection->first; n < end; n += LANES) {
        Vec states[NEAR_COLUMN_COUNT];
        load_states(&scaler, &source, n, variety, states);
        const Vec unshifted = vec_load_mapped(position + n, origin, 1.0);
        const Vec shift = eigen ? vec_splat(0) : scaled_shift(&scaler, n);
        const Vec crowding = eigen ? vec_splat(0) : vec_load_floats(scaler.crowding + n);
        states[STATE_CENTRE] = unshifted + shift;
        const Vec most = influence(states, vec_abs(states[STATE_CENTRE] - half) - half, crowding,
                                   mixing, variety);
        const unsigned kept = vec_less_bits(vec_splat(negligible), most) & vec_first_bits(end - n);
        if (kept == 0) {
            continue;
        }
        states[NEAR_PROMINENCE] = vec_min(most * (1 / negligible), vec_splat((Real)1e30));
        states[NEAR_CENTRE_LOW] = rounding_of(position + n, origin, unshifted) +
                                  (shift - (states[STATE_CENTRE] - unshifted));
        if (refined) {
            scaled_refinement(&scaler, &source, n, states);
        }
#pragma GCC unroll 16
        for (int column = 0; column < NEAR_PANEL; column++) {
            const bool used = column <= STATE_WEIGHT || column >= STATE_COUNT || refined ||
                              (column == STATE_MIXED && variety == GENERAL);
            if (used) {
                vec_store_packed((Real *)to.columns[column] + count, states[column], kept);
            }
        }
        count += (size_t)__builtin_popcount(kept);
    }
    lines->count = count;
}

/* x^(1/16) for positive x, from its bits: at most 3 % off. */
INLINE Vec sixteenth_root(Vec x)
{
#if KERNEL_BITS == 32
    typedef uint32_t Bits __attribute__((vector_size(VECTOR_BYTES)));
#else
    typedef uint64_t Bits __attribute__((vector_size(VECTOR_BYTES)));
#endif
    const Bits one = (Bits)vec_splat(1);
    return (Real)0.97 * (Vec)(((Bits)x >> 4) + (one - (one >> 4)));
}

/* Each line must be right to `accuracy` of its own value, or else to 1/prominence of its peak. */
INLINE Vec panel_squared(Vec width, Vec doppler, Vec prominence, Real accuracy)
{
    _Static_assert(PANEL_NODES == 16, "the roots here are of the number of nodes");
    const Vec absolute = (Real)0.5 * vec_reciprocal(prominence);
    /* A pole at height w converges as s^nodes on the half width 2 w s / (1 - s^2). */
    const Vec s =
        vec_min(sixteenth_root(vec_max(absolute, vec_splat(accuracy / 8))), vec_splat((Real)0.85));
    const Vec lorentz = 2 * width * s * vec_reciprocal(1 - s * s);
    /* A Gaussian must be right down to where the pressure wing takes over. Its error is below
     * 1e-4 (h / 2d)^nodes on the half width h. */
    const Vec wing = accuracy / 120 * width * vec_reciprocal(vec_max(width, doppler));
    const Vec allowed = vec_max(vec_max(absolute, wing), vec_splat((Real)1e-18));
    Vec gauss = 2 * doppler * sixteenth_root((Real)1e4 * allowed);
    if (KERNEL_BITS == 32) { /* rounding is relative to the greatest value on a panel */
        gauss = vec_if_less(allowed, vec_splat((Real)2e-6), (Real)0.35 * doppler, gauss);
    }
    return lorentz * lorentz + gauss * gauss;
}

static void size_panels(const Selection *selection, NearLines *lines)
{
    const Real accuracy = (Real)selection->budget->grade->faddeeva.accuracy;
    const bool refined = selection->source->owner->gas->refined;
    Real *column[NEAR_COLUMN_COUNT];
    for (int c = 0; c < NEAR_COLUMN_COUNT; c++) {
        column[c] = lines->columns[c];
    }
    const size_t count = lines->count;
    for (int c = 0; c < NEAR_PANEL && count > 0; c++) { /* pad with the last line */
        vec_store(column[c] + count, vec_splat(column[c][count - 1]));
    }
    Vec least_width = vec_splat((Real)INFINITY);
    Vec most_doppler = vec_splat(0);
    for (size_t n = 0; n < count; n += LANES) {
        Vec width = vec_load(column[STATE_WIDTH] + n);
        Vec doppler = vec_load(column[STATE_DOPPLER] + n);
        most_doppler = vec_max(most_doppler, doppler);
        if (refined) { /* the slowest molecules' width, and Dicke's narrowed core */
            const Vec narrowed = doppler + 6 * vec_load(column[STATE_DICKE] + n) + LEAST_WIDTH;
            width = vec_max(width - (Real)1.5 * vec_load(column[STATE_SPEED_WIDTH] + n),
                            vec_splat(LEAST_WIDTH));
            doppler *= doppler * vec_reciprocal(narrowed);
        }
        least_width = vec_min(least_width, width);
        vec_store(column[NEAR_PANEL] + n,
                  panel_squared(width, doppler, vec_load(column[NEAR_PROMINENCE] + n), accuracy));
    }
    lines->least_width = vec_least(least_width);
    lines->most_doppler = vec_greatest(most_doppler);
}

void KERNEL(fw_select_lines)(const Selection *selection, NearLines *lines)
{
    const FastGas *gas = selection->source->owner->gas;
    if (gas->refined || gas->traits->mixing > MIXING_CLOSED_FORM) {
        select_lines(selection, lines, GENERAL);
    } else {
        select_lines(selection, lines, PLAIN);
    }
    size_panels(selection, lines);
}
