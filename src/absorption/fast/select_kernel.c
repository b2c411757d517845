#include "absorption/fast/select.h"

#include "absorption/fast/estimates.h"
#include "absorption/fast/line_states.h"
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

INLINE void load_states(const Scaler *scaler, const LineGroup *group, size_t n, Variety variety,
                        Vec *states)
{
    if (variety == GENERAL && group->eigen[STATE_CENTRE] != NULL) {
        for (int s = STATE_WIDTH; s <= STATE_MIXED; s++) {
            states[s] = vec_load_doubles(group->eigen[s] + n);
        }
        states[STATE_WIDTH] = vec_max(states[STATE_WIDTH], vec_splat(LEAST_WIDTH));
        return;
    }
    states[STATE_WEIGHT] = scaled_weight(scaler, n);
    states[STATE_WIDTH] = model_width(group, scaled_width(scaler, n), states[STATE_WEIGHT]);
    states[STATE_DOPPLER] = scaled_doppler(scaler, n);
    states[STATE_MIXED] = vec_splat(0);
    if (variety == GENERAL && group->factor != NULL) {
        const bool mixing = group->owner->gas->traits->mixing == MIXING_FIRST_ORDER;
        states[mixing ? STATE_MIXED : STATE_WEIGHT] =
            states[STATE_WEIGHT] * vec_load_doubles(group->factor + n);
    }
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
    LineGroup group;
    double origin, low, high;
    Real half, negligible, per_negligible, mixing, density, most_reach, van_vleck;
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
    /* It takes the radiation factor at its centre, which goes as at most the wavenumber squared. */
    const Vec wavenumber = (Real)sorter->origin + states[STATE_CENTRE];
    const Vec error =
        (Real)(4 * SHAPE_ERROR) * height + sorter->mixing * (height + 6 * strength * crowding);
    const unsigned bits =
        kept & vec_less_bits(targets, vec_splat(SCATTER_TARGETS)) &
        vec_less_bits(2 * (height * (width + doppler) + reach),
                      vec_max(1 - error, vec_splat(0)) * wavenumber) &
        vec_less_bits(reach, vec_min(300 * (width + doppler), vec_splat(sorter->most_reach)));
    if (bits != 0) {
        Vec columns[NEAR_PANEL];
        columns[STATE_CENTRE] = states[STATE_CENTRE];
        columns[STATE_WIDTH] = width;
        columns[STATE_DOPPLER] = doppler;
        columns[STATE_WEIGHT] = with_van_vleck(states[STATE_WEIGHT], sorter->van_vleck, wavenumber);
        columns[NEAR_REACH] = reach;
        columns[NEAR_CENTRE_LOW] = states[NEAR_CENTRE_LOW];
        columns[NEAR_PROMINENCE] = height + strength * crowding;
        append(&sorter->scattered, columns, bits, GENERAL, false);
    }
    return kept & ~bits;
}

INLINE void sort_lines(Sorter *sorter, const Scaler *scaler, const double *position, size_t first,
                       size_t end, Variety variety)
{
    const LineGroup *group = &sorter->group;
    const bool eigen = variety == GENERAL && group->eigen[STATE_CENTRE] != NULL;
    const bool refined = variety == GENERAL && group->owner->gas->refined;
    for (size_t n = first; n < end; n += LANES) {
        Vec states[NEAR_COLUMN_COUNT];
        load_states(scaler, group, n, variety, states);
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
            scaled_refinement(scaler, group, n, states);
        }
        if (kept != 0) {
            append(&sorter->painted, states, kept, variety, refined);
        }
    }
}

static __attribute__((noinline)) void sort_plain_lines(Sorter *sorter, const Scaler *scaler,
                                                       size_t first, size_t end)
{
    sort_lines(sorter, scaler, scaler->position, first, end, PLAIN);
}

/* Many lines are negligible. A first pass finds them from their weights alone, with the widths of a
 * run of lines and their distances from the targets replaced by bounds. The rest are gathered into
 * whole vectors, unless they are most of their run. */
static void screen_and_sort(Sorter *sorter, const Scaler *scaler, size_t first, size_t end)
{
    enum {
        RUN = 64
    };
    const GasInSlab *slab = sorter->group.owner;
    const double top = sorter->origin + 2.0 * sorter->half;
    const double bottom = scaler->position[first];
    const double slack = slab->most_shift + 6.0 * slab->most_doppler * top;
    const double widest =
        sorter->group.width_keep * slab->most_isolated_width + sorter->group.width_add;
    const double narrowest = sorter->group.width_keep * slab->least_width + sorter->group.width_add;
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
        const double below = sorter->low - scaler->position[stop - 1];
        const double above = scaler->position[start] - sorter->high;
        const Vec distance = vec_splat((Real)((below > above ? below : above) - slack));
        const Vec one = vec_splat(1);
        const Vec mixing = vec_splat(sorter->mixing);
        const Vec alone =
            influence(one, mixing, vec_splat((Real)widest), peak, distance, vec_splat(0));
        const Vec crowded =
            influence(one, mixing, vec_splat((Real)widest), vec_splat(0), distance, one);
        const size_t earlier = count;
        for (size_t n = start; n < stop; n += LANES) {
            const Vec most = weight_bound(scaler, n, ceiling) *
                             (alone + crowded * vec_load_floats(scaler->crowding + n));
            count += vec_store_numbers(numbers + count, n,
                                       vec_less_bits(negligible, most) & vec_first_bits(stop - n));
        }
        const bool dense = 3 * (count - earlier) >= 2 * (stop - start);
        count = dense ? earlier : count;
        if (count > 0 && (dense || count + RUN > SUBSET_SIZE || stop == end)) {
            subset_fill(&subset, scaler, numbers, count);
            sort_plain_lines(sorter, &gathered, 0, count);
            count = 0;
        }
        if (dense) {
            sort_plain_lines(sorter, scaler, start, stop);
        }
    }
}

void KERNEL(fw_select_lines)(const LineSelection *selection, NearLines *painted,
                             NearLines *scattered)
{
    const LineGroup *group = selection->group;
    /* Eigen-lines have no measure of crowding, so each gets only its part of the budget. */
    const double parts = group->eigen[STATE_CENTRE] != NULL ? (double)group->count : 1.0;
    const Real negligible = (Real)fmax(selection->budget->negligible / parts, 1e-200);
    painted->count = 0;
    if (selection->first >= selection->end) {
        return;
    }
    Sorter sorter = {.group = *group,
                     .origin = selection->origin,
                     .low = selection->low,
                     .high = selection->high,
                     .half = (Real)(selection->width / 2.0),
                     .negligible = negligible,
                     .per_negligible = 1 / negligible,
                     .mixing = (Real)selection->mixing,
                     .density = (Real)selection->density,
                     .most_reach = (Real)selection->most_reach,
                     .van_vleck = van_vleck_rate(group->owner),
                     .painted = *painted,
                     .scattered = *scattered};
    Scaler scaler;
    scaler_start(&scaler, group);
    if (!fw_group_is_plain(group)) {
        sort_lines(&sorter, &scaler, fw_group_positions(group), selection->first, selection->end,
                   GENERAL);
    } else {
        screen_and_sort(&sorter, &scaler, selection->first, selection->end);
    }
    painted->count = sorter.painted.count;
    scattered->count = sorter.scattered.count;
    KERNEL(fw_prepare_forms)(group, selection->budget->grade, negligible, painted);
}
