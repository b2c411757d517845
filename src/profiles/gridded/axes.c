/* The dimensions that number the columns, and how each variable lies along them. */
#include <string.h>

#include "profiles/gridded/discovery.h"

/* The kind of a dimension that does not number columns, or 0. */
static size_t special_axis(const Gridded *grid, const char *name)
{
    const bool vertical = strcmp(name, grid->levels.name) == 0 ||
                          (grid->layers.name != NULL && strcmp(name, grid->layers.name) == 0);
    return vertical                      ? AXIS_VERTICAL
           : strcmp(name, "expt") == 0   ? AXIS_EXPERIMENT
           : strcmp(name, "expver") == 0 ? AXIS_VERSION
           : strcmp(name, "gas") == 0    ? AXIS_GAS
                                         : 0;
}

bool fw_gridded_bind(const Gridded *grid, DatasetVariable *variable, GridVariable *bound,
                     const char **stray)
{
    *bound = (GridVariable){.variable = variable};
    *stray = NULL;
    for (size_t d = 0; d < variable->rank; d++) {
        const GridAxis own = axis_of(variable, d);
        size_t axis = special_axis(grid, own.name);
        size_t size = axis == AXIS_EXPERIMENT ? grid->experiments.size : own.size;
        if (axis == AXIS_VERTICAL) {
            size = grid->levels.size - (strcmp(own.name, grid->levels.name) != 0);
        } else if (axis == 0) {
            while (axis < grid->axis_count && strcmp(grid->axes[axis].name, own.name) != 0) {
                axis++;
            }
            size = axis < grid->axis_count ? grid->axes[axis].size : 1;
            axis = axis < grid->axis_count ? axis : AXIS_FIRST;
        }
        bound->axes[d] = size == own.size ? axis : AXIS_BAND;
        *stray = size == own.size ? *stray : own.name;
    }
    return *stray == NULL;
}

/* Whether the variable has all the axes so far, and more columns. */
static bool widens(const Gridded *grid, const DatasetVariable *variable)
{
    double columns = 1.0;
    for (size_t d = 0; d < variable->rank; d++) {
        columns *=
            special_axis(grid, variable->dimensions[d]) == 0 ? (double)variable->sizes[d] : 1.0;
    }
    bool wider = columns > (double)grid->column_count;
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        wider = wider && lies_on(variable, grid->axes[axis]);
    }
    return wider;
}

static fw_status take_axes(Gridded *grid, const DatasetVariable *variable, fw_error *error)
{
    double columns = 1.0;
    grid->axis_count = 0;
    for (size_t d = 0; d < variable->rank; d++) {
        if (special_axis(grid, variable->dimensions[d]) == 0) {
            grid->axes[grid->axis_count++] = axis_of(variable, d);
            columns *= (double)variable->sizes[d];
        }
    }
    if (columns > 1e15) {
        return BAD_INPUT(error, "%s has too many columns (%.3g)", grid->name, columns);
    }
    grid->column_count = (size_t)columns;
    return FW_OK;
}

/* The columns are those of the temperature, unless another quantity has those and more. */
fw_status fw_discover_columns(GridDiscovery *discovery, fw_error *error)
{
    Gridded *grid = discovery->grid;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t n = 0; n < discovery->count; n++) {
            const ProfileCandidate *candidate = &discovery->candidates[n];
            const DatasetVariable *variable = candidate->variable;
            if (!candidate->chosen || (pass == 0 && held_by(candidate) != HOLDS_TEMPERATURE)) {
                continue;
            }
            const size_t experiments = fw_dataset_place(variable, "expt");
            if (experiments != NO_DIMENSION) {
                grid->experiments = axis_of(variable, experiments);
            }
            TRY(widens(grid, variable) ? take_axes(grid, variable, error) : FW_OK);
        }
    }
    return grid->column_count > 0 ? FW_OK : BAD_INPUT(error, "%s has no columns", grid->name);
}
