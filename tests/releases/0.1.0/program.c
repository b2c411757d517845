/* Calls every function of release 0.1.0, through that release's header. */
#include <stdio.h>

#include "farwing.h"

enum {
    POINTS = 3
};

static void print(const char *name, const double *values)
{
    printf("%s %.9g %.9g %.9g\n", name, values[0], values[1], values[2]);
}

static fw_status compute(const fw_lines *lines, fw_error *error)
{
    const fw_column column = {3,
                              NULL,
                              (const double[]){1e5, 3e4, 100},
                              (const double[]){288, 230, 260},
                              1,
                              (const char *const[]){"CO2"},
                              (const double[]){4e-4, 4e-4, 4e-4},
                              295};
    double values[5][POINTS];
    fw_plan *plan = NULL;
    fw_status status = fw_plan_create(
        lines, "{spectrum: {points: [721, 735, 750]}, tolerance: 1e-6, model: projection}", 1,
        &plan, error);
    if (status == FW_OK) {
        status = fw_plan_cross_section(plan, "CO2", 1e5, 250, 4e-4, values[0], error);
    }
    if (status == FW_OK) {
        status = fw_plan_spectra(plan, &column, values[1], values[2], values[3], error);
    }
    if (status == FW_OK) {
        fw_plan_wavenumbers(plan, values[4]);
        print("cross_section", values[0]);
        print("transmittance", values[1]);
        print("radiance", values[2]);
        print("brightness_temperature", values[3]);
        print("wavenumber", values[4]);
        printf("counts %zu %zu %d\n", fw_plan_point_count(plan), fw_plan_path_count(plan),
               fw_plan_warning(plan, 1000) == NULL);
    }
    fw_plan_destroy(plan);
    return status;
}

int main(int count, char **arguments)
{
    const fw_line_arrays arrays = {"CO2",
                                   1,
                                   (const double[]){730},
                                   (const double[]){1e-20},
                                   (const double[]){0.07},
                                   (const double[]){0.09},
                                   (const double[]){200},
                                   (const double[]){0.7},
                                   (const double[]){-0.001},
                                   (const int[]){2}};
    fw_lines *own = NULL;
    fw_lines *builtin = NULL;
    fw_error error = {"give a configuration and an output"};
    const int failed =
        count != 3 || fw_version() == NULL || fw_lines_create(&arrays, 1, &own, &error) != FW_OK ||
        fw_lines_load((const char *const[]){"builtin"}, 1, &builtin, &error) != FW_OK ||
        compute(own, &error) != FW_OK || compute(builtin, &error) != FW_OK ||
        fw_run(arguments[1], (const char *const[]){"method=direct"}, 1, arguments[2], 1, &error) !=
            FW_OK;
    if (failed) {
        fprintf(stderr, "%s\n", error.message);
    }
    fw_lines_destroy(own);
    fw_lines_destroy(builtin);
    return failed;
}
