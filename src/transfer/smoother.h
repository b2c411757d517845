/* Bin averages and instrument functions: weighted means of a finely sampled spectrum.
 *
 * A smoother works in the spectrum's own unit, so an instrument given in nm has one width in nm
 * everywhere. Its outputs are numbered by ascending wavenumber. */
#ifndef FARWING_TRANSFER_SMOOTHER_H
#define FARWING_TRANSFER_SMOOTHER_H

#include "base/block.h"
#include "base/kernel.h"
#include "base/units.h"

/* The keys under `instrument`. Zero or null means not given. */
typedef struct {
    const char *shape;          /* gaussian, boxcar, triangle, sinc or file */
    double width;               /* full width at half maximum, in the spectrum's unit */
    double step;                /* between outputs, likewise; by default about half the width */
    double max_path_difference; /* cm, for sinc */
    const char *file;           /* a table of offset, in the spectrum's unit, and response */
} InstrumentOptions;

typedef struct {
    SpectralUnit unit;
    double low, high; /* in that unit: `spectrum.range` */
} SmootherRange;

/* Read-only once made, and shared by all threads. */
typedef struct Smoother Smoother;

/* Outputs at low, low + step, ... up to high. Checks the options; messages name the keys. */
fw_status fw_smoother_for_instrument(const InstrumentOptions *options, SmootherRange range,
                                     Smoother **smoother, fw_error *error);
/* Bins of this width from the low end on; the last is shorter if the range ends inside it. */
fw_status fw_smoother_for_average(double width, SmootherRange range, Smoother **smoother,
                                  fw_error *error);
void fw_smoother_destroy(Smoother *smoother);

size_t fw_smoother_count(const Smoother *smoother);
double fw_smoother_step(const Smoother *smoother); /* between outputs, in the unit */
/* Whether the instrument has negative lobes, which can take a mean outside its spectrum's range. */
bool fw_smoother_has_lobes(const Smoother *smoother);

/* The range that the fine spectrum must cover, for the outputs at the ends to be whole. It stays
 * above zero. The fine spectrum's step must be at most fw_smoother_coarsest_step, in the unit. */
SmootherRange fw_smoother_input_range(const Smoother *smoother);
double fw_smoother_coarsest_step(const Smoother *smoother);

/* One chunk of the fine spectrum, with any spacing. Each point stands for the interval that
 * reaches halfway to its neighbours. */
typedef struct {
    const double *wavenumber; /* cm-1, ascending */
    size_t count;
    double before, after; /* cm-1: the points beside the chunk; its own where the spectrum ends */
} SmootherChunk;

typedef struct {
    size_t first, count;
} OutputSpan;

/* The outputs that a chunk adds to. Both ends rise from chunk to chunk, so an output is complete
 * once it lies before a chunk's span. Of the wavenumbers, only the first and the last are read. */
OutputSpan fw_smoother_span(const Smoother *smoother, const SmootherChunk *chunk);

/* Adds the chunk of each row of `spectra`, a block of doubles, to `sums`, which has the shape
 * [output of the span][1 + row]. The first entry of each output is the sum of its weights, by which
 * the complete sums are to be divided. Passing all spectra of a chunk together is fastest, and
 * changes no bit of any of them. */
fw_status fw_smoother_add(const Smoother *smoother, Isa isa, const SmootherChunk *chunk,
                          const Block *spectra, double *sums, fw_error *error);

#endif
