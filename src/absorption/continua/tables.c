#include <stdlib.h>
#include <string.h>

#include "absorption/continua/loaded.h"
#include "base/constants.h"
#include "base/limits.h"
#include "base/number.h"
#include "io/extension.h"
#include "io/file.h"

typedef fw_status ContinuumLoader(const TableFiles *files, Continuum *continuum, fw_error *error);

static ContinuumLoader *const continuum_loaders[] = {
    [CONTINUUM_MT_CKD] = fw_mt_ckd_load,
    [CONTINUUM_ROSENKRANZ98] = fw_rosenkranz98_load,
};

static fw_status add_once(StringArray *array, const char *text, fw_error *error)
{
    for (size_t i = 0; i < array->count; i++) {
        if (strcmp(array->items[i], text) == 0) {
            return FW_OK;
        }
    }
    return fw_strings_push(array, text, error);
}

static fw_status list_folder(const char *folder, const char *suffix, StringArray *paths,
                             fw_error *error)
{
    StringArray all = {0};
    fw_status status = fw_folder_list(folder, &all, error);
    for (size_t i = 0; status == FW_OK && i < all.count; i++) {
        if (fw_extension_find(all.items[i], suffix) != NULL) {
            status = fw_strings_push(paths, all.items[i], error);
        }
    }
    fw_strings_free(&all);
    if (status == FW_OK && paths->count == 0) {
        return BAD_INPUT(error, "%s: the folder holds no %s file; name the files themselves",
                         folder, suffix);
    }
    return status;
}

/* Leaves `paths` empty if the file is no index. */
static fw_status list_index(const char *path, const char *gas, StringArray *paths, fw_error *error)
{
    TextReader *reader = NULL;
    TRY(fw_text_open(path, &reader, error));
    TextLine line;
    fw_status status = fw_table_line_next(reader, &line, error);
    if (status == FW_OK && line.text != NULL && fw_xsc_index_starts(line.text)) {
        char *folder = fw_path_folder(path);
        status = folder != NULL ? fw_xsc_index_read(reader, folder, gas, paths, error)
                                : OUT_OF_MEMORY(error);
        free(folder);
        if (status == FW_OK && paths->count == 0) {
            status = BAD_INPUT(error, "%s: the index lists no %s; `farwing info` shows its gases",
                               path, gas);
        }
    }
    fw_text_close(reader);
    return status;
}

/* Puts the sets from `first` on under the user's name for their gas. */
static void claim_sets(TableSets *sets, size_t first, const char *path, const char *gas,
                       Warnings *warnings)
{
    for (TableSet *set = sets->items + first; set < sets->items + sets->count; set++) {
        if (fw_gas_find(gas) != NULL && fw_gas_find(set->gas) != NULL &&
            !fw_gas_same(set->gas, gas)) {
            fw_warn(warnings, "%s holds cross-sections of %s, but is used for %s", path,
                    fw_gas_canonical(set->gas), gas);
        }
        (void)fw_format(set->gas, sizeof set->gas, "%s", gas);
    }
}

/* `gas` is null for a .cia file. */
static fw_status read_file(Tables *tables, const char *path, const char *gas, Warnings *warnings,
                           fw_error *error)
{
    TextReader *reader = NULL;
    TRY(fw_text_open(path, &reader, error));
    const size_t first = tables->sets.count;
    const fw_status status =
        (gas != NULL ? fw_cross_section_reader(path) : fw_cia_read)(reader, &tables->sets, error);
    fw_text_close(reader);
    TRY(status);
    if (tables->sets.count > MAX_TABLE_SETS) {
        return BAD_INPUT(error, "%s: the tables have more than the limit of %zu sets in all", path,
                         MAX_TABLE_SETS);
    }
    if (gas != NULL) {
        claim_sets(&tables->sets, first, path, gas, warnings);
    }
    return add_once(&tables->files, path, error);
}

/* Sets of different gases in one folder would be blended into nonsense. */
static fw_status check_one_gas(const StringArray *paths, const char *folder, fw_error *error)
{
    SetHeader first = {0};
    for (size_t i = 0; i < paths->count; i++) {
        TextReader *reader = NULL;
        TextLine line;
        SetHeader header;
        TRY(fw_text_open(paths->items[i], &reader, error));
        const bool known = fw_table_line_next(reader, &line, NULL) == FW_OK && line.text != NULL &&
                           fw_set_header_parse(&line, &header);
        fw_text_close(reader);
        if (known && first.name[0] == '\0') {
            first = header;
        } else if (known && !fw_gas_same(first.name, header.name)) {
            return BAD_INPUT(error,
                             "%s: the folder holds cross-sections of both %s and %s; name the "
                             "files themselves, or give each gas a folder",
                             folder, first.name, header.name);
        }
    }
    return FW_OK;
}

static fw_status list_files(Tables *tables, const char *path, const char *gas, StringArray *paths,
                            fw_error *error)
{
    if (fw_file_is_folder(path)) {
        TRY(list_folder(path, gas != NULL ? ".xsc" : ".cia", paths, error));
        return gas != NULL ? check_one_gas(paths, path, error) : FW_OK;
    }
    if (gas != NULL) {
        TRY(list_index(path, gas, paths, error));
    }
    return paths->count > 0 ? add_once(&tables->files, path, error)
                            : fw_strings_push(paths, path, error);
}

static fw_status read_path(Tables *tables, const char *path, const char *gas, Warnings *warnings,
                           fw_error *error)
{
    StringArray paths = {0};
    fw_status status = list_files(tables, path, gas, &paths, error);
    for (size_t i = 0; status == FW_OK && i < paths.count; i++) {
        status = read_file(tables, paths.items[i], gas, warnings, error);
    }
    fw_strings_free(&paths);
    return status;
}

