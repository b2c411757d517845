/* Loads in order of cost, so that a cheap mistake is reported before lines are read. */
#include "run/inputs.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/word.h"
#include "io/file.h"
#include "run/inputs/earth.h"
#include "run/inputs/loading.h"

static fw_status find_range(const Loading *loading)
{
    const Config *config = loading->config;
    const SpectrumOptions *spectrum = &config->spectrum;
    Inputs *inputs = loading->inputs;
    fw_spectrum_bounds(spectrum, &inputs->low, &inputs->high);
    const ResponseRange range = {spectrum->unit, spectrum->low, spectrum->high};
    if (config->channel_count > 0) {
        return fw_response_for_channels(config->channels, config->channel_count, range,
                                        &inputs->instrument, loading->error);
    }
    if (!config->has_instrument) {
        return FW_OK;
    }
    const fw_status status =
        fw_response_for_instrument(&config->instrument, range, &inputs->instrument, loading->error);
    TRY(fw_config_locate(config, "instrument", status, loading->error));
    if (fw_response_unread_columns(inputs->instrument) > 0) {
        fw_warn(loading->warnings,
                "%s has further columns of numbers, which are not used; the response is the "
                "column headed `response`, or else the first beside the offsets",
                config->instrument.file);
    }
    const ResponseRange wide = fw_response_input_range(inputs->instrument);
    const double one_end = fw_spectral_to_wavenumber(wide.unit, wide.low);
    const double other_end = fw_spectral_to_wavenumber(wide.unit, wide.high);
    inputs->low = fmin(one_end, other_end);
    inputs->high = fmax(one_end, other_end);
    return FW_OK;
}

/* A file that is missing is the fault of the key that names it. */
static fw_status expect_file(const Loading *loading, const char *key, const char *path)
{
    if (path == NULL || path[0] != '/' || fw_file_exists(path)) {
        return FW_OK;
    }
    char first = 0;
    size_t count = 0;
    const fw_status status = fw_file_head(path, &first, 1, &count, loading->error);
    fw_error_prefix(loading->error, "%s: ", key);
    return fw_config_locate(loading->config, key, status, loading->error);
}

static fw_status expect_files(const Loading *loading)
{
    const Config *config = loading->config;
    for (size_t i = 0; fw_config_has(config, "lines") && i < config->line_count; i++) {
        TRY(expect_file(loading, "lines", config->lines[i]));
    }
    for (size_t i = 0; i < config->tables.cia_count; i++) {
        TRY(expect_file(loading, "cia", config->tables.cia[i]));
    }
    for (size_t i = 0; i < config->tables.cross_section_count; i++) {
        TRY(expect_file(loading, "cross_sections", config->tables.cross_sections[i].path));
    }
    TRY(expect_file(loading, "surface.emissivity", config->atmosphere.surface.emissivity.file));
    TRY(expect_file(loading, "surface.albedo", config->atmosphere.surface.albedo.file));
    TRY(expect_file(loading, "sun.spectrum", config->sun.spectrum));
    const char *continuum = config->tables.continuum_path;
    if (continuum != NULL && !fw_file_exists(continuum)) {
        fw_error_set(loading->error,
                     "continuum: %s: no such file; name MT_CKD's netCDF file, which `farwing "
                     "download --continuum` gets, or rosenkranz98, or none",
                     continuum);
        return fw_config_locate(config, "continuum", FW_BAD_INPUT, loading->error);
    }
    return FW_OK;
}

static bool is_missing(const char *profile)
{
    return profile != NULL && !fw_atmosphere_is_builtin(profile) && !fw_file_exists(profile);
}

/* The key to blame if the atmosphere is refused. Null if the fault lies in a file's contents. */
static const char *atmosphere_culprit(const AtmosphereOptions *options)
{
    if (options->surface.has_temperature && options->surface.temperature <= COLDEST_LIKELY) {
        return "surface.temperature";
    }
    for (size_t i = 0; i < options->profile_count; i++) {
        if (is_missing(options->profiles[i])) {
            return "atmosphere.profile";
        }
    }
    return is_missing(options->above) ? "atmosphere.above" : NULL;
}

