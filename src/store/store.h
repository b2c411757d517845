/* Where results go: CF netCDF files, tables, memory, and the shards that merge into them.
 *
 * This header is what the commands need besides a run. output.h is how a run writes. */
#ifndef FARWING_STORE_STORE_H
#define FARWING_STORE_STORE_H

#include <stdbool.h>

#include "base/error.h"

/* Whether this is a result or a shard that farwing wrote. */
bool fw_result_recognises(const char *path);
/* What it holds, as lines of text for `farwing info`. The caller frees the text. */
fw_status fw_result_describe(const char *path, char **text, fw_error *error);

#endif
