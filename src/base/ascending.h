/* Searching ascending values. */
#ifndef FARWING_BASE_ASCENDING_H
#define FARWING_BASE_ASCENDING_H

#include <math.h>

#include "base/search.h"

/* How many of the values are at or below the limit. */
static inline size_t fw_count_up_to(const double *values, size_t count, double limit)
{
    return fw_count_below(values, count, nextafter(limit, INFINITY));
}

#endif
