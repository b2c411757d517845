/* Finds the profile among a dataset's variables: the vertical dimension, the variables along it,
 * and the other dimensions, which number the columns. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/limits.h"
#include "base/word.h"
#include "profiles/gridded/gridded.h"

enum {
    PROBES = 8, /* values that are read along a dimension, to see how much they vary */
    LONGEST_LIST = 240
};

/* Files that are known by one variable. Radiation codes give amounts per dry air. */
static const struct {
    const char *variable;
    const char *kind;
    bool dry;
    bool si; /* a variable with no unit is in SI units */
} conventions[] = {{"pres_level", "RFMIP input", true, false},
                   {"pressure_hl", "ecRad or CKDMIP input", true, true},
                   {"tdry", "ARM sonde", false, false}};

/* A variable that holds a quantity of profiles, or one entry of a variable with many gases. */
typedef struct {
    DatasetVariable *variable;
    size_t gas;
    Meaning meaning;
    bool has_unit;
    bool chosen;
} ProfileCandidate;

typedef struct {
    Gridded *grid;
    const Naming *naming;
    ProfileCandidate *candidates;
    size_t count;
    size_t capacity;
    DatasetVariable *hybrid;
} GridSurvey;

static ProfileQuantity held_by(const ProfileCandidate *candidate)
{
    return candidate->meaning.heading.holds;
}

static bool lies_on(const DatasetVariable *variable, GridAxis axis)
{
    return fw_dataset_place(variable, axis.name) != NO_DIMENSION;
}

static GridAxis axis_of(const DatasetVariable *variable, size_t place)
{
    return (GridAxis){variable->dimensions[place], variable->sizes[place]};
}

