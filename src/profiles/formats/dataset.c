#include "profiles/formats/dataset.h"

#include <hdf5.h>
#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/limits.h"
#include "base/number.h"
#include "io/file.h"

enum {
    BLOCK_VALUES = 65536
};

struct Dataset {
    const char *path;
    int id;
    DatasetVariable *variables; /* those used so far */
};

bool fw_dataset_is_netcdf(const char *path)
{
    unsigned char head[4];
    size_t count;
    /* Looking into a pipe would use up its start. */
    return fw_file_is_regular(path) &&
           fw_file_head(path, head, sizeof head, &count, NULL) == FW_OK && count == sizeof head &&
           ((memcmp(head, "CDF", 3) == 0 && head[3] <= 5) || memcmp(head, "\x89HDF", 4) == 0);
}

/* HDF5 prints its errors in every thread that has not told it otherwise. */
static void silence_hdf5(void)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static fw_status check(const Dataset *dataset, int code, const char *what, fw_error *error)
{
    if (code == NC_NOERR) {
        return FW_OK;
    }
    return BAD_INPUT(error, "%s: cannot read %s (%s); is the file damaged or cut short?",
                     dataset->path, what, nc_strerror(code));
}

static double variable_bytes(int file, int variable)
{
    int rank = 0;
    int dimensions[NC_MAX_VAR_DIMS];
    nc_type type = NC_NAT;
    size_t size = 0;
    if (nc_inq_varndims(file, variable, &rank) != NC_NOERR || rank > NC_MAX_VAR_DIMS ||
        nc_inq_var(file, variable, NULL, &type, NULL, dimensions, NULL) != NC_NOERR ||
        nc_inq_type(file, type, NULL, &size) != NC_NOERR) {
        return 0.0;
    }
    double bytes = (double)size;
    for (int n = 0; n < rank; n++) {
        bytes *= nc_inq_dimlen(file, dimensions[n], &size) == NC_NOERR ? (double)size : 0.0;
    }
    return bytes;
}

/* The netCDF library reads zeros, and no error, beyond the end of a classic file. */
static fw_status check_complete(const Dataset *dataset, fw_error *error)
{
    int format = 0;
    int count = 0;
    struct stat status;
    TRY(check(dataset, nc_inq_format(dataset->id, &format), "the format", error));
    TRY(check(dataset, nc_inq_nvars(dataset->id, &count), "the variables", error));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC ||
        stat(dataset->path, &status) != 0) {
        return FW_OK;
    }
    double bytes = 0.0;
    for (int variable = NC_GLOBAL; variable < count; variable++) {
        bytes += variable == NC_GLOBAL ? 0.0 : variable_bytes(dataset->id, variable);
        int attributes = 0;
        nc_inq_varnatts(dataset->id, variable, &attributes);
        for (int n = 0; n < attributes; n++) {
            char name[NC_MAX_NAME + 1];
            size_t length = 0;
            if (nc_inq_attname(dataset->id, variable, n, name) == NC_NOERR &&
                nc_inq_attlen(dataset->id, variable, name, &length) == NC_NOERR) {
                bytes += 12.0 + (double)strlen(name) + (double)length; /* at least */
            }
        }
    }
    if (bytes > (double)status.st_size) {
        return BAD_INPUT(error, "%s is cut short: it has %s of at least %s; fetch it again",
                         dataset->path, fw_number_bytes((double)status.st_size).text,
                         fw_number_bytes(bytes).text);
    }
    return FW_OK;
}

fw_status fw_dataset_open(const char *path, Dataset **dataset, fw_error *error)
{
    /* netCDF takes some relative paths for addresses. */
    char *absolute = fw_path_absolute(path);
    Dataset *opened = calloc(1, sizeof *opened);
    if (absolute == NULL || opened == NULL) {
        free(absolute);
        free(opened);
        return OUT_OF_MEMORY(error);
    }
    opened->path = path;
    silence_hdf5();
    const fw_status status =
        check(opened, nc_open(absolute, NC_NOWRITE, &opened->id), "it as netCDF", error);
    free(absolute);
    if (status != FW_OK) {
        free(opened);
        return status;
    }
    *dataset = opened;
    return check_complete(opened, error);
}

