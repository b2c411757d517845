/* Defaults, and the checks that take more than one key. */
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/isotopologue.h"
#include "base/number.h"
#include "column/variables.h"
#include "config/key.h"

static const Node *given(const Config *config, const char *key)
{
    return fw_node_find(config->document->root, key, NULL);
}

/* The node of a list's entry, where one value may stand for a list of one. */
static const Node *entry_node(const Node *list, size_t index)
{
    const Node *entry = list->kind == NODE_LIST ? list->first : list;
    while (index-- > 0) {
        entry = entry->next;
    }
    return entry;
}

#define REFUSE_KEY(config, key, error, ...)                                                        \
    fw_config_locate(config, key, BAD_INPUT(error, __VA_ARGS__), error)

fw_status fw_config_preset(Config *config, fw_error *error)
{
    config->tolerance = 1e-3;
    config->model = fw_model_defaults();
    config->model.kind = MODEL_AUTO;
    config->fluxes.angles = FLUX_DEFAULT_ANGLES;
    config->sun.spectrum = BLACK_BODY_SUN;
    config->equilibrium = (EquilibriumOptions){6.5, WATER_MANABE};
    static const char *const usual[] = {"transmittance", "radiance", "brightness_temperature"};
    config->variables = usual;
    config->variable_count = COUNT_OF(usual);
    return config->purpose == PURPOSE_ARRAYS ? FW_OK : fw_config_preset_downloads(config, error);
}

/* MT_CKD is what remains after truncated lines with the pedestal removed, so it pairs with them. */
ModelOptions fw_config_inherited_model(const Config *config, const char *gas, const Node *entry)
{
    ModelOptions options = config->model;
    const bool names_model = entry != NULL && fw_node_find(entry, "model", NULL) != NULL;
    /* A cross-section is of one gas, so there the top level's model is a choice for that gas. */
    const bool chosen =
        names_model || (config->purpose == PURPOSE_CROSS_SECTION && given(config, "model") != NULL);
    if (config->tables.continuum == CONTINUUM_MT_CKD && strcmp(gas, "H2O") == 0 && !chosen &&
        options.kind != MODEL_TRUNCATED) {
        options = fw_model_defaults();
        options.kind = MODEL_TRUNCATED;
        options.groups_given = config->model.groups_given;
        options.doppler = config->model.doppler;
        options.cutoff = config->model.cutoff;
        options.pedestal = config->model.pedestal;
    }
    return options;
}

static fw_status add_water_entry(Config *config, fw_error *error)
{
    if (config->tables.continuum != CONTINUUM_MT_CKD ||
        fw_config_model(config, "H2O") != &config->model) {
        return FW_OK;
    }
    GasModel *entries =
        fw_document_allocate(config->document, config->per_gas_count + 1, sizeof *entries);
    if (entries == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < config->per_gas_count; i++) {
        entries[i] = config->per_gas[i];
    }
    entries[config->per_gas_count++] =
        (GasModel){"H2O", fw_config_inherited_model(config, "H2O", NULL)};
    config->per_gas = entries;
    return FW_OK;
}

/* The key at fault in options that were refused: the first without which they would pass. */
static const char *model_culprit(ModelOptions options)
{
    const ModelOptions usual = fw_model_defaults();
    options.speed_dependence = usual.speed_dependence;
    if (fw_model_check(&options, NULL) == FW_OK) {
        return "speed_dependence";
    }
    options.dicke = usual.dicke;
    return fw_model_check(&options, NULL) == FW_OK ? "dicke" : "coupling";
}

static fw_status check_model(const Config *config, const char *gas, fw_error *error)
{
    const fw_status status = fw_model_check(fw_config_model(config, gas), error);
    if (status != FW_BAD_INPUT) {
        return status;
    }
    const Node *entry = fw_node_child(given(config, "per_gas"), gas);
    if (entry != NULL) {
        return fw_node_blame(entry, status, error);
    }
    const char *key = model_culprit(*fw_config_model(config, gas));
    return fw_config_locate(config, given(config, key) != NULL ? key : "model", status, error);
}

