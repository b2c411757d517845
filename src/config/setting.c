/* Applies one KEY=VALUE to the tree. The value replaces all that the key held. */
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"
#include "config/document.h"

/* "paths[0].angle" is the same key as "paths.0.angle". */
static const char KEY_SEPARATORS[] = ".[]";

static void overwrite(Node *node, const Node *value)
{
    Node result = *value;
    result.key = node->key;
    result.next = node->next;
    result.parent = node->parent;
    *node = result;
    for (Node *child = node->first; child != NULL; child = child->next) {
        child->parent = node;
    }
}

/* Gives a node that is not a container the kind that the next part of the key asks for. */
static fw_status open_up(Document *document, Node *node, bool numbered, Place place,
                         fw_error *error)
{
    if (node->kind == NODE_LIST || (node->kind == NODE_MAPPING && !numbered)) {
        return FW_OK;
    }
    /* A single value stands for a list of one. */
    Node *only = NULL;
    if (numbered && node->kind != NODE_EMPTY) {
        only = fw_node_create(document, NODE_EMPTY, place);
        if (only == NULL) {
            return OUT_OF_MEMORY(error);
        }
        overwrite(only, node);
    }
    overwrite(node, &(Node){.kind = numbered ? NODE_LIST : NODE_MAPPING, .place = place});
    fw_node_append(node, only);
    return FW_OK;
}

static fw_status descend(Document *document, Node **node, const char *part, Place place,
                         fw_error *error)
{
    Node *parent = *node;
    long long index = -1;
    const bool numbered = parent->parent != NULL && fw_number_parse_integer(part, &index);
    TRY(open_up(document, parent, numbered, place, error));
    *node = fw_node_child(parent, part);
    if (*node != NULL) {
        return FW_OK;
    }
    if (parent->kind == NODE_LIST && index != (long long)parent->count) {
        const NodeName name = fw_node_name(parent);
        return REFUSE_AT(place, error,
                         "%s has no entry \"%.80s\"; give an entry's name, its number from 0, or "
                         "%zu to add one",
                         name.text, part, parent->count);
    }
    *node = fw_node_create(document, NODE_EMPTY, place);
    if (*node == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (*node)->key = part;
    fw_node_append(parent, *node);
    return FW_OK;
}

/* Whether the next part of a key can lead to nothing that was given. */
static bool leads_nowhere(const Node *node, const char *part)
{
    return node->kind == NODE_EMPTY || (node->kind == NODE_TEXT && !fw_is_digit(part[0]));
}

static fw_status read_value(Document *document, const Origin *origin, const char *text,
                            bool literal, Node **value, fw_error *error)
{
    if (!literal) {
        return fw_document_parse(document, origin, text, value, error);
    }
    *value = fw_node_create(document, NODE_TEXT, (Place){origin, 0});
    if (*value == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (*value)->text = text;
    return FW_OK;
}

fw_status fw_document_set(Document *document, const Setting *setting, fw_error *error)
{
    Origin *origin = fw_document_allocate(document, 1, sizeof *origin);
    char *key = fw_document_copy(document, setting->text);
    const char *name = fw_document_copy(document, setting->option ? setting->option : "--set");
    if (origin == NULL || key == NULL || name == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *origin = (Origin){.kind = setting->option ? ORIGIN_OPTION : ORIGIN_SETTING, .name = name};
    const Place place = {origin, 0};

    char *equals = strchr(key, '=');
    if (equals == NULL || key + strspn(key, ".[] ") == equals) {
        return REFUSE_AT(place, error, "\"%.200s\" is not KEY=VALUE, such as spectrum.step=0.01",
                         key);
    }
    *equals = '\0';
    Node *value = NULL;
    TRY(read_value(document, origin, equals + 1, setting->option != NULL, &value, error));
    if (value->kind == NODE_EMPTY && value->text[0] == '\0') {
        return REFUSE_AT(place, error, "%.200s has no value; write null to take its default", key);
    }

    Node *node = document->root;
    int depth = 0;
    for (char *part = NULL; (part = fw_word_next(&key, KEY_SEPARATORS)) != NULL;) {
        if (++depth > MAX_YAML_DEPTH) {
            return REFUSE_AT(place, error, "the key has more parts than the limit of %d",
                             MAX_YAML_DEPTH);
        }
        part = fw_word_trim(part);
        if (value->kind == NODE_EMPTY && leads_nowhere(node, part)) {
            return FW_OK; /* making a section, such as `fluxes`, would turn it on */
        }
        TRY(descend(document, &node, part, place, error));
    }
    overwrite(node, value);
    return FW_OK;
}