void fw_dataset_close(Dataset *dataset)
{
    while (dataset->variables != NULL) {
        DatasetVariable *variable = dataset->variables;
        dataset->variables = variable->next;
        free(variable->block);
        free(variable);
    }
    nc_close(dataset->id);
    free(dataset);
}

bool fw_dataset_has(const Dataset *dataset, const char *variable)
{
    int id;
    return nc_inq_varid(dataset->id, variable, &id) == NC_NOERR;
}

bool fw_dataset_name(const Dataset *dataset, int index, char name[DATASET_NAME_SIZE])
{
    return nc_inq_varname(dataset->id, index, name) == NC_NOERR;
}

static double number_attribute(int file, int variable, const char *name, double absent)
{
    size_t length;
    double value;
    return nc_inq_attlen(file, variable, name, &length) == NC_NOERR && length == 1 &&
                   nc_get_att_double(file, variable, name, &value) == NC_NOERR
               ? value
               : absent;
}

static void read_attributes(int file, DatasetVariable *variable)
{
    const int id = variable->id;
    variable->scale = number_attribute(file, id, "scale_factor", 1.0);
    variable->offset = number_attribute(file, id, "add_offset", 0.0);
    variable->missing[0] = number_attribute(file, id, "_FillValue", NC_FILL_DOUBLE);
    variable->missing[1] = number_attribute(file, id, "missing_value", NAN);
    nc_type type;
    size_t length;
    char *text = NULL;
    if (nc_inq_att(file, id, "units", &type, &length) != NC_NOERR) {
        return;
    }
    if (type == NC_CHAR && length < sizeof variable->units) {
        nc_get_att_text(file, id, "units", variable->units);
    } else if (type == NC_STRING && length == 1 &&
               nc_get_att_string(file, id, "units", &text) == NC_NOERR) {
        fw_format(variable->units, sizeof variable->units, "%s", text != NULL ? text : "");
        nc_free_string(1, &text);
    }
}

static fw_status read_shape(const Dataset *dataset, const char *vertical, DatasetVariable *variable,
                            fw_error *error)
{
    const char *name = variable->name;
    if (nc_inq_varid(dataset->id, name, &variable->id) != NC_NOERR) {
        return BAD_INPUT(error, "%s: the variable %s is missing", dataset->path, name);
    }
    TRY(check(dataset, nc_inq_varndims(dataset->id, variable->id, &variable->rank), name, error));
    if (variable->rank > MAX_RANK) {
        return BAD_INPUT(error, "%s: %s has too many dimensions", dataset->path, name);
    }
    TRY(check(dataset, nc_inq_vardimid(dataset->id, variable->id, variable->dimensions), name,
              error));
    double columns = 1.0;
    for (int n = 0; n < variable->rank; n++) {
        char dimension[NC_MAX_NAME + 1];
        TRY(check(dataset,
                  nc_inq_dim(dataset->id, variable->dimensions[n], dimension, &variable->sizes[n]),
                  name, error));
        if (vertical != NULL && variable->vertical < 0 && strcmp(dimension, vertical) == 0) {
            variable->vertical = n;
            variable->length = variable->sizes[n];
        } else {
            columns *= (double)variable->sizes[n];
        }
    }
    if (vertical != NULL && variable->vertical < 0) {
        return BAD_INPUT(error, "%s: %s lacks the dimension %s", dataset->path, name, vertical);
    }
    if (variable->length == 0 || variable->length > MAX_PROFILE_LEVELS || columns > 1e15) {
        return BAD_INPUT(error,
                         "%s: %s has %zu levels in %.0f columns; the limit is 1 to %zu levels",
                         dataset->path, name, variable->length, columns, MAX_PROFILE_LEVELS);
    }
    variable->column_count = (size_t)columns;
    return FW_OK;
}

