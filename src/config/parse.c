/* YAML to a tree. All scalars stay text, so that `NO` is a gas and `1e-3` a number where the key
 * says so. Events are taken one at a time, so a limit stops the work as soon as it is passed. */
#include <string.h>
#include <yaml.h>

#include "base/limits.h"
#include "base/word.h"
#include "config/document.h"

typedef struct {
    const char *name;
    const Node *node;
} Anchor;

typedef struct {
    Document *document;
    const Origin *origin;
    const char *text;
    yaml_parser_t yaml;
    yaml_event_t event; /* the current one */
    Anchor *anchors;
    size_t anchor_count, alias_count;
    size_t node_count, text_bytes; /* with aliases expanded */
    fw_error *error;
} Parser;

static Place here(const Parser *parser)
{
    return (Place){parser->origin, parser->event.start_mark.line + 1};
}

static size_t line_at_offset(const char *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset && text[i] != '\0'; i++) {
        line += text[i] == '\n';
    }
    return line;
}

static bool line_has_tab(const char *text, size_t line)
{
    for (; *text != '\0' && line > 0; text++) {
        if (line == 1 && *text == '\t') {
            return true;
        }
        line -= *text == '\n';
    }
    return false;
}

/* libyaml counts characters, not bytes. */
static bool is_quote_at(const char *text, size_t index)
{
    for (; *text != '\0' && index > 0; index -= (*text & 0xC0) != 0x80) {
        text++;
    }
    return *text == '"' || *text == '\'';
}

static fw_status refuse_syntax(const Parser *parser)
{
    const yaml_parser_t *yaml = &parser->yaml;
    if (yaml->error == YAML_MEMORY_ERROR || yaml->problem == NULL) {
        return OUT_OF_MEMORY(parser->error);
    }
    if (yaml->error == YAML_READER_ERROR) {
        const Place place = {parser->origin, line_at_offset(parser->text, yaml->problem_offset)};
        return REFUSE_AT(place, parser->error, "not valid YAML: %s", yaml->problem);
    }
    const Place place = {parser->origin, yaml->problem_mark.line + 1};
    const char *context = yaml->context == NULL ? "" : yaml->context;
    const char *remedy = "check the indentation, the brackets and the blank after each colon";
    if (line_has_tab(parser->text, place.line)) {
        remedy = "indent with spaces, not tabs";
    } else if (strstr(parser->text, "\xC2\xA0") != NULL) {
        remedy = "the text has no-break spaces, as from a web page; replace them with plain ones";
    } else if (strstr(parser->text, "```") != NULL) {
        remedy = "remove the ``` lines";
    } else if (yaml->error == YAML_SCANNER_ERROR &&
               is_quote_at(parser->text, yaml->context_mark.index)) {
        remedy = "close each quote, and put text with backslashes in single quotes";
    }
    if (yaml->context != NULL && yaml->context_mark.line != yaml->problem_mark.line &&
        parser->origin->kind == ORIGIN_FILE) {
        return REFUSE_AT(place, parser->error, "not valid YAML: %s %s from line %zu; %s",
                         yaml->problem, context, yaml->context_mark.line + 1, remedy);
    }
    return REFUSE_AT(place, parser->error, "not valid YAML: %s; %s", yaml->problem, remedy);
}

static fw_status advance(Parser *parser)
{
    yaml_event_delete(&parser->event);
    return yaml_parser_parse(&parser->yaml, &parser->event) ? FW_OK : refuse_syntax(parser);
}

static fw_status new_node(Parser *parser, NodeKind kind, const char *text, int depth, Node **node)
{
    if (depth > MAX_YAML_DEPTH) {
        return REFUSE_AT(here(parser), parser->error,
                         "values are nested deeper than the limit of %d levels", MAX_YAML_DEPTH);
    }
    parser->text_bytes += text == NULL ? 0 : strlen(text);
    if (++parser->node_count > MAX_YAML_NODES || parser->text_bytes > MAX_CONFIG_BYTES) {
        return REFUSE_AT(here(parser), parser->error,
                         "with its aliases expanded, the configuration is past the limit of %zu "
                         "values or %zu MiB",
                         MAX_YAML_NODES, MAX_CONFIG_BYTES >> 20);
    }
    *node = fw_node_create(parser->document, kind, here(parser));
    if (*node == NULL) {
        return OUT_OF_MEMORY(parser->error);
    }
    (*node)->text = text;
    return FW_OK;
}

