/* Named arrays with dimensions and attributes: those of netCDF files, or a caller's in memory.
 * With files, every function here must be called inside the critical section farwing_hdf5. */
#ifndef FARWING_PROFILES_GRIDDED_DATASET_H
#define FARWING_PROFILES_GRIDDED_DATASET_H

#include <stdbool.h>
#include <stddef.h>

#include "base/array.h"
#include "base/error.h"

#define NO_DIMENSION ((size_t)FW_MAX_RANK)

typedef struct {
    const char *name; /* null if there is no such dimension */
    size_t size;
} GridAxis;

/* A box of a variable's values, in memory. */
typedef struct {
    const void *values;
    fw_type type;
    size_t start[FW_MAX_RANK];
    size_t count[FW_MAX_RANK];
} Hyperslab;

/* The texts are empty where the variable lacks the attribute. */
typedef struct {
    const char *origin; /* the file's name, for messages */
    const char *name;
    const char *units;
    const char *standard_name;
    const char *formula_terms;
    const char *calendar;
    size_t rank;
    const char *dimensions[FW_MAX_RANK];
    size_t sizes[FW_MAX_RANK];
    bool numeric;
    double scale;
    double offset;
    double missing[2];

    int file; /* netCDF's ids; -1 for an array in memory */
    int id;
    Hyperslab slab;
    double *buffer;    /* of a file's slab */
    size_t slab_limit; /* values */
} DatasetVariable;

/* Starts zeroed. Release with fw_dataset_free, even after a failure. */
typedef struct {
    DatasetVariable *variables;
    size_t count;
    size_t capacity;
    int *files;
    size_t file_count;
    size_t file_capacity;
    size_t buffer_count; /* variables that hold a buffer */
    StringArray texts;   /* all that the variables point to */
} Dataset;

/* Whether this file, or one that starts with these bytes, is netCDF. */
bool fw_dataset_is_netcdf(const char *path);
bool fw_dataset_has_mark(const unsigned char *head, size_t count);
/* Adds the variables of a netCDF file, or with `packed`, of all those in an archive or a compressed
 * file (netcdf_file.c). */
fw_status fw_dataset_add_file(Dataset *dataset, const char *path, bool packed, fw_error *error);
/* Borrows the arrays. */
fw_status fw_dataset_add_arrays(Dataset *dataset, const char *name, const fw_array *arrays,
                                size_t count, fw_error *error);
/* Moves all of `other` to the end of `dataset`. */
fw_status fw_dataset_join(Dataset *dataset, Dataset *other, fw_error *error);
void fw_dataset_free(Dataset *dataset);

/* The last of this name, or null. */
DatasetVariable *fw_dataset_find(const Dataset *dataset, const char *name);
/* With the dataset's own copy of the name. */
GridAxis fw_dataset_dimension(const Dataset *dataset, const char *name);
/* The place of this dimension among the variable's, or NO_DIMENSION. A null name is nowhere. */
size_t fw_dataset_place(const DatasetVariable *variable, const char *dimension);

/* Reads the values at `index` along one whole dimension, or one value for NO_DIMENSION. They are
 * unpacked, and NaN where missing. */
fw_status fw_dataset_read(Dataset *dataset, DatasetVariable *variable, const size_t *index,
                          size_t along, double *values, fw_error *error);
/* One of a list of texts. Empty if the variable is no such list. */
void fw_dataset_label(const DatasetVariable *variable, size_t index, char *label, size_t size);

/* Between dataset.c and netcdf_file.c. The first adds a variable with no attributes, and the second
 * gives a copy that lasts as long as the dataset. */
fw_status fw_dataset_add_variable(Dataset *dataset, const char *origin, const char *name,
                                  DatasetVariable **variable, fw_error *error);
fw_status fw_dataset_keep_text(Dataset *dataset, const char *text, const char **kept,
                               fw_error *error);
fw_status fw_netcdf_read_slab(const DatasetVariable *variable, const Hyperslab *slab,
                              double *values, fw_error *error);
void fw_netcdf_read_label(const DatasetVariable *variable, size_t index, char *label, size_t size);
void fw_netcdf_close(int file);

#endif
