/* Instrument functions. A new one is a file that defines a ResponseMaker, and a row in shapes.c. */
#ifndef FARWING_SPECTRUM_INSTRUMENT_FUNCTION_H
#define FARWING_SPECTRUM_INSTRUMENT_FUNCTION_H

#include "base/array.h"
#include "spectrum/instrument/apodisation.h"
#include "spectrum/response.h"

enum {
    RESPONSE_BATCH = 16
};

typedef struct InstrumentFunction InstrumentFunction;

/* What the instrument shows at `offset` from a narrow line, in any scale. It is either a smooth
 * function or straight between knots. Starts zeroed. */
struct InstrumentFunction {
    SpectralUnit unit; /* of the offsets and widths; the spectrum's, unless the maker changes it */
    double low, high;  /* the offsets outside which it is zero */
    double width;      /* at half maximum */
    double step;       /* the default between outputs */
    /* cm-1. A named instrument has its channels between these, at multiples of `step`. Else 0. */
    double first_channel, last_channel;
    bool negative; /* whether it is anywhere below zero */

    /* Replaces RESPONSE_BATCH offsets, in widths, by the function's values. */
    void (*smooth)(const InstrumentFunction *function, Isa isa, double *values);
    double piece; /* over this many widths, a polynomial of degree 15 stands in for `smooth` */
    Apodisation apodisation; /* for a Fourier spectrometer that has one */

    DoubleArray offset; /* of the knots, ascending */
    DoubleArray value;
    size_t unread; /* columns of numbers in its table, beside the two that it took */
};

typedef fw_status ResponseMaker(const InstrumentOptions *options, InstrumentFunction *function,
                                fw_error *error);

ResponseMaker fw_response_aeri, fw_response_cris, fw_response_iasi;
ResponseMaker fw_response_boxcar;
ResponseMaker fw_response_file;
ResponseMaker fw_response_gaussian;
ResponseMaker fw_response_sinc;
ResponseMaker fw_response_triangle;

/* Checks the options and calls their shape's maker. Release the response even after a failure. */
fw_status fw_instrument_function_create(const InstrumentOptions *options, SpectralUnit unit,
                                        InstrumentFunction *function, fw_error *error);
void fw_instrument_function_free(InstrumentFunction *function);

/* Adds a knot above the others, and widens `low` and `high` to it. */
fw_status fw_instrument_function_add_knot(InstrumentFunction *function, double offset, double value,
                                          fw_error *error);

#endif
