/* The types of single values. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/gas.h"
#include "base/number.h"
#include "base/word.h"
#include "config/key.h"
#include "io/file.h"

enum {
    LONGEST_TEXT = 4096 /* bytes: that of a path */
};

fw_status fw_value_text(const Decoder *decoder, const Node *node, const char **text)
{
    if (node->kind == NODE_LIST || node->kind == NODE_MAPPING) {
        return REFUSE(node, decoder->error, "expected one value, but found a %s",
                      node->kind == NODE_LIST ? "list" : "mapping");
    }
    if (node->kind == NODE_EMPTY || node->text[0] == '\0') {
        return REFUSE(node, decoder->error, "the value is missing");
    }
    if (strlen(node->text) > LONGEST_TEXT) {
        return REFUSE(node, decoder->error, "the value is longer than the limit of %d bytes",
                      LONGEST_TEXT);
    }
    *text = node->text;
    return FW_OK;
}

/* Text that is never put in quotes. */
static Node *write_bare(const Encoder *encoder, const char *text)
{
    const char *copy = fw_document_copy(encoder->document, text);
    Node *node = copy == NULL ? NULL : fw_node_create(encoder->document, NODE_TEXT, (Place){0});
    if (node != NULL) {
        node->text = copy;
    }
    return node;
}

Node *fw_value_write_text(const Encoder *encoder, const char *text)
{
    Node *node = text == NULL ? NULL : write_bare(encoder, text);
    if (node != NULL) {
        node->quoted = true;
    }
    return node;
}

static fw_status check_range(const Decoder *decoder, const Key *key, const Node *node, double value)
{
    if (key->positive && !(value > 0.0)) {
        return REFUSE(node, decoder->error, "must be above zero, but is %s", node->text);
    }
    if (key->most == 0.0 || (value >= key->least && value <= key->most)) {
        return FW_OK;
    }
    if (value < 0.0 && key->least == 0.0) {
        return REFUSE(node, decoder->error, "cannot be negative, but is %s", node->text);
    }
    return REFUSE(node, decoder->error, "must lie between %g and %g, but is %s", key->least,
                  key->most, node->text);
}

static fw_status parse_number(const Decoder *decoder, const Key *key, const Node *node,
                              double *value)
{
    const char *text = NULL;
    TRY(fw_value_text(decoder, node, &text));
    const size_t length = fw_number_scan(text, value);
    const char *rest = text + length + strspn(text + length, " ");
    if (length > 0 &&
        (*rest == '\0' || (key->suffix != NULL && fw_word_equal(rest, key->suffix)))) {
        return check_range(decoder, key, node, *value);
    }
    if (strchr(text, ',') != NULL) {
        return REFUSE(node, decoder->error,
                      "\"%.80s\" is not a number; write decimals with a point, and lists in [ ]",
                      text);
    }
    return REFUSE(node, decoder->error, "\"%.80s\" is not a number; give %s", text,
                  key->example != NULL ? key->example : "one with no unit");
}

static fw_status read_number(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    return parse_number(decoder, key, node, fw_key_member(key, target));
}

/* With the decimal point that YAML 1.1 needs before an exponent. */
static Node *write_with_unit(const Encoder *encoder, const Key *key, double value, const char *unit)
{
    if (key->omit_zero && value == 0.0) {
        return NULL;
    }
    const NumberText number = fw_number_text(value);
    const size_t digits = strcspn(number.text, ".eE");
    const bool lacks_point = number.text[digits] != '\0' && number.text[digits] != '.';
    char text[2 * sizeof number.text];
    fw_format(text, sizeof text, "%.*s%s%s%s", (int)digits, number.text, lacks_point ? ".0" : "",
              number.text + digits, unit);
    return write_bare(encoder, text);
}

static Node *write_number(const Encoder *encoder, const Key *key, const void *target)
{
    return write_with_unit(encoder, key, *(const double *)fw_key_member(key, target), "");
}

const ValueType fw_type_number = {read_number, write_number};

