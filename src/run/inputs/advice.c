/* Warnings of what is allowed, but probably not meant. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/word.h"
#include "run/inputs/earth.h"
#include "run/inputs/loading.h"

/* cm-1. A list that was cut to the range may end this far inside it, for lack of lines. */
/* The ratio of a layer's pressures, about 1.7 km, from which an equilibrium's warming errs by over
 * 8 %. It counts below this share of the surface's pressure, where the vapour is. */
#define THICK_LAYER 1.25
#define MOIST_SHARE 0.35
#define COVERAGE_MARGIN 10.0
/* cm-1. A list that starts below this is taken to start at zero. */
#define LOWEST_LINES 30.0
#define MT_CKD_CUTOFF 25.0 /* cm-1 */
/* At the ground, every trace gas of Earth's stays below this mole fraction. */
#define TRACE_FRACTION 1e-6

enum {
    LIST_BYTES = 500,
    /* A profile with more trace gases than this is a climatology of all that there is, such as
     * AFGL's or RFMIP's, and was not made for their sake. */
    FEW_TRACE_GASES = 4
};

static bool is_major(const char *gas)
{
    double low = 0.0;
    double high = 0.0;
    return fw_earth_line_span(gas, &low, &high);
}

/* The gases that fill cells and atmospheres have no lines, or too weak ones to miss. On Earth,
 * earth.c answers for the major gases. */
static bool needs_no_word(const Profile *profile, const char *gas)
{
    static const char *const fillers[] = {"N2", "Ar", "He", "H2"};
    for (size_t i = 0; i < sizeof fillers / sizeof *fillers; i++) {
        if (strcmp(gas, fillers[i]) == 0) {
            return true;
        }
    }
    return (is_major(gas) && fw_earth_is_profile(profile));
}

/* Whether only a climatology brought the gas in. `typed` are those of cells and scenarios. */
static bool is_incidental(const Config *config, const Profile *profile, const StringArray *typed,
                          const char *gas)
{
    const ProfileGas *given = profile != NULL ? fw_profile_gas(profile, gas) : NULL;
    if (given == NULL || given->fraction[0] > TRACE_FRACTION || fw_gases_hold(typed, gas)) {
        return false;
    }
    for (size_t i = 0; i < config->atmosphere.set_count; i++) {
        if (fw_word_equal(config->atmosphere.set[i].gas, gas)) {
            return false;
        }
    }
    size_t trace_count = 0;
    for (size_t g = 0; g < profile->gas_count; g++) {
        trace_count += !needs_no_word(profile, profile->gases[g].name);
    }
    return trace_count > FEW_TRACE_GASES;
}

static void warn_of_missing_lines(const Inputs *inputs, const Profile *profile,
                                  const StringArray *amounts, Warnings *warnings)
{
    const Config *config = inputs->config;
    StringArray typed = {0};
    (void)fw_gases_with_amounts(config, NULL, &typed, NULL);
    char list[LIST_BYTES] = "";
    for (size_t i = 0; i < amounts->count; i++) {
        const char *gas = amounts->items[i];
        if (fw_gases_absorber(inputs, gas) == NULL && !fw_gases_has_cross_sections(config, gas) &&
            !needs_no_word(profile, gas) && !is_incidental(config, profile, &typed, gas)) {
            fw_word_list_add(list, sizeof list, gas);
        }
    }
    fw_strings_free(&typed);
    if (list[0] != '\0') {
        fw_warn(warnings,
                "these gases have an amount but no lines, so their bands are missing: %s; add "
                "their lines or cross-sections, or list the gases you want under `gases`",
                list);
    }
}

