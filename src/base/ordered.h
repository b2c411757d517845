/* A parallel loop whose items are computed in any order, and then taken in their own. */
#ifndef FARWING_BASE_ORDERED_H
#define FARWING_BASE_ORDERED_H

#include <stdatomic.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
    uint64_t first, end; /* the items */
    size_t yield_size;   /* bytes that `compute` may fill for `take`; not initialised */
    int threads;
    const atomic_int *stop; /* may be null */
    void *context;
    fw_status (*compute)(void *context, uint64_t item, int thread, void *yield, fw_error *error);
    /* Called by one thread at a time, while the others go on computing. */
    fw_status (*take)(void *context, uint64_t item, const void *yield, fw_error *error);
} OrderedLoop;

/* Gives the failure of the first item that fails, and takes none after it. On a request to stop it
 * takes the items that were begun, and fails unless they were the last. */
fw_status fw_ordered_loop(const OrderedLoop *loop, fw_error *error);

#endif
