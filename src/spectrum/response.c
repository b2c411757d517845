#include "spectrum/response.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/gauss.h"
#include "base/limits.h"
#include "base/word.h"
#include "spectrum/response_axis.h"

#define ROUNDING 1e-6        /* of a step: a range this close to a whole number of steps is one */
#define LEAST_BIN_SHARE 1e-3 /* a shorter last bin has points of its own between its edges */

/* How many cm-1 a unit of position spans. */
static double stretch_at(const SpectralResponse *response, double wavenumber)
{
    if (response->logarithmic) {
        return wavenumber;
    }
    return (response->reciprocal ? wavenumber * wavenumber : 1.0) / response->per_wavenumber;
}

static void mirror(InstrumentFunction *function)
{
    double *offset = function->offset.values;
    double *value = function->value.values;
    for (size_t k = 0; 2 * k < function->offset.count; k++) {
        const size_t other = function->offset.count - 1 - k;
        const double kept[] = {offset[k], value[k]};
        offset[k] = -offset[other];
        value[k] = value[other];
        offset[other] = -kept[0];
        value[other] = kept[1];
    }
    const double low = function->low;
    function->low = -function->high;
    function->high = -low;
}

/* Puts the response and the range on the axis of positions. */
static void set_axis(SpectralResponse *response)
{
    response->reciprocal = fw_spectral_is_wavelength(response->function.unit);
    response->per_wavenumber = fw_spectral_from_wavenumber(response->function.unit, 1.0);
    if (response->reciprocal) {
        mirror(&response->function);
    }
    const ResponseRange *range = &response->range;
    const double low = position_of(response, fw_spectral_to_wavenumber(range->unit, range->low));
    const double high = position_of(response, fw_spectral_to_wavenumber(range->unit, range->high));
    response->lowest = fmin(low, high);
    response->highest = fmax(low, high);
}

/* Widens the range by the response's reach, but not as far as zero wavenumber or wavelength. */
static void add_margins(SpectralResponse *response)
{
    const InstrumentFunction *function = &response->function;
    const double lowest = response->lowest - fmax(function->high, 0.0);
    const double highest = response->highest - fmin(function->low, 0.0);
    const double least = fw_spectral_is_wavelength(response->range.unit)
                             ? 0.5 * response->lowest
                             : fmin(response->lowest, 1e-3 * function->width);
    response->lowest = response->reciprocal || response->logarithmic ? lowest : fmax(lowest, least);
    response->highest = response->reciprocal ? fmin(highest, 0.5 * response->highest) : highest;
}

static fw_status set_count(SpectralResponse *response, double count, const char *key,
                           fw_error *error)
{
    if (!(count <= (double)MAX_SPECTRAL_POINTS)) {
        return BAD_INPUT(error, "%s of %g gives %.3g points, above the limit of %.3g; raise it",
                         key, response->step, count, (double)MAX_SPECTRAL_POINTS);
    }
    response->count = count > 1.0 ? (size_t)count : 1;
    return FW_OK;
}

/* An interval of the response's unit in the range's, where it comes out shortest. */
static double in_range_unit(const SpectralResponse *response, double interval)
{
    const SpectralUnit unit = response->range.unit;
    if (response->logarithmic) {
        return interval * response->range.low;
    }
    if (response->function.unit == unit) {
        return interval;
    }
    if (!fw_spectral_is_wavelength(unit) && !response->reciprocal) {
        return interval * fw_spectral_from_wavenumber(unit, 1.0) / response->per_wavenumber;
    }
    /* In any two units, a small interval is the same share of the coordinate. */
    const double low = response->range.low;
    return interval * low / fabs(position_of(response, fw_spectral_to_wavenumber(unit, low)));
}

/* Narrows the range to a named instrument's first and last channel in it. */
static fw_status keep_channels(const InstrumentFunction *function, const char *name,
                               ResponseRange *range, fw_error *error)
{
    const double slack = 0.01; /* of a step, for a channel that was typed to a few digits */
    const double first = ceil(fmax(range->low, function->first_channel) / function->step - slack);
    const double last = floor(fmin(range->high, function->last_channel) / function->step + slack);
    if (first > last) {
        return BAD_INPUT(error, "%s has no channel from %g to %g cm-1; it covers %g to %g cm-1",
                         name, range->low, range->high, function->first_channel,
                         function->last_channel);
    }
    range->low = first * function->step;
    range->high = last * function->step;
    return FW_OK;
}

