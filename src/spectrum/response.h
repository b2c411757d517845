/* Bin averages, instrument functions and channels: weighted means of a finely sampled spectrum.
 *
 * A response works in the spectrum's own unit, so an instrument given in nm has one width in nm
 * everywhere. Its outputs are numbered by ascending wavenumber. */
#ifndef FARWING_SPECTRUM_RESPONSE_H
#define FARWING_SPECTRUM_RESPONSE_H

#include "base/block.h"
#include "base/kernel.h"
#include "base/units.h"
#include "spectrum/channels.h"

/* The keys under `instrument`. Zero or null means not given. */
typedef struct {
    const char *shape; /* gaussian, boxcar, triangle, sinc, file, or an instrument's name */
    double width;      /* full width at half maximum, in the spectrum's unit */
    double step;       /* between outputs, likewise; by default about half the width */
    double max_path_difference; /* cm, for sinc */
    const char *apodisation;    /* for sinc, by name */
    const char *file;           /* a table of offset, in the spectrum's unit, and response */
    double resolving_power;     /* in place of the width: the wavenumber over that */
} InstrumentOptions;

typedef struct {
    SpectralUnit unit;
    double low, high; /* in that unit: `spectrum.range` */
} ResponseRange;

/* Read-only once made, and shared by all threads. */
typedef struct SpectralResponse SpectralResponse;

/* Outputs at low, low + step, ... up to high, or a named instrument's channels between them.
 * Checks the options; messages name the keys. */
fw_status fw_response_for_instrument(const InstrumentOptions *options, ResponseRange range,
                                     SpectralResponse **response, fw_error *error);
/* Bins of this width from the low end on; the last is shorter if the range ends inside it. */
fw_status fw_response_for_average(double width, ResponseRange range, SpectralResponse **response,
                                  fw_error *error);
/* One output for each channel, in their order. */
fw_status fw_response_for_channels(const ChannelOptions *options, size_t count, ResponseRange range,
                                   SpectralResponse **response, fw_error *error);
void fw_response_destroy(SpectralResponse *response);

/* Of the outputs. Any list belongs to the response. */
Axis fw_response_axis(const SpectralResponse *response);
const Channels *fw_response_channels(const SpectralResponse *response); /* null for any other */
/* Whether the instrument has negative lobes, which can take a mean outside its spectrum's range. */
bool fw_response_has_lobes(const SpectralResponse *response);
/* How many columns of numbers an instrument's table has that were not read. */
size_t fw_response_unread_columns(const SpectralResponse *response);

/* The rule that averages Planck's law as the response does. Free it even after a failure. */
fw_status fw_response_passbands(const SpectralResponse *response, Passbands *passbands,
                                fw_error *error);

/* The range that the fine spectrum must cover, for the outputs at the ends to be whole. It stays
 * above zero. The fine spectrum's step must be at most fw_response_coarsest_step, in the unit. */
ResponseRange fw_response_input_range(const SpectralResponse *response);
double fw_response_coarsest_step(const SpectralResponse *response);

/* What those who choose the fine spectrum's points need to know of a response between two
 * wavenumbers. */
typedef struct {
    double width; /* cm-1, at half maximum */
    bool corners; /* whether it has any but the jumps that fw_response_next_jump gives */
} ResponseScale;

ResponseScale fw_response_scale(const SpectralResponse *response, double low, double high);
/* Narrows two wavenumbers to the first stretch between them that any output takes in. Returns false
 * if there is none. */
bool fw_response_next_stretch(const SpectralResponse *response, double *low, double *high);
/* The next edge of a bin or a boxcar above a wavenumber, or infinity. Both are in cm-1. */
double fw_response_next_jump(const SpectralResponse *response, double wavenumber);

/* One chunk of the fine spectrum, with any spacing. Each point stands for the interval that
 * reaches halfway to its neighbours. */
typedef struct {
    const double *wavenumber; /* cm-1, ascending */
    size_t count;
    double before, after; /* cm-1: the points beside the chunk; its own where the spectrum ends */
    const double
        *edge; /* cm-1: null, or else the ends of the intervals, one more than the points */
} ResponseChunk;

typedef struct {
    size_t first, count;
} OutputSpan;

/* The outputs that a chunk adds to. Both ends rise from chunk to chunk, so an output is complete
 * once it lies before a chunk's span. Of the wavenumbers, only the first and the last are read. */
OutputSpan fw_response_span(const SpectralResponse *response, const ResponseChunk *chunk);

/* Adds the chunk of each row of `spectra`, a block of doubles, to `sums`, which has the shape
 * [output of the span][1 + row]. The first entry of each output is the sum of its weights, by which
 * the complete sums are to be divided. Passing all spectra of a chunk together is fastest, and
 * changes no bit of any of them. */
fw_status fw_response_add(const SpectralResponse *response, Isa isa, const ResponseChunk *chunk,
                          const Block *spectra, double *sums, fw_error *error);

#endif
