/* What the files of the training share. */
#ifndef FARWING_COLUMN_ENSEMBLE_TRAINING_H
#define FARWING_COLUMN_ENSEMBLE_TRAINING_H

#include "column/ensemble/fit.h"
#include "column/ensemble/reduction.h"
#include "column/solver.h"

/* Some consecutive points of the full set, all in one band, and those of them that any rung keeps.
 */
typedef struct {
    size_t first, count;
    size_t kept;
    double *wavenumber; /* [kept] */
    double *weight;     /* [rung][kept] */
    float *roots;       /* [node][kept] */
} TrainedSegment;

/* The nodes of one gas, as the slabs of a line sum. */
typedef struct {
    LineSum *sum;
    size_t count;
    size_t *nodes;
    double *columns;
} GasNodes;

typedef struct {
    LookupState lookup;
    TableSum *continua;
} CaseOptics;

struct Training {
    ColumnPlan plan; /* a copy of the request's, without responses */
    ColumnSpan span;
    size_t case_count;
    Column cases; /* their states in turn, as if they were one column's */
    size_t state_count;
    CaseOptics *optics; /* by state */
    double *exact;      /* [state][fw_flux_sum_count], at all points */

    LookupTable *table; /* without points */
    GasNodes *gases;
    DoubleArray wavenumber, weight; /* the full set */
    TrainedSegment *segments;
    size_t segment_count, segment_capacity;
    size_t next_rung;
};

enum {
    CASES_A_HELD_ONE = 4,
    TRAINING_WINDOW = 512 /* points: all the nodes then take a few megabytes */
};

static inline bool fw_case_is_held(size_t index)
{
    return index % CASES_A_HELD_ONE == CASES_A_HELD_ONE - 1;
}

/* Between -1 and 1, and the same for the same numbers. */
static inline double fw_training_noise(uint64_t a, uint64_t b)
{
    uint64_t bits = (a * UINT64_C(0x9E3779B97F4A7C15) + b + 1) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 29) * UINT64_C(0x94D049BB133111EB);
    bits = (bits ^ bits >> 32) * UINT64_C(0xBF58476D1CE4E5B9);
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

/* Gives the training its states. */
fw_status fw_training_invent(const TrainingRequest *request, Training *training, fw_error *error);
/* Gives it its table, the line sums of the nodes, and each state's optics. If the lattice cannot
 * hold some state, `gases` stays null. */
fw_status fw_training_tabulate(const TrainingRequest *request, Training *training, fw_error *error);
void fw_training_free_sums(Training *training);

/* One thread's memory. Starts zeroed. */
typedef struct {
    LineWorkspace *lines;
    Block nodes; /* a segment's rows of the table */
    float **rows;
    Block sums, depth, candidates, each, sketch;
    float *terms;
} SegmentWorkspace;

void fw_segment_workspace_free(SegmentWorkspace *workspace);
fw_status fw_segment_tabulate(const Training *training, const TrainedSegment *segment,
                              SegmentWorkspace *workspace, fw_error *error);
/* Completes a segment, and adds all its points to `sums`, [state][fw_flux_sum_count]. */
fw_status fw_segment_train(const Training *training, TrainedSegment *segment,
                           SegmentWorkspace *workspace, double *sums, fw_error *error);
/* Adds one state's fluxes at one window of a table's points to its place in the sums, and leaves
 * its depths there. */
fw_status fw_training_fluxes(const Training *training, size_t state, const LookupRows *rows,
                             FluxPoints points, Block *depth, double *sums, fw_error *error);

#endif
