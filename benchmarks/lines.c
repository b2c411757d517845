/* Times one load of line files, for benchmarks/lines.py: prints the seconds and the line count. */
#include <omp.h>
#include <stdio.h>

#include "lines/line_set.h"

int main(int argc, char **argv)
{
    const LineRequest request = {.paths = (const char *const *)argv + 1,
                                 .path_count = (size_t)argc - 1};
    LineSet *set = NULL;
    fw_error error;
    const double start = omp_get_wtime();
    const fw_status status = fw_line_set_load(&request, &set, NULL, &error);
    const double seconds = omp_get_wtime() - start;
    if (status != FW_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
        return (int)status;
    }
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        count += set->lists[i].count;
    }
    printf("%g %zu\n", seconds, count);
    fw_line_set_destroy(set);
    return 0;
}
