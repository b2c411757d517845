/* The vector kernel behind a piece's proxies. */
#ifndef FARWING_SPECTRUM_PIECE_KERNEL_H
#define FARWING_SPECTRUM_PIECE_KERNEL_H

#include "spectrum/piece.h"

/* Adds each row's points to the weights of its proxies, in piece->reduced. */
KERNEL64_DECLARE(void, fw_piece_share_out, (const Piece *piece));

#endif
