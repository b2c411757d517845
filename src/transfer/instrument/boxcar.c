#include "transfer/instrument/response.h"

fw_status fw_response_boxcar(const InstrumentOptions *options, Response *response, fw_error *error)
{
    TRY(fw_response_add_knot(response, -0.5 * options->width, 1.0, error));
    return fw_response_add_knot(response, 0.5 * options->width, 1.0, error);
}
