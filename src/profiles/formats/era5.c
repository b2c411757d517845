/* ERA5 on pressure levels, in the packed form of the old Climate Data Store and the netCDF-4 of
 * the new. Every time and place is a column, with longitude fastest. */
#include <math.h>
#include <string.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "profiles/formats/profile_file.h"

/* Null if the file has none of the names that the vertical coordinate goes by. */
static const char *vertical_name(const ProfileFile *file)
{
    static const char *const names[] = {"pressure_level", "level", "isobaricInhPa", "plev"};
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        if (fw_dataset_has(file->dataset, names[n])) {
            return names[n];
        }
    }
    return NULL;
}

static bool recognises(ProfileFile *file)
{
    return fw_dataset_has(file->dataset, "t") && vertical_name(file) != NULL;
}

static fw_status count_columns(ProfileFile *file, fw_error *error)
{
    DatasetVariable *temperature;
    TRY(fw_dataset_variable(file->dataset, "t", vertical_name(file), &temperature, error));
    file->column_count = temperature->column_count;
    return FW_OK;
}

/* A point of a regular grid stands for an area in proportion to the cosine of its latitude. */
static fw_status area_weight(ProfileFile *file, size_t column, double *weight, fw_error *error)
{
    if (!fw_dataset_has(file->dataset, "latitude")) {
        return FW_OK;
    }
    DatasetVariable *temperature;
    DatasetVariable *latitude;
    TRY(fw_dataset_variable(file->dataset, "t", vertical_name(file), &temperature, error));
    TRY(fw_dataset_variable(file->dataset, "latitude", NULL, &latitude, error));
    for (int n = temperature->rank - 1; n >= 0 && latitude->rank == 1; n--) {
        if (n == temperature->vertical) {
            continue;
        }
        if (temperature->dimensions[n] == latitude->dimensions[0]) {
            double degrees;
            TRY(fw_dataset_read(file->dataset, "latitude", NULL, column % temperature->sizes[n],
                                &degrees, 1, error));
            *weight = fmax(cos(degrees * PI / 180.0), 1e-6);
            break;
        }
        column /= temperature->sizes[n];
    }
    return FW_OK;
}

/* Columns are numbered alike only in variables with the same dimensions. */
static fw_status check_grid(ProfileFile *file, const char *name, fw_error *error)
{
    DatasetVariable *temperature;
    DatasetVariable *variable;
    TRY(fw_dataset_variable(file->dataset, "t", vertical_name(file), &temperature, error));
    TRY(fw_dataset_variable(file->dataset, name, vertical_name(file), &variable, error));
    if (memcmp(variable->dimensions, temperature->dimensions, sizeof variable->dimensions) != 0) {
        return BAD_INPUT(error, "%s: %s does not have the dimensions of t", file->name, name);
    }
    return FW_OK;
}

static fw_status read_amount(ProfileFile *file, size_t column, const char *name, const char *gas,
                             AmountForm form, Readings *readings, fw_error *error)
{
    if (!fw_dataset_has(file->dataset, name)) {
        return FW_OK;
    }
    AmountColumn *amount;
    TRY(check_grid(file, name, error));
    TRY(fw_readings_add_amount(readings, gas, form, &amount, error));
    TRY(fw_dataset_read_as(file->dataset, name, vertical_name(file), column,
                           form == FORM_MASS_FRACTION ? QUANTITY_MASS_RATIO : QUANTITY_AMOUNT,
                           amount->values, readings->count, error));
    /* The model's numerics and the packing both leave small negative amounts. */
    for (size_t row = 0; row < readings->count; row++) {
        amount->values[row] = amount->values[row] < 0.0 ? 0.0 : amount->values[row];
    }
    return FW_OK;
}

static fw_status read_era5(ProfileFile *file, ColumnChoice choice, Readings *readings,
                           Warnings *warnings, fw_error *error)
{
    (void)warnings;
    Dataset *dataset = file->dataset;
    const char *vertical = vertical_name(file);
    const size_t column = choice.column;
    DatasetVariable *levels;
    TRY(fw_dataset_variable(dataset, vertical, vertical, &levels, error));
    const size_t count = levels->length;
    TRY(fw_readings_create(file->name, count, readings, error));
    if (fw_dataset_read_as(dataset, vertical, vertical, 0, QUANTITY_PRESSURE, readings->pressure,
                           count, error) != FW_OK) {
        fw_error_prefix(error, "ERA5 must be on pressure levels, not model levels: ");
        return FW_BAD_INPUT;
    }
    TRY(fw_dataset_read_as(dataset, "t", vertical, column, QUANTITY_TEMPERATURE,
                           readings->temperature, count, error));
    if (fw_dataset_has(dataset, "z")) {
        TRY(check_grid(file, "z", error));
        TRY(fw_dataset_read(dataset, "z", vertical, column, readings->altitude, count, error));
        for (size_t row = 0; row < count; row++) { /* from geopotential, in m2/s2 */
            readings->altitude[row] =
                fw_geometric_altitude(readings->altitude[row] / STANDARD_GRAVITY);
        }
    }
    TRY(read_amount(file, column, "q", "H2O", FORM_MASS_FRACTION, readings, error));
    TRY(read_amount(file, column, "r", "H2O", FORM_RELATIVE_HUMIDITY_MIXED, readings, error));
    return read_amount(file, column, "o3", "O3", FORM_MASS_FRACTION, readings, error);
}

const ProfileFormat fw_format_era5 = {.name = "ERA5 pressure levels",
                                      .netcdf = true,
                                      .recognises = recognises,
                                      .read = read_era5,
                                      .count = count_columns,
                                      .weight = area_weight};
