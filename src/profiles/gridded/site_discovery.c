/* Finds the variables that have one value for each column: the ground, the sun and the place. */
#include <string.h>

#include "base/word.h"
#include "profiles/gridded/discovery.h"

static bool is_coordinate(const DatasetVariable *variable)
{
    return variable->rank == 1 && fw_dataset_place(variable, variable->name) == 0;
}

/* ERA5 calls the geopotential of the ground z, as it does that of the levels; and a station's
 * altitude is the ground below its heights. */
static bool is_ground_altitude(const Gridded *grid, const DatasetVariable *variable,
                               const Naming *naming)
{
    const ProfileQuantity holds = fw_variable_meaning(variable, NULL, naming, false).heading.holds;
    const bool above_ground =
        grid->quantity_count > 0 && grid->quantities[0].heading.holds == HOLDS_HEIGHT_ABOVE_GROUND;
    return fw_dataset_place(variable, grid->levels.name) == NO_DIMENSION &&
           fw_dataset_place(variable, grid->layers.name) == NO_DIMENSION &&
           (holds == HOLDS_GEOPOTENTIAL_HEIGHT || (holds == HOLDS_ALTITUDE && above_ground));
}

static SiteName find_name(const Gridded *grid, const DatasetVariable *variable,
                          const Naming *naming, const char *hybrid_surface)
{
    const char *key = fw_naming_key(naming, variable->name);
    SiteName found = fw_site_name(key != NULL ? key : variable->standard_name);
    if (key == NULL && found.value == SITE_VALUE_COUNT &&
        strstr(variable->standard_name, "reference_time") == NULL) {
        found = fw_site_name(variable->name);
    }
    if (key == NULL && found.value == SITE_VALUE_COUNT) {
        const bool term = hybrid_surface[0] != '\0' && strcmp(variable->name, hybrid_surface) == 0;
        if (term || is_ground_altitude(grid, variable, naming)) {
            found.value =
                term && !grid->hybrid.altitude ? SITE_SURFACE_PRESSURE : SITE_SURFACE_ALTITUDE;
        }
    }
    return found;
}

static bool varies_along(Gridded *grid, DatasetVariable *variable, size_t place)
{
    size_t index[FW_MAX_RANK] = {0};
    double first = 0.0;
    double last = 0.0;
    fw_dataset_read(&grid->dataset, variable, index, NO_DIMENSION, &first, NULL);
    index[place] = variable->sizes[place] - 1;
    fw_dataset_read(&grid->dataset, variable, index, NO_DIMENSION, &last, NULL);
    return first < last || first > last;
}

/* Where a sonde has a place all the way up, the first is the site's. A value of the ground may be
 * repeated on every level, as in a DataFrame, but cannot vary. */
static bool bind_site(Gridded *grid, DatasetVariable *variable, SiteValue which,
                      GridVariable *bound, const char **stray)
{
    bool placed = fw_gridded_bind(grid, variable, bound, stray);
    size_t bands = 0;
    for (size_t d = 0; d < variable->rank; d++) {
        if (bound->axes[d] == AXIS_VERTICAL && which <= SITE_EMISSIVITY &&
            varies_along(grid, variable, d)) {
            placed = false;
            *stray = variable->dimensions[d];
        }
        bound->axes[d] = bound->axes[d] == AXIS_VERTICAL ? AXIS_FIRST : bound->axes[d];
        bands += bound->axes[d] == AXIS_BAND ? variable->sizes[d] : 0;
    }
    return placed || (which == SITE_ALBEDO && grid->si && bands == IFS_ALBEDO_BANDS);
}

static void take_variable(Gridded *grid, DatasetVariable *variable, SiteName name,
                          const Naming *naming, Warnings *warnings)
{
    Heading heading = fw_heading_split(variable->name);
    fw_heading_set_unit(&heading, heading.unit[0] == '\0' ? variable->units : "");
    const char *configured = fw_naming_unit(naming, variable->name, &heading);
    const char *stated = name.value == SITE_TIME ? variable->units : heading.unit;
    const char *usual = grid->si && name.value == SITE_SURFACE_TEMPERATURE ? "K" : "";
    SiteUnit unit;
    const bool has_unit = fw_site_unit(name, stated[0] != '\0' ? stated : usual, &unit) ||
                          (configured != NULL && fw_site_unit(name, configured, &unit));
    GridVariable bound;
    const char *stray;
    const bool placed = bind_site(grid, variable, name.value, &bound, &stray);
    if (has_unit && placed) {
        grid->site[name.value] = bound;
        grid->site_units[name.value] = unit;
    } else if (name.value > SITE_EMISSIVITY || naming->overridden[name.value]) {
        return;
    } else if (!placed) {
        fw_warn(warnings, "%s: %s is not used, as it varies along %s; surface.%s sets it",
                variable->origin, variable->name, stray, fw_site_key(name.value));
    } else {
        fw_warn(warnings, "%s: %s is not used, as its unit is not known; give atmosphere.units",
                variable->origin, variable->name);
    }
}

void fw_gridded_discover_site(Gridded *grid, const Naming *naming, const char *hybrid_surface,
                              Warnings *warnings)
{
    for (size_t n = 0; n < grid->dataset.count; n++) {
        DatasetVariable *variable = &grid->dataset.variables[n];
        const SiteName name = find_name(grid, variable, naming, hybrid_surface);
        if (!variable->numeric || name.value == SITE_VALUE_COUNT) {
            continue;
        }
        const DatasetVariable *earlier = grid->site[name.value].variable;
        if (earlier == NULL || fw_naming_key(naming, earlier->name) == NULL) {
            take_variable(grid, variable, name, naming, warnings);
        }
    }

    /* A point of a regular grid stands for an area in proportion to the cosine of its latitude. */
    const DatasetVariable *latitude = grid->site[SITE_LATITUDE].variable;
    const DatasetVariable *longitude = grid->site[SITE_LONGITUDE].variable;
    grid->weigh_by_latitude =
        latitude != NULL && latitude->rank == 1 &&
        (is_coordinate(latitude) ||
         (longitude != NULL &&
          fw_dataset_place(longitude, latitude->dimensions[0]) == NO_DIMENSION));
}
