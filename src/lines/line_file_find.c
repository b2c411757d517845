/* Which files are line lists. */
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/limits.h"
#include "base/word.h"
#include "io/extension.h"
#include "io/file.h"
#include "lines/line_file.h"
#include "lines/line_set.h"

enum {
    SNIFFED_LINES = 500 /* enough to get past an archive's notes; comments do not count */
};

static bool is_unfinished(const char *path)
{
    static const char *const ENDINGS[] = {".part", ".partial", ".crdownload", ".download",
                                          ".tmp",  ".bak",     ".orig",       "~"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        found = found || fw_word_ends(path, ENDINGS[i]);
    }
    return found;
}

fw_status fw_line_file_locate(LineFile *file, const char *path, fw_error *error)
{
    file->paths[PART_DATA] = strdup(path);
    if (file->paths[PART_DATA] == NULL) {
        return OUT_OF_MEMORY(error);
    }
    return fw_extension_sibling(path, ".data", ".header", &file->paths[PART_HEADER], error);
}

typedef struct {
    bool records;        /* some line near the start is a record */
    bool related;        /* the first line is from a file of a related kind */
    const char *foreign; /* what it is, if it is a line list that is not read */
} Sniff;

static fw_status sniff(const char *path, Sniff *found, fw_error *error)
{
    *found = (Sniff){0};
    TextReader *reader = NULL;
    fw_status status = fw_text_open(path, &reader, error);
    for (int i = 0; status == FW_OK && i < SNIFFED_LINES && !found->records;) {
        TextLine line;
        status = fw_text_next(reader, &line, error);
        if (status != FW_OK || line.text == NULL) {
            break;
        }
        if (!fw_record_is_comment(&line)) {
            LineRow row;
            found->records = fw_record_parse_hitran(&line, &row, NULL) == FW_OK;
            if (i++ == 0) {
                found->related = fw_record_is_related(&line);
                found->foreign = fw_record_is_foreign(&line) ? fw_record_identify(&line) : NULL;
            }
        }
    }
    fw_text_close(reader);
    return status;
}

static bool named_as_lines(const char *path)
{
    return fw_extension_find(path, ".par") != NULL || fw_extension_find(path, ".data") != NULL;
}

bool fw_line_path_recognised(const char *path)
{
    if (strcmp(path, BUILTIN_LINES) == 0 || fw_file_is_folder(path) || named_as_lines(path)) {
        return true;
    }
    Sniff found;
    return sniff(path, &found, NULL) == FW_OK && (found.records || found.related);
}

/* A file that is named as a line list must be one. Any other is taken if it starts like one. */
static bool belongs(const char *path, Warnings *warnings)
{
    if (fw_file_is_folder(path) || is_unfinished(path)) {
        return false;
    }
    if (named_as_lines(path)) {
        return true;
    }
    if (!fw_file_is_regular(path) || fw_extension_find(path, ".header") != NULL) {
        return false;
    }
    Sniff found;
    fw_error error;
    if (sniff(path, &found, &error) != FW_OK && fw_extension_is_packed(path)) {
        fw_warn(warnings, "left out of the lines: %s", error.message);
    } else if (found.foreign != NULL && !found.records) {
        fw_warn(warnings, "left out of the lines: %s: %s", path, found.foreign);
    }
    return found.records;
}

static fw_status add_file(const char *path, StringArray *found, fw_error *error)
{
    if (found->count == MAX_LINE_FILES) {
        return BAD_INPUT(error, "%s: more than the limit of %zu line files; join some of them",
                         path, MAX_LINE_FILES);
    }
    return fw_strings_push(found, path, error);
}

static fw_status add_folder(const char *folder, StringArray *found, Warnings *warnings,
                            fw_error *error)
{
    const size_t before = found->count;
    StringArray paths = {0};
    fw_status status = fw_folder_list(folder, &paths, error);
    for (size_t i = 0; i < paths.count && status == FW_OK; i++) {
        if (belongs(paths.items[i], warnings)) {
            status = add_file(paths.items[i], found, error);
        }
    }
    fw_strings_free(&paths);
    if (status == FW_OK && found->count == before) {
        return BAD_INPUT(error,
                         "%s: the folder holds no line list (folders inside it are not searched); "
                         "add HITRAN .par files, or get some with `farwing download`",
                         folder);
    }
    return status;
}

fw_status fw_line_files_find(const char *path, StringArray *found, Warnings *warnings,
                             fw_error *error)
{
    if (fw_file_is_folder(path)) {
        return add_folder(path, found, warnings, error);
    }
    char *table = NULL;
    TRY(fw_extension_sibling(path, ".header", ".data", &table, error));
    const fw_status status = add_file(table != NULL ? table : path, found, error);
    free(table);
    return status;
}
