#include "lines/hapi.h"

#include <cjson/cJSON.h>
#include <math.h>
#include <string.h>

#include "base/limits.h"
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

static Field field_named(const char *name)
{
    Field field = 0;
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
        if (field_named(name) < FIELD_COUNT) {
            layout->spans[field_named(name)] = (Span){(size_t)offset, width};
        }
    }
    return FW_OK;
}

static void place_extra(HapiLayout *layout, const char *name, size_t place)
{
    const Field field = field_named(name);
    if (field < FIELD_COUNT && layout->spans[field].width == 0) {
        layout->field_place[field] = place;
    }
    for (Broadener b = 0; b < BROADENER_COUNT && field == FIELD_COUNT; b++) {
        for (size_t c = 0; c < SHAPE_COLUMN_COUNT; c++) {
            for (size_t s = 0; s < HAPI_SOURCES; s++) {
                if (name_matches(name, SHAPE_NAMES[c][s], b)) {
                    layout->shape_place[b][c][s] = place;
                }
            }
        }
    }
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
        place_extra(layout, item->valuestring, ++layout->extra_count);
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
    for (Field field = 0; field < FIELD_COUNT; field++) {
        const FieldInfo *info = fw_record_field(field);
        if (info->required && layout->spans[field].width == 0 && layout->field_place[field] == 0) {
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

/* Fills places 0 to extra_count. */
static fw_status split_extras(const HapiLayout *layout, const TextLine *line, Span *extras,
                              fw_error *error)
{
    const size_t fixed = layout->fixed_length;
    size_t count = 0;
    extras[0] = (Span){0};
    if (fixed == 0 || (fixed < line->length && line->text[fixed] == layout->separator)) {
        for (size_t at = fixed > 0 ? fixed + 1 : 0; at <= line->length; count++) {
            const char *start = line->text + at;
            const size_t width = (size_t)(strchrnul(start, layout->separator) - start);
            if (count < layout->extra_count) {
                extras[count + 1] = (Span){at, width};
            }
            at += width + 1;
        }
    }
    if (count != layout->extra_count || (count == 0 && line->length > fixed)) {
        return BAD_INPUT(error,
                         "the header promises %zu characters and %zu extra values, but the row "
                         "has %zu extra values; is the file truncated, or the header another's?",
                         fixed, layout->extra_count, count);
    }
    return FW_OK;
}

/* NaN if masked. Like HAPI, this masks whatever is not a number. */
static double extra_value(const TextLine *line, Span span)
{
    double value = NAN;
    return fw_number_parse_field(line->text + span.offset, span.width, &value) ? value : NAN;
}

static void read_shape(const size_t places[SHAPE_COLUMN_COUNT][HAPI_SOURCES], const TextLine *line,
                       const Span *extras, double voigt_width, double *shape)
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
                            ShapeRow *shape, fw_error *error)
{
    Span extras[MAX_HAPI_EXTRAS + 1];
    TRY(split_extras(layout, line, extras, error));
    Span spans[FIELD_COUNT];
    for (Field field = 0; field < FIELD_COUNT; field++) {
        const size_t place = layout->field_place[field];
        spans[field] = place > 0 ? extras[place] : layout->spans[field];
    }
    TRY(fw_record_parse(line, spans, row, error));
    if (layout->extra_count > 0) {
        const double self_width = row->self_width > 0.0 ? row->self_width : row->air_width;
        for (Broadener b = 0; b < BROADENER_COUNT; b++) {
            read_shape(layout->shape_place[b], line, extras,
                       b == BROADENER_AIR ? row->air_width : self_width, shape->value[b]);
        }
        row->shape = shape;
    }
    return FW_OK;
}
