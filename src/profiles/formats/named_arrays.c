/* A caller's arrays, named as the columns of a table are. The temperature's dimensions are the
 * vertical and those of the columns; any other array may lack some of them. */
#include <math.h>
#include <string.h>

#include "base/word.h"
#include "profiles/formats/heading.h"
#include "profiles/formats/profile_file.h"

typedef struct {
    const fw_array *temperature;
    size_t vertical; /* its place among the temperature's dimensions */
} ArrayShape;

static Heading heading_of(const fw_array *array)
{
    return fw_heading_read(array->name, array->units != NULL ? array->units : "");
}

static size_t place_of(const fw_array *array, const char *dimension)
{
    size_t place = 0;
    while (place < array->rank && strcmp(array->dimensions[place], dimension) != 0) {
        place++;
    }
    return place;
}

static fw_status find_shape(const ProfileFile *file, ArrayShape *shape, fw_error *error)
{
    *shape = (ArrayShape){0};
    const char *vertical = NULL;
    for (size_t n = 0; n < file->array_count; n++) {
        const fw_array *array = &file->arrays[n];
        const ProfileQuantity holds = heading_of(array).holds;
        if (holds == HOLDS_TEMPERATURE && array->rank > 0) {
            shape->temperature = array;
        } else if ((holds == HOLDS_PRESSURE || holds == HOLDS_ALTITUDE) && array->rank == 1) {
            vertical = array->dimensions[0];
        }
    }
    if (shape->temperature == NULL) {
        return BAD_INPUT(error, "%s has no array of temperatures", file->name);
    }
    const size_t last = shape->temperature->rank - 1;
    const size_t place = vertical != NULL ? place_of(shape->temperature, vertical) : last;
    shape->vertical = place < last ? place : last;
    return FW_OK;
}

static fw_status count_columns(ProfileFile *file, fw_error *error)
{
    ArrayShape shape;
    TRY(find_shape(file, &shape, error));
    file->column_count = 1;
    for (size_t n = 0; n < shape.temperature->rank; n++) {
        file->column_count *= n == shape.vertical ? 1 : shape.temperature->shape[n];
    }
    return FW_OK;
}

static fw_status read_values(ArrayShape shape, const fw_array *array, size_t column, Unit unit,
                             double *values, size_t count, fw_error *error)
{
    const fw_array *grid = shape.temperature;
    size_t index[FW_MAX_RANK] = {0};
    for (size_t n = grid->rank; n-- > 0;) {
        if (n != shape.vertical) {
            index[n] = column % grid->shape[n];
            column /= grid->shape[n];
        }
    }
    size_t start = 0;
    size_t step = 0;
    size_t stride = 1;
    for (size_t n = array->rank; n-- > 0; stride *= array->shape[n]) {
        const size_t place = place_of(grid, array->dimensions[n]);
        if (place == grid->rank || grid->shape[place] != array->shape[n] ||
            (array->type != FW_DOUBLE && array->type != FW_FLOAT)) {
            return BAD_INPUT(error, "the profile's %s does not fit its temperatures", array->name);
        }
        start += index[place] * stride;
        step = place == shape.vertical ? stride : step;
    }
    for (size_t level = 0; level < count; level++) {
        const size_t at = start + level * step;
        values[level] =
            fw_unit_apply(unit, array->type == FW_FLOAT ? (double)((const float *)array->values)[at]
                                                        : ((const double *)array->values)[at]);
    }
    return FW_OK;
}

static fw_status column_weight(ProfileFile *file, size_t column, double *weight, fw_error *error)
{
    ArrayShape shape;
    TRY(find_shape(file, &shape, error));
    for (size_t n = 0; n < file->array_count; n++) {
        if (fw_word_listed(file->arrays[n].name, "weight column_weight profile_weight")) {
            return read_values(shape, &file->arrays[n], column, (Unit){1.0, 0.0}, weight, 1, error);
        }
    }
    return FW_OK;
}

static fw_status read_array(ArrayShape shape, const fw_array *array, size_t column,
                            Readings *readings, fw_error *error)
{
    Heading heading = heading_of(array);
    const bool surface = fw_word_equal(heading.name, "surface_temperature");
    heading.holds = surface ? HOLDS_TEMPERATURE : heading.holds;
    if (heading.holds == HOLDS_NOTHING) {
        return FW_OK;
    }
    Unit unit;
    AmountForm form;
    if (!fw_heading_unit(&heading, &unit, &form)) {
        return BAD_INPUT(error, "the profile's \"%s\" needs a unit, one of %s", array->name,
                         fw_heading_unit_choices(&heading));
    }
    double *values = surface                              ? &readings->surface_temperature
                     : heading.holds == HOLDS_PRESSURE    ? readings->pressure
                     : heading.holds == HOLDS_TEMPERATURE ? readings->temperature
                                                          : readings->altitude;
    if (heading.holds >= HOLDS_GAS) {
        AmountColumn *amount;
        TRY(fw_readings_add_amount(readings, heading.gas, form, &amount, error));
        values = amount->values;
    }
    return read_values(shape, array, column, unit, values, surface ? 1 : readings->count, error);
}

static fw_status read_arrays(ProfileFile *file, ColumnChoice choice, Readings *readings,
                             Warnings *warnings, fw_error *error)
{
    (void)warnings;
    ArrayShape shape;
    TRY(find_shape(file, &shape, error));
    TRY(fw_readings_create(file->name, shape.temperature->shape[shape.vertical], readings, error));
    for (size_t n = 0; n < file->array_count; n++) {
        TRY(read_array(shape, &file->arrays[n], choice.column, readings, error));
    }
    return FW_OK;
}

const ProfileFormat fw_format_arrays = {
    .name = "arrays", .read = read_arrays, .count = count_columns, .weight = column_weight};
