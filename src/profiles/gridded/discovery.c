/* Chooses the variables that make the profile. */
#include "profiles/gridded/discovery.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/limits.h"
#include "base/word.h"

/* Files that are known by one variable. Radiation codes give amounts per dry air. */
static const struct {
    const char *variable;
    const char *kind;
    bool dry;
    bool si; /* a variable with no unit is in SI units */
} conventions[] = {{"pres_level", "RFMIP input", true, false},
                   {"pressure_hl", "ecRad or CKDMIP input", true, true},
                   {"tdry", "ARM sonde", false, false}};

static fw_status add_candidate(GridDiscovery *discovery, DatasetVariable *variable,
                               const char *label, size_t gas, fw_error *error)
{
    const Meaning meaning =
        fw_variable_meaning(variable, label, discovery->naming, discovery->grid->si);
    if (meaning.evidence == 0) {
        return FW_OK;
    }
    if (!ARRAY_RESERVE(discovery->candidates, discovery->capacity, discovery->count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    discovery->candidates[discovery->count++] =
        (ProfileCandidate){variable, gas, meaning,
                           fw_heading_unit(&meaning.heading, &(Unit){0}, &(AmountForm){0}), false};
    return FW_OK;
}

/* A result of farwing has all its gases in one variable. */
static fw_status list_candidates(GridDiscovery *discovery, fw_error *error)
{
    const Dataset *dataset = &discovery->grid->dataset;
    const DatasetVariable *labels = fw_dataset_find(dataset, "gas");
    labels = labels != NULL ? labels : fw_dataset_find(dataset, "gas_name");
    for (size_t n = 0; n < dataset->count; n++) {
        DatasetVariable *variable = &dataset->variables[n];
        const size_t gases = fw_dataset_place(variable, "gas");
        if (variable->numeric && gases == NO_DIMENSION) {
            TRY(add_candidate(discovery, variable, NULL, 0, error));
        } else if (!variable->numeric) {
            const Meaning meaning = fw_variable_meaning(variable, NULL, discovery->naming, false);
            if (fw_heading_unit(&meaning.heading, &(Unit){0}, &(AmountForm){0})) {
                return BAD_INPUT(error, "%s: %s holds text, not numbers", variable->origin,
                                 variable->name);
            }
        } else if (labels != NULL && fw_word_listed(variable->name, "mole_fraction vmr")) {
            for (size_t gas = 0; gas < variable->sizes[gases] && gas <= MAX_PROFILE_GASES; gas++) {
                char label[GAS_NAME_SIZE];
                fw_dataset_label(labels, gas, label, sizeof label);
                TRY(label[0] != '\0' ? add_candidate(discovery, variable, label, gas, error)
                                     : FW_OK);
            }
        }
    }
    return FW_OK;
}

static bool is_altitude(const ProfileCandidate *candidate)
{
    return held_by(candidate) < HOLDS_PRESSURE;
}

/* A gas with no vertical dimension is well mixed. Humidity without one is that near the ground. */
static bool is_eligible(const GridDiscovery *discovery, const ProfileCandidate *candidate)
{
    const Gridded *grid = discovery->grid;
    const DatasetVariable *variable = candidate->variable;
    if (discovery->hybrid != NULL && held_by(candidate) <= HOLDS_PRESSURE && variable->rank == 1) {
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
static void choose_candidates(GridDiscovery *discovery)
{
    const Gridded *grid = discovery->grid;
    for (size_t n = 0; n < discovery->count; n++) {
        ProfileCandidate *candidate = &discovery->candidates[n];
        candidate->chosen = is_eligible(discovery, candidate);
        for (size_t m = 0; candidate->chosen && m < n; m++) {
            ProfileCandidate *earlier = &discovery->candidates[m];
            if (earlier->chosen && are_rivals(grid, candidate, earlier)) {
                candidate->chosen = merit(grid, candidate) >= merit(grid, earlier);
                earlier->chosen = !candidate->chosen;
            }
        }
    }
}

static fw_status add_quantity(Gridded *grid, const ProfileCandidate *candidate, fw_error *error)
{
    DatasetVariable *variable = candidate->variable;
    GridQuantity *quantity = &grid->quantities[grid->quantity_count++];
    *quantity = (GridQuantity){.heading = candidate->meaning.heading,
                               .on_layers = lies_on(variable, grid->layers)};
    if (!fw_heading_unit(&quantity->heading, &quantity->unit, &quantity->form)) {
        return fw_discovery_refuse_unit(candidate, error);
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

static fw_status add_quantities(GridDiscovery *discovery, fw_error *error)
{
    Gridded *grid = discovery->grid;
    grid->quantities = calloc(discovery->count, sizeof *grid->quantities);
    if (grid->quantities == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (ProfileQuantity holds = HOLDS_ALTITUDE; holds <= HOLDS_RELATIVE_HUMIDITY; holds++) {
        for (size_t n = 0; n < discovery->count; n++) {
            const ProfileCandidate *candidate = &discovery->candidates[n];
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

static void warn_of_unused(const GridDiscovery *discovery, Warnings *warnings)
{
    const Gridded *grid = discovery->grid;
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

static fw_status discover_grid(GridDiscovery *discovery, Warnings *warnings, fw_error *error)
{
    Gridded *grid = discovery->grid;
    TRY(list_candidates(discovery, error));
    TRY(fw_discover_vertical(discovery, error));
    choose_candidates(discovery);
    TRY(fw_discover_columns(discovery, error));
    TRY(add_quantities(discovery, error));
    bool placed = false;
    bool is_result = false; /* of farwing, whose other variables are no input */
    grid->only_layer_temperatures = !grid->dry;
    for (size_t n = 0; n < grid->quantity_count; n++) {
        const GridQuantity *quantity = &grid->quantities[n];
        placed = placed || quantity->heading.holds == HOLDS_PRESSURE;
        is_result = is_result || strcmp(quantity->values.variable->name, "mole_fraction") == 0;
        if (quantity->on_layers && quantity->heading.holds != HOLDS_TEMPERATURE) {
            grid->only_layer_temperatures = false;
        }
    }
    char surface[LONGEST_HEADING] = "";
    if (discovery->hybrid != NULL && !placed) {
        TRY(fw_hybrid_read(grid, discovery->hybrid, surface, error));
    }
    fw_gridded_discover_site(grid, discovery->naming, surface, warnings);
    const SiteValue needed = grid->hybrid.altitude ? SITE_SURFACE_ALTITUDE : SITE_SURFACE_PRESSURE;
    if (grid->hybrid.offset != NULL && grid->site[needed].variable == NULL) {
        return BAD_INPUT(error,
                         "%s: its levels follow the ground, and need the surface %s%s%s with its "
                         "unit, on the same grid; add the file that has it to atmosphere.profile",
                         grid->name, grid->hybrid.altitude ? "altitude" : "pressure",
                         surface[0] != '\0' ? " " : "", surface);
    }
    warn_of_unused(discovery, is_result ? NULL : warnings);
    return FW_OK;
}

/* In a result with an equilibrium, the final state takes the names of the starting one. */
static void take_final_state(Dataset *dataset)
{
    const char *prefix = "equilibrium_";
    for (size_t n = 0; n < dataset->count; n++) {
        DatasetVariable *final = &dataset->variables[n];
        if (fw_word_starts(final->name, prefix)) {
            DatasetVariable *start = fw_dataset_find(dataset, final->name + strlen(prefix));
            if (start != NULL) {
                start->name = start->standard_name = "";
            }
            final->name += strlen(prefix);
        }
    }
}

fw_status fw_gridded_discover(Gridded *grid, const Naming *naming, Warnings *warnings,
                              fw_error *error)
{
    if (fw_dataset_find(&grid->dataset, "PHB") != NULL) {
        return BAD_INPUT(error,
                         "%s is WRF output, whose perturbations farwing does not read; save the "
                         "full pressure, temperature and humidity with wrf-python or xWRF",
                         grid->name);
    }
    if (fw_dataset_find(&grid->dataset, "equilibrium_altitude") != NULL) {
        take_final_state(&grid->dataset);
    }
    GridDiscovery discovery = {.grid = grid, .naming = naming};
    grid->kind = grid->dataset.file_count > 0 ? "netCDF" : "arrays";
    for (size_t n = 0; n < COUNT_OF(conventions); n++) {
        if (fw_dataset_find(&grid->dataset, conventions[n].variable) != NULL) {
            grid->kind = conventions[n].kind;
            grid->dry = conventions[n].dry;
            grid->si = conventions[n].si;
        }
    }
    const fw_status status = discover_grid(&discovery, warnings, error);
    free(discovery.candidates);
    return status;
}
