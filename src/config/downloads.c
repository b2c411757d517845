/* The defaults that come from the download folder. */
#include <stdlib.h>

#include "config/key.h"
#include "io/extension.h"
#include "io/file.h"

static fw_status keep_pairs(Config *config, const StringArray *paths, fw_error *error)
{
    const char **files = fw_document_allocate(config->document, paths->count, sizeof *files);
    size_t count = 0;
    for (size_t i = 0; files != NULL && i < paths->count; i++) {
        if (fw_extension_find(paths->items[i], ".cia") != NULL) {
            files[count++] = fw_document_copy(config->document, paths->items[i]);
        }
    }
    config->tables.cia = files;
    config->tables.cia_count = count;
    return config->document->failed ? OUT_OF_MEMORY(error) : FW_OK;
}

/* File by file, so that a stored configuration names these and none that come later. */
static fw_status preset_pairs(Config *config, const char *data, fw_error *error)
{
    const char *folder = fw_document_adopt(config->document, fw_path_join(data, DOWNLOADED_PAIRS));
    if (folder == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (!fw_file_is_folder(folder)) {
        return FW_OK;
    }
    StringArray paths = {0};
    fw_status status = fw_folder_list(folder, &paths, error);
    if (status == FW_OK) {
        status = keep_pairs(config, &paths, error);
    }
    fw_strings_free(&paths);
    return status;
}

/* A stored configuration has no key for the tables that its run went without, and must not gain
 * them from a later download. Every release writes these three keys into it. */
static bool is_complete(const Config *config)
{
    return fw_config_has(config, "version") && fw_config_has(config, "lines") &&
           fw_config_has(config, "continuum");
}

fw_status fw_config_preset_downloads(Config *config, fw_error *error)
{
    Document *document = config->document;
    char *data = is_complete(config) ? NULL : fw_folder_data();
    if (data == NULL) {
        return FW_OK;
    }
    const char *folder = fw_document_adopt(document, fw_path_absolute(data));
    free(data);
    const char *continuum = fw_document_adopt(document, fw_path_join(folder, MT_CKD_FILE_NAME));
    const char **lines = fw_document_allocate(document, 1, sizeof *lines);
    if (folder == NULL || continuum == NULL || lines == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *lines = folder;
    config->lines = lines;
    config->line_count = 1;
    if (config->purpose != PURPOSE_RUN) {
        return FW_OK;
    }
    if (fw_file_exists(continuum)) {
        config->tables.continuum = CONTINUUM_MT_CKD;
        config->tables.continuum_path = continuum;
    }
    return preset_pairs(config, folder, error);
}
