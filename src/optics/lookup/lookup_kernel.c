#include "optics/lookup/lookup_kernel.h"

#include "base/simd.h"
#include "base/subnormals.h"

enum {
    STRETCH = 4 * LOOKUP_TILE, /* points: one cell's nodes are still in the cache for the next */
    /* So many layers in one cell share each load, on so many vectors. That fills the registers. */
    MOST_SHARING = VECTOR_BYTES == 64 ? 4 : 3,
    VECTORS = 4
};

INLINE bool is_negligible(const LookupTerm *term, float negligible, const LookupRows *rows,
                          size_t point)
{
    const size_t peaks = fw_row_peaks(rows->point_count);
    float most = 0;
    for (size_t corner = 0; corner < CELL_CORNERS; corner++) {
        const float *peak = rows->rows[term->corners[corner]] + peaks;
        const float ends[] = {peak[point / LOOKUP_TILE],
                              peak[(point + LOOKUP_TILE - 1) / LOOKUP_TILE]};
        most = ends[0] > most ? ends[0] : most;
        most = ends[1] > most ? ends[1] : most;
    }
    return most <= negligible;
}

/* Adds `count` terms of one cell, from this point of the block on. */
INLINE void add_vectors(const LookupTerms *terms, const LookupTerm *term, size_t count,
                        const LookupRows *rows, size_t at, const Block *depth)
{
    Vec root[MOST_SHARING][VECTORS] = {0};
    const float *weights = terms->weights + term->first;
    for (size_t n = 0; n < term->count; n++) {
        const float *from = rows->rows[terms->nodes[term->first + n]] + rows->first + at;
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++) {
            const Vec node = vec_load_floats(from + v * LANES);
#pragma GCC unroll 4
            for (size_t t = 0; t < count; t++) {
                root[t][v] += (Real)weights[t * term->count + n] * node;
            }
        }
    }
#pragma GCC unroll 4
    for (size_t t = 0; t < count; t++) {
        Real *to = (Real *)fw_block_row(depth, term[t].layer) + at;
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++) {
            const Vec fourth = root[t][v] * root[t][v];
            const Vec second = fourth * fourth;
            vec_store(to + v * LANES, vec_load(to + v * LANES) + second * second);
        }
    }
}

INLINE void add_stretch(const LookupTerms *terms, const LookupTerm *term, size_t count,
                        const LookupRows *rows, size_t first, const Block *depth)
{
    float negligible = term->negligible;
    for (size_t t = 1; t < count; t++) {
        negligible = term[t].negligible < negligible ? term[t].negligible : negligible;
    }
    for (size_t at = first; at < first + STRETCH && at < depth->count; at += LOOKUP_TILE) {
        if (!is_negligible(term, negligible, rows, rows->first + at)) {
            for (size_t part = 0; part < LOOKUP_TILE; part += (size_t)VECTORS * LANES) {
                add_vectors(terms, term, count, rows, at + part, depth);
            }
        }
    }
}

void KERNEL(fw_lookup_add)(const LookupTerms *terms, const LookupRows *rows, const Block *depth)
{
    const unsigned mode = fw_subnormals_off();
    for (size_t first = 0; first < depth->count; first += STRETCH) {
        for (size_t t = 0, count = 0; t < terms->count; t += count) {
            const LookupTerm *term = &terms->terms[t];
            for (count = 1; count < MOST_SHARING && t + count < terms->count &&
                            term[count].cell == term->cell;) {
                count++;
            }
            /* A constant count keeps the sums in registers. */
            if (count == 1) {
                add_stretch(terms, term, 1, rows, first, depth);
            } else if (count == 2) {
                add_stretch(terms, term, 2, rows, first, depth);
            } else if (count == MOST_SHARING) {
                add_stretch(terms, term, MOST_SHARING, rows, first, depth);
            } else {
                add_stretch(terms, term, MOST_SHARING - 1, rows, first, depth);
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
