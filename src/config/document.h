/* A configuration as a tree of text, in which every value remembers where it was given.
 *
 *     parse.c: YAML -> tree      setting.c: --set edits the tree      keys.c: tree <-> Config
 *     resolve.c: defaults and checks across keys                      print.c: tree -> YAML */
#ifndef FARWING_CONFIG_DOCUMENT_H
#define FARWING_CONFIG_DOCUMENT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/array.h"
#include "base/error.h"
#include "config/config.h"

typedef enum {
    ORIGIN_FILE,    /* messages give its name, the line and the key */
    ORIGIN_SETTING, /* its name and the key */
    ORIGIN_OPTION   /* its name alone, since the user never typed the key */
} OriginKind;

typedef struct {
    OriginKind kind;
    const char *name;
    const char *folder; /* where relative paths start; null for the working folder */
} Origin;

typedef struct {
    const Origin *origin;
    size_t line; /* from 1; 0 for the file as a whole */
} Place;

typedef enum {
    NODE_EMPTY, /* null, or no value at all */
    NODE_TEXT,
    NODE_LIST,
    NODE_MAPPING
} NodeKind;

typedef struct Node {
    NodeKind kind;
    Place place;
    const char *key;  /* of a mapping's member */
    const char *text; /* of NODE_TEXT */
    bool quoted;      /* the text must not be taken for anything but text when it is printed */
    size_t count;     /* of children */
    struct Node *first, *last, *next, *parent;
} Node;

/* Owns the tree, and all memory of the Config that is read from it. Starts zeroed. */
typedef struct Document {
    Node *root;
    struct Page *pages;
    bool failed; /* memory ran out at some time */
} Document;

/* Zeroed memory that lasts as long as the document; null if there is none. */
void *fw_document_allocate(Document *document, size_t count, size_t size);
char *fw_document_copy(Document *document, const char *text);
/* Copies and frees text from the heap, which may be null. */
char *fw_document_adopt(Document *document, char *text);
void fw_document_free(Document *document);

Node *fw_node_create(Document *document, NodeKind kind, Place place);
/* Does nothing if either is null. */
void fw_node_append(Node *parent, Node *child);

/* A mapping's member by its key, where a gas may have any of its names; or a list's entry by its
 * number from 0 or its `name`. Null if there is none, or if `parent` is null. */
Node *fw_node_child(const Node *parent, const char *key);
/* Follows a dotted key, and gives null unless it ends at a value. `nearest`, if not null, receives
 * the last node on the way. */
const Node *fw_node_find(const Node *root, const char *key, const Node **nearest);

typedef struct {
    char text[256];
} NodeName;

/* The dotted key, such as "paths.1.angle". */
NodeName fw_node_name(const Node *node);

/* Both put the place before the message if the status is FW_BAD_INPUT, and pass the status on. The
 * second names the key as well. */
fw_status fw_place_blame(Place place, fw_status status, fw_error *error);
fw_status fw_node_blame(const Node *node, fw_status status, fw_error *error);

#define REFUSE(node, error, ...)                                                                   \
    ((void)fw_node_blame(node, BAD_INPUT(error, __VA_ARGS__), error), FW_BAD_INPUT)
#define REFUSE_AT(place, error, ...)                                                               \
    ((void)fw_place_blame(place, BAD_INPUT(error, __VA_ARGS__), error), FW_BAD_INPUT)

/* Reads UTF-8 YAML into a new tree, with aliases and merge keys expanded. */
fw_status fw_document_parse(Document *document, const Origin *origin, const char *text, Node **tree,
                            fw_error *error);
/* Edits the document's tree. */
fw_status fw_document_set(Document *document, const Setting *setting, fw_error *error);
/* Prints a mapping as YAML, one member a line. */
void fw_document_print(const Node *root, TextBuffer *buffer);

#endif
