#include "profiles/formats/spreadsheet_cell.h"

#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"

enum {
    LONGEST_NUMBER = 64
};

/* Removes the quotes from the text at `cell`, and returns where reading goes on. What is left
 * over is blanked, for trimming. */
static char *unquote(char *cell)
{
    char *from = cell + 1;
    char *to = cell;
    while (*from != '\0' && (*from != '"' || from[1] == '"')) {
        from += *from == '"';
        *to++ = *from++;
    }
    from += *from == '"';
    memset(to, ' ', (size_t)(from - to));
    return from;
}

/* The end of a cell that blanks delimit. Blanks before or inside brackets do not end it. */
static char *end_of_word(char *text)
{
    bool bracketed = false;
    for (; *text != '\0'; text++) {
        if (*text == '[' || *text == '(' || *text == ']' || *text == ')') {
            bracketed = *text == '[' || *text == '(';
        } else if (fw_is_blank(*text) && !bracketed) {
            char *next = text + strspn(text, " \t");
            if (*next != '[' && *next != '(') {
                break;
            }
            text = next - 1;
        }
    }
    return text;
}

size_t fw_cells_split(char *line, char separator, char **cells, size_t limit)
{
    /* A row of bracketed units has no words for them to stay with. */
    const char first = line[strspn(line, " \t")];
    const bool only_units = first == '[' || first == '(';
    size_t count = 0;
    while (line != NULL) {
        line += strspn(line, separator == ' ' ? " \t" : " ");
        if (separator == ' ' && *line == '\0') {
            break;
        }
        char *rest = *line == '"' ? unquote(line) : line;
        char *end = separator != ' ' ? strchrnul(rest, separator)
                    : only_units     ? rest + strcspn(rest, " \t")
                                     : end_of_word(rest);
        char *next = *end != '\0' ? end + 1 : NULL;
        *end = '\0';
        char *cell = fw_word_trim(line);
        if (count < limit) {
            cells[count++] = cell;
        } else if (*cell != '\0') {
            return limit + 1;
        }
        line = next;
    }
    return count;
}

static bool starts_group(const char *text)
{
    return fw_is_digit(text[0]) && fw_is_digit(text[1]) && fw_is_digit(text[2]) &&
           !fw_is_digit(text[3]);
}

/* Copies the cell without the spaces and apostrophes that group digits. False if it is too long. */
static bool copy_ungrouped(const char *cell, char number[LONGEST_NUMBER])
{
    static const char *const spacers[] = {" ", "'", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x99"};
    size_t length = 0;
    while (*cell != '\0' && length + 1 < LONGEST_NUMBER) {
        for (size_t n = 0; !fw_is_digit(*cell) && n < COUNT_OF(spacers); n++) {
            if (length > 0 && fw_is_digit(number[length - 1]) && fw_word_starts(cell, spacers[n]) &&
                starts_group(cell + strlen(spacers[n]))) {
                cell += strlen(spacers[n]);
            }
        }
        number[length++] = *cell++;
    }
    number[length] = '\0';
    return *cell == '\0';
}

/* Whether the mark can be one that groups thousands: one to three digits before it, not starting
 * with zero, then threes up to the end or to the other mark. */
static bool can_group(const char *number, char mark)
{
    number += *number == '-' || *number == '+';
    const size_t lead = strspn(number, "0123456789");
    if (lead == 0 || lead > 3 || *number == '0' || number[lead] != mark) {
        return false;
    }
    number += lead;
    while (*number == mark && starts_group(number + 1)) {
        number += 4;
    }
    return *number == '\0' || (*number == (mark == ',' ? '.' : ',') && !strchr(number, mark));
}

/* The decimal mark that the number itself shows: '.', ',', '?' if it may be either, or 0. */
static char own_mark(const char *number)
{
    const char *point = strrchr(number, '.');
    const char *comma = strrchr(number, ',');
    if (point != NULL && comma != NULL) {
        return point > comma ? '.' : ',';
    }
    const char *mark = point != NULL ? point : comma;
    if (mark == NULL) {
        return 0;
    }
    if (!can_group(number, *mark)) {
        return *mark;
    }
    const char other = *mark == '.' ? ',' : '.';
    return strchr(number, *mark) == mark ? '?' : other;
}

static bool parse_with_mark(const char *number, char mark, double *value)
{
    const char grouping = mark == ',' ? '.' : ',';
    if (strchr(number, grouping) != NULL && !can_group(number, grouping)) {
        return false;
    }
    char plain[LONGEST_NUMBER];
    size_t length = 0;
    for (; *number != '\0'; number++) {
        if (*number != grouping) {
            plain[length++] = *number == ',' ? '.' : *number;
        }
    }
    plain[length] = '\0';
    return fw_number_parse(plain, value);
}

void fw_cell_note_marks(const char *cell, DecimalMarks *marks)
{
    char number[LONGEST_NUMBER];
    double value;
    if (copy_ungrouped(cell, number)) {
        const char mark = own_mark(number);
        bool *seen = mark == '.' ? &marks->point : mark == ',' ? &marks->comma : NULL;
        if (seen != NULL && !*seen) {
            *seen = parse_with_mark(number, mark, &value);
        }
    }
}

static bool means_missing(const char *cell)
{
    static const char *const words[] = {"",     "NA", "N/A", "#N/A", "NaN", "-NaN",    "null",
                                        "none", "M",  "-",   "--",   "—",   "missing", "–"};
    for (size_t n = 0; n < COUNT_OF(words); n++) {
        if (fw_word_equal(cell, words[n])) {
            return true;
        }
    }
    return cell[strspn(cell, "/")] == '\0';
}

CellKind fw_cell_read(const char *cell, DecimalMarks marks, double *value)
{
    char number[LONGEST_NUMBER];
    if (!copy_ungrouped(cell, number)) {
        return CELL_TEXT;
    }
    char mark = own_mark(number);
    if (mark == '?') {
        if (marks.point == marks.comma && (marks.comma || strchr(number, ',') != NULL)) {
            return CELL_AMBIGUOUS;
        }
        mark = marks.comma ? ',' : '.';
    }
    if (parse_with_mark(number, mark, value)) {
        return CELL_NUMBER;
    }
    return means_missing(cell) ? CELL_MISSING : CELL_TEXT;
}
