/* Reads one column of a dataset whose profile has been found. */
#include "profiles/gridded/gridded.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "profiles/gridded/model_layers.h"

#define BAD_FLAGS 7 /* of ARM's qc_ variables: missing, too low, too high. 8 is only a jump */

/* Models and packing leave negative amounts, far smaller than a column's largest. */
#define LARGEST_UNDERSHOOT 0.2

/* The shares of sunlight in the bands of ECMWF's albedo, which are bounded at 0.25, 0.44, 0.69,
 * 1.19 and 2.38 um, for a black body at 5772 K. */
static const double albedo_shares[IFS_ALBEDO_BANDS] = {0.010, 0.160, 0.308, 0.323, 0.161, 0.039};

void fw_gridded_free(Gridded *grid)
{
    fw_dataset_free(&grid->dataset);
    free(grid->quantities);
    free(grid->hybrid.offset);
    *grid = (Gridded){0};
}

/* Gives `count` values: those along the variable's vertical or its bands, or its one value again
 * and again. */
static fw_status read_values(Gridded *grid, const GridVariable *bound, ColumnChoice choice,
                             double *values, size_t count, fw_error *error)
{
    size_t position[AXIS_FIRST + 1] = {
        [AXIS_EXPERIMENT] = choice.experiment, [AXIS_GAS] = bound->gas};
    for (size_t axis = grid->axis_count; axis-- > 0;) {
        position[axis] = choice.column % grid->axes[axis].size;
        choice.column /= grid->axes[axis].size;
    }
    DatasetVariable *variable = bound->variable;
    size_t along = NO_DIMENSION;
    size_t versions = 1;
    do {
        size_t index[FW_MAX_RANK];
        for (size_t d = 0; d < variable->rank; d++) {
            const size_t axis = bound->axes[d];
            index[d] = position[axis];
            along = axis == AXIS_VERTICAL || axis == AXIS_BAND ? d : along;
            versions = axis == AXIS_VERSION ? variable->sizes[d] : versions;
        }
        TRY(fw_dataset_read(&grid->dataset, variable, index, along, values, error));
        for (size_t n = 1; along == NO_DIMENSION && n < count; n++) {
            values[n] = values[0];
        }
    } while (++position[AXIS_VERSION] < versions && fw_count_known(values, count) == 0);
    return FW_OK;
}

fw_status fw_gridded_site(Gridded *grid, ColumnChoice choice, SiteValue which, double *value,
                          fw_error *error)
{
    const bool by_area =
        which == SITE_WEIGHT && grid->site[which].variable == NULL && grid->weigh_by_latitude;
    const GridVariable *bound = &grid->site[by_area ? SITE_LATITUDE : which];
    if (bound->variable == NULL) {
        *value = which == SITE_WEIGHT ? 1.0 : NAN;
        return FW_OK;
    }
    double values[IFS_ALBEDO_BANDS];
    TRY(read_values(grid, bound, choice, values, IFS_ALBEDO_BANDS, error));
    *value = values[0];
    for (size_t band = 1; which == SITE_ALBEDO && band < IFS_ALBEDO_BANDS; band++) {
        *value += albedo_shares[band] * (values[band] - values[0]);
    }
    *value = by_area ? fmax(cos(*value * PI / 180.0), 1e-6)
                     : fw_site_convert(grid->site_units[which], *value);
    return FW_OK;
}

