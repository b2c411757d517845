#include "base/ordered.h"

#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    /* A thread may run this many items ahead, so that one slow item idles nobody. */
    MOST_SLOTS_A_THREAD = 16,
    LEAST_SLOTS_A_THREAD = 2,
    SLOT_BYTES_A_THREAD = 8 << 20
};

typedef struct {
    bool ready;
    fw_status status;
    fw_error error;
    void *yield;
} Slot;

/* Item i has slot i modulo the count from when it is begun until it is taken. */
typedef struct {
    const OrderedLoop *loop;
    Slot *slots;
    size_t slot_count;
    pthread_mutex_t lock; /* guards what follows, and each slot's `ready` */
    pthread_cond_t slot_freed;
    uint64_t begun, taken; /* the next item for each */
    bool taking;
    bool failing;        /* so that no more items are begun */
    const Slot *failure; /* the first in order */
} Ring;

static bool may_begin_more(const Ring *ring)
{
    const atomic_int *stop = ring->loop->stop;
    return ring->begun < ring->loop->end && !ring->failing && (stop == NULL || *stop == 0);
}

/* Takes all that is ready, unless another thread is at it. The lock is held on entry and exit. */
static void take_ready(Ring *ring)
{
    const OrderedLoop *loop = ring->loop;
    while (!ring->taking && ring->failure == NULL) {
        const uint64_t item = ring->taken;
        Slot *slot = &ring->slots[item % ring->slot_count];
        if (!slot->ready) {
            return;
        }
        ring->taking = true;
        pthread_mutex_unlock(&ring->lock);
        if (slot->status == FW_OK) {
            slot->status = loop->take(loop->context, item, slot->yield, &slot->error);
        }
        pthread_mutex_lock(&ring->lock);
        ring->taking = slot->ready = false;
        if (slot->status == FW_OK) {
            ring->taken++;
        } else {
            ring->failure = slot;
            ring->failing = true;
        }
        pthread_cond_broadcast(&ring->slot_freed);
    }
}

static void work(Ring *ring, int thread)
{
    const OrderedLoop *loop = ring->loop;
    pthread_mutex_lock(&ring->lock);
    while (may_begin_more(ring)) {
        if (ring->begun - ring->taken == ring->slot_count) {
            pthread_cond_wait(&ring->slot_freed, &ring->lock);
            continue;
        }
        const uint64_t item = ring->begun++;
        Slot *slot = &ring->slots[item % ring->slot_count];
        pthread_mutex_unlock(&ring->lock);
        if (slot->yield == NULL) {
            slot->yield = malloc(loop->yield_size + 1);
        }
        slot->status = slot->yield == NULL
                           ? OUT_OF_MEMORY(&slot->error)
                           : loop->compute(loop->context, item, thread, slot->yield, &slot->error);
        pthread_mutex_lock(&ring->lock);
        slot->ready = true;
        ring->failing |= slot->status != FW_OK;
        take_ready(ring);
    }
    pthread_mutex_unlock(&ring->lock);
}

static size_t count_slots(const OrderedLoop *loop)
{
    if (loop->threads == 1) {
        return 1;
    }
    const size_t fitting = SLOT_BYTES_A_THREAD / (loop->yield_size + 1);
    const size_t each = fitting < LEAST_SLOTS_A_THREAD ? LEAST_SLOTS_A_THREAD : fitting;
    return (size_t)loop->threads * (each > MOST_SLOTS_A_THREAD ? MOST_SLOTS_A_THREAD : each);
}

fw_status fw_ordered_loop(const OrderedLoop *loop, fw_error *error)
{
    Ring ring = {.loop = loop,
                 .slot_count = count_slots(loop),
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .slot_freed = PTHREAD_COND_INITIALIZER,
                 .begun = loop->first,
                 .taken = loop->first};
    ring.slots = calloc(ring.slot_count, sizeof *ring.slots);
    if (ring.slots == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (loop->threads == 1) {
        work(&ring, 0); /* outside any parallel region, so that an item may start its own */
    } else {
#pragma omp parallel num_threads(loop->threads)
        work(&ring, omp_get_thread_num());
    }

    fw_status status = FW_OK;
    if (ring.failure != NULL) {
        status = ring.failure->status;
        fw_error_set(error, "%s", ring.failure->error.message);
    } else if (ring.taken < loop->end) {
        status = FAILED(error, "stopped on request");
    }
    for (size_t i = 0; i < ring.slot_count; i++) {
        free(ring.slots[i].yield);
    }
    free(ring.slots);
    pthread_cond_destroy(&ring.slot_freed);
    pthread_mutex_destroy(&ring.lock);
    return status;
}
