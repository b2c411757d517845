#include "column/cross_section.h"

#include <math.h>

#include "base/constants.h"
#include "base/word.h"
#include "column/solver.h"

static fw_status check_sample(const GasSample *sample, fw_error *error)
{
    if (!(sample->pressure > 0.0 && isfinite(sample->pressure))) {
        return BAD_INPUT(error, "the pressure is %g Pa, but must be above zero", sample->pressure);
    }
    if (!(sample->temperature > 0.0 && isfinite(sample->temperature))) {
        return BAD_INPUT(error, "the temperature is %g K, but must be above zero",
                         sample->temperature);
    }
    return fw_amount_check(sample->gas, sample->fraction, error);
}

fw_status fw_cross_section_choose(const GasSample *sample, Spectroscopy *spectroscopy,
                                  fw_error *error)
{
    char list[400] = "";
    for (size_t gas = 0; gas < spectroscopy->gas_count; gas++) {
        if (fw_gas_same(spectroscopy->gases[gas], sample->gas)) {
            spectroscopy->absorber_count = gas < spectroscopy->absorber_count;
            spectroscopy->absorbers += spectroscopy->absorber_count > 0 ? gas : 0;
            spectroscopy->gases += gas;
            spectroscopy->gas_count = 1;
            return check_sample(sample, error);
        }
        fw_word_list_add(list, sizeof list, spectroscopy->gases[gas]);
    }
    return BAD_INPUT(error, "there are no lines of %.80s and no table; the gases are %s",
                     sample->gas, list);
}

fw_status fw_cross_section_state(const ColumnOptions *options, ColumnState *state, fw_error *error)
{
    size_t gas = 0;
    Layer *layer = NULL;
    TRY(fw_layers_include_gas(&state->layers, options->spectroscopy.gases[0], &gas, error));
    TRY(fw_layers_append(&state->layers, &layer, error));
    layer->pressure = options->cross_section->pressure;
    layer->temperature = options->cross_section->temperature;
    layer->fraction[gas] = options->cross_section->fraction;
    return FW_OK;
}

fw_status fw_solve_cross_section(const SpectralWindow *window, fw_error *error)
{
    const GasSample *sample = window->column->plan->options.cross_section;
    const Block *depth = &window->optics.depth;
    double values[OPTICS_WINDOW];
    for (size_t i = 0; i < depth->count; i++) {
        values[i] = fw_block_get(depth, 0, i) / CROSS_SECTION_COLUMN;
        if (!isfinite(values[i])) {
            return BAD_INPUT(error,
                             "the cross-section at %.9g cm-1 is not finite; check the pressure, "
                             "the temperature and the widths of the lines",
                             window->wavenumber[i]);
        }
    }
    fw_window_put(window, "cross_section", 0, values);
    const double density = /* molecules/cm3 */
        1e-6 * sample->fraction * sample->pressure / (BOLTZMANN * sample->temperature);
    const double decibels = 10.0 / log(10.0) * density * 1e5; /* 1e5 cm in a km */
    for (size_t i = 0; i < depth->count; i++) {
        values[i] *= decibels;
    }
    fw_window_put(window, "attenuation", 0, values);
    return FW_OK;
}
