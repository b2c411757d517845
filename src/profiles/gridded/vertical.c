/* Finds the dimensions of a dataset's levels and layers. */
#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/word.h"
#include "profiles/gridded/discovery.h"

enum {
    PROBES = 8 /* values that are read along a dimension, to see how much they vary */
};

/* Whether temperatures lie along this dimension, or in a file that overlays another, amounts. */
static bool carries_values(const GridDiscovery *discovery, GridAxis axis)
{
    for (size_t n = 0; n < discovery->count; n++) {
        if (held_by(&discovery->candidates[n]) >= HOLDS_TEMPERATURE &&
            lies_on(discovery->candidates[n].variable, axis)) {
            return true;
        }
    }
    return false;
}

/* The range of the values along one dimension. Those that go up and down, as the ground does from
 * place to place, count for little. */
static fw_status measure_spread(Gridded *grid, const ProfileCandidate *candidate, size_t place,
                                double *spread, fw_error *error)
{
    DatasetVariable *variable = candidate->variable;
    double rise = 0.0;
    double fall = 0.0;
    double last = NAN;
    for (size_t probe = 0; probe < PROBES; probe++) {
        size_t index[FW_MAX_RANK] = {0};
        index[place] = (variable->sizes[place] - 1) * probe / (PROBES - 1);
        double value;
        TRY(fw_dataset_read(&grid->dataset, variable, index, NO_DIMENSION, &value, error));
        rise += fmax(value - last, 0.0);
        fall += fmax(last - value, 0.0);
        last = isnan(value) ? last : value;
    }
    Unit unit = {1.0, 0.0};
    fw_heading_unit(&candidate->meaning.heading, &unit, &(AmountForm){0});
    *spread = unit.scale * fmax(rise, fall) * (rise > 0.0 && fall > 0.0 ? 1e-3 : 1.0);
    return FW_OK;
}

/* The vertical is the dimension along which pressure varies most, or else altitude. No name or
 * attribute tells it in every file, and a sonde's is its time. */
static fw_status find_steepest(GridDiscovery *discovery, bool pressures, fw_error *error)
{
    double most = 0.0;
    for (size_t n = 0; n < discovery->count; n++) {
        const ProfileCandidate *candidate = &discovery->candidates[n];
        const ProfileQuantity holds = held_by(candidate);
        if (!candidate->has_unit ||
            (pressures ? holds != HOLDS_PRESSURE : holds >= HOLDS_PRESSURE)) {
            continue;
        }
        for (size_t d = 0; d < candidate->variable->rank; d++) {
            const GridAxis axis = axis_of(candidate->variable, d);
            double spread = -1.0;
            if (axis.size > 0 && carries_values(discovery, axis)) {
                TRY(measure_spread(discovery->grid, candidate, d, &spread, error));
            }
            if (spread >= most) {
                most = spread;
                discovery->grid->levels = axis;
            }
        }
    }
    return FW_OK;
}

static void list_variables(const Dataset *dataset, char list[LONGEST_LIST])
{
    list[0] = '\0';
    for (size_t n = 0; n < dataset->count; n++) {
        fw_word_list_add(list, LONGEST_LIST, dataset->variables[n].name);
    }
}

fw_status fw_discovery_refuse_unit(const ProfileCandidate *candidate, fw_error *error)
{
    const DatasetVariable *variable = candidate->variable;
    const Heading *heading = &candidate->meaning.heading;
    const bool stated = heading->unit[0] != '\0';
    return BAD_INPUT(error,
                     "%s: %s has %s%s%s; write it in the name, as in \"%s [UNIT]\", or as the "
                     "attribute units, or give atmosphere.units: {%s: UNIT}, with one of %s",
                     variable->origin, variable->name, stated ? "the unknown unit \"" : "no unit",
                     heading->unit, stated ? "\"" : "", heading->name, heading->name,
                     fw_heading_unit_choices(heading));
}

static fw_status explain_no_levels(const GridDiscovery *discovery, fw_error *error)
{
    const Gridded *grid = discovery->grid;
    bool has_values = false;
    for (size_t n = 0; n < discovery->count; n++) {
        const ProfileCandidate *candidate = &discovery->candidates[n];
        has_values = has_values || held_by(candidate) >= HOLDS_TEMPERATURE;
        if (held_by(candidate) <= HOLDS_PRESSURE && !candidate->has_unit) {
            return fw_discovery_refuse_unit(candidate, error);
        }
    }
    char list[LONGEST_LIST];
    list_variables(&grid->dataset, list);
    if (!has_values) {
        return BAD_INPUT(error,
                         "%s: no variable is known as a temperature or a gas (it has %s); name "
                         "them, as in atmosphere.variables: {temperature: NAME, H2O: NAME}",
                         grid->name, list);
    }
    return BAD_INPUT(error,
                     "%s: no variable gives the pressure or the altitude of its levels (it has "
                     "%s); name one, as in atmosphere.variables: {pressure: NAME}. Model levels "
                     "need their coefficients, as formula_terms or as hyam and hybm",
                     grid->name, list);
}

static fw_status find_levels(GridDiscovery *discovery, fw_error *error)
{
    Gridded *grid = discovery->grid;
    for (size_t n = 0; n < discovery->count && discovery->hybrid == NULL; n++) {
        if (held_by(&discovery->candidates[n]) >= HOLDS_TEMPERATURE) {
            discovery->hybrid = fw_hybrid_find(&grid->dataset, discovery->candidates[n].variable);
        }
    }
    if (discovery->hybrid != NULL) {
        grid->levels = axis_of(discovery->hybrid, 0);
    }
    for (int pressures = 1; pressures >= 0 && grid->levels.name == NULL; pressures--) {
        TRY(find_steepest(discovery, pressures, error));
    }
    if (grid->levels.name == NULL) {
        return explain_no_levels(discovery, error);
    }
    if (grid->levels.size < 2 || grid->levels.size > MAX_PROFILE_LEVELS) {
        return BAD_INPUT(error, "%s has %zu levels along %s; a profile has 2 to %zu", grid->name,
                         grid->levels.size, grid->levels.name, MAX_PROFILE_LEVELS);
    }
    const DatasetVariable *coordinate = fw_dataset_find(&grid->dataset, grid->levels.name);
    grid->sounding = fw_word_equal(grid->levels.name, "time") ||
                     (coordinate != NULL && strstr(coordinate->units, " since ") != NULL);
    return FW_OK;
}

/* Layers are a dimension that is one shorter than the levels, and that no variable has with them.
 */
static void find_layers(GridDiscovery *discovery)
{
    Gridded *grid = discovery->grid;
    for (size_t n = 0; n < discovery->count && discovery->hybrid == NULL; n++) {
        const DatasetVariable *variable = discovery->candidates[n].variable;
        for (size_t d = 0;
             held_by(&discovery->candidates[n]) >= HOLDS_TEMPERATURE && d < variable->rank; d++) {
            const GridAxis axis = axis_of(variable, d);
            bool apart = axis.size + 1 == grid->levels.size;
            for (size_t m = 0; apart && m < discovery->count; m++) {
                const DatasetVariable *other = discovery->candidates[m].variable;
                apart = !lies_on(other, axis) || !lies_on(other, grid->levels);
            }
            grid->layers = apart ? axis : grid->layers;
        }
    }
}

fw_status fw_discover_vertical(GridDiscovery *discovery, fw_error *error)
{
    TRY(find_levels(discovery, error));
    find_layers(discovery);
    return FW_OK;
}
