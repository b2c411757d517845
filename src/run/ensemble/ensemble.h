/* A run's reduced set of wavenumbers for fluxes: trained on its columns, checked against the full
 * calculation on others, and kept in a file for its shards. */
#ifndef FARWING_RUN_ENSEMBLE_ENSEMBLE_H
#define FARWING_RUN_ENSEMBLE_ENSEMBLE_H

#include "column/ensemble/reduction.h"
#include "run/driver.h"
#include "store/fingerprint.h"

/* It depends on the configuration and the inputs alone. Starts zeroed. */
typedef struct {
    Reduction *reduction;         /* null if none passed its check */
    FluxErrors errors;            /* that the check found */
    DoubleArray trained, checked; /* the columns' numbers in their file */
    /* What the line sums said of the checked columns, since a table says nothing. */
    Clipping *clipping; /* one for each gas with lines */
    Warnings warnings;
} Ensemble;

typedef struct {
    const Problem *problem;
    const ColumnPlan *plan;
    int threads;
    RunControl control;
    Fingerprint fingerprint;
    /* Null, or a shard. The first shard of a run in that folder leaves the ensemble there, while
     * the others wait for it. One that is damaged, or is another run's, is made anew. */
    const char *beside;
} EnsembleRequest;

/* Free it even after a failure. */
fw_status fw_ensemble_obtain(const EnsembleRequest *request, Ensemble *ensemble, fw_error *error);
void fw_ensemble_free(Ensemble *ensemble);
/* Adds what the result records of it. */
void fw_ensemble_describe(const Ensemble *ensemble, Attributes *attributes, Warnings *warnings);

/* A prepared column's fluxes, and any adjustment, in one go. If the adjustment takes it beyond its
 * reduced set, it is computed again in full. It adds to each gas's clipping. */
fw_status fw_close_fluxes(const Column *column, const ThreadTeam *team, const Record *record,
                          Clipping *clipping, fw_error *error);

/* For the files of this folder. */
fw_status fw_ensemble_train(const EnsembleRequest *request, Ensemble *ensemble, fw_error *error);

#endif
