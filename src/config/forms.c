/* The keys whose values take more than one form, or fill more than one member. */
#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "base/gas.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"
#include "config/key.h"

typedef struct {
    const double *values;
    size_t count;
} Numbers;

static const Key number_key = {.type = &fw_type_number};
static const Key flag_key = {.type = &fw_type_flag};
static const Key file_key = {.type = &fw_type_path};
static const Key numbers_key = {.type = &fw_type_list,
                                .count_offset = offsetof(Numbers, count),
                                .size = sizeof(double),
                                .inner = &number_key};

static bool is_word(const Node *node, const char *word)
{
    return node->kind == NODE_TEXT && fw_word_equal(node->text, word);
}

static Node *write_numbers(const Encoder *encoder, const double *values, size_t count)
{
    return fw_key_write(encoder, &numbers_key, &(Numbers){values, count});
}

static fw_status read_edges(const Decoder *decoder, const Node *node, Numbers *edges)
{
    TRY(fw_key_read(decoder, &numbers_key, node, edges));
    if (edges->count < 2) {
        return REFUSE(node, decoder->error, "a list of edges needs at least two, in cm-1");
    }
    for (size_t i = 1; i < edges->count; i++) {
        if (edges->values[i] <= edges->values[i - 1]) {
            return REFUSE(node, decoder->error, "the edges must be ascending, but %g follows %g",
                          edges->values[i], edges->values[i - 1]);
        }
    }
    return edges->values[0] < 0.0 ? REFUSE(node, decoder->error, "an edge is negative") : FW_OK;
}

static fw_status read_version(const Decoder *decoder, const Key *key, const Node *node,
                              void *target)
{
    (void)key;
    (void)target;
    size_t version = 0;
    TRY(fw_key_read(decoder, &(Key){.type = &fw_type_count, .positive = true}, node, &version));
    if (version > CONFIG_VERSION) {
        return REFUSE(node, decoder->error,
                      "this release reads configurations up to version %d; upgrade farwing",
                      CONFIG_VERSION);
    }
    return FW_OK;
}

static Node *write_version(const Encoder *encoder, const Key *key, const void *target)
{
    (void)key;
    (void)target;
    return fw_key_write(encoder, &number_key, &(double){CONFIG_VERSION});
}

const ValueType fw_type_version = {read_version, write_version};

static fw_status read_range(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    SpectrumOptions *spectrum = target;
    if (node->kind != NODE_LIST || node->count != 2) {
        return REFUSE(node, decoder->error,
                      "expected two numbers, as in [500, 850.5], with points for decimals");
    }
    TRY(fw_type_number.read(decoder, key, node->first, &spectrum->low));
    return fw_type_number.read(decoder, key, node->last, &spectrum->high);
}

static Node *write_range(const Encoder *encoder, const Key *key, const void *target)
{
    (void)key;
    const SpectrumOptions *spectrum = target;
    const double ends[] = {spectrum->low, spectrum->high};
    return spectrum->points != NULL || spectrum->from_channels
               ? NULL
               : write_numbers(encoder, ends, COUNT_OF(ends));
}

const ValueType fw_type_range = {read_range, write_range};

static fw_status read_unit(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    const char *name = NULL;
    TRY(fw_value_text(decoder, node, &name));
    const fw_status status =
        fw_spectral_unit_find(name, fw_key_member(key, target), decoder->error);
    return fw_node_blame(node, status, decoder->error);
}

static Node *write_unit(const Encoder *encoder, const Key *key, const void *target)
{
    const SpectralUnit *unit = fw_key_member(key, target);
    return fw_value_write_text(encoder, fw_spectral_unit_name(*unit));
}

const ValueType fw_type_spectral_unit = {read_unit, write_unit};

static fw_status read_basis(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    bool dry = false;
    TRY(fw_key_read(decoder, &flag_key, node, &dry));
    *(AmountBasis *)fw_key_member(key, target) = dry ? AMOUNTS_DRY : AMOUNTS_MOIST;
    return FW_OK;
}

