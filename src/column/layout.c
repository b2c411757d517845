#include "column/layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "transfer/flux.h"
#include "transfer/jacobian.h"

void fw_layout_free(Layout *layout)
{
    fw_strings_free(&layout->scenarios);
    fw_strings_free(&layout->paths);
    fw_strings_free(&layout->gases);
    fw_strings_free(&layout->all_gases);
    fw_strings_free(&layout->clock);
    fw_strings_free(&layout->jacobian_gases);
    free(layout->path_angles);
    free(layout->axis.list);
    fw_strings_free(&layout->channels);
    fw_passbands_free(&layout->passbands);
    free(layout->spans);
    free(layout->band_edges);
    *layout = (Layout){0};
}

size_t fw_layout_jacobian_gas(const Layout *layout, size_t gas)
{
    for (size_t place = 0; place < layout->jacobian_gases.count; place++) {
        if (strcmp(layout->jacobian_gases.items[place], layout->all_gases.items[gas]) == 0) {
            return place;
        }
    }
    return SIZE_MAX;
}

size_t fw_layout_jacobian_rows(const Layout *layout)
{
    const bool temperature = (layout->features & WITH_BY_TEMPERATURE) != 0;
    return JACOBIAN_PROFILE + (temperature + layout->jacobian_gases.count) * layout->level_count;
}

/* Its dimensions are then path, gas and level. */
static bool holds_some_gases(const VariableRow *row)
{
    return row->from == FROM_SPECTRUM && (row->needs & WITH_BY_GAS) != 0;
}

size_t fw_layout_held_row(const Layout *layout, const LayoutEntry *entry, size_t row)
{
    if (!holds_some_gases(entry->row)) {
        return entry->offset + row;
    }
    const size_t levels = layout->level_count;
    const size_t path = row / levels / layout->all_gases.count;
    const size_t place = fw_layout_jacobian_gas(layout, row / levels % layout->all_gases.count);
    return place == SIZE_MAX
               ? SIZE_MAX
               : entry->offset + (path * layout->jacobian_gases.count + place) * levels +
                     row % levels;
}

Dimension fw_layout_dimension(const Layout *layout, size_t index)
{
    const size_t directions = (layout->features & WITH_SUN) != 0 ? 2 + SOLAR_DIRECTIONS : 2;
    static const char *const boundaries[] = {
        [BOUNDARY_TOP] = "top", [BOUNDARY_SURFACE] = "surface"};
    const Dimension dimensions[] = {
        {"scenario", layout->scenarios.count, layout->scenarios.items},
        {"column", layout->column_count, NULL},
        {"path", layout->paths.count, layout->paths.items},
        {"boundary", BOUNDARY_COUNT, (char *const *)boundaries},
        {"gas", layout->all_gases.count, layout->all_gases.items},
        {"level", layout->level_count, NULL},
        {"layer", layout->layer_count, NULL},
        {"band", layout->band_count, NULL},
        {"wavenumber", layout->axis.count, NULL},
        {"channel", layout->channels.count, layout->channels.items},
        {"bound", 2, NULL},
        {"state", layout->state_count, NULL},
        {"flux_sum", directions * (1 + layout->band_count) * layout->level_count,
         NULL}, /* see flux.h */
        {"kernel_sum", BOUNDARY_COUNT * fw_layout_jacobian_rows(layout), NULL},
    };
    return index < COUNT_OF(dimensions) ? dimensions[index] : (Dimension){0};
}

Dimension fw_layout_find_dimension(const Layout *layout, const char *name)
{
    Dimension dimension = fw_layout_dimension(layout, 0);
    for (size_t i = 1; dimension.name != NULL && strcmp(dimension.name, name) != 0; i++) {
        dimension = fw_layout_dimension(layout, i);
    }
    return dimension;
}

static bool is_listed(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count && names[i] != NULL; i++) {
        if (strcmp(names[i], name) == 0) {
            return true;
        }
    }
    return false;
}

enum {
    WITH_SHAPE = WITH_CHANNELS | WITH_PATHS | WITH_LEVELS | WITH_LAYERS | WITH_BANDS |
                 WITH_SPECTRA | WITH_BINS | WITH_WAVELENGTHS | WITH_FREQUENCIES
};

/* Which of those the counts and the axis give. */
static unsigned implied_by(const Layout *layout)
{
    const SpectralUnit unit = layout->axis.unit;
    const unsigned in_unit = fw_spectral_is_wavelength(unit) ? WITH_WAVELENGTHS : WITH_FREQUENCIES;
    return (layout->channels.count > 0 ? WITH_CHANNELS : 0) |
           (layout->paths.count > 0 ? WITH_PATHS : 0) |
           (layout->level_count > 0 ? WITH_LEVELS : 0) | (layout->band_count > 0 ? WITH_BANDS : 0) |
           (layout->chunk_count > 0 ? WITH_SPECTRA : 0) | (layout->axis.bins ? WITH_BINS : 0) |
           (unit != SPECTRAL_WAVENUMBER ? in_unit : 0);
}

