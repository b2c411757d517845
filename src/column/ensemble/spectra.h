/* Spectra of many columns, from one look-up table. */
#ifndef FARWING_COLUMN_ENSEMBLE_SPECTRA_H
#define FARWING_COLUMN_ENSEMBLE_SPECTRA_H

#include "column/column.h"
#include "optics/lookup/table.h"

/* Keeps a table that has the plan's points, and replaces any other, or null, by an empty one. */
fw_status fw_ensemble_table(const ColumnPlan *plan, LookupTable **table, fw_error *error);

void fw_take_lookup_error(const Column *column, double *values);

#endif