static fw_status open_atmosphere(Loading *loading)
{
    const Config *config = loading->config;
    Inputs *inputs = loading->inputs;
    fw_error *error = loading->error;
    loading->atmosphere = config->atmosphere;
    if (loading->request->array_count > 0) {
        loading->atmosphere.profile_count = 0;
        loading->atmosphere.arrays = loading->request->profile;
        loading->atmosphere.array_count = loading->request->array_count;
    }
    if (loading->atmosphere.profile_count + loading->atmosphere.array_count > 0) {
        const fw_status status =
            fw_atmosphere_open(&loading->atmosphere, &inputs->atmosphere, loading->warnings, error);
        TRY(fw_config_locate(config, atmosphere_culprit(&loading->atmosphere), status, error));
        loading->profile = fw_atmosphere_first(inputs->atmosphere);
    } else if (config->purpose == PURPOSE_ARRAYS) {
        const fw_status status = fw_emissivity_load(&config->atmosphere.surface,
                                                    &inputs->emissivity, loading->warnings, error);
        TRY(fw_config_locate(config, "surface.emissivity", status, error));
    }
    const fw_status status =
        fw_scenarios_check(config->scenarios, config->scenario_count, inputs->atmosphere, error);
    TRY(fw_config_locate(config, "scenarios", status, error));
    return fw_gases_with_amounts(config, loading->profile, &loading->amounts, error);
}

static fw_status add_downloaded_cross_sections(const Loading *loading)
{
    const Config *config = loading->config;
    const TableFiles *named = &config->tables;
    Inputs *inputs = loading->inputs;
    CrossSectionFile *files = inputs->cross_sections = calloc(
        named->cross_section_count + config->downloaded_cross_section_count + 1, sizeof *files);
    if (files == NULL) {
        return OUT_OF_MEMORY(loading->error);
    }
    size_t count = 0;
    for (; count < named->cross_section_count; count++) {
        files[count] = named->cross_sections[count];
    }
    for (size_t i = 0; i < config->downloaded_cross_section_count; i++) {
        const CrossSectionFile *file = &config->downloaded_cross_sections[i];
        if (inputs->high > DOWNLOADED_CROSS_SECTIONS_START && fw_gases_wanted(loading, file->gas) &&
            !fw_gases_has_cross_sections(config, file->gas)) {
            files[count++] = *file;
        }
    }
    inputs->table_files.cross_sections = files;
    inputs->table_files.cross_section_count = count;
    return FW_OK;
}

static fw_status load_tables(Loading *loading)
{
    const Config *config = loading->config;
    Inputs *inputs = loading->inputs;
    loading->inputs->table_files = config->tables;
    if (!fw_config_has(config, "continuum") && !fw_gases_wanted(loading, "H2O")) {
        loading->inputs->table_files.continuum = CONTINUUM_NONE;
        loading->inputs->table_files.continuum_path = NULL;
        loading->inputs->table_files.continuum_closure = false;
    }
    if (!fw_config_has(config, "cia") && !inputs->has_air) {
        loading->inputs->table_files.cia_count = 0;
    }
    TRY(add_downloaded_cross_sections(loading));
    TRY(fw_tables_load(&loading->inputs->table_files, &inputs->tables, loading->warnings,
                       loading->error));
    const fw_status status = fw_tables_check_range(inputs->tables, inputs->high, loading->error);
    return fw_config_locate(config, "continuum", status, loading->error);
}

static bool holds_downloaded_lines(const char *folder)
{
    StringArray paths = {0};
    bool found = false;
    if (fw_folder_list(folder, &paths, NULL) == FW_OK) {
        for (size_t i = 0; i < paths.count; i++) {
            found = found ||
                    !(fw_word_ends(paths.items[i], ".nc") || fw_file_is_folder(paths.items[i]));
        }
    }
    fw_strings_free(&paths);
    return found;
}

static fw_status refuse_no_lines(const Config *config, fw_error *error)
{
    fw_error_set(error,
                 "there are no lines: none are named, and none were downloaded to %s; name a file "
                 "or folder with %s, get some with `farwing download earth`, or name "
                 "\"" BUILTIN_LINES "\" for a demonstration",
                 config->line_count > 0 ? config->lines[0] : "a home folder",
                 config->purpose == PURPOSE_RUN ? "`lines`" : "--lines");
    return fw_config_locate(config, "lines", FW_BAD_INPUT, error);
}

