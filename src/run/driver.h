/* The driver: the one pipeline of `run`, `xsec` and the C interface, from a problem to a result.
 *
 * A run is a list of units of work that depends on the configuration alone. Each unit yields
 * slices of spectra, and partial sums that are added in the order of the list. Threads, shards,
 * resuming and merging only change who computes a unit, so they change no bit of the result. */
#ifndef FARWING_RUN_DRIVER_H
#define FARWING_RUN_DRIVER_H

#include "run/problem.h"
#include "store/memory.h"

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
    const char *output;   /* a file, or null */
    MemoryResult *memory; /* for this */
    bool check;           /* stop before computing */
    /* Only leave beside the output what the shards of the run share. With `check`, only say so in
     * the summary if there is any such thing. */
    bool prepare;
    int threads;        /* 0 for OpenMP's default */
    size_t shard;       /* from 0, and below the count unless that is 0 */
    size_t shard_count; /* 0 writes a result; any other number, even 1, writes a shard */
    bool resume;        /* with nothing saved it starts afresh; a finished output is left alone */
    RunControl control;
} RunOptions;

/* These give a few lines of `summary` for standard output, which the caller frees; null asks for
 * none. A result also records the warnings that the list holds on entry. */
fw_status fw_driver_run(const Problem *problem, const RunOptions *options, char **summary,
                        Warnings *warnings, fw_error *error);
/* The same, for a caller that has made the plan. */
fw_status fw_driver_compute(const Problem *problem, const ColumnPlan *plan,
                            const RunOptions *options, char **summary, Warnings *warnings,
                            fw_error *error);
fw_status fw_driver_merge(const char *const *shards, size_t shard_count, const char *output,
                          RunControl control, char **summary, Warnings *warnings, fw_error *error);

#endif
