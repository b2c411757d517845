/* Absorption that is not lines: the water continuum, collision-induced absorption, and the
 * measured cross-sections of heavy molecules.
 *
 * This header reads the users' files, once for a run. table_sum.h turns them into optical depth. */
#ifndef FARWING_ABSORPTION_CONTINUA_TABLES_H
#define FARWING_ABSORPTION_CONTINUA_TABLES_H

#include <stdbool.h>

#include "base/error.h"

typedef enum {
    CONTINUUM_NONE,
    CONTINUUM_MT_CKD,
    CONTINUUM_ROSENKRANZ98
} ContinuumKind;

/* The name of AER's file, which `farwing download --continuum` keeps. */
#define MT_CKD_FILE_NAME "absco-ref_wv-mt-ckd.nc"
/* The folder, inside the download folder, that holds the .cia files. */
#define DOWNLOADED_PAIRS "cia"
/* The folder that holds the ultraviolet and visible cross-sections, each gas's in a folder of its
 * name; and where in cm-1 the first of them starts. */
#define DOWNLOADED_CROSS_SECTIONS "ultraviolet"
#define DOWNLOADED_CROSS_SECTIONS_START 9090.0

/* A HITRAN or AER cross-section file, a folder of .xsc files, or AER's index FSCDXS. */
typedef struct {
    const char *gas; /* any spelling; a gas may have many entries */
    const char *path;
} CrossSectionFile;

typedef struct {
    ContinuumKind continuum;
    const char *continuum_path; /* for CONTINUUM_MT_CKD */
    const char *const *cia;     /* HITRAN .cia files, or folders of them */
    size_t cia_count;
    const CrossSectionFile *cross_sections;
    size_t cross_section_count;
    bool continuum_closure; /* MT_CKD's other foreign term, which AER fitted to measured skies */
} TableFiles;

/* Read-only once loaded, and shared by all threads. */
typedef struct Tables Tables;

/* Keeps nothing of `files`. With no files at all it gives tables that absorb nothing. */
fw_status fw_tables_load(const TableFiles *files, Tables **tables, Warnings *warnings,
                         fw_error *error);
void fw_tables_destroy(Tables *tables);

/* Refuses a range up to `high`, in cm-1, if the continuum does not hold there.
 * Planning a sum checks it too. */
fw_status fw_tables_check_range(const Tables *tables, double high, fw_error *error);

/* The gases that the tables need amounts of, by their canonical names: H2O for a continuum, both
 * partners of each colliding pair, and each gas with cross-sections. Null past the last. */
const char *fw_tables_gas(const Tables *tables, size_t index);
bool fw_tables_collides(const Tables *tables, const char *gas); /* whether it is in any pair */
/* Whether a missing amount of this gas has a default: true for N2 and O2 in a colliding pair. */
bool fw_tables_has_default(const Tables *tables, const char *gas);
/* Whether a table of this pair, or with a null partner of this gas's cross-sections, lies at least
 * partly within `low` to `high`, in cm-1. A pair with air stands for those with N2 and O2. */
bool fw_tables_reach(const Tables *tables, const char *gas, const char *partner, double low,
                     double high);
/* Every file that was read, for the result's checksums. Null past the last. */
const char *fw_tables_file(const Tables *tables, size_t index);

/* For `farwing info`. The first tells by content whether a file is one of these tables; the second
 * gives lines of text, which the caller frees. */
bool fw_tables_recognise(const char *path);
fw_status fw_tables_describe(const char *path, char **text, fw_error *error);

#endif
