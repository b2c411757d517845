#include "spectrum/piece_kernel.h"

#include "base/simd.h"

enum {
    VECTORS = PIECE_PROXIES / LANES,
    TILE = 64, /* points whose shares stay in the cache for all the rows */
    ROWS = 2   /* at a time, so that the sums do not wait for one another */
};

#define EACH_VECTOR(v) _Pragma("GCC unroll 8") for (size_t v = 0; (v) < VECTORS; (v)++)

/* Lagrange's polynomials in barycentric form, times the point's interval. */
INLINE void find_shares(const Piece *piece, size_t point, double per_half, Vec *shares)
{
    const double u = piece->position[point] * per_half - 1;
    Vec total = vec_splat(0);
    EACH_VECTOR(v)
    {
        const Vec distance = (u - vec_load(piece->node + v * LANES)) + 1e-100; /* never 0 */
        shares[v] = vec_load(piece->barycentric + v * LANES) / distance;
        total += shares[v];
    }
    const double scale = (piece->edge[point + 1] - piece->edge[point]) / vec_sum(total);
    EACH_VECTOR(v)
    {
        shares[v] *= scale;
    }
}

INLINE void add_rows(const Piece *piece, size_t row, size_t rows, size_t first, size_t count,
                     Vec shares[TILE][VECTORS])
{
    double *weights = piece->reduced + row * PIECE_PROXIES;
    Vec sum[ROWS][VECTORS];
    memcpy(sum, weights, rows * sizeof sum[0]);
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 2
        for (size_t r = 0; r < rows; r++) {
            const double value = piece->row[row + r][first + i];
            EACH_VECTOR(v)
            {
                sum[r][v] += value * shares[i][v];
            }
        }
    }
    memcpy(weights, sum, rows * sizeof sum[0]);
}

void KERNEL(fw_piece_share_out)(const Piece *piece)
{
    const double per_half = 2.0 / piece->position[piece->count - 1];
    Vec shares[TILE][VECTORS];
    for (size_t first = 0; first < piece->count; first += TILE) {
        const size_t count = piece->count - first < TILE ? piece->count - first : TILE;
        for (size_t i = 0; i < count; i++) {
            find_shares(piece, first + i, per_half, shares[i]);
        }
        size_t row = 0;
        for (; row + ROWS <= piece->rows; row += ROWS) {
            add_rows(piece, row, ROWS, first, count, shares);
        }
        if (row < piece->rows) {
            add_rows(piece, row, 1, first, count, shares);
        }
    }
}
