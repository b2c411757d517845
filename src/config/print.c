/* A tree to YAML that people can read, and that parsers of YAML 1.1 and 1.2 take alike. */
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "config/document.h"

enum {
    WRAP_COLUMN = 88
};

static bool is_letter(char c)
{
    return fw_lower(c) >= 'a' && fw_lower(c) <= 'z';
}

static bool reads_back_as_text(const char *text)
{
    static const char *const special[] = {"y",   "n",    "yes",   "no",  "on",
                                          "off", "true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(special); i++) {
        if (fw_word_equal(text, special[i])) {
            return false;
        }
    }
    for (const char *c = text; *c != '\0'; c++) {
        if (!is_letter(*c) && !fw_is_digit(*c) && strchr("/._-+", *c) == NULL) {
            return false;
        }
    }
    return is_letter(text[0]) || text[0] == '/';
}

/* The length in bytes of a character that YAML takes as a control or a line break, else 0. */
static size_t special_character(const unsigned char *c, unsigned *code)
{
    if (c[0] < 0x20 || c[0] == 0x7F || c[0] == '"' || c[0] == '\\') {
        *code = c[0];
        return 1;
    }
    if (c[0] == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0) {
        *code = c[1];
        return 2;
    }
    if ((c[0] & 0xF0U) == 0xE0 && c[1] != 0 && c[2] != 0) {
        *code = (c[0] & 0x0FU) << 12 | (c[1] & 0x3FU) << 6 | (c[2] & 0x3FU);
        return *code == 0x2028 || *code == 0x2029 || *code == 0xFEFF || *code >= 0xFFFE ? 3 : 0;
    }
    return 0;
}

static void print_text(const char *text, TextBuffer *buffer)
{
    if (reads_back_as_text(text)) {
        fw_buffer_add(buffer, "%s", text);
        return;
    }
    fw_buffer_add(buffer, "\"");
    while (*text != '\0') {
        unsigned code = 0;
        const size_t length = special_character((const unsigned char *)text, &code);
        if (length > 0) {
            fw_buffer_add(buffer, "\\u%04X", code);
            text += length;
        } else {
            fw_buffer_add(buffer, "%c", *text++);
        }
    }
    fw_buffer_add(buffer, "\"");
}

static size_t column(const TextBuffer *buffer)
{
    size_t start = buffer->length;
    while (start > 0 && buffer->text[start - 1] != '\n') {
        start--;
    }
    return buffer->length - start;
}

static void print_flow(const Node *node, TextBuffer *buffer)
{
    if (node->kind == NODE_TEXT) {
        if (node->quoted) {
            print_text(node->text, buffer);
        } else {
            fw_buffer_add(buffer, "%s", node->text);
        }
        return;
    }
    const bool mapping = node->kind == NODE_MAPPING;
    fw_buffer_add(buffer, mapping ? "{" : "[");
    for (const Node *child = node->first; child != NULL; child = child->next) {
        if (child != node->first) {
            fw_buffer_add(buffer, column(buffer) > WRAP_COLUMN ? ",\n      " : ", ");
        }
        if (mapping) {
            print_text(child->key, buffer);
            fw_buffer_add(buffer, ": ");
        }
        print_flow(child, buffer);
    }
    fw_buffer_add(buffer, mapping ? "}" : "]");
}

void fw_document_print(const Node *root, TextBuffer *buffer)
{
    for (const Node *member = root->first; member != NULL; member = member->next) {
        fw_buffer_add(buffer, "%s:", member->key);
        if (member->first != NULL && member->first->kind == NODE_MAPPING) {
            for (const Node *entry = member->first; entry != NULL; entry = entry->next) {
                fw_buffer_add(buffer, "\n  ");
                if (member->kind == NODE_MAPPING) {
                    print_text(entry->key, buffer);
                }
                fw_buffer_add(buffer, member->kind == NODE_MAPPING ? ": " : "- ");
                print_flow(entry, buffer);
            }
        } else {
            fw_buffer_add(buffer, " ");
            print_flow(member, buffer);
        }
        fw_buffer_add(buffer, "\n");
    }
}
