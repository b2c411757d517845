/* HITRAN's files of collision-induced absorption (Karman et al. 2019): each header is followed by
 * rows of wavenumber and coefficient, and sometimes an uncertainty. */
#include <math.h>
#include <string.h>

#include "absorption/continua/table_set.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"

/* cm5/molecule2. Real values stay below 1e-38; the same in cm-1 amagat-2 are 7e38 times larger. */
#define LARGEST_COEFFICIENT 1e-30

/* Hydrogen's name may say how its spin states are mixed: "eq-H2 -- eq-H2", "n-H2 -- He". */
static const char *next_partner(char **cursor)
{
    const char *word = fw_word_next(cursor, "- ");
    if (word != NULL && (strcmp(word, "eq") == 0 || strcmp(word, "n") == 0)) {
        word = fw_word_next(cursor, "- ");
    }
    if (word == NULL) {
        return NULL;
    }
    return fw_word_equal(word, AIR_PARTNER) ? AIR_PARTNER : fw_gas_canonical(word);
}

/* O2-N2 and N2-O2 are one pair, so the names are put in one order, with air last. */
static bool name_pair(const SetHeader *header, TableSet *set)
{
    char name[sizeof header->name];
    memcpy(name, header->name, sizeof name);
    char *cursor = name;
    const char *first = next_partner(&cursor);
    const char *second = next_partner(&cursor);
    if (first == NULL || second == NULL || next_partner(&cursor) != NULL) {
        return false;
    }
    const bool swap = strcmp(first, AIR_PARTNER) == 0 ||
                      (strcmp(second, AIR_PARTNER) != 0 && strcmp(first, second) > 0);
    (void)fw_format(set->gas, sizeof set->gas, "%s", swap ? second : first);
    (void)fw_format(set->partner, sizeof set->partner, "%s", swap ? first : second);
    return true;
}

static bool parse_row(char *text, double *wavenumber, double *coefficient)
{
    const char *first = fw_word_next(&text, " \t");
    const char *second = fw_word_next(&text, " \t");
    (void)fw_word_next(&text, " \t"); /* the uncertainty */
    return second != NULL && fw_word_next(&text, " \t") == NULL &&
           fw_number_parse(first, wavenumber) &&
           fw_number_parse_field(second, strlen(second), coefficient);
}

static fw_status add_row(char *text, DoubleArray *wavenumbers, DoubleArray *values, fw_error *error)
{
    double wavenumber = 0.0;
    double coefficient = 0.0;
    if (!parse_row(text, &wavenumber, &coefficient)) {
        return BAD_INPUT(error, "expected a wavenumber and a coefficient; the row is damaged, the "
                                "set has fewer rows than its header says, or this is no .cia file");
    }
    if (fabs(coefficient) > LARGEST_COEFFICIENT) {
        return BAD_INPUT(error,
                         "the coefficient %s is far too large for cm5/molecule2; the file is cut "
                         "short or in another unit (divide cm-1 amagat-2 by 7.219e38)",
                         fw_number_text(coefficient).text);
    }
    const size_t count = wavenumbers->count;
    const double previous = count > 0 ? wavenumbers->values[count - 1] : 0.0;
    if (wavenumber < previous || wavenumber > MAX_WAVENUMBER) {
        return BAD_INPUT(error, "wavenumbers must ascend within 0 to %s cm-1, but %s follows %s",
                         fw_number_text(MAX_WAVENUMBER).text, fw_number_text(wavenumber).text,
                         fw_number_text(previous).text);
    }
    if (count > 0 && wavenumber - previous < 1e-9) {
        return FW_OK; /* rounding repeats a wavenumber; the first row stands */
    }
    TRY(fw_doubles_push(wavenumbers, wavenumber, error));
    return fw_doubles_push(values, coefficient, error);
}

static fw_status read_rows(TextReader *reader, const SetHeader *header, const char *header_text,
                           TableSet *set, DoubleArray *wavenumbers, DoubleArray *values,
                           fw_error *error)
{
    (void)header_text;
    if (!name_pair(header, set)) {
        return BAD_INPUT(error,
                         "%s:%zu: \"%s\" is not a pair of gases such as N2-N2; if the file holds "
                         "cross-sections, list it under cross_sections",
                         fw_text_name(reader), header->line_number, header->name);
    }
    for (size_t row = 0; row < header->count; row++) {
        TextLine line;
        TRY(fw_set_line_next(reader, header, row, &line, error));
        const fw_status status = add_row(line.text, wavenumbers, values, error);
        if (status != FW_OK) {
            fw_error_prefix(error, "%s:%zu: ", fw_text_name(reader), line.number);
            return status;
        }
    }
    return FW_OK;
}

fw_status fw_cia_read(TextReader *reader, TableSets *sets, fw_error *error)
{
    return fw_table_sets_read(reader, "a HITRAN .cia file", read_rows, sets, error);
}
