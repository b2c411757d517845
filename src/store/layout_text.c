/* A layout as lines of "key value". One list of the fields serves both to write and to read. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "store/layout_text.h"

/* It reads if `next` is not null. After a failure it does nothing. */
typedef struct {
    TextBuffer written;
    const char *next;
    const char *end;
    const char *failed; /* the key */
} Codec;

static bool reading(const Codec *codec)
{
    return codec->next != NULL;
}

static bool expect(Codec *codec, const char *key, bool holds)
{
    if (!holds && codec->failed == NULL) {
        codec->failed = key;
    }
    return codec->failed == NULL;
}

static void code_number(Codec *codec, const char *key, double *value)
{
    if (!reading(codec)) {
        fw_buffer_add(&codec->written, "%s %s\n", key, fw_number_text(*value).text);
        return;
    }
    const size_t length = strlen(key);
    if (expect(codec, key, strncmp(codec->next, key, length) == 0)) {
        const size_t used = fw_number_scan(codec->next + length, value);
        if (expect(codec, key, used > 0 && codec->next[length + used] == '\n')) {
            codec->next += length + used + 1;
        }
    }
}

static void code_size(Codec *codec, const char *key, size_t *value, uint64_t most)
{
    double number = (double)*value;
    code_number(codec, key, &number);
    if (reading(codec) &&
        expect(codec, key, number >= 0 && number <= (double)most && number == floor(number))) {
        *value = (size_t)number;
    }
}

/* A count of things that follow in the text, and so cannot be more than its length. */
static void code_count(Codec *codec, const char *key, size_t *count)
{
    code_size(codec, key, count, reading(codec) ? (uint64_t)(codec->end - codec->next) : 0);
}

static void code_flag(Codec *codec, const char *key, bool *flag)
{
    size_t value = *flag;
    code_size(codec, key, &value, 1);
    *flag = value != 0;
}

static void code_unit(Codec *codec, const char *key, SpectralUnit *unit)
{
    size_t value = *unit;
    code_size(codec, key, &value, SPECTRAL_NANOMETRE);
    *unit = (SpectralUnit)value;
}

static void code_numbers(Codec *codec, const char *key, double **values, size_t count)
{
    if (count > 0 && reading(codec)) {
        *values = calloc(count, sizeof(double));
        expect(codec, key, *values != NULL);
    }
    for (size_t i = 0; i < count && codec->failed == NULL; i++) {
        code_number(codec, key, &(*values)[i]);
    }
}

/* Each name has a line of its own after its length, so it may hold any character. */
static void code_names(Codec *codec, const char *key, StringArray *names)
{
    size_t count = names->count;
    code_count(codec, key, &count);
    for (size_t i = 0; i < count && codec->failed == NULL; i++) {
        const bool held = i < names->count; /* as all are when writing */
        size_t length = held ? strlen(names->items[i]) : 0;
        code_count(codec, "length", &length);
        if (held) {
            fw_buffer_add(&codec->written, "%s\n", names->items[i]);
        } else if (reading(codec) &&
                   expect(codec, key, length < (size_t)(codec->end - codec->next))) {
            char *name = strndup(codec->next, length);
            expect(codec, key, name != NULL && fw_strings_push(names, name, NULL) == FW_OK);
            free(name);
            codec->next += length + 1;
        }
    }
}

static void code_axis(Codec *codec, Axis *axis)
{
    code_unit(codec, "unit", &axis->unit);
    code_unit(codec, "spacing", &axis->spacing);
    code_size(codec, "points", &axis->count, MAX_SPECTRAL_POINTS);
    code_number(codec, "low", &axis->low);
    code_number(codec, "step", &axis->step);
    code_flag(codec, "bins", &axis->bins);
    code_number(codec, "high", &axis->high);
    size_t listed = axis->list != NULL ? axis->count : 0;
    code_count(codec, "listed", &listed);
    if (expect(codec, "listed", listed == 0 || listed == axis->count)) {
        code_numbers(codec, "point", &axis->list, listed);
    }
}

