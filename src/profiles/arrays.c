/* A profile from a caller's arrays, by the same steps as one from a file. */
#include <math.h>

#include "base/limits.h"
#include "profiles/readings.h"

/* Copies an array that may be null. Unlike a file, it has no missing values. */
static fw_status copy_finite(const char *what, const double *values, size_t count, double *copy,
                             fw_error *error)
{
    for (size_t level = 0; values != NULL && level < count; level++) {
        if (!isfinite(values[level])) {
            return BAD_INPUT(error, "the profile's %s is not finite at index %zu", what, level);
        }
        copy[level] = values[level];
    }
    return FW_OK;
}

static fw_status read_arrays(const ProfileArrays *arrays, Readings *readings, fw_error *error)
{
    const size_t count = arrays->level_count;
    TRY(fw_readings_create("the profile", count, readings, error));
    if (arrays->temperature == NULL || count > MAX_LAYERS + 1) {
        return BAD_INPUT(error, "the profile needs temperatures, on at most %zu levels",
                         MAX_LAYERS + 1);
    }
    TRY(copy_finite("altitude", arrays->altitude, count, readings->altitude, error));
    TRY(copy_finite("pressure", arrays->pressure, count, readings->pressure, error));
    TRY(copy_finite("temperature", arrays->temperature, count, readings->temperature, error));
    for (size_t g = 0; g < arrays->gas_count; g++) {
        if (arrays->gases == NULL || arrays->fractions == NULL || arrays->gases[g] == NULL ||
            arrays->fractions[g] == NULL) {
            return BAD_INPUT(error, "gas %zu of the profile has no name or no amounts", g);
        }
        for (size_t other = 0; other < g; other++) {
            if (fw_gas_same(arrays->gases[other], arrays->gases[g])) {
                return BAD_INPUT(error, "the profile has %s twice", arrays->gases[g]);
            }
        }
        AmountColumn *amount;
        TRY(fw_readings_add_amount(readings, arrays->gases[g], FORM_FRACTION, &amount, error));
        TRY(copy_finite(amount->gas, arrays->fractions[g], count, amount->values, error));
    }
    return FW_OK;
}

fw_status fw_profile_from_arrays(const ProfileArrays *arrays, Profile *profile, Warnings *warnings,
                                 fw_error *error)
{
    *profile = (Profile){0};
    Readings readings;
    fw_status status = read_arrays(arrays, &readings, error);
    if (status == FW_OK) {
        status =
            fw_readings_tidy(&readings, arrays->dry ? AMOUNTS_DRY : AMOUNTS_MOIST, warnings, error);
    }
    if (status == FW_OK) {
        status = fw_readings_assemble(&readings, &fw_earth, profile, warnings, error);
    }
    fw_readings_free(&readings);
    return status;
}