static fw_status copy_tree(Parser *parser, const Node *original, int depth, Node **copy)
{
    parser->text_bytes += original->key == NULL ? 0 : strlen(original->key);
    TRY(new_node(parser, original->kind, original->text, depth, copy));
    for (const Node *child = original->first; child != NULL; child = child->next) {
        Node *child_copy = NULL;
        TRY(copy_tree(parser, child, depth + 1, &child_copy));
        child_copy->key = child->key;
        child_copy->place = child->place;
        fw_node_append(*copy, child_copy);
    }
    return FW_OK;
}

static fw_status parse_alias(Parser *parser, int depth, Node **node)
{
    const char *name = (const char *)parser->event.data.alias.anchor;
    if (++parser->alias_count > MAX_YAML_ALIASES) {
        return REFUSE_AT(here(parser), parser->error, "more aliases than the limit of %d",
                         MAX_YAML_ALIASES);
    }
    for (size_t i = parser->anchor_count; i-- > 0;) {
        if (strcmp(parser->anchors[i].name, name) == 0) {
            return copy_tree(parser, parser->anchors[i].node, depth, node);
        }
    }
    return REFUSE_AT(here(parser), parser->error,
                     "the alias *%.80s has no finished anchor before it; put text that starts "
                     "with * in quotes",
                     name);
}

static fw_status scalar_text(Parser *parser, const char **text)
{
    const char *value = (const char *)parser->event.data.scalar.value;
    if (strlen(value) != parser->event.data.scalar.length) {
        return REFUSE_AT(here(parser), parser->error, "text holds a zero byte");
    }
    char *copy = fw_document_copy(parser->document, value);
    if (copy == NULL) {
        return OUT_OF_MEMORY(parser->error);
    }
    /* Text pasted from a web page can end in no-break spaces, which YAML keeps. */
    *text = parser->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE ? fw_word_trim(copy) : copy;
    return FW_OK;
}

static fw_status parse_scalar(Parser *parser, int depth, Node **node)
{
    const char *text = NULL;
    TRY(scalar_text(parser, &text));
    const bool empty = parser->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                       (*text == '\0' || strcmp(text, "~") == 0 || fw_word_equal(text, "null"));
    return new_node(parser, empty ? NODE_EMPTY : NODE_TEXT, text, depth, node);
}

static fw_status parse_node(Parser *parser, int depth, Node **node);

static fw_status parse_list(Parser *parser, int depth, Node **list)
{
    TRY(new_node(parser, NODE_LIST, NULL, depth, list));
    TRY(advance(parser));
    while (parser->event.type != YAML_SEQUENCE_END_EVENT) {
        Node *entry = NULL;
        TRY(parse_node(parser, depth + 1, &entry));
        fw_node_append(*list, entry);
        TRY(advance(parser));
    }
    return FW_OK;
}

static const Node *member_named(const Node *mapping, const char *key)
{
    const Node *member = mapping->first;
    while (member != NULL && strcmp(member->key, key) != 0) {
        member = member->next;
    }
    return member;
}

static fw_status add_member(const Parser *parser, Node *mapping, Node *member)
{
    if (mapping->count == MAX_YAML_KEYS) {
        return REFUSE_AT(member->place, parser->error,
                         "more keys in one mapping than the limit of %d", MAX_YAML_KEYS);
    }
    fw_node_append(mapping, member);
    return FW_OK;
}

/* The merge key `<<` supplies the members that a mapping does not have itself. */
static fw_status merge(const Parser *parser, Node *mapping, const Node *source)
{
    if (source->kind != NODE_MAPPING && source->kind != NODE_LIST) {
        return REFUSE_AT(source->place, parser->error, "<< takes a mapping, or a list of them");
    }
    for (Node *child = source->first, *next = NULL; child != NULL; child = next) {
        next = child->next;
        if (source->kind == NODE_LIST) {
            TRY(merge(parser, mapping, child));
        } else if (member_named(mapping, child->key) == NULL) {
            TRY(add_member(parser, mapping, child));
        }
    }
    return FW_OK;
}

