/* The optical depth of every state of one column, from lines and tables, chunk by chunk. */
#ifndef FARWING_RUN_DEPTH_H
#define FARWING_RUN_DEPTH_H

#include "run/sharing.h"

enum {
    DEPTH_WINDOW = 2048 /* points handed on at a time, so that they stay in the cache */
};

typedef struct {
    const Inputs *inputs;
    SharingRequest sharing;
    double tolerance;           /* of the line sums */
    double planck_temperature;  /* see LineSumRequest */
    double low, high;           /* cm-1: all that the run will ask for */
    double part_low, part_high; /* cm-1: all that this process will */
    int threads;                /* for the set-up */
} DepthRequest;

/* Read-only once made, and shared by all threads. */
typedef struct Optics Optics;

fw_status fw_depths_create(const DepthRequest *request, Optics **depths, Warnings *warnings,
                           fw_error *error);
void fw_depths_destroy(Optics *depths); /* accepts null */

/* One thread's memory. It starts zeroed, grows as needed and serves any column. */
typedef struct {
    LineWorkspace *lines;
    Block parts[MOST_SHARED_PARTS];
    Block own;
} DepthWorkspace;

void fw_depth_workspace_free(DepthWorkspace *workspace);

typedef struct {
    const double *wavenumber; /* cm-1, ascending */
    size_t count;
    Clipped *clipped; /* added to, one for each gas with lines */
    /* Gets the depths of one state's layers from point `first` on: all of that state's windows in
     * order, and then another state's. */
    fw_status (*visit)(void *context, size_t state, size_t first, const Block *depth,
                       fw_error *error);
    void *context;
} DepthChunk;

fw_status fw_depths_visit(const Optics *depths, DepthWorkspace *workspace, const DepthChunk *chunk,
                          fw_error *error);

#endif
