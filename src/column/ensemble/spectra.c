#include "column/ensemble/spectra.h"

#include <stdlib.h>

#include "column/solver.h"

static fw_status list_points(const ColumnPlan *plan, DoubleArray *points, fw_error *error)
{
    ColumnWorkspace workspace = {0};
    fw_status status = FW_OK;
    for (size_t chunk = 0; chunk < plan->layout.chunk_count && status == FW_OK; chunk++) {
        status = fw_sample_spectra(&(Column){.plan = plan}, chunk, &workspace, error);
        for (size_t i = 0; i < workspace.wavenumber.count && status == FW_OK; i++) {
            status = fw_doubles_push(points, workspace.wavenumber.values[i], error);
        }
    }
    fw_column_workspace_free(&workspace);
    return status;
}

static fw_status renew(const ColumnOptions *options, const DoubleArray *points, LookupTable **table,
                       fw_error *error)
{
    if (fw_lookup_has_points(*table, points->values, points->count)) {
        return FW_OK;
    }
    fw_lookup_destroy(*table);
    TRY(fw_lookup_create(&options->spectroscopy, options->tolerance, true, table, error));
    return fw_lookup_set_points(*table, points->values, points->count, error);
}

fw_status fw_ensemble_table(const ColumnPlan *plan, LookupTable **table, fw_error *error)
{
    DoubleArray points = {0};
    fw_status status = list_points(plan, &points, error);
    if (status == FW_OK) {
        status = renew(&plan->options, &points, table, error);
    }
    if (status != FW_OK) {
        fw_lookup_destroy(*table);
        *table = NULL;
    }
    free(points.values);
    return status;
}

void fw_take_lookup_error(const Column *column, double *values)
{
    *values = column->lookup_error;
}
