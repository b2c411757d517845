/* Gets line lists and tables into the folder where runs look for them. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/tables.h"
#include "base/constants.h"
#include "base/isotopologue.h"
#include "base/number.h"
#include "base/word.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/download/sources.h"
#include "io/file.h"
#include "lines/line_list.h"
#include "spectrum/solar_file.h"

#define LINES(gas) LINES_OR(gas, gas ".data")
#define LINES_OR(gas, table)                                                                       \
    {                                                                                              \
        .label = (gas), .service = &fw_service_hitran, .editions = (table)                         \
    }
#define PAIR(pair, year)                                                                           \
    {                                                                                              \
        .label = (pair), .service = &fw_service_cia, .name = pair "_" year ".cia",                 \
        .folder = DOWNLOADED_PAIRS, .editions = pair "_*.cia*"                                     \
    }
#define NITROGEN_DIOXIDE(kelvin)                                                                   \
    {                                                                                              \
        .label = "NO2 at " kelvin " K", .service = &fw_service_xsc,                                \
        .name = "NO2_" kelvin ".0_0.0_15002.0-42002.3_00.xsc",                                     \
        .folder = DOWNLOADED_CROSS_SECTIONS "/NO2", .optional = true                               \
    }

/* What `farwing download earth` brings. config/downloads.c is where runs find it. */
static const DataFile earth[] = {
    LINES("H2O"),
    LINES("CO2"),
    LINES("O3"),
    LINES("N2O"),
    LINES("CO"),
    LINES("CH4"),
    LINES("O2"),
    LINES("N2"),
    {.label = "MT_CKD 4.3",
     .service = &fw_service_mt_ckd,
     .name = MT_CKD_FILE_NAME,
     .checksum = "69944eb8b045c268e2daeb2cddf536b99f9e9efe7e91c425067b46a5b287ddb3"},
    PAIR("N2-N2", "2021"),
    PAIR("O2-N2", "2024"),
    PAIR("O2-O2", "2024"),
    PAIR("N2-H2O", "2018"),
    {.label = "the sun",
     .service = &fw_service_sun,
     .name = SUN_FILE_NAME,
     .folder = DOWNLOADED_SUN,
     .checksum = "2d06fd12b17e8503f6104cf05e9872e5c22e1d5eb2ddd7a40c4bdd7c84a81d6a",
     .optional = true},
    {.label = "O3 in the ultraviolet",
     .service = &fw_service_ozone,
     .name = "serdyuchenkogorshelev5digits.dat",
     .folder = DOWNLOADED_CROSS_SECTIONS "/O3",
     .optional = true},
    NITROGEN_DIOXIDE("220"),
    NITROGEN_DIOXIDE("294"),
};

typedef struct {
    DataFile file;
    bool replace; /* it was asked for by name, so an earlier copy does not do */
} Wish;

typedef struct {
    Wish wishes[MOLECULE_COUNT + COUNT_OF(earth)];
    size_t count;
} Wanted;

static void add_wish(Wanted *wanted, DataFile file, bool replace)
{
    for (size_t i = 0; i < wanted->count; i++) {
        if (strcmp(wanted->wishes[i].file.label, file.label) == 0) {
            wanted->wishes[i].replace |= replace;
            return;
        }
    }
    wanted->wishes[wanted->count++] = (Wish){file, replace};
}

static fw_status add_operand(const char *name, Wanted *wanted, fw_error *error)
{
    if (fw_word_equal(name, "earth")) {
        for (size_t i = 0; i < COUNT_OF(earth); i++) {
            add_wish(wanted, earth[i], false);
        }
        return FW_OK;
    }
    const Gas *gas = NULL;
    TRY(fw_gas_require(name, &gas, error));
    gas = fw_gas_whole(gas); /* a list holds all its isotopologues */
    if (gas->molecule == 0) {
        return BAD_INPUT(error,
                         "HITRAN has no line list of %s; get its cross-sections from "
                         "https://hitran.org/xsc/ and list them under cross_sections",
                         gas->name);
    }
    add_wish(wanted, (DataFile)LINES_OR(gas->name, NULL), true);
    return FW_OK;
}

/* Everything is checked before the first request, as HITRANonline counts them. */
static fw_status read_wanted(const Arguments *arguments, Wanted *wanted, fw_error *error)
{
    for (size_t i = 0; i < arguments->operand_count; i++) {
        TRY(add_operand(arguments->operands[i], wanted, error));
    }
    for (size_t i = 0; i < COUNT_OF(earth); i++) {
        if (earth[i].service == &fw_service_mt_ckd && fw_argument(arguments, "continuum") != NULL) {
            add_wish(wanted, earth[i], true);
        }
    }
    if (wanted->count == 0) {
        return BAD_INPUT(error, "nothing to download; say `farwing download earth`, or name gases, "
                                "as in `farwing download NH3 SO2`");
    }
    for (size_t i = 0; i < wanted->count; i++) {
        TRY(fw_service_check(wanted->wishes[i].file.service, error));
    }
    return FW_OK;
}

static fw_status read_broadeners(const char *list, unsigned *perturbers, fw_error *error)
{
    char copy[128];
    fw_format(copy, sizeof copy, "%s", list != NULL ? list : "");
    char *cursor = copy;
    for (const char *word = NULL; (word = fw_word_next(&cursor, ", ")) != NULL;) {
        Perturber p = 0;
        while (p < PERTURBER_COUNT && !fw_gas_same(word, fw_perturber_name(p))) {
            p++;
        }
        if (p == PERTURBER_COUNT) {
            return BAD_INPUT(
                error, "--broadeners: HITRAN has widths in CO2, H2, He and H2O, not in \"%s\"",
                word);
        }
        *perturbers |= 1U << p;
    }
    return FW_OK;
}

