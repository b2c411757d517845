/* The public interface of farwing.h, on top of the code that the program uses. Each function checks
 * its pointers, since it is the caller's first stop. */
#ifndef FARWING_API_HANDLES_H
#define FARWING_API_HANDLES_H

#include "lines/line_set.h"
#include "run/driver.h"

struct fw_lines {
    LineSet *set; /* null if the lists were made from arrays, and so are owned one by one */
    const LineList **lists;
    size_t count;
    Warnings warnings;
};

fw_status fw_api_check_threads(int threads, fw_error *error);
/* Reads the source with these settings on top. */
fw_status fw_api_read_config(ConfigSource source, const char *const *settings, size_t count,
                             Config **config, fw_error *error);
/* On success it takes over both, and leaves them zeroed. */
fw_status fw_api_take_result(Layout *layout, MemoryResult *memory, fw_result **result,
                             fw_error *error);

#endif
