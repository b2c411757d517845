#include "lines/hapi.h"

#include <cjson/cJSON.h>
#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"

/* The sets of parameters that a table can hold. They were fitted together, so are not mixed. */
enum {
    SOURCE_HARTMANN_TRAN,
    SOURCE_SPEED_DEPENDENT,
    SOURCE_VOIGT
};

/* The star stands for the broadener. The Voigt set gives the speed dependence as a ratio. */
static const char *const SHAPE_NAMES[SHAPE_COLUMN_COUNT][HAPI_SOURCES] = {
    [SHAPE_WIDTH] = {"gamma_HT_0_*_296", "gamma_SDV_0_*_296", "gamma_*"},
    [SHAPE_WIDTH_EXPONENT] = {"n_HT_*_296", "n_SDV_*_296", "n_*"},
    [SHAPE_SHIFT] = {"delta_HT_0_*_296", "delta_SDV_0_*_296", "delta_*"},
    [SHAPE_SPEED_WIDTH] = {"gamma_HT_2_*_296", "gamma_SDV_2_*_296", "SD_*"},
    [SHAPE_SPEED_WIDTH_EXPONENT] = {"n_gamma_HT_2_*_296", "n_gamma_SDV_2_*_296", NULL},
    [SHAPE_SPEED_SHIFT] = {"delta_HT_2_*_296", "delta_SDV_2_*_296", NULL},
    [SHAPE_DICKE] = {"nu_HT_*", NULL, NULL},
    [SHAPE_DICKE_EXPONENT] = {"kappa_HT_*", NULL, NULL},
};

static bool name_matches(const char *name, const char *pattern, Broadener broadener)
{
    if (pattern == NULL) {
        return false;
    }
    const char *star = strchr(pattern, '*');
    char full[64];
    (void)fw_format(full, sizeof full, "%.*s%s%s", (int)(star - pattern), pattern,
                    broadener == BROADENER_AIR ? "air" : "self", star + 1);
    return fw_word_equal(name, full);
}

static RecordField field_named(const char *name)
{
    RecordField field = 0;
    while (field < FIELD_COUNT && !fw_word_equal(name, fw_record_field(field)->hapi_name)) {
        field++;
    }
    return field;
}

/* The width in a format such as "%12.6f", or 0. */
static size_t format_width(const char *format)
{
    size_t width = 0;
    if (format != NULL && *format == '%') {
        for (format++; fw_is_digit(*format) && width < MAX_TEXT_LINE_BYTES; format++) {
            width = 10 * width + (size_t)(*format - '0');
        }
    }
    return width;
}

static bool place_shape_column(HapiLayout *layout, const char *name, size_t place)
{
    for (Broadener b = 0; b < BROADENER_COUNT; b++) {
        for (size_t c = 0; c < SHAPE_COLUMN_COUNT; c++) {
            for (size_t s = 0; s < HAPI_SOURCES; s++) {
                if (name_matches(name, SHAPE_NAMES[c][s], b)) {
                    layout->shape_place[b][c][s] = place;
                    layout->shaped = true;
                    /* The Voigt columns for `self` serve only beside a speed dependence. */
                    return s != SOURCE_VOIGT || c == SHAPE_SPEED_WIDTH;
                }
            }
        }
    }
    return false;
}

void fw_hapi_perturbed_name(Perturber perturber, PerturbedColumn column, char name[HAPI_NAME_SIZE])
{
    static const char *const STARTS[PERTURBED_COLUMN_COUNT] = {"gamma", "n", "delta"};
    (void)fw_format(name, HAPI_NAME_SIZE, "%s_%s", STARTS[column], fw_perturber_name(perturber));
}

static bool place_perturbed_column(HapiLayout *layout, const char *name, size_t place)
{
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        for (PerturbedColumn c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
            char known[HAPI_NAME_SIZE];
            fw_hapi_perturbed_name(p, c, known);
            if (fw_word_equal(name, known)) {
                layout->perturbed_place[p][c] = place;
                return true;
            }
        }
    }
    return false;
}

/* Widths, exponents, shifts, narrowing and mixing, as against labels and references. */
static bool bears_on_shape(const char *name)
{
    static const char *const STARTS[] = {"gamma", "n_",   "delta", "sd_", "nu_ht",
                                         "kappa", "eta_", "beta_", "y_"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(STARTS); i++) {
        found = found || fw_word_starts(name, STARTS[i]);
    }
    return found && !fw_word_ends(name, "-err") && !fw_word_ends(name, "-ref");
}

static void place_column(HapiLayout *layout, const char *name, size_t place)
{
    static const char *const QUANTA[QUANTA_COUNT] = {"global_upper_quanta", "global_lower_quanta",
                                                     "local_lower_quanta"};
    for (size_t q = 0; q < QUANTA_COUNT; q++) {
        layout->quanta_place[q] = fw_word_equal(name, QUANTA[q]) ? place : layout->quanta_place[q];
    }
    const RecordField field = field_named(name);
    if (field < FIELD_COUNT) {
        if (layout->field_place[field] == 0) {
            layout->field_place[field] = place;
        }
    } else if (!place_shape_column(layout, name, place) &&
               !place_perturbed_column(layout, name, place) && bears_on_shape(name)) {
        layout->unread[layout->unread_count].place = place;
        (void)fw_format(layout->unread[layout->unread_count++].name, HAPI_NAME_SIZE, "%s", name);
    }
}

