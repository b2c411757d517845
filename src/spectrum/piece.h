/* Convolving a short piece of a fine spectrum, in a time that does not grow with the product of its
 * points and the outputs that it reaches. */
#ifndef FARWING_SPECTRUM_PIECE_H
#define FARWING_SPECTRUM_PIECE_H

#include "spectrum/instrument/function.h"

enum {
    PIECE_MAX_POINTS = 8192,
    PIECE_PROXIES = RESPONSE_BATCH
};

/* Positions are in the response's unit, from the first point, and ascend with wavenumber. Row 0
 * is the constant 1, for the sum of the weights; row r + 1 is row r of the spectra. */
typedef struct {
    const InstrumentFunction *function;
    Isa isa;
    size_t rows;
    const double **row; /* [row][point] */
    size_t count;
    double *position; /* [point] */
    double *edge;     /* [point + 1]: each point stands for the interval between two */
    double *ones;
    double *reduced;             /* what fw_piece_reduce makes of the rows */
    double proxy[PIECE_PROXIES]; /* positions */
    double node[PIECE_PROXIES];  /* Chebyshev's, from 1 to -1 */
    double barycentric[PIECE_PROXIES];
} Piece;

/* Sets the members that are the same for all pieces. Release it even after a failure. */
fw_status fw_piece_create(const InstrumentFunction *function, Isa isa, size_t rows, Piece *piece,
                          fw_error *error);
void fw_piece_free(Piece *piece);

/* Call once the points are set. Then each output that the piece reaches costs little. */
void fw_piece_reduce(Piece *piece);
/* Adds the piece to the sums, one a row, of an output at this position. */
void fw_piece_add(const Piece *piece, double output, double *sums);

#endif
