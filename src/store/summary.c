#include "store/summary.h"

#include <math.h>
#include <string.h>

static void add_count(TextBuffer *text, const char *before, size_t count, const char *thing)
{
    fw_buffer_add(text, "%s%zu %s%s", before, count, thing, count == 1 ? "" : "s");
}

static void add_spectra(const Layout *layout, TextBuffer *text)
{
    const char *separator = "";
    for (size_t i = 0; i < layout->entry_count; i++) {
        const LayoutEntry *entry = &layout->entries[i];
        if (entry->stored && entry->row->from == FROM_SPECTRUM) {
            const char *name = layout->channels.count > 0 ? entry->row->channel_name : NULL;
            fw_buffer_add(text, "%s%s", separator, name != NULL ? name : entry->row->variable.name);
            separator = ", ";
        }
    }
    if (layout->channels.count > 0) {
        add_count(text, " in ", layout->channels.count, "channel");
        fw_buffer_add(text, "\n");
        return;
    }
    const Axis *axis = &layout->axis;
    const double first = fw_axis_value(axis, 0);
    const double last = fw_axis_value(axis, axis->count - 1);
    add_count(text, " at ", axis->count, axis->bins ? "bin" : "point");
    fw_buffer_add(text, ", %.10g to %.10g %s\n", fmin(first, last), fmax(first, last),
                  fw_spectral_unit_name(axis->unit));
}

static int name_width(const Layout *layout)
{
    size_t width = strlen("scenario");
    for (size_t i = 0; i < layout->scenarios.count; i++) {
        const size_t length = strlen(layout->scenarios.items[i]);
        width = length > width ? length : width;
    }
    return (int)width;
}

static void add_scenario(const Record *record, size_t scenario, TextBuffer *text)
{
    const Layout *layout = record->layout;
    const size_t surface = scenario * layout->level_count;
    const size_t top = surface + layout->level_count - 1;
    fw_buffer_add(text, "%-*s %9.5g %13.5g", name_width(layout), layout->scenarios.items[scenario],
                  fw_record_values(record, "mean_flux_up")[top],
                  fw_record_values(record, "mean_flux_down")[surface]);
    if (scenario > 0) {
        const double *forcing = fw_record_values(record, "mean_forcing");
        fw_buffer_add(text, " %13.4g %11.4g %9.4g", forcing[top],
                      fw_record_values(record, "mean_tropopause_forcing")[scenario],
                      forcing[surface]);
    }
    const double *adjusted = fw_record_values(record, "mean_adjusted_forcing");
    const double *sensitivity = fw_record_values(record, "mean_sensitivity");
    if (scenario > 0 && adjusted != NULL) {
        fw_buffer_add(text, " %9.4g", adjusted[scenario]);
    }
    if (scenario > 0 && sensitivity != NULL && sensitivity[scenario] != MISSING_VALUE) {
        fw_buffer_add(text, " %10.3g K", sensitivity[scenario]);
    } else if (scenario > 0 && sensitivity != NULL) {
        fw_buffer_add(text, " %12s", "unstable");
    }
    fw_buffer_add(text, "\n");
}

static void add_fluxes(const Record *record, TextBuffer *text)
{
    const Layout *layout = record->layout;
    const bool compared = layout->scenarios.count > 1;
    fw_buffer_add(text, "fluxes in W/m2%s; tropopause at %.4g hPa\n",
                  layout->column_count > 1 ? ", as weighted means over the columns" : "",
                  *fw_record_values(record, "mean_tropopause_pressure") / 100);
    fw_buffer_add(text, "%-*s  outgoing  surface down%s%s%s\n", name_width(layout), "scenario",
                  compared ? "  forcing: top  tropopause   surface" : "",
                  compared && fw_layout_stores(layout, "adjusted_forcing") ? "  adjusted" : "",
                  compared && fw_layout_stores(layout, "sensitivity") ? "  sensitivity" : "");
    for (size_t scenario = 0; scenario < layout->scenarios.count; scenario++) {
        add_scenario(record, scenario, text);
    }
    if (fw_layout_stores(layout, "feedback")) {
        fw_buffer_add(text, "clear-sky longwave feedback: %.4g W/(m2 K)\n",
                      *fw_record_values(record, "mean_feedback"));
    }
}

