/* A netCDF file, read one vertical column of a variable at a time. Except for the first, these
 * functions must be called inside the critical section farwing_hdf5. */
#ifndef FARWING_PROFILES_FORMATS_DATASET_H
#define FARWING_PROFILES_FORMATS_DATASET_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/units.h"

typedef struct Dataset Dataset;

enum {
    MAX_RANK = 6,
    DATASET_NAME_SIZE = 257
};

/* A variable's values are "columns" along its vertical dimension, numbered over the other
 * dimensions with the last one fastest. Without a vertical dimension a column is one value. */
typedef struct DatasetVariable {
    char name[DATASET_NAME_SIZE];
    char units[64]; /* empty if there are none */
    size_t length;  /* of a column */
    size_t column_count;
    int rank;
    int vertical; /* the dimension's place, or -1 */
    int dimensions[MAX_RANK];
    size_t sizes[MAX_RANK];

    int id;
    double scale;
    double offset;
    double missing[2];
    /* Neighbouring columns are read together, since a read costs far more than its bytes. */
    double *block;
    size_t block_first;
    size_t block_count;
    struct DatasetVariable *next;
} DatasetVariable;

bool fw_dataset_is_netcdf(const char *path);

/* Borrows the path. */
fw_status fw_dataset_open(const char *path, Dataset **dataset, fw_error *error);
void fw_dataset_close(Dataset *dataset);

bool fw_dataset_has(const Dataset *dataset, const char *variable);
/* Lists the variables: false past the last one. */
bool fw_dataset_name(const Dataset *dataset, int index, char name[DATASET_NAME_SIZE]);

/* `vertical` names the dimension that the variable must have, or is null. The dataset owns the
 * result. */
fw_status fw_dataset_variable(Dataset *dataset, const char *name, const char *vertical,
                              DatasetVariable **variable, fw_error *error);

/* Reads one column of `length` values, unpacked, with NaN for missing ones. */
fw_status fw_dataset_read(Dataset *dataset, const char *name, const char *vertical, size_t column,
                          double *values, size_t length, fw_error *error);
/* The same, converted from the unit that the variable states, which it must. */
fw_status fw_dataset_read_as(Dataset *dataset, const char *name, const char *vertical,
                             size_t column, Quantity quantity, double *values, size_t length,
                             fw_error *error);

#endif
