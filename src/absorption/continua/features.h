/* How fine the structure of the tables is, for those who choose wavenumbers. */
#ifndef FARWING_ABSORPTION_CONTINUA_FEATURES_H
#define FARWING_ABSORPTION_CONTINUA_FEATURES_H

#include "absorption/continua/tables.h"

/* The least mean spacing of any table of this gas, or of its pairs, that reaches between `low` and
 * `high`; 0 if there is none. All are in cm-1. `tables` may be null. */
double fw_tables_spacing(const Tables *tables, const char *gas, double low, double high);

#endif
