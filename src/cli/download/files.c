/* Files that a server holds whole: AER's water continuum, and HITRAN's collision-induced
 * absorption. Each is checked by the code that reads it in a run. */
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/continuum.h"
#include "absorption/continua/table_set.h"
#include "absorption/continua/tables.h"
#include "base/constants.h"
#include "base/number.h"
#include "cli/console.h"
#include "cli/download/sources.h"
#include "io/checksum.h"
#include "io/file.h"

static fw_status check_continuum(const char *path, void *context, fw_error *error)
{
    (void)context;
    Continuum continuum = {0};
    const fw_status status =
        fw_mt_ckd_load(&(TableFiles){.continuum_path = path}, &continuum, error);
    free(continuum.data);
    return status == FW_BAD_INPUT
               ? BAD_INPUT(error, "the answer is truncated, or is not MT_CKD's netCDF file")
               : status;
}

const Service fw_service_mt_ckd = {
    .variable = "FARWING_CONTINUUM_URL",
    .address = "https://raw.githubusercontent.com/AER-RC/MT_CKD_H2O/4.3/data/",
    .terms =
        "MT_CKD is the copyright of Atmospheric and Environmental Research (AER). Its terms allow\n"
        "scientific and research use only, and no use in proprietary or commercial software or\n"
        "data without AER's written consent: see LICENSE.md at\n"
        "https://github.com/AER-RC/MT_CKD_H2O. Cite Mlawer et al. (2012),\n"
        "doi:10.1098/rsta.2011.0295.\n",
    .if_forbidden = "it refuses us; fetch the file with a browser into the download folder",
    .most_bytes = UINT64_C(64) << 20,
    .check = check_continuum,
};

static bool is_of_pair(const TableSet *set, const char *pair)
{
    char forward[2 * GAS_NAME_SIZE];
    char backward[2 * GAS_NAME_SIZE];
    fw_format(forward, sizeof forward, "%s-%s", set->gas, set->partner);
    fw_format(backward, sizeof backward, "%s-%s", set->partner, set->gas);
    return strcmp(pair, forward) == 0 || strcmp(pair, backward) == 0;
}

/* The context is the DataFile, whose label is the pair. */
static fw_status check_pair(const char *path, void *context, fw_error *error)
{
    const DataFile *file = context;
    TextReader *reader = NULL;
    TRY(fw_text_open(path, &reader, error));
    TableSets sets = {0};
    fw_status status = fw_cia_read(reader, &sets, error);
    fw_text_close(reader);
    if (status == FW_BAD_INPUT) {
        fw_error_prefix(error, "the answer is truncated or damaged: ");
    } else if (status == FW_OK && !is_of_pair(&sets.items[0], file->label)) {
        status = BAD_INPUT(error, "the answer's table is not of %s", file->label);
    }
    fw_table_sets_free(&sets);
    return status;
}

const Service fw_service_cia = {
    .variable = "FARWING_CIA_URL",
    .address = "https://hitran.org/data/CIA/",
    .folders = {"main/", "alternate/"}, /* its recommended sets, and the others */
    .terms = "For HITRAN's collision-induced absorption, cite the sources listed at\n"
             "https://hitran.org/cia and Terragni et al. (2025), J. Quant. Spectrosc. Radiat.\n"
             "Transfer 347, 109631.\n",
    .if_forbidden = "it refuses us; save the file from https://hitran.org/cia into the download "
                    "folder, under " DOWNLOADED_PAIRS "/",
    .most_bytes = UINT64_C(1) << 30,
    .check = check_pair,
};

static fw_status fetch_file(const DataFile *file, const char *path, bool quiet, bool *not_found,
                            fw_error *error)
{
    const char *const *folders = file->service->folders;
    char resource[128];
    const FetchRequest request = {.service = file->service,
                                  .resource = resource,
                                  .label = file->label,
                                  .path = path,
                                  .context = (void *)file,
                                  .quiet = quiet};
    for (size_t f = 0;; f++) {
        fw_format(resource, sizeof resource, "%s%s", folders[f] != NULL ? folders[f] : "",
                  file->name);
        const fw_status status = fw_fetch(&request, not_found, error);
        if (!*not_found || f + 1 == COUNT_OF(file->service->folders) || folders[f + 1] == NULL) {
            return status;
        }
    }
}

fw_status fw_download_file(const DataFile *file, const char *path, bool quiet, Warnings *warnings,
                           fw_error *error)
{
    AtomicFile kept = {0};
    TRY(fw_atomic_begin(path, &kept, error));
    bool not_found = false;
    Checksum checksum = {{0}};
    fw_status status = fetch_file(file, kept.temporary, quiet, &not_found, error);
    if (status == FW_OK && file->checksum != NULL) {
        status = fw_checksum_file(kept.temporary, &checksum, error);
    }
    if (status != FW_OK) {
        fw_atomic_abandon(&kept);
        return not_found ? FAILED(error,
                                  "%s; if the file has moved, set %s to its new address, "
                                  "or save it from the website as %s",
                                  error->message, file->service->variable, path)
                         : status;
    }
    TRY(fw_atomic_commit(&kept, true, error));
    if (file->checksum != NULL && strcmp(checksum.text, file->checksum) != 0) {
        fw_warn(warnings, "%s reads well, but its checksum is not that of %s", path, file->label);
    }
    if (!quiet) {
        fw_console_print(stdout, "%s: %s\n", file->label, path);
    }
    return FW_OK;
}
