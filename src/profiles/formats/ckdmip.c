/* The concentration files of the Correlated K-Distribution Model Intercomparison Project. Their
 * "half_level" (hl) is a level, and their "level" (fl) is a layer. */
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/model_layers.h"
#include "profiles/formats/profile_file.h"

static const char gas_suffix[] = "_mole_fraction_fl";

static bool recognises(ProfileFile *file)
{
    return fw_dataset_has(file->dataset, "pressure_hl") &&
           fw_dataset_has(file->dataset, "temperature_hl");
}

static fw_status count_columns(ProfileFile *file, fw_error *error)
{
    DatasetVariable *pressure;
    TRY(fw_dataset_variable(file->dataset, "pressure_hl", "half_level", &pressure, error));
    file->column_count = pressure->column_count;
    return FW_OK;
}

/* Reads a variable that a file may lack. One without a unit has the format's. */
static fw_status read_optional(Dataset *dataset, const char *name, const char *vertical,
                               size_t column, Quantity quantity, double *values, size_t length,
                               fw_error *error)
{
    if (!fw_dataset_has(dataset, name)) {
        return FW_OK;
    }
    DatasetVariable *variable;
    TRY(fw_dataset_variable(dataset, name, vertical, &variable, error));
    return variable->units[0] == '\0'
               ? fw_dataset_read(dataset, name, vertical, column, values, length, error)
               : fw_dataset_read_as(dataset, name, vertical, column, quantity, values, length,
                                    error);
}

static fw_status read_gases(Dataset *dataset, size_t column, Readings *readings, fw_error *error)
{
    char name[DATASET_NAME_SIZE];
    for (int index = 0; fw_dataset_name(dataset, index, name); index++) {
        if (!fw_word_ends(name, gas_suffix)) {
            continue;
        }
        char gas[DATASET_NAME_SIZE];
        fw_format(gas, sizeof gas, "%.*s", (int)(strlen(name) - strlen(gas_suffix)), name);
        AmountColumn *amount;
        TRY(fw_readings_add_amount(readings, gas, FORM_FRACTION, &amount, error));
        TRY(read_optional(dataset, name, "level", column, QUANTITY_AMOUNT, amount->layer_values,
                          readings->count - 1, error));
    }
    return FW_OK;
}

static fw_status read_ckdmip(ProfileFile *file, ColumnChoice choice, Readings *readings,
                             Warnings *warnings, fw_error *error)
{
    (void)warnings;
    Dataset *dataset = file->dataset;
    const size_t column = choice.column;
    TRY(fw_model_layers_start(file, "pressure_hl", "half_level", readings, error));
    const size_t levels = readings->count;
    const struct {
        const char *name;
        const char *vertical;
        Quantity quantity;
        double *values;
        size_t length;
    } variables[] = {
        {"pressure_hl", "half_level", QUANTITY_PRESSURE, readings->pressure, levels},
        {"temperature_hl", "half_level", QUANTITY_TEMPERATURE, readings->temperature, levels},
        {"pressure_fl", "level", QUANTITY_PRESSURE, readings->layer_pressure, levels - 1},
        {"temperature_fl", "level", QUANTITY_TEMPERATURE, readings->layer_temperature, levels - 1},
        {"skin_temperature", NULL, QUANTITY_TEMPERATURE, &readings->surface_temperature, 1}};
    for (size_t n = 0; n < COUNT_OF(variables); n++) {
        TRY(read_optional(dataset, variables[n].name, variables[n].vertical, column,
                          variables[n].quantity, variables[n].values, variables[n].length, error));
    }
    TRY(read_gases(dataset, column, readings, error));
    return fw_model_layers_finish(readings, error);
}

const ProfileFormat fw_format_ckdmip = {.name = "CKDMIP concentrations",
                                        .netcdf = true,
                                        .recognises = recognises,
                                        .read = read_ckdmip,
                                        .count = count_columns};
