/* A caller's arrays, named as the columns of a table are. The temperature's dimensions are the
 * vertical and those of the columns; any other array may lack some of them. */
#include <math.h>
#include <string.h>

#include "base/word.h"
#include "profiles/formats/heading.h"
#include "profiles/formats/source.h"

typedef struct {
    const fw_array *temperature;
    size_t vertical; /* its place among the temperature's dimensions */
} Shape;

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

static fw_status find_shape(const Source *source, Shape *shape, fw_error *error)
{
    *shape = (Shape){0};
    const char *vertical = NULL;
    for (size_t n = 0; n < source->array_count; n++) {
        const fw_array *array = &source->arrays[n];
        const Field field = heading_of(array).field;
        if (field == FIELD_TEMPERATURE && array->rank > 0) {
            shape->temperature = array;
        } else if ((field == FIELD_PRESSURE || field == FIELD_ALTITUDE) && array->rank == 1) {
            vertical = array->dimensions[0];
        }
    }
    if (shape->temperature == NULL) {
        return BAD_INPUT(error, "%s has no array of temperatures", source->name);
    }
    const size_t last = shape->temperature->rank - 1;
    const size_t place = vertical != NULL ? place_of(shape->temperature, vertical) : last;
    shape->vertical = place < last ? place : last;
    return FW_OK;
}

static fw_status count_columns(Source *source, fw_error *error)
{
    Shape shape;
    TRY(find_shape(source, &shape, error));
    source->column_count = 1;
    for (size_t n = 0; n < shape.temperature->rank; n++) {
        source->column_count *= n == shape.vertical ? 1 : shape.temperature->shape[n];
    }
    return FW_OK;
}

static fw_status read_values(Shape shape, const fw_array *array, size_t column, Unit unit,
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

static fw_status column_weight(Source *source, size_t column, double *weight, fw_error *error)
{
    Shape shape;
    TRY(find_shape(source, &shape, error));
    for (size_t n = 0; n < source->array_count; n++) {
        if (fw_word_listed(source->arrays[n].name, "weight column_weight profile_weight")) {
            return read_values(shape, &source->arrays[n], column, (Unit){1.0, 0.0}, weight, 1,
                               error);
        }
    }
    return FW_OK;
}

static fw_status read_array(Shape shape, const fw_array *array, size_t column, Readings *readings,
                            fw_error *error)
{
    Heading heading = heading_of(array);
    const bool surface = fw_word_equal(heading.name, "surface_temperature");
    heading.field = surface ? FIELD_TEMPERATURE : heading.field;
    if (heading.field == FIELD_UNUSED) {
        return FW_OK;
    }
    Unit unit;
    AmountForm form;
    if (!fw_heading_unit(&heading, &unit, &form)) {
        return BAD_INPUT(error, "the profile's \"%s\" needs a unit, one of %s", array->name,
                         fw_heading_unit_choices(&heading));
    }
    double *values = surface                              ? &readings->surface_temperature
                     : heading.field == FIELD_PRESSURE    ? readings->pressure
                     : heading.field == FIELD_TEMPERATURE ? readings->temperature
                                                          : readings->altitude;
    if (heading.field >= FIELD_GAS) {
        AmountColumn *amount;
        TRY(fw_readings_add_amount(readings, heading.gas, form, &amount, error));
        values = amount->values;
    }
    return read_values(shape, array, column, unit, values, surface ? 1 : readings->count, error);
}

static fw_status read_arrays(Source *source, Selection selection, Readings *readings,
                             Warnings *warnings, fw_error *error)
{
    (void)warnings;
    Shape shape;
    TRY(find_shape(source, &shape, error));
    TRY(fw_readings_create(source->name, shape.temperature->shape[shape.vertical], readings,
                           error));
    for (size_t n = 0; n < source->array_count; n++) {
        TRY(read_array(shape, &source->arrays[n], selection.column, readings, error));
    }
    return FW_OK;
}

const ProfileFormat fw_format_arrays = {
    .name = "arrays", .read = read_arrays, .count = count_columns, .weight = column_weight};
