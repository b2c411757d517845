#include "profiles/readings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/word.h"

static double *missing_values(size_t count)
{
    double *values = malloc((count + 1) * sizeof *values);
    for (size_t n = 0; values != NULL && n <= count; n++) {
        values[n] = NAN;
    }
    return values;
}

fw_status fw_readings_create(const char *name, size_t count, Readings *readings, fw_error *error)
{
    *readings = (Readings){.name = name};
    for (size_t n = 0; n < SITE_VALUE_COUNT; n++) {
        readings->site[n] = NAN;
    }
    if (count > MAX_PROFILE_LEVELS) {
        return BAD_INPUT(error, "%s: %zu levels are more than the limit of %zu", name, count,
                         MAX_PROFILE_LEVELS);
    }
    readings->count = count;
    readings->line = calloc(count + 1, sizeof *readings->line);
    readings->altitude = missing_values(count);
    readings->pressure = missing_values(count);
    readings->temperature = missing_values(count);
    if (readings->line == NULL || readings->altitude == NULL || readings->pressure == NULL ||
        readings->temperature == NULL) {
        return OUT_OF_MEMORY(error);
    }
    return FW_OK;
}

fw_status fw_readings_add_layers(Readings *readings, bool only_temperature, fw_error *error)
{
    readings->layer_pressure = only_temperature ? NULL : missing_values(readings->count);
    readings->layer_temperature = missing_values(readings->count);
    if ((readings->layer_pressure == NULL && !only_temperature) ||
        readings->layer_temperature == NULL) {
        return OUT_OF_MEMORY(error);
    }
    return FW_OK;
}

fw_status fw_readings_add_amount(Readings *readings, const char *gas, AmountForm form,
                                 AmountColumn **column, fw_error *error)
{
    const char *name = fw_gas_canonical(gas);
    if (strlen(name) >= GAS_NAME_SIZE) {
        return BAD_INPUT(error, "%s: the gas name \"%.40s\" is too long", readings->name, name);
    }
    const bool by_mass =
        form == FORM_MASS_FRACTION || form == FORM_MASS_RATIO || form == FORM_MASS_DENSITY;
    if (by_mass && fw_gas_find(name) == NULL) {
        return BAD_INPUT(error, "%s: the molar mass of %s is not known; give its mole fraction",
                         readings->name, name);
    }
    const size_t count = readings->amount_count + 1;
    if (count > MAX_PROFILE_GASES || count * readings->count > MAX_PROFILE_VALUES) {
        return BAD_INPUT(error, "%s: a profile is limited to %zu gases and %zu values",
                         readings->name, MAX_PROFILE_GASES, MAX_PROFILE_VALUES);
    }
    AmountColumn *amounts = realloc(readings->amounts, count * sizeof *amounts);
    if (amounts == NULL) {
        return OUT_OF_MEMORY(error);
    }
    readings->amounts = amounts;
    AmountColumn *added = *column = &amounts[readings->amount_count++];
    const bool on_layers = readings->layer_pressure != NULL;
    *added = (AmountColumn){.form = form,
                            .values = missing_values(readings->count),
                            .layer_values = on_layers ? missing_values(readings->count) : NULL};
    memcpy(added->gas, name, strlen(name) + 1);
    if (added->values == NULL || (on_layers && added->layer_values == NULL)) {
        return OUT_OF_MEMORY(error);
    }
    return FW_OK;
}

fw_status fw_readings_include_amount(Readings *readings, const char *gas, AmountForm form,
                                     AmountColumn **column, fw_error *error)
{
    const char *name = fw_gas_canonical(gas);
    for (size_t a = 0; a < readings->amount_count; a++) {
        if (readings->amounts[a].form == form && fw_word_equal(readings->amounts[a].gas, name)) {
            *column = &readings->amounts[a];
            return FW_OK;
        }
    }
    return fw_readings_add_amount(readings, name, form, column, error);
}

void fw_readings_drop_last_amount(Readings *readings)
{
    const AmountColumn *last = &readings->amounts[--readings->amount_count];
    free(last->values);
    free(last->layer_values);
}

fw_status fw_readings_copy(const Readings *readings, Readings *copy, fw_error *error)
{
    const size_t bytes = readings->count * sizeof(double);
    TRY(fw_readings_create(readings->name, readings->count, copy, error));
    for (size_t a = 0; a < readings->amount_count; a++) {
        const AmountColumn *amount = &readings->amounts[a];
        AmountColumn *added;
        TRY(fw_readings_add_amount(copy, amount->gas, amount->form, &added, error));
    }
    for (size_t a = 0; a < READINGS_FIRST_AMOUNT + readings->amount_count; a++) {
        memcpy(fw_readings_array(copy, a), fw_readings_array(readings, a), bytes);
    }
    memcpy(copy->line, readings->line, readings->count * sizeof *copy->line);
    memcpy(copy->site, readings->site, sizeof copy->site);
    copy->other_planet = readings->other_planet;
    copy->isobaric = readings->isobaric;
    copy->dry = readings->dry;
    copy->sounding = readings->sounding;
    copy->above_ground = readings->above_ground;
    copy->pressure_unit = readings->pressure_unit;
    copy->temperature_unit = readings->temperature_unit;
    return FW_OK;
}

void fw_readings_free(Readings *readings)
{
    while (readings->amount_count > 0) {
        fw_readings_drop_last_amount(readings);
    }
    free(readings->amounts);
    free(readings->line);
    free(readings->altitude);
    free(readings->pressure);
    free(readings->temperature);
    free(readings->layer_pressure);
    free(readings->layer_temperature);
    *readings = (Readings){0};
}

double *fw_readings_array(const Readings *readings, size_t number)
{
    double *const first[] = {readings->altitude, readings->pressure, readings->temperature};
    return number < READINGS_FIRST_AMOUNT
               ? first[number]
               : readings->amounts[number - READINGS_FIRST_AMOUNT].values;
}

size_t fw_count_known(const double *values, size_t count)
{
    size_t known = 0;
    for (size_t n = 0; n < count; n++) {
        known += !isnan(values[n]);
    }
    return known;
}

fw_status fw_readings_blame(const Readings *readings, size_t row, fw_error *error)
{
    if (readings->line[row] > 0) {
        fw_error_prefix(error, "%s:%zu: ", readings->name, readings->line[row]);
    } else {
        fw_error_prefix(error, "%s: ", readings->name);
    }
    return FW_BAD_INPUT;
}
