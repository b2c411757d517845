/* A list in a scenario or a path, as in {set: {CO2: [280 ppm, 560 ppm]}} or {angle: [0, 30]}, makes
 * one entry of each value. Several lists make one of each combination. The tree is rewritten before
 * it is read, so nothing else knows of such lists. */
#include <string.h>

#include "base/number.h"
#include "config/key.h"

/* The first list among an entry's values, or among those of its amounts. */
static const Node *find_list(const Node *mapping, bool deeper)
{
    for (const Node *member = mapping->kind == NODE_MAPPING ? mapping->first : NULL; member != NULL;
         member = member->next) {
        const bool by_gas = strcmp(member->key, "set") == 0 || strcmp(member->key, "scale") == 0 ||
                            strcmp(member->key, "vmr") == 0;
        const Node *list = deeper && by_gas ? find_list(member, false) : member;
        if (list != NULL && list->kind == NODE_LIST && strcmp(member->key, "name") != 0) {
            return list;
        }
    }
    return NULL;
}

/* A copy of the tree, with `value` in the place of `list`. */
static Node *copy_with(Document *document, const Node *node, const Node *list, const Node *value)
{
    const Node *source = node == list ? value : node;
    Node *copy = fw_node_create(document, source->kind, source->place);
    if (copy != NULL) {
        copy->key = node->key;
        copy->text = source->text;
        copy->quoted = source->quoted;
        for (const Node *child = source->first; child != NULL; child = child->next) {
            fw_node_append(copy, copy_with(document, child, list, value));
        }
    }
    return copy;
}

/* The value follows the name, if there is one. */
static void add_to_name(Document *document, Node *entry, const Node *value)
{
    Node *name = fw_node_child(entry, "name");
    if (name == NULL) {
        name = fw_node_create(document, NODE_EMPTY, value->place);
        fw_value_add_member(entry, "name", name);
    }
    if (name != NULL && name->kind == NODE_TEXT) {
        name->text = fw_document_adopt(document, fw_format_new("%s, %s", name->text, value->text));
    } else if (name != NULL && name->kind == NODE_EMPTY) {
        name->kind = NODE_TEXT;
        name->text = value->text;
    }
}

/* Appends the entry, which has no parent yet, or all that it stands for. */
static fw_status expand(const Decoder *decoder, const Key *key, Node *entry, Node *entries)
{
    if (entry == NULL || decoder->document->failed) {
        return OUT_OF_MEMORY(decoder->error);
    }
    if ((double)entries->count >= key->most) {
        return REFUSE(entries, decoder->error, "there are more than the limit of %.0f", key->most);
    }
    const Node *list = find_list(entry, true);
    if (list == NULL) {
        fw_node_append(entries, entry);
        return FW_OK;
    }
    for (const Node *value = list->first; value != NULL && value->kind == NODE_TEXT;
         value = value->next) {
        Node *copy = copy_with(decoder->document, entry, list, value);
        if (copy != NULL) {
            add_to_name(decoder->document, copy, value);
        }
        TRY(expand(decoder, key, copy, entries));
        if (value->next == NULL) {
            return FW_OK;
        }
    }
    return REFUSE_AT(list->place, decoder->error,
                     "%s: the list under %.80s must hold one or more plain values, as in [1, 2, 4]",
                     key->name, list->key);
}

static fw_status read_entries(const Decoder *decoder, const Key *key, const Node *node,
                              void *target)
{
    const Node given = *node;
    Node *entries = (Node *)node;
    if (given.kind == NODE_TEXT) {
        return fw_type_list.read(decoder, key, node, target);
    }
    entries->kind = NODE_LIST;
    entries->count = 0;
    entries->first = entries->last = NULL;
    const bool single = given.kind != NODE_LIST;
    for (const Node *entry = single ? &given : given.first; entry != NULL;
         entry = single ? NULL : entry->next) {
        Node *copy = copy_with(decoder->document, entry, NULL, entry);
        if (copy != NULL) {
            copy->key = NULL;
        }
        TRY(expand(decoder, key, copy, entries));
    }
    return fw_type_list.read(decoder, key, entries, target);
}

static Node *write_entries(const Encoder *encoder, const Key *key, const void *target)
{
    return fw_type_list.write(encoder, key, target);
}

const ValueType fw_type_listing_entries = {read_entries, write_entries};
