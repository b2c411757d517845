#include "absorption/continua/table_set.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"

enum {
    FIELD_LOW,
    FIELD_HIGH,
    FIELD_COUNT,
    FIELD_TEMPERATURE,
    FIELD_PRESSURE,
    FIELDS,
    HEADER_SIZE = 160 /* the 100 characters of a header, with room for blanks and accents */
};

/* Where the name ends, and then each field. */
static const size_t field_ends[][FIELDS + 1] = {
    [HEADER_CURRENT] = {20, 30, 40, 47, 54, 60},
    [HEADER_OLD] = {10, 20, 30, 40, 50, 60},
};

static bool fill_header(const char *name, const double field[FIELDS], SetHeader *header)
{
    const double count = field[FIELD_COUNT];
    double number = 0.0;
    if (name[0] == '\0' || strlen(name) >= sizeof header->name || fw_number_parse(name, &number) ||
        count < 0.0 || count > 1e15 || count != floor(count)) {
        return false;
    }
    memcpy(header->name, name, strlen(name) + 1);
    header->low = field[FIELD_LOW];
    header->high = field[FIELD_HIGH];
    header->count = (size_t)count;
    header->temperature = field[FIELD_TEMPERATURE];
    header->pressure = field[FIELD_PRESSURE];
    return true;
}

static bool parse_columns(const TextLine *line, HeaderLayout layout, SetHeader *header)
{
    const size_t *ends = field_ends[layout];
    double field[FIELDS] = {0};
    for (int i = 0; i < FIELDS; i++) {
        if (line->length < ends[i + 1] ||
            !fw_number_parse_field(line->text + ends[i], ends[i + 1] - ends[i], &field[i])) {
            if (i != FIELD_PRESSURE) {
                return false;
            }
            field[i] = 0.0;
        }
    }
    char name[GAS_NAME_SIZE] = {0};
    memcpy(name, line->text, ends[0]);
    header->layout = layout;
    return fill_header(fw_word_trim(name), field, header);
}

static bool parse_words(const TextLine *line, SetHeader *header)
{
    char copy[HEADER_SIZE];
    (void)fw_format(copy, sizeof copy, "%s", line->text);
    char *cursor = copy;
    const char *name = fw_word_next(&cursor, " \t");
    double field[FIELDS] = {0};
    for (int i = 0; i < FIELDS; i++) {
        const char *word = fw_word_next(&cursor, " \t");
        if ((word == NULL || !fw_number_parse(word, &field[i])) && i != FIELD_PRESSURE) {
            return false;
        }
    }
    header->layout = HEADER_LOOSE;
    return fill_header(name, field, header);
}

bool fw_set_header_parse(const TextLine *line, SetHeader *header)
{
    *header = (SetHeader){.line_number = line->number};
    return parse_columns(line, HEADER_OLD, header) || parse_columns(line, HEADER_CURRENT, header) ||
           parse_words(line, header);
}

fw_status fw_table_line_next(TextReader *reader, TextLine *line, fw_error *error)
{
    char first = '\0';
    do {
        TRY(fw_text_next(reader, line, error));
        if (line->text == NULL) {
            return FW_OK;
        }
        first = line->text[strspn(line->text, " \t")];
    } while (first == '\0' || first == '#' || first == '!');
    return FW_OK;
}

fw_status fw_set_line_next(TextReader *reader, const SetHeader *header, size_t done, TextLine *line,
                           fw_error *error)
{
    TRY(fw_table_line_next(reader, line, error));
    if (line->text == NULL) {
        return BAD_INPUT(error,
                         "%s:%zu: the file ends after %zu of this set's %zu points; it is cut "
                         "short, so fetch it again",
                         fw_text_name(reader), header->line_number, done, header->count);
    }
    return FW_OK;
}

/* `points` is the count so far in this file. */
static fw_status check_header(const SetHeader *header, size_t points, fw_error *error)
{
    if (header->count < 2) {
        return BAD_INPUT(error, "a set needs at least 2 points, and this one has %zu",
                         header->count);
    }
    if (header->count > MAX_TABLE_POINTS - points) {
        return BAD_INPUT(error, "the file has more than the limit of %zu points; split it",
                         MAX_TABLE_POINTS);
    }
    if (header->low < 0.0 || header->high <= header->low || header->high > MAX_WAVENUMBER) {
        return BAD_INPUT(error, "the range %s to %s must ascend, within 0 to %s cm-1",
                         fw_number_text(header->low).text, fw_number_text(header->high).text,
                         fw_number_text(MAX_WAVENUMBER).text);
    }
    if (header->temperature <= 0.0) {
        return BAD_INPUT(error, "the temperature %s is not above zero; it must be in K",
                         fw_number_text(header->temperature).text);
    }
    return FW_OK;
}

