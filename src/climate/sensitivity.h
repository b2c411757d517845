/* climate.equilibrium: the equilibrium of each scenario of a column, and the warming between them.
 */
#ifndef FARWING_CLIMATE_SENSITIVITY_H
#define FARWING_CLIMATE_SENSITIVITY_H

#include "column/column.h"

/* Puts the final states into the record. */
fw_status fw_equilibrate_column(const Column *column, const ThreadTeam *team, const Record *record,
                                fw_error *error);

#endif
