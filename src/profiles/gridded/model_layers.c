#include "profiles/gridded/model_layers.h"

#include <math.h>

#include "atmosphere/shell.h"

static fw_status require_all(const Readings *readings, const char *what, const double *values,
                             size_t count, fw_error *error)
{
    if (count == 0 || fw_count_known(values, count) < count) {
        return BAD_INPUT(error, "%s: values of %s are missing", readings->name, what);
    }
    return FW_OK;
}

static fw_status finish_state(Readings *readings, fw_error *error)
{
    const size_t layers = readings->count - 1;
    double *p = readings->pressure;
    const double *t = readings->temperature;
    TRY(require_all(readings, "pressure", p, layers + 1, error));
    TRY(require_all(readings, "temperature", t, layers + 1, error));
    const bool has_pressures = fw_count_known(readings->layer_pressure, layers) > 0;
    const bool has_temperatures = fw_count_known(readings->layer_temperature, layers) > 0;
    for (size_t n = 0; n < layers; n++) {
        /* A model's top may be at zero pressure, which is at no finite altitude. */
        if (n == 0 && p[0] == 0.0) {
            p[0] = 1e-3 * p[1];
        } else if (n + 1 == layers && p[layers] == 0.0) {
            p[layers] = 1e-3 * p[n];
        }
        if (!has_pressures) {
            readings->layer_pressure[n] = 0.5 * (p[n] + p[n + 1]);
        }
        if (!has_temperatures) { /* weighted by pressure */
            readings->layer_temperature[n] =
                (p[n] * t[n] + p[n + 1] * t[n + 1]) / (p[n] + p[n + 1]);
        }
        const double mean = readings->layer_pressure[n];
        if (!(mean > 0.0 && mean >= fmin(p[n], p[n + 1]) && mean <= fmax(p[n], p[n + 1]))) {
            return BAD_INPUT(error, "%s: the pressure of layer %zu is not between its levels'",
                             readings->name, n);
        }
    }
    return require_all(readings, "layer temperature", readings->layer_temperature, layers, error);
}

fw_status fw_model_layers_finish(Readings *readings, fw_error *error)
{
    const size_t layers = readings->count - 1;
    if (readings->layer_pressure == NULL) {
        TRY(require_all(readings, "temperature", readings->temperature, layers + 1, error));
        return require_all(readings, "layer temperature", readings->layer_temperature, layers,
                           error);
    }
    TRY(finish_state(readings, error));
    for (size_t a = 0; a < readings->amount_count; a++) {
        const AmountColumn *amount = &readings->amounts[a];
        const double *x = amount->layer_values;
        TRY(require_all(readings, amount->gas, x, layers, error));
        for (size_t level = 0; level <= layers; level++) {
            amount->values[level] = fw_interpolate_amount(
                x[level > 0 ? level - 1 : 0], x[level < layers ? level : level - 1], 0.5);
        }
    }
    return FW_OK;
}
