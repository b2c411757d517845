/* What a result records of its inputs, so that the run can be repeated and compared. */
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "io/extension.h"
#include "io/file.h"
#include "run/inputs/loading.h"

static fw_status protect(const char *input, const char *output, fw_error *error)
{
    if (input == NULL || output == NULL || !fw_file_same(input, output)) {
        return FW_OK;
    }
    return BAD_INPUT(error, "%s: the output would overwrite the input %s; choose another name",
                     output, input);
}

/* A folder's line lists count as inputs even if the run does not want their gases. */
static fw_status protect_folder(const char *folder, const char *output, fw_error *error)
{
    if (output == NULL || !fw_file_is_folder(folder) || !fw_file_exists(output) ||
        fw_word_ends(output, ".csv") || fw_word_ends(output, ".nc") ||
        !fw_line_path_recognised(output)) {
        return protect(folder, output, error);
    }
    char *namesake = fw_path_join(folder, fw_path_name(output));
    const fw_status status =
        namesake == NULL ? OUT_OF_MEMORY(error) : protect(namesake, output, error);
    free(namesake);
    return status;
}

/* Adds those of a list of names that are files, and not built in or null. */
static fw_status add_files(StringArray *files, const char *const *paths, size_t count,
                           fw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (paths[i] != NULL && paths[i][0] == '/') {
            TRY(fw_strings_push(files, paths[i], error));
        }
    }
    return FW_OK;
}

/* The files that are neither lines nor tables. */
static fw_status list_plain_files(const Config *config, const AtmosphereOptions *atmosphere,
                                  StringArray *files, fw_error *error)
{
    const char *const others[] = {
        atmosphere->above, atmosphere->surface.emissivity.file, atmosphere->surface.albedo.file,
        config->has_sun ? config->sun.spectrum : NULL, config->instrument.file};
    TRY(add_files(files, atmosphere->profiles, atmosphere->profile_count, error));
    for (size_t c = 0; c < config->channel_count; c++) {
        TRY(add_files(files, &config->channels[c].file, 1, error));
    }
    return add_files(files, others, COUNT_OF(others), error);
}

static fw_status protect_all(const StringArray *files, const char *output, fw_error *error)
{
    for (size_t i = 0; i < files->count; i++) {
        TRY(protect(files->items[i], output, error));
    }
    return FW_OK;
}

fw_status fw_provenance_check_output(const Config *config, const char *output, fw_error *error)
{
    TRY(protect(config->path, output, error));
    TRY(protect(config->tables.continuum_path, output, error));
    for (size_t i = 0; i < config->line_count; i++) {
        TRY(config->lines[i][0] == '/' ? protect_folder(config->lines[i], output, error) : FW_OK);
    }
    StringArray files = {0};
    fw_status status = list_plain_files(config, &config->atmosphere, &files, error);
    if (status == FW_OK) {
        status = protect_all(&files, output, error);
    }
    fw_strings_free(&files);
    return status;
}

typedef struct {
    StringArray files;    /* every file that was read */
    TextBuffer checksums; /* as `sha256sum` prints it */
    TextBuffer identity;  /* what the fingerprint is of */
} Listing;

static void record_file(Listing *listing, const char *path, const Checksum *checksum)
{
    /* What is built in has no file to check, so its line is a comment. */
    fw_buffer_add(&listing->checksums, "%s%s  %s\n", strcmp(path, BUILTIN_LINES) == 0 ? "# " : "",
                  checksum->text, path);
    fw_buffer_add(&listing->identity, "%s\n", checksum->text);
}

static fw_status record_files(const Loading *loading, Listing *listing)
{
    const Inputs *inputs = loading->inputs;
    fw_error *error = loading->error;
    TRY(list_plain_files(loading->config, &loading->atmosphere, &listing->files, error));
    const char *path = NULL;
    for (size_t i = 0; (path = fw_tables_file(inputs->tables, i)) != NULL; i++) {
        TRY(fw_strings_push(&listing->files, path, error));
    }
    for (size_t i = 0; i < listing->files.count; i++) {
        Checksum checksum;
        TRY(fw_checksum_file(listing->files.items[i], &checksum, error));
        record_file(listing, listing->files.items[i], &checksum);
    }
    for (size_t i = 0; inputs->lines != NULL && i < inputs->lines->source_count; i++) {
        const LineSource *source = &inputs->lines->sources[i];
        TRY(fw_strings_push(&listing->files, source->path, error));
        record_file(listing, source->path, &source->checksum);
    }
    return protect_all(&listing->files, loading->request->output, error);
}

/* A result names what `auto` chose, so that it repeats whatever `auto` comes to mean. */
static ModelOptions named_model(const ModelOptions *asked, const ModelOptions *got)
{
    ModelOptions named = *asked;
    named.groups_given = true;
    if (asked->kind == MODEL_AUTO) {
        named.kind = got != NULL ? got->kind : MODEL_PROJECTION;
        named.groups = got != NULL ? got->groups : asked->groups;
    }
    return named;
}

static fw_status sum_configuration(const Config *config, Checksum *checksum, fw_error *error)
{
    char *text = NULL;
    TRY(fw_config_write(config, true, &text, error));
    *checksum = fw_checksum_bytes(text, strlen(text));
    free(text);
    return FW_OK;
}

