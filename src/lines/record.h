/* One row of a line list: HITRAN's 160-character record, or a row of a HAPI table. */
#ifndef FARWING_LINES_RECORD_H
#define FARWING_LINES_RECORD_H

#include "io/text.h"
#include "lines/line_table.h"

enum {
    RECORD_LENGTH = 160
};

typedef enum {
    FIELD_MOLECULE,
    FIELD_ISOTOPOLOGUE,
    FIELD_POSITION,
    FIELD_INTENSITY,
    FIELD_AIR_WIDTH,
    FIELD_SELF_WIDTH,
    FIELD_LOWER_ENERGY,
    FIELD_WIDTH_EXPONENT,
    FIELD_AIR_SHIFT,
    FIELD_COUNT
} RecordField;

/* Characters of a row, counted from 0. A field that is absent has no width. */
typedef struct {
    size_t offset;
    size_t width;
} CharacterSpan;

typedef struct {
    const char *hapi_name;
    const char *meaning;
    bool required;
    double blank; /* the value of an optional field that is blank */
} FieldInfo;

const FieldInfo *fw_record_field(RecordField field);

/* The quantum labels that tell a line's band and branch. */
typedef enum {
    QUANTA_UPPER, /* vibrational */
    QUANTA_LOWER,
    QUANTA_ROTATIONAL, /* of the lower state */
    QUANTA_COUNT
} Quanta;

/* From the QUANTA_COUNT fields at these places; 0 unless each has HITRAN's width. */
LineLabel fw_record_label(const TextLine *line, const CharacterSpan *spans);

/* Reads the FIELD_COUNT fields at these places. The message names no file or line. */
fw_status fw_record_parse(const TextLine *line, const CharacterSpan *spans, LineRow *row,
                          fw_error *error);
/* The same for HITRAN's record, whose length is checked too. */
fw_status fw_record_parse_hitran(const TextLine *line, LineRow *row, fw_error *error);
/* Its fast path, for a record with every decimal point where HITRAN writes it; else false. */
bool fw_record_read_regular(const TextLine *line, double value[FIELD_COUNT]);

/* Whether someone has added numbers after HITRAN's record. */
bool fw_record_has_values_after(const TextLine *line);
/* Whether the line is blank or a remark. */
bool fw_record_is_comment(const TextLine *line);

/* For the first line of a file that is not HITRAN's: what the file is and what to do, or null. */
const char *fw_record_identify(const TextLine *line);
/* Whether it is from another kind of line list, or from a file that comes with HITRAN's. */
bool fw_record_is_related(const TextLine *line);
/* Whether it is from a line list in a format that is not read. */
bool fw_record_is_foreign(const TextLine *line);

#endif
