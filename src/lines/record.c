#include "lines/record.h"

#include <string.h>

#include "base/gas.h"
#include "base/number.h"
#include "base/word.h"

#define WIDEST_LINE 10.0 /* cm-1/atm; the widest in HITRAN is under 2 */

static const CharacterSpan HITRAN_SPANS[FIELD_COUNT] = {
    {0, 2}, {2, 1}, {3, 12}, {15, 10}, {35, 5}, {40, 5}, {45, 10}, {55, 4}, {59, 8}};

enum {
    QUANTA_WIDTH = 15,
    BRANCH_OFFSET = 5 /* in the rotational quanta of a linear molecule, or O2 */
};

static const CharacterSpan HITRAN_QUANTA[QUANTA_COUNT] = {
    {67, QUANTA_WIDTH}, {82, QUANTA_WIDTH}, {112, QUANTA_WIDTH}};

const FieldInfo *fw_record_field(RecordField field)
{
    static const FieldInfo FIELDS[FIELD_COUNT] = {
        {"molec_id", "molecule number", true, 0.0},
        {"local_iso_id", "isotopologue", true, 0.0},
        {"nu", "wavenumber", true, 0.0},
        {"sw", "intensity", true, 0.0},
        {"gamma_air", "air width", true, 0.0},
        {"gamma_self", "self width", false, 0.0},
        {"elower", "lower-state energy", false, -1.0},
        {"n_air", "width exponent", true, 0.0},
        {"delta_air", "air shift", false, 0.0},
    };
    return &FIELDS[field];
}

/* HITRAN's codes run 1 to 9, then 0 for 10, A for 11, B for 12. */
static bool read_isotopologue(const char *text, size_t width, double *value)
{
    while (width > 1 && *text == ' ') {
        text++;
        width--;
    }
    const char code = fw_lower(*text);
    if (width == 1 && code >= 'a' && code <= 'z') {
        *value = 11 + (code - 'a');
        return true;
    }
    if (width == 1 && fw_is_digit(code)) {
        *value = code == '0' ? 10 : code - '0';
        return true;
    }
    return fw_number_parse_field(text, width, value);
}

static bool is_missing(const char *text, size_t width)
{
    while (width > 0 && (text[width - 1] == ' ' || text[width - 1] == '#')) {
        width--;
    }
    return width == 0;
}

static fw_status read_field(const TextLine *line, RecordField field, CharacterSpan span,
                            double *value, fw_error *error)
{
    const size_t left = span.offset < line->length ? line->length - span.offset : 0;
    const size_t width = span.width < left ? span.width : left;
    const char *text = width > 0 ? line->text + span.offset : "";
    const bool whole = width > 0 && span.offset + span.width <= line->length + line->spaces;
    if (whole && (field == FIELD_ISOTOPOLOGUE ? read_isotopologue(text, width, value)
                                              : fw_number_parse_field(text, width, value))) {
        return FW_OK;
    }
    const FieldInfo *info = fw_record_field(field);
    if (is_missing(text, width) && !info->required) {
        *value = info->blank;
        return FW_OK;
    }
    if (!whole && span.width > 0) {
        return BAD_INPUT(error,
                         "the record is cut short: it ends at column %zu, without a whole %s",
                         line->length, info->meaning);
    }
    return BAD_INPUT(error, "broken record: the %s (%s) is \"%.*s\", not a number", info->meaning,
                     info->hapi_name, (int)(width < 40 ? width : 40), text);
}

static bool is_count(double value, int highest)
{
    return value >= 1.0 && value <= highest && value == (int)value;
}

