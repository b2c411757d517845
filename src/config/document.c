#include "config/document.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/gas.h"
#include "base/number.h"

enum {
    PAGE_BYTES = 16384
};

struct Page {
    struct Page *previous;
    size_t used, size; /* bytes */
    max_align_t bytes[];
};

void *fw_document_allocate(Document *document, size_t count, size_t size)
{
    const size_t unit = alignof(max_align_t);
    const size_t needed = (count * size + unit - 1) / unit * unit;
    struct Page *page = document->pages;
    if (page == NULL || page->size - page->used < needed) {
        const size_t room = needed > PAGE_BYTES ? needed : PAGE_BYTES;
        page = calloc(1, sizeof *page + room);
        if (page == NULL) {
            document->failed = true;
            return NULL;
        }
        page->previous = document->pages;
        page->size = room;
        document->pages = page;
    }
    void *memory = (char *)page->bytes + page->used;
    page->used += needed;
    return memory;
}

char *fw_document_copy(Document *document, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = fw_document_allocate(document, size, 1);
    return copy == NULL ? NULL : memcpy(copy, text, size);
}

char *fw_document_adopt(Document *document, char *text)
{
    if (text == NULL) {
        document->failed = true;
        return NULL;
    }
    char *copy = fw_document_copy(document, text);
    free(text);
    return copy;
}

void fw_document_free(Document *document)
{
    while (document->pages != NULL) {
        struct Page *page = document->pages;
        document->pages = page->previous;
        free(page);
    }
    *document = (Document){0};
}

Node *fw_node_create(Document *document, NodeKind kind, Place place)
{
    Node *node = fw_document_allocate(document, 1, sizeof *node);
    if (node != NULL) {
        node->kind = kind;
        node->place = place;
    }
    return node;
}

void fw_node_append(Node *parent, Node *child)
{
    if (parent == NULL || child == NULL) {
        return;
    }
    child->parent = parent;
    child->next = NULL;
    *(parent->last == NULL ? &parent->first : &parent->last->next) = child;
    parent->last = child;
    parent->count++;
}

static Node *mapping_member(const Node *mapping, const char *key)
{
    const Gas *gas = mapping->count > 0 ? fw_gas_find(key) : NULL;
    for (Node *member = mapping->first; member != NULL; member = member->next) {
        if (strcmp(member->key, key) == 0 || (gas != NULL && gas == fw_gas_find(member->key))) {
            return member;
        }
    }
    return NULL;
}

static Node *list_entry(const Node *list, const char *key)
{
    long long index = 0;
    if (fw_number_parse_integer(key, &index)) {
        Node *entry = index >= 0 && (size_t)index < list->count ? list->first : NULL;
        while (entry != NULL && index-- > 0) {
            entry = entry->next;
        }
        return entry;
    }
    for (Node *entry = list->first; entry != NULL; entry = entry->next) {
        const Node *name = entry->kind == NODE_MAPPING ? mapping_member(entry, "name") : NULL;
        if (name != NULL && name->kind == NODE_TEXT && strcmp(name->text, key) == 0) {
            return entry;
        }
    }
    return NULL;
}

Node *fw_node_child(const Node *parent, const char *key)
{
    if (parent == NULL) {
        return NULL;
    }
    return parent->kind == NODE_MAPPING ? mapping_member(parent, key) : list_entry(parent, key);
}

const Node *fw_node_find(const Node *root, const char *key, const Node **nearest)
{
    const Node *node = root;
    const Node *reached = root;
    while (node != NULL && *key != '\0') {
        NodeName part;
        const size_t length = strcspn(key, ".");
        fw_format(part.text, sizeof part.text, "%.*s", (int)length, key);
        key += length + (key[length] == '.');
        node = fw_node_child(node, part.text);
        reached = node != NULL ? node : reached;
    }
    if (nearest != NULL) {
        *nearest = reached;
    }
    return node != NULL && node->kind != NODE_EMPTY ? node : NULL;
}

NodeName fw_node_name(const Node *node)
{
    NodeName name = {""};
    if (node->parent == NULL) {
        return name;
    }
    const NodeName above = fw_node_name(node->parent);
    const char *dot = above.text[0] == '\0' ? "" : ".";
    if (node->parent->kind == NODE_MAPPING) {
        fw_format(name.text, sizeof name.text, "%s%s%s", above.text, dot, node->key);
        return name;
    }
    size_t index = 0;
    for (const Node *entry = node->parent->first; entry != NULL && entry != node;
         entry = entry->next) {
        index++;
    }
    fw_format(name.text, sizeof name.text, "%s%s%zu", above.text, dot, index);
    return name;
}

fw_status fw_place_blame(Place place, fw_status status, fw_error *error)
{
    if (status != FW_BAD_INPUT || place.origin == NULL) {
        return status;
    }
    if (place.origin->kind == ORIGIN_FILE && place.line > 0) {
        fw_error_prefix(error, "%s:%zu: ", place.origin->name, place.line);
    } else {
        fw_error_prefix(error, "%s: ", place.origin->name);
    }
    return status;
}

fw_status fw_node_blame(const Node *node, fw_status status, fw_error *error)
{
    const Origin *origin = node->place.origin;
    if (status == FW_BAD_INPUT && node->parent != NULL &&
        (origin == NULL || origin->kind != ORIGIN_OPTION)) {
        const NodeName name = fw_node_name(node);
        fw_error_prefix(error, "%s: ", name.text);
    }
    return fw_place_blame(node->place, status, error);
}