static fw_status read_fixed_part(const cJSON *header, HapiLayout *layout, fw_error *error)
{
    const cJSON *order = cJSON_GetObjectItem(header, "order");
    const cJSON *formats = cJSON_GetObjectItem(header, "format");
    const cJSON *positions = cJSON_GetObjectItem(header, "position");
    if (!cJSON_IsArray(order) || cJSON_GetArraySize(order) > MAX_HAPI_EXTRAS) {
        return BAD_INPUT(error, "\"order\" must be a list of at most %d names", MAX_HAPI_EXTRAS);
    }
    size_t next = 0;
    for (const cJSON *item = order->child; item != NULL; item = item->next) {
        const char *name = cJSON_IsString(item) ? item->valuestring : "?";
        const cJSON *position = cJSON_GetObjectItem(positions, name);
        const double offset = cJSON_IsNumber(position) ? position->valuedouble : (double)next;
        const size_t width = format_width(cJSON_GetStringValue(cJSON_GetObjectItem(formats, name)));
        if (width == 0 || !(offset >= 0.0 && offset <= (double)MAX_TEXT_LINE_BYTES)) {
            return BAD_INPUT(error, "column \"%.60s\" has no usable format or position", name);
        }
        next = (size_t)offset + width;
        layout->fixed_length = next > layout->fixed_length ? next : layout->fixed_length;
        layout->fixed[++layout->fixed_count] = (CharacterSpan){(size_t)offset, width};
        place_column(layout, name, layout->fixed_count);
    }
    return FW_OK;
}

static fw_status read_extras(const cJSON *header, HapiLayout *layout, fw_error *error)
{
    const char *separator = cJSON_GetStringValue(cJSON_GetObjectItem(header, "extra_separator"));
    if (separator != NULL && strlen(separator) != 1) {
        return BAD_INPUT(error, "\"extra_separator\" must be one character");
    }
    layout->separator = *(separator != NULL ? separator : ",");
    const cJSON *extras = cJSON_GetObjectItem(header, "extra");
    for (const cJSON *item = extras != NULL ? extras->child : NULL; item; item = item->next) {
        if (!cJSON_IsString(item) || layout->extra_count == MAX_HAPI_EXTRAS) {
            return BAD_INPUT(error, "\"extra\" must be a list of at most %d names",
                             MAX_HAPI_EXTRAS);
        }
        place_column(layout, item->valuestring, layout->fixed_count + ++layout->extra_count);
    }
    return FW_OK;
}

static fw_status read_layout(const cJSON *header, HapiLayout *layout, fw_error *error)
{
    if (!cJSON_IsObject(header)) {
        return BAD_INPUT(error, "it is not a JSON object");
    }
    TRY(read_fixed_part(header, layout, error));
    TRY(read_extras(header, layout, error));
    for (RecordField field = 0; field < FIELD_COUNT; field++) {
        const FieldInfo *info = fw_record_field(field);
        if (info->required && layout->field_place[field] == 0) {
            return BAD_INPUT(error, "the table has no column \"%s\", the %s", info->hapi_name,
                             info->meaning);
        }
    }
    return FW_OK;
}

fw_status fw_hapi_parse_header(const char *name, const char *json, HapiLayout *layout,
                               fw_error *error)
{
    *layout = (HapiLayout){0};
    cJSON *header = NULL;
    const char *end = json;
#pragma omp critical(farwing_json) /* cJSON keeps its last error in a global */
    header = cJSON_ParseWithOpts(json, &end, false);
    if (header == NULL) {
        size_t line = 1;
        for (const char *text = json; text < end && text[1] != '\0'; text++) {
            line += *text == '\n';
        }
        return BAD_INPUT(error, "%s:%zu: bad HAPI header: the JSON is broken or cut short", name,
                         line);
    }
    const fw_status status = read_layout(header, layout, error);
    cJSON_Delete(header);
    if (status != FW_OK) {
        fw_error_prefix(error, "%s: bad HAPI header: ", name);
    }
    return status;
}

/* HAPI writes isotopologues 10 to 12 in full where its header allows one digit, so that the rest
 * of the row stands one character later, and the wavenumber's last digit just beyond its column. */
static bool has_long_isotopologue(const HapiLayout *layout, const TextLine *line)
{
    const size_t isotopologue = layout->field_place[FIELD_ISOTOPOLOGUE];
    const size_t position = layout->field_place[FIELD_POSITION];
    if (isotopologue > layout->fixed_count || position > layout->fixed_count ||
        line->length + line->spaces <= layout->fixed_length) {
        return false;
    }
    const CharacterSpan code = layout->fixed[isotopologue];
    const size_t beyond = layout->fixed[position].offset + layout->fixed[position].width;
    const bool longer = layout->extra_count == 0 || line->length <= layout->fixed_length ||
                        line->text[layout->fixed_length] != layout->separator;
    return longer && code.width == 1 && code.offset + 1 < beyond && beyond < line->length &&
           line->text[code.offset] == '1' && fw_is_digit(line->text[code.offset + 1]) &&
           fw_is_digit(line->text[beyond]);
}

