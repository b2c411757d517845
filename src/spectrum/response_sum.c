/* Adds a chunk of the fine spectrum to the outputs of a response. */
#include <stdlib.h>

#include "spectrum/piece.h"
#include "spectrum/response_axis.h"

#define PIECE_SUPPORTS 8.0 /* running integrals restart after this many, to keep their digits */

/* The position where point `index` of the chunk takes over from the one before. The spectrum's
 * first and last points reach to the ends of the range, and no point reaches past them. */
static double border(const SpectralResponse *response, const ResponseChunk *chunk, size_t index)
{
    if (chunk->edge != NULL) {
        return position_of(response, chunk->edge[index]);
    }
    const double below = index > 0 ? chunk->wavenumber[index - 1] : chunk->before;
    const double above = index < chunk->count ? chunk->wavenumber[index] : chunk->after;
    if (!(below < above) && (index == 0 || index == chunk->count)) {
        return index == 0 ? response->lowest : response->highest;
    }
    const double middle = 0.5 * (position_of(response, below) + position_of(response, above));
    return middle < response->lowest ? response->lowest
                                     : (middle > response->highest ? response->highest : middle);
}

/* The outputs that points `first` to `end` - 1 of the chunk add to. */
static OutputSpan span_of(const SpectralResponse *response, const ResponseChunk *chunk,
                          size_t first, size_t end)
{
    const InstrumentFunction *function = &response->function;
    const size_t from = outputs_below(response, border(response, chunk, first) + function->low);
    const size_t to = outputs_below(response, border(response, chunk, end) + function->high);
    return (OutputSpan){from, to - from};
}

OutputSpan fw_response_span(const SpectralResponse *response, const ResponseChunk *chunk)
{
    const Channels *channels = &response->channels;
    if (channels->count == 0) {
        return span_of(response, chunk, 0, chunk->count);
    }
    /* Channels come in any order, so this runs from the first that goes on to the last begun. */
    const double low = border(response, chunk, 0);
    const double high = border(response, chunk, chunk->count);
    size_t first = 0;
    size_t end = channels->count;
    while (first < end && fw_channel_high(&channels->items[first]) <= low) {
        first++;
    }
    while (end > first && fw_channel_low(&channels->items[end - 1]) >= high) {
        end--;
    }
    return (OutputSpan){first, end - first};
}

static fw_status add_to_channels(const SpectralResponse *response, const ResponseChunk *chunk,
                                 const Block *spectra, double *sums, fw_error *error)
{
    double *edge = malloc((2 * chunk->count + 1) * sizeof *edge);
    if (edge == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i <= chunk->count; i++) {
        edge[i] = border(response, chunk, i);
    }
    const OutputSpan span = fw_response_span(response, chunk);
    for (size_t c = 0; c < span.count; c++) {
        fw_channel_add(&response->channels.items[span.first + c], edge, spectra,
                       edge + chunk->count + 1, sums + c * (1 + spectra->rows));
    }
    free(edge);
    return FW_OK;
}

/* Makes `piece` the one that starts at point `first`, and returns that point's position. */
static double cut_piece(const SpectralResponse *response, const ResponseChunk *chunk, size_t first,
                        Piece *piece)
{
    const InstrumentFunction *function = &response->function;
    const double longest = function->smooth != NULL
                               ? function->piece * function->width
                               : PIECE_SUPPORTS * (function->high - function->low);
    const double origin = position_of(response, chunk->wavenumber[first]);
    size_t count = 0;
    for (; count < PIECE_MAX_POINTS && first + count < chunk->count; count++) {
        const double position = position_of(response, chunk->wavenumber[first + count]) - origin;
        if (position > longest) {
            break;
        }
        piece->position[count] = position;
    }
    piece->count = count;
    piece->edge[0] = border(response, chunk, first) - origin;
    piece->edge[count] = border(response, chunk, first + count) - origin;
    for (size_t i = 1; i < count; i++) {
        const double middle = chunk->edge != NULL
                                  ? border(response, chunk, first + i) - origin
                                  : 0.5 * (piece->position[i - 1] + piece->position[i]);
        const double above_start = middle > piece->edge[0] ? middle : piece->edge[0];
        piece->edge[i] = above_start < piece->edge[count] ? above_start : piece->edge[count];
    }
    return origin;
}

fw_status fw_response_add(const SpectralResponse *response, Isa isa, const ResponseChunk *chunk,
                          const Block *spectra, double *sums, fw_error *error)
{
    if (response->channels.count > 0) {
        return add_to_channels(response, chunk, spectra, sums, error);
    }
    const size_t first_output = fw_response_span(response, chunk).first;
    Piece piece;
    const fw_status status =
        fw_piece_create(&response->function, isa, 1 + spectra->rows, &piece, error);
    for (size_t first = 0; status == FW_OK && first < chunk->count; first += piece.count) {
        const double origin = cut_piece(response, chunk, first, &piece);
        for (size_t row = 0; row < spectra->rows; row++) {
            piece.row[1 + row] = (const double *)fw_block_row(spectra, row) + first;
        }
        const OutputSpan span = span_of(response, chunk, first, first + piece.count);
        if (span.count > 0) {
            fw_piece_reduce(&piece);
        }
        for (size_t output = span.first; output < span.first + span.count; output++) {
            fw_piece_add(&piece, output_position(response, output) - origin,
                         sums + (output - first_output) * piece.rows);
        }
    }
    fw_piece_free(&piece);
    return status;
}