static fw_status read_line_files(const Loading *loading)
{
    const Config *config = loading->config;
    if (!fw_config_has(config, "lines") &&
        (config->line_count == 0 || !holds_downloaded_lines(config->lines[0]))) {
        const bool has_tables =
            (fw_config_has(config, "cia") && config->tables.cia_count > 0) ||
            config->tables.cross_section_count > 0 ||
            (fw_config_has(config, "continuum") && config->tables.continuum != CONTINUUM_NONE);
        return has_tables ? FW_OK : refuse_no_lines(config, loading->error);
    }
    if (config->line_count == 0) {
        return FW_OK;
    }
    const bool listed = config->gases != NULL;
    const int threads = loading->request->threads;
    const LineRequest request = {.paths = config->lines,
                                 .path_count = config->line_count,
                                 .gases = listed ? config->gases
                                                 : (const char *const *)loading->amounts.items,
                                 .gas_count = listed ? config->gas_count : loading->amounts.count,
                                 .threads = threads > 0 ? threads : omp_get_max_threads()};
    return fw_line_set_load(&request, &loading->inputs->lines, loading->warnings, loading->error);
}

static fw_status list_lines(Loading *loading)
{
    const InputsRequest *request = loading->request;
    const LineSet *set = loading->inputs->lines;
    loading->list_count = set != NULL ? set->count : request->list_count;
    loading->lists = (const LineList **)calloc(loading->list_count + 1, sizeof(LineList *));
    if (loading->lists == NULL) {
        return OUT_OF_MEMORY(loading->error);
    }
    for (size_t i = 0; i < loading->list_count; i++) {
        loading->lists[i] = set != NULL ? &set->lists[i] : request->lists[i];
    }
    return FW_OK;
}

static fw_status check_temperature(const Absorber *absorber, double temperature, fw_error *error)
{
    double ratios[MAX_ISOTOPOLOGUES];
    return fw_line_list_partition_ratios(&absorber->lines, temperature, ratios, error);
}

/* The sums check temperatures too, but cannot tell where one came from. */
static fw_status check_cell_temperatures(const Inputs *inputs, const Absorber *absorber,
                                         fw_error *error)
{
    const Config *config = inputs->config;
    for (size_t p = 0; p < config->path_count; p++) {
        const PathOptions *path = &config->paths[p];
        for (size_t i = 0; i < path->amount_count; i++) {
            if (fw_gas_same(path->amounts[i].gas, absorber->lines.gas) &&
                path->amounts[i].amount > 0.0 &&
                check_temperature(absorber, path->temperature, error) != FW_OK) {
                char key[64];
                fw_format(key, sizeof key, "paths.%zu.temperature", p);
                fw_error_prefix(error, "%s: ", key);
                return fw_config_locate(config, key, FW_BAD_INPUT, error);
            }
        }
    }
    return FW_OK;
}

static fw_status check_layer_temperatures(const Inputs *inputs, const Layers *layers,
                                          const Absorber *absorber, fw_error *error)
{
    for (size_t l = 0; l < layers->count; l++) {
        const Layer *layer = &layers->layer[l];
        if (fw_layers_fraction(layers, l, absorber->lines.gas) > 0.0 &&
            check_temperature(absorber, layer->temperature, error) != FW_OK) {
            fw_error_prefix(error, "%s: the layer at %.4g hPa: ",
                            inputs->from_arrays ? "the profile"
                                                : inputs->config->atmosphere.profiles[0],
                            layer->pressure / 100.0);
            return FW_BAD_INPUT;
        }
    }
    return FW_OK;
}

static fw_status check_temperatures(const Inputs *inputs, fw_error *error)
{
    Layers layers = {0};
    fw_status status = FW_OK;
    if (inputs->atmosphere != NULL) {
        status = fw_layers_create(fw_atmosphere_first(inputs->atmosphere), &layers, error);
    }
    for (size_t g = 0; status == FW_OK && g < inputs->absorber_count; g++) {
        status = check_cell_temperatures(inputs, inputs->absorbers[g], error);
        if (status == FW_OK) {
            status = check_layer_temperatures(inputs, &layers, inputs->absorbers[g], error);
        }
    }
    fw_layers_free(&layers);
    return status;
}

static fw_status load_spectroscopy(Loading *loading)
{
    TRY(fw_sun_load(loading));
    TRY(load_tables(loading));
    TRY(loading->config->purpose != PURPOSE_ARRAYS ? read_line_files(loading) : FW_OK);
    TRY(list_lines(loading));
    return fw_gases_choose(loading);
}

