/* The public interface of farwing.h, on top of the code that the program uses. Each function checks
 * its pointers, since it is the caller's first stop. */
#ifndef FARWING_API_HANDLES_H
#define FARWING_API_HANDLES_H

#include "lines/line_set.h"

struct fw_lines {
    LineSet *set; /* null if the lists were made from arrays, and so are owned one by one */
    const LineList **lists;
    size_t count;
    Warnings warnings;
};

fw_status fw_api_check_threads(int threads, fw_error *error);

#endif