static bool feeds_a_request(const char *name, const char *const *requested, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const VariableRow *row = fw_variable_find(requested[i]);
        if (row != NULL && row->source != NULL && strcmp(row->source, name) == 0) {
            return true;
        }
    }
    return false;
}

static size_t size_of(const Layout *layout, const VariableRow *row)
{
    const char *const *names = row->variable.dimensions;
    size_t size = row->variable.type != VALUE_TEXT;
    for (size_t d = 0; d < VARIABLE_RANK && names[d] != NULL; d++) {
        const bool counts = strcmp(names[d], "column") != 0 &&
                            strcmp(names[d], "wavenumber") != 0 &&
                            (row->from != FROM_SPECTRUM || strcmp(names[d], "scenario") != 0);
        size *= counts ? fw_layout_find_dimension(layout, names[d]).length : 1;
    }
    return size;
}

static void place_entries(Layout *layout)
{
    size_t *const ends[] = {&layout->closing_count, &layout->column_value_count,
                            &layout->record_count};
    size_t offset = 0;
    layout->row_count = layout->integral_first = layout->integral_count = 0;
    for (size_t part = 0; part < COUNT_OF(ends); part++) {
        for (LayoutEntry *entry = layout->entries; entry < layout->entries + layout->entry_count;
             entry++) {
            const VariableRow *row = entry->row;
            const bool by_column = fw_variable_has_dimension(&row->variable, "column");
            if (part != (entry->yielded ? 0 : (by_column ? 1U : 2U))) {
                continue;
            }
            entry->size = size_of(layout, row);
            if (row->from == FROM_SPECTRUM) {
                entry->offset = layout->row_count;
                entry->held = holds_some_gases(row) ? layout->paths.count * layout->level_count *
                                                          layout->jacobian_gases.count
                                                    : entry->size;
                layout->row_count += entry->yielded ? entry->held : 0;
            } else if (row->from != FROM_AXIS) {
                entry->offset = offset;
                offset += entry->size;
            }
            if (row->from == FROM_INTEGRAL) {
                layout->integral_count += entry->size;
                layout->integral_first = offset - layout->integral_count;
            }
        }
        *ends[part] = offset;
    }
}

void fw_layout_choose(Layout *layout, unsigned has, const char *const *requested, size_t count,
                      const char *const *known)
{
    has = (has & ~(unsigned)WITH_SHAPE) | implied_by(layout);
    if ((has & WITH_FLUXES) != 0 || is_listed("optical_depth", requested, count)) {
        has |= WITH_LAYERS;
    }
    layout->features = has;
    layout->entry_count = 0;
    const VariableRow *row = NULL;
    for (size_t i = 0; (row = fw_variable_row(i)) != NULL; i++) {
        const char *name = row->variable.name;
        const bool wanted = !row->on_request || is_listed(name, requested, count);
        const bool feeds = layout->smoothed && feeds_a_request(name, requested, count);
        if ((row->needs & ~has) == 0 && (wanted || feeds) &&
            (known == NULL || is_listed(name, known, SIZE_MAX))) {
            layout->entries[layout->entry_count++] = (LayoutEntry){
                .row = row,
                .stored = wanted && !row->internal,
                .yielded = row->from < FROM_RECORD && !(layout->smoothed && row->source != NULL)};
        }
    }
    place_entries(layout);
}

const LayoutEntry *fw_layout_entry(const Layout *layout, const char *name)
{
    for (size_t i = 0; i < layout->entry_count; i++) {
        if (strcmp(layout->entries[i].row->variable.name, name) == 0) {
            return &layout->entries[i];
        }
    }
    return NULL;
}

bool fw_layout_stores(const Layout *layout, const char *name)
{
    const LayoutEntry *entry = fw_layout_entry(layout, name);
    return entry != NULL && entry->stored;
}

bool fw_layout_yields(const Layout *layout, const char *name)
{
    const LayoutEntry *entry = fw_layout_entry(layout, name);
    return entry != NULL && entry->yielded;
}

double *fw_record_values(const Record *record, const char *name)
{
    const LayoutEntry *entry = fw_layout_entry(record->layout, name);
    return entry != NULL ? record->values + entry->offset : NULL;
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

static size_t smoothed_sums(const Layout *layout, size_t points)
{
    return layout->smoothed ? layout->scenarios.count * points * (1 + layout->row_count) : 0;
}

size_t fw_layout_sum_count(const Layout *layout, WorkUnit unit)
{
    if (unit.kind == UNIT_SPECTRA) {
        return smoothed_sums(layout, layout->spans[unit.chunk].count);
    }
    return unit.kind == UNIT_FLUXES ? layout->integral_count : layout->closing_count;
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
    return smoothed > layout->closing_count ? smoothed : layout->closing_count;
}
