#include "absorption/fast/select.h"

#include "absorption/fast/line_states.h"
#include "absorption/fast/panel.h"
#include "absorption/fast/shape.h"

/* A line is scattered if its reach plus SCATTER_WIDTHS of its widths holds fewer targets than
 * SCATTER_TARGETS: a wide line is cheap on panels, and a narrow one dear. Both are measured. */
#define SCATTER_TARGETS 800
#define SCATTER_WIDTHS 12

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

#if KERNEL_BITS == 32
typedef uint32_t Bits __attribute__((vector_size(VECTOR_BYTES)));
#else
typedef uint64_t Bits __attribute__((vector_size(VECTOR_BYTES)));
#endif
#define LEAST_CORE_EDGE (KERNEL_BITS == 32 ? 1e-16 : 1e-100)

/* x^(1/16) for positive x, from its bits: at most 3 % off. */
INLINE Vec sixteenth_root(Vec x)
{
    const Bits one = (Bits)vec_splat(1);
    return (Real)0.97 * (Vec)(((Bits)x >> 4) + (one - (one >> 4)));
}

INLINE Bits third_of(Bits bits)
{
    const Bits sum = (bits >> 2) + (bits >> 4);
    const Bits more = sum + (sum >> 4);
    return more + (more >> 8);
}

/* x^(1/3) likewise: at most 6 % off. */
INLINE Vec rough_cube_root(Vec x)
{
    const Bits one = (Bits)vec_splat(1);
    return (Vec)(third_of((Bits)x) + (one - third_of(one)));
}

/* Above ln 2x, for x of at least 1. */
INLINE Vec rough_logarithm(Vec x)
{
    return 16 * sixteenth_root(x) - 14;
}

/* A bound on what a line adds in the box, from `distance` outside it. The terms in `crowding` make
 * it a bound on the sum over all neighbouring lines that are as weak. */
INLINE Vec influence(Vec weight, Vec mixed, Vec width, Vec peak, Vec distance, Vec crowding)
{
    const Vec inverse = vec_reciprocal(vec_max(distance, vec_splat(LEAST_WIDTH)));
    const Vec tail = width * inverse;
    const Vec absorptive = (Real)1.5 * vec_min(peak, tail * inverse) +
                           crowding * vec_min(vec_splat((Real)PI), 6 * tail);
    return weight * absorptive + mixed * ((Real)1.5 * vec_min(peak, inverse) + 6 * crowding);
}

/* The selection, in the kernel's precision. */
typedef struct {
    Source source;
    double origin;
    Real half, negligible, per_negligible, mixing, density, most_reach;
    NearLines painted, scattered;
} Sorter;

INLINE void append(NearLines *lines, const Vec *states, unsigned bits, Variety variety,
                   bool refined)
{
#pragma GCC unroll 16
    for (int column = 0; column < NEAR_PANEL; column++) {
        if (column <= STATE_WEIGHT || column >= STATE_COUNT || refined ||
            (column == STATE_MIXED && variety == GENERAL)) {
            vec_store_packed((Real *)lines->columns[column] + lines->count, states[column], bits);
        }
    }
    lines->count += (size_t)__builtin_popcount(bits);
}

/* Moves to the scattered lines those that reach few targets, and whose mixing does not matter. */
INLINE unsigned scatter_some(Sorter *sorter, Vec *states, Vec peak, Vec crowding, unsigned kept)
{
    const Vec strength = states[STATE_WEIGHT] * sorter->per_negligible;
    const Vec width = states[STATE_WIDTH];
    const Vec doppler = states[STATE_DOPPLER];
    const Vec height = strength * peak;
    const Vec logarithm = rough_logarithm(vec_max(height, vec_splat(1)));
    const Vec wing = 3 * strength * width;
    const Vec reach = vec_sqrt(doppler * doppler * logarithm + wing) + wing * crowding;

    const Vec targets = sorter->density * (reach + (width + doppler) * SCATTER_WIDTHS);
    const Vec error =
        (Real)(4 * SHAPE_ERROR) * height + sorter->mixing * (height + 6 * strength * crowding);
    const unsigned bits =
        kept & vec_less_bits(targets, vec_splat(SCATTER_TARGETS)) &
        vec_less_bits(error, vec_splat(1)) &
        vec_less_bits(reach, vec_min(300 * (width + doppler), vec_splat(sorter->most_reach)));
    const Vec prominence = states[NEAR_PROMINENCE];
    states[NEAR_REACH] = reach;
    append(&sorter->scattered, states, bits, PLAIN, false);
    states[NEAR_PROMINENCE] = prominence;
    return kept & ~bits;
}