static fw_status resolve_models(Config *config, fw_error *error)
{
    TRY(add_water_entry(config, error));
    for (size_t i = 0; i < config->per_gas_count; i++) {
        const char *gas = config->per_gas[i].gas;
        const Gas *whole = fw_gas_whole(fw_gas_find(gas));
        if (whole != NULL && strcmp(whole->name, gas) != 0) {
            return REFUSE_KEY(config, "per_gas", error,
                              "per_gas: %s takes the model of its whole gas; set that of %s", gas,
                              whole->name);
        }
        TRY(check_model(config, gas, error));
    }
    for (size_t i = 0; i < config->gas_count; i++) {
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(config->gases[i], config->gases[earlier]) == 0) {
                return REFUSE_KEY(config, "gases", error, "gases: %s is listed twice",
                                  config->gases[i]);
            }
        }
        TRY(check_model(config, config->gases[i], error));
    }
    return config->gases == NULL ? check_model(config, "", error) : FW_OK;
}

static bool from_file(const Node *node)
{
    return node != NULL && node->place.origin->kind == ORIGIN_FILE;
}

/* Points and a range exclude each other, but a setting of one replaces the file's other. */
static fw_status choose_points_or_range(Config *config, fw_error *error)
{
    SpectrumOptions *spectrum = &config->spectrum;
    const Node *range = given(config, "spectrum.range");
    const Node *points = given(config, "spectrum.points");
    if (range == NULL && points == NULL && config->channel_count == 0) {
        return REFUSE_KEY(config, "spectrum", error,
                          "spectrum needs a range or points, as in spectrum: {range: [500, 850]}");
    }
    if (points == NULL) {
        return FW_OK;
    }
    if (range != NULL && from_file(points) && !from_file(range)) {
        spectrum->points = NULL;
        spectrum->point_count = 0;
        return FW_OK;
    }
    static const char *const others[] = {"spectrum.range", "spectrum.step", "spectrum.average"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        const Node *other = given(config, others[i]);
        if (other != NULL && (from_file(points) || !from_file(other))) {
            return REFUSE(other, error, "this cannot go with single points; give one or the other");
        }
    }
    spectrum->low = spectrum->high = spectrum->step = spectrum->average = 0.0;
    return FW_OK;
}

fw_status fw_config_check_spectrum(Config *config, fw_error *error)
{
    TRY(choose_points_or_range(config, error));
    /* The keys are added one by one, so that the first refusal is of the last one added. */
    const SpectrumOptions *whole = &config->spectrum;
    SpectrumOptions part = *whole;
    part.step = part.average = 0.0;
    TRY(fw_config_locate(config, whole->points != NULL ? "spectrum.points" : "spectrum.range",
                         fw_spectrum_check(&part, error), error));
    part.step = whole->step;
    TRY(fw_config_locate(config, "spectrum.step", fw_spectrum_check(&part, error), error));
    return fw_config_locate(config, "spectrum.average", fw_spectrum_check(whole, error), error);
}

static fw_status check_spectral_uses(const Config *config, fw_error *error)
{
    const SpectrumOptions *spectrum = &config->spectrum;
    if (config->has_instrument && (spectrum->points != NULL || spectrum->average > 0.0)) {
        return REFUSE_KEY(config, "instrument", error,
                          "an instrument cannot go with spectrum.%s; remove one, or set it to null",
                          spectrum->points != NULL ? "points" : "average");
    }
    if (config->has_fluxes && spectrum->points != NULL) {
        return REFUSE_KEY(config, "spectrum.points", error,
                          "fluxes are integrals, so they need spectrum.range and not points");
    }
    if (config->purpose == PURPOSE_ARRAYS && spectrum->points == NULL && spectrum->step == 0.0 &&
        spectrum->average == 0.0 && !config->has_instrument) {
        return REFUSE_KEY(config, "spectrum", error,
                          "a plan needs spectrum.step, since its points are fixed before its runs");
    }
    return FW_OK;
}

