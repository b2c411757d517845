/* An unapodised Fourier-transform spectrometer: sin(2 pi L nu) / (2 pi L nu), for a maximum path
 * difference L. It is always a function of wavenumber.
 *
 * Its ringing never ends, so it is faded out between LOBES / 2 and LOBES zeros from its centre. In
 * the interferogram, that rounds the cut at L over the last per cent of L. */
#include "spectrum/instrument/sinc_kernel.h"

static void sinc(Isa isa, double *values)
{
    KERNEL64_SELECT(fw_faded_sinc, isa)(values);
}

fw_status fw_response_sinc(const InstrumentOptions *options, InstrumentFunction *function,
                           fw_error *error)
{
    if (options->max_path_difference > 0.0) {
        function->unit = SPECTRAL_WAVENUMBER;
        function->step = 0.5 / options->max_path_difference;
    } else if (fw_spectral_is_wavelength(function->unit)) {
        return BAD_INPUT(error,
                         "a sinc has no one width in %s; give instrument.max_path_difference",
                         fw_spectral_unit_name(function->unit));
    } else {
        function->step = options->width / LOBES_PER_WIDTH;
    }
    function->width = LOBES_PER_WIDTH * function->step;
    function->smooth = sinc;
    function->piece = 4.0 / LOBES_PER_WIDTH;
    function->negative = true;
    function->high = LOBES * function->step;
    function->low = -function->high;
    return FW_OK;
}
