/* How fine the structure of the tables is, for those who choose wavenumbers. */
#ifndef FARWING_ABSORPTION_CONTINUA_FEATURES_H
#define FARWING_ABSORPTION_CONTINUA_FEATURES_H

#include "absorption/continua/tables.h"

/* The least mean spacing of any table of this gas, or of its pairs, that reaches between `low` and
 * `high`; 0 if there is none. All are in cm-1. `tables` may be null. */
double fw_tables_spacing(const Tables *tables, const char *gas, double low, double high);

/* The next wavenumber above this one at which a table starts or ends, or infinity. */
double fw_tables_next_end(const Tables *tables, double wavenumber);

/* A cross-section, which is straight between its points. Starts zeroed. */
typedef struct {
    const double *wavenumber; /* cm-1 */
    const double *value;
    size_t count;
    double scale; /* cm2/molecule for a value of 1 */
    size_t next_band;
} TableCurve;

/* Goes on to the next band of the gas's cross-sections between `low` and `high`, and gives its
 * sharpest table there: the one with the highest peak. False after the last. */
bool fw_tables_next_curve(const Tables *tables, const char *gas, double low, double high,
                          TableCurve *curve);

#endif