INLINE void sort_lines(Sorter *sorter, const Scaler *scaler, const double *position, size_t first,
                       size_t end, Variety variety)
{
    const Source *source = &sorter->source;
    const bool eigen = variety == GENERAL && source->eigen[STATE_CENTRE] != NULL;
    const bool refined = variety == GENERAL && source->owner->gas->refined;
    for (size_t n = first; n < end; n += LANES) {
        Vec states[NEAR_COLUMN_COUNT];
        load_states(scaler, source, n, variety, states);
        const Vec unshifted = vec_load_mapped(position + n, sorter->origin, 1.0);
        const Vec shift = eigen ? vec_splat(0) : scaled_shift(scaler, n);
        const Vec crowding = eigen ? vec_splat(0) : vec_load_floats(scaler->crowding + n);
        const Vec centre = unshifted + shift;
        const Vec doppler = states[STATE_DOPPLER];
        const Vec peak =
            vec_reciprocal(vec_max(states[STATE_WIDTH], (Real)(1 / SQRT_PI) * doppler));
        const Vec weight = vec_abs(states[STATE_WEIGHT]);
        const Vec mixed =
            variety == GENERAL ? vec_abs(states[STATE_MIXED]) : sorter->mixing * weight;
        const Vec distance = vec_abs(centre - sorter->half) - sorter->half - 6 * doppler;
        const Vec most = influence(weight, mixed, states[STATE_WIDTH], peak, distance, crowding);
        unsigned kept =
            vec_less_bits(vec_splat(sorter->negligible), most) & vec_first_bits(end - n);
        if (kept == 0) {
            continue;
        }
        states[STATE_CENTRE] = centre;
        states[NEAR_PROMINENCE] = vec_min(most * sorter->per_negligible, vec_splat((Real)1e30));
        states[NEAR_CENTRE_LOW] =
            rounding_of(position + n, sorter->origin, unshifted) + (shift - (centre - unshifted));
        if (variety == PLAIN) {
            kept = scatter_some(sorter, states, peak, crowding, kept);
        } else if (refined) {
            scaled_refinement(scaler, source, n, states);
        }
        append(&sorter->painted, states, kept, variety, refined);
    }
}

/* Most lines are negligible. A first pass finds them from their weights alone, with the widths and
 * distances of a run of lines replaced by bounds. */
static void screen_and_sort(Sorter *sorter, const Scaler *scaler, size_t first, size_t end)
{
    enum {
        RUN = 64
    };
    const GasInSlab *slab = sorter->source.owner;
    const double top = sorter->origin + 2.0 * sorter->half;
    const double bottom = scaler->position[first];
    const double slack = slab->most_shift + 6.0 * slab->most_doppler * top;
    const double widest =
        sorter->source.width_keep * slab->most_isolated_width + sorter->source.width_add;
    const double narrowest =
        sorter->source.width_keep * slab->least_width + sorter->source.width_add;
    const Vec peak = vec_splat(
        (Real)(1.0 / fmax(narrowest + LEAST_WIDTH, slab->least_doppler * bottom / SQRT_PI)));
    const Vec negligible = vec_splat(sorter->negligible);
    const Real ceiling = weight_ceiling(scaler, slab, bottom);
    Subset subset;
    Scaler gathered = *scaler;
    subset_start(&subset, &gathered);
    uint32_t numbers[SUBSET_SIZE + LANES];
    size_t count = 0;
    for (size_t start = first; start < end; start += RUN) {
        const size_t stop = start + RUN < end ? start + RUN : end;
        const double below = sorter->origin - scaler->position[stop - 1];
        const double above = scaler->position[start] - top;
        const Vec distance = vec_splat((Real)((below > above ? below : above) - slack));
        const Vec one = vec_splat(1);
        const Vec mixing = vec_splat(sorter->mixing);
        const Vec alone =
            influence(one, mixing, vec_splat((Real)widest), peak, distance, vec_splat(0));
        const Vec crowded =
            influence(one, mixing, vec_splat((Real)widest), vec_splat(0), distance, one);
        for (size_t n = start; n < stop; n += LANES) {
            const Vec most = weight_bound(scaler, n, ceiling) *
                             (alone + crowded * vec_load_floats(scaler->crowding + n));
            count += vec_store_numbers(numbers + count, n,
                                       vec_less_bits(negligible, most) & vec_first_bits(stop - n));
        }
        if (count + RUN > SUBSET_SIZE || stop == end) {
            subset_fill(&subset, scaler, numbers, count);
            sort_lines(sorter, &gathered, subset.position, 0, count, PLAIN);
            count = 0;
        }
    }
}