static bool suits(const Inputs *earlier, const Loading *loading)
{
    const StringArray *amounts = &loading->amounts;
    bool same = earlier != NULL && earlier->has_air == loading->inputs->has_air &&
                earlier->from_arrays == loading->inputs->from_arrays &&
                earlier->amounts.count == amounts->count;
    for (size_t i = 0; same && i < amounts->count; i++) {
        same = fw_gases_hold(&earlier->amounts, amounts->items[i]);
    }
    return same;
}

/* Swaps all but the atmospheres. */
static void take_over(Inputs *earlier, Inputs *inputs)
{
    const Inputs fresh = *inputs;
    Atmosphere *used = earlier->atmosphere;
    *inputs = *earlier;
    inputs->atmosphere = fresh.atmosphere;
    *earlier = fresh;
    earlier->atmosphere = used;
}

static fw_status load(Loading *loading, Inputs *earlier)
{
    Inputs *inputs = loading->inputs;
    Warnings *warnings = loading->warnings;
    TRY(fw_isa_choose(&inputs->isa, loading->error));
    TRY(fw_provenance_check_output(loading->config, loading->request->output, loading->error));
    TRY(expect_files(loading));
    TRY(find_range(loading));
    TRY(open_atmosphere(loading));
    inputs->has_air = fw_earth_has_air(loading->config, loading->profile, &loading->amounts);
    inputs->from_arrays = loading->request->array_count > 0;
    const bool kept = suits(earlier, loading);
    if (kept) {
        take_over(earlier, inputs);
    }
    loading->warnings = &inputs->spectroscopy_warnings;
    const fw_status status = kept ? list_lines(loading) : load_spectroscopy(loading);
    loading->warnings = warnings;
    for (size_t i = 0; i < inputs->spectroscopy_warnings.count; i++) {
        fw_warn(warnings, "%s", inputs->spectroscopy_warnings.messages[i]);
    }
    TRY(status);
    TRY(check_temperatures(inputs, loading->error));
    fw_advise(loading);
    fw_sun_advise(loading);
    return kept && inputs->from_arrays ? FW_OK : fw_provenance_record(loading);
}

fw_status fw_inputs_renew(const InputsRequest *request, Inputs **inputs, Warnings *warnings,
                          fw_error *error)
{
    Inputs *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->config = request->config;
    Loading loading = {.request = request,
                       .config = request->config,
                       .inputs = made,
                       .warnings = warnings,
                       .error = error};
    const fw_status status = load(&loading, *inputs);
    fw_strings_free(&made->amounts);
    made->amounts = loading.amounts;
    free((void *)loading.lists);
    /* A bad profile does not cost the lines, whichever of the two holds them by now. */
    const bool made_stays = status == FW_OK || (*inputs != NULL && (*inputs)->tables == NULL);
    fw_inputs_destroy(made_stays ? *inputs : made);
    *inputs = made_stays ? made : *inputs;
    return status;
}

fw_status fw_inputs_load(const InputsRequest *request, Inputs **inputs, Warnings *warnings,
                         fw_error *error)
{
    *inputs = NULL;
    return fw_inputs_renew(request, inputs, warnings, error);
}

void fw_inputs_destroy(Inputs *inputs)
{
    if (inputs == NULL) {
        return;
    }
    for (size_t g = 0; g < inputs->absorber_count; g++) {
        fw_absorber_destroy((Absorber *)inputs->absorbers[g]);
    }
    free((void *)inputs->absorbers);
    fw_line_set_destroy(inputs->lines);
    fw_tables_destroy(inputs->tables);
    fw_atmosphere_close(inputs->atmosphere);
    fw_emissivity_free(&inputs->emissivity);
    fw_solar_spectrum_free(&inputs->sun.spectrum);
    fw_emissivity_free(&inputs->sun.absorptance);
    free(inputs->cross_sections);
    fw_response_destroy(inputs->instrument);
    fw_attributes_free(&inputs->provenance);
    fw_strings_free(&inputs->names);
    fw_strings_free(&inputs->chosen);
    fw_strings_free(&inputs->amounts);
    fw_warnings_free(&inputs->spectroscopy_warnings);
    free(inputs);
}
