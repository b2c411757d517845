/* The six AFGL 1986 atmospheres. The build compiles the tables of atmospheres/ into the library. */
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "io/text.h"
#include "profiles/formats/format.h"
#include "profiles/formats/spreadsheet.h"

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

static fw_status add_table(const BuiltinTable *table, AmountBasis basis, ProfileText *file,
                           fw_error *error)
{
    TextReader *reader;
    TRY(fw_text_open_memory(file->name, table->text, strlen(table->text), &reader, error));
    fw_status status = fw_spreadsheet_load_lines(reader, SIZE_MAX, &file->lines, error);
    fw_text_close(reader);
    if (status == FW_OK) {
        status = fw_format_csv.read(file, NULL, error);
    }
    fw_strings_free(&file->lines);
    TRY(status);
    return fw_readings_tidy(&file->columns[file->column_count - 1], basis, NULL, error);
}

fw_status fw_afgl_read(ProfileText *file, AmountBasis basis, fw_error *error)
{
    static const Naming as_written = {0};
    file->naming = &as_written;
    TRY(add_table(find_profile(file->name), basis, file, error));
    TRY(add_table(common_gases, basis, file, error));
    TRY(fw_readings_overlay(&file->columns[0], &file->columns[1], &fw_earth, NULL, error));
    fw_readings_free(&file->columns[--file->column_count]);
    return FW_OK;
}
