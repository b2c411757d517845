#include "optics/lookup/lookup_kernel.h"

#include "base/simd.h"
#include "base/subnormals.h"

enum {
    TILE_VECTORS = LOOKUP_TILE / LANES,
    STRETCH = 8 * LOOKUP_TILE /* points: one layer's nodes are still in the cache for the next */
};

INLINE bool is_negligible(const LookupTerm *term, const LookupRows *rows, size_t point)
{
    const size_t peaks = fw_row_peaks(rows->point_count);
    for (size_t corner = 0; corner < CELL_CORNERS; corner++) {
        const float *peak = rows->rows[term->corners[corner]] + peaks;
        if (peak[point / LOOKUP_TILE] > term->negligible ||
            peak[(point + LOOKUP_TILE - 1) / LOOKUP_TILE] > term->negligible) {
            return false;
        }
    }
    return true;
}

INLINE void add_tile(const LookupTerms *terms, const LookupTerm *term, const LookupRows *rows,
                     size_t point, Real *depth)
{
    Vec root[TILE_VECTORS];
#pragma GCC unroll 16
    for (size_t v = 0; v < TILE_VECTORS; v++) {
        root[v] = vec_splat(0);
    }
    for (size_t n = term->first; n < term->first + term->count; n++) {
        const float *from = rows->rows[terms->nodes[n]] + point;
        const Real weight = terms->weights[n];
#pragma GCC unroll 16
        for (size_t v = 0; v < TILE_VECTORS; v++) {
            root[v] += weight * vec_load_floats(from + v * LANES);
        }
    }
#pragma GCC unroll 16
    for (size_t v = 0; v < TILE_VECTORS; v++) {
        const Vec fourth = root[v] * root[v];
        const Vec second = fourth * fourth;
        vec_store(depth + v * LANES, vec_load(depth + v * LANES) + second * second);
    }
}

void KERNEL(fw_lookup_add)(const LookupTerms *terms, const LookupRows *rows, const Block *depth)
{
    const unsigned mode = fw_subnormals_off();
    for (size_t first = 0; first < depth->count; first += STRETCH) {
        const size_t end = depth->count - first < STRETCH ? depth->count : first + STRETCH;
        for (size_t t = 0; t < terms->count; t++) {
            const LookupTerm *term = &terms->terms[t];
            Real *row = fw_block_row(depth, term->layer);
            for (size_t at = first; at < end; at += LOOKUP_TILE) {
                if (!is_negligible(term, rows, rows->first + at)) {
                    add_tile(terms, term, rows, rows->first + at, row + at);
                }
            }
        }
    }
    fw_subnormals_restore(mode);
}

void KERNEL(fw_lookup_roots)(const void *depth, size_t count, double column, float *row)
{
    const Real scale = (Real)(1 / fw_eighth_root(column));
    for (size_t i = 0; i < count; i += LANES) {
        const Vec value = vec_max(vec_load((const Real *)depth + i), vec_splat(0));
        const Vec root = scale * vec_sqrt(vec_sqrt(vec_sqrt(value)));
        for (size_t lane = 0; lane < LANES; lane++) {
            row[i + lane] = (float)root[lane];
        }
    }
}
