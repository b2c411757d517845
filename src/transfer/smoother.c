#include "transfer/smoother.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"
#include "transfer/piece.h"

#define ROUNDING 1e-6      /* of a step: a range this close to a whole number of steps is one */
#define PIECE_SUPPORTS 8.0 /* running integrals restart after this many, to keep their digits */

/* Inside, everything lies on an axis of "positions" that ascend with wavenumber: the response's
 * unit, negated if it is a wavelength. */
struct Smoother {
    Response response;
    SmootherRange range;
    double first, step; /* the outputs in the range's unit, ascending in it */
    size_t count;
    bool bins;
    double per_wavenumber;  /* the response's unit at 1 cm-1 */
    bool reciprocal;        /* it is a wavelength */
    double lowest, highest; /* positions: what the outputs need of the fine spectrum */
};

static double position_of(const Smoother *smoother, double wavenumber)
{
    return smoother->reciprocal ? -smoother->per_wavenumber / wavenumber
                                : smoother->per_wavenumber * wavenumber;
}

static double wavenumber_at(const Smoother *smoother, double position)
{
    return fw_spectral_to_wavenumber(smoother->response.unit, fabs(position));
}

/* In the range's unit. A short last bin is treated as a whole one that the spectrum ends in. */
static double centre_of(const Smoother *smoother, size_t output)
{
    const bool reversed = fw_spectral_is_wavelength(smoother->range.unit);
    const size_t index = reversed ? smoother->count - 1 - output : output;
    return smoother->first + smoother->step * (double)index;
}

static double output_position(const Smoother *smoother, size_t output)
{
    return position_of(
        smoother, fw_spectral_to_wavenumber(smoother->range.unit, centre_of(smoother, output)));
}

static void mirror(Response *response)
{
    double *offset = response->offset.values;
    double *value = response->value.values;
    for (size_t k = 0; 2 * k < response->offset.count; k++) {
        const size_t other = response->offset.count - 1 - k;
        const double kept[] = {offset[k], value[k]};
        offset[k] = -offset[other];
        value[k] = value[other];
        offset[other] = -kept[0];
        value[other] = kept[1];
    }
    const double low = response->low;
    response->low = -response->high;
    response->high = -low;
}

/* Puts the response and the range on the axis of positions. */
static void set_axis(Smoother *smoother)
{
    smoother->reciprocal = fw_spectral_is_wavelength(smoother->response.unit);
    smoother->per_wavenumber = fw_spectral_from_wavenumber(smoother->response.unit, 1.0);
    if (smoother->reciprocal) {
        mirror(&smoother->response);
    }
    const SmootherRange *range = &smoother->range;
    const double low = position_of(smoother, fw_spectral_to_wavenumber(range->unit, range->low));
    const double high = position_of(smoother, fw_spectral_to_wavenumber(range->unit, range->high));
    smoother->lowest = fmin(low, high);
    smoother->highest = fmax(low, high);
}

/* Widens the range by the response's reach, but not as far as zero wavenumber or wavelength. */
static void add_margins(Smoother *smoother)
{
    const Response *response = &smoother->response;
    const double lowest = smoother->lowest - fmax(response->high, 0.0);
    const double highest = smoother->highest - fmin(response->low, 0.0);
    const double least = fw_spectral_is_wavelength(smoother->range.unit)
                             ? 0.5 * smoother->lowest
                             : fmin(smoother->lowest, 1e-3 * response->width);
    smoother->lowest = smoother->reciprocal ? lowest : fmax(lowest, least);
    smoother->highest = smoother->reciprocal ? fmin(highest, 0.5 * smoother->highest) : highest;
}

static fw_status set_count(Smoother *smoother, double count, const char *key, fw_error *error)
{
    if (!(count <= (double)MAX_SPECTRAL_POINTS)) {
        return BAD_INPUT(error, "%s of %g gives %.3g points, above the limit of %.3g; raise it",
                         key, smoother->step, count, (double)MAX_SPECTRAL_POINTS);
    }
    smoother->count = count > 1.0 ? (size_t)count : 1;
    return FW_OK;
}

