#include "store/schema.h"

#include <stdint.h>
#include <string.h>

#include "base/word.h"
#include "column/result.h"

/* The attribute `coordinates` for a variable over the columns; null if they have no place. */
static const char *places_of(const Layout *layout)
{
    static const char *const names[2][2][2] = {
        {{NULL, "time"}, {"longitude", "longitude time"}},
        {{"latitude", "latitude time"}, {"latitude longitude", "latitude longitude time"}}};
    return names[fw_layout_stores(layout, "latitude")][fw_layout_stores(layout, "longitude")]
                [fw_layout_stores(layout, "time")];
}

static Variable over_channels(const Layout *layout, const VariableRow *row, Variable variable)
{
    static const char *const centres[] = {"wavenumber", "wavenumber frequency",
                                          "wavenumber wavelength"};
    const SpectralUnit unit = layout->axis.unit;
    for (size_t d = 0; d < VARIABLE_RANK && variable.dimensions[d] != NULL; d++) {
        if (strcmp(variable.dimensions[d], "wavenumber") == 0) {
            variable.dimensions[d] = "channel";
        }
    }
    if (row->from == FROM_SPECTRUM) {
        variable.coordinates =
            centres[(unit != SPECTRAL_WAVENUMBER) + fw_spectral_is_wavelength(unit)];
    }
    variable.name = row->channel_name != NULL ? row->channel_name : variable.name;
    return variable;
}

/* The table's row, with what depends on the run. */
static Variable describe(const Layout *layout, const LayoutEntry *entry)
{
    const VariableRow *row = entry->row;
    const SpectralUnit unit = layout->axis.unit;
    const char *coordinate = fw_spectral_is_wavelength(unit) ? "wavelength" : "frequency";
    Variable variable = row->variable;
    variable.type = fw_entry_type(layout, entry);
    if (row->from == FROM_SPECTRUM && unit != SPECTRAL_WAVENUMBER) {
        variable.coordinates = coordinate;
    }
    if (variable.coordinates == NULL && fw_variable_has_dimension(&variable, "column") &&
        !fw_word_listed(variable.name, "column latitude longitude time")) {
        variable.coordinates = places_of(layout);
    }
    if (strcmp(variable.name, "time") == 0) {
        variable.units = layout->clock.items[0];
        variable.other = (TextAttribute){"calendar", layout->clock.items[1]};
    }
    if (strcmp(variable.name, coordinate) == 0) {
        variable.units = fw_spectral_unit_name(unit);
    }
    if (layout->axis.bins && strcmp(variable.name, "wavenumber") == 0) {
        variable.other = (TextAttribute){"bounds", "wavenumber_bounds"};
    }
    if (layout->of_radiance && row->radiance_units != NULL) {
        variable.units = row->radiance_units;
    }
    if (row->radiance_units != NULL) {
        variable.other = (TextAttribute){
            "derivative_of", layout->of_radiance ? "radiance" : "brightness_temperature"};
    }
    if (layout->smoothed && row->mean_comment != NULL) {
        variable.other = (TextAttribute){"comment", row->mean_comment};
    }
    return layout->channels.count > 0 ? over_channels(layout, row, variable) : variable;
}

void fw_schema_of_result(const Layout *layout, Schema *schema)
{
    *schema = (Schema){0};
    for (size_t slot = 0; slot < layout->entry_count; slot++) {
        const LayoutEntry *entry = &layout->entries[slot];
        if (entry->stored && entry->row->variable.type != VALUE_TEXT) {
            schema->variables[slot] = describe(layout, entry);
        }
    }
    for (size_t d = 0; fw_layout_dimension(layout, d).name != NULL; d++) {
        const Dimension dimension = fw_layout_dimension(layout, d);
        for (size_t slot = 0; slot < layout->entry_count; slot++) {
            const LayoutEntry *entry = &layout->entries[slot];
            const Variable *variable = schema->variables[slot].name != NULL
                                           ? &schema->variables[slot]
                                           : &entry->row->variable;
            if (entry->stored && fw_variable_has_dimension(variable, dimension.name)) {
                schema->dimensions[schema->dimension_count++] = dimension;
                break;
            }
        }
    }
}

size_t fw_variable_attributes(const Variable *variable, TextAttribute attributes[TEXT_ATTRIBUTES])
{
    const TextAttribute all[TEXT_ATTRIBUTES] = {{"long_name", variable->long_name},
                                                {"standard_name", variable->standard_name},
                                                {"units", variable->units},
                                                {"coordinates", variable->coordinates},
                                                variable->other};
    size_t count = 0;
    for (size_t i = 0; i < TEXT_ATTRIBUTES; i++) {
        attributes[count] = all[i];
        count += all[i].text != NULL;
    }
    return count;
}

size_t fw_schema_find_dimension(const Schema *schema, const char *name)
{
    size_t place = 0;
    while (place + 1 < schema->dimension_count &&
           strcmp(schema->dimensions[place].name, name) != 0) {
        place++;
    }
    return place;
}

size_t fw_value_size(StorageType type)
{
    static const size_t sizes[] = {[VALUE_DOUBLE] = sizeof(double),
                                   [VALUE_FLOAT] = sizeof(float),
                                   [VALUE_INT] = sizeof(int32_t),
                                   [VALUE_BYTE] = 1,
                                   [VALUE_TEXT] = sizeof(char *)};
    return sizes[type];
}

double fw_schema_variable_bytes(const Schema *schema, size_t slot)
{
    const Variable *variable = &schema->variables[slot];
    double bytes = variable->name != NULL ? (double)fw_value_size(variable->type) : 0;
    for (size_t d = 0; d < VARIABLE_RANK && variable->dimensions[d] != NULL; d++) {
        const size_t place = fw_schema_find_dimension(schema, variable->dimensions[d]);
        bytes *= (double)schema->dimensions[place].length;
    }
    return bytes;
}

double fw_schema_bytes(const Schema *schema)
{
    double bytes = 0;
    for (size_t slot = 0; slot < SCHEMA_VARIABLES; slot++) {
        bytes += fw_schema_variable_bytes(schema, slot);
    }
    return bytes;
}
