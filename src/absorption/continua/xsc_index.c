/* AER's index of cross-section files, FSCDXS: one row for each band of a gas. */
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/table_set.h"
#include "base/number.h"
#include "base/word.h"
#include "io/file.h"

enum {
    FIELD_WIDTH = 10,
    COUNT_START = 40,
    COUNT_WIDTH = 5,
    FILES_START = 60,
    FILES_IN_ROW = 6
};

bool fw_xsc_index_starts(const char *line)
{
    return fw_word_starts(line, "MOLECULE") && strstr(line, "NTEMP") != NULL;
}

static const char *cut_field(const TextLine *line, size_t start, char field[FIELD_WIDTH + 1])
{
    (void)fw_format(field, FIELD_WIDTH + 1, "%s", start < line->length ? line->text + start : "");
    return fw_word_trim(field);
}

/* The index says xs/NAME, but people also keep it in one folder with its files. */
static fw_status add_file(const char *folder, const char *name, StringArray *found, fw_error *error)
{
    char *path = fw_path_join(folder, name);
    if (path != NULL && !fw_file_exists(path)) {
        free(path);
        path = fw_path_join(folder, fw_path_name(name));
    }
    fw_status status = FW_OK;
    if (path == NULL) {
        status = OUT_OF_MEMORY(error);
    } else if (!fw_file_exists(path) || fw_file_is_folder(path)) {
        status = BAD_INPUT(error, "the index lists \"%s\", which is not in %s; put the file there",
                           name, folder);
    } else {
        status = fw_strings_push(found, path, error);
    }
    free(path);
    return status;
}

static fw_status add_row(const TextLine *line, const char *folder, StringArray *found,
                         fw_error *error)
{
    double count = 0.0;
    if (line->length <= FILES_START ||
        !fw_number_parse_field(line->text + COUNT_START, COUNT_WIDTH, &count) || count < 1.0 ||
        count > FILES_IN_ROW) {
        return BAD_INPUT(error, "expected a count of 1 to 6 files in columns 41-45, and their "
                                "names from column 61");
    }
    for (size_t i = 0; i < (size_t)count; i++) {
        char field[FIELD_WIDTH + 1];
        TRY(add_file(folder, cut_field(line, FILES_START + i * FIELD_WIDTH, field), found, error));
    }
    return FW_OK;
}

fw_status fw_xsc_index_read(TextReader *reader, const char *folder, const char *gas,
                            StringArray *found, fw_error *error)
{
    for (;;) {
        TextLine line;
        TRY(fw_table_line_next(reader, &line, error));
        if (line.text == NULL || line.text[0] == '%') {
            return FW_OK;
        }
        char field[FIELD_WIDTH + 1];
        const char *name = cut_field(&line, 0, field);
        if (name[0] == '*' || name[0] == '\0') {
            continue;
        }
        fw_status status = FW_OK;
        if (gas != NULL) {
            status = fw_gas_same(name, gas) ? add_row(&line, folder, found, error) : FW_OK;
        } else if (found->count == 0 || strcmp(found->items[found->count - 1], name) != 0) {
            status = fw_strings_push(found, name, error);
        }
        if (status != FW_OK) {
            fw_error_prefix(error, "%s:%zu: ", fw_text_name(reader), line.number);
            return status;
        }
    }
}
