/* The MT_CKD water continuum, from AER's public repository. */
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/continuum.h"
#include "absorption/continua/tables.h"
#include "cli/download/sources.h"
#include "io/checksum.h"
#include "io/file.h"

#define RELEASE "4.3"
#define RELEASE_CHECKSUM "69944eb8b045c268e2daeb2cddf536b99f9e9efe7e91c425067b46a5b287ddb3"

const char fw_terms_mt_ckd[] =
    "MT_CKD is the copyright of Atmospheric and Environmental Research (AER). Its terms allow\n"
    "scientific and research use only, and no use in proprietary or commercial software or data\n"
    "without AER's written consent: see LICENSE.md at https://github.com/AER-RC/MT_CKD_H2O.\n"
    "Cite Mlawer et al. (2012), doi:10.1098/rsta.2011.0295.\n";

/* The context is a Checksum, to fill in. */
static fw_status check_continuum(const char *path, void *context, fw_error *error)
{
    Continuum continuum = {0};
    const fw_status status =
        fw_mt_ckd_load(&(TableFiles){.continuum_path = path}, &continuum, error);
    free(continuum.data);
    if (status == FW_BAD_INPUT) {
        return BAD_INPUT(error, "the answer is truncated, or is not MT_CKD's netCDF file");
    }
    return status != FW_OK ? status : fw_checksum_file(path, context, error);
}

const Service fw_service_mt_ckd = {
    .variable = "FARWING_CONTINUUM_URL",
    .address =
        "https://raw.githubusercontent.com/AER-RC/MT_CKD_H2O/" RELEASE "/data/" MT_CKD_FILE_NAME,
    .resource = MT_CKD_FILE_NAME,
    .if_forbidden = "it refuses us; fetch the file with a browser into the download folder",
    .most_bytes = UINT64_C(64) << 20,
    .check = check_continuum,
};

static fw_status download(const char *path, bool quiet, Warnings *warnings, fw_error *error)
{
    AtomicFile file = {0};
    TRY(fw_atomic_begin(path, &file, error));
    Checksum checksum = {{0}};
    const FetchRequest request = {.service = &fw_service_mt_ckd,
                                  .label = "MT_CKD",
                                  .path = file.temporary,
                                  .context = &checksum,
                                  .quiet = quiet};
    bool not_found = false;
    const fw_status status = fw_fetch(&request, &not_found, error);
    if (status != FW_OK) {
        fw_atomic_abandon(&file);
        return not_found ? FAILED(error, "%s; if the file has moved, set %s to its address",
                                  error->message, fw_service_mt_ckd.variable)
                         : status;
    }
    TRY(fw_atomic_commit(&file, true, error));
    if (strcmp(checksum.text, RELEASE_CHECKSUM) != 0) {
        fw_warn(warnings, "%s reads well, but its checksum is not that of MT_CKD " RELEASE, path);
    }
    if (!quiet) {
        printf("MT_CKD: %s\n", path);
    }
    return FW_OK;
}

fw_status fw_download_mt_ckd(const char *folder, bool quiet, Warnings *warnings, fw_error *error)
{
    char *path = fw_path_join(folder, MT_CKD_FILE_NAME);
    const fw_status status =
        path != NULL ? download(path, quiet, warnings, error) : OUT_OF_MEMORY(error);
    free(path);
    return status;
}
