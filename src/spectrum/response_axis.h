/* Where the outputs of a response lie. Only response.c and response_sum.c need this. */
#ifndef FARWING_SPECTRUM_RESPONSE_AXIS_H
#define FARWING_SPECTRUM_RESPONSE_AXIS_H

#include <math.h>

#include "spectrum/instrument/function.h"
#include "spectrum/response.h"

/* Inside, everything lies on an axis of "positions" that ascend with wavenumber: the response's
 * unit, negated if it is a wavelength, or for a resolving power the logarithm of the wavenumber. */
struct SpectralResponse {
    InstrumentFunction function;
    ResponseRange range;
    double first, step; /* the outputs in the range's unit, ascending in it */
    size_t count;
    bool bins;
    Channels channels; /* if there are any, the function has only a width */
    bool logarithmic;
    bool geometric;         /* the step is in the logarithm too */
    double per_wavenumber;  /* the response's unit at 1 cm-1 */
    bool reciprocal;        /* it is a wavelength */
    double lowest, highest; /* positions: what the outputs need of the fine spectrum */
};

static inline double position_of(const SpectralResponse *response, double wavenumber)
{
    if (response->logarithmic) {
        return log(wavenumber);
    }
    return response->reciprocal ? -response->per_wavenumber / wavenumber
                                : response->per_wavenumber * wavenumber;
}

static inline double wavenumber_at(const SpectralResponse *response, double position)
{
    return response->logarithmic
               ? exp(position)
               : fw_spectral_to_wavenumber(response->function.unit, fabs(position));
}

/* In the range's unit. A short last bin is treated as a whole one that the spectrum ends in. */
static inline double centre_of(const SpectralResponse *response, size_t output)
{
    const bool reversed = fw_spectral_is_wavelength(response->range.unit);
    const size_t index = reversed ? response->count - 1 - output : output;
    const double distance = response->step * (double)index;
    return response->geometric ? response->first * exp(distance) : response->first + distance;
}

static inline double output_position(const SpectralResponse *response, size_t output)
{
    return position_of(
        response, fw_spectral_to_wavenumber(response->range.unit, centre_of(response, output)));
}

/* How many outputs lie below this position. */
static inline size_t outputs_below(const SpectralResponse *response, double position)
{
    size_t low = 0;
    size_t high = response->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (output_position(response, middle) < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

#endif
