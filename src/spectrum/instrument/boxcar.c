#include "spectrum/instrument/function.h"

fw_status fw_response_boxcar(const InstrumentOptions *options, InstrumentFunction *function,
                             fw_error *error)
{
    TRY(fw_instrument_function_add_knot(function, -0.5 * options->width, 1.0, error));
    return fw_instrument_function_add_knot(function, 0.5 * options->width, 1.0, error);
}
