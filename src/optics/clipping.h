/* Where one gas's absorption was clipped at zero over a whole run, for a single warning. The sums
 * count a point only if what they clip is more than the error allowed there, which is the tolerance
 * times the slab's floor or the other gases' optical depth: less could not show in a result. */
#ifndef FARWING_OPTICS_CLIPPING_H
#define FARWING_OPTICS_CLIPPING_H

#include "absorption/line_sum.h"
#include "base/error.h"

enum {
    CLIPPING_BINS = 256 /* each about 4 % wide, up to the highest wavenumber allowed */
};

/* Starts zeroed. It does not depend on the order of what is added. Shards hold it as it is. */
typedef struct {
    double points;
    /* cm-1: the span of the chunks' clipped points that start in each bin; high is 0 if none do */
    double low[CLIPPING_BINS];
    double high[CLIPPING_BINS];
} Clipping;

void fw_clipping_add(Clipping *clipping, const Clipped *chunk);
void fw_clipping_join(Clipping *clipping, const Clipping *other);
/* Does nothing if no point was clipped. */
void fw_clipping_warn(const Clipping *clipping, const char *gas, Warnings *warnings);

#endif
