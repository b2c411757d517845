/* Stratospheric adjustment at fixed dynamical heating: each scenario's stratosphere changes its
 * temperature until its radiative heating is the baseline's again. */
#ifndef FARWING_CLIMATE_ADJUSTMENT_H
#define FARWING_CLIMATE_ADJUSTMENT_H

#include "column/column.h"

/* Puts a column's fluxes and its adjustment into the record, and adds to each gas's clipping. */
fw_status fw_adjust_column(const Column *column, const ThreadTeam *team, const Record *record,
                           Clipping *clipping, fw_error *error);

/* Fills `sums`, [profile][fw_flux_sum_count], as the first flux run of the column did: with the
 * same plan, tropopause and sampler. The profiles differ from the scenarios' only in their
 * temperatures above the tropopause. */
typedef fw_status (*FluxRun)(void *context, const Profile *profiles, size_t count, double *sums,
                             fw_error *error);

/* One column. */
typedef struct {
    const FluxPlan *plan; /* with responses */
    size_t tropopause;    /* the baseline's level */
    size_t scenario_count;
    const char *const *names;
    const Profile *profiles; /* [scenario], the baseline first */
    const double *sums;      /* [scenario][fw_flux_sum_count], of the first flux run */
    double tolerance;
    FluxRun run;
    void *context;
} AdjustmentRequest;

/* Gives each scenario's adjusted forcing at the top in W/m2, and the change of each layer's
 * temperature in K, [scenario][layer]. Not to converge is bad input. */
fw_status fw_adjust(const AdjustmentRequest *request, double *adjusted_forcing, double *warming,
                    fw_error *error);

#endif