fw_status fw_dataset_variable(Dataset *dataset, const char *name, const char *vertical,
                              DatasetVariable **variable, fw_error *error)
{
    for (DatasetVariable *known = dataset->variables; known != NULL; known = known->next) {
        if (strcmp(known->name, name) == 0) {
            *variable = known;
            return FW_OK;
        }
    }
    DatasetVariable found = {.length = 1, .vertical = -1, .next = dataset->variables};
    fw_format(found.name, sizeof found.name, "%s", name);
    TRY(read_shape(dataset, vertical, &found, error));
    read_attributes(dataset->id, &found);
    *variable = malloc(sizeof found);
    if (*variable == NULL) {
        return OUT_OF_MEMORY(error);
    }
    **variable = found;
    dataset->variables = *variable;
    return FW_OK;
}

/* Loads the run of columns along the last other dimension that holds this one. */
static fw_status load_block(const Dataset *dataset, DatasetVariable *variable, size_t column,
                            fw_error *error)
{
    size_t start[MAX_RANK] = {0};
    size_t count[MAX_RANK] = {0};
    size_t first = column;
    size_t run = 0;
    size_t rest = column;
    for (int n = variable->rank - 1; n >= 0; n--) {
        if (n == variable->vertical) {
            count[n] = variable->length;
            continue;
        }
        start[n] = rest % variable->sizes[n];
        rest /= variable->sizes[n];
        count[n] = 1;
        if (run == 0) {
            const size_t most = BLOCK_VALUES / variable->length + 1;
            first -= start[n] % most;
            start[n] -= start[n] % most;
            run = count[n] =
                variable->sizes[n] - start[n] < most ? variable->sizes[n] - start[n] : most;
        }
    }
    run = run > 0 ? run : 1;
    free(variable->block);
    variable->block_count = 0;
    variable->block = malloc(run * variable->length * sizeof *variable->block);
    if (variable->block == NULL) {
        return OUT_OF_MEMORY(error);
    }
    silence_hdf5();
    TRY(check(dataset, nc_get_vara_double(dataset->id, variable->id, start, count, variable->block),
              variable->name, error));
    variable->block_first = first;
    variable->block_count = run;
    return FW_OK;
}

fw_status fw_dataset_read(Dataset *dataset, const char *name, const char *vertical, size_t column,
                          double *values, size_t length, fw_error *error)
{
    DatasetVariable *variable;
    TRY(fw_dataset_variable(dataset, name, vertical, &variable, error));
    if (column >= variable->column_count || length != variable->length) {
        return BAD_INPUT(error, "%s: the shape of %s does not fit the other variables",
                         dataset->path, name);
    }
    if (column < variable->block_first || column >= variable->block_first + variable->block_count) {
        TRY(load_block(dataset, variable, column, error));
    }
    const size_t place = column - variable->block_first;
    const bool contiguous = variable->vertical == variable->rank - 1;
    for (size_t level = 0; level < length; level++) {
        const double packed = variable->block[contiguous ? place * length + level
                                                         : level * variable->block_count + place];
        const double value = packed * variable->scale + variable->offset;
        const bool missing = packed == variable->missing[0] || packed == variable->missing[1];
        values[level] = missing || !isfinite(value) ? NAN : value;
    }
    return FW_OK;
}

fw_status fw_dataset_read_as(Dataset *dataset, const char *name, const char *vertical,
                             size_t column, Quantity quantity, double *values, size_t length,
                             fw_error *error)
{
    DatasetVariable *variable;
    TRY(fw_dataset_variable(dataset, name, vertical, &variable, error));
    /* A ratio's unit may be a bare multiplier, such as "1.e-6". */
    Unit unit = {1.0, 0.0};
    const bool ratio = quantity == QUANTITY_AMOUNT || quantity == QUANTITY_MASS_RATIO;
    if (!(ratio && fw_number_parse(variable->units, &unit.scale)) &&
        fw_unit_find(quantity, variable->units, &unit, error) != FW_OK) {
        fw_error_prefix(error, "%s: the units of %s: ", dataset->path, name);
        return FW_BAD_INPUT;
    }
    TRY(fw_dataset_read(dataset, name, vertical, column, values, length, error));
    for (size_t level = 0; level < length; level++) {
        values[level] = fw_unit_apply(unit, values[level]);
    }
    return FW_OK;
}
