/* The ARM programme's radiosondes (sondewnpn): one record for each second or two of the flight. */
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "profiles/formats/profile_file.h"

#define BAD_BITS 7 /* of a qc_ variable: missing, too low, too high. 8 is only a doubtful jump */

static bool recognises(ProfileFile *file)
{
    return fw_dataset_has(file->dataset, "pres") && fw_dataset_has(file->dataset, "tdry");
}

/* `flags` is scratch space. */
static fw_status read_checked(Dataset *dataset, const char *name, Quantity quantity, double *values,
                              double *flags, size_t count, fw_error *error)
{
    TRY(fw_dataset_read_as(dataset, name, "time", 0, quantity, values, count, error));
    char checks[32];
    fw_format(checks, sizeof checks, "qc_%s", name);
    const bool checked = fw_dataset_has(dataset, checks);
    if (checked) {
        TRY(fw_dataset_read(dataset, checks, "time", 0, flags, count, error));
    }
    for (size_t row = 0; checked && row < count; row++) {
        if (fmod(flags[row], BAD_BITS + 1) > 0.0) {
            values[row] = NAN;
        }
    }
    return FW_OK;
}

static fw_status read_variables(Dataset *dataset, Readings *readings, double *flags,
                                fw_error *error)
{
    const size_t count = readings->count;
    AmountColumn *amount;
    TRY(read_checked(dataset, "pres", QUANTITY_PRESSURE, readings->pressure, flags, count, error));
    TRY(read_checked(dataset, "tdry", QUANTITY_TEMPERATURE, readings->temperature, flags, count,
                     error));
    if (fw_dataset_has(dataset, "alt")) {
        /* Its units are also written as "meters above Mean Sea Level", and it lacks the attribute
         * that marks missing values. */
        TRY(fw_dataset_read(dataset, "alt", "time", 0, readings->altitude, count, error));
        for (size_t row = 0; row < count; row++) {
            readings->altitude[row] =
                readings->altitude[row] > -999.0 ? readings->altitude[row] : NAN;
        }
    }
    if (fw_dataset_has(dataset, "dp")) {
        TRY(fw_readings_add_amount(readings, "H2O", FORM_DEW_POINT, &amount, error));
        TRY(read_checked(dataset, "dp", QUANTITY_TEMPERATURE, amount->values, flags, count, error));
    }
    if (fw_dataset_has(dataset, "rh")) {
        TRY(fw_readings_add_amount(readings, "H2O", FORM_RELATIVE_HUMIDITY, &amount, error));
        TRY(read_checked(dataset, "rh", QUANTITY_AMOUNT, amount->values, flags, count, error));
    }
    return FW_OK;
}

static fw_status read_arm(ProfileFile *file, ColumnChoice choice, Readings *readings,
                          Warnings *warnings, fw_error *error)
{
    (void)choice;
    (void)warnings;
    DatasetVariable *pressure;
    TRY(fw_dataset_variable(file->dataset, "pres", "time", &pressure, error));
    TRY(fw_readings_create(file->name, pressure->length, readings, error));
    readings->sounding = true;
    double *flags = malloc(readings->count * sizeof *flags);
    if (flags == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = read_variables(file->dataset, readings, flags, error);
    free(flags);
    return status;
}

const ProfileFormat fw_format_arm = {
    .name = "ARM sonde", .netcdf = true, .recognises = recognises, .read = read_arm};