/* What later formats added to the axis. */
static void code_response(Codec *codec, Layout *layout)
{
    Passbands *passbands = &layout->passbands;
    code_flag(codec, "geometric", &layout->axis.geometric);
    code_names(codec, "channels", &layout->channels);
    code_unit(codec, "node_unit", &passbands->unit);
    code_flag(codec, "node_relative", &passbands->relative);
    code_number(codec, "node_low", &passbands->low);
    code_number(codec, "node_high", &passbands->high);
    code_count(codec, "nodes", &passbands->count);
    code_numbers(codec, "offset", &passbands->offset, passbands->count);
    code_numbers(codec, "weight", &passbands->weight, passbands->count);
    const size_t channels = layout->channels.count;
    if (reading(codec) && channels > 0) {
        passbands->first = calloc(channels + 1, sizeof *passbands->first);
        expect(codec, "channels", passbands->first != NULL && channels == layout->axis.count);
    }
    for (size_t c = 0; c < channels && codec->failed == NULL; c++) {
        size_t *first = passbands->first + c;
        code_size(codec, "node_end", &first[1], passbands->count);
        expect(codec, "node_end", first[1] - first[0] <= PASSBAND_NODES);
    }
    expect(codec, "nodes", channels > 0 || passbands->count <= PASSBAND_NODES);
}

static void code_spans(Codec *codec, Layout *layout)
{
    code_count(codec, "chunks", &layout->chunk_count);
    if (reading(codec)) {
        layout->spans = calloc(layout->chunk_count + 1, sizeof *layout->spans);
        expect(codec, "chunks", layout->spans != NULL);
    }
    for (size_t i = 0; i < layout->chunk_count && codec->failed == NULL; i++) {
        code_size(codec, "first", &layout->spans[i].first, MAX_SPECTRAL_POINTS);
        code_size(codec, "count", &layout->spans[i].count, MAX_SPECTRAL_POINTS);
    }
}

/* The variables are chosen again among those named, so that rows added later change nothing. */
static void code_variables(Codec *codec, Layout *layout)
{
    StringArray names = {0};
    StringArray requested = {0};
    for (size_t i = 0; i < layout->entry_count; i++) {
        const LayoutEntry *entry = &layout->entries[i];
        const char *name = entry->row->variable.name;
        codec->written.failed |= fw_strings_push(&names, name, NULL) != FW_OK ||
                                 (entry->row->on_request && entry->stored &&
                                  fw_strings_push(&requested, name, NULL) != FW_OK);
    }
    code_names(codec, "variables", &names);
    code_names(codec, "requested", &requested);
    const char *known[MOST_VARIABLES + 1] = {0};
    unsigned has = WITH_COLUMNS;
    for (size_t i = 0; reading(codec) && i < names.count; i++) {
        const VariableRow *row = fw_variable_find(names.items[i]);
        if (expect(codec, "variables", row != NULL && i < MOST_VARIABLES)) {
            known[i] = names.items[i];
            has |= row->needs;
        }
    }
    if (reading(codec) && codec->failed == NULL) {
        fw_layout_choose(layout, has, (const char *const *)requested.items, requested.count, known);
        expect(codec, "variables", layout->entry_count == names.count);
    }
    fw_strings_free(&names);
    fw_strings_free(&requested);
}

