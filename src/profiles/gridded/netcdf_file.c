/* The variables of netCDF files, as they are or in an archive. */
#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"
#include "io/netcdf_open.h"
#include "io/unpack.h"
#include "profiles/gridded/dataset.h"

enum {
    LONGEST_ATTRIBUTE = 256,
    COPY_BYTES = 1 << 16
};

bool fw_dataset_has_mark(const unsigned char *head, size_t count)
{
    return count >= 4 &&
           ((memcmp(head, "CDF", 3) == 0 && head[3] <= 5) || memcmp(head, "\x89HDF", 4) == 0);
}

bool fw_dataset_is_netcdf(const char *path)
{
    unsigned char head[4];
    size_t count;
    /* Looking into a pipe would use up its start. */
    return fw_file_is_regular(path) &&
           fw_file_head(path, head, sizeof head, &count, NULL) == FW_OK &&
           fw_dataset_has_mark(head, count);
}

/* HDF5 prints its errors in every thread that has not told it otherwise. */
static void silence_hdf5(void)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static fw_status check(const char *name, int code, const char *what, fw_error *error)
{
    if (code == NC_NOERR) {
        return FW_OK;
    }
    return BAD_INPUT(error, "%s: cannot read %s (%s); is the file damaged or cut short?", name,
                     what, nc_strerror(code));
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
static fw_status check_complete(const char *name, const char *path, int file, fw_error *error)
{
    int format = 0;
    int count = 0;
    struct stat status;
    TRY(check(name, nc_inq_format(file, &format), "the format", error));
    TRY(check(name, nc_inq_nvars(file, &count), "the variables", error));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC ||
        stat(path, &status) != 0) {
        return FW_OK;
    }
    double bytes = 0.0;
    for (int variable = NC_GLOBAL; variable < count; variable++) {
        bytes += variable == NC_GLOBAL ? 0.0 : variable_bytes(file, variable);
        int attributes = 0;
        nc_inq_varnatts(file, variable, &attributes);
        for (int n = 0; n < attributes; n++) {
            char attribute[NC_MAX_NAME + 1];
            size_t length = 0;
            if (nc_inq_attname(file, variable, n, attribute) == NC_NOERR &&
                nc_inq_attlen(file, variable, attribute, &length) == NC_NOERR) {
                bytes += 12.0 + (double)strlen(attribute) + (double)length; /* at least */
            }
        }
    }
    if (bytes > (double)status.st_size) {
        return BAD_INPUT(error, "%s is cut short: it has %s of at least %s; fetch it again", name,
                         fw_number_bytes((double)status.st_size).text, fw_number_bytes(bytes).text);
    }
    return FW_OK;
}

static double number_attribute(const DatasetVariable *variable, const char *name, double absent)
{
    size_t length;
    double value;
    return nc_inq_attlen(variable->file, variable->id, name, &length) == NC_NOERR && length == 1 &&
                   nc_get_att_double(variable->file, variable->id, name, &value) == NC_NOERR
               ? value
               : absent;
}

static fw_status text_attribute(Dataset *dataset, const DatasetVariable *variable, const char *name,
                                const char **kept, fw_error *error)
{
    nc_type type;
    size_t length;
    char text[LONGEST_ATTRIBUTE] = "";
    char *string = NULL;
    if (nc_inq_att(variable->file, variable->id, name, &type, &length) != NC_NOERR) {
        return FW_OK;
    }
    if (type == NC_CHAR && length < sizeof text) {
        nc_get_att_text(variable->file, variable->id, name, text);
    } else if (type == NC_STRING && length == 1 &&
               nc_get_att_string(variable->file, variable->id, name, &string) == NC_NOERR) {
        fw_format(text, sizeof text, "%s", string != NULL ? string : "");
        nc_free_string(1, &string);
    } else if (!isnan(number_attribute(variable, name, NAN))) {
        fw_format(text, sizeof text, "%.7g", number_attribute(variable, name, NAN));
    }
    return fw_dataset_keep_text(dataset, text, kept, error);
}

static fw_status add_variable(Dataset *dataset, const char *origin, int file, int id,
                              fw_error *error)
{
    char name[NC_MAX_NAME + 1];
    nc_type type;
    int rank;
    int dimensions[FW_MAX_RANK];
    TRY(check(origin, nc_inq_var(file, id, name, &type, &rank, NULL, NULL), "a variable", error));
    if (rank > FW_MAX_RANK) {
        return FW_OK; /* no profile has so many dimensions */
    }
    DatasetVariable *variable;
    TRY(fw_dataset_add_variable(dataset, origin, name, &variable, error));
    variable->file = file;
    variable->id = id;
    variable->numeric = type != NC_CHAR && type < NC_STRING;
    TRY(check(origin, nc_inq_vardimid(file, id, dimensions), variable->name, error));
    for (size_t d = 0; d < (size_t)rank; d++) {
        TRY(check(origin, nc_inq_dim(file, dimensions[d], name, &variable->sizes[d]),
                  variable->name, error));
        TRY(fw_dataset_keep_text(dataset, name, &variable->dimensions[d], error));
        variable->rank++;
    }
    variable->scale = number_attribute(variable, "scale_factor", 1.0);
    variable->offset = number_attribute(variable, "add_offset", 0.0);
    variable->missing[0] = number_attribute(variable, "_FillValue", NC_FILL_DOUBLE);
    variable->missing[1] = number_attribute(variable, "missing_value", NAN);
    TRY(text_attribute(dataset, variable, "units", &variable->units, error));
    TRY(text_attribute(dataset, variable, "standard_name", &variable->standard_name, error));
    TRY(text_attribute(dataset, variable, "formula_terms", &variable->formula_terms, error));
    return text_attribute(dataset, variable, "calendar", &variable->calendar, error);
}