/* The configuration with the choices that loading made. */
static fw_status record_configuration(const Loading *loading, const StringArray *line_files,
                                      Listing *listing)
{
    Inputs *inputs = loading->inputs;
    Config resolved = *loading->config;
    GasModel *models = calloc(inputs->absorber_count + 1, sizeof *models);
    if (models == NULL) {
        return OUT_OF_MEMORY(loading->error);
    }
    resolved.model = named_model(&resolved.model, NULL);
    size_t model_count = 0;
    for (size_t g = 0; g < inputs->absorber_count; g++) {
        const char *gas = fw_gas_of_molecule(inputs->absorbers[g]->lines.molecule)->name;
        if (fw_gases_any_part(inputs, gas) != inputs->absorbers[g]) {
            continue; /* isotopologues share the entry of their whole gas */
        }
        const ModelOptions *options = fw_config_model(loading->config, gas);
        const ModelOptions got = named_model(options, &inputs->absorbers[g]->options);
        if (options != &loading->config->model || got.kind != resolved.model.kind ||
            got.groups != resolved.model.groups) {
            models[model_count++] = (GasModel){gas, got};
        }
    }
    resolved.per_gas = models;
    resolved.per_gas_count = model_count;
    fw_status status =
        sum_configuration(&resolved, &inputs->configuration_checksum, loading->error);
    resolved.atmosphere = loading->atmosphere;
    resolved.gases = (const char *const *)loading->inputs->chosen.items;
    resolved.gas_count = loading->inputs->chosen.count;
    resolved.line_count = inputs->lines != NULL ? resolved.line_count : 0;
    if (!fw_config_has(loading->config, "lines")) {
        resolved.lines = (const char *const *)line_files->items;
        resolved.line_count = line_files->count;
    }
    resolved.tables = loading->inputs->table_files;

    for (int anonymous = 0; status == FW_OK && anonymous < 2; anonymous++) {
        char *text = NULL;
        status = fw_config_write(&resolved, anonymous, &text, loading->error);
        if (status == FW_OK && anonymous) {
            fw_buffer_add(&listing->identity, "%s", text);
        } else if (status == FW_OK) {
            fw_attributes_add_text(&inputs->provenance, "configuration", text);
        }
        free(text);
    }
    free(models);
    return status;
}

/* Downloaded lines are named file by file, since their folder may gain others. */
static fw_status list_line_files(const LineSet *lines, StringArray *files, fw_error *error)
{
    for (size_t i = 0; lines != NULL && i < lines->source_count; i++) {
        if (fw_extension_find(lines->sources[i].path, ".header") == NULL) {
            TRY(fw_strings_push(files, lines->sources[i].path, error));
        }
    }
    return FW_OK;
}

/* CF allows only letters, digits and underscores. HITRAN too writes NO+ as NOp. */
static const char *attribute_of(const char *what, const char *gas, char name[64])
{
    fw_format(name, 64, "%s_%s", what, gas);
    char *plus = strchr(name, '+');
    if (plus != NULL) {
        *plus = 'p';
    }
    char *bracket = strchr(name, '('); /* CO2(3) becomes CO2_3 */
    if (bracket != NULL) {
        *bracket = '_';
        name[strlen(name) - 1] = '\0';
    }
    return name;
}

static void record_groups(Inputs *inputs)
{
    for (size_t g = 0; g < inputs->absorber_count; g++) {
        const Absorber *absorber = inputs->absorbers[g];
        const ModelTraits *model = fw_model_traits(absorber->options.kind);
        const char *gas = inputs->gases[g];
        char name[64];
        fw_attributes_add_text(&inputs->provenance, attribute_of("model", gas, name), model->name);
        if (absorber->group_count > 0 && model->mixing != MIXING_NONE) {
            fw_attributes_add_numbers(&inputs->provenance, attribute_of("group_edges", gas, name),
                                      absorber->edges, absorber->edge_count);
        }
        if (absorber->band_count > 0) {
            fw_attributes_add_numbers(&inputs->provenance, attribute_of("coupled_bands", gas, name),
                                      &(double){(double)absorber->band_count}, 1);
        }
    }
}

fw_status fw_provenance_record(const Loading *loading)
{
    Inputs *inputs = loading->inputs;
    fw_attributes_free(&inputs->provenance);
    Listing listing = {0};
    StringArray line_files = {0};
    fw_status status = list_line_files(inputs->lines, &line_files, loading->error);
    if (status == FW_OK) {
        status = record_configuration(loading, &line_files, &listing);
    }
    fw_strings_free(&line_files);
    if (status == FW_OK) {
        status = record_files(loading, &listing);
    }
    if (status == FW_OK) {
        fw_attributes_add_text(&inputs->provenance, "input_checksums",
                               listing.checksums.length > 0 ? listing.checksums.text : "none");
        record_groups(inputs);
        if (inputs->lines != NULL && inputs->lines->demonstration) {
            fw_attributes_add_text(&inputs->provenance, "demonstration", DEMONSTRATION_NOTICE);
        }
        inputs->fingerprint = fw_checksum_bytes(listing.identity.text, listing.identity.length);
        if (listing.checksums.failed || listing.identity.failed || inputs->provenance.failed) {
            status = OUT_OF_MEMORY(loading->error);
        }
    }
    fw_strings_free(&listing.files);
    free(listing.checksums.text);
    free(listing.identity.text);
    return status;
}
