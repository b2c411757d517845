/* What a file's name says of it. Case is ignored, and so are endings that tell of packing. */
#ifndef FARWING_IO_EXTENSION_H
#define FARWING_IO_EXTENSION_H

#include <stdbool.h>

#include "base/error.h"

/* Whether the name ends in ".gz", ".zip" or the like. */
bool fw_extension_is_packed(const char *path);

/* Where an extension such as ".par" starts in "CO2.par" or "CO2.PAR.tar.gz"; null if absent. */
const char *fw_extension_find(const char *path, const char *extension);

/* The file beside `path` with extension `to` in place of `from`, packed or not, which the caller
 * frees; null if there is none. */
fw_status fw_extension_sibling(const char *path, const char *from, const char *to, char **sibling,
                               fw_error *error);

#endif
