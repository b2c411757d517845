#include "config/config.h"

#include <stdlib.h>
#include <string.h>

#include "base/isotopologue.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"
#include "config/key.h"
#include "io/file.h"
#include "io/text.h"

static const Key top_level = {
    .type = &fw_type_section, .inner = fw_keys, .example = "\"spectrum: {range: [500, 850]}\""};

static fw_status read_text(const ConfigSource *source, const char *name, char **text,
                           fw_error *error)
{
    if (source->path != NULL) {
        return fw_text_read_file(source->path, MAX_CONFIG_BYTES, text, error);
    }
    *text = strdup(source->text != NULL ? source->text : "");
    if (*text == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (strlen(*text) > MAX_CONFIG_BYTES) {
        return BAD_INPUT(error, "%s: longer than the limit of %zu MiB", name,
                         MAX_CONFIG_BYTES >> 20);
    }
    return FW_OK;
}

static fw_status read_tree(const ConfigSource *source, Document *document, fw_error *error)
{
    Origin *origin = fw_document_allocate(document, 1, sizeof *origin);
    if (origin == NULL) {
        return OUT_OF_MEMORY(error);
    }
    origin->name = "options";
    if (source->path != NULL) {
        origin->name = fw_document_copy(document, source->path);
        origin->folder = fw_document_adopt(document, fw_path_folder(source->path));
    }
    if (document->failed) {
        return OUT_OF_MEMORY(error);
    }
    char *text = NULL;
    fw_status status = read_text(source, origin->name, &text, error);
    if (status == FW_OK) {
        status = fw_document_parse(document, origin, text, &document->root, error);
    }
    free(text);
    TRY(status);

    Node *root = document->root;
    root->kind = root->kind == NODE_EMPTY ? NODE_MAPPING : root->kind;
    if (root->kind != NODE_MAPPING) {
        return REFUSE(root, error,
                      "this is not a configuration, which is YAML with lines such as %s",
                      top_level.example);
    }
    root->place = (Place){source->path != NULL || source->text != NULL ? origin : NULL, 0};
    for (size_t i = 0; i < source->setting_count; i++) {
        TRY(fw_document_set(document, &source->settings[i], error));
    }
    return FW_OK;
}

static fw_status read_config(const ConfigSource *source, Config *config, fw_error *error)
{
    const Decoder decoder = {config->document, config, error};
    TRY(read_tree(source, config->document, error));
    config->path = source->path == NULL ? NULL : config->document->root->place.origin->name;
    /* A later version's new keys should not hide the reason why they are unknown. */
    const Node *version = fw_node_find(config->document->root, "version", NULL);
    if (version != NULL) {
        TRY(fw_type_version.read(&decoder, NULL, version, config));
    }
    TRY(fw_config_preset(config, error));
    TRY(fw_key_read(&decoder, &top_level, config->document->root, config));
    return fw_config_resolve(config, error);
}

fw_status fw_config_read(const ConfigSource *source, Config **config, fw_error *error)
{
    *config = calloc(1, sizeof **config);
    if (*config == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (*config)->purpose = source->purpose;
    (*config)->profile_later = source->profile_later;
    (*config)->document = calloc(1, sizeof(Document));
    const fw_status status =
        (*config)->document == NULL ? OUT_OF_MEMORY(error) : read_config(source, *config, error);
    if (status != FW_OK) {
        fw_config_destroy(*config);
        *config = NULL;
    }
    return status;
}

void fw_config_destroy(Config *config)
{
    if (config != NULL && config->document != NULL) {
        fw_document_free(config->document);
        free(config->document);
    }
    free(config);
}

const ModelOptions *fw_config_model(const Config *config, const char *gas)
{
    const Gas *whole = fw_gas_whole(fw_gas_find(gas));
    gas = whole != NULL ? whole->name : gas;
    for (size_t i = 0; i < config->per_gas_count; i++) {
        if (strcmp(config->per_gas[i].gas, gas) == 0) {
            return &config->per_gas[i].options;
        }
    }
    return &config->model;
}

bool fw_config_has(const Config *config, const char *key)
{
    return fw_node_find(config->document->root, key, NULL) != NULL;
}

fw_status fw_config_locate(const Config *config, const char *key, fw_status status, fw_error *error)
{
    if (status != FW_BAD_INPUT || config->document == NULL || key == NULL) {
        return status;
    }
    const Node *nearest = NULL;
    fw_node_find(config->document->root, key, &nearest);
    return fw_place_blame(nearest->place, status, error);
}

fw_status fw_config_write(const Config *config, bool anonymous, char **text, fw_error *error)
{
    Document document = {0};
    TextBuffer buffer = {0};
    const Encoder encoder = {&document, config->purpose, anonymous};
    const Node *root = fw_key_write(&encoder, &top_level, config);
    const bool failed = root == NULL || document.failed;
    if (!failed) {
        fw_document_print(root, &buffer);
    }
    fw_document_free(&document);
    if (failed || buffer.failed) {
        free(buffer.text);
        return OUT_OF_MEMORY(error);
    }
    *text = buffer.text;
    return FW_OK;
}
