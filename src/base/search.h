/* Binary search. */
#ifndef FARWING_BASE_SEARCH_H
#define FARWING_BASE_SEARCH_H

#include <stddef.h>

/* How many of the ascending values are below `limit`: the index of the first that is not. */
static inline size_t fw_count_below(const double *values, size_t count, double limit)
{
    size_t below = 0;
    for (; count > 0; count /= 2) {
        if (values[below + count / 2] < limit) {
            below += count - count / 2;
        }
    }
    return below;
}

#endif
