/* What `farwing download` can get. Each source checks what arrives, and only then gives it its
 * name, so a failure leaves an earlier copy as it was. */
#ifndef FARWING_CLI_DOWNLOAD_SOURCES_H
#define FARWING_CLI_DOWNLOAD_SOURCES_H

#include "base/gas.h"
#include "cli/download/fetch.h"

extern const Service fw_service_hitran;
extern const char fw_terms_hitran[];
/* All lines of all the gas's isotopologues, as FOLDER/GAS.par. */
fw_status fw_download_lines(const Gas *gas, const char *folder, bool quiet, Warnings *warnings,
                            fw_error *error);

extern const Service fw_service_mt_ckd;
extern const char fw_terms_mt_ckd[];
fw_status fw_download_mt_ckd(const char *folder, bool quiet, Warnings *warnings, fw_error *error);

#endif
