/* The few lines that a run prints, and that its result keeps for `farwing info`. */
#include <math.h>
#include <string.h>

#include "climate/climate.h"
#include "store/result.h"

static void add_count(TextBuffer *text, const char *before, size_t count, const char *thing)
{
    fw_buffer_add(text, "%s%zu %s%s", before, count, thing, count == 1 ? "" : "s");
}

static void add_spectra(const Layout *layout, TextBuffer *text)
{
    Schema schema;
    fw_variables_define(layout, &schema);
    const char *separator = "";
    for (size_t kind = 0; kind < SPECTRUM_KINDS; kind++) {
        if (layout->stored[kind]) {
            fw_buffer_add(text, "%s%s", separator, schema.variables[SLOT_SPECTRA + kind].name);
            separator = ", ";
        }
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

static void add_scenario(const Result *result, size_t scenario, TextBuffer *text)
{
    const Layout *layout = result->layout;
    const size_t surface = scenario * layout->level_count;
    const size_t top = surface + layout->level_count - 1;
    fw_buffer_add(text, "%-*s %9.5g %13.5g", name_width(layout), layout->scenarios.items[scenario],
                  fw_result_means(result, SLOT_FLUX_UP)[top],
                  fw_result_means(result, SLOT_FLUX_DOWN)[surface]);
    if (scenario > 0) {
        const double *forcing = fw_result_means(result, SLOT_FORCING);
        fw_buffer_add(text, " %13.4g %11.4g %9.4g", forcing[top],
                      fw_result_means(result, SLOT_TROPOPAUSE_FORCING)[scenario], forcing[surface]);
    }
    if (scenario > 0 && layout->adjust) {
        const double adjusted = fw_result_means(result, SLOT_ADJUSTED_FORCING)[scenario];
        const double sensitivity =
            fw_sensitivity(adjusted, *fw_result_means(result, SLOT_FEEDBACK));
        fw_buffer_add(text, " %9.4g", adjusted);
        if (layout->feedback && isfinite(sensitivity)) {
            fw_buffer_add(text, " %10.3g K", sensitivity);
        } else if (layout->feedback) {
            fw_buffer_add(text, " %12s", "unstable");
        }
    }
    fw_buffer_add(text, "\n");
}

static void add_fluxes(const Result *result, TextBuffer *text)
{
    const Layout *layout = result->layout;
    const bool compared = layout->scenarios.count > 1;
    fw_buffer_add(text, "fluxes in W/m2%s; tropopause at %.4g hPa\n",
                  layout->column_count > 1 ? ", as weighted means over the columns" : "",
                  *fw_result_means(result, SLOT_TROPOPAUSE_PRESSURE) / 100);
    fw_buffer_add(text, "%-*s  outgoing  surface down%s%s%s\n", name_width(layout), "scenario",
                  compared ? "  forcing: top  tropopause   surface" : "",
                  compared && layout->adjust ? "  adjusted" : "",
                  compared && layout->adjust && layout->feedback ? "  sensitivity" : "");
    for (size_t scenario = 0; scenario < layout->scenarios.count; scenario++) {
        add_scenario(result, scenario, text);
    }
    if (layout->feedback) {
        fw_buffer_add(text, "clear-sky longwave feedback: %.4g W/(m2 K)\n",
                      *fw_result_means(result, SLOT_FEEDBACK));
    }
}

void fw_result_summarise(const Result *result, TextBuffer *text)
{
    const Layout *layout = result->layout;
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
    if (layout->fluxes) {
        add_fluxes(result, text);
    }
}