static fw_status read_quantity(const Decoder *decoder, const Key *key, const Node *node,
                               void *target)
{
    const char *text = NULL;
    double *value = fw_key_member(key, target);
    TRY(fw_value_text(decoder, node, &text));
    TRY(fw_node_blame(node, fw_quantity_parse(key->quantity, text, value, decoder->error),
                      decoder->error));
    if (!isfinite(*value)) {
        return REFUSE(node, decoder->error, "%.80s is too large", text);
    }
    if (key->quantity == QUANTITY_AMOUNT) {
        TRY(fw_node_blame(node, fw_amount_check(node->key, *value, decoder->error),
                          decoder->error));
    }
    if (key->quantity == QUANTITY_TEMPERATURE && *value <= 0.0) {
        return REFUSE(node, decoder->error,
                      "the temperature %.80s is not above 0 K; for Celsius, write as in \"-20 C\"",
                      text);
    }
    return check_range(decoder, key, node, *value);
}

/* The units that a value may be written in, in order of preference. The first that has it exactly
 * in a few digits is taken, so that "420 ppm" does not come back as 0.00041999999999999996. */
static const struct {
    Quantity quantity;
    bool if_handy; /* only for a number from 1 to 9999 */
    const char *unit;
} written_units[] = {
    {QUANTITY_AMOUNT, true, "ppm"},    {QUANTITY_AMOUNT, true, "ppb"},
    {QUANTITY_AMOUNT, true, "ppt"},    {QUANTITY_AMOUNT, false, ""},
    {QUANTITY_AMOUNT, false, "%"},     {QUANTITY_AMOUNT, false, "ppm"},
    {QUANTITY_AMOUNT, false, "ppb"},   {QUANTITY_AMOUNT, false, "ppt"},
    {QUANTITY_PRESSURE, false, "Pa"},  {QUANTITY_PRESSURE, false, "hPa"},
    {QUANTITY_PRESSURE, false, "atm"}, {QUANTITY_PRESSURE, false, "Torr"},
    {QUANTITY_LENGTH, false, "m"},     {QUANTITY_LENGTH, false, "km"},
    {QUANTITY_LENGTH, false, "cm"},    {QUANTITY_LENGTH, false, "mm"},
    {QUANTITY_TEMPERATURE, false, ""}, {QUANTITY_TEMPERATURE, false, "C"},
};

static Node *write_quantity(const Encoder *encoder, const Key *key, const void *target)
{
    const double value = *(const double *)fw_key_member(key, target);
    for (size_t i = 0; i < COUNT_OF(written_units) && value != 0.0; i++) {
        const char *name = written_units[i].unit;
        Unit unit = {1.0, 0.0};
        if (written_units[i].quantity != key->quantity ||
            (*name != '\0' && fw_unit_find(key->quantity, name, &unit, NULL) != FW_OK)) {
            continue;
        }
        char text[32];
        double number = 0.0;
        fw_format(text, sizeof text, "%.12g", (value - unit.offset) / unit.scale);
        if (fw_number_parse(text, &number) && fw_unit_apply(unit, number) == value &&
            (!written_units[i].if_handy || (number >= 1.0 && number < 1e4))) {
            fw_format(text, sizeof text, "%s%s", *name != '\0' ? " " : "", name);
            return write_with_unit(encoder, key, number, text);
        }
    }
    const char *unit = "";
    if (key->quantity == QUANTITY_PRESSURE) {
        unit = " Pa";
    } else if (key->quantity == QUANTITY_LENGTH) {
        unit = " m";
    }
    return write_with_unit(encoder, key, value, unit);
}

const ValueType fw_type_quantity = {read_quantity, write_quantity};

static fw_status read_count(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    double value = 0.0;
    TRY(parse_number(decoder, key, node, &value));
    if (value != floor(value) || value < 0.0 || value > 1e15) {
        return REFUSE(node, decoder->error, "must be a whole number from 0, but is %s", node->text);
    }
    *(size_t *)fw_key_member(key, target) = (size_t)value;
    return FW_OK;
}

static Node *write_count(const Encoder *encoder, const Key *key, const void *target)
{
    const size_t value = *(const size_t *)fw_key_member(key, target);
    NumberText number;
    fw_format(number.text, sizeof number.text, "%zu", value);
    return key->omit_zero && value == 0 ? NULL : write_bare(encoder, number.text);
}

const ValueType fw_type_count = {read_count, write_count};

