/* Gets line lists and the water continuum into the folder where runs look for them. */
#include <stdlib.h>

#include "base/constants.h"
#include "cli/command.h"
#include "cli/download/sources.h"
#include "io/file.h"

typedef struct {
    const Gas *gases[MOLECULE_COUNT];
    size_t gas_count;
    bool continuum;
} Wanted;

static fw_status add_gas(const char *name, Wanted *wanted, fw_error *error)
{
    const Gas *gas = NULL;
    TRY(fw_gas_require(name, &gas, error));
    if (gas->molecule == 0) {
        return BAD_INPUT(error,
                         "HITRAN has no line list of %s; get its cross-sections from "
                         "https://hitran.org/xsc/ and list them under cross_sections",
                         gas->name);
    }
    for (size_t i = 0; i < wanted->gas_count; i++) {
        if (wanted->gases[i] == gas) {
            return FW_OK;
        }
    }
    wanted->gases[wanted->gas_count++] = gas;
    return FW_OK;
}

/* Everything is checked before the first request, as HITRANonline counts them. */
static fw_status read_wanted(const Arguments *arguments, Wanted *wanted, fw_error *error)
{
    wanted->continuum = fw_argument(arguments, "continuum") != NULL;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        TRY(add_gas(arguments->operands[i], wanted, error));
    }
    if (wanted->gas_count == 0 && !wanted->continuum) {
        return BAD_INPUT(error, "nothing to download; name gases, as in `farwing download H2O CO2 "
                                "O3 N2O CO CH4 O2 --continuum`");
    }
    if (wanted->gas_count > 0) {
        TRY(fw_service_check(&fw_service_hitran, error));
    }
    return wanted->continuum ? fw_service_check(&fw_service_mt_ckd, error) : FW_OK;
}

static fw_status download(const Wanted *wanted, const char *folder, bool quiet, Warnings *warnings,
                          fw_error *error)
{
    TRY(fw_folder_make(folder, error));
    if (wanted->gas_count > 0 && !quiet) {
        printf("%s\n", fw_terms_hitran);
    }
    for (size_t i = 0; i < wanted->gas_count; i++) {
        (void)fflush(stdout);
        const fw_status status =
            fw_download_lines(wanted->gases[i], folder, quiet, warnings, error);
        if (status != FW_OK && i > 0) {
            fw_error_set(error, "%s (the gases before %s are complete and kept)", error->message,
                         wanted->gases[i]->name);
        }
        TRY(status);
    }
    if (wanted->continuum && !quiet) {
        printf("%s%s\n", wanted->gas_count > 0 ? "\n" : "", fw_terms_mt_ckd);
        (void)fflush(stdout);
    }
    return wanted->continuum ? fw_download_mt_ckd(folder, quiet, warnings, error) : FW_OK;
}

static fw_status run(const Arguments *arguments, Warnings *warnings, fw_error *error)
{
    Wanted wanted = {0};
    TRY(read_wanted(arguments, &wanted, error));
    const char *into = fw_argument(arguments, "into");
    char *usual = fw_folder_data();
    const char *folder = into != NULL ? into : usual;
    fw_status status = FW_OK;
    if (folder == NULL || folder[0] == '\0') {
        status =
            BAD_INPUT(error, "no folder to download into; set FARWING_DATA, or give --into DIR");
    } else {
        status = download(&wanted, folder, arguments->quiet, warnings, error);
    }
    if (status == FW_OK && !arguments->quiet) {
        puts(usual != NULL && fw_file_same(folder, usual)
                 ? "\n`farwing run` finds these files by itself."
                 : "\nTo use these files, set FARWING_DATA to their folder, or name them under "
                   "`lines` and `continuum`.");
    }
    free(usual);
    return status;
}

static const Option options[] = {
    {"continuum", 0, NULL, "also get the MT_CKD water continuum"},
    {"into", 0, "DIR", "keep the files here, not in the download folder"},
};

const Command fw_command_download = {
    .name = "download",
    .summary = "Get line lists from HITRANonline, and the MT_CKD water continuum.",
    .usage = "GAS... [--continuum] [--into DIR]",
    .details = "Each gas comes whole, with all its isotopologues, as GAS.par. A file replaces an\n"
               "earlier one only when it is complete and checked. For the Earth's infrared:\n"
               "  farwing download H2O CO2 O3 N2O CO CH4 O2 --continuum\n\n"
               "The download folder is $FARWING_DATA, $XDG_DATA_HOME/farwing or\n"
               "~/.local/share/farwing. Runs with no `lines` or `continuum` key look there.\n"
               "https_proxy, http_proxy and no_proxy are honoured. FARWING_HITRAN_URL and\n"
               "FARWING_CONTINUUM_URL override the addresses.\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
