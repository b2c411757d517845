#include "profiles/gridded/dataset.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

/* A read costs far more than its bytes, and a compressed file inflates whole chunks for each. So
 * slabs grow while columns are read in order, and stay small for columns picked here and there. */
enum {
    FIRST_SLAB = 1 << 13, /* values */
    SLAB_GROWTH = 8,
    LARGEST_SLAB = 1 << 21,
    ALL_SLABS = 1 << 24 /* 128 MB */
};

fw_status fw_dataset_keep_text(Dataset *dataset, const char *text, const char **kept,
                               fw_error *error)
{
    TRY(fw_strings_push(&dataset->texts, text, error));
    *kept = dataset->texts.items[dataset->texts.count - 1];
    return FW_OK;
}

fw_status fw_dataset_add_variable(Dataset *dataset, const char *origin, const char *name,
                                  DatasetVariable **variable, fw_error *error)
{
    if (!ARRAY_RESERVE(dataset->variables, dataset->capacity, dataset->count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    *variable = &dataset->variables[dataset->count++];
    **variable = (DatasetVariable){.origin = origin,
                                   .name = "",
                                   .units = "",
                                   .standard_name = "",
                                   .formula_terms = "",
                                   .calendar = "",
                                   .scale = 1.0,
                                   .missing = {NAN, NAN},
                                   .file = -1};
    return fw_dataset_keep_text(dataset, name, &(*variable)->name, error);
}

static void take_attribute(const fw_attribute *attribute, DatasetVariable *variable)
{
    const struct {
        const char *name;
        const char **text;
        double *number;
    } known[] = {{"units", &variable->units, NULL},
                 {"standard_name", &variable->standard_name, NULL},
                 {"formula_terms", &variable->formula_terms, NULL},
                 {"calendar", &variable->calendar, NULL},
                 {"scale_factor", NULL, &variable->scale},
                 {"add_offset", NULL, &variable->offset},
                 {"_FillValue", NULL, &variable->missing[0]},
                 {"missing_value", NULL, &variable->missing[1]}};
    for (size_t n = 0; attribute->name != NULL && n < sizeof known / sizeof *known; n++) {
        if (strcmp(attribute->name, known[n].name) != 0) {
            continue;
        }
        if (known[n].text != NULL && attribute->text != NULL) {
            *known[n].text = attribute->text;
        } else if (known[n].number != NULL && attribute->numbers != NULL && attribute->count == 1) {
            *known[n].number = attribute->numbers[0];
        }
    }
}

static bool is_sound(const fw_array *array)
{
    bool sound = array->name != NULL && array->rank <= FW_MAX_RANK && array->values != NULL &&
                 array->type <= FW_TEXT &&
                 (array->attributes != NULL || array->attribute_count == 0);
    for (size_t d = 0; sound && d < array->rank; d++) {
        sound = array->dimensions[d] != NULL;
    }
    return sound;
}

fw_status fw_dataset_add_arrays(Dataset *dataset, const char *name, const fw_array *arrays,
                                size_t count, fw_error *error)
{
    for (size_t n = 0; n < count; n++) {
        const fw_array *array = &arrays[n];
        if (!is_sound(array)) {
            return BAD_INPUT(error,
                             "array %zu of %s lacks its name, type, values or the names of its "
                             "dimensions",
                             n, name);
        }
        DatasetVariable *variable;
        TRY(fw_dataset_add_variable(dataset, name, array->name, &variable, error));
        variable->rank = array->rank;
        variable->numeric = array->type != FW_TEXT;
        variable->slab = (Hyperslab){.values = array->values, .type = array->type};
        for (size_t d = 0; d < array->rank; d++) {
            variable->dimensions[d] = array->dimensions[d];
            variable->sizes[d] = variable->slab.count[d] = array->shape[d];
        }
        for (size_t a = 0; a < array->attribute_count; a++) {
            take_attribute(&array->attributes[a], variable);
        }
        variable->units = array->units != NULL ? array->units : variable->units;
    }
    return FW_OK;
}

fw_status fw_dataset_join(Dataset *dataset, Dataset *other, fw_error *error)
{
    StringArray *texts = &dataset->texts;
    if (!ARRAY_RESERVE(dataset->variables, dataset->capacity, dataset->count + other->count) ||
        !ARRAY_RESERVE(dataset->files, dataset->file_capacity,
                       dataset->file_count + other->file_count) ||
        !ARRAY_RESERVE(texts->items, texts->capacity, texts->count + other->texts.count)) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t n = 0; n < other->count; n++) {
        dataset->variables[dataset->count++] = other->variables[n];
    }
    for (size_t n = 0; n < other->file_count; n++) {
        dataset->files[dataset->file_count++] = other->files[n];
    }
    for (size_t n = 0; n < other->texts.count; n++) {
        texts->items[texts->count++] = other->texts.items[n];
    }
    dataset->buffer_count += other->buffer_count;
    other->count = other->file_count = other->texts.count = 0;
    fw_dataset_free(other);
    return FW_OK;
}

void fw_dataset_free(Dataset *dataset)
{
    for (size_t n = 0; n < dataset->count; n++) {
        free(dataset->variables[n].buffer);
    }
    for (size_t n = 0; n < dataset->file_count; n++) {
        fw_netcdf_close(dataset->files[n]);
    }
    free(dataset->variables);
    free(dataset->files);
    fw_strings_free(&dataset->texts);
    *dataset = (Dataset){0};
}

DatasetVariable *fw_dataset_find(const Dataset *dataset, const char *name)
{
    for (size_t n = dataset->count; n-- > 0;) {
        if (strcmp(dataset->variables[n].name, name) == 0) {
            return &dataset->variables[n];
        }
    }
    return NULL;
}

size_t fw_dataset_place(const DatasetVariable *variable, const char *dimension)
{
    for (size_t d = 0; dimension != NULL && d < variable->rank; d++) {
        if (strcmp(variable->dimensions[d], dimension) == 0) {
            return d;
        }
    }
    return NO_DIMENSION;
}

GridAxis fw_dataset_dimension(const Dataset *dataset, const char *name)
{
    for (size_t n = 0; n < dataset->count; n++) {
        const DatasetVariable *variable = &dataset->variables[n];
        const size_t place = fw_dataset_place(variable, name);
        if (place != NO_DIMENSION) {
            return (GridAxis){variable->dimensions[place], variable->sizes[place]};
        }
    }
    return (GridAxis){0};
}

static bool slab_holds(const DatasetVariable *variable, const size_t *index, size_t along)
{
    const Hyperslab *slab = &variable->slab;
    bool holds = slab->values != NULL;
    for (size_t d = 0; holds && d < variable->rank; d++) {
        holds = d == along ? slab->count[d] == variable->sizes[d]
                           : index[d] - slab->start[d] < slab->count[d];
    }
    return holds;
}

/* Whether the column lies within a slab's length of the slab, in the order of the columns. */
static bool is_near(const DatasetVariable *variable, const size_t *index, size_t along)
{
    double distance = 0.0;
    double length = 1.0;
    for (size_t d = 0; d < variable->rank; d++) {
        if (d != along) {
            distance = distance * (double)variable->sizes[d] + (double)index[d] -
                       (double)variable->slab.start[d];
            length *= (double)variable->slab.count[d];
        }
    }
    return variable->slab.values != NULL && fabs(distance - 0.5 * length) < 1.5 * length;
}

/* Reads the column and those around it, up to about `limit` values. */
static fw_status read_slab(DatasetVariable *variable, const size_t *index, size_t along,
                           size_t limit, fw_error *error)
{
    Hyperslab slab = {.type = FW_DOUBLE};
    size_t total = along != NO_DIMENSION ? variable->sizes[along] : 1;
    size_t room = limit / total + 1;
    for (size_t d = variable->rank; d-- > 0;) {
        const size_t size = variable->sizes[d];
        if (d == along) {
            slab.count[d] = size;
            continue;
        }
        slab.start[d] = index[d] - index[d] % room;
        slab.count[d] = size - slab.start[d] < room ? size - slab.start[d] : room;
        total *= slab.count[d];
        room = room > size ? room / size : 1;
    }
    free(variable->buffer);
    variable->slab.values = NULL;
    variable->buffer = malloc(total * sizeof *variable->buffer);
    if (variable->buffer == NULL) {
        return OUT_OF_MEMORY(error);
    }
    TRY(fw_netcdf_read_slab(variable, &slab, variable->buffer, error));
    variable->slab = slab;
    variable->slab.values = variable->buffer;
    return FW_OK;
}

/* Damage to another column of the slab is no fault of this one. */
static fw_status load_slab(Dataset *dataset, DatasetVariable *variable, const size_t *index,
                           size_t along, fw_error *error)
{
    dataset->buffer_count += variable->slab_limit == 0;
    const double most = fmin(LARGEST_SLAB, ALL_SLABS / (double)dataset->buffer_count);
    variable->slab_limit = is_near(variable, index, along)
                               ? (size_t)fmin(SLAB_GROWTH * (double)variable->slab_limit, most)
                               : FIRST_SLAB;
    const fw_status status = read_slab(variable, index, along, variable->slab_limit, error);
    return status == FW_BAD_INPUT ? read_slab(variable, index, along, 0, error) : status;
}

static double unpack(const DatasetVariable *variable, size_t at)
{
    const void *values = variable->slab.values;
    const fw_type type = variable->slab.type;
    const double packed = type == FW_DOUBLE  ? ((const double *)values)[at]
                          : type == FW_FLOAT ? (double)((const float *)values)[at]
                                             : (double)((const int32_t *)values)[at];
    for (size_t n = 0; n < 2; n++) {
        /* The mark of a missing value is often a double where the values are floats. */
        if (fabs(packed - variable->missing[n]) <= 6e-8 * fabs(packed)) {
            return NAN;
        }
    }
    const double value = packed * variable->scale + variable->offset;
    return isfinite(value) ? value : NAN;
}

fw_status fw_dataset_read(Dataset *dataset, DatasetVariable *variable, const size_t *index,
                          size_t along, double *values, fw_error *error)
{
    for (size_t d = 0; d < variable->rank; d++) {
        if ((d == along ? 0 : index[d]) >= variable->sizes[d]) {
            return BAD_INPUT(error, "%s: %s has no values along %s", variable->origin,
                             variable->name, variable->dimensions[d]);
        }
    }
    if (!slab_holds(variable, index, along)) {
        TRY(load_slab(dataset, variable, index, along, error));
    }
    size_t first = 0;
    size_t step = 0;
    size_t stride = 1;
    for (size_t d = variable->rank; d-- > 0; stride *= variable->slab.count[d]) {
        if (d == along) {
            step = stride;
        } else {
            first += (index[d] - variable->slab.start[d]) * stride;
        }
    }
    const size_t count = along != NO_DIMENSION ? variable->sizes[along] : 1;
    for (size_t n = 0; n < count; n++) {
        values[n] = unpack(variable, first + n * step);
    }
    return FW_OK;
}

void fw_dataset_label(const DatasetVariable *variable, size_t index, char *label, size_t size)
{
    label[0] = '\0';
    if (variable->numeric || variable->rank == 0 || index >= variable->sizes[0]) {
        return;
    }
    if (variable->file >= 0) {
        fw_netcdf_read_label(variable, index, label, size);
        return;
    }
    const char *text = ((const char *const *)variable->slab.values)[index];
    fw_format(label, size, "%s", text != NULL ? text : "");
}
