/* The types that hold other values: sections of keys, lists, and mappings by name. */
#include <string.h>

#include "base/number.h"
#include "base/word.h"
#include "config/key.h"

fw_status fw_key_read(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    static const char *const takers[] = {
        [PURPOSE_RUN] = "a run",
        [PURPOSE_ARRAYS] = "a plan, whose lines, column and results are in memory",
        [PURPOSE_CROSS_SECTION] = "a cross-section; use `farwing run`, with a cell if you like",
        [PURPOSE_DESCRIPTION] = "a description",
    };
    const Purpose purpose = decoder->config->purpose;
    if (key->purposes != 0 && (key->purposes & 1U << purpose) == 0) {
        return REFUSE(node, decoder->error, "this key has no meaning for %s", takers[purpose]);
    }
    if (key->optional) {
        *((bool *)target + key->given_offset) = true;
    }
    return key->type->read(decoder, key, node, target);
}

Node *fw_key_write(const Encoder *encoder, const Key *key, const void *target)
{
    if ((key->optional && !*((const bool *)target + key->given_offset)) ||
        (key->applies != NULL && !key->applies(target)) ||
        (key->purposes != 0 && (key->purposes & 1U << encoder->purpose) == 0)) {
        return NULL;
    }
    return key->type->write(encoder, key, target);
}

void fw_value_add_member(Node *mapping, const char *key, Node *value)
{
    if (value != NULL) {
        value->key = key;
        fw_node_append(mapping, value);
    }
}

static const Key *find_key(const Key *table, const char *name)
{
    for (const Key *key = table; key->name != NULL; key++) {
        if (strcmp(key->name, name) == 0) {
            return key;
        }
    }
    return NULL;
}

/* The top-level key whose section, or whose entries, have a key of this name. */
static const Key *find_home(const char *name)
{
    for (const Key *key = fw_keys; key->name != NULL; key++) {
        const Key *table = key->type == &fw_type_list || key->type == &fw_type_listing_entries
                               ? key->inner->inner
                               : key->inner;
        if (table != NULL && find_key(table, name) != NULL) {
            return key;
        }
    }
    return NULL;
}

static fw_status refuse_unknown(const Decoder *decoder, const Key *table, const Node *member)
{
    const NodeName name = fw_node_name(member);
    Nearest nearest = {.word = member->key};
    char choices[400] = "";
    for (const Key *key = table; key->name != NULL; key++) {
        fw_nearest_offer(&nearest, key->name);
        fw_word_list_add(choices, sizeof choices, key->name);
    }
    const Key *home = find_home(member->key);
    char remedy[sizeof choices + 32];
    if (strpbrk(member->key, ":=") != NULL) {
        fw_format(remedy, sizeof remedy, "write a colon and a blank after each key");
    } else if (strchr(member->key, '.') != NULL && !fw_is_digit(member->key[0])) {
        fw_format(remedy, sizeof remedy, "in YAML, nest the parts, as in spectrum: {step: 0.01}");
    } else if (fw_is_digit(member->key[0])) {
        fw_format(remedy, sizeof remedy, "write decimals with a point, and lists in [ ]");
    } else if (nearest.best != NULL && (home == NULL || nearest.distance <= 1)) {
        fw_format(remedy, sizeof remedy, "did you mean \"%s\"?", nearest.best);
    } else if (find_key(fw_keys, member->key) != NULL) {
        fw_format(remedy, sizeof remedy, "it belongs at the top level");
    } else if (home != NULL && table == fw_keys) {
        fw_format(remedy, sizeof remedy, "it belongs under \"%s\"", home->name);
    } else {
        fw_format(remedy, sizeof remedy, "the keys here are %s", choices);
    }
    return REFUSE_AT(member->place, decoder->error, "unknown key \"%s\"; %s", name.text, remedy);
}

static fw_status expect_mapping(const Decoder *decoder, const Key *key, const Node *node)
{
    if (node->kind == NODE_MAPPING) {
        return FW_OK;
    }
    return REFUSE(node, decoder->error,
                  "expected keys and values, with a blank after each colon, as in %s",
                  key->example);
}

/* Reads in the table's order, whatever the user's. An empty value leaves the default. */
static fw_status read_section(const Decoder *decoder, const Key *key, const Node *node,
                              void *target)
{
    TRY(expect_mapping(decoder, key, node));
    for (const Node *member = node->first; member != NULL; member = member->next) {
        if (find_key(key->inner, member->key) == NULL) {
            return refuse_unknown(decoder, key->inner, member);
        }
    }
    for (const Key *row = key->inner; row->name != NULL; row++) {
        for (const Node *member = node->first; member != NULL; member = member->next) {
            if (member->kind != NODE_EMPTY && strcmp(member->key, row->name) == 0) {
                TRY(fw_key_read(decoder, row, member, fw_key_member(key, target)));
            }
        }
    }
    return FW_OK;
}

