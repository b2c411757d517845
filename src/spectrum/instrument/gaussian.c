#include <math.h>

#include "spectrum/instrument/function.h"

#define REACH 3.0 /* widths; it has fallen to 1e-11 there */

static void gaussian(const InstrumentFunction *function, Isa isa, double *values)
{
    (void)function, (void)isa;
    for (int i = 0; i < RESPONSE_BATCH; i++) {
        values[i] = exp2(-4.0 * values[i] * values[i]);
    }
}

fw_status fw_response_gaussian(const InstrumentOptions *options, InstrumentFunction *function,
                               fw_error *error)
{
    (void)error;
    function->smooth = gaussian;
    function->piece = 1.0;
    function->high = REACH * options->width;
    function->low = -function->high;
    return FW_OK;
}
