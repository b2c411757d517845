/* The input of the Radiative Forcing Model Intercomparison Project (Pincus et al. 2020): sites
 * with weights, under several experiments. */
#include <string.h>

#include "base/word.h"
#include "profiles/formats/model_layers.h"
#include "profiles/formats/profile_file.h"

static bool recognises(ProfileFile *file)
{
    return fw_dataset_has(file->dataset, "pres_level") &&
           fw_dataset_has(file->dataset, "temp_level");
}

static fw_status count_columns(ProfileFile *file, fw_error *error)
{
    DatasetVariable *pressure;
    DatasetVariable *temperature;
    TRY(fw_dataset_variable(file->dataset, "pres_level", "level", &pressure, error));
    TRY(fw_dataset_variable(file->dataset, "temp_level", "level", &temperature, error));
    file->column_count = pressure->column_count;
    if (pressure->column_count > 0) {
        file->experiment_count = temperature->column_count / pressure->column_count;
    }
    return FW_OK;
}

static fw_status site_weight(ProfileFile *file, size_t column, double *weight, fw_error *error)
{
    if (!fw_dataset_has(file->dataset, "profile_weight")) {
        return FW_OK;
    }
    return fw_dataset_read(file->dataset, "profile_weight", NULL, column, weight, 1, error);
}

/* A well-mixed gas is NAME_GM. Those called "eq" stand for groups of gases that are also listed
 * one by one, so they are left out. */
static fw_status read_well_mixed(Dataset *dataset, size_t experiment, Readings *readings,
                                 fw_error *error)
{
    char name[DATASET_NAME_SIZE];
    for (int index = 0; fw_dataset_name(dataset, index, name); index++) {
        if (!fw_word_ends(name, "_GM") || fw_word_ends(name, "eq_GM")) {
            continue;
        }
        double value;
        AmountColumn *amount;
        TRY(fw_dataset_read_as(dataset, name, NULL, experiment, QUANTITY_AMOUNT, &value, 1, error));
        name[strlen(name) - strlen("_GM")] = '\0';
        TRY(fw_readings_add_amount(readings, name, FORM_FRACTION, &amount, error));
        for (size_t layer = 0; layer + 1 < readings->count; layer++) {
            amount->layer_values[layer] = value;
        }
    }
    return FW_OK;
}

static fw_status read_rfmip(ProfileFile *file, ColumnChoice choice, Readings *readings,
                            Warnings *warnings, fw_error *error)
{
    (void)warnings;
    Dataset *dataset = file->dataset;
    const size_t site = choice.column;
    const size_t both = choice.experiment * file->column_count + site;
    TRY(fw_model_layers_start(file, "pres_level", "level", readings, error));
    const size_t levels = readings->count;
    TRY(fw_dataset_read_as(dataset, "pres_level", "level", site, QUANTITY_PRESSURE,
                           readings->pressure, levels, error));
    TRY(fw_dataset_read_as(dataset, "pres_layer", "layer", site, QUANTITY_PRESSURE,
                           readings->layer_pressure, levels - 1, error));
    TRY(fw_dataset_read_as(dataset, "temp_level", "level", both, QUANTITY_TEMPERATURE,
                           readings->temperature, levels, error));
    TRY(fw_dataset_read_as(dataset, "temp_layer", "layer", both, QUANTITY_TEMPERATURE,
                           readings->layer_temperature, levels - 1, error));
    TRY(fw_dataset_read_as(dataset, "surface_temperature", NULL, both, QUANTITY_TEMPERATURE,
                           &readings->surface_temperature, 1, error));
    TRY(fw_dataset_read(dataset, "surface_emissivity", NULL, site, &readings->surface_emissivity, 1,
                        error));
    static const char *const varying[] = {"water_vapor", "ozone"};
    for (size_t n = 0; n < 2; n++) {
        AmountColumn *amount;
        TRY(fw_readings_add_amount(readings, varying[n], FORM_FRACTION, &amount, error));
        TRY(fw_dataset_read_as(dataset, varying[n], "layer", both, QUANTITY_AMOUNT,
                               amount->layer_values, levels - 1, error));
    }
    TRY(read_well_mixed(dataset, choice.experiment, readings, error));
    return fw_model_layers_finish(readings, error);
}

const ProfileFormat fw_format_rfmip = {.name = "RFMIP input",
                                       .netcdf = true,
                                       .recognises = recognises,
                                       .read = read_rfmip,
                                       .count = count_columns,
                                       .weight = site_weight};