static Node *write_section(const Encoder *encoder, const Key *key, const void *target)
{
    Node *mapping = fw_node_create(encoder->document, NODE_MAPPING, (Place){0});
    for (const Key *row = key->inner; row->name != NULL; row++) {
        fw_value_add_member(mapping, row->name,
                            fw_key_write(encoder, row, fw_key_member(key, target)));
    }
    return mapping != NULL && mapping->count > 0 ? mapping : NULL;
}

const ValueType fw_type_section = {read_section, write_section};

typedef struct {
    char *entries;
    size_t count;
} List;

static List get_list(const Key *key, const void *target)
{
    List list = {0};
    memcpy((void *)&list.entries, fw_key_member(key, target), sizeof list.entries);
    list.count = *(const size_t *)((const char *)target + key->count_offset);
    return list;
}

static void set_list(const Key *key, void *target, List list)
{
    memcpy(fw_key_member(key, target), (const void *)&list.entries, sizeof list.entries);
    *(size_t *)((char *)target + key->count_offset) = list.count;
}

static fw_status read_list(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    const bool single = node->kind != NODE_LIST;
    const size_t count = single ? 1 : node->count;
    if ((double)count < key->least) {
        return REFUSE(node, decoder->error, "the list is empty");
    }
    if (key->most > 0.0 && (double)count > key->most) {
        return REFUSE(node, decoder->error, "%zu entries are more than the limit of %.0f", count,
                      key->most);
    }
    char *entries = fw_document_allocate(decoder->document, count, key->size);
    if (entries == NULL) {
        return OUT_OF_MEMORY(decoder->error);
    }
    const Node *entry = single ? node : node->first;
    for (size_t i = 0; i < count; i++, entry = entry->next) {
        TRY(fw_key_read(decoder, key->inner, entry, entries + i * key->size));
    }
    set_list(key, target, (List){count > 0 ? entries : NULL, count});
    return FW_OK;
}

static Node *write_list(const Encoder *encoder, const Key *key, const void *target)
{
    const List list = get_list(key, target);
    if (list.count == 0 && key->omit_zero) {
        return NULL;
    }
    Node *node = fw_node_create(encoder->document, NODE_LIST, (Place){0});
    for (size_t i = 0; i < list.count; i++) {
        fw_node_append(node, fw_key_write(encoder, key->inner, list.entries + i * key->size));
    }
    return node;
}

const ValueType fw_type_list = {read_list, write_list};

/* Whether an entry is to be skipped, because a setting gave it as null. */
static bool is_removed(const Node *node)
{
    return node->kind == NODE_EMPTY && node->place.origin->kind == ORIGIN_SETTING;
}

static const char **entry_name(const Key *key, List list, size_t index)
{
    return (const char **)(list.entries + index * key->size);
}

static fw_status read_named(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    TRY(expect_mapping(decoder, key, node));
    List list = {fw_document_allocate(decoder->document, node->count, key->size), 0};
    if (list.entries == NULL) {
        return OUT_OF_MEMORY(decoder->error);
    }
    for (const Node *member = node->first; member != NULL; member = member->next) {
        const char **name = entry_name(key, list, list.count);
        *name = member->key;
        if (member->kind == NODE_EMPTY && fw_is_digit(member->key[0])) {
            return REFUSE(node, decoder->error,
                          "\"%.80s\" stands alone; write decimals with a point", member->key);
        }
        if (key->type == &fw_type_by_gas) {
            TRY(fw_value_gas(decoder, member, member->key, name));
        }
        if (is_removed(member)) {
            continue;
        }
        for (size_t i = 0; i < list.count; i++) {
            if (fw_word_equal(*entry_name(key, list, i), *name)) {
                return REFUSE(member, decoder->error, "%.80s is given twice; keep one", *name);
            }
        }
        TRY(fw_key_read(decoder, key->inner, member, (void *)name));
        list.count++;
    }
    set_list(key, target, list);
    return FW_OK;
}

static Node *write_named(const Encoder *encoder, const Key *key, const void *target)
{
    const List list = get_list(key, target);
    if (list.count == 0) {
        return NULL;
    }
    Node *mapping = fw_node_create(encoder->document, NODE_MAPPING, (Place){0});
    for (size_t i = 0; i < list.count; i++) {
        const char **name = entry_name(key, list, i);
        fw_value_add_member(mapping, *name, fw_key_write(encoder, key->inner, (const void *)name));
    }
    return mapping;
}

const ValueType fw_type_by_name = {read_named, write_named};
const ValueType fw_type_by_gas = {read_named, write_named};