/* A cell says what it holds, and the downloads were not chosen for this run. */
static void warn_of_missing_amounts(const Inputs *inputs, const Profile *profile,
                                    const StringArray *amounts, Warnings *warnings)
{
    if (profile == NULL || (inputs->lines != NULL && !fw_config_has(inputs->config, "lines"))) {
        return;
    }
    char list[LIST_BYTES] = "";
    for (int molecule = 1; molecule <= MOLECULE_COUNT; molecule++) {
        const char *gas = fw_gas_of_molecule(molecule)->name;
        const bool has_lines = inputs->lines != NULL
                                   ? (inputs->lines->molecules >> molecule & 1U) != 0
                                   : fw_gases_absorber(inputs, gas) != NULL;
        if (has_lines && !fw_gases_hold(amounts, gas) && fw_gases_any_part(inputs, gas) == NULL &&
            !needs_no_word(profile, gas)) {
            fw_word_list_add(list, sizeof list, gas);
        }
    }
    if (list[0] != '\0') {
        fw_warn(warnings,
                "these gases have lines but no amount, so they are left out: %s; give their "
                "amounts, or list the gases you want under `gases`",
                list);
    }
}

static void warn_of_amounts(const Inputs *inputs, const Profile *profile,
                            const StringArray *amounts, Warnings *warnings)
{
    fw_earth_warn_of_lacks(inputs, profile, amounts, warnings);
    if (inputs->config->gases == NULL) {
        warn_of_missing_lines(inputs, profile, amounts, warnings);
        warn_of_missing_amounts(inputs, profile, amounts, warnings);
    }
}

fw_status fw_inputs_check_profile(const Inputs *inputs, const Profile *profile, Warnings *warnings,
                                  fw_error *error)
{
    StringArray amounts = {0};
    const fw_status status = fw_gases_with_amounts(inputs->config, profile, &amounts, error);
    if (status == FW_OK) {
        warn_of_amounts(inputs, profile, &amounts, warnings);
    }
    fw_strings_free(&amounts);
    return status;
}

static void warn_of_pairing(const Loading *loading)
{
    const Config *config = loading->config;
    const Absorber *water = fw_gases_absorber(loading->inputs, "H2O");
    if (config->tables.continuum != CONTINUUM_MT_CKD || water == NULL) {
        return;
    }
    const ModelOptions *options = &water->options;
    if (options->kind != MODEL_TRUNCATED || !options->pedestal || options->cutoff > MT_CKD_CUTOFF) {
        fw_warn(loading->warnings,
                "double counting: the MT_CKD continuum already holds the pedestals of H2O's lines "
                "and their wings beyond 25 cm-1; pair it with `truncated`, cutoff 25 and pedestal "
                "true, or set `continuum: none`");
    } else if (options->cutoff < MT_CKD_CUTOFF) {
        fw_warn(loading->warnings,
                "H2O's lines are cut at %g cm-1, but the MT_CKD continuum holds only what lies "
                "beyond 25 cm-1, so some absorption is missing",
                options->cutoff);
    } else if (config->model.kind != MODEL_TRUNCATED && config->model.kind != MODEL_AUTO &&
               !fw_config_has(config, "per_gas.H2O.model")) {
        fw_warn(loading->warnings,
                "H2O uses `truncated` and not `%s`, to avoid double counting with the MT_CKD "
                "continuum; per_gas.H2O.model chooses its model",
                fw_model_traits(config->model.kind)->name);
    }
}

/* Whether a list stops short of the range. Even HITRAN's whole lists end somewhere, so in Earth's
 * atmosphere a major gas's need not go beyond its bands. */
static bool stops_short(const Loading *loading, const LineList *lines)
{
    double low = loading->inputs->low;
    double high = loading->inputs->high;
    double bands_low = 0.0;
    double bands_high = INFINITY;
    if (needs_no_word(loading->profile, lines->gas) &&
        !fw_earth_line_span(lines->gas, &bands_low, &bands_high)) {
        return false;
    }
    low = fmax(low, bands_low);
    high = fmin(high, bands_high);
    const double first = lines->position[0];
    return low <= high && ((first > LOWEST_LINES && first > low + COVERAGE_MARGIN) ||
                           lines->position[lines->count - 1] < high - COVERAGE_MARGIN);
}