static Node *write_basis(const Encoder *encoder, const Key *key, const void *target)
{
    const AmountBasis *basis = fw_key_member(key, target);
    const bool dry = *basis == AMOUNTS_DRY;
    return *basis == AMOUNTS_AS_FORMAT_SAYS ? NULL : fw_key_write(encoder, &flag_key, &dry);
}

const ValueType fw_type_basis = {read_basis, write_basis};

static fw_status read_surface_pairs(const Decoder *decoder, const Node *node,
                                    SurfaceValues *surface)
{
    double *values = fw_document_allocate(decoder->document, 2 * node->count, sizeof *values);
    if (values == NULL) {
        return OUT_OF_MEMORY(decoder->error);
    }
    if (node->count == 0) {
        return REFUSE(node, decoder->error, "the list is empty");
    }
    surface->pairs = values;
    surface->pair_count = node->count;
    for (const Node *pair = node->first; pair != NULL; pair = pair->next, values += 2) {
        if (pair->kind != NODE_LIST || pair->count != 2) {
            return REFUSE(pair, decoder->error,
                          "expected a wavenumber and a value, as in [[800, 0.98], [1200, 0.9]]");
        }
        TRY(fw_key_read(decoder, &number_key, pair->first, &values[0]));
        TRY(fw_key_read(decoder, &number_key, pair->last, &values[1]));
    }
    return FW_OK;
}

static fw_status read_surface_values(const Decoder *decoder, const Key *key, const Node *node,
                                     void *target)
{
    SurfaceValues *surface = fw_key_member(key, target);
    if (node->kind == NODE_LIST) {
        return read_surface_pairs(decoder, node, surface);
    }
    if (node->kind == NODE_TEXT && node->text[strspn(node->text, "0123456789.,+-eE% ")] == '\0') {
        surface->has_number = true;
        return fw_key_read(decoder, &(Key){.type = &fw_type_number, .most = 1.0}, node,
                           &surface->number);
    }
    return fw_key_read(decoder, &file_key, node, (void *)&surface->file);
}

static Node *write_surface_values(const Encoder *encoder, const Key *key, const void *target)
{
    const SurfaceValues *surface = fw_key_member(key, target);
    if (surface->has_number) {
        return fw_key_write(encoder, &number_key, &surface->number);
    }
    if (surface->pair_count == 0) {
        return fw_key_write(encoder, &file_key, (const void *)&surface->file);
    }
    Node *list = fw_node_create(encoder->document, NODE_LIST, (Place){0});
    for (size_t i = 0; i < surface->pair_count; i++) {
        fw_node_append(list, write_numbers(encoder, surface->pairs + 2 * i, 2));
    }
    return list;
}

const ValueType fw_type_surface_values = {read_surface_values, write_surface_values};

static fw_status read_model(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    const char *name = NULL;
    TRY(fw_value_text(decoder, node, &name));
    const fw_status status = fw_model_from_name(name, fw_key_member(key, target), decoder->error);
    return fw_node_blame(node, status, decoder->error);
}

static Node *write_model(const Encoder *encoder, const Key *key, const void *target)
{
    const ModelKind *kind = fw_key_member(key, target);
    return fw_value_write_text(encoder, fw_model_traits(*kind)->name);
}

const ValueType fw_type_model = {read_model, write_model};

static fw_status read_groups(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    (void)key;
    ModelOptions *options = target;
    Numbers edges = {0};
    if (node->kind == NODE_LIST) {
        TRY(read_edges(decoder, node, &edges));
        options->groups = GROUPS_EDGES;
    } else if (is_word(node, "bands")) {
        options->groups = GROUPS_BANDS;
    } else if (is_word(node, "auto") || is_word(node, "window")) {
        options->groups = is_word(node, "auto") ? GROUPS_AUTO : GROUPS_WINDOW;
    } else {
        return REFUSE(
            node, decoder->error,
            "expected auto, bands, window, or a list of edges in cm-1 such as [1900, 2800]");
    }
    options->groups_given = true;
    options->edges = edges.values;
    options->edge_count = edges.count;
    return FW_OK;
}