static bool holds_edition(const char *folder, const char *pattern)
{
    StringArray paths = {0};
    bool found = false;
    if (pattern != NULL && fw_folder_list(folder, &paths, NULL) == FW_OK) {
        for (size_t i = 0; i < paths.count; i++) {
            found = found || fnmatch(pattern, fw_path_name(paths.items[i]), 0) == 0;
        }
    }
    fw_strings_free(&paths);
    return found;
}

typedef struct {
    bool quiet;
    unsigned perturbers;     /* a bit for each whose widths are wanted */
    const Service *credited; /* whose terms were shown last */
    Warnings *warnings;
    fw_error *error;
} Session;

static fw_status fetch_into(Session *session, const Wish *wish, const char *folder,
                            const char *path)
{
    const DataFile *file = &wish->file;
    if (!session->quiet && session->credited != file->service) {
        printf("%s%s\n", session->credited != NULL ? "\n" : "", file->service->terms);
        session->credited = file->service;
    }
    const bool again = wish->replace || (file->name == NULL && session->perturbers != 0);
    if (!again && (fw_file_exists(path) || holds_edition(folder, file->editions))) {
        if (!session->quiet) {
            fw_console_print(stdout, "%s: already in %s\n", file->label, folder);
        }
        return FW_OK;
    }
    (void)fflush(stdout);
    TRY(fw_folder_make(folder, session->error));
    return file->name != NULL
               ? fw_download_file(file, path, session->quiet, session->warnings, session->error)
               : fw_download_lines(fw_gas_find(file->label), session->perturbers, folder,
                                   session->quiet, session->warnings, session->error);
}

static fw_status fetch(Session *session, const Wish *wish, const char *root)
{
    const DataFile *file = &wish->file;
    char list_name[GAS_NAME_SIZE + 8];
    fw_format(list_name, sizeof list_name, "%s.par", file->label);
    char *folder = file->folder != NULL ? fw_path_join(root, file->folder) : strdup(root);
    char *path = fw_path_join(folder, file->name != NULL ? file->name : list_name);
    const fw_status status = folder != NULL && path != NULL
                                 ? fetch_into(session, wish, folder, path)
                                 : OUT_OF_MEMORY(session->error);
    free(path);
    free(folder);
    return status;
}

static fw_status download(Session *session, const Wanted *wanted, const char *folder)
{
    TRY(fw_folder_make(folder, session->error));
    for (size_t i = 0; i < wanted->count; i++) {
        const Wish *wish = &wanted->wishes[i];
        const fw_status status = fetch(session, wish, folder);
        if (status != FW_OK && wish->file.optional) {
            fw_warn(session->warnings, "%s (only sunlight needs it)", session->error->message);
            continue;
        }
        if (status != FW_OK && i > 0) {
            fw_error_set(session->error, "%s (the files before %s are complete and kept%s)",
                         session->error->message, wish->file.label,
                         wish->replace ? "" : "; `farwing download earth` goes on from there");
        }
        TRY(status);
    }
    return FW_OK;
}

static fw_status run(const Arguments *arguments, Warnings *warnings, fw_error *error)
{
    Wanted wanted = {0};
    TRY(read_wanted(arguments, &wanted, error));
    unsigned perturbers = 0;
    TRY(read_broadeners(fw_argument(arguments, "broadeners"), &perturbers, error));
    const char *into = fw_argument(arguments, "into");
    char *usual = fw_folder_data();
    const char *folder = into != NULL ? into : usual;
    fw_status status = FW_OK;
    if (folder == NULL || folder[0] == '\0') {
        status =
            BAD_INPUT(error, "no folder to download into; set FARWING_DATA, or give --into DIR");
    } else {
        Session session = {.quiet = arguments->quiet,
                           .perturbers = perturbers,
                           .warnings = warnings,
                           .error = error};
        status = download(&session, &wanted, folder);
    }
    if (status == FW_OK && !arguments->quiet) {
        puts(usual != NULL && fw_file_same(folder, usual)
                 ? "\n`farwing run` finds these files by itself."
                 : "\nTo use these files, set FARWING_DATA to their folder, or name them under "
                   "`lines`, `continuum` and `cia`.");
    }
    free(usual);
    return status;
}

static const Option options[] = {
    {"broadeners", 0, "GASES", "also get widths in these: any of CO2,H2,He,H2O"},
    {"continuum", 0, NULL, "also get the MT_CKD water continuum"},
    {"into", 0, "DIR", "keep the files here, not in the download folder"},
};

const Command fw_command_download = {
    .name = "download",
    .summary = "Get all that a run on Earth needs, or the line lists of some gases.",
    .usage = "earth | GAS... [--broadeners GASES] [--continuum] [--into DIR]",
    .details = "`earth` is HITRAN's lines of H2O, CO2, O3, N2O, CO, CH4, O2 and N2, the MT_CKD\n"
               "water continuum, the collision-induced absorption of air, the sun's spectrum,\n"
               "and the ultraviolet and visible cross-sections of O3 and NO2. It fetches only\n"
               "what the folder lacks. A gas that you name comes anew, whole and with all its\n"
               "isotopologues, as GAS.par; it replaces an earlier file only once it is checked.\n\n"
               "The download folder is $FARWING_DATA, $XDG_DATA_HOME/farwing or\n"
               "~/.local/share/farwing. Runs with no `lines`, `continuum` or `cia` look there.\n"
               "https_proxy, http_proxy and no_proxy are honoured. FARWING_HITRAN_URL,\n"
               "FARWING_CONTINUUM_URL, FARWING_CIA_URL, FARWING_SUN_URL, FARWING_OZONE_URL and\n"
               "FARWING_XSC_URL override the addresses.\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