/* An interval of the response's unit in the range's, where it comes out shortest. */
static double in_range_unit(const Smoother *smoother, double interval)
{
    const SpectralUnit unit = smoother->range.unit;
    if (smoother->response.unit == unit) {
        return interval;
    }
    if (!fw_spectral_is_wavelength(unit) && !smoother->reciprocal) {
        return interval * fw_spectral_from_wavenumber(unit, 1.0) / smoother->per_wavenumber;
    }
    /* In any two units, a small interval is the same share of the coordinate. */
    const double low = smoother->range.low;
    return interval * low / fabs(position_of(smoother, fw_spectral_to_wavenumber(unit, low)));
}

static fw_status set_instrument(Smoother *smoother, const InstrumentOptions *options,
                                fw_error *error)
{
    const SmootherRange *range = &smoother->range;
    TRY(fw_response_create(options, range->unit, &smoother->response, error));
    set_axis(smoother);
    if (!isfinite(smoother->lowest)) {
        return BAD_INPUT(error, "an instrument in wavelength needs a range that starts above zero");
    }
    add_margins(smoother);
    smoother->first = range->low;
    smoother->step =
        options->step > 0.0 ? options->step : in_range_unit(smoother, smoother->response.step);
    return set_count(smoother, floor((range->high - range->low) / smoother->step + ROUNDING) + 1.0,
                     "instrument.step", error);
}

static fw_status set_average(Smoother *smoother, double width, fw_error *error)
{
    const SmootherRange *range = &smoother->range;
    if (!(width > 0.0 && isfinite(width))) {
        return BAD_INPUT(error, "spectrum.average is %g; it must be above zero", width);
    }
    if (!(range->high > range->low)) {
        return BAD_INPUT(error, "spectrum.average needs a range that is wider than one point");
    }
    const InstrumentOptions boxcar = {.shape = "boxcar", .width = width};
    TRY(fw_response_create(&boxcar, range->unit, &smoother->response, error));
    set_axis(smoother);
    smoother->bins = true;
    smoother->first = range->low + 0.5 * width;
    smoother->step = width;
    return set_count(smoother, ceil((range->high - range->low) / width - ROUNDING),
                     "spectrum.average", error);
}