/* The names of format 1, which listed none but had a flag for each choice. */
static const char *const format_1_variables[] = {"transmittance",
                                                 "radiance",
                                                 "brightness_temperature",
                                                 "optical_depth",
                                                 "scenario",
                                                 "path",
                                                 "wavenumber",
                                                 "wavenumber_bounds",
                                                 "wavelength",
                                                 "frequency",
                                                 "column",
                                                 "column_weight",
                                                 "level",
                                                 "layer",
                                                 "pressure",
                                                 "temperature",
                                                 "altitude",
                                                 "flux_sums",
                                                 "flux_up",
                                                 "flux_down",
                                                 "forcing",
                                                 "heating_rate",
                                                 "tropopause_forcing",
                                                 "tropopause_pressure",
                                                 "band",
                                                 "band_bounds",
                                                 "band_flux_up",
                                                 "band_flux_down",
                                                 "band_forcing",
                                                 "adjusted_forcing",
                                                 "stratospheric_warming",
                                                 "feedback",
                                                 "sensitivity",
                                                 "mean_flux_up",
                                                 "mean_flux_down",
                                                 "mean_forcing",
                                                 "mean_heating_rate",
                                                 "mean_tropopause_forcing",
                                                 "mean_tropopause_pressure",
                                                 "mean_adjusted_forcing",
                                                 "mean_feedback",
                                                 "mean_sensitivity",
                                                 NULL};

static unsigned code_feature(Codec *codec, const char *key, unsigned feature)
{
    bool flag = false;
    code_flag(codec, key, &flag);
    return flag ? feature : 0;
}

/* Format 1 is only read. Its flags stand between the fields that later formats kept. */
static void code_layout(Codec *codec, Layout *layout)
{
    enum {
        FORMAT_1_SPECTRA = 4
    };
    const bool first_format = reading(codec) && strncmp(codec->next, "states", 6) != 0;
    const char *spectra[FORMAT_1_SPECTRA];
    size_t count = 0;
    unsigned has = WITH_COLUMNS;
    if (!first_format) {
        code_size(codec, "states", &layout->state_count, MAX_SCENARIOS + 1);
        code_names(codec, "all_gases", &layout->all_gases);
        code_names(codec, "clock", &layout->clock);
        code_names(codec, "jacobian_gases", &layout->jacobian_gases);
        code_flag(codec, "of_radiance", &layout->of_radiance);
        code_number(codec, "gravity", &layout->planet.gravity);
        code_number(codec, "heat_capacity", &layout->planet.heat_capacity);
    }
    code_names(codec, "scenarios", &layout->scenarios);
    code_names(codec, "paths", &layout->paths);
    code_numbers(codec, "angle", &layout->path_angles, first_format ? 0 : layout->paths.count);
    code_names(codec, "gases", &layout->gases);
    code_size(codec, "columns", &layout->column_count, MAX_COLUMNS);
    code_size(codec, "levels", &layout->level_count, MAX_LAYERS + 1);
    code_size(codec, "layers", &layout->layer_count, MAX_LAYERS);
    for (size_t i = 0; first_format && i < FORMAT_1_SPECTRA; i++) {
        spectra[count] = format_1_variables[i];
        count += code_feature(codec, format_1_variables[i], 1);
    }
    code_flag(codec, "single", &layout->single);
    code_axis(codec, &layout->axis);
    code_flag(codec, "smoothed", &layout->smoothed);
    code_flag(codec, "lobes", &layout->lobes);
    code_spans(codec, layout);
    if (first_format) {
        has |= code_feature(codec, "fluxes", WITH_FLUXES);
        has |= code_feature(codec, "adjust", WITH_ADJUSTMENT);
        has |= code_feature(codec, "feedback", WITH_FEEDBACK);
    }
    code_size(codec, "flux_chunks", &layout->flux_chunk_count, MAX_SPECTRAL_POINTS / 64);
    code_count(codec, "bands", &layout->band_count);
    code_numbers(codec, "edge", &layout->band_edges,
                 layout->band_count > 0 ? layout->band_count + 1 : 0);
    if (first_format) {
        layout->planet = fw_earth;
        layout->path_angles = calloc(layout->paths.count + 1, sizeof(double)); /* never stored */
        expect(codec, "paths", layout->path_angles != NULL);
        layout->state_count = layout->scenarios.count + ((has & WITH_FEEDBACK) != 0);
        fw_layout_choose(layout, has, spectra, count, format_1_variables);
    } else {
        code_response(codec, layout);
        code_variables(codec, layout);
    }
}