/* Noise in a measurement leaves values below zero, which would be gain. */
static void clip_and_normalise(TableSet *set)
{
    for (size_t i = 0; i < set->count; i++) {
        set->peak = set->value[i] > set->peak ? set->value[i] : set->peak;
        set->negative_count += set->value[i] < 0.0;
    }
    for (size_t i = 0; i < set->count; i++) {
        set->value[i] = set->value[i] > 0.0 ? set->value[i] / set->peak : 0.0;
    }
}

/* Sets on one grid share its array, by which the kernel knows to search it only once. */
static void share_wavenumbers(const TableSets *sets, TableSet *set)
{
    const size_t look_back = 256; /* keeps a file of very many small sets linear in time */
    for (size_t back = 1; back <= sets->count && back <= look_back; back++) {
        const TableSet *other = &sets->items[sets->count - back];
        if (other->count == set->count &&
            memcmp(other->wavenumber, set->wavenumber, set->count * sizeof(double)) == 0) {
            free(set->wavenumber);
            set->wavenumber = other->wavenumber;
            set->shares_wavenumber = true;
            return;
        }
    }
}

fw_status fw_table_sets_add(TableSets *sets, TableSet set, fw_error *error)
{
    if (set.wavenumber == NULL || set.value == NULL ||
        !ARRAY_RESERVE(sets->items, sets->capacity, sets->count + 1)) {
        free(set.wavenumber);
        free(set.value);
        return OUT_OF_MEMORY(error);
    }
    set.low = set.wavenumber[0];
    set.high = set.wavenumber[set.count - 1];
    clip_and_normalise(&set);
    share_wavenumbers(sets, &set);
    sets->items[sets->count++] = set;
    return FW_OK;
}

static fw_status read_set(TextReader *reader, const TextLine *line, const SetHeader *header,
                          SetBodyReader *read_body, TableSets *sets, fw_error *error)
{
    char header_text[HEADER_SIZE];
    (void)fw_format(header_text, sizeof header_text, "%s", line->text);
    TableSet set = {.temperature = header->temperature};
    DoubleArray wavenumbers = {0};
    DoubleArray values = {0};
    fw_status status = read_body(reader, header, header_text, &set, &wavenumbers, &values, error);
    if (status == FW_OK && values.count < 2) {
        status = BAD_INPUT(error, "%s:%zu: all the points of this set have one wavenumber",
                           fw_text_name(reader), header->line_number);
    }
    if (status != FW_OK) {
        free(wavenumbers.values);
        free(values.values);
        return status;
    }
    set.count = values.count;
    set.wavenumber = wavenumbers.values;
    set.value = values.values;
    return fw_table_sets_add(sets, set, error);
}

fw_status fw_table_sets_read(TextReader *reader, const char *kind, SetBodyReader *read_body,
                             TableSets *sets, fw_error *error)
{
    for (size_t points = 0, set_count = 0;; set_count++) {
        TextLine line;
        TRY(fw_table_line_next(reader, &line, error));
        const char *name = fw_text_name(reader);
        if (line.text == NULL) {
            return points > 0 ? FW_OK : BAD_INPUT(error, "%s: empty, not %s", name, kind);
        }
        SetHeader header;
        if (!fw_set_header_parse(&line, &header)) {
            return BAD_INPUT(error,
                             "%s:%zu: expected the header of a set (name, first and last "
                             "wavenumber, count, temperature); %s%s",
                             name, line.number,
                             points > 0 ? "the set before has more points than its header says"
                                        : "this is not ",
                             points > 0 ? "" : kind);
        }
        if (set_count == MAX_TABLE_SETS) {
            return BAD_INPUT(error, "%s:%zu: more than the limit of %zu sets", name, line.number,
                             MAX_TABLE_SETS);
        }
        if (check_header(&header, points, error) != FW_OK) {
            fw_error_prefix(error, "%s:%zu: ", name, line.number);
            return FW_BAD_INPUT;
        }
        TRY(read_set(reader, &line, &header, read_body, sets, error));
        points += header.count;
    }
}

void fw_table_sets_free(TableSets *sets)
{
    for (size_t i = 0; i < sets->count; i++) {
        if (!sets->items[i].shares_wavenumber) {
            free(sets->items[i].wavenumber);
        }
        free(sets->items[i].value);
    }
    free(sets->items);
    *sets = (TableSets){0};
}