/* A resolving power is one width in the logarithm of the wavenumber. */
static fw_status make_function(SpectralResponse *response, const InstrumentOptions *options,
                               fw_error *error)
{
    if (options->resolving_power == 0.0) {
        return fw_instrument_function_create(options, response->range.unit, &response->function,
                                             error);
    }
    InstrumentOptions shape = *options;
    shape.shape = shape.shape != NULL ? shape.shape : "gaussian";
    shape.width = 1.0 / options->resolving_power;
    if (options->width > 0.0 || !fw_word_listed(shape.shape, "gaussian boxcar triangle")) {
        return BAD_INPUT(error, "instrument.resolving_power takes the place of the width of a "
                                "gaussian, a boxcar or a triangle");
    }
    if (!(response->range.low > 0.0)) {
        return BAD_INPUT(error, "a resolving power needs a range that starts above zero");
    }
    response->logarithmic = true;
    response->geometric = options->step == 0.0;
    return fw_instrument_function_create(&shape, SPECTRAL_WAVENUMBER, &response->function, error);
}

static fw_status set_instrument(SpectralResponse *response, const InstrumentOptions *options,
                                fw_error *error)
{
    const ResponseRange *range = &response->range;
    TRY(make_function(response, options, error));
    if (response->function.last_channel > 0.0) {
        TRY(keep_channels(&response->function, options->shape, &response->range, error));
    }
    set_axis(response);
    if (!isfinite(response->lowest)) {
        return BAD_INPUT(error, "an instrument in wavelength needs a range that starts above zero");
    }
    add_margins(response);
    response->first = range->low;
    if (response->geometric) {
        response->step = response->function.step;
        return set_count(response,
                         floor(log(range->high / range->low) / response->step + ROUNDING) + 1.0,
                         "instrument.step", error);
    }
    response->step =
        options->step > 0.0 ? options->step : in_range_unit(response, response->function.step);
    return set_count(response, floor((range->high - range->low) / response->step + ROUNDING) + 1.0,
                     "instrument.step", error);
}

static fw_status set_average(SpectralResponse *response, double width, fw_error *error)
{
    const ResponseRange *range = &response->range;
    if (!(width > 0.0 && isfinite(width))) {
        return BAD_INPUT(error, "spectrum.average is %g; it must be above zero", width);
    }
    if (!(range->high > range->low)) {
        return BAD_INPUT(error, "spectrum.average needs a range that is wider than one point");
    }
    const InstrumentOptions boxcar = {.shape = "boxcar", .width = width};
    TRY(fw_instrument_function_create(&boxcar, range->unit, &response->function, error));
    set_axis(response);
    response->bins = true;
    response->first = range->low + 0.5 * width;
    response->step = width;
    return set_count(response, ceil((range->high - range->low) / width - ROUNDING),
                     "spectrum.average", error);
}

