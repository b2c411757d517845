#include "store/netcdf_read.h"

#include <hdf5.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

#include "io/file.h"
#include "io/netcdf_open.h"
#include "store/netcdf_write.h"

enum {
    NAMES_SHOWN = 12
};

/* Attributes of other types than text and numbers are skipped. */
static int read_attribute(int id, int variable, const char *name, Attributes *attributes)
{
    nc_type type = NC_NAT;
    size_t length = 0;
    int status = nc_inq_att(id, variable, name, &type, &length);
    if (status != NC_NOERR || type >= NC_STRING) {
        return status;
    }
    void *values = calloc(length + 1, type == NC_CHAR ? 1 : sizeof(double));
    if (values == NULL) {
        return NC_ENOMEM;
    }
    if (type == NC_CHAR) {
        status = nc_get_att_text(id, variable, name, values);
        fw_attributes_add_text(attributes, name, values);
    } else {
        status = nc_get_att_double(id, variable, name, values);
        fw_attributes_add_numbers(attributes, name, values, length);
    }
    free(values);
    return attributes->failed ? NC_ENOMEM : status;
}

static int open_file(const char *path, StoredFile *file)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    int status = fw_netcdf_open(path, NC_NOWRITE, &file->id);
    file->open = status == NC_NOERR;
    int count = 0;
    if (status == NC_NOERR) {
        status = nc_inq_natts(file->id, &count);
    }
    for (int i = 0; i < count && status == NC_NOERR; i++) {
        char name[NC_MAX_NAME + 1];
        status = nc_inq_attname(file->id, NC_GLOBAL, i, name);
        if (status == NC_NOERR) {
            status = read_attribute(file->id, NC_GLOBAL, name, &file->attributes);
        }
    }
    return status;
}

static fw_status open_of_any_format(StoredFile *file, fw_error *error)
{
    static const char signature[] = "\x89HDF";
    char head[sizeof signature] = "";
    size_t count = 0;
    TRY(fw_file_head(file->path, head, sizeof head - 1, &count, error));
    if (strcmp(head, signature) != 0) {
        return BAD_INPUT(error, "%s: it is not a result or a shard of farwing", file->path);
    }
    int status = NC_NOERR;
#pragma omp critical(farwing_hdf5)
    status = open_file(file->path, file);
    if (status != NC_NOERR) {
        return BAD_INPUT(error, "%s: it is damaged or cut short (%s); copy or compute it again",
                         file->path, nc_strerror(status));
    }
    if (*fw_attributes_text(&file->attributes, "farwing_version") == '\0') {
        return BAD_INPUT(error, "%s: it is not a result or a shard of farwing", file->path);
    }
    return FW_OK;
}

bool fw_stored_recognises(const char *path)
{
    StoredFile file = {.path = path};
    const fw_status status = open_of_any_format(&file, NULL);
    fw_stored_close(&file);
    return status == FW_OK;
}

fw_status fw_stored_open(const char *path, StoredFile *file, fw_error *error)
{
    *file = (StoredFile){.path = path};
    fw_status status = open_of_any_format(file, error);
    if (status == FW_OK && fw_attributes_number(&file->attributes, "format_version", 0) >
                               (fw_stored_is_shard(file) ? SHARD_FORMAT : RESULT_FORMAT)) {
        status = BAD_INPUT(error,
                           "%s: farwing %s wrote it in a later format than farwing %s reads; "
                           "use the newer release",
                           path, fw_attributes_text(&file->attributes, "farwing_version"),
                           FARWING_VERSION);
    }
    if (status != FW_OK) {
        fw_stored_close(file);
    }
    return status;
}

void fw_stored_close(StoredFile *file)
{
    if (file->open) {
#pragma omp critical(farwing_hdf5)
        nc_close(file->id);
    }
    fw_attributes_free(&file->attributes);
    file->open = false;
}

bool fw_stored_is_shard(const StoredFile *file)
{
    return *fw_attributes_text(&file->attributes, "shard_layout") != '\0';
}

/* The length of a variable of one dimension and this type, or else 0. */
static size_t vector_length(int id, int variable, nc_type wanted)
{
    nc_type type = NC_NAT;
    int rank = 0;
    int dimension = 0;
    size_t length = 0;
    if (nc_inq_var(id, variable, NULL, &type, &rank, NULL, NULL) == NC_NOERR && type == wanted &&
        rank == 1 && nc_inq_vardimid(id, variable, &dimension) == NC_NOERR) {
        nc_inq_dimlen(id, dimension, &length);
    }
    return length;
}

fw_status fw_stored_read_bytes(const StoredFile *file, const char *variable, uint64_t size,
                               uint64_t first, size_t count, void *bytes, fw_error *error)
{
    const size_t start = first;
    int status = NC_NOERR;
#pragma omp critical(farwing_hdf5)
    {
        int id = 0;
        status = nc_inq_varid(file->id, variable, &id);
        if (status == NC_NOERR) {
            status = vector_length(file->id, id, NC_BYTE) == size
                         ? nc_get_vara(file->id, id, &start, &count, bytes)
                         : NC_EDIMSIZE;
        }
    }
    if (status != NC_NOERR) {
        return BAD_INPUT(error, "%s: it is damaged (%s); copy or compute it again", file->path,
                         nc_strerror(status));
    }
    return FW_OK;
}

static void list_names(int id, int variable, TextBuffer *text)
{
    const size_t length = vector_length(id, variable, NC_STRING);
    for (size_t i = 0; i < length && i < NAMES_SHOWN; i++) {
        char *name = NULL;
        if (nc_get_var1_string(id, variable, &i, &name) == NC_NOERR && name != NULL) {
            fw_buffer_add(text, "%s%s", i == 0 ? ": " : ", ", name);
            nc_free_string(1, &name);
        }
    }
    fw_buffer_add(text, "%s", length > NAMES_SHOWN ? ", ..." : "");
}

static void list_variable(int id, int variable, TextBuffer *text)
{
    char name[NC_MAX_NAME + 1] = "";
    int dimensions[NC_MAX_VAR_DIMS];
    int rank = 0;
    if (nc_inq_var(id, variable, name, NULL, &rank, dimensions, NULL) != NC_NOERR) {
        return;
    }
    fw_buffer_add(text, "  %s", name);
    for (int d = 0; d < rank; d++) {
        size_t length = 0;
        nc_inq_dim(id, dimensions[d], name, &length);
        fw_buffer_add(text, "%s%s %zu%s", d == 0 ? " (" : ", ", name, length,
                      d + 1 == rank ? ")" : "");
    }
    Attributes attributes = {0};
    read_attribute(id, variable, "units", &attributes);
    const char *units = fw_attributes_text(&attributes, "units");
    if (*units != '\0' && strcmp(units, "1") != 0) {
        fw_buffer_add(text, " in %s", units);
    }
    fw_attributes_free(&attributes);
    list_names(id, variable, text);
    fw_buffer_add(text, "\n");
}

void fw_stored_list_variables(const StoredFile *file, TextBuffer *text)
{
#pragma omp critical(farwing_hdf5)
    {
        int count = 0;
        nc_inq_nvars(file->id, &count);
        for (int variable = 0; variable < count; variable++) {
            list_variable(file->id, variable, text);
        }
    }
}
