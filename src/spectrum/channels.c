#include "spectrum/channels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "base/gauss.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"

#define NARROWEST 1e-9 /* of its centre: a band whose points can still be told apart */

typedef struct {
    double value;
    SpectralUnit unit;
} SpectralValue;

static fw_status parse(const char *key, const char *text, SpectralValue *parsed, fw_error *error)
{
    static const struct {
        const char *name;
        double gigahertz;
    } frequencies[] = {{"kHz", 1e-6}, {"MHz", 1e-3}, {"THz", 1e3}};
    const size_t length = fw_number_scan(text, &parsed->value);
    const char *unit = text + length + strspn(text + length, " ");
    if (length == 0 || *unit == '\0' || !(parsed->value > 0)) {
        return BAD_INPUT(error,
                         "its %s \"%.60s\" must be a positive number and a unit, as in 23.8 GHz, "
                         "400 MHz, 10.8 um or 900 cm-1",
                         key, text);
    }
    for (size_t i = 0; i < COUNT_OF(frequencies); i++) {
        if (fw_word_equal(unit, frequencies[i].name)) {
            *parsed = (SpectralValue){parsed->value * frequencies[i].gigahertz, SPECTRAL_GHZ};
            return FW_OK;
        }
    }
    return fw_spectral_unit_find(unit, &parsed->unit, error);
}

/* A width or an offset, in the centre's unit. */
static fw_status parse_interval(const char *key, const char *text, SpectralUnit unit, double *value,
                                fw_error *error)
{
    SpectralValue parsed;
    TRY(parse(key, text, &parsed, error));
    if (fw_spectral_is_wavelength(parsed.unit) != fw_spectral_is_wavelength(unit)) {
        return BAD_INPUT(error, "give its centre and its %s both as wavelengths, or neither", key);
    }
    *value =
        fw_spectral_from_wavenumber(unit, fw_spectral_to_wavenumber(parsed.unit, parsed.value));
    return FW_OK;
}

