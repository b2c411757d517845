#include "optics/clipping.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"

enum {
    MOST_RANGES = 8
};

static void widen(Clipping *clipping, size_t bin, double low, double high)
{
    clipping->low[bin] = clipping->high[bin] > 0 ? fmin(clipping->low[bin], low) : low;
    clipping->high[bin] = fmax(clipping->high[bin], high);
}

void fw_clipping_add(Clipping *clipping, const Clipped *chunk)
{
    if (chunk->count > 0) {
        const double bin = fmin(16 * log2(1 + chunk->low / 16), CLIPPING_BINS - 1);
        clipping->points += (double)chunk->count;
        widen(clipping, (size_t)bin, chunk->low, chunk->high);
    }
}

void fw_clipping_join(Clipping *clipping, const Clipping *other)
{
    clipping->points += other->points;
    for (size_t bin = 0; bin < CLIPPING_BINS; bin++) {
        if (other->high[bin] > 0) {
            widen(clipping, bin, other->low[bin], other->high[bin]);
        }
    }
}

/* Joins the spans that lie within a ratio `gap` of each other, and returns how many remain. */
static size_t join_spans(const Clipping *clipping, double gap, double ranges[][2])
{
    size_t count = 0;
    for (size_t bin = 0; bin < CLIPPING_BINS; bin++) {
        if (!(clipping->high[bin] > 0)) {
            continue;
        }
        if (count > 0 && clipping->low[bin] <= ranges[count - 1][1] * (1 + gap)) {
            ranges[count - 1][1] = fmax(ranges[count - 1][1], clipping->high[bin]);
        } else {
            ranges[count][0] = clipping->low[bin];
            ranges[count++][1] = clipping->high[bin];
        }
    }
    return count;
}

void fw_clipping_warn(const Clipping *clipping, const char *gas, Warnings *warnings)
{
    if (clipping->points == 0) {
        return;
    }
    double ranges[CLIPPING_BINS][2];
    size_t count = CLIPPING_BINS;
    for (int doublings = 0; count > MOST_RANGES && doublings < 32; doublings++) {
        count = join_spans(clipping, ldexp(0.03, doublings), ranges);
    }
    TextBuffer text = {0};
    for (size_t i = 0; i < count; i++) {
        fw_buffer_add(&text, "%s%.6g", i > 0 ? ", " : "", ranges[i][0]);
        if (ranges[i][1] > ranges[i][0]) {
            fw_buffer_add(&text, "-%.6g", ranges[i][1]);
        }
    }
    fw_warn(warnings,
            "%s: negative line absorption was clipped to zero at %.0f point%s within %s cm-1; "
            "under projection, coupling.passive: true rules it out",
            gas, clipping->points, clipping->points == 1 ? "" : "s",
            text.text != NULL ? text.text : "?");
    free(text.text);
}