static fw_status read_flag(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const char *text = NULL;
    TRY(fw_value_text(decoder, node, &text));
    for (size_t i = 0; words[i] != NULL; i++) {
        if (fw_word_equal(text, words[i])) {
            *(bool *)fw_key_member(key, target) = (i % 2 == 1) != key->inverted;
            return FW_OK;
        }
    }
    return REFUSE(node, decoder->error, "must be %s, but is \"%.80s\"",
                  key->example != NULL ? key->example : "true or false", text);
}

static Node *write_flag(const Encoder *encoder, const Key *key, const void *target)
{
    const bool value = *(const bool *)fw_key_member(key, target) != key->inverted;
    return write_bare(encoder, value ? "true" : "false");
}

const ValueType fw_type_flag = {read_flag, write_flag};

fw_status fw_value_word(const Decoder *decoder, const Node *node, const char *const *words,
                        int *index)
{
    const char *text = NULL;
    TRY(fw_value_text(decoder, node, &text));
    Nearest nearest = {.word = text};
    char choices[400] = "";
    for (int i = 0; words[i] != NULL; i++) {
        if (fw_word_equal(text, words[i])) {
            *index = i;
            return FW_OK;
        }
        fw_nearest_offer(&nearest, words[i]);
        fw_word_list_add(choices, sizeof choices, words[i]);
    }
    if (nearest.best != NULL) {
        return REFUSE(node, decoder->error, "unknown value \"%.80s\"; did you mean \"%s\"?", text,
                      nearest.best);
    }
    return REFUSE(node, decoder->error, "unknown value \"%.80s\"; choose from %s", text, choices);
}

_Static_assert(sizeof(Method) == sizeof(int), "enums are read and written as ints");

static fw_status read_choice(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    return fw_value_word(decoder, node, key->words, fw_key_member(key, target));
}

static Node *write_choice(const Encoder *encoder, const Key *key, const void *target)
{
    return fw_value_write_text(encoder, key->words[*(const int *)fw_key_member(key, target)]);
}

const ValueType fw_type_choice = {read_choice, write_choice};

static fw_status read_text(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    return fw_value_text(decoder, node, fw_key_member(key, target));
}

static Node *write_text(const Encoder *encoder, const Key *key, const void *target)
{
    return fw_value_write_text(encoder, *(const char *const *)fw_key_member(key, target));
}

const ValueType fw_type_text = {read_text, write_text};

static fw_status read_path(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    const char **path = fw_key_member(key, target);
    TRY(fw_value_text(decoder, node, path));
    char *name = key->is_name != NULL ? fw_document_copy(decoder->document, *path) : NULL;
    for (char *c = name; c != NULL && *c != '\0'; c++) {
        *c = fw_lower(*c);
    }
    if (name != NULL && key->is_name(name)) {
        *path = name;
        return FW_OK;
    }
    char *joined = fw_path_join(node->place.origin->folder, *path);
    *path = fw_document_adopt(decoder->document, joined == NULL ? NULL : fw_path_absolute(joined));
    free(joined);
    return *path == NULL ? OUT_OF_MEMORY(decoder->error) : FW_OK;
}

static Node *write_path(const Encoder *encoder, const Key *key, const void *target)
{
    const char *path = *(const char *const *)fw_key_member(key, target);
    const bool hidden = encoder->anonymous && path != NULL && path[0] == '/';
    return fw_value_write_text(encoder, hidden ? "/file" : path);
}

const ValueType fw_type_path = {read_path, write_path};

/* A gas that is not known by name exists if the configuration has cross-sections for it. */
fw_status fw_value_gas(const Decoder *decoder, const Node *node, const char *name, const char **gas)
{
    const TableFiles *tables = &decoder->config->tables;
    const Gas *known = fw_gas_find(name);
    for (size_t i = 0; known == NULL && i < tables->cross_section_count; i++) {
        if (fw_word_equal(name, tables->cross_sections[i].gas)) {
            *gas = tables->cross_sections[i].gas;
            return FW_OK;
        }
    }
    if (known == NULL) {
        TRY(fw_node_blame(node, fw_gas_require(name, &known, decoder->error), decoder->error));
    }
    *gas = known->name;
    return FW_OK;
}

static fw_status read_gas(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    const char *name = NULL;
    TRY(fw_value_text(decoder, node, &name));
    return fw_value_gas(decoder, node, name, fw_key_member(key, target));
}

const ValueType fw_type_gas = {read_gas, write_text};
