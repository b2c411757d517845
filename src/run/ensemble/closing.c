#include <stdlib.h>
#include <string.h>

#include "climate/adjustment.h"
#include "column/jacobians.h"
#include "run/ensemble/ensemble.h"

static fw_status compute(const Column *column, const ThreadTeam *team, const Record *record,
                         Clipping *clipping, fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    memset(record->values + plan->layout.integral_first, 0,
           plan->layout.integral_count * sizeof(double));
    if (plan->reduces) {
        *fw_record_values(record, "reduced") = column->reduction != NULL;
    }
    if (plan->options.adjust) {
        return fw_adjust_column(column, team, record, clipping, error);
    }
    double *sums = calloc(plan->layout.state_count * fw_flux_sum_count(&plan->flux), sizeof *sums);
    const fw_status status = sums == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : fw_column_fluxes(column, team, record, clipping, sums, error);
    free(sums);
    return status;
}

fw_status fw_close_fluxes(const Column *column, const ThreadTeam *team, const Record *record,
                          Clipping *clipping, fw_error *error)
{
    bool strayed = false;
    Column own = *column;
    own.strayed = &strayed;
    fw_status status = compute(&own, team, record, clipping, error);
    if (!strayed || status == FW_FAILED) {
        return status;
    }
    own.reduction = NULL;
    own.optics[UNIT_FLUXES] = (Optics){0};
    own.jacobians[UNIT_FLUXES] = NULL;
    const ChunkRange chunks[UNIT_CLOSING] = {[UNIT_FLUXES] = {0, column->plan->flux_chunk_count}};
    status = fw_column_prepare(&own, chunks, team->threads, NULL, error);
    if (status == FW_OK) {
        status = compute(&own, team, record, clipping, error);
    }
    fw_optics_free(&own.optics[UNIT_FLUXES]);
    fw_jacobians_destroy(own.jacobians[UNIT_FLUXES]);
    fw_flux_sampler_destroy(own.sampler);
    return status;
}
