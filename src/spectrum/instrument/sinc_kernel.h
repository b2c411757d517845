/* The vector kernel of the sinc, whose reach is long enough to need one. */
#ifndef FARWING_SPECTRUM_INSTRUMENT_SINC_KERNEL_H
#define FARWING_SPECTRUM_INSTRUMENT_SINC_KERNEL_H

#include "spectrum/instrument/function.h"

#define LOBES 256.0
#define LOBES_PER_WIDTH 1.2067091288032284 /* sin(pi x) / (pi x) is 1/2 at half of this */

/* As InstrumentFunction.smooth. */
KERNEL64_DECLARE(void, fw_faded_sinc, (double *values));
KERNEL64_DECLARE(void, fw_faded_transform, (const Apodisation *apodisation, double *values));

/* Makes a Fourier spectrometer with the function's own apodisation, and a step of 1 / 2L. */
void fw_response_apodise(InstrumentFunction *function, double step);

#endif
