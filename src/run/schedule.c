#include "run/schedule.h"

#include <stdlib.h>

/* In units of the time that one point of one layer takes. */
#define WORK_OF_LINE 25.0
#define WORK_OF_CHUNK 2000.0
#define WORK_OF_FLUX_POINT 4.0
#define FLUX_POINTS_PER_WAVENUMBER 125.0
#define FLUX_RUNS_TO_ADJUST 4.0

enum {
    /* With this many columns for each shard, whole ones balance well, and none is set up twice. */
    COLUMNS_TO_KEEP_WHOLE = 4
};

static double chunk_work(const Spectroscopy *spectroscopy, double low, double high,
                         double point_work)
{
    if (spectroscopy->method == METHOD_DIRECT) {
        return point_work;
    }
    size_t lines = 0;
    for (size_t gas = 0; gas < spectroscopy->absorber_count; gas++) {
        const LineList *list = &spectroscopy->absorbers[gas]->lines;
        lines += fw_line_list_search(list, high) - fw_line_list_search(list, low);
    }
    return WORK_OF_CHUNK + WORK_OF_LINE * (double)lines + point_work;
}

static double spectra_work(const ColumnPlan *plan, size_t chunk)
{
    const Grid *grid = &plan->grid;
    const size_t first = grid->chunk_start[chunk];
    const size_t end = grid->chunk_start[chunk + 1];
    return chunk_work(&plan->options.spectroscopy, fw_axis_wavenumber(&grid->samples, first),
                      fw_axis_wavenumber(&grid->samples, end - 1), (double)(end - first));
}

static double flux_work(const ColumnPlan *plan, size_t chunk)
{
    const size_t *start = plan->flux_grid.chunk_start;
    const double *edges = plan->flux_edges + chunk;
    const double points = start != NULL ? (double)(start[chunk + 1] - start[chunk])
                                        : FLUX_POINTS_PER_WAVENUMBER * (edges[1] - edges[0]);
    return chunk_work(&plan->options.spectroscopy, edges[0], edges[1], WORK_OF_FLUX_POINT * points);
}

static double unit_work(const ColumnPlan *plan, WorkUnit unit)
{
    if (unit.kind != UNIT_CLOSING) {
        return (unit.kind == UNIT_SPECTRA ? spectra_work : flux_work)(plan, unit.chunk);
    }
    double work = 1;
    for (size_t chunk = 0;
         fw_column_iterates(&plan->options) && !plan->reduces && chunk < plan->flux_chunk_count;
         chunk++) {
        work += FLUX_RUNS_TO_ADJUST * flux_work(plan, chunk);
    }
    return work;
}

fw_status fw_schedule_create(const ColumnPlan *plan, Schedule *schedule, fw_error *error)
{
    *schedule = (Schedule){.plan = plan};
    const size_t units = fw_layout_column_units(&schedule->plan->layout);
    double *before = calloc(units + 1, sizeof *before);
    if (before == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t unit = 0; unit < units; unit++) {
        before[unit + 1] =
            before[unit] + unit_work(plan, fw_layout_unit(&schedule->plan->layout, unit));
    }
    for (size_t unit = 0; unit <= units; unit++) {
        before[unit] /= before[units];
    }
    schedule->work_before = before;
    return FW_OK;
}

double fw_schedule_work_before(const Schedule *schedule, uint64_t unit)
{
    const size_t units = fw_layout_column_units(&schedule->plan->layout);
    const uint64_t column = unit / units;
    return (double)column + schedule->work_before[unit % units];
}

static uint64_t first_unit(const Schedule *schedule, size_t index, size_t count)
{
    const Layout *layout = &schedule->plan->layout;
    const size_t units = fw_layout_column_units(layout);
    const uint64_t columns_times_count = (uint64_t)layout->column_count * index;
    if (fw_column_iterates(&schedule->plan->options) ||
        layout->column_count >= COLUMNS_TO_KEEP_WHOLE * count) {
        return (columns_times_count + count - 1) / count * units;
    }
    /* A unit goes to the shard that its middle lies in. */
    const double share = (double)(columns_times_count % count) / (double)count;
    size_t place = 0;
    while (place < units &&
           schedule->work_before[place] + schedule->work_before[place + 1] < 2 * share) {
        place++;
    }
    return columns_times_count / count * units + place;
}

Part fw_schedule_part(const Schedule *schedule, size_t index, size_t count)
{
    const size_t parts = count > 0 ? count : 1;
    return (Part){index, count, first_unit(schedule, index, parts),
                  first_unit(schedule, index + 1, parts)};
}
