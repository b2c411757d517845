/* The time and memory that reading every column of a model's output takes, beside the time of
 * reading its values with the netCDF library alone. The file is made first, and then removed: 137
 * hybrid levels, on which temperature and six gases are doubles.
 *
 * Usage: read_columns FILE GIGABYTES */
#include <math.h>
#include <netcdf.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "base/constants.h"
#include "base/number.h"
#include "profiles/atmosphere.h"

enum {
    LEVELS = 137,
    LATITUDES = 181,
    LONGITUDES = 360,
    POINTS = LATITUDES * LONGITUDES
};

static const struct {
    const char *name;
    const char *units;
    double value;
} fields[] = {{"ta", "K", 250.0},         {"hus", "1", 3e-6},         {"o3", "mol mol-1", 1e-6},
              {"co2", "mol mol-1", 4e-4}, {"ch4", "mol mol-1", 2e-6}, {"n2o", "mol mol-1", 3e-7},
              {"co", "mol mol-1", 1e-7}};

static double plane[POINTS];

static void require(int code)
{
    if (code != NC_NOERR) {
        fprintf(stderr, "read_columns: %s\n", nc_strerror(code));
        exit(1);
    }
}

static int define(int file, const char *name, int rank, const int *dimensions,
                  const char *attribute, const char *text)
{
    int id;
    require(nc_def_var(file, name, NC_DOUBLE, rank, dimensions, &id));
    require(nc_put_att_text(file, id, attribute, strlen(text), text));
    return id;
}

/* Each column differs from the others by a share that its number gives. */
static double share_of(size_t column)
{
    return 1.0 + 1e-6 * (double)(column % 99991);
}

static void fill_plane(double value, size_t time)
{
    for (size_t point = 0; point < POINTS; point++) {
        plane[point] = value * share_of(time * POINTS + point);
    }
}

/* The fields are the first variables. */
static void write_file(const char *path, size_t times)
{
    int file;
    int axes[4];
    require(nc_create(path, NC_NETCDF4 | NC_NOCLOBBER, &file));
    require(nc_def_dim(file, "time", times, &axes[0]));
    require(nc_def_dim(file, "lev", LEVELS, &axes[1]));
    require(nc_def_dim(file, "lat", LATITUDES, &axes[2]));
    require(nc_def_dim(file, "lon", LONGITUDES, &axes[3]));
    for (size_t n = 0; n < COUNT_OF(fields); n++) {
        define(file, fields[n].name, 4, axes, "units", fields[n].units);
    }
    const int ground = define(file, "ps", 3, (int[]){axes[0], axes[2], axes[3]}, "units", "Pa");
    const int sigma = define(file, "lev", 1, &axes[1], "formula_terms", "sigma: lev ps: ps");
    for (size_t level = 0; level < LEVELS; level++) {
        plane[level] = pow(((double)level + 0.5) / LEVELS, 2.0);
    }
    require(nc_put_var_double(file, sigma, plane));
    for (size_t time = 0; time < times; time++) {
        fill_plane(9e4, time);
        require(nc_put_vara_double(file, ground, (size_t[]){time, 0, 0},
                                   (size_t[]){1, LATITUDES, LONGITUDES}, plane));
        for (size_t n = 0; n < COUNT_OF(fields); n++) {
            fill_plane(fields[n].value, time);
            for (size_t level = 0; level < LEVELS; level++) {
                require(nc_put_vara_double(file, (int)n, (size_t[]){time, level, 0, 0},
                                           (size_t[]){1, 1, LATITUDES, LONGITUDES}, plane));
            }
        }
    }
    require(nc_close(file));
}

static double time_plain_read(const char *path, size_t times)
{
    const double start = omp_get_wtime();
    int file;
    require(nc_open(path, NC_NOWRITE, &file));
    for (size_t n = 0; n < COUNT_OF(fields) * times * LEVELS; n++) {
        require(nc_get_vara_double(file, (int)(n / LEVELS / times),
                                   (size_t[]){n / LEVELS % times, n % LEVELS, 0, 0},
                                   (size_t[]){1, 1, LATITUDES, LONGITUDES}, plane));
    }
    require(nc_close(file));
    return omp_get_wtime() - start;
}

static fw_status read_all(const char *path, double plain_seconds, fw_error *error)
{
    const double start = omp_get_wtime();
    Atmosphere *atmosphere;
    TRY(fw_atmosphere_open(&(AtmosphereOptions){.profiles = &path, .profile_count = 1}, &atmosphere,
                           NULL, error));
    const double opened = omp_get_wtime();
    const size_t count = fw_atmosphere_column_count(atmosphere);
    double worst = 0.0;
    fw_status status = FW_OK;
    for (size_t column = 0; column < count && status == FW_OK; column++) {
        Profile profile;
        status = fw_atmosphere_read(atmosphere, column, &profile, NULL, error);
        if (status == FW_OK) {
            worst = fmax(worst, fabs(profile.pressure[0] / (9e4 * share_of(column)) - 1.0));
            worst = fmax(worst, fabs(profile.temperature[9] / (250.0 * share_of(column)) - 1.0));
            fw_profile_free(&profile);
        }
    }
    const double end = omp_get_wtime();
    fw_atmosphere_close(atmosphere);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%zu columns: open %.1f s, then %.0f us a column, %.0f times the plain read; peak %ld "
           "MB; largest error %.1e\n",
           count, opened - start, 1e6 * (end - opened) / (double)count,
           (end - opened) / plain_seconds, usage.ru_maxrss / 1024, worst);
    return status;
}

int main(int argc, char **argv)
{
    double gigabytes;
    if (argc != 3 || !fw_number_parse(argv[2], &gigabytes) ||
        !(gigabytes > 0.0 && gigabytes < 70.0)) {
        fprintf(stderr, "usage: read_columns FILE GIGABYTES\n");
        return 2;
    }
    const size_t step_bytes = COUNT_OF(fields) * LEVELS * sizeof plane;
    const size_t times = (size_t)ceil(1e9 * gigabytes / (double)step_bytes);
    write_file(argv[1], times);
    printf("%s\n", fw_number_bytes((double)(times * step_bytes)).text);
    fw_error error;
    const fw_status status = read_all(argv[1], time_plain_read(argv[1], times), &error);
    if (remove(argv[1]) != 0 || status != FW_OK) {
        fprintf(stderr, "read_columns: %s\n", status != FW_OK ? error.message : "the file remains");
        return 1;
    }
    return 0;
}