static fw_status read_cross_sections(Tables *tables, const CrossSectionFile *file,
                                     Warnings *warnings, fw_error *error)
{
    const char *gas = fw_gas_canonical(file->gas);
    if (gas[0] == '\0' || strlen(gas) >= GAS_NAME_SIZE) {
        return BAD_INPUT(error, "the gas name \"%s\" must have 1 to %d characters", gas,
                         GAS_NAME_SIZE - 1);
    }
    for (size_t i = 0; i < tables->sets.count; i++) {
        if (fw_gas_same(tables->sets.items[i].gas, gas)) { /* two spellings of an unknown gas */
            char name[GAS_NAME_SIZE];
            memcpy(name, tables->sets.items[i].gas, sizeof name);
            return read_path(tables, file->path, name, warnings, error);
        }
    }
    return read_path(tables, file->path, gas, warnings, error);
}

static fw_status load(Tables *tables, const TableFiles *files, Warnings *warnings, fw_error *error)
{
    if (files->continuum_closure && files->continuum != CONTINUUM_MT_CKD) {
        return BAD_INPUT(error, "continuum_closure is a choice within MT_CKD; give AER's file as "
                                "the continuum, or remove the key");
    }
    if (files->continuum != CONTINUUM_NONE) {
        TRY(continuum_loaders[files->continuum](files, &tables->continuum, error));
        TRY(add_once(&tables->gases, "H2O", error));
    }
    if (files->continuum == CONTINUUM_MT_CKD) {
        TRY(add_once(&tables->files, files->continuum_path, error));
    }
    for (size_t i = 0; i < files->cia_count; i++) {
        TRY(read_path(tables, files->cia[i], NULL, warnings, error));
    }
    for (size_t i = 0; i < files->cross_section_count; i++) {
        TRY(read_cross_sections(tables, &files->cross_sections[i], warnings, error));
    }
    TRY(fw_table_bands_form(&tables->sets, &tables->bands, &tables->band_count, warnings, error));
    for (size_t i = 0; i < tables->band_count; i++) {
        const TableBand *band = &tables->bands[i];
        TRY(add_once(&tables->gases, band->gas, error));
        if (fw_table_band_is_pair(band) && strcmp(band->partner, AIR_PARTNER) != 0) {
            TRY(add_once(&tables->gases, band->partner, error));
        }
    }
    return FW_OK;
}

fw_status fw_tables_load(const TableFiles *files, Tables **tables, Warnings *warnings,
                         fw_error *error)
{
    *tables = calloc(1, sizeof **tables);
    if (*tables == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = load(*tables, files, warnings, error);
    if (status != FW_OK) {
        fw_tables_destroy(*tables);
        *tables = NULL;
    }
    return status;
}

void fw_tables_destroy(Tables *tables)
{
    if (tables == NULL) {
        return;
    }
    free(tables->continuum.data);
    fw_table_sets_free(&tables->sets);
    free(tables->bands);
    fw_strings_free(&tables->gases);
    fw_strings_free(&tables->files);
    free(tables);
}

fw_status fw_tables_check_range(const Tables *tables, double high, fw_error *error)
{
    const double limit = tables->continuum.refused_above;
    if (limit > 0.0 && high > limit * (1.0 + 1e-9)) { /* the limit itself may come rounded */
        return BAD_INPUT(error,
                         "the %s continuum holds only up to %.6g GHz (%.4g cm-1), and the spectrum "
                         "reaches %.6g GHz; use MT_CKD, from `farwing download --continuum`",
                         tables->continuum.name, limit * GHZ_PER_WAVENUMBER, limit,
                         high * GHZ_PER_WAVENUMBER);
    }
    return FW_OK;
}

const char *fw_tables_gas(const Tables *tables, size_t index)
{
    return index < tables->gases.count ? tables->gases.items[index] : NULL;
}

const char *fw_tables_file(const Tables *tables, size_t index)
{
    return index < tables->files.count ? tables->files.items[index] : NULL;
}

double fw_default_dry_fraction(const char *gas)
{
    if (strcmp(gas, "N2") == 0) {
        return 0.781;
    }
    return strcmp(gas, "O2") == 0 ? 0.209 : 0.0;
}

bool fw_tables_collides(const Tables *tables, const char *gas)
{
    gas = fw_gas_canonical(gas);
    bool collides = false;
    for (size_t i = 0; i < tables->band_count; i++) {
        const TableBand *band = &tables->bands[i];
        collides |= fw_table_band_is_pair(band) &&
                    (strcmp(band->gas, gas) == 0 || strcmp(band->partner, gas) == 0);
    }
    return collides;
}

bool fw_tables_has_default(const Tables *tables, const char *gas)
{
    return fw_tables_collides(tables, gas) && fw_default_dry_fraction(fw_gas_canonical(gas)) > 0.0;
}

static bool holds_pair(const TableBand *band, const char *gas, const char *partner)
{
    return strcmp(band->gas, gas) == 0 &&
           (strcmp(band->partner, partner) == 0 ||
            (strcmp(band->partner, AIR_PARTNER) == 0 && fw_default_dry_fraction(partner) > 0.0));
}

bool fw_tables_reach(const Tables *tables, const char *gas, const char *partner, double low,
                     double high)
{
    partner = partner != NULL ? partner : "";
    for (const TableBand *band = tables->bands; band < tables->bands + tables->band_count; band++) {
        if (band->low <= high && low <= band->high &&
            (holds_pair(band, gas, partner) || holds_pair(band, partner, gas))) {
            return true;
        }
    }
    return false;
}
