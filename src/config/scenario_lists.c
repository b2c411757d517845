/* A list in a scenario, as in {set: {CO2: [280 ppm, 560 ppm]}}, makes one scenario of each value.
 * Several lists make one of each combination. The tree is rewritten before it is read, so nothing
 * else knows of such lists. */
#include <string.h>

#include "base/number.h"
#include "config/key.h"

/* The first list among a scenario's values, or among those of its `set` and `scale`. */
static const Node *find_list(const Node *mapping, bool deeper)
{
    for (const Node *member = mapping->kind == NODE_MAPPING ? mapping->first : NULL; member != NULL;
         member = member->next) {
        const bool by_gas = strcmp(member->key, "set") == 0 || strcmp(member->key, "scale") == 0;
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
static void add_to_name(Document *document, Node *scenario, const Node *value)
{
    Node *name = fw_node_child(scenario, "name");
    if (name == NULL) {
        name = fw_node_create(document, NODE_EMPTY, value->place);
        fw_value_add_member(scenario, "name", name);
    }
    if (name != NULL && name->kind == NODE_TEXT) {
        name->text = fw_document_adopt(document, fw_format_new("%s, %s", name->text, value->text));
    } else if (name != NULL && name->kind == NODE_EMPTY) {
        name->kind = NODE_TEXT;
        name->text = value->text;
    }
}

/* Appends the scenario, which has no parent yet, or all that it stands for. */
static fw_status expand(const Decoder *decoder, const Key *key, Node *scenario, Node *scenarios)
{
    if (scenario == NULL || decoder->document->failed) {
        return OUT_OF_MEMORY(decoder->error);
    }
    if ((double)scenarios->count >= key->most) {
        return REFUSE(scenarios, decoder->error, "there are more than the limit of %.0f",
                      key->most);
    }
    const Node *list = find_list(scenario, true);
    if (list == NULL) {
        fw_node_append(scenarios, scenario);
        return FW_OK;
    }
    for (const Node *value = list->first; value != NULL && value->kind == NODE_TEXT;
         value = value->next) {
        Node *copy = copy_with(decoder->document, scenario, list, value);
        if (copy != NULL) {
            add_to_name(decoder->document, copy, value);
        }
        TRY(expand(decoder, key, copy, scenarios));
        if (value->next == NULL) {
            return FW_OK;
        }
    }
    return REFUSE_AT(
        list->place, decoder->error,
        "scenarios: the list under %.80s must hold one or more plain values, as in [1, 2, 4]",
        list->key);
}

static fw_status read_scenarios(const Decoder *decoder, const Key *key, const Node *node,
                                void *target)
{
    const Node given = *node;
    Node *scenarios = (Node *)node;
    if (given.kind == NODE_TEXT) {
        return fw_type_list.read(decoder, key, node, target);
    }
    scenarios->kind = NODE_LIST;
    scenarios->count = 0;
    scenarios->first = scenarios->last = NULL;
    const bool single = given.kind != NODE_LIST;
    for (const Node *entry = single ? &given : given.first; entry != NULL;
         entry = single ? NULL : entry->next) {
        Node *copy = copy_with(decoder->document, entry, NULL, entry);
        if (copy != NULL) {
            copy->key = NULL;
        }
        TRY(expand(decoder, key, copy, scenarios));
    }
    return fw_type_list.read(decoder, key, scenarios, target);
}

static Node *write_scenarios(const Encoder *encoder, const Key *key, const void *target)
{
    return fw_type_list.write(encoder, key, target);
}

const ValueType fw_type_scenarios = {read_scenarios, write_scenarios};
