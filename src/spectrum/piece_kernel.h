/* The vector kernel behind fw_piece_reduce. */
#ifndef FARWING_SPECTRUM_PIECE_KERNEL_H
#define FARWING_SPECTRUM_PIECE_KERNEL_H

#include "spectrum/piece.h"

/* The integrals of one row times the first PIECE_PROXIES Chebyshev polynomials over the piece. */
KERNEL64_DECLARE(void, fw_piece_moments, (const Piece *piece, const double *row, double *moment));

#endif