/* Each line must be right to `accuracy` of its own value, or else to 1/prominence of its peak. */
INLINE Vec panel_squared(Vec width, Vec doppler, Vec prominence, Real accuracy)
{
    _Static_assert(PANEL_NODES == 16, "the roots here are of the number of nodes");
    const Vec absolute = (Real)0.35 * vec_reciprocal(prominence);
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

/* Two poles miss 2.5 (doppler / r)^4 of a wing at the complex distance r, and the Gaussian core.
 * Gives the r^2 from which that is within the accuracy, or else negligible. */
INLINE Vec core_radius(Vec width, Vec doppler, Vec prominence, const FaddeevaTable *table,
                       bool plain)
{
    const Vec square = doppler * doppler;
    const Vec faint = vec_min(60 * doppler * vec_reciprocal(width), vec_splat((Real)1e18));
    const Vec below_wing =
        rough_logarithm(vec_max(faint, vec_splat(1))) + (Real)-log(table->accuracy);
    const Vec relative = square * vec_max(below_wing, vec_splat((Real)table->series_from[1]));
    if (!plain) {
        return relative;
    }
    const Vec broad = vec_max(width, doppler);
    const Vec sixth = 20 * prominence * (width * vec_reciprocal(broad));
    const Vec third = rough_cube_root(doppler * vec_reciprocal(broad));
    const Vec absolute = vec_max(rough_cube_root(sixth) * third * doppler * broad,
                                 square * (rough_logarithm(prominence) + 4));
    return vec_min(relative, absolute);
}

INLINE void prepare_forms(const Selection *selection, Real *const *column, size_t n,
                          Real per_negligible)
{
    const Vec width = vec_load(column[STATE_WIDTH] + n);
    const Vec doppler = vec_load(column[STATE_DOPPLER] + n);
    const Vec weight = vec_load(column[STATE_WEIGHT] + n);
    const bool plain = fw_gas_is_plain(selection->source->owner->gas);
    const Vec size = plain ? weight : vec_abs(weight) + vec_abs(vec_load(column[STATE_MIXED] + n));
    const Vec peak = size * vec_reciprocal(vec_max(width, (Real)(1 / SQRT_PI) * doppler));
    const Vec prominence = vec_min(vec_load(column[NEAR_PROMINENCE] + n) + peak * per_negligible,
                                   vec_splat((Real)1e30));
    const Vec square = doppler * doppler;
    const Vec radius =
        core_radius(width, doppler, prominence, &selection->budget->grade->faddeeva, plain);
    vec_store(column[NEAR_PEAK_PROMINENCE] + n, prominence);
    vec_store(column[NEAR_WING_WEIGHT] + n, weight * width);
    vec_store(column[NEAR_WIDTH_SQUARED] + n, width * width);
    vec_store(column[NEAR_DOPPLER_SQUARED] + n, square);
    vec_store(column[NEAR_POLE_OFFSET] + n, width * width - (Real)0.5 * square);
    vec_store(column[NEAR_POLE_PRODUCT] + n, 2 * (width * width) * square);
    vec_store(column[NEAR_CORE_EDGE] + n,
              vec_max(radius - (Real)0.5 * square, vec_splat((Real)LEAST_CORE_EDGE)));
}

static void size_panels(const Selection *selection, Real per_negligible, NearLines *lines)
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
        prepare_forms(selection, column, n, per_negligible);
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

void KERNEL(fw_select_lines)(const Selection *selection, NearLines *painted, NearLines *scattered)
{
    const Source *source = selection->source;
    const FastGas *gas = source->owner->gas;
    /* Eigen-lines have no measure of crowding, so each gets only its part of the budget. */
    const double parts = source->eigen[STATE_CENTRE] != NULL ? (double)source->count : 1.0;
    const Real negligible = (Real)fmax(selection->budget->negligible / parts, 1e-200);
    painted->count = 0;
    scattered->count = 0;
    if (selection->first >= selection->end) {
        return;
    }
    Sorter sorter = {.source = *source,
                     .origin = selection->origin,
                     .half = (Real)(selection->width / 2.0),
                     .negligible = negligible,
                     .per_negligible = 1 / negligible,
                     .mixing = (Real)selection->mixing,
                     .density = (Real)selection->density,
                     .most_reach = (Real)selection->most_reach,
                     .painted = *painted,
                     .scattered = *scattered};
    Scaler scaler;
    scaler_start(&scaler, source);
    if (!fw_gas_is_plain(gas)) {
        sort_lines(&sorter, &scaler, fw_source_positions(source), selection->first, selection->end,
                   GENERAL);
    } else {
        screen_and_sort(&sorter, &scaler, selection->first, selection->end);
    }
    painted->count = sorter.painted.count;
    scattered->count = sorter.scattered.count;
    size_panels(selection, sorter.per_negligible, painted);
}
