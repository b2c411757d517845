/* The wavenumbers that were asked for in one box, and the binary tree of panels over them. */
#ifndef FARWING_ABSORPTION_FAST_TARGETS_H
#define FARWING_ABSORPTION_FAST_TARGETS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum {
    TARGET_PADDING = 16,
    MAX_TARGET_DEPTH = 22 /* keeps every node's centre exact in single precision */
};

typedef struct {
    double centre, half; /* cm-1, from the box's low edge */
    size_t first, count; /* its targets; never none */
    int32_t child[2];    /* 0 where a half has no targets */
    bool leaf;
} TargetNode;

/* Starts zeroed. Node 0 is the box. */
typedef struct {
    double origin; /* cm-1: the box's low edge */
    size_t count;
    /* cm-1 from the origin, padded with the last. In single precision it takes a sum of two. */
    double *offset;
    float *offset_high, *offset_low;
    size_t capacity;
    /* Equal bins over the box: bin b holds targets bin_start[b] to bin_start[b + 1] - 1. */
    uint32_t *bin_start;
    size_t bin_count;
    size_t bin_capacity;
    double per_bin; /* bins per cm-1 */
    double density; /* targets per cm-1, where there are any */
    TargetNode *nodes;
    size_t leaf_size;
    size_t node_count;
    size_t node_capacity;
} Targets;

/* A node with at most `leaf_size` targets is not split. */
fw_status fw_targets_set(Targets *targets, const double *wavenumber, size_t count, double origin,
                         double width, size_t leaf_size, fw_error *error);
void fw_targets_free(Targets *targets);

#endif
