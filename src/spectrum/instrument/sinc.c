/* A Fourier-transform spectrometer: sin(2 pi L nu) / (2 pi L nu) for a maximum path difference L,
 * unless it is apodised. It is always a function of wavenumber.
 *
 * Its ringing never ends, so it is faded out between LOBES / 2 and LOBES zeros from its centre. In
 * the interferogram, that rounds the cut at L over the last per cent of L. */
#include "base/word.h"
#include "spectrum/instrument/sinc_kernel.h"

static void sinc(const InstrumentFunction *function, Isa isa, double *values)
{
    (void)function;
    KERNEL64_SELECT(fw_faded_sinc, isa)(values);
}

static void apodised(const InstrumentFunction *function, Isa isa, double *values)
{
    KERNEL64_SELECT(fw_faded_transform, isa)(&function->apodisation, values);
}

static void set_lobes(InstrumentFunction *function, double step, double lobes_per_width)
{
    function->step = step;
    function->width = lobes_per_width * step;
    function->piece = 4.0 / lobes_per_width;
    function->negative = true;
    function->high = LOBES * step;
    function->low = -function->high;
}

void fw_response_apodise(InstrumentFunction *function, double step)
{
    function->smooth = apodised;
    set_lobes(function, step, function->apodisation.lobes_per_width);
}

fw_status fw_response_sinc(const InstrumentOptions *options, InstrumentFunction *function,
                           fw_error *error)
{
    const bool plain = options->apodisation == NULL || fw_word_equal(options->apodisation, "none");
    if (!plain) {
        TRY(fw_apodisation_from_name(options->apodisation, &function->apodisation, error));
    }
    const double lobes_per_width = plain ? LOBES_PER_WIDTH : function->apodisation.lobes_per_width;
    if (options->max_path_difference > 0.0) {
        function->unit = SPECTRAL_WAVENUMBER;
    } else if (fw_spectral_is_wavelength(function->unit)) {
        return BAD_INPUT(error,
                         "a sinc has no one width in %s; give instrument.max_path_difference",
                         fw_spectral_unit_name(function->unit));
    }
    function->smooth = plain ? sinc : apodised;
    set_lobes(function,
              options->max_path_difference > 0.0 ? 0.5 / options->max_path_difference
                                                 : options->width / lobes_per_width,
              lobes_per_width);
    return FW_OK;
}
