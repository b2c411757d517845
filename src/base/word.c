#include "base/word.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST_COMPARED = 63
};

static const char NO_BREAK_SPACE[] = "\xC2\xA0";

bool fw_word_starts(const char *text, const char *prefix)
{
    for (; *prefix != '\0'; text++, prefix++) {
        if (fw_lower(*text) != fw_lower(*prefix)) {
            return false;
        }
    }
    return true;
}

bool fw_word_equal(const char *a, const char *b)
{
    return fw_word_starts(a, b) && a[strlen(b)] == '\0';
}

bool fw_word_ends(const char *text, const char *suffix)
{
    const size_t length = strlen(text);
    const size_t wanted = strlen(suffix);
    return length >= wanted && fw_word_starts(text + length - wanted, suffix);
}

bool fw_word_listed(const char *word, const char *words)
{
    for (;; words++) {
        const char *rest = word;
        for (; *rest != '\0' && *rest == fw_lower(*words); rest++) {
            words++;
        }
        if (*rest == '\0' && (*words == ' ' || *words == '\0')) {
            return true;
        }
        words = strchr(words, ' ');
        if (words == NULL) {
            return false;
        }
    }
}

char *fw_word_trim(char *text)
{
    while (fw_is_blank(*text) || fw_word_starts(text, NO_BREAK_SPACE)) {
        text += fw_is_blank(*text) ? 1 : 2;
    }
    size_t length = strlen(text);
    while (length > 0) {
        if (fw_is_blank(text[length - 1])) {
            length -= 1;
        } else if (length > 1 && fw_word_starts(text + length - 2, NO_BREAK_SPACE)) {
            length -= 2;
        } else {
            break;
        }
    }
    text[length] = '\0';
    return text;
}

char *fw_word_next(char **cursor, const char *separators)
{
    char *word = *cursor + strspn(*cursor, separators);
    char *end = word + strcspn(word, separators);
    *cursor = *end == '\0' ? end : end + 1;
    *end = '\0';
    return word == end ? NULL : word;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours (Damerau 1964), ignoring case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    unsigned char cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                const size_t change = fw_lower(a[i - 1]) == fw_lower(b[j - 1]) ? 0 : 1;
                best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = smaller(best, cost[i - 1][j - 1] + change);
            }
            if (i > 1 && j > 1 && fw_lower(a[i - 1]) == fw_lower(b[j - 2]) &&
                fw_lower(a[i - 2]) == fw_lower(b[j - 1])) {
                best = smaller(best, cost[i - 2][j - 2] + 1U);
            }
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[a_length][b_length];
}

void fw_nearest_offer(Nearest *nearest, const char *candidate)
{
    const size_t typed = strlen(nearest->word);
    const size_t known = strlen(candidate);
    if (typed == 0 || typed > LONGEST_COMPARED || known > LONGEST_COMPARED) {
        return;
    }
    const size_t shorter = smaller(typed, known);
    const size_t allowed = 1 + shorter / 4;
    const size_t gap = typed + known - 2 * shorter;
    const size_t distance =
        gap > allowed ? gap : edit_distance(nearest->word, typed, candidate, known);
    const bool close = distance <= allowed && distance < typed;
    const bool shares_start = shorter >= 4 && (fw_word_starts(candidate, nearest->word) ||
                                               fw_word_starts(nearest->word, candidate));
    /* In half edits: a shortened word ranks between one slip and two. */
    const size_t rank = shares_start ? smaller(2 * distance, 3) : 2 * distance;
    if ((close || shares_start) && (nearest->best == NULL || rank < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = rank;
    }
}

void fw_word_list_add(char *list, size_t size, const char *word)
{
    const size_t used = strlen(list);
    const char *separator = used > 0 ? ", " : "";
    if (used + strlen(separator) + strlen(word) < size) {
        (void)snprintf(list + used, size - used, "%s%s", separator, word);
    }
}
