/* A weak narrow line matters only at the few targets around its centre. It is added straight to
 * them, with one short formula and no branch, and never enters the tree of panels. */
#include "absorption/fast/canvas_vectors.h"
#include "absorption/fast/line_states.h"
#include "absorption/fast/paint.h"

/* sqrt(pi) w(is) = P(s)/Q(s), lowest power first: minimax fits on the real axis of z, with the
 * exact leading term. The error is at most SCATTER_ERROR / (1 + |z|^2 / 9). */
#if KERNEL_BITS == 32
#define ORDER 6
static const Real numerator[] = {
    85.46781924F, 124.2032051F, 88.07845736F, 36.22872645F, 8.64151794F, 1, 0};
static const Real denominator[] = {
    48.22023807F, 124.4835172F, 141.9421923F, 92.38313674F, 36.73010508F, 8.641456859F, 1};
#else
#define ORDER 8
static const Real numerator[] = {
    1071.691855, 1947.919323, 1751.449827, 975.6907198, 360.1355721, 88.1072451, 13.36141565, 1, 0};
static const Real denominator[] = {604.6374129, 1781.255789, 2393.445351,
                                   1924.769796, 1019.251588, 366.8157011,
                                   88.60727587, 13.36141483, 1};
#endif

typedef union {
    Vec vector;
    Real lanes[LANES];
} Lanes;

/* For a vector of lines, weight Re D as a ratio of polynomials in X = (detuning per_width)^2. */
typedef struct {
    Lanes above[ORDER], below[ORDER]; /* the last of `below`, left out, is 1 */
    Lanes per_width;                  /* 1/(width + doppler) */
    Lanes limit;                      /* X at the line's reach */
} Shapes;

/* Writes a polynomial of this degree in s = (height - i x)/gauss, times gauss^degree, as one in
 * -i x. Here height + gauss = 1, so that either width may be zero. */
INLINE void recentre(const Real *coefficient, int degree, Vec height, Vec gauss, Vec *powers)
{
    Vec scale = vec_splat(1);
    powers[ORDER] = vec_splat(0);
#pragma GCC unroll 9
    for (int k = degree; k >= 0; k--) {
        powers[k] = coefficient[k] * scale;
        scale *= gauss;
    }
#pragma GCC unroll 8
    for (int pass = 0; pass < degree; pass++) {
#pragma GCC unroll 8
        for (int k = degree - 1; k >= pass; k--) {
            powers[k] += height * powers[k + 1];
        }
    }
}

/* The coefficient of X^k in Re a(-ix) conj(b(-ix)). */
INLINE Vec real_product(const Vec *a, const Vec *b, int k)
{
    Vec sum = {0};
#pragma GCC unroll 9
    for (int j = 0; j <= ORDER; j++) {
        if (j <= 2 * k && 2 * k - j <= ORDER) {
            sum += (j + k) % 2 == 0 ? a[j] * b[2 * k - j] : -a[j] * b[2 * k - j];
        }
    }
    return sum;
}

INLINE void shape_lines(Vec width, Vec doppler, Vec weight, Vec reach, Shapes *shapes)
{
    const Vec per_width = vec_reciprocal(width + doppler);
    Vec p[ORDER + 1];
    Vec q[ORDER + 1];
    recentre(numerator, ORDER - 1, width * per_width, doppler * per_width, p);
    recentre(denominator, ORDER, width * per_width, doppler * per_width, q);
#pragma GCC unroll 8
    for (int k = 0; k < ORDER; k++) {
        shapes->above[k].vector = real_product(p, q, k) * (weight * per_width);
        shapes->below[k].vector = real_product(q, q, k);
    }
    shapes->per_width.vector = per_width;
    shapes->limit.vector = reach * per_width * reach * per_width;
}

INLINE void scatter_line(const Shapes *shapes, int lane, Real centre, Real centre_low,
                         const Targets *targets, size_t first, size_t end, Real *points)
{
    Vec above[ORDER];
    Vec below[ORDER];
#pragma GCC unroll 8
    for (int k = 0; k < ORDER; k++) {
        above[k] = vec_splat(shapes->above[k].lanes[lane]);
        below[k] = vec_splat(shapes->below[k].lanes[lane]);
    }
    const Real per_width = shapes->per_width.lanes[lane];
    const Vec limit = vec_splat(shapes->limit.lanes[lane]);
    /* Whole vectors, so that the next line's loads find these stores. */
    for (size_t i = first / LANES * LANES; i < end; i += LANES) {
        const Vec x = place_from(place_of_targets(targets, i), centre, centre_low) * per_width;
        const Vec square = x * x;
        Vec top = above[ORDER - 1];
        Vec bottom = square + below[ORDER - 1];
#pragma GCC unroll 8
        for (int k = ORDER - 2; k >= 0; k--) {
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
                    vec_load((const Real *)from.columns[STATE_DOPPLER] + n), weight, reach,
                    &shapes);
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
