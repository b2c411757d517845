/* Where one gas's absorption was clipped at zero over a whole run, for a single warning. */
#ifndef FARWING_STORE_CLIPPING_H
#define FARWING_STORE_CLIPPING_H

#include <stdint.h>

#include "absorption/line_sum.h"
#include "base/error.h"

enum {
    CLIPPING_RANGES = 8 /* beyond this many, the nearest two are joined */
};

/* Starts zeroed. */
typedef struct {
    uint64_t points;
    uint64_t range_count;
    double ranges[CLIPPING_RANGES + 1][2]; /* cm-1, ascending */
} Clipping;

/* Add the chunks in a fixed order, so that the warning does not depend on threads. */
void fw_clipping_add(Clipping *clipping, const Clipped *chunk);
/* Does nothing if no point was clipped. */
void fw_clipping_warn(const Clipping *clipping, const char *gas, Warnings *warnings);

#endif
