/* Instruments by name, as their level-1 products are. All are Fourier spectrometers, with channels
 * at whole multiples of 1 / 2L. */
#include "spectrum/instrument/sinc_kernel.h"

static fw_status set_channels(InstrumentFunction *function, const char *name, const double ends[2],
                              fw_error *error)
{
    function->first_channel = ends[0];
    function->last_channel = ends[1];
    return function->unit == SPECTRAL_WAVENUMBER
               ? FW_OK
               : BAD_INPUT(error,
                           "the channels of %s are evenly spaced in cm-1; give spectrum.range "
                           "in that unit, not in %s",
                           name, fw_spectral_unit_name(function->unit));
}

/* `length` is L in cm. */
static fw_status make_sinc(const InstrumentOptions *options, double length, const double ends[2],
                           InstrumentFunction *function, fw_error *error)
{
    TRY(set_channels(function, options->shape, ends, error));
    const InstrumentOptions sinc = {.max_path_difference = length,
                                    .apodisation = options->apodisation};
    return fw_response_sinc(&sinc, function, error);
}

/* The ARM programme's: L is 16384 fringes of its laser, at 15799 cm-1. */
fw_status fw_response_aeri(const InstrumentOptions *options, InstrumentFunction *function,
                           fw_error *error)
{
    return make_sinc(options, 16384.0 / 15799.0, (const double[]){520.0, 3020.0}, function, error);
}

/* At full spectral resolution, where all three bands have the same L. */
fw_status fw_response_cris(const InstrumentOptions *options, InstrumentFunction *function,
                           fw_error *error)
{
    return make_sinc(options, 0.8, (const double[]){650.0, 2550.0}, function, error);
}

/* Level 1C: a Gaussian 0.5 cm-1 wide, whose interferogram ends at 2 cm. */
fw_status fw_response_iasi(const InstrumentOptions *options, InstrumentFunction *function,
                           fw_error *error)
{
    const double step = 0.25;
    fw_apodisation_gaussian(0.5 / step, &function->apodisation);
    fw_response_apodise(function, step);
    return set_channels(function, options->shape, (const double[]){645.0, 2760.0}, error);
}
