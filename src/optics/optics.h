/* Optics: the optical properties of a column's layers at given wavenumbers.
 *
 * This is the only way from absorption to the solvers. A provider is one way to get them, such as
 * the line sum. To add one, write a file that defines an OpticsProvider, and give it a row in
 * optics.c. */
#ifndef FARWING_OPTICS_OPTICS_H
#define FARWING_OPTICS_OPTICS_H

#include "absorption/continua/table_sum.h"
#include "optics/sharing.h"
#include "optics/variations.h"

enum {
    OPTICS_WINDOW = 2048 /* points handed on at a time, so that they stay in the cache */
};

/* The states of one column, such as its scenarios. Nothing but the spectroscopy need outlive it. */
typedef struct {
    const Spectroscopy *spectroscopy;
    const Slabs *states;
    size_t state_count;
    double tolerance;              /* of each layer's optical depth; see LineSumRequest */
    double planck_temperature;     /* likewise */
    Blur blur;                     /* likewise */
    double sharing_error;          /* the relative error that reuse between the states may add */
    const double *self_broadening; /* see SharingRequest */
    double anchoring_error; /* and that combining a few layers into many may; see AnchorRequest */
    bool each_layer;        /* whether each layer's own depth must keep the tolerance in all */
    bool single;            /* the precision of the properties */
    double low, high;       /* cm-1: all that the run will ask for */
    double part_low, part_high; /* cm-1: all that this process will */
    int threads;                /* for the set-up */
    const Variation *variations;
    size_t variation_count;
    const VariedState *varied; /* one for each state, if there are variations */
    struct LookupTable *table; /* made for all the wavenumbers that will come; or null */
    double *lookup_error; /* null, or raised to the largest share of the tolerance that it uses */
    /* Null, or for each state one that differs little from it. Its approximations are then chosen
     * as for that one, so that the difference between the two is smooth. */
    const Slabs *like;
} OpticsRequest;

/* One thread's memory. It starts zeroed, grows as needed and serves any column. */
typedef struct OpticsWorkspace {
    LineWorkspace *lines;
    Block parts[MOST_SHARED_PARTS];
    Block own;
    Block combined;                /* from anchors */
    struct OpticsWorkspace *inner; /* for the states that variations come from */
    Block *variations;             /* views, as many */
    size_t inner_count;
} OpticsWorkspace;

/* One state at some wavenumbers. The states take turns, from 0 on, at the same wavenumbers. */
typedef struct {
    const double *wavenumber; /* cm-1, ascending */
    size_t count;             /* not 0 */
    size_t turn;
    size_t state;     /* whose turn it is, which the provider chooses */
    Clipped *clipped; /* added to, one for each gas with lines */
    OpticsWorkspace *workspace;
} OpticsChunk;

/* What solvers see of a window of a chunk. It lasts until the next window. */
typedef struct {
    Block depth;             /* [layer][point]: the optical depth */
    const Block *variations; /* likewise, those of the request; null if the state has none */
} OpticalProperties;

typedef struct {
    bool (*serves)(const OpticsRequest *request); /* null for the last */
    /* `self` is read-only once made, and shared by all threads. It is destroyed after a failure. */
    fw_status (*create)(const OpticsRequest *request, void **self, Warnings *warnings,
                        fw_error *error);
    void (*destroy)(void *self);
    /* Sets chunk->state, and does the work that is cheaper for a whole chunk. */
    fw_status (*begin)(const void *self, OpticsChunk *chunk, fw_error *error);
    /* Gives `count` points from `first` on, which is a multiple of OPTICS_WINDOW. */
    OpticalProperties (*window)(const void *self, const OpticsChunk *chunk, size_t first,
                                size_t count);
} OpticsProvider;

typedef struct {
    const OpticsProvider *provider;
    void *self;
    size_t state_count;
    double least_error; /* the optical depth by which any layer may err */
} Optics;

/* Takes the first provider that serves the request. Free the optics even after a failure. */
fw_status fw_optics_create(const OpticsRequest *request, Optics *optics, Warnings *warnings,
                           fw_error *error);
void fw_optics_free(Optics *optics); /* accepts zeroed ones */
void fw_optics_workspace_free(OpticsWorkspace *workspace);

/* For providers. The line sum stays null if the slabs have no gas with lines. */
fw_status fw_optics_plan_lines(const OpticsRequest *request, const Slabs *slabs, LineSum **sum,
                               Warnings *warnings, fw_error *error);
fw_status fw_optics_plan_continua(const OpticsRequest *request, const Slabs *slabs, TableSum **sum,
                                  Warnings *warnings, fw_error *error);

#endif
