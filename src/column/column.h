/* One column, from its states to its results.
 *
 *     options -> ColumnPlan (one a run) -> Column -> what its units of work yield -> Result -> Sink
 *
 * fw_column_compute is the whole calculation. Nothing here sees a configuration or a file. */
#ifndef FARWING_COLUMN_COLUMN_H
#define FARWING_COLUMN_COLUMN_H

#include <stdatomic.h>

#include "column/path_sampling.h"
#include "column/plan.h"
#include "optics/clipping.h"
#include "optics/optics.h"
#include "spectrum/flux_sampling.h"

/* Read-only once prepared, and shared by all threads. */
typedef struct Column {
    const ColumnPlan *plan;
    ColumnState *states;         /* the layout's count of them; the caller makes the scenarios' */
    Optics optics[UNIT_CLOSING]; /* for spectra and for fluxes */
    double tolerance[UNIT_CLOSING]; /* likewise: the options', or less if the column is hot */
    struct ColumnJacobians *jacobians[UNIT_CLOSING]; /* null without variations of the optics */
    struct LookupTable *table; /* of the spectra: borrowed, or null; set before preparing */
    double lookup_error;       /* see OpticsRequest */
    /* Borrowed likewise. Preparing drops it if a state lies outside its span. */
    const struct Reduction *reduction;
    bool *strayed; /* null, or set to true when other profiles lie outside that span */
    FluxSampler *sampler;
    PathSampler *path_sampler; /* if the grid has own points */
    size_t tropopause;
} Column;

typedef struct {
    size_t first, end;
} ChunkRange;

/* Gives it zeroed states. Free it even after a failure. */
fw_status fw_column_create(const ColumnPlan *plan, Column *column, fw_error *error);
/* Finds the tropopause, and adds the state of any feedback. Preparing does so too. */
fw_status fw_column_complete(Column *column, fw_error *error);
/* Sets up the optics for those chunks of the spectra and of the fluxes that this process takes. */
fw_status fw_column_prepare(Column *column, const ChunkRange chunks[UNIT_CLOSING], int threads,
                            Warnings *warnings, fw_error *error);
void fw_column_free(Column *column); /* accepts a zeroed one */
/* One state as the solvers of a prepared column take it. */
Scene fw_column_scene(const Column *column, UnitKind kind, size_t state);

/* One thread's memory. It starts zeroed, grows as needed and serves any column. */
typedef struct {
    OpticsWorkspace optics;
    DoubleArray wavenumber, weight;
    DoubleArray edge; /* of the intervals that a spectrum's own points stand for */
    Block rows;
} ColumnWorkspace;

void fw_column_workspace_free(ColumnWorkspace *workspace);

/* Where a unit's results go. The arrays start zeroed. */
typedef struct {
    Clipped *clipped;  /* one for each gas with lines */
    double *sums;      /* see fw_layout_sum_count; null if only `fluxes` is wanted */
    double *fluxes;    /* [state][fw_flux_sum_count] */
    const Block *each; /* see FluxPoints */
    /* Takes one scenario's rows of spectra that are not smoothed. */
    fw_status (*put_rows)(void *context, size_t scenario, const Block *rows, fw_error *error);
    void *context;
} UnitYield;

/* A yield at the start of some memory, which must have this size. */
size_t fw_yield_size(const Layout *layout, size_t sum_count);
UnitYield fw_yield_in(const Layout *layout, const void *memory);
void fw_yield_add_clipping(const Layout *layout, const UnitYield *yield, Clipping *clipping);

/* One chunk of the spectra or of the fluxes, in every state. */
fw_status fw_column_compute(const Column *column, WorkUnit unit, ColumnWorkspace *workspace,
                            const UnitYield *yield, fw_error *error);
/* Fills in the variables that come from the states alone. */
void fw_column_close(const Column *column, const Record *record);

/* All the threads of a run, for a unit that goes through the whole spectrum by itself. */
typedef struct {
    ColumnWorkspace *workspaces; /* one for each thread */
    int threads;
    const atomic_int *stop;
    void (*chunk_done)(void *context);
    void *context;
} ThreadTeam;

/* The fluxes of all the column's states over the whole range, [state][fw_flux_sum_count]. It also
 * puts all the integrals into the record, and adds to each gas's clipping. */
fw_status fw_column_fluxes(const Column *column, const ThreadTeam *team, const Record *record,
                           Clipping *clipping, double *fluxes, fw_error *error);
/* The fluxes of other profiles, with the column's own points and tropopause. */
fw_status fw_column_other_fluxes(const Column *column, const ThreadTeam *team,
                                 const Profile *profiles, size_t count, double *fluxes,
                                 fw_error *error);

/* For the files of this folder. */
fw_status fw_column_plan_points(Column *column, size_t state_count, fw_error *error);
fw_status fw_column_plan_optics(Column *column, UnitKind kind, size_t state_count,
                                ChunkRange chunks, int threads, Warnings *warnings,
                                fw_error *error);

#endif