/* With no options, makes bins of the given width. */
static fw_status create(const InstrumentOptions *options, double width, SmootherRange range,
                        Smoother **smoother, fw_error *error)
{
    *smoother = calloc(1, sizeof **smoother);
    if (*smoother == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (*smoother)->range = range;
    const fw_status status = options != NULL ? set_instrument(*smoother, options, error)
                                             : set_average(*smoother, width, error);
    if (status != FW_OK) {
        fw_smoother_destroy(*smoother);
        *smoother = NULL;
    }
    return status;
}

fw_status fw_smoother_for_instrument(const InstrumentOptions *options, SmootherRange range,
                                     Smoother **smoother, fw_error *error)
{
    return create(options, 0.0, range, smoother, error);
}

fw_status fw_smoother_for_average(double width, SmootherRange range, Smoother **smoother,
                                  fw_error *error)
{
    return create(NULL, width, range, smoother, error);
}

void fw_smoother_destroy(Smoother *smoother)
{
    if (smoother != NULL) {
        fw_response_free(&smoother->response);
        free(smoother);
    }
}

size_t fw_smoother_count(const Smoother *smoother)
{
    return smoother->count;
}

double fw_smoother_step(const Smoother *smoother)
{
    return smoother->step;
}

bool fw_smoother_has_lobes(const Smoother *smoother)
{
    return smoother->response.negative;
}

SmootherRange fw_smoother_input_range(const Smoother *smoother)
{
    if (smoother->bins) {
        return smoother->range;
    }
    const SpectralUnit unit = smoother->range.unit;
    const double low = fw_spectral_from_wavenumber(unit, wavenumber_at(smoother, smoother->lowest));
    const double high =
        fw_spectral_from_wavenumber(unit, wavenumber_at(smoother, smoother->highest));
    return (SmootherRange){unit, fmin(low, high), fmax(low, high)};
}

double fw_smoother_coarsest_step(const Smoother *smoother)
{
    const Response *response = &smoother->response;
    return in_range_unit(smoother, (response->smooth != NULL ? 0.5 : 1.0) * response->width);
}

/* How many outputs lie below this position. */
static size_t outputs_below(const Smoother *smoother, double position)
{
    size_t low = 0;
    size_t high = smoother->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (output_position(smoother, middle) < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* The position where point `index` of the chunk takes over from the one before. The spectrum's
 * first and last points reach to the ends of the range, and no point reaches past them. */
static double border(const Smoother *smoother, const SmootherChunk *chunk, size_t index)
{
    const double below = index > 0 ? chunk->wavenumber[index - 1] : chunk->before;
    const double above = index < chunk->count ? chunk->wavenumber[index] : chunk->after;
    if (!(below < above) && (index == 0 || index == chunk->count)) {
        return index == 0 ? smoother->lowest : smoother->highest;
    }
    const double middle = 0.5 * (position_of(smoother, below) + position_of(smoother, above));
    return middle < smoother->lowest ? smoother->lowest
                                     : (middle > smoother->highest ? smoother->highest : middle);
}

/* The outputs that points `first` to `end` - 1 of the chunk add to. */
static OutputSpan span_of(const Smoother *smoother, const SmootherChunk *chunk, size_t first,
                          size_t end)
{
    const Response *response = &smoother->response;
    const size_t from = outputs_below(smoother, border(smoother, chunk, first) + response->low);
    const size_t to = outputs_below(smoother, border(smoother, chunk, end) + response->high);
    return (OutputSpan){from, to - from};
}

OutputSpan fw_smoother_span(const Smoother *smoother, const SmootherChunk *chunk)
{
    return span_of(smoother, chunk, 0, chunk->count);
}

/* Makes `piece` the one that starts at point `first`, and returns that point's position. */
static double cut_piece(const Smoother *smoother, const SmootherChunk *chunk, size_t first,
                        Piece *piece)
{
    const Response *response = &smoother->response;
    const double longest = response->smooth != NULL
                               ? response->piece * response->width
                               : PIECE_SUPPORTS * (response->high - response->low);
    const double origin = position_of(smoother, chunk->wavenumber[first]);
    size_t count = 0;
    for (; count < PIECE_MAX_POINTS && first + count < chunk->count; count++) {
        const double position = position_of(smoother, chunk->wavenumber[first + count]) - origin;
        if (position > longest) {
            break;
        }
        piece->position[count] = position;
    }
    piece->count = count;
    piece->edge[0] = border(smoother, chunk, first) - origin;
    piece->edge[count] = border(smoother, chunk, first + count) - origin;
    for (size_t i = 1; i < count; i++) {
        const double middle = 0.5 * (piece->position[i - 1] + piece->position[i]);
        const double above_start = middle > piece->edge[0] ? middle : piece->edge[0];
        piece->edge[i] = above_start < piece->edge[count] ? above_start : piece->edge[count];
    }
    return origin;
}

fw_status fw_smoother_add(const Smoother *smoother, Isa isa, const SmootherChunk *chunk,
                          const Block *spectra, double *sums, fw_error *error)
{
    const size_t first_output = fw_smoother_span(smoother, chunk).first;
    Piece piece;
    const fw_status status =
        fw_piece_create(&smoother->response, isa, 1 + spectra->rows, &piece, error);
    for (size_t first = 0; status == FW_OK && first < chunk->count; first += piece.count) {
        const double origin = cut_piece(smoother, chunk, first, &piece);
        for (size_t row = 0; row < spectra->rows; row++) {
            piece.row[1 + row] = (const double *)fw_block_row(spectra, row) + first;
        }
        const OutputSpan span = span_of(smoother, chunk, first, first + piece.count);
        if (span.count > 0) {
            fw_piece_reduce(&piece);
        }
        for (size_t output = span.first; output < span.first + span.count; output++) {
            fw_piece_add(&piece, output_position(smoother, output) - origin,
                         sums + (output - first_output) * piece.rows);
        }
    }
    fw_piece_free(&piece);
    return status;
}