/* With no options, makes bins of the given width. */
static fw_status create(const InstrumentOptions *options, double width, ResponseRange range,
                        SpectralResponse **response, fw_error *error)
{
    *response = calloc(1, sizeof **response);
    if (*response == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (*response)->range = range;
    const fw_status status = options != NULL ? set_instrument(*response, options, error)
                                             : set_average(*response, width, error);
    if (status != FW_OK) {
        fw_response_destroy(*response);
        *response = NULL;
    }
    return status;
}

fw_status fw_response_for_instrument(const InstrumentOptions *options, ResponseRange range,
                                     SpectralResponse **response, fw_error *error)
{
    return create(options, 0.0, range, response, error);
}

fw_status fw_response_for_average(double width, ResponseRange range, SpectralResponse **response,
                                  fw_error *error)
{
    return create(NULL, width, range, response, error);
}

fw_status fw_response_for_channels(const ChannelOptions *options, size_t count, ResponseRange range,
                                   SpectralResponse **response, fw_error *error)
{
    SpectralResponse *made = *response = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = fw_channels_create(options, count, &made->channels, error);
    if (status != FW_OK) {
        fw_response_destroy(made);
        *response = NULL;
        return status;
    }
    made->range = range;
    made->count = count;
    set_axis(made);
    made->function.width = fw_response_scale(made, 0.0, INFINITY).width;
    made->function.negative = made->channels.negative;
    return FW_OK;
}

void fw_response_destroy(SpectralResponse *response)
{
    if (response != NULL) {
        fw_instrument_function_free(&response->function);
        fw_channels_free(&response->channels);
        free(response);
    }
}

Axis fw_response_axis(const SpectralResponse *response)
{
    const ResponseRange *range = &response->range;
    return (Axis){.unit = range->unit,
                  .spacing = response->channels.count > 0 ? SPECTRAL_WAVENUMBER : range->unit,
                  .count = response->count,
                  .low = range->low,
                  .step = response->step,
                  .bins = response->bins,
                  .high = range->high,
                  .list = response->channels.centres,
                  .geometric = response->geometric};
}

const Channels *fw_response_channels(const SpectralResponse *response)
{
    return response != NULL && response->channels.count > 0 ? &response->channels : NULL;
}

size_t fw_response_unread_columns(const SpectralResponse *response)
{
    return response->function.unread;
}

bool fw_response_has_lobes(const SpectralResponse *response)
{
    return response->function.negative;
}

ResponseRange fw_response_input_range(const SpectralResponse *response)
{
    if (response->bins) {
        return response->range;
    }
    const SpectralUnit unit = response->range.unit;
    const double low = fw_spectral_from_wavenumber(unit, wavenumber_at(response, response->lowest));
    const double high =
        fw_spectral_from_wavenumber(unit, wavenumber_at(response, response->highest));
    return (ResponseRange){unit, fmin(low, high), fmax(low, high)};
}

double fw_response_coarsest_step(const SpectralResponse *response)
{
    const InstrumentFunction *function = &response->function;
    return in_range_unit(response, (function->smooth != NULL ? 0.5 : 1.0) * function->width);
}

/* Adds the response between two offsets of its function, over which it is smooth: straight from
 * `ends`, or else its own smooth function. */
static void add_to_rule(const SpectralResponse *response, double from, double to,
                        const double *ends, const double *gauss, const PassbandBuilder *builder)
{
    const InstrumentFunction *function = &response->function;
    const double longest =
        fmin(builder->panel, ends == NULL ? function->piece * function->width : INFINITY) / 2;
    const size_t parts = (size_t)ceil((to - from) / longest);
    for (size_t part = 0; part < parts; part++) {
        double offset[RESPONSE_BATCH];
        double value[RESPONSE_BATCH];
        for (size_t n = 0; n < RESPONSE_BATCH; n++) {
            const double share = ((double)part + gauss[n]) / (double)parts;
            offset[n] = from + share * (to - from);
            value[n] =
                ends != NULL ? ends[0] + share * (ends[1] - ends[0]) : offset[n] / function->width;
        }
        if (ends == NULL) {
            function->smooth(function, ISA_PORTABLE, value);
        }
        for (size_t n = 0; n < RESPONSE_BATCH; n++) {
            fw_passband_add(builder, response->reciprocal ? offset[n] : -offset[n],
                            value[n] * gauss[RESPONSE_BATCH + n] * (to - from) / (double)parts);
        }
    }
}

/* An output at position p takes in the light at p less each offset. */
fw_status fw_response_passbands(const SpectralResponse *response, Passbands *passbands,
                                fw_error *error)
{
    const InstrumentFunction *function = &response->function;
    *passbands = (Passbands){0};
    if (response->bins) {
        return FW_OK;
    }
    if (response->channels.count > 0) {
        return fw_channels_passbands(&response->channels, passbands, error);
    }
    *passbands = (Passbands){.unit = function->unit,
                             .relative = response->logarithmic,
                             .low = wavenumber_at(response, response->lowest),
                             .high = wavenumber_at(response, response->highest)};
    const double per_unit = stretch_at(response, passbands->high); /* cm-1, at most */
    const double low = response->reciprocal ? function->low : -function->high;
    const double support = function->high - function->low;
    PassbandBuilder builder;
    TRY(fw_passbands_extend(passbands, low, low + support, support * per_unit,
                            wavenumber_at(response, output_position(response, 0)), &builder,
                            error));
    double gauss[2 * RESPONSE_BATCH];
    fw_gauss_rule(RESPONSE_BATCH, 0, gauss, gauss + RESPONSE_BATCH);
    if (function->smooth != NULL) {
        add_to_rule(response, function->low, function->high, NULL, gauss, &builder);
    }
    for (size_t k = 0; function->smooth == NULL && k + 1 < function->offset.count; k++) {
        add_to_rule(response, function->offset.values[k], function->offset.values[k + 1],
                    function->value.values + k, gauss, &builder);
    }
    return FW_OK;
}

static bool is_boxcar(const InstrumentFunction *function)
{
    const double *value = function->value.values;
    return function->smooth == NULL && function->offset.count == 2 && value[0] == value[1];
}

/* The share of a whole bin that the last one has, if it reaches between these wavenumbers. */
static double share_of_last_bin(const SpectralResponse *response, double low, double high)
{
    const ResponseRange *range = &response->range;
    const double start = range->low + (double)(response->count - 1) * response->step;
    const double ends[] = {fw_spectral_to_wavenumber(range->unit, start),
                           fw_spectral_to_wavenumber(range->unit, range->high)};
    const bool reaches = fmax(ends[0], ends[1]) >= low && fmin(ends[0], ends[1]) <= high;
    return reaches ? fmax(fmin((range->high - start) / response->step, 1.0), LEAST_BIN_SHARE) : 1.0;
}

ResponseScale fw_response_scale(const SpectralResponse *response, double low, double high)
{
    const InstrumentFunction *function = &response->function;
    const double at = fmax(low, wavenumber_at(response, response->lowest));
    ResponseScale scale = {function->width * stretch_at(response, at),
                           function->smooth == NULL && !is_boxcar(function)};
    scale.width *= response->bins ? share_of_last_bin(response, low, high) : 1.0;
    const Channels *channels = &response->channels;
    for (size_t c = 0, found = 0; c < channels->count; c++) {
        const Channel *channel = &channels->items[c];
        if (fw_channel_low(channel) < high && fw_channel_high(channel) > low) {
            scale.width = found > 0 ? fmin(scale.width, channel->width) : channel->width;
            scale.corners = (found++ > 0 && scale.corners) || channel->corners;
        }
    }
    return scale;
}

bool fw_response_next_stretch(const SpectralResponse *response, double *low, double *high)
{
    const DoubleArray *covered = &response->channels.covered;
    if (covered->count > 0) {
        const size_t pair = fw_count_up_to(covered->values, covered->count, *low) / 2 * 2;
        if (pair == covered->count) {
            return false;
        }
        *low = fmax(*low, covered->values[pair]);
        *high = fmin(*high, covered->values[pair + 1]);
    }
    return *low < *high;
}

double fw_response_next_jump(const SpectralResponse *response, double wavenumber)
{
    const DoubleArray *steps = &response->channels.steps;
    if (steps->count > 0) {
        const size_t step = fw_count_up_to(steps->values, steps->count, wavenumber);
        return step < steps->count ? steps->values[step] : INFINITY;
    }
    const InstrumentFunction *function = &response->function;
    const double offsets[] = {function->low, function->high};
    double next = INFINITY;
    for (size_t side = 0; side < 2 && is_boxcar(function); side++) {
        size_t output = outputs_below(response, position_of(response, wavenumber) + offsets[side]);
        for (; output < response->count; output++) {
            const double jump = output_position(response, output) - offsets[side];
            if (jump <= response->highest && jump >= response->lowest &&
                wavenumber_at(response, jump) > wavenumber) {
                next = fmin(next, wavenumber_at(response, jump));
                break;
            }
        }
    }
    return next;
}