static fw_status add_plain_file(Dataset *dataset, const char *name, const char *path,
                                fw_error *error)
{
    const char *origin;
    TRY(fw_dataset_keep_text(dataset, name, &origin, error));
    if (!ARRAY_RESERVE(dataset->files, dataset->file_capacity, dataset->file_count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    silence_hdf5();
    int file;
    TRY(check(name, fw_netcdf_open(path, NC_NOWRITE, &file), "it as netCDF", error));
    dataset->files[dataset->file_count++] = file;
    TRY(check_complete(name, path, file, error));
    int count = 0;
    TRY(check(name, nc_inq_nvars(file, &count), "the variables", error));
    for (int id = 0; id < count; id++) {
        TRY(add_variable(dataset, origin, file, id, error));
    }
    return FW_OK;
}

/* Copies nothing of a member that is not netCDF, such as a licence. */
static fw_status copy_member(Unpacker *unpacker, int descriptor, const char *path, bool *copied,
                             fw_error *error)
{
    unsigned char bytes[COPY_BYTES];
    size_t count = sizeof bytes;
    for (uint64_t offset = 0; count == sizeof bytes; offset += count) {
        TRY(fw_unpack_read(unpacker, bytes, sizeof bytes, &count, error));
        if (offset == 0 && !fw_dataset_has_mark(bytes, count)) {
            return FW_OK;
        }
        const int code = fw_write_at(descriptor, bytes, count, offset);
        if (code != 0) {
            return fw_file_error(error, code, "unpack a profile there (set TMPDIR)", path);
        }
    }
    *copied = true;
    return FW_OK;
}

/* A member may be larger than memory, so it goes to a file, which has no name once it is open. */
static fw_status add_member(Dataset *dataset, Unpacker *unpacker, fw_error *error)
{
    const char *folder = getenv("TMPDIR");
    char *path =
        fw_path_join(folder != NULL && folder[0] != '\0' ? folder : "/tmp", "farwing-XXXXXX");
    if (path == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const int descriptor = mkstemp(path);
    fw_status status;
    if (descriptor < 0) {
        status = fw_file_error(error, errno, "unpack a profile there (set TMPDIR)", path);
    } else {
        bool copied = false;
        status = copy_member(unpacker, descriptor, path, &copied, error);
        close(descriptor);
        if (copied) {
            status = add_plain_file(dataset, fw_unpack_name(unpacker), path, error);
        }
        unlink(path);
    }
    free(path);
    return status;
}

fw_status fw_dataset_add_file(Dataset *dataset, const char *path, bool packed, fw_error *error)
{
    if (!packed) {
        return add_plain_file(dataset, path, path, error);
    }
    Unpacker *unpacker;
    TRY(fw_unpack_open(path, NULL, 0, &unpacker, error));
    bool found;
    fw_status status;
    while ((status = fw_unpack_next(unpacker, &found, error)) == FW_OK && found &&
           (status = add_member(dataset, unpacker, error)) == FW_OK) {
    }
    fw_unpack_close(unpacker);
    return status;
}

fw_status fw_netcdf_read_slab(const DatasetVariable *variable, const Hyperslab *slab,
                              double *values, fw_error *error)
{
    silence_hdf5();
    return check(variable->origin,
                 nc_get_vara_double(variable->file, variable->id, slab->start, slab->count, values),
                 variable->name, error);
}

/* A list of texts is one of strings, or a matrix of characters. */
void fw_netcdf_read_label(const DatasetVariable *variable, size_t index, char *label, size_t size)
{
    char *string = NULL;
    if (variable->rank == 2) {
        const size_t start[] = {index, 0};
        const size_t count[] = {1, variable->sizes[1] < size ? variable->sizes[1] : size - 1};
        const int code = nc_get_vara_text(variable->file, variable->id, start, count, label);
        label[code == NC_NOERR ? count[1] : 0] = '\0';
    } else if (variable->rank == 1 &&
               nc_get_var1_string(variable->file, variable->id, &index, &string) == NC_NOERR) {
        fw_format(label, size, "%s", string != NULL ? string : "");
        nc_free_string(1, &string);
    }
}

void fw_netcdf_close(int file)
{
    nc_close(file);
}
