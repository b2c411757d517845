/* ERA5 on pressure levels, in the packed form of the old Climate Data Store and the netCDF-4 of
 * the new. Every time and place is a column, with longitude fastest. */
#include <math.h>
#include <string.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "profiles/formats/source.h"

/* Null if the file has none of the names that the vertical coordinate goes by. */
static const char *vertical_name(const Source *source)
{
    static const char *const names[] = {"pressure_level", "level", "isobaricInhPa", "plev"};
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        if (fw_dataset_has(source->dataset, names[n])) {
            return names[n];
        }
    }
    return NULL;
}

static bool recognises(Source *source)
{
    return fw_dataset_has(source->dataset, "t") && vertical_name(source) != NULL;
}

static fw_status count_columns(Source *source, fw_error *error)
{
    Variable *temperature;
    TRY(fw_dataset_variable(source->dataset, "t", vertical_name(source), &temperature, error));
    source->column_count = temperature->column_count;
    return FW_OK;
}

/* A point of a regular grid stands for an area in proportion to the cosine of its latitude. */
static fw_status area_weight(Source *source, size_t column, double *weight, fw_error *error)
{
    if (!fw_dataset_has(source->dataset, "latitude")) {
        return FW_OK;
    }
    Variable *temperature;
    Variable *latitude;
    TRY(fw_dataset_variable(source->dataset, "t", vertical_name(source), &temperature, error));
    TRY(fw_dataset_variable(source->dataset, "latitude", NULL, &latitude, error));
    for (int n = temperature->rank - 1; n >= 0 && latitude->rank == 1; n--) {
        if (n == temperature->vertical) {
            continue;
        }
        if (temperature->dimensions[n] == latitude->dimensions[0]) {
            double degrees;
            TRY(fw_dataset_read(source->dataset, "latitude", NULL, column % temperature->sizes[n],
                                &degrees, 1, error));
            *weight = fmax(cos(degrees * PI / 180.0), 1e-6);
            break;
        }
        column /= temperature->sizes[n];
    }
    return FW_OK;
}

/* Columns are numbered alike only in variables with the same dimensions. */
static fw_status check_grid(Source *source, const char *name, fw_error *error)
{
    Variable *temperature;
    Variable *variable;
    TRY(fw_dataset_variable(source->dataset, "t", vertical_name(source), &temperature, error));
    TRY(fw_dataset_variable(source->dataset, name, vertical_name(source), &variable, error));
    if (memcmp(variable->dimensions, temperature->dimensions, sizeof variable->dimensions) != 0) {
        return BAD_INPUT(error, "%s: %s does not have the dimensions of t", source->name, name);
    }
    return FW_OK;
}

static fw_status read_amount(Source *source, size_t column, const char *name, const char *gas,
                             AmountForm form, Readings *readings, fw_error *error)
{
    if (!fw_dataset_has(source->dataset, name)) {
        return FW_OK;
    }
    AmountColumn *amount;
    TRY(check_grid(source, name, error));
    TRY(fw_readings_add_amount(readings, gas, form, &amount, error));
    TRY(fw_dataset_read_as(source->dataset, name, vertical_name(source), column,
                           form == FORM_MASS_FRACTION ? QUANTITY_MASS_RATIO : QUANTITY_AMOUNT,
                           amount->values, readings->count, error));
    /* The model's numerics and the packing both leave small negative amounts. */
    for (size_t row = 0; row < readings->count; row++) {
        amount->values[row] = amount->values[row] < 0.0 ? 0.0 : amount->values[row];
    }
    return FW_OK;
}

static fw_status read_era5(Source *source, Selection selection, Readings *readings,
                           Warnings *warnings, fw_error *error)
{
    (void)warnings;
    Dataset *dataset = source->dataset;
    const char *vertical = vertical_name(source);
    const size_t column = selection.column;
    Variable *levels;
    TRY(fw_dataset_variable(dataset, vertical, vertical, &levels, error));
    const size_t count = levels->length;
    TRY(fw_readings_create(source->name, count, readings, error));
    if (fw_dataset_read_as(dataset, vertical, vertical, 0, QUANTITY_PRESSURE, readings->pressure,
                           count, error) != FW_OK) {
        fw_error_prefix(error, "ERA5 must be on pressure levels, not model levels: ");
        return FW_BAD_INPUT;
    }
    TRY(fw_dataset_read_as(dataset, "t", vertical, column, QUANTITY_TEMPERATURE,
                           readings->temperature, count, error));
    if (fw_dataset_has(dataset, "z")) {
        TRY(check_grid(source, "z", error));
        TRY(fw_dataset_read(dataset, "z", vertical, column, readings->altitude, count, error));
        for (size_t row = 0; row < count; row++) { /* from geopotential, in m2/s2 */
            readings->altitude[row] =
                fw_geometric_altitude(readings->altitude[row] / STANDARD_GRAVITY);
        }
    }
    TRY(read_amount(source, column, "q", "H2O", FORM_MASS_FRACTION, readings, error));
    TRY(read_amount(source, column, "r", "H2O", FORM_RELATIVE_HUMIDITY_MIXED, readings, error));
    return read_amount(source, column, "o3", "O3", FORM_MASS_FRACTION, readings, error);
}

const ProfileFormat fw_format_era5 = {.name = "ERA5 pressure levels",
                                      .netcdf = true,
                                      .recognises = recognises,
                                      .read = read_era5,
                                      .count = count_columns,
                                      .weight = area_weight};
