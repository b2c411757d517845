/* The keys that say which tables are read. */
#include <string.h>

#include "base/gas.h"
#include "base/limits.h"
#include "base/word.h"
#include "config/key.h"

typedef struct {
    const char *gas;
    const char *const *paths;
    size_t count;
} GasFiles;

typedef struct {
    const GasFiles *gases;
    size_t count;
} FilesByGas;

static const Key file_key = {.type = &fw_type_path};

static fw_status read_continuum(const Decoder *decoder, const Key *key, const Node *node,
                                void *target)
{
    TableFiles *tables = fw_key_member(key, target);
    const char *text = NULL;
    TRY(fw_value_text(decoder, node, &text));
    tables->continuum_path = NULL;
    if (fw_word_equal(text, "none") || fw_word_equal(text, "false")) {
        tables->continuum = CONTINUUM_NONE;
        return FW_OK;
    }
    if (fw_word_equal(text, "rosenkranz98")) {
        tables->continuum = CONTINUUM_ROSENKRANZ98;
        return FW_OK;
    }
    tables->continuum = CONTINUUM_MT_CKD;
    return fw_key_read(decoder, &file_key, node, (void *)&tables->continuum_path);
}

static Node *write_continuum(const Encoder *encoder, const Key *key, const void *target)
{
    const TableFiles *tables = fw_key_member(key, target);
    if (tables->continuum == CONTINUUM_MT_CKD) {
        return fw_key_write(encoder, &file_key, (const void *)&tables->continuum_path);
    }
    return fw_value_write_text(encoder,
                               tables->continuum == CONTINUUM_NONE ? "none" : "rosenkranz98");
}

const ValueType fw_type_continuum = {read_continuum, write_continuum};

static const Key gas_files_key = {.type = &fw_type_list,
                                  .offset = offsetof(GasFiles, paths),
                                  .count_offset = offsetof(GasFiles, count),
                                  .size = sizeof(char *),
                                  .least = 1,
                                  .inner = &file_key};

/* By name and not by gas, since a table may be for a gas that farwing does not know. */
static const Key files_by_gas_key = {.type = &fw_type_by_name,
                                     .count_offset = offsetof(FilesByGas, count),
                                     .size = sizeof(GasFiles),
                                     .inner = &gas_files_key,
                                     .example = "{SF6: SF6.xsc}"};

static fw_status read_cross_sections(const Decoder *decoder, const Key *key, const Node *node,
                                     void *target)
{
    FilesByGas given = {0};
    TRY(fw_key_read(decoder, &files_by_gas_key, node, &given));
    size_t total = 0;
    for (size_t g = 0; g < given.count; g++) {
        const char *gas = given.gases[g].gas;
        if (gas[0] == '\0' || strlen(gas) >= GAS_NAME_SIZE) {
            return REFUSE(node, decoder->error, "the name of a gas has 1 to %d characters",
                          GAS_NAME_SIZE - 1);
        }
        for (size_t earlier = 0; earlier < g; earlier++) {
            if (fw_gas_same(gas, given.gases[earlier].gas)) {
                return REFUSE(node, decoder->error, "%s and %s are one gas; give one list of files",
                              given.gases[earlier].gas, gas);
            }
        }
        total += given.gases[g].count;
    }
    if (total > MAX_LINE_FILES) {
        return REFUSE(node, decoder->error, "more files than the limit of %zu", MAX_LINE_FILES);
    }
    CrossSectionFile *files = fw_document_allocate(decoder->document, total, sizeof *files);
    if (files == NULL) {
        return OUT_OF_MEMORY(decoder->error);
    }
    TableFiles *tables = fw_key_member(key, target);
    tables->cross_sections = files;
    tables->cross_section_count = total;
    for (size_t g = 0; g < given.count; g++) {
        const char *gas = fw_gas_canonical(given.gases[g].gas);
        for (size_t i = 0; i < given.gases[g].count; i++) {
            *files++ = (CrossSectionFile){gas, given.gases[g].paths[i]};
        }
    }
    return FW_OK;
}

static Node *write_cross_sections(const Encoder *encoder, const Key *key, const void *target)
{
    const TableFiles *tables = fw_key_member(key, target);
    if (tables->cross_section_count == 0) {
        return NULL;
    }
    Node *mapping = fw_node_create(encoder->document, NODE_MAPPING, (Place){0});
    Node *list = NULL;
    for (size_t i = 0; i < tables->cross_section_count; i++) {
        const CrossSectionFile *file = &tables->cross_sections[i];
        if (i == 0 || strcmp(file->gas, file[-1].gas) != 0) {
            list = fw_node_create(encoder->document, NODE_LIST, (Place){0});
            fw_value_add_member(mapping, file->gas, list);
        }
        fw_node_append(list, fw_key_write(encoder, &file_key, (const void *)&file->path));
    }
    return mapping;
}

const ValueType fw_type_cross_sections = {read_cross_sections, write_cross_sections};
