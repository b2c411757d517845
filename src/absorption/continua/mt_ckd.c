/* The MT_CKD water continuum (Mlawer et al. 2012), from AER's netCDF file of version 4. */
#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/continuum.h"
#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "io/file.h"
#include "io/netcdf_open.h"

#define CLOSURE_NAME "for_closure_absco_ref" /* from version 4.2 */
#define REMEDY "give AER's absco-ref_wv-mt-ckd.nc, which `farwing download --continuum` fetches"

enum {
    WAVENUMBER, /* cm-1 */
    SELF,       /* cm2/molecule per cm-1, at the reference density and temperature */
    FOREIGN,    /* likewise */
    SELF_EXPONENT,
    ARRAYS,
    MOST_NODES = 1000000
};

static const char *const array_names[ARRAYS] = {"wavenumbers", "self_absco_ref", "for_absco_ref",
                                                "self_texp"};

typedef struct {
    double pressure;    /* hPa, of the reference */
    double temperature; /* K, of the reference */
    size_t count;
    double values[]; /* the arrays, one after another */
} Coefficients;

static const double *array_of(const Coefficients *table, int array)
{
    return table->values + (size_t)array * table->count;
}

/* The radiation term is applied at the nodes, before interpolation, as in AER's own code. */
static void evaluate(const Continuum *continuum, AirComposition air, ptrdiff_t first, size_t count,
                     double *cross_section)
{
    const Coefficients *table = continuum->data;
    const double theta = table->temperature / air.temperature;
    const double log_theta = log(theta);
    const double density = air.pressure * PASCAL_PER_ATM / (100.0 * table->pressure) * theta;
    /* tanh(x / 2) = (1 - q) / (1 + q), where q = exp(-x) falls by one factor from node to node. */
    const double per_wavenumber = -SECOND_RADIATION / air.temperature;
    const double fall = exp(per_wavenumber * continuum->step);
    double q = exp(per_wavenumber * (continuum->origin + (double)first * continuum->step));
    for (size_t i = 0; i < count; i++) {
        const ptrdiff_t node = first + (ptrdiff_t)i;
        /* Version 4.0 starts at zero, about which the spectrum is even. */
        const size_t mirrored = (size_t)(node < 0 ? -node : node);
        const size_t row = mirrored < table->count ? mirrored : table->count - 1;
        const double wavenumber = continuum->origin + (double)node * continuum->step;
        const double radiation = wavenumber * (1.0 - q) / (1.0 + q);
        const double self =
            array_of(table, SELF)[row] * exp(log_theta * array_of(table, SELF_EXPONENT)[row]);
        const double foreign = array_of(table, FOREIGN)[row];
        cross_section[i] = (self * air.water + foreign * (1.0 - air.water)) * density * radiation;
        q *= fall;
    }
}

/* The number of values of a scalar or a vector; 0 if there is no such variable. */
static size_t variable_length(int file, const char *name, int *variable)
{
    int rank = 0;
    int dimension = 0;
    size_t length = 1;
    if (nc_inq_varid(file, name, variable) != NC_NOERR ||
        nc_inq_varndims(file, *variable, &rank) != NC_NOERR || rank > 1) {
        return 0;
    }
    if (rank == 1 && (nc_inq_vardimid(file, *variable, &dimension) != NC_NOERR ||
                      nc_inq_dimlen(file, dimension, &length) != NC_NOERR)) {
        return 0;
    }
    return length;
}

static fw_status read_variable(int file, const char *name, size_t count, double *values,
                               fw_error *error)
{
    int variable = 0;
    if (variable_length(file, name, &variable) != count) {
        return BAD_INPUT(error, "the variable %s is missing or has the wrong size", name);
    }
    const int code = nc_get_var_double(file, variable, values);
    if (code != NC_NOERR) {
        return BAD_INPUT(error, "cannot read %s (%s)", name, nc_strerror(code));
    }
    return FW_OK;
}

/* The title, such as "The MT_CKD Water Vapor Continuum - 4.3", ends in the version. */
static void read_name(int file, Continuum *continuum)
{
    char title[256] = {0};
    size_t length = 0;
    const char *version = "";
    if (nc_inq_attlen(file, NC_GLOBAL, "Title", &length) == NC_NOERR && length < sizeof title &&
        nc_get_att_text(file, NC_GLOBAL, "Title", title) == NC_NOERR) {
        const char *last = strrchr(fw_word_trim(title), ' ');
        version = last != NULL && last[1 + strspn(last + 1, "0123456789.")] == '\0' ? last : "";
    }
    (void)fw_format(continuum->name, sizeof continuum->name, "MT_CKD%s", version);
}

