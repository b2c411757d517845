/* The one-layer job as a library call, with the lines already loaded.
 *
 *     one_layer LINES OPTIONS OUTPUT
 *
 * Prints the clock and processor seconds of the quickest call, its plan included, and writes the
 * wavenumbers and then the cross-sections to OUTPUT as raw doubles. speed.py runs it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <omp.h>

#include "farwing.h"

enum {
    CALLS = 7
};

static void require(fw_status status, const fw_error *error)
{
    if (status != FW_OK) {
        (void)fprintf(stderr, "one_layer: %s\n", error->message);
        exit((int)status);
    }
}

/* Returns the wavenumbers followed by the cross-sections, `count` of each. */
static double *compute(const fw_lines *lines, const char *options, size_t *count)
{
    const double pressure = 101325; /* Pa */
    const double temperature = 288; /* K */
    const double fraction = 4e-4;
    fw_error error = {"out of memory"};
    fw_plan *plan = NULL;
    require(fw_plan_create(lines, options, 1, &plan, &error), &error);
    *count = fw_plan_point_count(plan);
    double *values = malloc(2 * *count * sizeof *values);
    require(values != NULL ? FW_OK : FW_FAILED, &error);
    fw_plan_wavenumbers(plan, values);
    require(fw_plan_cross_section(plan, "CO2", pressure, temperature, fraction, values + *count,
                                  &error),
            &error);
    fw_plan_destroy(plan);
    return values;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        (void)fputs("usage: one_layer LINES OPTIONS OUTPUT\n", stderr);
        return FW_BAD_INPUT;
    }
    fw_error error;
    fw_lines *lines = NULL;
    const char *path = argv[1];
    require(fw_lines_load(&path, 1, &lines, &error), &error);

    double quickest = INFINITY; /* s */
    double cheapest = INFINITY; /* s of processor time */
    double *values = NULL;
    size_t count = 0;
    for (int call = 0; call < CALLS; call++) {
        free(values);
        const double start = omp_get_wtime();
        const clock_t ticks = clock();
        values = compute(lines, argv[2], &count);
        quickest = fmin(quickest, omp_get_wtime() - start);
        cheapest = fmin(cheapest, (double)(clock() - ticks) / CLOCKS_PER_SEC);
    }
    fw_lines_destroy(lines);

    FILE *file = fopen(argv[3], "wb");
    if (file == NULL || fwrite(values, 2 * sizeof *values, count, file) != count ||
        fclose(file) != 0) {
        perror(argv[3]);
        exit(FW_FAILED);
    }
    free(values);
    printf("%g %g\n", quickest, cheapest);
    return FW_OK;
}