static int ascending(const void *a, const void *b)
{
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

static fw_status add_band(Channel *channel, double low, double high, fw_error *error)
{
    const DoubleArray *knots = &channel->wavenumber;
    const double before = knots->count > 0 ? fw_channel_high(channel) : 0;
    if (!(low > 0 && high >= low && low >= before * (1 - NARROWEST))) {
        return BAD_INPUT(error, knots->count > 0
                                    ? "its sidebands overlap; the width is that of one of them"
                                    : "it reaches down to zero; check its width and its offset");
    }
    if (high - low < NARROWEST * high) {
        return BAD_INPUT(error, "it is too narrow; for single points, use spectrum.points");
    }
    channel->width = knots->count > 0 ? fmin(channel->width, high - low) : high - low;
    for (int k = 0; k < 4; k++) {
        TRY(fw_doubles_push(&channel->wavenumber, k < 2 ? fmax(low, before) : high, error));
        TRY(fw_doubles_push(&channel->value, k == 1 || k == 2, error));
    }
    return FW_OK;
}

static fw_status make_bands(const ChannelOptions *options, Channel *channel, fw_error *error)
{
    SpectralValue centre;
    double width = 0;
    TRY(parse("centre", options->centre, &centre, error));
    TRY(parse_interval("width", options->width, centre.unit, &width, error));
    channel->unit = centre.unit;
    double middles[1 << MOST_OFFSETS] = {centre.value};
    size_t count = 1;
    for (size_t i = 0; i < options->offset_count && i < MOST_OFFSETS; i++, count *= 2) {
        double offset = 0;
        TRY(parse_interval("offset", options->offsets[i], centre.unit, &offset, error));
        for (size_t band = 0; band < count; band++) {
            middles[count + band] = middles[band] + offset;
            middles[band] -= offset;
        }
    }
    qsort(middles, count, sizeof *middles, ascending);
    const bool reversed = fw_spectral_is_wavelength(centre.unit);
    for (size_t band = 0; band < count; band++) {
        const double middle = middles[reversed ? count - 1 - band : band];
        const double half = reversed ? -0.5 * width : 0.5 * width;
        TRY(add_band(channel, fw_spectral_to_wavenumber(centre.unit, middle - half),
                     fw_spectral_to_wavenumber(centre.unit, middle + half), error));
    }
    return FW_OK;
}

static fw_status make_channel(const ChannelOptions *options, Channel *channel, fw_error *error)
{
    const bool banded = options->centre != NULL && options->width != NULL && options->unit == NULL;
    const bool bare = options->centre == NULL && options->width == NULL && !options->offset_count;
    if (options->file != NULL ? !bare : !banded) {
        return BAD_INPUT(error, "give either a centre and a width, with any offset, as in {centre: "
                                "23.8 GHz, width: 270 MHz}; or a file, with any unit");
    }
    TRY(options->file != NULL ? fw_channel_read(options->file, options->unit, channel, error)
                              : make_bands(options, channel, error));
    return fw_channel_high(channel) <= MAX_WAVENUMBER
               ? FW_OK
               : BAD_INPUT(error, "it lies beyond the limit of %g cm-1; check its unit",
                           MAX_WAVENUMBER);
}

/* Finds the channel's centre, and adds the ends of each stretch over which it responds. */
static fw_status survey(const Channel *channel, Channels *channels, double *centre, fw_error *error)
{
    const double *x = channel->wavenumber.values;
    const double *y = channel->value.values;
    DoubleArray *ends = &channels->steps;
    const size_t first = ends->count;
    double area = 0;
    double moment = 0;
    for (size_t k = 0; k + 1 < channel->value.count; k++) {
        const double span = x[k + 1] - x[k];
        area += span * (y[k] + y[k + 1]) / 2;
        moment += span * (y[k] * (2 * x[k] + x[k + 1]) + y[k + 1] * (x[k] + 2 * x[k + 1])) / 6;
        channels->negative |= y[k] < 0 || y[k + 1] < 0;
        if (span == 0 || (y[k] == 0 && y[k + 1] == 0)) {
            continue;
        }
        if (ends->count > first && ends->values[ends->count - 1] == x[k]) {
            ends->count--;
        } else {
            TRY(fw_doubles_push(ends, x[k], error));
        }
        TRY(fw_doubles_push(ends, x[k + 1], error));
    }
    *centre = moment / area;
    return FW_OK;
}

/* The steps come as pairs, which are joined before they are sorted singly. */
static fw_status join_stretches(Channels *channels, fw_error *error)
{
    double *ends = channels->steps.values;
    DoubleArray *covered = &channels->covered;
    qsort(ends, channels->steps.count / 2, 2 * sizeof *ends, ascending);
    for (size_t i = 0; i < channels->steps.count; i += 2) {
        double *last = covered->count > 0 ? &covered->values[covered->count - 1] : NULL;
        if (last != NULL && ends[i] <= *last) {
            *last = fmax(*last, ends[i + 1]);
        } else {
            TRY(fw_doubles_push(covered, ends[i], error));
            TRY(fw_doubles_push(covered, ends[i + 1], error));
        }
    }
    qsort(ends, channels->steps.count, sizeof *ends, ascending);
    return FW_OK;
}

fw_status fw_channels_create(const ChannelOptions *options, size_t count, Channels *channels,
                             fw_error *error)
{
    *channels = (Channels){.items = calloc(count, sizeof(Channel)),
                           .centres = calloc(count, sizeof(double))};
    if (channels->items == NULL || channels->centres == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t c = 0; c < count; c++) {
        channels->count++;
        const fw_status status = make_channel(&options[c], &channels->items[c], error);
        if (status != FW_OK) {
            fw_error_prefix(error, "channel \"%s\": ", options[c].name);
            return status;
        }
        TRY(survey(&channels->items[c], channels, &channels->centres[c], error));
        TRY(fw_strings_push(&channels->names, options[c].name, error));
    }
    return join_stretches(channels, error);
}

void fw_channels_free(Channels *channels)
{
    for (size_t c = 0; c < channels->count; c++) {
        free(channels->items[c].wavenumber.values);
        free(channels->items[c].value.values);
    }
    free(channels->items);
    free(channels->centres);
    free(channels->steps.values);
    free(channels->covered.values);
    fw_strings_free(&channels->names);
    *channels = (Channels){0};
}

/* The response's area between two wavenumbers. `knot` is any at or below the first, and moves on.
 */
static double area_between(const Channel *channel, double from, double to, size_t *knot)
{
    const double *x = channel->wavenumber.values;
    const double *y = channel->value.values;
    double area = 0;
    for (size_t k = *knot; k + 1 < channel->value.count && x[k] < to; *knot = k++) {
        const double low = fmax(from, x[k]);
        const double high = fmin(to, x[k + 1]);
        if (high > low) {
            const double share = (0.5 * (low + high) - x[k]) / (x[k + 1] - x[k]);
            area += (high - low) * (y[k] + share * (y[k + 1] - y[k]));
        }
    }
    return area;
}

void fw_channel_add(const Channel *channel, const double *edge, const Block *rows, double *weight,
                    double *sums)
{
    const size_t first = fw_count_up_to(edge + 1, rows->count, fw_channel_low(channel));
    const size_t end = fw_count_below(edge, rows->count, fw_channel_high(channel));
    size_t knot = 0;
    for (size_t i = first; i < end; i++) {
        weight[i] = area_between(channel, edge[i], edge[i + 1], &knot);
        sums[0] += weight[i];
    }
    for (size_t row = 0; row < rows->rows && first < end; row++) {
        const double *values = fw_block_row(rows, row);
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = first; i < end; i++) {
            sum += weight[i] * values[i];
        }
        sums[1 + row] += sum;
    }
}

fw_status fw_channels_passbands(const Channels *channels, Passbands *passbands, fw_error *error)
{
    *passbands = (Passbands){.high = 2 * MAX_WAVENUMBER,
                             .first = calloc(channels->count + 1, sizeof(size_t))};
    if (passbands->first == NULL) {
        return OUT_OF_MEMORY(error);
    }
    double node[PASSBAND_ORDER];
    double weight[PASSBAND_ORDER];
    fw_gauss_rule(PASSBAND_ORDER, 0, node, weight);
    for (size_t c = 0; c < channels->count; c++) {
        const Channel *channel = &channels->items[c];
        const double *x = channel->wavenumber.values;
        const double *y = channel->value.values;
        const double centre = channels->centres[c];
        const double span = fw_channel_high(channel) - x[0];
        PassbandBuilder builder;
        TRY(fw_passbands_extend(passbands, x[0] - centre, x[0] + span - centre, span, centre,
                                &builder, error));
        passbands->first[c + 1] = passbands->count;
        for (size_t k = 0; k + 1 < channel->value.count; k++) {
            const size_t parts = (size_t)ceil((x[k + 1] - x[k]) / builder.panel);
            for (size_t n = 0; n < parts * PASSBAND_ORDER; n++) {
                const size_t part = n / PASSBAND_ORDER;
                const double share = ((double)part + node[n % PASSBAND_ORDER]) / (double)parts;
                fw_passband_add(&builder, x[k] + share * (x[k + 1] - x[k]) - centre,
                                (y[k] + share * (y[k + 1] - y[k])) * (x[k + 1] - x[k]) *
                                    weight[n % PASSBAND_ORDER] / (double)parts);
            }
        }
    }
    return FW_OK;
}