static fw_status drop_flagged(Gridded *grid, const GridQuantity *quantity, ColumnChoice choice,
                              double *values, size_t count, fw_error *error)
{
    double *flags = malloc(grid->levels.size * sizeof *flags);
    if (flags == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = read_values(grid, &quantity->flags, choice, flags, count, error);
    for (size_t n = 0; status == FW_OK && n < count; n++) {
        values[n] = fmod(flags[n], BAD_FLAGS + 1) > 0.0 ? NAN : values[n];
    }
    free(flags);
    return status;
}

static fw_status read_quantity(Gridded *grid, const GridQuantity *quantity, ColumnChoice choice,
                               double *values, fw_error *error)
{
    const size_t count = grid->levels.size - quantity->on_layers;
    const ProfileQuantity holds = quantity->heading.holds;
    TRY(read_values(grid, &quantity->values, choice, values, count, error));
    if (quantity->flags.variable != NULL) {
        TRY(drop_flagged(grid, quantity, choice, values, count, error));
    }
    double largest = 0.0;
    for (size_t n = 0; n < count; n++) {
        /* Sondes do not always declare their mark of a missing value. */
        const bool missing = grid->sounding && values[n] <= -999.0;
        values[n] = missing ? NAN : fw_unit_apply(quantity->unit, values[n]);
        if (holds == HOLDS_GEOPOTENTIAL_HEIGHT) {
            values[n] = fw_geometric_altitude(values[n]);
        }
        largest = values[n] > largest ? values[n] : largest;
    }
    for (size_t n = 0; holds >= HOLDS_GAS && n < count; n++) {
        if (values[n] < 0.0 && values[n] > -LARGEST_UNDERSHOOT * largest - 1e-9) {
            values[n] = 0.0;
        }
    }
    return FW_OK;
}

static fw_status read_amount(Gridded *grid, const GridQuantity *quantity, ColumnChoice choice,
                             Readings *readings, fw_error *error)
{
    AmountColumn *amount;
    TRY(fw_readings_add_amount(readings, quantity->heading.gas, quantity->form, &amount, error));
    TRY(read_quantity(grid, quantity, choice,
                      quantity->on_layers ? amount->layer_values : amount->values, error));
    for (size_t n = 0;
         amount->layer_values != NULL && !quantity->on_layers && n + 1 < readings->count; n++) {
        amount->layer_values[n] = 0.5 * (amount->values[n] + amount->values[n + 1]);
    }
    /* A result lists the gases of its cells too. */
    if (fw_dataset_place(quantity->values.variable, "gas") != NO_DIMENSION &&
        !quantity->on_layers && fw_count_known(amount->values, readings->count) == 0) {
        fw_readings_drop_last_amount(readings);
    }
    return FW_OK;
}

static double *destination(const GridQuantity *quantity, Readings *readings)
{
    if (quantity->heading.holds == HOLDS_PRESSURE) {
        readings->pressure_unit = quantity->unit;
        return quantity->on_layers ? readings->layer_pressure : readings->pressure;
    }
    if (quantity->heading.holds == HOLDS_TEMPERATURE) {
        readings->temperature_unit = quantity->unit;
        return quantity->on_layers ? readings->layer_temperature : readings->temperature;
    }
    readings->above_ground = quantity->heading.holds == HOLDS_HEIGHT_ABOVE_GROUND;
    return readings->altitude;
}

static void place_levels(const HybridCoordinate *hybrid, Readings *readings)
{
    double *places = hybrid->altitude ? readings->altitude : readings->pressure;
    const double surface =
        readings->site[hybrid->altitude ? SITE_SURFACE_ALTITUDE : SITE_SURFACE_PRESSURE];
    for (size_t level = 0; level < readings->count; level++) {
        places[level] = hybrid->offset[level] + hybrid->factor[level] * surface;
    }
}

fw_status fw_gridded_read(Gridded *grid, ColumnChoice choice, Readings *readings, fw_error *error)
{
    TRY(fw_readings_create(grid->name, grid->levels.size, readings, error));
    readings->dry = grid->dry;
    readings->sounding = grid->sounding;
    readings->isobaric = grid->isobaric;
    TRY(grid->layers.name != NULL
            ? fw_readings_add_layers(readings, grid->only_layer_temperatures, error)
            : FW_OK);
    for (SiteValue which = 0; which < SITE_LATITUDE; which++) {
        TRY(fw_gridded_site(grid, choice, which, &readings->site[which], error));
    }
    for (size_t n = 0; n < grid->quantity_count; n++) {
        const GridQuantity *quantity = &grid->quantities[n];
        TRY(quantity->heading.holds >= HOLDS_GAS
                ? read_amount(grid, quantity, choice, readings, error)
                : read_quantity(grid, quantity, choice, destination(quantity, readings), error));
    }
    if (grid->hybrid.offset != NULL) {
        place_levels(&grid->hybrid, readings);
    }
    return grid->layers.name != NULL ? fw_model_layers_finish(readings, error) : FW_OK;
}

fw_status fw_gridded_has_temperatures(Gridded *grid, ColumnChoice choice, bool *has,
                                      fw_error *error)
{
    *has = true;
    for (size_t n = 0; n < grid->quantity_count; n++) {
        const GridQuantity *quantity = &grid->quantities[n];
        if (quantity->heading.holds != HOLDS_TEMPERATURE || quantity->on_layers) {
            continue;
        }
        double *values = malloc(grid->levels.size * sizeof *values);
        if (values == NULL) {
            return OUT_OF_MEMORY(error);
        }
        const fw_status status =
            read_values(grid, &quantity->values, choice, values, grid->levels.size, error);
        *has = status != FW_OK || fw_count_known(values, grid->levels.size) >= 2;
        free(values);
        return status;
    }
    return FW_OK;
}

void fw_gridded_describe(const Gridded *grid, TextBuffer *text)
{
    fw_buffer_add(text, "  levels along %s%s", grid->levels.name,
                  grid->hybrid.offset != NULL ? ", which follow the ground" : "");
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        fw_buffer_add(text, "%s%s (%zu)", axis == 0 ? "; columns along " : ", ",
                      grid->axes[axis].name, grid->axes[axis].size);
    }
    size_t line = text->length;
    fw_buffer_add(text, "\n  variables:");
    const DatasetVariable *last = NULL;
    for (size_t n = 0; n < grid->quantity_count + SITE_VALUE_COUNT; n++) {
        const DatasetVariable *variable = n < grid->quantity_count
                                              ? grid->quantities[n].values.variable
                                              : grid->site[n - grid->quantity_count].variable;
        if (variable != NULL && variable != last) {
            const bool full = text->length - line + strlen(variable->name) > 95;
            fw_buffer_add(text, "%s%s", last != NULL ? "," : "", full ? "\n   " : "");
            line = full ? text->length : line;
            fw_buffer_add(text, " %s", variable->name);
            last = variable;
        }
    }
    fw_buffer_add(text, "\n");
}
