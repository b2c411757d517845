/* The ensemble: work that the columns of a run share. Spectra of few points take their lines from a
 * look-up table (spectra.h). Fluxes also take a reduced set of wavenumbers (reduction.h).
 *
 * This header says where each pays. That depends on the plan alone, and never on shards. */
#ifndef FARWING_COLUMN_ENSEMBLE_CHOICE_H
#define FARWING_COLUMN_ENSEMBLE_CHOICE_H

#include "column/plan.h"

/* Each is for a plan that has its grids. */
bool fw_ensemble_table_pays(const ColumnPlan *plan);
bool fw_ensemble_may_reduce(const ColumnPlan *plan);
bool fw_ensemble_reduction_pays(const ColumnPlan *plan);

#endif
