/* The six AFGL 1986 atmospheres. The build compiles the tables of atmospheres/ into the library. */
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "io/text.h"
#include "profiles/formats/profile_file.h"
#include "profiles/formats/table.h"

typedef struct {
    const char *name;
    const char *text;
} BuiltinTable;

static const BuiltinTable profiles[] = {
#include "atmospheres.inc"
};

/* The gases that are the same in all six. */
static const BuiltinTable common_gases[] = {
#include "atmospheres_common.inc"
};

static const ProfileFormat builtin_format = {.name = "built-in AFGL 1986 atmosphere"};

static const BuiltinTable *find_profile(const char *name)
{
    for (size_t n = 0; n < COUNT_OF(profiles); n++) {
        if (fw_word_equal(profiles[n].name, name)) {
            return &profiles[n];
        }
    }
    return NULL;
}

bool fw_atmosphere_is_builtin(const char *name)
{
    return find_profile(name) != NULL;
}

const char *fw_afgl_nearest(const char *name)
{
    Nearest nearest = {.word = name};
    for (size_t n = 0; n < COUNT_OF(profiles); n++) {
        fw_nearest_offer(&nearest, profiles[n].name);
    }
    return nearest.best;
}

void fw_afgl_list(char *list, size_t size)
{
    for (size_t n = 0; n < COUNT_OF(profiles); n++) {
        fw_word_list_add(list, size, profiles[n].name);
    }
}

static fw_status read_table(const BuiltinTable *table, const ProfileFile *file, Readings *readings,
                            fw_error *error)
{
    TextReader *reader;
    TRY(fw_text_open_memory(file->name, table->text, strlen(table->text), &reader, error));
    ProfileFile text = {.name = file->name};
    fw_status status = fw_table_load_lines(reader, SIZE_MAX, &text.lines, error);
    fw_text_close(reader);
    if (status == FW_OK) {
        status = fw_format_csv.read(&text, (ColumnChoice){0}, readings, NULL, error);
    }
    fw_strings_free(&text.lines);
    return status == FW_OK ? fw_readings_tidy(readings, file->basis, NULL, error) : status;
}

fw_status fw_afgl_open(ProfileFile *file, fw_error *error)
{
    file->format = &builtin_format;
    TRY(read_table(find_profile(file->name), file, &file->kept, error));
    Readings common = {0};
    fw_status status = read_table(common_gases, file, &common, error);
    if (status == FW_OK) {
        status = fw_readings_overlay(&file->kept, &common, NULL, error);
    }
    fw_readings_free(&common);
    return status;
}