static Node *write_groups(const Encoder *encoder, const Key *key, const void *target)
{
    (void)key;
    const ModelOptions *options = target;
    if (options->groups == GROUPS_EDGES) {
        return write_numbers(encoder, options->edges, options->edge_count);
    }
    static const char *const words[] = {
        [GROUPS_AUTO] = "auto", [GROUPS_WINDOW] = "window", [GROUPS_BANDS] = "bands"};
    /* Given, they turn off what `model: auto` adds, also in a gas that inherits them. */
    return options->groups_given ? fw_value_write_text(encoder, words[options->groups]) : NULL;
}

const ValueType fw_type_groups = {read_groups, write_groups};

static fw_status read_shape(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    ShapeOption *option = fw_key_member(key, target);
    *option = (ShapeOption){.from_lines = is_word(node, "lines")};
    const Key number = {.type = &fw_type_number, .example = key->example};
    return option->from_lines ? FW_OK : fw_key_read(decoder, &number, node, &option->value);
}

static Node *write_shape(const Encoder *encoder, const Key *key, const void *target)
{
    const ShapeOption *option = fw_key_member(key, target);
    return option->from_lines ? fw_value_write_text(encoder, "lines")
                              : fw_key_write(encoder, &number_key, &option->value);
}

const ValueType fw_type_shape_option = {read_shape, write_shape};

static fw_status read_gas_model(const Decoder *decoder, const Key *key, const Node *node,
                                void *target)
{
    GasModel *entry = target;
    entry->options = fw_config_inherited_model(decoder->config, entry->gas, node);
    return node->kind == NODE_EMPTY ? FW_OK : fw_type_section.read(decoder, key, node, target);
}

static Node *write_section(const Encoder *encoder, const Key *key, const void *target)
{
    return fw_type_section.write(encoder, key, target);
}

const ValueType fw_type_gas_model = {read_gas_model, write_section};

/* One word stands for the shape, as in "instrument: iasi". */
static fw_status read_instrument(const Decoder *decoder, const Key *key, const Node *node,
                                 void *target)
{
    InstrumentOptions *options = fw_key_member(key, target);
    return node->kind == NODE_TEXT && strchr(node->text, ':') == NULL
               ? fw_value_text(decoder, node, &options->shape)
               : fw_type_section.read(decoder, key, node, target);
}

const ValueType fw_type_instrument = {read_instrument, write_section};

/* An optional section, for which true takes the defaults. */
static fw_status read_switched(const Decoder *decoder, const Key *key, const Node *node,
                               void *target)
{
    if (node->kind == NODE_MAPPING) {
        return fw_type_section.read(decoder, key, node, target);
    }
    char example[64];
    fw_format(example, sizeof example, "true, false or such as %s", key->example);
    const Key flag = {.type = &fw_type_flag, .offset = key->given_offset, .example = example};
    return fw_key_read(decoder, &flag, node, target);
}

const ValueType fw_type_switched = {read_switched, write_section};

/* A name alone stands for {name: NAME}. */
static fw_status read_planet(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    PlanetOptions *options = fw_key_member(key, target);
    TRY(node->kind == NODE_MAPPING ? fw_type_section.read(decoder, key, node, target)
                                   : fw_value_text(decoder, node, &options->name));
    return fw_node_blame(node, fw_planet_create(options, &(Planet){0}, decoder->error),
                         decoder->error);
}

const ValueType fw_type_planet = {read_planet, write_section};

