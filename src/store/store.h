/* Results on disk: CF netCDF files, the shards that merge into them, and saved progress.
 *
 * This header is what the commands need besides a run. output.h is how a run writes. */
#ifndef FARWING_STORE_STORE_H
#define FARWING_STORE_STORE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "spectrum/axis.h"
#include "store/attributes.h"

/* Whether this is a result or a shard that farwing wrote. */
bool fw_result_recognises(const char *path);
/* What it holds, as lines of text for `farwing info`. The caller frees the text. */
fw_status fw_result_describe(const char *path, char **text, fw_error *error);

/* One spectrum over the wavenumbers, such as `cross_section`. */
typedef struct {
    const char *name;
    const char *long_name;
    const char *units; /* as UDUNITS spells them */
} SpectrumVariable;

typedef struct {
    const char *title;
    const Axis *axis;
    const SpectrumVariable *variables;
    size_t variable_count;
    bool single;                  /* store floats */
    const Attributes *attributes; /* the versions, conventions and warnings are added for you */
} SpectrumFileRequest;

/* A netCDF file of plain spectra, which appears under its name only when finished. */
typedef struct SpectrumFile SpectrumFile;

/* Writes the coordinates and reserves the space, so that a full disk shows at once. */
fw_status fw_spectrum_file_create(const char *path, const SpectrumFileRequest *request,
                                  SpectrumFile **file, fw_error *error);
/* Takes floats if `single`, else doubles. Any thread may call it, for points in any order. */
fw_status fw_spectrum_file_write(const SpectrumFile *file, size_t variable, size_t first,
                                 size_t count, const void *values, bool single, fw_error *error);
/* Both release the file, even on failure; the second accepts null. */
fw_status fw_spectrum_file_finish(SpectrumFile *file, const Warnings *warnings, fw_error *error);
void fw_spectrum_file_abandon(SpectrumFile *file);

#endif
