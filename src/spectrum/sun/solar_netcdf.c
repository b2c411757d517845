/* A netCDF file, such as CKDMIP's, NOAA's or that of TSIS-1. Variables are known by their units. */
#include <math.h>
#include <netcdf.h>
#include <string.h>

#include "io/netcdf_open.h"
#include "spectrum/sun/readings.h"

enum {
    LONGEST_UNITS = 128,
    MOST_DIMENSIONS = 4,
    MOST_POINTS = 50000000
};

typedef struct {
    int id;
    char name[NC_MAX_NAME + 1];
    int dimension; /* its last */
    size_t length; /* along that */
    size_t spectra;
    IrradianceUnits units;
} SolarVariable;

static void read_units(int file, int id, IrradianceUnits *units)
{
    char text[LONGEST_UNITS] = "";
    char *string = NULL;
    nc_type type = NC_NAT;
    size_t length = 0;
    if (nc_inq_att(file, id, "units", &type, &length) != NC_NOERR || length >= sizeof text) {
        return;
    }
    if (type == NC_CHAR && nc_get_att_text(file, id, "units", text) == NC_NOERR) {
        fw_irradiance_units_find(text, units);
    } else if (type == NC_STRING && length == 1 &&
               nc_get_att_string(file, id, "units", &string) == NC_NOERR) {
        fw_irradiance_units_find(string != NULL ? string : "", units);
        (void)nc_free_string(1, &string);
    }
}

/* False past the last. A variable with no dimension, or with too many, gets no units. */
static bool inspect(int file, int id, SolarVariable *variable)
{
    *variable = (SolarVariable){.id = id, .spectra = 1, .length = 1};
    int rank = 0;
    int dimensions[MOST_DIMENSIONS];
    if (nc_inq_var(file, id, variable->name, NULL, &rank, NULL, NULL) != NC_NOERR) {
        return false;
    }
    if (rank > 0 && rank <= MOST_DIMENSIONS && nc_inq_vardimid(file, id, dimensions) == NC_NOERR) {
        for (int d = 0; d < rank; d++) {
            variable->spectra *= variable->length;
            variable->dimension = dimensions[d];
            (void)nc_inq_dimlen(file, dimensions[d], &variable->length);
        }
        read_units(file, id, &variable->units);
    }
    return true;
}

static double attribute_or(int file, int id, const char *name, double otherwise)
{
    size_t length = 0;
    double value = otherwise;
    const bool found = nc_inq_attlen(file, id, name, &length) == NC_NOERR && length == 1 &&
                       nc_get_att_double(file, id, name, &value) == NC_NOERR;
    return found ? value : otherwise;
}

static fw_status read_values(int file, const SolarVariable *variable, DoubleArray *array,
                             fw_error *error)
{
    if (variable->spectra != 1 || variable->length < 2 || variable->length > MOST_POINTS) {
        return BAD_INPUT(error, "%s holds %zu spectra of %zu points; select or average to one",
                         variable->name, variable->spectra, variable->length);
    }
    if (!ARRAY_RESERVE(array->values, array->capacity, variable->length)) {
        return OUT_OF_MEMORY(error);
    }
    const int code = nc_get_var_double(file, variable->id, array->values);
    if (code != NC_NOERR) {
        return BAD_INPUT(error, "%s cannot be read (%s)", variable->name, nc_strerror(code));
    }
    const double fill = attribute_or(file, variable->id, "_FillValue", NC_FILL_DOUBLE);
    const double scale = attribute_or(file, variable->id, "scale_factor", 1.0);
    const double offset = attribute_or(file, variable->id, "add_offset", 0.0);
    for (; array->count < variable->length; array->count++) {
        double *value = &array->values[array->count];
        if (*value == fill || !(*value * scale + offset >= 0.0) || isinf(*value)) {
            return BAD_INPUT(error, "value %zu of %s is missing or negative", array->count,
                             variable->name);
        }
        *value = *value * scale + offset;
    }
    return FW_OK;
}

/* Uncertainties and the widths of bins have the same units as what is sought. */
static bool is_auxiliary(const SolarVariable *variable)
{
    return strcasestr(variable->name, "unc") != NULL || strcasestr(variable->name, "width") != NULL;
}

static fw_status read_file(int file, SolarReadings *readings, fw_error *error)
{
    SolarVariable value;
    SolarVariable axis;
    bool found = false;
    for (int id = 0; !found && inspect(file, id, &value); id++) {
        found = value.units.per != NULL && !is_auxiliary(&value);
    }
    if (!found) {
        return BAD_INPUT(error, "no variable has units of spectral irradiance, such as W m-2 nm-1");
    }
    for (int id = 0; inspect(file, id, &axis); id++) {
        if (axis.units.axis != NULL && axis.dimension == value.dimension && !is_auxiliary(&axis)) {
            readings->units = value.units;
            readings->units.axis = axis.units.axis;
            TRY(read_values(file, &axis, &readings->position, error));
            return read_values(file, &value, &readings->value, error);
        }
    }
    return BAD_INPUT(error, "%s has no coordinate with units of cm-1, um or nm", value.name);
}

fw_status fw_solar_netcdf_read(const char *path, SolarReadings *readings, fw_error *error)
{
    fw_status status = FW_OK;
#pragma omp critical(farwing_hdf5)
    {
        int file = 0;
        const int code = fw_netcdf_open(path, NC_NOWRITE, &file);
        if (code == NC_NOERR) {
            status = read_file(file, readings, error);
            (void)nc_close(file);
        } else {
            status = BAD_INPUT(error, "cannot be read as netCDF (%s)", nc_strerror(code));
        }
    }
    if (status != FW_OK) {
        fw_error_prefix(error, "%s: ", path);
    }
    return status;
}