static void add_solar_fluxes(const Record *record, TextBuffer *text)
{
    const Layout *layout = record->layout;
    const double *up = fw_record_values(record, "mean_solar_flux_up");
    const double *down = fw_record_values(record, "mean_solar_flux_down");
    const double *forcing = fw_record_values(record, "mean_solar_forcing");
    const double *tropopause = fw_record_values(record, "mean_solar_tropopause_forcing");
    if (up == NULL || down == NULL || forcing == NULL || tropopause == NULL) {
        return;
    }
    fw_buffer_add(
        text, "solar fluxes, of %.5g W/m2 that come in%s\n", down[layout->level_count - 1],
        fw_layout_stores(layout, "adjusted_forcing") ? "; the adjusted forcing above counts them"
                                                     : "");
    fw_buffer_add(text, "%-*s reflected  surface down%s\n", name_width(layout), "scenario",
                  layout->scenarios.count > 1 ? "  forcing: top  tropopause   surface" : "");
    for (size_t s = 0; s < layout->scenarios.count; s++) {
        const size_t surface = s * layout->level_count;
        const size_t top = surface + layout->level_count - 1;
        fw_buffer_add(text, "%-*s %9.5g %13.5g", name_width(layout), layout->scenarios.items[s],
                      up[top], down[surface]);
        if (s > 0) {
            fw_buffer_add(text, " %13.4g %11.4g %9.4g", forcing[top], tropopause[s],
                          forcing[surface]);
        }
        fw_buffer_add(text, "\n");
    }
}

static void add_equilibria(const Record *record, TextBuffer *text)
{
    const Layout *layout = record->layout;
    const double *surface = fw_record_values(record, "mean_equilibrium_surface_temperature");
    fw_buffer_add(text, "radiative-convective equilibrium, in K\n%-*s   surface   warming\n",
                  name_width(layout), "scenario");
    for (size_t s = 0; surface != NULL && s < layout->scenarios.count; s++) {
        fw_buffer_add(text, "%-*s %9.2f %9.2f\n", name_width(layout), layout->scenarios.items[s],
                      surface[s], surface[s] - surface[0]);
    }
}

static fw_status add_peak(const Result *result, TextBuffer *text, fw_error *error)
{
    const Layout *layout = result->record.layout;
    const Axis *axis = &layout->axis;
    double values[RESULT_BATCH];
    double peak = 0;
    size_t place = 0;
    for (size_t first = 0; first < axis->count; first += RESULT_BATCH) {
        const size_t count =
            axis->count - first < RESULT_BATCH ? axis->count - first : RESULT_BATCH;
        TRY(fw_result_get(result, fw_layout_entry(layout, "cross_section"), first, count, values,
                          error));
        for (size_t i = 0; i < count; i++) {
            place = values[i] > peak ? first + i : place;
            peak = values[i] > peak ? values[i] : peak;
        }
    }
    fw_buffer_add(text, axis->count > 1 ? "the peak is %.4g cm2" : "%.6g cm2", peak);
    const LayoutEntry *attenuation = fw_layout_entry(layout, "attenuation");
    if (attenuation != NULL) {
        TRY(fw_result_get(result, attenuation, place, 1, values, error));
        fw_buffer_add(text, " (%.4g dB/km)", values[0]);
    }
    fw_buffer_add(text, " at %.9g %s%s\n", fw_axis_value(axis, place),
                  fw_spectral_unit_name(axis->unit),
                  attenuation == NULL && axis->unit == SPECTRAL_GHZ
                      ? "; give --vmr for the attenuation in dB/km"
                      : "");
    return FW_OK;
}

fw_status fw_result_summarise(const Result *result, TextBuffer *text, fw_error *error)
{
    const Record *record = &result->record;
    const Layout *layout = record->layout;
    if (fw_layout_stores(layout, "cross_section")) {
        fw_buffer_add(text, "%s\n", layout->scenarios.items[0]);
        add_spectra(layout, text);
        return add_peak(result, text, error);
    }
    add_count(text, "", layout->scenarios.count, "scenario");
    if (layout->level_count > 0) {
        add_count(text, ", ", layout->column_count, "column");
        add_count(text, " of ", layout->layer_count, "layer");
    }
    if (layout->paths.count > 0) {
        add_count(text, ", ", layout->paths.count, "path");
    }
    fw_buffer_add(text, "\n");
    if (layout->chunk_count > 0) {
        add_spectra(layout, text);
    }
    if (fw_layout_stores(layout, "flux_up")) {
        add_fluxes(record, text);
        add_solar_fluxes(record, text);
    }
    if ((layout->features & WITH_EQUILIBRIUM) != 0) {
        add_equilibria(record, text);
    }
    return FW_OK;
}
