/* A weak narrow line matters only at the few targets around its centre. It is added straight to
 * them, with one short formula and no branch, and never enters the tree of panels. */
#include "absorption/fast/canvas_vectors.h"
#include "absorption/fast/line_states.h"
#include "absorption/fast/paint.h"
#include "absorption/fast/shape.h"

INLINE void scatter_line(const Shapes *shapes, int lane, Real centre, Real centre_low,
                         const Targets *targets, size_t first, size_t end, Real *points)
{
    Vec above[SHAPE_ORDER];
    Vec below[SHAPE_ORDER];
#pragma GCC unroll 8
    for (int k = 0; k < SHAPE_ORDER; k++) {
        above[k] = vec_splat(shapes->re[k].lanes[lane]);
        below[k] = vec_splat(shapes->below[k].lanes[lane]);
    }
    const Real per_width = shapes->per_width.lanes[lane];
    const Vec limit = vec_splat(shapes->limit.lanes[lane]);
    /* Whole vectors, so that the next line's loads find these stores. */
    for (size_t i = first / LANES * LANES; i < end; i += LANES) {
        const Vec x = place_from(place_of_targets(targets, i), centre, centre_low) * per_width;
        const Vec square = x * x;
        Vec top = above[SHAPE_ORDER - 1];
        Vec bottom = square + below[SHAPE_ORDER - 1];
#pragma GCC unroll 8
        for (int k = SHAPE_ORDER - 2; k >= 0; k--) {
            top = top * square + above[k];
            bottom = bottom * square + below[k];
        }
        const Vec sum = vec_load(points + i);
        vec_store(points + i, vec_if_less(square, limit, sum + top * vec_reciprocal(bottom), sum));
    }
}

void KERNEL(fw_scatter_lines)(Canvas *canvas, const GasInSlab *gas, const NearLines *lines)
{
    const Targets targets = *canvas->targets;
    const NearLines from = *lines;
    const Real *centre = from.columns[STATE_CENTRE];
    const Real *centre_low = from.columns[NEAR_CENTRE_LOW];
    const Vec last_bin = vec_splat((Real)(targets.bin_count - 1));
    const Real per_bin = (Real)targets.per_bin;
    const Real rate = van_vleck_rate(gas);
    Real *points = canvas->points;
    canvas->scattered |= from.count > 0;
    for (size_t n = 0; n < from.count; n += LANES) {
        const Vec centres = vec_load(centre + n);
        const Vec reach = vec_load((const Real *)from.columns[NEAR_REACH] + n);
        const Lanes low = {vec_min(vec_max((centres - reach) * per_bin, vec_splat(0)), last_bin)};
        const Lanes high = {vec_min(vec_max((centres + reach) * per_bin, vec_splat(0)), last_bin)};
        const Vec weight = with_van_vleck(vec_load((const Real *)from.columns[STATE_WEIGHT] + n),
                                          rate, (Real)targets.origin + centres);
        Shapes shapes;
        shape_lines(vec_load((const Real *)from.columns[STATE_WIDTH] + n),
                    vec_load((const Real *)from.columns[STATE_DOPPLER] + n), weight, false,
                    &shapes);
        const Vec limit = reach * shapes.per_width.vector;
        shapes.limit.vector = limit * limit;
        size_t first[LANES];
        size_t end[LANES];
        unsigned hits = 0;
        for (int lane = 0; lane < LANES; lane++) {
            first[lane] = targets.bin_start[(int)low.lanes[lane]];
            end[lane] = targets.bin_start[(int)high.lanes[lane] + 1];
            hits |= (unsigned)(first[lane] < end[lane]) << lane;
        }
        for (hits &= vec_first_bits(from.count - n); hits != 0; hits &= hits - 1) {
            const int lane = __builtin_ctz(hits);
            scatter_line(&shapes, lane, centre[n + (size_t)lane], centre_low[n + (size_t)lane],
                         &targets, first[lane], end[lane], points);
        }
    }
}
