/* Computing the units of work of a column. */
#ifndef FARWING_RUN_UNIT_H
#define FARWING_RUN_UNIT_H

#include <stdatomic.h>

#include "run/column.h"
#include "store/output.h"

/* One thread's memory. It starts zeroed, grows as needed and serves any column. */
typedef struct {
    DepthWorkspace depth;
    DoubleArray wavenumber, weight;
    Block rows;
} Worker;

void fw_worker_free(Worker *worker);

/* What a unit yields to be taken in order. Both start zeroed. */
typedef struct {
    double *sums;
    Clipped *clipped; /* one for each gas with lines */
} Yield;

/* A Yield in a loop's memory, which must have this size. */
size_t fw_yield_size(const Layout *layout, size_t sum_count);
Yield fw_yield_in(const Layout *layout, const void *memory);
void fw_yield_add_clipping(const Layout *layout, Yield yield, Clipping *clipping);

/* Writes a chunk's spectra to the output, or if they are smoothed adds them to the sums. */
fw_status fw_spectra_compute(const Column *column, uint64_t unit, const Output *output,
                             Worker *worker, Yield yield, fw_error *error);
/* Adds a chunk's fluxes to the sums, [state][fw_flux_sum_count]. */
fw_status fw_fluxes_compute(const Column *column, const FluxStates *fluxes, size_t chunk,
                            Worker *worker, Yield yield, fw_error *error);

/* All the threads of a run, for a unit that has parallel loops of its own. */
typedef struct {
    Worker *workers; /* one for each thread */
    int threads;
    const atomic_int *stop;
    void (*progress)(void *context, double share); /* of the unit */
    void *context;
} Crew;

/* Fills in the fluxes and the stratospheric adjustment of a closing unit. On success, it adds to
 * each gas's clipping. */
fw_status fw_adjustment_compute(const Column *column, const Crew *crew, double *values,
                                Clipping *clipping, fw_error *error);

#endif