static fw_status add_candidate(GridSurvey *survey, DatasetVariable *variable, const char *label,
                               size_t gas, fw_error *error)
{
    const Meaning meaning = fw_variable_meaning(variable, label, survey->naming, survey->grid->si);
    if (meaning.evidence == 0) {
        return FW_OK;
    }
    if (!ARRAY_RESERVE(survey->candidates, survey->capacity, survey->count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    survey->candidates[survey->count++] =
        (ProfileCandidate){variable, gas, meaning,
                           fw_heading_unit(&meaning.heading, &(Unit){0}, &(AmountForm){0}), false};
    return FW_OK;
}

/* A result of farwing has all its gases in one variable. */
static fw_status list_candidates(GridSurvey *survey, fw_error *error)
{
    const Dataset *dataset = &survey->grid->dataset;
    const DatasetVariable *labels = fw_dataset_find(dataset, "gas");
    labels = labels != NULL ? labels : fw_dataset_find(dataset, "gas_name");
    for (size_t n = 0; n < dataset->count; n++) {
        DatasetVariable *variable = &dataset->variables[n];
        const size_t gases = fw_dataset_place(variable, "gas");
        if (variable->numeric && gases == NO_DIMENSION) {
            TRY(add_candidate(survey, variable, NULL, 0, error));
        } else if (!variable->numeric) {
            const Meaning meaning = fw_variable_meaning(variable, NULL, survey->naming, false);
            if (fw_heading_unit(&meaning.heading, &(Unit){0}, &(AmountForm){0})) {
                return BAD_INPUT(error, "%s: %s holds text, not numbers", variable->origin,
                                 variable->name);
            }
        } else if (labels != NULL && fw_word_listed(variable->name, "mole_fraction vmr")) {
            for (size_t gas = 0; gas < variable->sizes[gases] && gas <= MAX_PROFILE_GASES; gas++) {
                char label[GAS_NAME_SIZE];
                fw_dataset_label(labels, gas, label, sizeof label);
                TRY(label[0] != '\0' ? add_candidate(survey, variable, label, gas, error) : FW_OK);
            }
        }
    }
    return FW_OK;
}

/* Whether temperatures lie along this dimension, or in a file that overlays another, amounts. */
static bool carries_values(const GridSurvey *survey, GridAxis axis)
{
    for (size_t n = 0; n < survey->count; n++) {
        if (held_by(&survey->candidates[n]) >= HOLDS_TEMPERATURE &&
            lies_on(survey->candidates[n].variable, axis)) {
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
static fw_status find_steepest(GridSurvey *survey, bool pressures, fw_error *error)
{
    double most = 0.0;
    for (size_t n = 0; n < survey->count; n++) {
        const ProfileCandidate *candidate = &survey->candidates[n];
        const ProfileQuantity holds = held_by(candidate);
        if (!candidate->has_unit ||
            (pressures ? holds != HOLDS_PRESSURE : holds >= HOLDS_PRESSURE)) {
            continue;
        }
        for (size_t d = 0; d < candidate->variable->rank; d++) {
            const GridAxis axis = axis_of(candidate->variable, d);
            double spread = -1.0;
            if (axis.size > 0 && carries_values(survey, axis)) {
                TRY(measure_spread(survey->grid, candidate, d, &spread, error));
            }
            if (spread >= most) {
                most = spread;
                survey->grid->levels = axis;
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

static fw_status refuse_unit(const ProfileCandidate *candidate, fw_error *error)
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

static fw_status explain_no_levels(const GridSurvey *survey, fw_error *error)
{
    const Gridded *grid = survey->grid;
    bool has_values = false;
    for (size_t n = 0; n < survey->count; n++) {
        const ProfileCandidate *candidate = &survey->candidates[n];
        has_values = has_values || held_by(candidate) >= HOLDS_TEMPERATURE;
        if (held_by(candidate) <= HOLDS_PRESSURE && !candidate->has_unit) {
            return refuse_unit(candidate, error);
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

static fw_status find_levels(GridSurvey *survey, fw_error *error)
{
    Gridded *grid = survey->grid;
    for (size_t n = 0; n < survey->count && survey->hybrid == NULL; n++) {
        if (held_by(&survey->candidates[n]) >= HOLDS_TEMPERATURE) {
            survey->hybrid = fw_hybrid_find(&grid->dataset, survey->candidates[n].variable);
        }
    }
    if (survey->hybrid != NULL) {
        grid->levels = axis_of(survey->hybrid, 0);
    }
    for (int pressures = 1; pressures >= 0 && grid->levels.name == NULL; pressures--) {
        TRY(find_steepest(survey, pressures, error));
    }
    if (grid->levels.name == NULL) {
        return explain_no_levels(survey, error);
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
static void find_layers(GridSurvey *survey)
{
    Gridded *grid = survey->grid;
    for (size_t n = 0; n < survey->count && survey->hybrid == NULL; n++) {
        const DatasetVariable *variable = survey->candidates[n].variable;
        for (size_t d = 0;
             held_by(&survey->candidates[n]) >= HOLDS_TEMPERATURE && d < variable->rank; d++) {
            const GridAxis axis = axis_of(variable, d);
            bool apart = axis.size + 1 == grid->levels.size;
            for (size_t m = 0; apart && m < survey->count; m++) {
                const DatasetVariable *other = survey->candidates[m].variable;
                apart = !lies_on(other, axis) || !lies_on(other, grid->levels);
            }
            grid->layers = apart ? axis : grid->layers;
        }
    }
}

static bool is_altitude(const ProfileCandidate *candidate)
{
    return held_by(candidate) < HOLDS_PRESSURE;
}

/* A gas with no vertical dimension is well mixed. Humidity without one is that near the ground. */
static bool is_eligible(const GridSurvey *survey, const ProfileCandidate *candidate)
{
    const Gridded *grid = survey->grid;
    const DatasetVariable *variable = candidate->variable;
    if (survey->hybrid != NULL && held_by(candidate) <= HOLDS_PRESSURE && variable->rank == 1) {
        return false; /* a nominal value of each level */
    }
    return lies_on(variable, grid->levels) || held_by(candidate) == HOLDS_GAS ||
           (lies_on(variable, grid->layers) && !is_altitude(candidate));
}

static bool are_rivals(const Gridded *grid, const ProfileCandidate *a, const ProfileCandidate *b)
{
    if (is_altitude(a) || is_altitude(b)) {
        return is_altitude(a) && is_altitude(b);
    }
    return held_by(a) == held_by(b) &&
           (held_by(a) >= HOLDS_GAS
                ? strcmp(a->meaning.heading.gas, b->meaning.heading.gas) == 0
                : lies_on(a->variable, grid->layers) == lies_on(b->variable, grid->layers));
}

/* Of rivals, the higher counts. Values on layers are the ones that a radiation code used, and a
 * coordinate that varies between columns is truer than a nominal one. */
static int merit(const Gridded *grid, const ProfileCandidate *candidate)
{
    const DatasetVariable *variable = candidate->variable;
    const int vertical = lies_on(variable, grid->layers) ? 2 : lies_on(variable, grid->levels);
    const int keys[] = {candidate->meaning.evidence == BY_USER,
                        candidate->has_unit,
                        vertical,
                        (int)variable->rank,
                        held_by(candidate) == HOLDS_ALTITUDE,
                        candidate->meaning.evidence};
    int sum = 0;
    for (size_t n = 0; n < COUNT_OF(keys); n++) {
        sum = (FW_MAX_RANK + 1) * sum + keys[n];
    }
    return sum;
}

/* Among equals, the later one counts, as it does among files. */
static void choose_candidates(GridSurvey *survey)
{
    const Gridded *grid = survey->grid;
    for (size_t n = 0; n < survey->count; n++) {
        ProfileCandidate *candidate = &survey->candidates[n];
        candidate->chosen = is_eligible(survey, candidate);
        for (size_t m = 0; candidate->chosen && m < n; m++) {
            ProfileCandidate *earlier = &survey->candidates[m];
            if (earlier->chosen && are_rivals(grid, candidate, earlier)) {
                candidate->chosen = merit(grid, candidate) >= merit(grid, earlier);
                earlier->chosen = !candidate->chosen;
            }
        }
    }
}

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
static fw_status find_columns(GridSurvey *survey, fw_error *error)
{
    Gridded *grid = survey->grid;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t n = 0; n < survey->count; n++) {
            const ProfileCandidate *candidate = &survey->candidates[n];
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

static fw_status add_quantity(Gridded *grid, const ProfileCandidate *candidate, fw_error *error)
{
    DatasetVariable *variable = candidate->variable;
    GridQuantity *quantity = &grid->quantities[grid->quantity_count++];
    *quantity = (GridQuantity){.heading = candidate->meaning.heading,
                               .on_layers = lies_on(variable, grid->layers)};
    if (!fw_heading_unit(&quantity->heading, &quantity->unit, &quantity->form)) {
        return refuse_unit(candidate, error);
    }
    if (quantity->form == FORM_RELATIVE_HUMIDITY && strcmp(variable->name, "r") == 0) {
        quantity->form = FORM_RELATIVE_HUMIDITY_MIXED; /* ECMWF's name, and its definition */
    }
    const char *stray;
    if (!fw_gridded_bind(grid, variable, &quantity->values, &stray)) {
        return BAD_INPUT(error,
                         "%s: the dimension %s of %s does not fit the other variables; give them "
                         "all the same columns and levels",
                         variable->origin, stray, variable->name);
    }
    quantity->values.gas = candidate->gas;
    char name[LONGEST_HEADING] = "qc_";
    strncat(name, variable->name, sizeof name - sizeof "qc_");
    DatasetVariable *flags = fw_dataset_find(&grid->dataset, name);
    if (grid->sounding && flags != NULL && flags->numeric &&
        !fw_gridded_bind(grid, flags, &quantity->flags, &stray)) {
        quantity->flags.variable = NULL;
    }
    grid->isobaric = grid->isobaric || (held_by(candidate) == HOLDS_PRESSURE &&
                                        variable->rank == 1 && grid->axis_count > 0);
    return FW_OK;
}

static fw_status add_quantities(GridSurvey *survey, fw_error *error)
{
    Gridded *grid = survey->grid;
    grid->quantities = calloc(survey->count, sizeof *grid->quantities);
    if (grid->quantities == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (ProfileQuantity holds = HOLDS_ALTITUDE; holds <= HOLDS_RELATIVE_HUMIDITY; holds++) {
        for (size_t n = 0; n < survey->count; n++) {
            const ProfileCandidate *candidate = &survey->candidates[n];
            /* A short name with the unit of something else, such as a "dp" in Pa, is that. */
            const bool other = !candidate->has_unit && candidate->meaning.evidence == BY_NAME &&
                               candidate->meaning.heading.unit[0] != '\0' &&
                               holds != HOLDS_TEMPERATURE && holds != HOLDS_GAS;
            if (candidate->chosen && held_by(candidate) == holds && !other) {
                TRY(add_quantity(grid, candidate, error));
            }
        }
    }
    return FW_OK;
}

static bool is_used(const Gridded *grid, const DatasetVariable *variable)
{
    for (size_t n = 0; n < grid->quantity_count; n++) {
        if (strcmp(grid->quantities[n].values.variable->name, variable->name) == 0) {
            return true;
        }
    }
    return false;
}

static void warn_of_unused(const GridSurvey *survey, Warnings *warnings)
{
    const Gridded *grid = survey->grid;
    FoundQuantities found = {.altitude = true, .pressure = grid->hybrid.offset != NULL};
    for (size_t n = 0; n < grid->quantity_count; n++) {
        fw_heading_note(&grid->quantities[n].heading, &found);
    }
    char list[LONGEST_LIST] = "";
    for (size_t n = 0; n < grid->dataset.count; n++) {
        const DatasetVariable *variable = &grid->dataset.variables[n];
        if (!variable->numeric || is_used(grid, variable) || variable->rank == 0 ||
            !(lies_on(variable, grid->levels) || lies_on(variable, grid->layers)) ||
            fw_word_starts(variable->name, "qc_") || fw_word_ends(variable->name, "_hl")) {
            continue;
        }
        if (strstr(variable->name, "cloud_fraction") != NULL ||
            fw_heading_looks_like_data(variable->name, variable->units, found)) {
            fw_word_list_add(list, sizeof list, variable->name);
        }
    }
    if (list[0] != '\0') {
        fw_warn(warnings,
                "%s: variables not used: %s. The sky is clear; name a gas among them with "
                "atmosphere.variables",
                grid->name, list);
    }
}

static fw_status survey_grid(GridSurvey *survey, Warnings *warnings, fw_error *error)
{
    Gridded *grid = survey->grid;
    TRY(list_candidates(survey, error));
    TRY(find_levels(survey, error));
    find_layers(survey);
    choose_candidates(survey);
    TRY(find_columns(survey, error));
    TRY(add_quantities(survey, error));
    bool placed = false;
    for (size_t n = 0; n < grid->quantity_count; n++) {
        placed = placed || grid->quantities[n].heading.holds == HOLDS_PRESSURE;
    }
    char surface[LONGEST_HEADING] = "";
    if (survey->hybrid != NULL && !placed) {
        TRY(fw_hybrid_read(grid, survey->hybrid, surface, error));
    }
    fw_gridded_survey_site(grid, survey->naming, surface, warnings);
    const SiteValue needed = grid->hybrid.altitude ? SITE_SURFACE_ALTITUDE : SITE_SURFACE_PRESSURE;
    if (grid->hybrid.offset != NULL && grid->site[needed].variable == NULL) {
        return BAD_INPUT(error,
                         "%s: its levels follow the ground, and need the surface %s%s%s with its "
                         "unit, on the same grid; add the file that has it to atmosphere.profile",
                         grid->name, grid->hybrid.altitude ? "altitude" : "pressure",
                         surface[0] != '\0' ? " " : "", surface);
    }
    warn_of_unused(survey, warnings);
    return FW_OK;
}

fw_status fw_gridded_survey(Gridded *grid, const Naming *naming, Warnings *warnings,
                            fw_error *error)
{
    if (fw_dataset_find(&grid->dataset, "PHB") != NULL) {
        return BAD_INPUT(error,
                         "%s is WRF output, whose perturbations farwing does not read; save the "
                         "full pressure, temperature and humidity with wrf-python or xWRF",
                         grid->name);
    }
    GridSurvey survey = {.grid = grid, .naming = naming};
    grid->kind = grid->dataset.file_count > 0 ? "netCDF" : "arrays";
    for (size_t n = 0; n < COUNT_OF(conventions); n++) {
        if (fw_dataset_find(&grid->dataset, conventions[n].variable) != NULL) {
            grid->kind = conventions[n].kind;
            grid->dry = conventions[n].dry;
            grid->si = conventions[n].si;
        }
    }
    const fw_status status = survey_grid(&survey, warnings, error);
    free(survey.candidates);
    return status;
}
