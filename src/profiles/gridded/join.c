/* Whether two datasets are parts of one, as CMIP's files of one variable each are. */
#include <math.h>
#include <string.h>

#include "base/word.h"
#include "profiles/gridded/discovery.h"

enum {
    COMPARED_VALUES = 100000 /* of a coordinate */
};

/* Not the air at 2 m, which CMIP gives the same standard name. */
static bool has_temperature(const Dataset *dataset, const Naming *naming)
{
    for (size_t n = 0; n < dataset->count; n++) {
        const DatasetVariable *variable = &dataset->variables[n];
        if (variable->rank > 0 && !fw_word_listed(variable->name, "tas t2m tasmin tasmax") &&
            fw_variable_meaning(variable, NULL, naming, false).heading.holds == HOLDS_TEMPERATURE) {
            return true;
        }
    }
    return false;
}

/* Whether `other` has the dimensions of the largest variable of `part`. */
static bool lies_within(const Dataset *part, const Dataset *other)
{
    const DatasetVariable *largest = NULL;
    double most = 0.0;
    for (size_t n = 0; n < part->count; n++) {
        const DatasetVariable *variable = &part->variables[n];
        double size = (double)variable->rank + 1.0;
        for (size_t d = 0; d < variable->rank; d++) {
            size *= (double)variable->sizes[d];
        }
        const bool bounds = fw_word_ends(variable->name, "nds");
        if (variable->numeric && !bounds && size > most) {
            largest = variable;
            most = size;
        }
    }
    bool within = largest != NULL;
    for (size_t d = 0; within && d < largest->rank; d++) {
        within =
            largest->sizes[d] == 1 || fw_dataset_dimension(other, largest->dimensions[d]).size > 0;
    }
    return within;
}

static fw_status coordinates_differ(Dataset *first, Dataset *second, const char *dimension,
                                    bool *differ, fw_error *error)
{
    DatasetVariable *a = fw_dataset_find(first, dimension);
    DatasetVariable *b = fw_dataset_find(second, dimension);
    const size_t size = fw_dataset_dimension(first, dimension).size;
    *differ = size != fw_dataset_dimension(second, dimension).size;
    if (a == NULL || b == NULL || !a->numeric || !b->numeric || a->rank != 1 || b->rank != 1) {
        return FW_OK;
    }
    for (size_t index = 0; !*differ && index < size && index < COMPARED_VALUES; index++) {
        double values[2];
        TRY(fw_dataset_read(first, a, &index, NO_DIMENSION, &values[0], error));
        TRY(fw_dataset_read(second, b, &index, NO_DIMENSION, &values[1], error));
        /* One may be a float, but a time in seconds has all its digits. */
        const bool time = strstr(a->units, " since ") != NULL;
        *differ = fabs(values[0] - values[1]) > (time ? 1e-12 : 1e-6) * fabs(values[0]);
    }
    return FW_OK;
}

fw_status fw_datasets_compare(Dataset *first, Dataset *second, const Naming *naming,
                              DatasetMatch *match, fw_error *error)
{
    *match = (DatasetMatch){0};
    for (size_t n = 0; n < second->count; n++) {
        const DatasetVariable *variable = &second->variables[n];
        for (size_t d = 0; variable->numeric && d < variable->rank; d++) {
            const char *dimension = variable->dimensions[d];
            bool differ = false;
            if (fw_dataset_dimension(first, dimension).size > 0) {
                TRY(coordinates_differ(first, second, dimension, &differ, error));
            }
            if (differ) {
                match->differing = dimension;
                return FW_OK;
            }
        }
    }
    match->complement = !(has_temperature(first, naming) && has_temperature(second, naming)) &&
                        (lies_within(second, first) || lies_within(first, second));
    return FW_OK;
}
