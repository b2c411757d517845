/* The wavenumbers of a run: where absorption is computed, in which chunks, and what is stored. */
#ifndef FARWING_SPECTRUM_GRID_H
#define FARWING_SPECTRUM_GRID_H

#include <stdbool.h>
#include <stddef.h>

#include "absorption/line_sum.h"
#include "base/error.h"
#include "base/units.h"
#include "spectrum/axis.h"
#include "spectrum/response.h"

/* The keys under `spectrum`. Every number is in `unit`. */
typedef struct {
    SpectralUnit unit;
    double low, high;     /* the range, both ends included; unused with points */
    double step;          /* 0 for the default */
    const double *points; /* in any order; null for a range */
    size_t point_count;
    double average;     /* the width of a bin, or 0 */
    bool from_channels; /* the range is theirs, and not a key */
} SpectrumOptions;

/* Refuses a reversed range, too many points and the like, at no cost. Messages name the key. */
fw_status fw_spectrum_check(const SpectrumOptions *options, fw_error *error);
/* The lowest and highest wavenumber of checked options, in cm-1. */
void fw_spectrum_bounds(const SpectrumOptions *options, double *low, double *high);

/* The step in cm-1 that resolves the lines that matter in a request's slabs, between its `low` and
 * `high`; 0 if there are none. It takes a few milliseconds for a million lines. */
double fw_grid_resolving_step(const LineSumRequest *request);

typedef struct {
    const SpectrumOptions *spectrum; /* checked */
    double resolving_step; /* cm-1: sets the default step, and warns of a coarse one; may be 0 */
    const SpectralResponse *instrument; /* may be null; must outlive the grid */
    size_t rows; /* slabs computed at a time; many rows make chunks shorter */
    Method method;
    bool own_points; /* see Grid; it needs a response and no step */
} GridRequest;

/* It depends on the request alone, never on threads or shards. */
typedef struct {
    Axis samples;                     /* where absorption is computed */
    Axis stored;                      /* the response's outputs, or else the samples */
    const SpectralResponse *response; /* the instrument, the average, or null */
    SpectralResponse *average;
    size_t chunk_count;
    size_t *chunk_start;  /* chunk c is samples chunk_start[c] to chunk_start[c + 1] - 1 */
    size_t longest_chunk; /* samples */
    /* Whether each column chooses its own points between the chunks' edges. The samples then only
     * say about how many it will take, and resolve no line. */
    bool own_points;
    double *chunk_edge;  /* cm-1, one more than the chunks */
    double *sample_edge; /* null, or for each chunk in turn a ResponseChunk's `edge` */
} Grid;

fw_status fw_grid_create(const GridRequest *request, Grid *grid, Warnings *warnings,
                         fw_error *error);
void fw_grid_free(Grid *grid); /* accepts a zeroed one */

/* The last step of making a grid. */
fw_status fw_grid_divide(const GridRequest *request, Grid *grid, fw_error *error);
/* Fills in a chunk's wavenumbers, at most `longest_chunk`, and returns their number. */
size_t fw_grid_chunk(const Grid *grid, size_t chunk, double *wavenumber);
/* The same chunk as a response takes it. */
ResponseChunk fw_grid_response_chunk(const Grid *grid, size_t chunk, const double *wavenumber);

#endif
