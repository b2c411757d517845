#include "transfer/instrument/response.h"

fw_status fw_response_triangle(const InstrumentOptions *options, Response *response,
                               fw_error *error)
{
    TRY(fw_response_add_knot(response, -options->width, 0.0, error));
    TRY(fw_response_add_knot(response, 0.0, 1.0, error));
    return fw_response_add_knot(response, options->width, 0.0, error);
}