fw_status fw_layout_write(const Layout *layout, char **text, fw_error *error)
{
    Codec codec = {0};
    Layout borrowed = *layout;
    code_layout(&codec, &borrowed);
    if (codec.written.failed) {
        free(codec.written.text);
        return OUT_OF_MEMORY(error);
    }
    *text = codec.written.text;
    return FW_OK;
}

/* They cover the axis in order, and overlap only if smoothed. */
static bool spans_are_sound(const Layout *layout)
{
    size_t first = 0;
    size_t end = 0;
    for (size_t i = 0; i < layout->chunk_count; i++) {
        const OutputSpan span = layout->spans[i];
        if (span.first > end || span.first < (layout->smoothed ? first : end) ||
            span.first + span.count < end) {
            return false;
        }
        first = span.first;
        end = span.first + span.count;
    }
    return end == layout->axis.count && (end > 0) == (layout->chunk_count > 0);
}

static void check_layout(Codec *codec, const Layout *layout)
{
    const size_t scenarios = layout->scenarios.count;
    const size_t levels = layout->level_count;
    const bool feedback = fw_layout_stores(layout, "feedback");
    expect(codec, "scenarios", scenarios > 0 && scenarios <= MAX_SCENARIOS);
    expect(codec, "variables", (layout->features & (WITH_CROSS_SECTION | WITH_AMOUNT)) == 0);
    expect(codec, "states", layout->state_count == scenarios + feedback);
    expect(codec, "clock", layout->clock.count == (fw_layout_stores(layout, "time") ? 2 : 0));
    expect(codec, "paths", layout->paths.count <= MAX_PATHS);
    expect(codec, "columns", layout->column_count > 0);
    expect(codec, "layers", levels == 0 || (levels > 1 && layout->layer_count == levels - 1));
    expect(codec, "variables", (layout->row_count > 0) == (layout->chunk_count > 0));
    expect(codec, "chunks", spans_are_sound(layout));
    for (size_t i = 0; i < layout->entry_count; i++) {
        const VariableRow *row = layout->entries[i].row;
        const char *source = layout->smoothed && row->source != NULL ? row->source : row->mean_of;
        expect(codec, "variables", source == NULL || fw_layout_entry(layout, source) != NULL);
    }
    const bool derived = (layout->features & WITH_JACOBIANS) != 0;
    expect(codec, "variables",
           !derived || layout->flux_chunk_count + layout->integral_count == 0 ||
               fw_layout_entry(layout, "kernel_sums") != NULL);
    expect(codec, "variables",
           !derived || !layout->smoothed || fw_layout_yields(layout, "radiance"));
    /* Each variable of format 1 comes with all that it is derived from. */
    Layout whole = *layout;
    fw_layout_choose(&whole, layout->features, NULL, 0, format_1_variables);
    for (size_t i = 0; i < whole.entry_count; i++) {
        expect(codec, "variables",
               fw_layout_entry(layout, whole.entries[i].row->variable.name) != NULL);
    }
    const bool needs_fluxes = feedback || (layout->features & WITH_EQUILIBRIUM) != 0 ||
                              fw_layout_stores(layout, "adjusted_forcing") ||
                              layout->flux_chunk_count + layout->band_count > 0;
    expect(codec, "fluxes", fw_layout_yields(layout, "flux_sums") ? levels > 0 : !needs_fluxes);
}

fw_status fw_layout_read(const char *text, Layout *layout, fw_error *error)
{
    *layout = (Layout){0};
    Codec codec = {.next = text, .end = text + strlen(text)};
    code_layout(&codec, layout);
    if (codec.failed == NULL) {
        check_layout(&codec, layout);
    }
    if (codec.failed != NULL) {
        fw_layout_free(layout);
        return BAD_INPUT(error, "its layout is damaged at \"%s\"", codec.failed);
    }
    return FW_OK;
}