/* Fills the places up to fixed_count, and gives the length of the row's fixed part. */
static size_t split_fixed_part(const HapiLayout *layout, const TextLine *line,
                               CharacterSpan *places)
{
    memcpy(places, layout->fixed, (layout->fixed_count + 1) * sizeof *places);
    if (!has_long_isotopologue(layout, line)) {
        return layout->fixed_length;
    }
    CharacterSpan *code = &places[layout->field_place[FIELD_ISOTOPOLOGUE]];
    code->width++;
    for (size_t place = 1; place <= layout->fixed_count; place++) {
        places[place].offset += places[place].offset > code->offset;
    }
    return layout->fixed_length + 1;
}

static fw_status split_row(const HapiLayout *layout, const TextLine *line, CharacterSpan *places,
                           fw_error *error)
{
    const size_t fixed = split_fixed_part(layout, line, places);
    size_t count = 0;
    if (fixed == 0 || (fixed < line->length && line->text[fixed] == layout->separator)) {
        for (size_t at = fixed > 0 ? fixed + 1 : 0; at <= line->length; count++) {
            const char *start = line->text + at;
            const size_t width = (size_t)(strchrnul(start, layout->separator) - start);
            if (count < layout->extra_count) {
                places[layout->fixed_count + count + 1] = (CharacterSpan){at, width};
            }
            at += width + 1;
        }
    }
    if (count != layout->extra_count || (count == 0 && line->length > fixed)) {
        return BAD_INPUT(error,
                         "the header promises %zu characters and %zu extra values, but the row "
                         "has %zu extra values; is the file truncated, or the header another's?",
                         layout->fixed_length, layout->extra_count, count);
    }
    return FW_OK;
}

/* NaN if masked. Like HAPI, this masks whatever is not a number. */
static double extra_value(const TextLine *line, CharacterSpan span)
{
    double value = NAN;
    const size_t left = span.offset < line->length ? line->length - span.offset : 0;
    const size_t width = span.width < left ? span.width : left;
    return width > 0 && fw_number_parse_field(line->text + span.offset, width, &value) ? value
                                                                                       : NAN;
}

static void read_shape(const size_t places[SHAPE_COLUMN_COUNT][HAPI_SOURCES], const TextLine *line,
                       const CharacterSpan *extras, double voigt_width, double *shape)
{
    size_t source = SOURCE_HARTMANN_TRAN;
    while (source < SOURCE_VOIGT &&
           isnan(extra_value(line, extras[places[SHAPE_SPEED_WIDTH][source]])) &&
           isnan(extra_value(line, extras[places[SHAPE_DICKE][source]]))) {
        source++;
    }
    for (size_t c = 0; c < SHAPE_COLUMN_COUNT; c++) {
        shape[c] = extra_value(line, extras[places[c][source]]);
        if (isnan(shape[c])) {
            shape[c] = extra_value(line, extras[places[c][SOURCE_VOIGT]]);
        }
    }
    if (source == SOURCE_VOIGT ||
        isnan(extra_value(line, extras[places[SHAPE_SPEED_WIDTH][source]]))) {
        shape[SHAPE_SPEED_WIDTH] *= voigt_width;
    }
}

fw_status fw_hapi_parse_row(const HapiLayout *layout, const TextLine *line, LineRow *row,
                            HapiExtras *extras, fw_error *error)
{
    CharacterSpan places[HAPI_PLACES];
    TRY(split_row(layout, line, places, error));
    CharacterSpan spans[FIELD_COUNT];
    for (RecordField field = 0; field < FIELD_COUNT; field++) {
        spans[field] = places[layout->field_place[field]];
    }
    TRY(fw_record_parse(line, spans, row, error));
    CharacterSpan quanta[QUANTA_COUNT];
    for (size_t q = 0; q < QUANTA_COUNT; q++) {
        quanta[q] = places[layout->quanta_place[q]];
    }
    row->label = fw_record_label(line, quanta);
    if (layout->shaped) {
        const double self_width = row->self_width > 0.0 ? row->self_width : row->air_width;
        for (Broadener b = 0; b < BROADENER_COUNT; b++) {
            read_shape(layout->shape_place[b], line, places,
                       b == BROADENER_AIR ? row->air_width : self_width, extras->shape.value[b]);
        }
        row->shape = &extras->shape;
    }
    for (size_t p = 0; p < PERTURBER_COUNT; p++) {
        for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
            extras->perturbed.value[p][c] =
                extra_value(line, places[layout->perturbed_place[p][c]]);
        }
    }
    row->perturbed = &extras->perturbed;
    for (size_t i = 0; i < layout->unread_count; i++) {
        extras->unread[i] =
            extras->unread[i] || fabs(extra_value(line, places[layout->unread[i].place])) > 0.0;
    }
    return FW_OK;
}
