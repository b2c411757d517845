#include "io/extension.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "io/file.h"

/* The first that fits counts, so the longer endings come first. */
static const char *const PACKED[] = {".tar.gz", ".tar.bz2", ".tar.xz", ".tar.zst", ".gz", ".bz2",
                                     ".xz",     ".zst",     ".zip",    ".tgz",     ".tar"};

static size_t packed_length(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(PACKED); i++) {
        if (fw_word_ends(path, PACKED[i])) {
            return strlen(PACKED[i]);
        }
    }
    return 0;
}

bool fw_extension_is_packed(const char *path)
{
    return packed_length(path) > 0;
}

const char *fw_extension_find(const char *path, const char *extension)
{
    const size_t tail = strlen(extension) + packed_length(path);
    const size_t length = strlen(path);
    return length > tail && fw_word_starts(path + length - tail, extension) ? path + length - tail
                                                                            : NULL;
}

fw_status fw_extension_sibling(const char *path, const char *from, const char *to, char **sibling,
                               fw_error *error)
{
    const char *extension = fw_extension_find(path, from);
    *sibling = NULL;
    for (size_t i = 0; extension != NULL && i <= COUNT_OF(PACKED); i++) {
        char *candidate = fw_format_new("%.*s%s%s", (int)(extension - path), path, to,
                                        i > 0 ? PACKED[i - 1] : "");
        if (candidate == NULL) {
            return OUT_OF_MEMORY(error);
        }
        if (fw_file_exists(candidate)) {
            *sibling = candidate;
            break;
        }
        free(candidate);
    }
    return FW_OK;
}