static fw_status check_path(const PathOptions *path, const Node *node, fw_error *error)
{
    const char *kind = fw_path_kind_names[path->kind];
    for (const Key *key = fw_path_keys; key->name != NULL; key++) {
        const Node *value = fw_node_find(node, key->name, NULL);
        const bool applies = key->applies == NULL || key->applies(path);
        if (value != NULL && !applies) {
            return REFUSE(value, error, "a path of type %s has no %s; change the type or remove it",
                          kind, key->name);
        }
        if (value == NULL && applies && key->required) {
            return REFUSE(node, error, "a path of type %s needs its %s, as in \"%s: %s\"", kind,
                          key->name, key->name, key->example);
        }
    }
    static const char *const rivals[][2] = {{"angle", "elevation"}, {"length", "end"}};
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        if (fw_node_find(node, rivals[i][0], NULL) != NULL &&
            fw_node_find(node, rivals[i][1], NULL) != NULL) {
            return REFUSE(node, error, "give either %s or %s, not both", rivals[i][0],
                          rivals[i][1]);
        }
    }
    if (path->kind == PATH_CELL && path->length == 0) {
        return REFUSE(node, error, "a path of type cell needs its length, as in \"length: 10 cm\"");
    }
    if (path->kind == PATH_CELL && path->amount_count == 0) {
        return REFUSE(node, error, "the cell holds no gas; give such as \"vmr: {CO2: 420 ppm}\"");
    }
    return FW_OK;
}

