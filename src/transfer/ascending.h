/* Searching ascending values. */
#ifndef FARWING_TRANSFER_ASCENDING_H
#define FARWING_TRANSFER_ASCENDING_H

#include <stddef.h>

/* How many of the values are at or below the limit. */
static inline size_t fw_count_up_to(const double *values, size_t count, double limit)
{
    size_t below = 0;
    while (count > 0) {
        const size_t half = count / 2;
        if (values[below + half] <= limit) {
            below += half + 1;
            count -= half + 1;
        } else {
            count = half;
        }
    }
    return below;
}

#endif
