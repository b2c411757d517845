/* What `farwing download` can get. Each source checks what arrives, and only then gives it its
 * name, so a failure leaves an earlier copy as it was. */
#ifndef FARWING_CLI_DOWNLOAD_SOURCES_H
#define FARWING_CLI_DOWNLOAD_SOURCES_H

#include "base/gas.h"
#include "cli/download/fetch.h"

/* One file of the download folder. */
typedef struct {
    const char *label; /* for a line list, the gas */
    const Service *service;
    const char *name;     /* on the server and in the folder; null for a line list, GAS.par */
    const char *folder;   /* inside the download folder; may be null */
    const char *editions; /* a pattern for the names of files that serve as well; may be null */
    const char *checksum; /* SHA-256, if the file is never revised; else null */
    bool optional;        /* only sunlight needs it, so a failure is a warning */
} DataFile;

extern const Service fw_service_hitran;
/* All lines of all the gas's isotopologues, as GAS.par in the folder; or with a bit for any
 * Perturber, as a HAPI table that has their widths too. */
fw_status fw_download_lines(const Gas *gas, unsigned perturbers, const char *folder, bool quiet,
                            Warnings *warnings, fw_error *error);

extern const Service fw_service_mt_ckd;
extern const Service fw_service_cia;
extern const Service fw_service_sun;
extern const Service fw_service_ozone;
extern const Service fw_service_xsc;
/* A file that the server holds whole, under its name. */
fw_status fw_download_file(const DataFile *file, const char *path, bool quiet, Warnings *warnings,
                           fw_error *error);

#endif