static fw_status parse_member(Parser *parser, int depth, Node **member)
{
    const Place place = here(parser);
    if (parser->event.type != YAML_SCALAR_EVENT) {
        return REFUSE_AT(place, parser->error, "a key must be a plain word");
    }
    const char *key = NULL;
    TRY(scalar_text(parser, &key));
    TRY(advance(parser));
    TRY(parse_node(parser, depth, member));
    (*member)->key = key;
    (*member)->place = place;
    return FW_OK;
}

static fw_status parse_mapping(Parser *parser, int depth, Node **mapping)
{
    const Node *merged = NULL;
    TRY(new_node(parser, NODE_MAPPING, NULL, depth, mapping));
    TRY(advance(parser));
    while (parser->event.type != YAML_MAPPING_END_EVENT) {
        Node *member = NULL;
        TRY(parse_member(parser, depth + 1, &member));
        const bool merges = strcmp(member->key, "<<") == 0;
        const Node *earlier = merges ? merged : member_named(*mapping, member->key);
        if (earlier != NULL) {
            return REFUSE_AT(member->place, parser->error,
                             "the key \"%.80s\" is given twice, first on line %zu; keep one",
                             member->key, earlier->place.line);
        }
        if (merges) {
            merged = member;
        } else {
            TRY(add_member(parser, *mapping, member));
        }
        TRY(advance(parser));
    }
    return merged == NULL ? FW_OK : merge(parser, *mapping, merged);
}

/* Keeps a copy, since merging takes the anchored node's members away. */
static fw_status add_anchor(Parser *parser, const char *name, const Node *node)
{
    if (parser->anchor_count == MAX_YAML_ALIASES) {
        return REFUSE_AT(node->place, parser->error, "more anchors than the limit of %d",
                         MAX_YAML_ALIASES);
    }
    if (parser->anchors == NULL) {
        parser->anchors = fw_document_allocate(parser->document, MAX_YAML_ALIASES, sizeof(Anchor));
    }
    if (parser->anchors == NULL || name == NULL) {
        return OUT_OF_MEMORY(parser->error);
    }
    Node *copy = NULL;
    TRY(copy_tree(parser, node, 0, &copy));
    parser->anchors[parser->anchor_count++] = (Anchor){name, copy};
    return FW_OK;
}

/* Starts at the node's first event, and ends at its last. */
static fw_status parse_node(Parser *parser, int depth, Node **node)
{
    const yaml_event_t *event = &parser->event;
    const yaml_char_t *anchor = NULL;
    fw_status (*parse)(Parser *, int, Node **) = parse_alias;
    if (event->type == YAML_SCALAR_EVENT) {
        anchor = event->data.scalar.anchor;
        parse = parse_scalar;
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        anchor = event->data.sequence_start.anchor;
        parse = parse_list;
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        anchor = event->data.mapping_start.anchor;
        parse = parse_mapping;
    } else if (event->type != YAML_ALIAS_EVENT) {
        return REFUSE_AT(here(parser), parser->error, "not valid YAML: a value is missing");
    }
    const bool anchored = anchor != NULL;
    const char *name = anchored ? fw_document_copy(parser->document, (const char *)anchor) : NULL;
    TRY(parse(parser, depth, node));
    return anchored ? add_anchor(parser, name, *node) : FW_OK;
}

static fw_status parse_stream(Parser *parser, Node **tree)
{
    TRY(advance(parser));
    TRY(new_node(parser, NODE_EMPTY, "", 0, tree));
    TRY(advance(parser));
    while (parser->event.type == YAML_DOCUMENT_START_EVENT) {
        const Place start = here(parser);
        Node *node = NULL;
        TRY(advance(parser));
        TRY(parse_node(parser, 0, &node));
        if ((*tree)->kind == NODE_EMPTY) {
            *tree = node;
        } else if (node->kind != NODE_EMPTY) {
            return REFUSE_AT(start, parser->error,
                             "a second document starts here; remove the --- line");
        }
        TRY(advance(parser)); /* to the document's end */
        TRY(advance(parser));
    }
    return FW_OK;
}

fw_status fw_document_parse(Document *document, const Origin *origin, const char *text, Node **tree,
                            fw_error *error)
{
    Parser parser = {.document = document, .origin = origin, .text = text, .error = error};
    if (!yaml_parser_initialize(&parser.yaml)) {
        return OUT_OF_MEMORY(error);
    }
    yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)text, strlen(text));
    const fw_status status = parse_stream(&parser, tree);
    yaml_event_delete(&parser.event);
    yaml_parser_delete(&parser.yaml);
    return status;
}
