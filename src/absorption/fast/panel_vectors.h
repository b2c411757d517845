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

/* `to` may be `from`. */
INLINE void panel_map(const PanelTables *tables, PanelMap map, const Panel *from, Panel *to)
{
    enum {
        CHAINS = PANEL_VECTORS < 4 ? 4 / PANEL_VECTORS : 1 /* independent sums hide the latency */
    };
    Vec sums[CHAINS][PANEL_VECTORS];
#pragma GCC unroll 16
    for (size_t j = 0; j < PANEL_NODES; j++) {
#pragma GCC unroll 8
        for (size_t v = 0; v < PANEL_VECTORS; v++) {
            const Vec term =
                from->values[j] * vec_load(PANEL_TABLE(tables, maps)[map][j] + v * LANES);
            sums[j % CHAINS][v] = j < CHAINS ? term : sums[j % CHAINS][v] + term;
        }
    }
#pragma GCC unroll 8
    for (size_t v = 0; v < PANEL_VECTORS; v++) {
#pragma GCC unroll 4
        for (size_t chain = 1; chain < CHAINS; chain++) {
            sums[0][v] += sums[chain][v];
        }
        to->vectors[v] = sums[0][v];
    }
}

INLINE void panel_to_powers(const PanelTables *tables, const Panel *from, Panel *powers)
{
    panel_map(tables, PANEL_TO_CHEBYSHEV, from, powers);
    panel_map(tables, PANEL_TO_POWERS, powers, powers);
}

/* The polynomial at x in [-1, 1], by Horner's rule on its even and odd parts. */
INLINE Vec panel_at(const Panel *powers, Vec x)
{
    const Vec square = x * x;
    Vec even = vec_splat(powers->values[PANEL_NODES - 2]);
    Vec odd = vec_splat(powers->values[PANEL_NODES - 1]);
#pragma GCC unroll 8
    for (int k = PANEL_NODES - 4; k >= 0; k -= 2) {
        even = even * square + powers->values[k];
        odd = odd * square + powers->values[k + 1];
    }
    return even + x * odd;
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
