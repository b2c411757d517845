#include "absorption/fast/scatter.h"

#include "absorption/fast/canvas_vectors.h"
#include "absorption/fast/shape.h"

INLINE Vec near_vector(const NearLines *lines, int column, size_t n)
{
    return vec_load((const Real *)lines->columns[column] + n);
}

/* A vector of lines. */
typedef struct {
    Shapes rough, fine;
    Lanes centre, centre_low;
} Batch;

INLINE void scatter_line(const Batch *batch, int lane, const Targets *targets, size_t first,
                         size_t end, Real *depth, bool rough)
{
    const Shapes *shapes = rough ? &batch->rough : &batch->fine;
    const int order = rough ? ROUGH_SHAPE_ORDER : SHAPE_ORDER;
    Vec above[SHAPE_ORDER];
    Vec below[SHAPE_ORDER];
#pragma GCC unroll 8
    for (int k = 0; k < order; k++) {
        above[k] = vec_splat(shapes->re[k].lanes[lane]);
        below[k] = vec_splat(shapes->below[k].lanes[lane]);
    }
    const Real per_width = shapes->per_width.lanes[lane];
    const Real centre = batch->centre.lanes[lane];
    const Real centre_low = batch->centre_low.lanes[lane];
    const Vec limit = vec_splat(shapes->limit.lanes[lane]);
    /* Whole vectors, so that the next line's loads find these stores. */
    for (size_t i = first / LANES * LANES; i < end; i += LANES) {
        const BoxOffset place = place_of_targets(targets, i);
        const Vec x = rough ? place.high * per_width - centre * per_width
                            : place_from(place, centre, centre_low) * per_width;
        const Vec square = rough ? vec_min(x * x, limit) : x * x;
        Vec top = above[order - 1];
        Vec bottom = square + below[order - 1];
#pragma GCC unroll 8
        for (int k = order - 2; k >= 0; k--) {
            top = top * square + above[k];
            bottom = bottom * square + below[k];
        }
        const Vec sum = vec_load(depth + i);
        const Vec more = sum + vec_quotient(top, bottom);
        vec_store(depth + i, rough ? more : vec_if_less(square, limit, more, sum));
    }
}

/* Gives a bit for each line that the rough shape serves, with its detuning rounded. */
INLINE unsigned make_batch(const NearLines *lines, size_t n, const Targets *targets, Real rate,
                           unsigned wanted, Batch *batch)
{
    const Vec width = near_vector(lines, STATE_WIDTH, n);
    const Vec doppler = near_vector(lines, STATE_DOPPLER, n);
    batch->centre.vector = near_vector(lines, STATE_CENTRE, n);
    const Vec weight = near_vector(lines, STATE_WEIGHT, n) *
                       radiation_factor(rate, (Real)targets->origin + batch->centre.vector);
    shape_lines(&rough_fit, width, doppler, weight, false, &batch->rough);
    batch->rough.limit.vector = vec_splat((Real)ROUGH_SHAPE_RANGE * (Real)ROUGH_SHAPE_RANGE);
    const Real rounding = (Real)((KERNEL_BITS == 32 ? 8e-7 : 1e-14) * targets->nodes[0].half);
    const Vec error = (Real)(4 * ROUGH_SHAPE_ERROR) + rounding * batch->rough.per_width.vector;
    const unsigned rough =
        vec_less_bits(near_vector(lines, NEAR_PROMINENCE, n) * error, vec_splat(1));
    if ((wanted & ~rough) != 0) {
        shape_lines(&fine_fit, width, doppler, weight, false, &batch->fine);
        const Vec limit = near_vector(lines, NEAR_REACH, n) * batch->fine.per_width.vector;
        batch->fine.limit.vector = limit * limit;
        batch->centre_low.vector = near_vector(lines, NEAR_CENTRE_LOW, n);
    }
    return rough;
}

void KERNEL(fw_scatter_lines)(const Targets *shared, const NearLines *lines,
                              const CanvasOutput *output)
{
    const Targets targets = *shared;
    const Vec last_bin = vec_splat((Real)(targets.bin_count - 1));
    const Real per_bin = (Real)targets.per_bin;
    const Real rate = (Real)(SECOND_RADIATION / output->temperature);
    Real *depth = output->depth;
    Batch batch;
    batch.centre_low.vector = vec_splat(0);
    for (size_t n = 0; n < lines->count; n += LANES) {
        const Vec centre = near_vector(lines, STATE_CENTRE, n);
        const Vec reach = near_vector(lines, NEAR_REACH, n);
        const Lanes low = {vec_min(vec_max((centre - reach) * per_bin, vec_splat(0)), last_bin)};
        const Lanes high = {vec_min(vec_max((centre + reach) * per_bin, vec_splat(0)), last_bin)};
        size_t first[LANES];
        size_t end[LANES];
        unsigned hits = 0;
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++) {
            first[lane] = targets.bin_start[(int)low.lanes[lane]];
            end[lane] = targets.bin_start[(int)high.lanes[lane] + 1];
            hits |= (unsigned)(first[lane] < end[lane]) << lane;
        }
        hits &= vec_first_bits(lines->count - n);
        const unsigned rough = hits != 0 ? make_batch(lines, n, &targets, rate, hits, &batch) : 0;
        for (unsigned left = hits & rough; left != 0; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            scatter_line(&batch, lane, &targets, first[lane], end[lane], depth, true);
        }
        for (unsigned left = hits & ~rough; left != 0; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            scatter_line(&batch, lane, &targets, first[lane], end[lane], depth, false);
        }
    }
}
