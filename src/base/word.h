/* Small helpers for words and names. None depends on the locale. */
#ifndef FARWING_BASE_WORD_H
#define FARWING_BASE_WORD_H

#include <stdbool.h>
#include <stddef.h>

static inline bool fw_is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool fw_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char fw_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* These three ignore the case of ASCII letters. */
bool fw_word_equal(const char *a, const char *b);
bool fw_word_starts(const char *text, const char *prefix);
bool fw_word_ends(const char *text, const char *suffix);

/* Whether a word in lower case is one of these blank-separated words, whatever their case. */
bool fw_word_listed(const char *word, const char *words);

/* Cuts blanks and no-break spaces from both ends, in place, and returns the new start. */
char *fw_word_trim(char *text);

/* Returns the next run of characters outside `separators`, ended in place, or null at the end. */
char *fw_word_next(char **cursor, const char *separators);

/* Finds what a mistyped word was meant to be:
 *     Nearest nearest = {.word = key};
 *     for (...) fw_nearest_offer(&nearest, known[i]);
 * `best` stays null unless some candidate is close enough to suggest. */
typedef struct {
    const char *word;
    const char *best;
    size_t distance;
} Nearest;

void fw_nearest_offer(Nearest *nearest, const char *candidate);

/* Adds a word to a list such as "Pa, hPa, atm" in `list`, which starts empty, if there is room. */
void fw_word_list_add(char *list, size_t size, const char *word);

#endif