static void warn_of_coverage(const Loading *loading)
{
    const Inputs *inputs = loading->inputs;
    char list[LIST_BYTES] = "";
    bool any_inside = inputs->absorber_count == 0;
    for (size_t i = 0; i < loading->list_count; i++) {
        const LineList *lines = loading->lists[i];
        if (lines->count == 0 || fw_gases_any_part(inputs, lines->gas) == NULL) {
            continue;
        }
        const double first = lines->position[0];
        const double last = lines->position[lines->count - 1];
        any_inside = any_inside || fw_line_list_search(lines, inputs->low - COVERAGE_MARGIN) <
                                       fw_line_list_search(lines, inputs->high + COVERAGE_MARGIN);
        if (stops_short(loading, lines)) {
            char span[96];
            fw_format(span, sizeof span, "%s %.6g to %.6g", lines->gas, first, last);
            fw_word_list_add(list, sizeof list, span);
        }
    }
    if (list[0] != '\0') {
        fw_warn(loading->warnings,
                "the line list does not cover the range, %.6g to %.6g cm-1: it has %s cm-1; "
                "beyond that there are no lines, only far wings",
                inputs->low, inputs->high, list);
    } else if (!any_inside) {
        fw_warn(loading->warnings,
                "the line list does not cover the range: it has no lines from %.6g to %.6g cm-1, "
                "so only far wings count there",
                inputs->low, inputs->high);
    }
}

static void warn_of_unused_keys(const Loading *loading)
{
    const Config *config = loading->config;
    const Inputs *inputs = loading->inputs;
    const char *gas = NULL;
    for (size_t i = 0; (gas = fw_tables_gas(inputs->tables, i)) != NULL; i++) {
        const bool named = fw_config_has(config, "cia") ||
                           fw_gases_has_cross_sections(config, gas) ||
                           (fw_config_has(config, "continuum") && strcmp(gas, "H2O") == 0 &&
                            config->tables.continuum != CONTINUUM_NONE);
        if (named && !fw_gases_hold(&inputs->names, gas)) {
            fw_warn(loading->warnings, "the continuum or table for %s adds nothing, since %s", gas,
                    config->gases != NULL ? "the gas is not among those chosen"
                                          : "the gas has no amount");
        }
    }
    for (size_t i = 0; i < config->per_gas_count; i++) {
        char key[64];
        gas = config->per_gas[i].gas;
        fw_format(key, sizeof key, "per_gas.%s", gas);
        if (fw_config_has(config, key) && fw_gases_any_part(inputs, gas) == NULL) {
            fw_warn(loading->warnings, "%s has no effect, since the run has no lines of %s", key,
                    gas);
        }
    }
}

static void warn_of_cold_cells(const Config *config, Warnings *warnings)
{
    for (size_t p = 0; p < config->path_count; p++) {
        const PathOptions *path = &config->paths[p];
        if (path->kind == PATH_CELL && path->temperature < COLDEST_LIKELY) {
            fw_warn(warnings, "the cell \"%s\" is at %g K; for Celsius, write \"%g C\"", path->name,
                    path->temperature, path->temperature);
        }
    }
}

static void warn_of_thick_layers(const Loading *loading)
{
    const Profile *profile = loading->profile;
    for (size_t level = 0;
         loading->config->has_equilibrium && profile != NULL && level + 1 < profile->level_count;
         level++) {
        const double *pressure = profile->pressure + level;
        if (pressure[0] > MOIST_SHARE * profile->pressure[0] &&
            pressure[0] > THICK_LAYER * pressure[1]) {
            fw_warn(loading->warnings,
                    "the layer from %.4g to %.4g hPa is so thick that the equilibrium may be some "
                    "K too warm, "
                    "and its warming a tenth or more too high; give levels about 1 km apart in the "
                    "troposphere",
                    0.01 * pressure[0], 0.01 * pressure[1]);
            return;
        }
    }
}

void fw_advise(const Loading *loading)
{
    if (loading->config->purpose == PURPOSE_RUN) {
        warn_of_amounts(loading->inputs, loading->profile, &loading->amounts, loading->warnings);
    }
    warn_of_pairing(loading);
    warn_of_coverage(loading);
    fw_broadening_advise(loading);
    warn_of_unused_keys(loading);
    warn_of_cold_cells(loading->config, loading->warnings);
    warn_of_thick_layers(loading);
}
