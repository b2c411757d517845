/* The lines of a run: loaded from files, folders or the built-in list, through the cache. */
#ifndef FARWING_LINES_LINE_SET_H
#define FARWING_LINES_LINE_SET_H

#include "io/checksum.h"
#include "lines/line_list.h"

#define BUILTIN_LINES "builtin"
#define DEMONSTRATION_NOTICE                                                                       \
    "the built-in lines are a demonstration list (the main bands of CO2 at 15 and 4.3 um, from "   \
    "band constants); for real work, get HITRAN's with `farwing download`"

typedef struct {
    const char *const *paths; /* files, folders, or BUILTIN_LINES */
    size_t path_count;
    /* The gases wanted, by any of their names; none means all. A name with no lines in these
     * files, or no line list anywhere, is not an error here. */
    const char *const *gases;
    size_t gas_count;
    int threads; /* for files that are not yet cached; 0 means 1 */
} LineRequest;

typedef struct {
    char *path;
    Checksum checksum; /* of the file as stored */
} LineSource;

/* Read-only once loaded. */
typedef struct {
    const LineList *lists; /* one for each wanted gas that has lines, by HITRAN's number */
    size_t count;
    const LineSource *sources; /* the files that those lines came from */
    size_t source_count;
    uint64_t molecules; /* bit m is set if the files hold molecule m, wanted or not */
    bool demonstration; /* holds the built-in list; loading it warns with DEMONSTRATION_NOTICE */
} LineSet;

fw_status fw_line_set_load(const LineRequest *request, LineSet **set, Warnings *warnings,
                           fw_error *error);
void fw_line_set_destroy(LineSet *set); /* accepts null */

/* Whether this is BUILTIN_LINES, a folder, or a file that starts like a line list or like one of
 * the things mistaken for one, for which loading gives the better message. */
bool fw_line_path_recognised(const char *path);

/* What the set holds, as lines of text for `farwing info`. The caller frees the text. */
fw_status fw_line_set_describe(const LineSet *set, char **text, fw_error *error);

#endif
