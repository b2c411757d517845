/* What painting needs to know of each chosen line: the constants of its forms, and the widest panel
 * on which it is smooth. */
#include "absorption/fast/estimates.h"
#include "absorption/fast/line_states.h"
#include "absorption/fast/panel.h"
#include "absorption/fast/select.h"

#define LEAST_CORE_EDGE (KERNEL_BITS == 32 ? 1e-16 : 1e-100)

typedef struct {
    bool plain;
    Real per_negligible;
    Real digits;      /* -ln of the accuracy */
    Real series_from; /* the |z|^2 from which two poles are that accurate */
} Demands;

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
INLINE Vec core_radius(Vec width, Vec doppler, Vec prominence, const Demands *demands)
{
    const Vec square = doppler * doppler;
    const Vec faint = vec_min(60 * doppler * vec_reciprocal(width), vec_splat((Real)1e18));
    const Vec below_wing = rough_logarithm(vec_max(faint, vec_splat(1))) + demands->digits;
    const Vec relative = square * vec_max(below_wing, vec_splat(demands->series_from));
    if (!demands->plain) {
        return relative;
    }
    const Vec broad = vec_max(width, doppler);
    const Vec sixth = 20 * prominence * (width * vec_reciprocal(broad));
    const Vec third = rough_cube_root(doppler * vec_reciprocal(broad));
    const Vec absolute = vec_max(rough_cube_root(sixth) * third * doppler * broad,
                                 square * (rough_logarithm(prominence) + 4));
    return vec_min(relative, absolute);
}

INLINE void fill_constants(const Demands *demands, Real *const *column, size_t n)
{
    const Vec width = vec_load(column[STATE_WIDTH] + n);
    const Vec doppler = vec_load(column[STATE_DOPPLER] + n);
    const Vec weight = vec_load(column[STATE_WEIGHT] + n);
    const Vec size =
        demands->plain ? weight : vec_abs(weight) + vec_abs(vec_load(column[STATE_MIXED] + n));
    const Vec peak = size * vec_reciprocal(vec_max(width, (Real)(1 / SQRT_PI) * doppler));
    const Vec prominence =
        vec_min(vec_load(column[NEAR_PROMINENCE] + n) + peak * demands->per_negligible,
                vec_splat((Real)1e30));
    const Vec square = doppler * doppler;
    const Vec radius = core_radius(width, doppler, prominence, demands);
    vec_store(column[NEAR_PEAK_PROMINENCE] + n, prominence);
    vec_store(column[NEAR_WING_WEIGHT] + n, weight * width);
    vec_store(column[NEAR_WIDTH_SQUARED] + n, width * width);
    vec_store(column[NEAR_DOPPLER_SQUARED] + n, square);
    vec_store(column[NEAR_POLE_OFFSET] + n, width * width - (Real)0.5 * square);
    vec_store(column[NEAR_POLE_PRODUCT] + n, 2 * (width * width) * square);
    vec_store(column[NEAR_CORE_EDGE] + n,
              vec_max(radius - (Real)0.5 * square, vec_splat((Real)LEAST_CORE_EDGE)));
}

void KERNEL(fw_prepare_forms)(const LineGroup *group, const Grade *grade, double negligible,
                              NearLines *lines)
{
    const Real accuracy = (Real)grade->faddeeva.accuracy;
    const Demands demands = {.plain = fw_group_is_plain(group),
                             .per_negligible = 1 / (Real)negligible,
                             .digits = (Real)-log(grade->faddeeva.accuracy),
                             .series_from = (Real)grade->faddeeva.series_from[1]};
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
        fill_constants(&demands, column, n);
        if (group->owner->gas
                ->refined) { /* the slowest molecules' width, and Dicke's narrowed core */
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