/* Bands of one width, from the low end of the range. */
static fw_status make_even_bands(const Decoder *decoder, const Node *node, Numbers *edges)
{
    double width = 0.0;
    double low = 0.0;
    double high = 0.0;
    TRY(fw_key_read(decoder, &(Key){.type = &fw_type_number, .positive = true}, node, &width));
    TRY(fw_config_check_spectrum(decoder->config, decoder->error));
    fw_spectrum_bounds(&decoder->config->spectrum, &low, &high);
    const double count = fmax(1.0, ceil((high - low) / width - 1e-9));
    if (count > (double)MAX_FLUX_BANDS) {
        return REFUSE(node, decoder->error, "this width makes %.3g bands; the limit is %zu", count,
                      MAX_FLUX_BANDS);
    }
    edges->count = (size_t)count + 1;
    double *values = fw_document_allocate(decoder->document, edges->count, sizeof *values);
    if (values == NULL) {
        return OUT_OF_MEMORY(decoder->error);
    }
    for (size_t i = 0; i < edges->count; i++) {
        values[i] = i + 1 < edges->count ? low + (double)i * width : high;
        if (i > 0 && values[i] <= values[i - 1]) {
            return REFUSE(node, decoder->error, "the range is too narrow for bands");
        }
    }
    edges->values = values;
    return FW_OK;
}

static fw_status read_bands(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    (void)key;
    FluxOptions *fluxes = target;
    Numbers edges = {0};
    TRY(node->kind == NODE_LIST ? read_edges(decoder, node, &edges)
                                : make_even_bands(decoder, node, &edges));
    if (edges.count - 1 > MAX_FLUX_BANDS) {
        return REFUSE(node, decoder->error, "more bands than the limit of %zu", MAX_FLUX_BANDS);
    }
    fluxes->band_edges = edges.values;
    fluxes->band_count = edges.count - 1;
    return FW_OK;
}

static Node *write_bands(const Encoder *encoder, const Key *key, const void *target)
{
    (void)key;
    const FluxOptions *fluxes = target;
    return fluxes->band_count == 0
               ? NULL
               : write_numbers(encoder, fluxes->band_edges, fluxes->band_count + 1);
}

const ValueType fw_type_bands = {read_bands, write_bands};

static fw_status read_adjust(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    bool *adjust = fw_key_member(key, target);
    *adjust = is_word(node, "stratosphere");
    if (*adjust || is_word(node, "none")) {
        return FW_OK;
    }
    return fw_key_read(decoder, &(Key){.type = &fw_type_flag, .example = "stratosphere or none"},
                       node, adjust);
}

static Node *write_adjust(const Encoder *encoder, const Key *key, const void *target)
{
    const bool *adjust = fw_key_member(key, target);
    return fw_value_write_text(encoder, *adjust ? "stratosphere" : "none");
}

const ValueType fw_type_adjust = {read_adjust, write_adjust};

/* It is kept, and so written, as the angle from the zenith. */
static fw_status read_elevation(const Decoder *decoder, const Key *key, const Node *node,
                                void *target)
{
    const Key angle = {
        .type = &fw_type_quantity, .quantity = QUANTITY_ANGLE, .least = -90, .most = 90};
    double elevation = 0;
    TRY(fw_key_read(decoder, &angle, node, &elevation));
    *(double *)fw_key_member(key, target) = 90 - elevation;
    return FW_OK;
}

static Node *write_nothing(const Encoder *encoder, const Key *key, const void *target)
{
    (void)encoder;
    (void)key;
    (void)target;
    return NULL;
}

const ValueType fw_type_elevation = {read_elevation, write_nothing};

static const Key lapse_rate_key = {.type = &fw_type_number,
                                   .positive = true,
                                   .most = 1000,
                                   .suffix = "K/km",
                                   .example = "one in K/km, or moist"};

static fw_status read_lapse_rate(const Decoder *decoder, const Key *key, const Node *node,
                                 void *target)
{
    double *lapse_rate = fw_key_member(key, target);
    *lapse_rate = MOIST_ADIABAT;
    return is_word(node, "moist") ? FW_OK : fw_key_read(decoder, &lapse_rate_key, node, lapse_rate);
}

static Node *write_lapse_rate(const Encoder *encoder, const Key *key, const void *target)
{
    const double *lapse_rate = fw_key_member(key, target);
    return *lapse_rate == MOIST_ADIABAT ? fw_value_write_text(encoder, "moist")
                                        : fw_key_write(encoder, &lapse_rate_key, lapse_rate);
}

const ValueType fw_type_lapse_rate = {read_lapse_rate, write_lapse_rate};