static fw_status read_coefficients(int file, bool closure, Continuum *continuum, fw_error *error)
{
    int variable = 0;
    const size_t count = variable_length(file, array_names[SELF], &variable);
    if (count > MOST_NODES) {
        return BAD_INPUT(error, "%zu wavenumbers are more than the limit of %d", count, MOST_NODES);
    }
    if (count < 4) {
        return BAD_INPUT(error, "not an MT_CKD file, as it has no spectrum %s", array_names[SELF]);
    }
    Coefficients *table = calloc(1, sizeof *table + ARRAYS * count * sizeof(double));
    if (table == NULL) {
        return OUT_OF_MEMORY(error);
    }
    continuum->data = table;
    table->count = count;
    for (size_t array = 0; array < ARRAYS; array++) {
        const char *name = array == FOREIGN && closure ? CLOSURE_NAME : array_names[array];
        TRY(read_variable(file, name, count, table->values + array * count, error));
    }
    read_name(file, continuum);
    TRY(read_variable(file, "ref_press", 1, &table->pressure, error));
    return read_variable(file, "ref_temp", 1, &table->temperature, error);
}

/* netCDF reads zeros past the end of a classic file, so a short one shows only in its values. */
static fw_status check_coefficients(Continuum *continuum, fw_error *error)
{
    const Coefficients *table = continuum->data;
    if (!(table->pressure >= 100.0 && table->pressure <= 1e4 && table->temperature >= 100.0 &&
          table->temperature <= 1e3)) {
        return BAD_INPUT(error, "the reference state is no real one, so the file is cut short or "
                                "damaged");
    }
    const double *wavenumber = array_of(table, WAVENUMBER);
    const double step = (wavenumber[table->count - 1] - wavenumber[0]) / (double)(table->count - 1);
    for (size_t i = 0; i < table->count; i++) {
        if (!(step >= 1e-3 && step <= 1e4 &&
              fabs(wavenumber[i] - wavenumber[0] - (double)i * step) <= 1e-4 * step)) {
            return BAD_INPUT(error, "the wavenumbers do not ascend in even steps");
        }
        const double self = array_of(table, SELF)[i];
        const double foreign = array_of(table, FOREIGN)[i];
        if (!(self >= 0.0 && self < 1e-10 && foreign >= 0.0 && foreign < 1e-10 &&
              fabs(array_of(table, SELF_EXPONENT)[i]) < 100.0)) {
            return BAD_INPUT(error, "a coefficient at %s cm-1 is missing, negative or too large",
                             fw_number_text(wavenumber[i]).text);
        }
    }
    continuum->origin = wavenumber[0];
    continuum->step = step;
    continuum->piece_count = table->count - 1;
    continuum->evaluate = evaluate;
    return FW_OK;
}

static fw_status read_file(const char *path, bool closure, Continuum *continuum, fw_error *error)
{
    int file = 0;
    const int code = fw_netcdf_open(path, NC_NOWRITE, &file);
    if (code != NC_NOERR) {
        return BAD_INPUT(error, "cannot be read as netCDF (%s)", nc_strerror(code));
    }
    const fw_status status = read_coefficients(file, closure, continuum, error);
    (void)nc_close(file);
    return status != FW_OK ? status : check_coefficients(continuum, error);
}

fw_status fw_mt_ckd_load(const TableFiles *files, Continuum *continuum, fw_error *error)
{
    const char *path = files->continuum_path;
    char first = '\0';
    size_t size = 0;
    TRY(fw_file_head(path, &first, 1, &size, error));
    fw_status status = FW_OK;
    fw_error cause;
#pragma omp critical(farwing_hdf5)
    status = read_file(path, files->continuum_closure, continuum, &cause);
    if (status != FW_OK) {
        free(continuum->data);
        *continuum = (Continuum){0};
        fw_error_set(error, "%s: %s%s", path, cause.message,
                     status == FW_BAD_INPUT ? "; " REMEDY : "");
    }
    return status;
}

bool fw_mt_ckd_recognise(const char *path)
{
    bool found = false;
#pragma omp critical(farwing_hdf5)
    {
        int file = 0;
        int variable = 0;
        if (fw_netcdf_open(path, NC_NOWRITE, &file) == NC_NOERR) {
            found = variable_length(file, array_names[SELF], &variable) > 0;
            (void)nc_close(file);
        }
    }
    return found;
}
