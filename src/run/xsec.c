#include "run/xsec.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/word.h"
#include "run/xsec/csv_file.h"
#include "store/store.h"

enum {
    BATCH_POINTS = 8192
};

static const SpectrumVariable variables[] = {
    {"cross_section", "absorption cross-section per molecule", "cm2"},
    /* UDUNITS has no dB km-1, so the unit is spelt as the absorption coefficient that it equals. */
    {"attenuation", "specific attenuation by this gas in dB/km", "0.23025850929940457 km-1"},
};

typedef struct {
    double attenuation; /* dB/km for each cm2/molecule */
    CsvFile csv;
    SpectrumFile *netcdf;
    double peak; /* cm2/molecule */
    size_t peak_index;
} Output;

fw_status fw_xsec_check_output(const char *output, fw_error *error)
{
    if (fw_word_ends(output, ".csv") || fw_word_ends(output, ".nc")) {
        return FW_OK;
    }
    return BAD_INPUT(error, "%s: the output's name must end in .csv or .nc", output);
}

static double attenuation_factor(const GasState *state)
{
    const double density = /* molecules/cm3 */
        1e-6 * state->fraction * state->pressure / (BOLTZMANN * state->temperature);
    return 10.0 / log(10.0) * density * 1e5; /* 1e5 cm in a km */
}

static fw_status write_netcdf(const Output *output, size_t first, size_t count,
                              const double *values, fw_error *error)
{
    TRY(fw_spectrum_file_write(output->netcdf, 0, first, count, values, false, error));
    double attenuation[BATCH_POINTS];
    for (size_t done = 0; output->attenuation > 0.0 && done < count; done += BATCH_POINTS) {
        const size_t points = count - done < BATCH_POINTS ? count - done : BATCH_POINTS;
        for (size_t i = 0; i < points; i++) {
            attenuation[i] = values[done + i] * output->attenuation;
        }
        TRY(fw_spectrum_file_write(output->netcdf, 1, first + done, points, attenuation, false,
                                   error));
    }
    return FW_OK;
}

static fw_status take(void *context, size_t first, size_t count, const double *values,
                      fw_error *error)
{
    Output *output = context;
    for (size_t i = 0; i < count; i++) {
        if (values[i] > output->peak) {
            output->peak = values[i];
            output->peak_index = first + i;
        }
    }
    return output->netcdf != NULL ? write_netcdf(output, first, count, values, error)
                                  : fw_csv_add(&output->csv, first, count, values, error);
}

static fw_status begin_netcdf(const CrossSection *section, const XsecOptions *options,
                              Output *output, fw_error *error)
{
    const Attributes *provenance = &section->inputs->provenance;
    Attributes attributes = {0};
    for (size_t i = 0; i < provenance->count; i++) {
        fw_attributes_add_copy(&attributes, &provenance->items[i]);
    }
    fw_attributes_add_text(&attributes, "gas", section->gas);
    fw_attributes_add_numbers(&attributes, "pressure_Pa", &options->state.pressure, 1);
    fw_attributes_add_numbers(&attributes, "temperature_K", &options->state.temperature, 1);
    fw_attributes_add_numbers(&attributes, "mole_fraction", &options->state.fraction, 1);
    const SpectrumFileRequest request = {
        .title = "Absorption cross-section computed by farwing",
        .axis = &section->grid.stored,
        .variables = variables,
        .variable_count = output->attenuation > 0.0 ? 2 : 1,
        .single = fw_block_single_suffices(section->inputs->config->tolerance),
        .attributes = &attributes};
    const fw_status status =
        fw_spectrum_file_create(options->output, &request, &output->netcdf, error);
    fw_attributes_free(&attributes);
    return status;
}

static fw_status begin_csv(const CrossSection *section, const XsecOptions *options, Output *output,
                           fw_error *error)
{
    const Inputs *inputs = section->inputs;
    const CsvLayout layout = {.axis = &section->grid.stored,
                              .digits = fw_cross_section_is_single(section) ? 8 : 13,
                              .attenuation = output->attenuation,
                              .demonstration =
                                  inputs->lines != NULL && inputs->lines->demonstration};
    return fw_csv_begin(options->output, layout, &output->csv, error);
}

static fw_status summarise(const CrossSection *section, const XsecOptions *options,
                           const Output *output, char **summary, fw_error *error)
{
    const Inputs *inputs = section->inputs;
    const GasState *state = &options->state;
    const Axis *axis = &section->grid.stored;
    const char *unit = fw_spectral_unit_name(axis->unit);
    const double ends[] = {fw_axis_value(axis, 0), fw_axis_value(axis, axis->count - 1)};
    TextBuffer text = {0};
    fw_buffer_add(&text, "%s at %.6g hPa and %.6g K, mole fraction %.6g", section->gas,
                  state->pressure / 100.0, state->temperature, state->fraction);
    if (section->lines != NULL) {
        fw_buffer_add(&text, ", model %s",
                      fw_model_traits(fw_config_model(inputs->config, section->gas)->kind)->name);
    }
    if (inputs->lines != NULL && inputs->lines->demonstration) {
        fw_buffer_add(&text, ", from the demonstration list");
    }
    if (axis->count > 1) {
        fw_buffer_add(&text, "\n%zu points from %.9g to %.9g %s; the peak is %.4g cm2", axis->count,
                      fmin(ends[0], ends[1]), fmax(ends[0], ends[1]), unit, output->peak);
    } else {
        fw_buffer_add(&text, "\n%.6g cm2", output->peak);
    }
    if (output->attenuation > 0.0) {
        fw_buffer_add(&text, " (%.4g dB/km)", output->peak * output->attenuation);
    }
    fw_buffer_add(&text, " at %.9g %s\nwrote %s%s\n", fw_axis_value(axis, output->peak_index), unit,
                  options->output,
                  output->attenuation > 0.0 || axis->unit != SPECTRAL_GHZ
                      ? ""
                      : "; give --vmr for the attenuation in dB/km");
    if (text.failed) {
        free(text.text);
        return OUT_OF_MEMORY(error);
    }
    *summary = text.text;
    return FW_OK;
}

static fw_status write_section(const CrossSection *section, const XsecOptions *options,
                               Output *output, Warnings *warnings, fw_error *error)
{
    const bool csv = fw_word_ends(options->output, ".csv");
    TRY((csv ? begin_csv : begin_netcdf)(section, options, output, error));
    TRY(fw_cross_section_compute(section, (SpectrumSink){take, output}, &options->control, warnings,
                                 error));
    SpectrumFile *netcdf = output->netcdf;
    output->netcdf = NULL;
    return csv ? fw_csv_finish(&output->csv, error)
               : fw_spectrum_file_finish(netcdf, warnings, error);
}

fw_status fw_xsec_run(const Inputs *inputs, const XsecOptions *options, char **summary,
                      Warnings *warnings, fw_error *error)
{
    CrossSection section;
    Output output = {.attenuation = attenuation_factor(&options->state)};
    fw_status status =
        fw_cross_section_plan(inputs, &options->state, options->threads, &section, warnings, error);
    if (status == FW_OK) {
        status = write_section(&section, options, &output, warnings, error);
    }
    if (status == FW_OK) {
        status = summarise(&section, options, &output, summary, error);
    }
    fw_csv_abandon(&output.csv);
    fw_spectrum_file_abandon(output.netcdf);
    fw_cross_section_free(&section);
    return status;
}
