/* What one uniform layer reflects, transmits and absorbs, in four streams. For kernel files only.
 *
 * Let D and U be the fluxes in the two downward and the two upward streams, at the optical depth x
 * from the middle of a layer of depth 2h, and b the beam, which falls as exp(-m x). The equations
 * of discrete ordinates for u = D + U and v = D - U are
 *
 *     v' = -B u + s_even b        u' = -A v + s_odd b.
 *
 * Light that falls equally on both faces meets v = X u there, and light that falls oppositely meets
 * u = Y v, where X = B f(AB), Y = f(AB) A and f(k^2) = tanh(k h) / k. The reflection and the
 * transmission follow from the two. The beam's follow from Green's identity, with
 *
 *     C(k^2) = integral of b cosh(k x) / cosh(k h),   S(k^2) = that of b sinh(k x) / (k cosh(k h)).
 *
 * f, C and S are smooth in k^2. So, unlike the usual solution by eigenvectors, this has no special
 * case where nothing absorbs (k = 0) or where the beam meets a mode (k = m). A thin layer's effects
 * keep their relative accuracy, so single precision serves. */
#ifndef FARWING_TRANSFER_FOUR_STREAMS_H
#define FARWING_TRANSFER_FOUR_STREAMS_H

#include "transfer/decay.h"
#include "transfer/solar_flux_kernel.h"

#define LEAST_DEPTH 1e-20 /* keeps the single-scattering albedo of an empty layer finite */

/* Over the low and the high stream. */
typedef struct {
    Vec low, high;
} StreamPair;

typedef struct {
    StreamPair low, high; /* its rows */
} StreamMatrix;

INLINE StreamPair pair_sum(StreamPair a, StreamPair b)
{
    return (StreamPair){a.low + b.low, a.high + b.high};
}

INLINE StreamPair pair_scaled(Vec factor, StreamPair a)
{
    return (StreamPair){factor * a.low, factor * a.high};
}

INLINE StreamPair pair_blend(Vec x, StreamPair a, Vec y, StreamPair b)
{
    return (StreamPair){x * a.low + y * b.low, x * a.high + y * b.high};
}

INLINE Vec pair_dot(StreamPair a, StreamPair b)
{
    return a.low * b.low + a.high * b.high;
}

INLINE StreamPair matrix_apply(StreamMatrix m, StreamPair a)
{
    return (StreamPair){pair_dot(m.low, a), pair_dot(m.high, a)};
}

INLINE StreamMatrix matrix_product(StreamMatrix a, StreamMatrix b)
{
    return (StreamMatrix){pair_blend(a.low.low, b.low, a.low.high, b.high),
                          pair_blend(a.high.low, b.low, a.high.high, b.high)};
}

INLINE StreamMatrix matrix_blend(Vec x, StreamMatrix a, Vec y, StreamMatrix b)
{
    return (StreamMatrix){pair_blend(x, a.low, y, b.low), pair_blend(x, a.high, y, b.high)};
}

/* identity + factor m */
INLINE StreamMatrix matrix_shifted(Vec identity, Vec factor, StreamMatrix m)
{
    return (StreamMatrix){{identity + factor * m.low.low, factor * m.low.high},
                          {factor * m.high.low, identity + factor * m.high.high}};
}

INLINE Vec matrix_determinant(StreamMatrix m)
{
    return m.low.low * m.high.high - m.low.high * m.high.low;
}

/* m (1 + m)^-1, which for two rows is (m + det m) / (1 + trace m + det m). */
INLINE StreamMatrix matrix_saturated(StreamMatrix m)
{
    const Vec determinant = matrix_determinant(m);
    const Vec factor = vec_reciprocal(1 + m.low.low + m.high.high + determinant);
    return matrix_shifted(factor * determinant, factor, m);
}

/* f, C and S, or their slopes in k^2. */
typedef struct {
    Vec f, c, s;
} ModeIntegrals;

INLINE ModeIntegrals mode_integrals(Vec square, Vec depth, Real secant, Real cosine, Decay beam)
{
    const Vec k = vec_sqrt(square);
    const Decay mode = decay_over(k * depth);
    const Vec gap = (k - secant) * depth;
    const Vec reach = vec_splat((Real)SERIES_REACH);
    /* The means over the layer of the beam times the mode that decays with it, and against it. */
    Vec against = beam.kept * mean_decay_series(vec_max(-reach, vec_min(gap, reach)));
    if (vec_less_bits(reach, vec_abs(gap)) != 0) {
        const Vec apart =
            vec_abs(beam.kept - mode.kept) * vec_reciprocal(vec_max(vec_abs(gap), reach));
        against = vec_if_less(reach, vec_abs(gap), apart, against);
    }
    const Vec sum = k + secant;
    const Vec factor = vec_reciprocal((1 + mode.kept) * sum);
    const Vec f = depth * mode.mean * sum * factor;
    const Vec c = (beam.lost + beam.kept * mode.lost + depth * against * sum) * factor;
    return (ModeIntegrals){f, c, cosine * (c - f * (1 + beam.kept))};
}

