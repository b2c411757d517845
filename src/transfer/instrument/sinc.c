/* An unapodised Fourier-transform spectrometer: sin(2 pi L nu) / (2 pi L nu), for a maximum path
 * difference L. It is always a function of wavenumber.
 *
 * Its ringing never ends, so it is faded out between LOBES / 2 and LOBES zeros from its centre. In
 * the interferogram, that rounds the cut at L over the last per cent of L. */
#include "transfer/instrument/sinc_kernel.h"

static void sinc(Isa isa, double *values)
{
    KERNEL64_SELECT(fw_faded_sinc, isa)(values);
}

fw_status fw_response_sinc(const InstrumentOptions *options, Response *response, fw_error *error)
{
    if (options->max_path_difference > 0.0) {
        response->unit = SPECTRAL_WAVENUMBER;
        response->step = 0.5 / options->max_path_difference;
    } else if (fw_spectral_is_wavelength(response->unit)) {
        return BAD_INPUT(error,
                         "a sinc has no one width in %s; give instrument.max_path_difference",
                         fw_spectral_unit_name(response->unit));
    } else {
        response->step = options->width / LOBES_PER_WIDTH;
    }
    response->width = LOBES_PER_WIDTH * response->step;
    response->smooth = sinc;
    response->piece = 4.0 / LOBES_PER_WIDTH;
    response->negative = true;
    response->high = LOBES * response->step;
    response->low = -response->high;
    return FW_OK;
}
