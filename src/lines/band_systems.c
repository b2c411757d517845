/* Band systems: the stretches of a gas's spectrum between deep minima of its smoothed weight. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lines/line_table.h"

#define BIN_WIDTH 5.0        /* cm-1 */
#define SMOOTHING_SIGMA 30.0 /* cm-1 */
#define LEAST_DEPTH 30.0     /* the lower neighbouring peak over the minimum */

enum {
    KERNEL_REACH = 225 /* bins; the Gaussian underflows just beyond */
};

/* A local minimum, and the highest point between it and the minimum before. */
typedef struct {
    size_t bin;
    double level;
    double peak;
} Valley;

static void smooth_weights(const LineList *lines, double *smooth, size_t bin_count)
{
    double kernel[2 * KERNEL_REACH + 1];
    for (int k = -KERNEL_REACH; k <= KERNEL_REACH; k++) {
        const double distance = k * BIN_WIDTH / SMOOTHING_SIGMA;
        kernel[k + KERNEL_REACH] = exp(-0.5 * distance * distance);
    }
    for (size_t i = 0; i < lines->count;) {
        const size_t bin = (size_t)(lines->position[i] / BIN_WIDTH);
        double sum = 0.0;
        for (; i < lines->count && (size_t)(lines->position[i] / BIN_WIDTH) == bin; i++) {
            sum += lines->weight[i];
        }
        const size_t first = bin > KERNEL_REACH ? bin - KERNEL_REACH : 0;
        for (size_t k = first; k < bin_count && k <= bin + KERNEL_REACH; k++) {
            smooth[k] += sum * kernel[k + KERNEL_REACH - bin];
        }
    }
}

/* A flat minimum, where the smoothed weight underflows, is placed at its middle. One more valley
 * than the returned count is written, to hold the last peak. */
static size_t find_valleys(const double *smooth, size_t bin_count, Valley *valleys)
{
    size_t count = 0;
    double peak = smooth[0];
    for (size_t first = 1, end = 2; first < bin_count; first = end++) {
        const double level = smooth[first];
        while (end < bin_count && smooth[end] == level) {
            end++;
        }
        if (end < bin_count && level < smooth[first - 1] && level < smooth[end]) {
            valleys[count++] = (Valley){(first + end) / 2, level, peak};
            peak = level;
        }
        peak = fmax(peak, level);
    }
    valleys[count] = (Valley){bin_count, 0.0, peak};
    return count;
}

static size_t fill_shallow_valleys(Valley *valleys, size_t count)
{
    for (; count > 0; count--) {
        size_t shallowest = 0;
        double highest = -1.0;
        for (size_t v = 0; v < count; v++) {
            const double ratio = valleys[v].level / fmin(valleys[v].peak, valleys[v + 1].peak);
            if (ratio > highest) {
                highest = ratio;
                shallowest = v;
            }
        }
        if (highest * LEAST_DEPTH <= 1.0) {
            break;
        }
        Valley *filled = &valleys[shallowest];
        filled[1].peak = fmax(filled[0].peak, filled[1].peak);
        memmove(filled, filled + 1, (count - shallowest) * sizeof *filled);
    }
    return count;
}

fw_status fw_line_band_edges(const LineList *lines, double **edges, size_t *count, fw_error *error)
{
    const double highest = lines->count > 0 ? lines->position[lines->count - 1] : 0.0;
    const size_t bin_count = (size_t)(highest / BIN_WIDTH) + 1;
    double *smooth = calloc(bin_count, sizeof *smooth);
    Valley *valleys = calloc(bin_count / 2 + 1, sizeof *valleys);
    *edges = NULL;
    if (smooth != NULL && valleys != NULL) {
        smooth_weights(lines, smooth, bin_count);
        *count = fill_shallow_valleys(valleys, find_valleys(smooth, bin_count, valleys));
        *edges = calloc(*count + 1, sizeof **edges);
    }
    for (size_t v = 0; *edges != NULL && v < *count; v++) {
        (*edges)[v] = BIN_WIDTH * (double)valleys[v].bin;
    }
    free(smooth);
    free(valleys);
    return *edges != NULL ? FW_OK : OUT_OF_MEMORY(error);
}
