#include "store/netcdf_write.h"

#include <hdf5.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

#include "io/netcdf_open.h"

/* An open file that remembers its first fault, after which calls may fail freely. */
typedef struct {
    int id;
    int status;
} File;

static void note(File *file, int status)
{
    if (file->status == NC_NOERR) {
        file->status = status;
    }
}

static void put_text(File *file, int variable, const char *name, const char *text)
{
    note(file, nc_put_att_text(file->id, variable, name, strlen(text), text));
}

static void define_labels(File *file, const Dimension *dimension, int dimension_id)
{
    int id = 0;
    note(file, nc_def_var(file->id, dimension->name, NC_STRING, 1, &dimension_id, &id));
    put_text(file, id, "long_name", dimension->name);
    note(file, nc_put_var_string(file->id, id, (const char **)dimension->labels));
}

static void define_variable(File *file, const Schema *schema, const Variable *variable)
{
    static const nc_type types[] = {[VALUE_DOUBLE] = NC_DOUBLE,
                                    [VALUE_FLOAT] = NC_FLOAT,
                                    [VALUE_INT] = NC_INT,
                                    [VALUE_BYTE] = NC_BYTE};
    int dimensions[VARIABLE_RANK] = {0};
    int rank = 0;
    for (; rank < VARIABLE_RANK && variable->dimensions[rank] != NULL; rank++) {
        dimensions[rank] = (int)fw_schema_find_dimension(schema, variable->dimensions[rank]);
    }
    int id = 0;
    note(file, nc_def_var(file->id, variable->name, types[variable->type], rank, dimensions, &id));
    note(file, nc_def_var_chunking(file->id, id, NC_CONTIGUOUS, NULL));
    note(file, nc_def_var_fill(file->id, id, NC_NOFILL, NULL));
    TextAttribute attributes[TEXT_ATTRIBUTES];
    const size_t count = fw_variable_attributes(variable, attributes);
    for (size_t i = 0; i < count; i++) {
        put_text(file, id, attributes[i].name, attributes[i].text);
    }
    if (variable->may_be_missing) {
        const double missing = MISSING_VALUE;
        note(file,
             nc_put_att_double(file->id, id, "_FillValue", types[variable->type], 1, &missing));
    }
}

/* HDF5 gives a variable its place in the file when the first value is written. */
static void allocate_variable(File *file, const Variable *variable)
{
    const size_t origin[VARIABLE_RANK] = {0};
    const int zero = 0;
    int id = 0;
    note(file, nc_inq_varid(file->id, variable->name, &id));
    note(file, nc_put_var1_int(file->id, id, origin, &zero));
}

static int create_file(const char *path, const Schema *schema)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    File file = {0};
    note(&file, fw_netcdf_create(path, NC_NETCDF4 | NC_CLOBBER, &file.id));
    if (file.status != NC_NOERR) {
        return file.status;
    }
    for (size_t d = 0; d < schema->dimension_count; d++) {
        const Dimension *dimension = &schema->dimensions[d];
        int id = 0; /* netCDF counts them from 0, as the schema does */
        note(&file, nc_def_dim(file.id, dimension->name, dimension->length, &id));
        if (dimension->labels != NULL) {
            define_labels(&file, dimension, id);
        }
    }
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        if (schema->variables[slot].name != NULL) {
            define_variable(&file, schema, &schema->variables[slot]);
        }
    }
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        if (schema->variables[slot].name != NULL) {
            allocate_variable(&file, &schema->variables[slot]);
        }
    }
    note(&file, nc_close(file.id));
    return file.status;
}

static int find_offsets(const char *path, const Schema *schema, uint64_t *offsets)
{
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0) {
        return NC_EHDFERR;
    }
    int status = NC_NOERR;
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        offsets[slot] = 0;
        if (schema->variables[slot].name == NULL) {
            continue;
        }
        const hid_t dataset = H5Dopen2(file, schema->variables[slot].name, H5P_DEFAULT);
        const haddr_t offset = dataset < 0 ? HADDR_UNDEF : H5Dget_offset(dataset);
        if (dataset >= 0) {
            H5Dclose(dataset);
        }
        if (offset == HADDR_UNDEF) {
            status = NC_EHDFERR;
        }
        offsets[slot] = offset;
    }
    H5Fclose(file);
    return status;
}

static fw_status report(int status, fw_error *error)
{
    if (status == NC_NOERR) {
        return FW_OK;
    }
    return FAILED(error,
                  "cannot write the netCDF header (%s); check the free space, and on a file system "
                  "without locks set HDF5_USE_FILE_LOCKING=FALSE",
                  nc_strerror(status));
}

fw_status fw_netcdf_lay_out(const char *path, const Schema *schema,
                            uint64_t offsets[SCHEMA_VARIABLES], fw_error *error)
{
    int status = NC_NOERR;
#pragma omp critical(farwing_hdf5)
    {
        status = create_file(path, schema);
        if (status == NC_NOERR) {
            status = find_offsets(path, schema, offsets);
        }
    }
    return report(status, error);
}

static int put_attributes(const char *path, const Attributes *attributes)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    File file = {0};
    note(&file, fw_netcdf_open(path, NC_WRITE, &file.id));
    if (file.status != NC_NOERR) {
        return file.status;
    }
    for (size_t i = 0; i < attributes->count; i++) {
        const Attribute *attribute = &attributes->items[i];
        if (attribute->text != NULL) {
            put_text(&file, NC_GLOBAL, attribute->name, attribute->text);
        } else {
            const nc_type type =
                strcmp(attribute->name, "format_version") == 0 ? NC_INT : NC_DOUBLE;
            note(&file, nc_put_att_double(file.id, NC_GLOBAL, attribute->name, type,
                                          attribute->count, attribute->numbers));
        }
    }
    note(&file, nc_close(file.id));
    return file.status;
}

fw_status fw_netcdf_add_attributes(const char *path, const Attributes *attributes, fw_error *error)
{
    int status = NC_NOERR;
#pragma omp critical(farwing_hdf5)
    status = put_attributes(path, attributes);
    return report(status, error);
}
