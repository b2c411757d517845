/* Vector operations on panels. For kernel files only. */
#ifndef FARWING_ABSORPTION_FAST_PANEL_VECTORS_H
#define FARWING_ABSORPTION_FAST_PANEL_VECTORS_H

#include "absorption/fast/panel.h"
#include "base/simd.h"

enum {
    PANEL_VECTORS = PANEL_NODES / LANES
};

typedef union {
    Vec vectors[PANEL_VECTORS];
    Real values[PANEL_NODES];
} Panel;

#if KERNEL_BITS == 32
#define PANEL_TABLE(tables, name) ((tables)->name##_single)
#else
#define PANEL_TABLE(tables, name) ((tables)->name)
#endif

INLINE Vec panel_nodes(const PanelTables *tables, size_t vector)
{
    return vec_load(PANEL_TABLE(tables, nodes) + vector * LANES);
}

#define EACH_VECTOR(v) _Pragma("GCC unroll 8") for (size_t v = 0; (v) < PANEL_VECTORS; (v)++)

/* Makes the compiler read single values from memory, which costs no vector port, and not shuffle
 * them out of registers. */
INLINE void panel_to_memory(Panel *panel)
{
    __asm__("" : "+m"(*panel));
}

INLINE void panel_fold(const Panel *values, Panel *folded)
{
    static const Real signs[PANEL_NODES] = {1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1, -1};
    EACH_VECTOR(v)
    {
        folded->vectors[v] = vec_load(signs + v * LANES) * values->vectors[v] +
                             vec_reverse(values->vectors[PANEL_VECTORS - 1 - v]);
    }
    panel_to_memory(folded);
}

/* What the first `count` of the even (0) or odd (1) half of the input give to one vector of the
 * output. */
INLINE Vec panel_half_map(const PanelTables *tables, PanelMap map, const Panel *from, size_t half,
                          size_t count, size_t vector)
{
    Vec sums[2]; /* independent sums hide the latency */
#pragma GCC unroll 8
    for (size_t j = 0; j < count; j++) {
        const size_t input = half * PANEL_HALF + j;
        const Vec term =
            from->values[input] * vec_load(PANEL_TABLE(tables, maps)[map][input] + vector * LANES);
        const size_t chain = PANEL_VECTORS <= 2 ? j % 2 : 0;
        sums[chain] = j == chain ? term : sums[chain] + term;
    }
    return PANEL_VECTORS <= 2 ? sums[0] + sums[1] : sums[0];
}

/* The values at the nodes of each half. */
INLINE void panel_split(const PanelTables *tables, const Panel *values, Panel *left, Panel *right)
{
    Panel folded;
    panel_fold(values, &folded);
    EACH_VECTOR(v)
    {
        const Vec even = panel_half_map(tables, PANEL_TO_LEFT, &folded, 0, PANEL_HALF, v);
        const Vec odd = panel_half_map(tables, PANEL_TO_LEFT, &folded, 1, PANEL_HALF, v);
        left->vectors[v] = even + odd;
        right->vectors[PANEL_VECTORS - 1 - v] = vec_reverse(even - odd);
    }
}

/* For a map that keeps even and odd apart. It takes the first `pairs` of each. */
INLINE void panel_map(const PanelTables *tables, PanelMap map, const Panel *from, size_t pairs,
                      Panel *to)
{
    EACH_VECTOR(v)
    {
        to->vectors[v] = panel_half_map(tables, map, from, v * LANES / PANEL_HALF, pairs, v);
        if (PANEL_VECTORS == 1) {
            to->vectors[v] += panel_half_map(tables, map, from, 1, pairs, v);
        }
    }
    panel_to_memory(to);
}

/* `coefficients` may be `values`, here and in the next. */
INLINE void panel_to_chebyshev(const PanelTables *tables, const Panel *values, Panel *coefficients)
{
    Panel folded;
    panel_fold(values, &folded);
    panel_map(tables, PANEL_TO_CHEBYSHEV, &folded, PANEL_HALF, coefficients);
}

INLINE void panel_to_powers(const PanelTables *tables, const Panel *values, Panel *coefficients)
{
    Panel chebyshev;
    panel_to_chebyshev(tables, values, &chebyshev);
    panel_map(tables, PANEL_TO_POWERS, &chebyshev, PANEL_HALF, coefficients);
}

/* The first `pairs` even and odd powers at x in [-1, 1], by Horner's rule on each part. */
INLINE Vec panel_part_at(const Panel *powers, size_t pairs, Vec x)
{
    const Vec square = x * x;
    Vec even = vec_splat(powers->values[pairs - 1]);
    Vec odd = vec_splat(powers->values[PANEL_HALF + pairs - 1]);
#pragma GCC unroll 8
    for (int k = (int)pairs - 2; k >= 0; k--) {
        even = even * square + powers->values[k];
        odd = odd * square + powers->values[PANEL_HALF + k];
    }
    return even + x * odd;
}

INLINE Vec panel_at(const Panel *powers, Vec x)
{
    return panel_part_at(powers, PANEL_HALF, x);
}

INLINE Real panel_least(const Panel *panel)
{
    Vec least = panel->vectors[0];
    for (size_t v = 1; v < PANEL_VECTORS; v++) {
        least = vec_min(least, panel->vectors[v]);
    }
    return vec_least(least);
}

/* The greatest absolute value. */
INLINE Real panel_largest(const Panel *panel)
{
    Vec largest = {0};
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
        largest = vec_max(largest, vec_abs(panel->vectors[v]));
    }
    return vec_greatest(largest);
}

#endif
