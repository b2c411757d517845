#include "spectrum/piece.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "spectrum/piece_kernel.h"

fw_status fw_piece_create(const InstrumentFunction *function, Isa isa, size_t rows, Piece *piece,
                          fw_error *error)
{
    *piece = (Piece){.function = function, .isa = isa, .rows = rows};
    piece->row = calloc(rows, sizeof(const double *));
    piece->position = malloc(PIECE_MAX_POINTS * sizeof(double));
    piece->edge = malloc((PIECE_MAX_POINTS + 1) * sizeof(double));
    piece->ones = malloc(PIECE_MAX_POINTS * sizeof(double));
    piece->reduced = malloc(
        rows * (function->smooth != NULL ? PIECE_PROXIES : 2 * PIECE_MAX_POINTS) * sizeof(double));
    if (piece->row == NULL || piece->position == NULL || piece->edge == NULL ||
        piece->ones == NULL || piece->reduced == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < PIECE_MAX_POINTS; i++) {
        piece->ones[i] = 1.0;
    }
    piece->row[0] = piece->ones;
    for (int node = 0; node < PIECE_PROXIES; node++) {
        const double angle = PI * (node + 0.5) / PIECE_PROXIES;
        piece->node[node] = cos(angle);
        piece->barycentric[node] = node % 2 == 0 ? sin(angle) : -sin(angle);
    }
    return FW_OK;
}

void fw_piece_free(Piece *piece)
{
    free((void *)piece->row);
    free(piece->position);
    free(piece->edge);
    free(piece->ones);
    free(piece->reduced);
}

/* For a smooth function, the points are replaced by a few proxies at Chebyshev's nodes, weighted so
 * that they give the same sum with any polynomial of lower degree than their number. */
static void reduce_to_proxies(Piece *piece)
{
    const bool few = piece->count <= PIECE_PROXIES;
    const double half = 0.5 * piece->position[piece->count - 1];
    for (size_t p = 0; p < PIECE_PROXIES; p++) {
        piece->proxy[p] =
            few && p < piece->count ? piece->position[p] : half * (1.0 + piece->node[p]);
    }
    memset(piece->reduced, 0, piece->rows * PIECE_PROXIES * sizeof(double));
    if (!few) {
        KERNEL64_SELECT(fw_piece_share_out, piece->isa)(piece);
        return;
    }
    for (size_t r = 0; r < piece->rows; r++) {
        for (size_t p = 0; p < piece->count; p++) {
            piece->reduced[r * PIECE_PROXIES + p] =
                piece->row[r][p] * (piece->edge[p + 1] - piece->edge[p]);
        }
    }
}

static void add_proxies(const Piece *piece, double output, double *sums)
{
    const InstrumentFunction *function = piece->function;
    const double per_width = 1.0 / function->width;
    double value[PIECE_PROXIES];
    for (size_t p = 0; p < PIECE_PROXIES; p++) {
        value[p] = (output - piece->proxy[p]) * per_width;
    }
    function->smooth(function, piece->isa, value);
    for (size_t r = 0; r < piece->rows; r++) {
        const double *weight = piece->reduced + r * PIECE_PROXIES;
        double sum[2] = {0.0, 0.0};
#pragma GCC unroll 16
        for (size_t p = 0; p < PIECE_PROXIES; p++) {
            sum[p % 2] += value[p] * weight[p];
        }
        sums[r] += sum[0] + sum[1];
    }
}

/* For a response that is straight between knots, the running integrals of f and of x f give the
 * convolution exactly. */
typedef struct {
    double plain, first;
} Integrals;

static Integrals extend(Integrals integrals, double value, double from, double to)
{
    const double area = value * (to - from);
    return (Integrals){integrals.plain + area, integrals.first + area * 0.5 * (from + to)};
}

static void reduce_to_integrals(const Piece *piece)
{
    for (size_t r = 0; r < piece->rows; r++) {
        double *stored = piece->reduced + 2 * r * piece->count;
        Integrals integrals = {0.0, 0.0};
        for (size_t i = 0; i < piece->count; i++) {
            stored[2 * i] = integrals.plain;
            stored[2 * i + 1] = integrals.first;
            integrals = extend(integrals, piece->row[r][i], piece->edge[i], piece->edge[i + 1]);
        }
    }
}

/* A position within the piece, and the point whose interval holds it. */
typedef struct {
    double position;
    size_t point;
} PiecePosition;

static PiecePosition locate(const Piece *piece, double position)
{
    const double *edge = piece->edge;
    const size_t count = piece->count;
    if (position <= edge[0] || position >= edge[count]) {
        return position <= edge[0] ? (PiecePosition){edge[0], 0}
                                   : (PiecePosition){edge[count], count - 1};
    }
    const size_t guess = (size_t)((position - edge[0]) / (edge[count] - edge[0]) * (double)count);
    const bool hit = guess < count && edge[guess] <= position && position < edge[guess + 1];
    return (PiecePosition){position, hit ? guess : fw_count_up_to(edge, count, position) - 1};
}

static Integrals integrals_at(const Piece *piece, size_t row, PiecePosition place)
{
    const double *stored = piece->reduced + 2 * (row * piece->count + place.point);
    return extend((Integrals){stored[0], stored[1]}, piece->row[row][place.point],
                  piece->edge[place.point], place.position);
}

static void add_segments(const Piece *piece, double output, double *sums)
{
    const double *offset = piece->function->offset.values;
    const double *value = piece->function->value.values;
    const size_t knots = piece->function->offset.count;
    size_t knot = fw_count_up_to(offset + 1, knots - 1, output - piece->edge[piece->count]);
    PiecePosition upper = locate(piece, output - offset[knot]);
    for (; knot + 1 < knots && upper.position > piece->edge[0]; knot++) {
        const PiecePosition lower = locate(piece, output - offset[knot + 1]);
        const double slope = (value[knot + 1] - value[knot]) / (offset[knot + 1] - offset[knot]);
        const double at_zero = value[knot] + slope * (output - offset[knot]);
        for (size_t r = 0; r < piece->rows; r++) {
            const Integrals to = integrals_at(piece, r, upper);
            const Integrals from = integrals_at(piece, r, lower);
            sums[r] += at_zero * (to.plain - from.plain) - slope * (to.first - from.first);
        }
        upper = lower;
    }
}

void fw_piece_reduce(Piece *piece)
{
    if (piece->function->smooth != NULL) {
        reduce_to_proxies(piece);
    } else {
        reduce_to_integrals(piece);
    }
}

void fw_piece_add(const Piece *piece, double output, double *sums)
{
    if (piece->function->smooth != NULL) {
        add_proxies(piece, output, sums);
    } else {
        add_segments(piece, output, sums);
    }
}
