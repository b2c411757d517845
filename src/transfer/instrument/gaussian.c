#include <math.h>

#include "transfer/instrument/response.h"

#define REACH 3.0 /* widths; it has fallen to 1e-11 there */

static void gaussian(Isa isa, double *values)
{
    (void)isa;
    for (int i = 0; i < RESPONSE_BATCH; i++) {
        values[i] = exp2(-4.0 * values[i] * values[i]);
    }
}

fw_status fw_response_gaussian(const InstrumentOptions *options, Response *response,
                               fw_error *error)
{
    (void)error;
    response->smooth = gaussian;
    response->piece = 1.0;
    response->high = REACH * options->width;
    response->low = -response->high;
    return FW_OK;
}
