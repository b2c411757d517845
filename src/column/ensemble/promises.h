/* What the tolerance promises of a state's flux sums, in the form that training and checks need. */
#ifndef FARWING_COLUMN_ENSEMBLE_PROMISES_H
#define FARWING_COLUMN_ENSEMBLE_PROMISES_H

#include "column/column.h"

/* One kind of light in the sums. Each has a forcing and a heating rate of its own. */
typedef struct {
    size_t first;      /* of its sums: the whole range and then each band, [direction][level] */
    size_t directions; /* up, down, and any others */
    size_t first_term; /* among the rows of FluxPoints.each */
} LightSums;

enum {
    MOST_LIGHTS = 2
};

size_t fw_lights(const FluxPlan *plan, LightSums lights[MOST_LIGHTS]);
/* K/day: the error allowed in a heating rate of this size. */
double fw_allowed_heating(double tolerance, double rate);

/* The largest errors, each as a share of what is allowed. */
typedef struct {
    double flux, forcing, heating;
} FluxErrors;

/* Raises the errors to those of some states' sums, [state][fw_flux_sum_count], against their exact
 * ones. Forcings are from the first state. */
void fw_flux_errors_add(const ColumnPlan *plan, const ColumnState *states, size_t count,
                        const double *sums, const double *exact, FluxErrors *errors);
double fw_flux_errors_most(const FluxErrors *errors);

#endif
