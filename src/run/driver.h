/* The chunk driver: computes what checked inputs ask for, and streams it to a result.
 *
 * A run is a list of units of work that depends on the configuration alone. Each unit yields
 * slices of spectra, and partial sums that are added in the order of the list. Threads, shards,
 * resuming and merging only change who computes a unit, so they change no bit of the result. */
#ifndef FARWING_RUN_DRIVER_H
#define FARWING_RUN_DRIVER_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/profile.h"
#include "base/error.h"

struct Inputs;

/* Both members may be null. */
typedef struct {
    /* Called often, by one thread at a time, with the share of the estimated work that is done. The
     * first call gives the share that a resumed run starts from. */
    void (*progress)(void *context, double done);
    void *context;
    /* Once this is not zero, as a signal handler may make it, the run saves its progress and
     * returns FW_FAILED with a message that says how to go on. */
    const atomic_int *stop;
} RunControl;

typedef struct {
    const char *output;
    int threads;        /* 0 for OpenMP's default */
    size_t shard;       /* from 0, and below the count unless that is 0 */
    size_t shard_count; /* 0 writes a result; any other number, even 1, writes a shard */
    bool resume;        /* with nothing saved it starts afresh; a finished output is left alone */
    RunControl control;
} RunOptions;

/* Both give a few lines of `summary` for standard output, which the caller frees. A result also
 * records the warnings that the list holds on entry. */
fw_status fw_driver_run(const struct Inputs *inputs, const RunOptions *options, char **summary,
                        Warnings *warnings, fw_error *error);
fw_status fw_driver_merge(const char *const *shards, size_t shard_count, const char *output,
                          RunControl control, char **summary, Warnings *warnings, fw_error *error);

/* The caller's arrays over (path, stored wavenumber). Any may be null. */
typedef struct {
    size_t count; /* stored wavenumbers that the arrays have room for; must be the grid's number */
    double *transmittance;
    double *radiance;               /* W m-2 sr-1 (cm-1)-1 */
    double *brightness_temperature; /* K */
} PathSpectra;

/* The inputs' paths through one profile, which stands in for their atmosphere and may be null if
 * all paths are cells. Takes no scenarios and no fluxes, and touches no file. */
fw_status fw_driver_spectra(const struct Inputs *inputs, const Profile *profile, int threads,
                            const PathSpectra *spectra, Warnings *warnings, fw_error *error);

#endif