/* Of unit light that falls on the layer. */
typedef struct {
    StreamMatrix reflected, transmitted;
    StreamPair absorbed; /* of each stream */
    StreamPair beam_reflected, beam_transmitted;
    Vec beam_kept, beam_absorbed;
} LayerResponse;

/* A, B, AB and its eigenvalues. */
typedef struct {
    StreamMatrix a, b, ab;
    Vec slow, fast, spread;
} StreamEquations;

INLINE StreamEquations stream_equations(const StreamPhase *phase, Vec albedo, Vec coalbedo)
{
    const Real low = (Real)(1 / LOW_STREAM);
    const Real high = (Real)(1 / HIGH_STREAM);
    const Vec to_low = albedo * (Real)LOW_WEIGHT;
    const Vec to_high = albedo * (Real)HIGH_WEIGHT;
    const Real even = (Real)phase->even;
    const Real odd = (Real)phase->odd[1];
    StreamEquations equations = {
        .a = {{low * (1 - to_low * (Real)phase->odd[0]), -high * odd * to_low},
              {-low * odd * to_high, high * (1 - to_high * (Real)phase->odd[2])}},
        .b = {{low * (coalbedo + even * to_high), -high * even * to_low},
              {-low * even * to_high, high * (coalbedo + even * to_low)}}};
    const StreamMatrix ab = equations.ab = matrix_product(equations.a, equations.b);
    const Vec difference = ab.low.low - ab.high.high;
    equations.spread = vec_sqrt(difference * difference + 4 * ab.low.high * ab.high.low);
    equations.fast = (Real)0.5 * (ab.low.low + ab.high.high + equations.spread);
    equations.slow = matrix_determinant(equations.a) * (low * high) * coalbedo *
                     (coalbedo + even * albedo) * vec_reciprocal(equations.fast);
    return equations;
}

INLINE StreamPair pair_of(Vec factor, const double *values)
{
    return (StreamPair){factor * (Real)values[0], factor * (Real)values[1]};
}

/* What leaves the layer of the light that the beam feeds to u and v inside it. */
INLINE StreamPair escaping(StreamMatrix saturated, StreamPair fed)
{
    const StreamPair held = matrix_apply(saturated, fed);
    return (StreamPair){fed.low - held.low, fed.high - held.high};
}

INLINE LayerResponse layer_response(const StreamPhase *phase, Vec absorption, Vec scattering,
                                    Real secant, Real cosine)
{
    const Vec one = vec_splat(1);
    absorption += (Real)LEAST_DEPTH;
    const Vec depth = absorption + scattering;
    const Vec per_depth = vec_reciprocal(depth);
    const Vec albedo = scattering * per_depth;
    const StreamEquations e = stream_equations(phase, albedo, absorption * per_depth);
    const Decay beam = decay_over(secant * depth);

    /* A function of a matrix with two rows is the straight line through its two eigenvalues. */
    const ModeIntegrals slow = mode_integrals(e.slow, depth, secant, cosine, beam);
    const ModeIntegrals fast = mode_integrals(e.fast, depth, secant, cosine, beam);
    const Vec per_spread = vec_reciprocal(e.spread);
    const ModeIntegrals slope = {(fast.f - slow.f) * per_spread, (fast.c - slow.c) * per_spread,
                                 (fast.s - slow.s) * per_spread};
    const ModeIntegrals base = {slow.f - slope.f * e.slow, slow.c - slope.c * e.slow,
                                slow.s - slope.s * e.slow};
    const StreamMatrix f = matrix_shifted(base.f, slope.f, e.ab);
    const StreamMatrix x = matrix_saturated(matrix_product(e.b, f));
    const StreamMatrix y = matrix_saturated(matrix_product(f, e.a));

    /* C(BA) s_even + B S(AB) s_odd, and C(AB) s_odd + S(AB) A s_even. */
    const StreamPair even = pair_of(secant * albedo, phase->beam_even);
    const StreamPair odd = pair_of(secant * albedo, phase->beam_odd);
    const StreamPair a_even = matrix_apply(e.a, even);
    const StreamPair inner = pair_sum(pair_blend(slope.c, a_even, base.s, odd),
                                      pair_scaled(slope.s, matrix_apply(e.ab, odd)));
    const StreamPair both =
        escaping(x, pair_sum(pair_scaled(base.c, even), matrix_apply(e.b, inner)));
    const StreamPair forward =
        escaping(y, pair_sum(pair_blend(base.c, odd, base.s, a_even),
                             matrix_apply(e.ab, pair_blend(slope.c, odd, slope.s, a_even))));

    const Vec half = vec_splat((Real)0.5);
    return (LayerResponse){.reflected = matrix_blend(one, y, -one, x),
                           .transmitted = matrix_shifted(one, -one, matrix_blend(one, x, one, y)),
                           .absorbed = pair_scaled(2 * one, pair_sum(x.low, x.high)),
                           .beam_reflected = pair_blend(half, both, -half, forward),
                           .beam_transmitted = pair_blend(half, both, half, forward),
                           .beam_kept = beam.kept,
                           .beam_absorbed = beam.lost - both.low - both.high};
}

#endif