static fw_status make_row(const double value[FIELD_COUNT], LineRow *row, fw_error *error)
{
    if (!is_count(value[FIELD_MOLECULE], MOLECULE_COUNT)) {
        return BAD_INPUT(error, "unknown molecule number %g; HITRAN's run from 1 to %d",
                         value[FIELD_MOLECULE], MOLECULE_COUNT);
    }
    if (!is_count(value[FIELD_ISOTOPOLOGUE], 99)) {
        return BAD_INPUT(error, "unknown isotopologue %g", value[FIELD_ISOTOPOLOGUE]);
    }
    if (value[FIELD_AIR_WIDTH] > WIDEST_LINE || value[FIELD_SELF_WIDTH] > WIDEST_LINE) {
        return BAD_INPUT(error,
                         "broken record: widths of %g and %g cm-1/atm are not plausible; is a "
                         "decimal point missing, or have the columns moved?",
                         value[FIELD_AIR_WIDTH], value[FIELD_SELF_WIDTH]);
    }
    *row = (LineRow){.molecule = (int)value[FIELD_MOLECULE],
                     .isotopologue = (int)value[FIELD_ISOTOPOLOGUE],
                     .position = value[FIELD_POSITION],
                     .intensity = value[FIELD_INTENSITY],
                     .air_width = value[FIELD_AIR_WIDTH],
                     .self_width = value[FIELD_SELF_WIDTH],
                     .lower_energy = value[FIELD_LOWER_ENERGY],
                     .width_exponent = value[FIELD_WIDTH_EXPONENT],
                     .air_shift = value[FIELD_AIR_SHIFT]};
    return FW_OK;
}

/* A band is known by 62 bits of the FNV-1a hash of its labels' text, so that the lists of any two
 * files agree on it. */
LineLabel fw_record_label(const TextLine *line, const CharacterSpan *spans)
{
    const size_t letter = spans[QUANTA_ROTATIONAL].offset + BRANCH_OFFSET;
    if (spans[QUANTA_ROTATIONAL].width != QUANTA_WIDTH || letter >= line->length ||
        line->text[letter] < 'P' || line->text[letter] > 'R') {
        return 0;
    }
    uint64_t hash = 0xCBF29CE484222325U;
    bool blank = true;
    for (Quanta state = QUANTA_UPPER; state <= QUANTA_LOWER; state++) {
        const size_t first = spans[state].offset;
        if (spans[state].width != QUANTA_WIDTH) {
            return 0;
        }
        for (size_t at = first; at < first + QUANTA_WIDTH; at++) {
            const unsigned char character = at < line->length ? (unsigned char)line->text[at] : ' ';
            hash = (hash ^ character) * 0x100000001B3U;
            blank = blank && character == ' ';
        }
    }
    return blank ? 0 : fw_label(hash >> 2, (Branch)(line->text[letter] - 'P'));
}

fw_status fw_record_parse(const TextLine *line, const CharacterSpan *spans, LineRow *row,
                          fw_error *error)
{
    double value[FIELD_COUNT];
    for (RecordField field = 0; field < FIELD_COUNT; field++) {
        TRY(read_field(line, field, spans[field], &value[field], error));
    }
    return make_row(value, row, error);
}

/* Whether a second record starts inside the line, as when files without a last line end are
 * joined. Otherwise what follows column 160 is someone's added columns. */
static bool holds_second_record(const TextLine *line)
{
    const TextLine rest = {.text = line->text + RECORD_LENGTH,
                           .length = line->length - RECORD_LENGTH};
    LineRow row;
    return rest.text[0] != ',' && fw_record_parse(&rest, HITRAN_SPANS, &row, NULL) == FW_OK;
}

fw_status fw_record_parse_hitran(const TextLine *line, LineRow *row, fw_error *error)
{
    double value[FIELD_COUNT];
    TRY(fw_record_read_regular(line, value) ? make_row(value, row, error)
                                            : fw_record_parse(line, HITRAN_SPANS, row, error));
    row->label = fw_record_label(line, HITRAN_QUANTA);
    if (line->length <= RECORD_LENGTH) {
        return FW_OK;
    }
    if (holds_second_record(line) || strchr(",; \t", line->text[RECORD_LENGTH]) == NULL) {
        return BAD_INPUT(error,
                         "broken record: it has %zu characters, not %d; is a line end missing?",
                         line->length, RECORD_LENGTH);
    }
    return FW_OK;
}

bool fw_record_has_values_after(const TextLine *line)
{
    return line->length > RECORD_LENGTH && strchr(line->text + RECORD_LENGTH, '.') != NULL;
}

/* "!" is the RFM's mark. */
bool fw_record_is_comment(const TextLine *line)
{
    const char first = line->text[strspn(line->text, " \t")];
    return first == '\0' || first == '#' || first == '!';
}