static bool is_taken(const PathOptions *paths, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (paths[i].name != NULL && strcmp(paths[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

/* An unnamed path is called after its type, with its number added if that name is taken. */
static fw_status name_path(Config *config, PathOptions *paths, size_t index, const Node *node,
                           fw_error *error)
{
    const char *name = paths[index].name;
    if (name != NULL) {
        return is_taken(paths, index, name)
                   ? REFUSE(node, error, "two paths have the name \"%s\"; rename one", name)
                   : FW_OK;
    }
    name = fw_path_kind_names[paths[index].kind];
    while (name != NULL && is_taken(paths, config->path_count, name)) {
        name = fw_document_adopt(config->document, fw_format_new("%s-%zu", name, index));
    }
    paths[index].name = name;
    return name == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

static fw_status resolve_paths(Config *config, fw_error *error)
{
    const Node *list = given(config, "paths");
    const Node *variables = given(config, "output.variables");
    bool listed = false;
    for (size_t i = 0; variables != NULL && i < config->variable_count; i++) {
        listed |= (fw_variable_find(config->variables[i])->needs & WITH_PATHS) != 0;
    }
    if (list == NULL && (!config->has_fluxes || listed)) {
        config->paths = fw_document_allocate(config->document, 1, sizeof *config->paths);
        if (config->paths == NULL) {
            return OUT_OF_MEMORY(error);
        }
        config->path_count = 1;
    }
    double low = 0.0;
    double high = 0.0;
    fw_spectrum_bounds(&config->spectrum, &low, &high);
    PathOptions *paths = (PathOptions *)config->paths;
    for (size_t i = 0; i < config->path_count; i++) {
        const Node *node = list == NULL ? config->document->root : entry_node(list, i);
        paths[i].microwave = high <= MICROWAVE_LIMIT;
        TRY(list == NULL ? FW_OK : check_path(&paths[i], node, error));
        TRY(name_path(config, paths, i, node, error));
    }
    if (config->path_count == 0) {
        if (listed) {
            return REFUSE(variables, error, "these spectra need a path, but `paths` is empty");
        }
        config->variable_count = variables != NULL ? config->variable_count : 0;
    }
    TRY(fw_config_resolve_sun(config, error));
    TRY(fw_config_resolve_jacobians(config, error));
    if (config->variable_count == 0 && !config->has_fluxes) {
        return REFUSE_KEY(config, variables != NULL ? "output.variables" : "paths", error,
                          "there is nothing to store; ask for a path's spectrum, or for fluxes");
    }
    return FW_OK;
}

/* Outside 50 to 40,000 cm-1 lies under 0.3 % of the Earth's light and of the sun's. */
static fw_status check_equilibrium(const Config *config, fw_error *error)
{
    if (!config->has_sun) {
        return REFUSE_KEY(config, "climate.equilibrium", error,
                          "an equilibrium needs sunlight; add such as \"sun: {zenith: 47.88, "
                          "irradiance: 510}\", and surface.albedo");
    }
    double low = 0.0;
    double high = 0.0;
    fw_spectrum_bounds(&config->spectrum, &low, &high);
    if (low > 50.0 || high < 40000.0) {
        return REFUSE_KEY(config, "spectrum.range", error,
                          "an equilibrium needs the whole spectrum, and not %g to %g cm-1; use "
                          "range: [10, 50000]",
                          low, high);
    }
    return FW_OK;
}

static fw_status resolve_scenarios(Config *config, fw_error *error)
{
    static const Scenario baseline = {.name = "baseline"};
    if (config->scenario_count == 0) {
        config->scenarios = &baseline;
        config->scenario_count = 1;
        return FW_OK;
    }
    Scenario *scenarios = (Scenario *)config->scenarios;
    for (size_t i = 0; i < config->scenario_count; i++) {
        if (scenarios[i].name == NULL) {
            scenarios[i].name =
                i == 0 ? baseline.name
                       : fw_document_adopt(config->document, fw_format_new("scenario-%zu", i));
        }
        if (scenarios[i].name == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    return FW_OK;
}

/* What needs an atmosphere, or null. */
static const char *atmosphere_user(const Config *config)
{
    if (config->has_fluxes) {
        return "fluxes need";
    }
    if (config->has_jacobians) {
        return "jacobians need";
    }
    for (size_t i = 0; i < config->variable_count; i++) {
        if (strcmp(config->variables[i], "level_transmittance") == 0) {
            return "level_transmittance needs";
        }
    }
    if (config->has_sun) {
        return "the sun needs";
    }
    if (config->path_count == 0) {
        return "optical_depth needs";
    }
    for (size_t i = 0; i < config->path_count; i++) {
        if (config->paths[i].kind != PATH_CELL) {
            return "a path that is not a cell needs";
        }
    }
    for (size_t i = 0; i < config->scenario_count; i++) {
        const Scenario *scenario = &config->scenarios[i];
        if (scenario->has_experiment || scenario->warming != 0.0) {
            return "a scenario's warming or experiment needs";
        }
    }
    return given(config, "atmosphere") != NULL ? "the keys under `atmosphere` need" : NULL;
}

fw_status fw_config_resolve(Config *config, fw_error *error)
{
    if (config->purpose == PURPOSE_DESCRIPTION) {
        return FW_OK;
    }
    if (config->adjust || config->feedback || config->has_equilibrium) {
        if (given(config, "fluxes") != NULL && !config->has_fluxes) {
            return REFUSE(given(config, "fluxes"), error, "`climate` needs fluxes; remove one");
        }
        config->has_fluxes = true;
    }
    TRY(fw_config_resolve_channels(config, error));
    TRY(fw_config_check_spectrum(config, error));
    TRY(check_spectral_uses(config, error));
    TRY(resolve_models(config, error));
    TRY(resolve_scenarios(config, error));
    if (config->purpose == PURPOSE_CROSS_SECTION) {
        return FW_OK;
    }
    TRY(resolve_paths(config, error));
    TRY(config->has_equilibrium ? check_equilibrium(config, error) : FW_OK);
    return config->profile_later ? FW_OK : fw_config_require_profile(config, error);
}

fw_status fw_config_require_profile(const Config *config, fw_error *error)
{
    const char *user = atmosphere_user(config);
    if (config->purpose == PURPOSE_RUN && config->atmosphere.profile_count == 0 && user != NULL) {
        return REFUSE_KEY(config, "atmosphere", error,
                          "%s atmosphere.profile; add such as "
                          "\"atmosphere: {profile: us-standard}\"",
                          user);
    }
    return FW_OK;
}
