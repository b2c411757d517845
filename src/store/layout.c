#include "store/layout.h"

#include <stdlib.h>

void fw_layout_free(Layout *layout)
{
    fw_strings_free(&layout->scenarios);
    fw_strings_free(&layout->paths);
    fw_strings_free(&layout->gases);
    free(layout->axis.list);
    free(layout->spans);
    free(layout->band_edges);
    *layout = (Layout){0};
}

size_t fw_layout_column_units(const Layout *layout)
{
    return layout->chunk_count + layout->flux_chunk_count + 1;
}

WorkUnit fw_layout_unit(const Layout *layout, uint64_t number)
{
    const size_t column = number / fw_layout_column_units(layout);
    const size_t place = number % fw_layout_column_units(layout);
    if (place < layout->chunk_count) {
        return (WorkUnit){UNIT_SPECTRA, column, place};
    }
    if (place < layout->chunk_count + layout->flux_chunk_count) {
        return (WorkUnit){UNIT_FLUXES, column, place - layout->chunk_count};
    }
    return (WorkUnit){UNIT_CLOSING, column, 0};
}

size_t fw_layout_kind_size(const Layout *layout, SpectrumKind kind)
{
    return kind == SPECTRUM_OPTICAL_DEPTH ? layout->layer_count : layout->paths.count;
}

size_t fw_layout_kind_rows(const Layout *layout, SpectrumKind kind)
{
    bool yielded = layout->stored[kind];
    if (layout->smoothed && layout->stored[SPECTRUM_BRIGHTNESS_TEMPERATURE]) {
        yielded = kind != SPECTRUM_BRIGHTNESS_TEMPERATURE && (yielded || kind == SPECTRUM_RADIANCE);
    }
    return yielded ? fw_layout_kind_size(layout, kind) : 0;
}

size_t fw_layout_first_row(const Layout *layout, SpectrumKind kind)
{
    size_t row = 0;
    for (SpectrumKind before = 0; before < kind; before++) {
        row += fw_layout_kind_rows(layout, before);
    }
    return row;
}

size_t fw_layout_flux_states(const Layout *layout)
{
    return layout->scenarios.count + layout->feedback;
}

FluxPlan fw_layout_flux_plan(const Layout *layout)
{
    return (FluxPlan){
        .options = {.band_edges = layout->band_edges, .band_count = layout->band_count},
        .level_count = layout->level_count};
}

size_t fw_layout_flux_values(const Layout *layout)
{
    const FluxPlan plan = fw_layout_flux_plan(layout);
    return layout->fluxes ? fw_flux_response_offset(&plan, 0) : 0;
}

Closing fw_layout_closing(const Layout *layout)
{
    const size_t profile = layout->scenarios.count * layout->level_count;
    const size_t adjusted = layout->adjust ? layout->scenarios.count : 0;
    Closing closing = {.number = 0, .weight = 1, .pressure = 2};
    closing.temperature = closing.pressure + profile;
    closing.altitude = closing.temperature + profile;
    closing.fluxes = closing.altitude + profile;
    closing.adjusted_forcing =
        closing.fluxes + fw_layout_flux_states(layout) * fw_layout_flux_values(layout);
    closing.warming = closing.adjusted_forcing + adjusted;
    closing.count = closing.warming + adjusted * layout->layer_count;
    return closing;
}

static size_t smoothed_sums(const Layout *layout, size_t points)
{
    const size_t rows = fw_layout_first_row(layout, SPECTRUM_KINDS);
    return layout->smoothed ? layout->scenarios.count * points * (1 + rows) : 0;
}

size_t fw_layout_sum_count(const Layout *layout, WorkUnit unit)
{
    if (unit.kind == UNIT_SPECTRA) {
        return smoothed_sums(layout, layout->spans[unit.chunk].count);
    }
    if (unit.kind == UNIT_FLUXES) {
        return fw_layout_flux_states(layout) * fw_layout_flux_values(layout);
    }
    return fw_layout_closing(layout).count;
}

size_t fw_layout_longest_span(const Layout *layout)
{
    size_t longest = 0;
    for (size_t chunk = 0; chunk < layout->chunk_count; chunk++) {
        longest = layout->spans[chunk].count > longest ? layout->spans[chunk].count : longest;
    }
    return longest;
}

size_t fw_layout_most_sums(const Layout *layout)
{
    const size_t smoothed = smoothed_sums(layout, fw_layout_longest_span(layout));
    const size_t closing = fw_layout_closing(layout).count;
    return smoothed > closing ? smoothed : closing;
}
