#include "spectrum/piece_kernel.h"

#include "base/unpadded.h"

void KERNEL(fw_piece_moments)(const Piece *piece, const double *row, double *moment)
{
    const double per_half = 2.0 / piece->position[piece->count - 1];
    Vec sum[PIECE_PROXIES] = {0};
    for (size_t i = 0; i < piece->count; i += LANES) {
        const size_t left = piece->count - i;
        const Vec u = vec_load_doubles_up_to(piece->position + i, left) * per_half - 1;
        const Vec interval = vec_load_doubles_up_to(piece->edge + i + 1, left) -
                             vec_load_doubles_up_to(piece->edge + i, left);
        Vec current = vec_load_doubles_up_to(row + i, left) * interval;
        Vec previous = current * u; /* T(-1) = T(1) */
#pragma GCC unroll 16
        for (int degree = 0; degree < PIECE_PROXIES; degree++) {
            sum[degree] += current;
            const Vec next = 2 * u * current - previous;
            previous = current;
            current = next;
        }
    }
    for (int degree = 0; degree < PIECE_PROXIES; degree++) {
        moment[degree] = vec_sum(sum[degree]);
    }
}
