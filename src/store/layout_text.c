/* A layout as lines of "key value". One list of the fields serves both to write and to read. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "store/layout.h"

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
        size_t length = reading(codec) ? 0 : strlen(names->items[i]);
        code_count(codec, "length", &length);
        if (!reading(codec)) {
            fw_buffer_add(&codec->written, "%s\n", names->items[i]);
        } else if (expect(codec, key, length < (size_t)(codec->end - codec->next))) {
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

static void code_layout(Codec *codec, Layout *layout)
{
    static const char *const kinds[] = {"transmittance", "radiance", "brightness_temperature",
                                        "optical_depth"};
    code_names(codec, "scenarios", &layout->scenarios);
    code_names(codec, "paths", &layout->paths);
    code_names(codec, "gases", &layout->gases);
    code_size(codec, "columns", &layout->column_count, MAX_COLUMNS);
    code_size(codec, "levels", &layout->level_count, MAX_LAYERS + 1);
    code_size(codec, "layers", &layout->layer_count, MAX_LAYERS);
    for (SpectrumKind kind = 0; kind < SPECTRUM_KINDS; kind++) {
        code_flag(codec, kinds[kind], &layout->stored[kind]);
    }
    code_flag(codec, "single", &layout->single);
    code_axis(codec, &layout->axis);
    code_flag(codec, "smoothed", &layout->smoothed);
    code_flag(codec, "lobes", &layout->lobes);
    code_spans(codec, layout);
    code_flag(codec, "fluxes", &layout->fluxes);
    code_flag(codec, "adjust", &layout->adjust);
    code_flag(codec, "feedback", &layout->feedback);
    code_size(codec, "flux_chunks", &layout->flux_chunk_count, MAX_SPECTRAL_POINTS / 64);
    code_count(codec, "bands", &layout->band_count);
    code_numbers(codec, "edge", &layout->band_edges,
                 layout->band_count > 0 ? layout->band_count + 1 : 0);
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
    expect(codec, "scenarios", scenarios > 0 && scenarios <= MAX_SCENARIOS);
    expect(codec, "paths", layout->paths.count <= MAX_PATHS);
    expect(codec, "columns", layout->column_count > 0);
    expect(codec, "layers", levels == 0 || (levels > 1 && layout->layer_count == levels - 1));
    for (SpectrumKind kind = 0; kind < SPECTRUM_KINDS; kind++) {
        const size_t rows = fw_layout_kind_size(layout, kind);
        expect(codec, "variables", !layout->stored[kind] || (rows > 0 && layout->chunk_count > 0));
    }
    expect(codec, "chunks", spans_are_sound(layout));
    const bool needs_fluxes =
        layout->adjust || layout->feedback || layout->flux_chunk_count + layout->band_count > 0;
    expect(codec, "fluxes", layout->fluxes ? levels > 0 : !needs_fluxes);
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
