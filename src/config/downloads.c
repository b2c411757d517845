/* The defaults that come from the download folder. */
#include <stdlib.h>

#include "base/constants.h"
#include "base/number.h"
#include "config/key.h"
#include "io/extension.h"
#include "io/file.h"
#include "spectrum/solar_file.h"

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

static bool is_cross_section(const char *path)
{
    return fw_extension_find(path, ".xsc") != NULL || fw_extension_find(path, ".dat") != NULL;
}

/* `paths` are those in the gas's folder. */
static fw_status keep_cross_sections(Config *config, const char *gas, const StringArray *paths,
                                     fw_error *error)
{
    size_t count = config->downloaded_cross_section_count;
    CrossSectionFile *files =
        fw_document_allocate(config->document, count + paths->count, sizeof *files);
    for (size_t i = 0; files != NULL && i < count; i++) {
        files[i] = config->downloaded_cross_sections[i];
    }
    for (size_t i = 0; files != NULL && i < paths->count; i++) {
        if (is_cross_section(paths->items[i])) {
            files[count++] =
                (CrossSectionFile){gas, fw_document_copy(config->document, paths->items[i])};
        }
    }
    config->downloaded_cross_sections = files;
    config->downloaded_cross_section_count = count;
    return config->document->failed ? OUT_OF_MEMORY(error) : FW_OK;
}

static fw_status preset_cross_sections(Config *config, const char *data, fw_error *error)
{
    static const char *const gases[] = {"O3", "O2", "NO2"};
    fw_status status = FW_OK;
    for (size_t g = 0; g < COUNT_OF(gases) && status == FW_OK; g++) {
        char *folder = fw_format_new("%s/" DOWNLOADED_CROSS_SECTIONS "/%s", data, gases[g]);
        StringArray paths = {0};
        if (folder == NULL) {
            status = OUT_OF_MEMORY(error);
        } else if (fw_file_is_folder(folder)) {
            status = fw_folder_list(folder, &paths, error);
        }
        if (status == FW_OK && paths.count > 0) {
            status = keep_cross_sections(config, gases[g], &paths, error);
        }
        fw_strings_free(&paths);
        free(folder);
    }
    return status;
}

static fw_status preset_sun(Config *config, const char *data, fw_error *error)
{
    const char *path =
        fw_document_adopt(config->document, fw_path_join(data, DOWNLOADED_SUN "/" SUN_FILE_NAME));
    if (path == NULL) {
        return OUT_OF_MEMORY(error);
    }
    config->sun.spectrum = fw_file_exists(path) ? path : config->sun.spectrum;
    return FW_OK;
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
    TRY(preset_sun(config, folder, error));
    TRY(preset_cross_sections(config, folder, error));
    return preset_pairs(config, folder, error);
}
