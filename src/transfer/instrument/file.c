#include "transfer/instrument/response.h"

fw_status fw_response_file(const InstrumentOptions *options, Response *response, fw_error *error)
{
    (void)response;
    return BAD_INPUT(error, "%s: instrument tables cannot be read", options->file);
}
