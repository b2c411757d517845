#include "run/unit.h"

#include <stdlib.h>

void fw_worker_free(Worker *worker)
{
    fw_depth_workspace_free(&worker->depth);
    free(worker->wavenumber.values);
    free(worker->weight.values);
    fw_block_free(&worker->rows);
    *worker = (Worker){0};
}

size_t fw_yield_size(const Layout *layout, size_t sum_count)
{
    return layout->gases.count * sizeof(Clipped) + sum_count * sizeof(double);
}

Yield fw_yield_in(const Layout *layout, const void *memory)
{
    Clipped *clipped = (Clipped *)memory;
    return (Yield){.sums = (double *)(clipped + layout->gases.count), .clipped = clipped};
}

void fw_yield_add_clipping(const Layout *layout, Yield yield, Clipping *clipping)
{
    for (size_t gas = 0; gas < layout->gases.count; gas++) {
        fw_clipping_add(&clipping[gas], &yield.clipped[gas]);
    }
}
