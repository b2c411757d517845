#include "lines/line_file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"

/* The state of a pass over a file, or over the members of an archive. */
typedef struct {
    LineFile *file;
    TextReader *reader;
    const HapiLayout *layout;
    size_t records;   /* so far, in this member */
    bool all_full;    /* none of them was shorter than HITRAN's record */
    bool passed_over; /* this member is not a line list */
    fw_error refusal; /* why the first such member is not */
    HapiExtras extras;
    bool overlong; /* some record of HITRAN's had values after it */
} Reading;

static fw_status add_row(LineFile *file, const LineRow *row, fw_error *error)
{
    if (row->position == 0.0) {
        return FW_OK; /* the weight is intensity over position, so such a line has none defined */
    }
    LineTable **table = &file->tables[row->molecule];
    if (*table == NULL) {
        TRY(fw_line_table_create(row->molecule, table, error));
    }
    return fw_line_table_add(*table, row, error);
}

static fw_status parse_record(Reading *reading, const TextLine *line, LineRow *row, fw_error *error)
{
    const bool full = line->length + line->spaces >= RECORD_LENGTH;
    if (line->unended && !full && reading->all_full && reading->records > 0 &&
        (reading->layout == NULL || reading->layout->fixed_length >= RECORD_LENGTH)) {
        return BAD_INPUT(error,
                         "the last record has %zu of %d characters, so the file is truncated; "
                         "download it again",
                         line->length + line->spaces, RECORD_LENGTH);
    }
    reading->all_full = reading->all_full && full;
    if (reading->layout != NULL) {
        return fw_hapi_parse_row(reading->layout, line, row, &reading->extras, error);
    }
    const fw_status status = fw_record_parse_hitran(line, row, error);
    reading->overlong = reading->overlong || (status == FW_OK && fw_record_has_values_after(line));
    const char *verdict =
        status != FW_OK && reading->records == 0 ? fw_record_identify(line) : NULL;
    if (verdict != NULL) {
        fw_error_set(error, "%s", verdict);
    } else if (status != FW_OK && reading->records == 0) {
        fw_error_prefix(error, "not a line list in HITRAN's 160-character format: ");
    }
    return status;
}

/* Archives carry notes and tables beside their lines. A member that is named as a line list or
 * starts with a whole record is never taken for one of those. */
static bool may_pass_over(const Reading *reading, const TextLine *line)
{
    const char *name = fw_text_name(reading->reader);
    const char *path = reading->file->paths[PART_DATA];
    if (path == NULL || strcmp(name, path) == 0) {
        return false;
    }
    const char *member = name + strlen(path);
    return reading->records == 0 && line->length != RECORD_LENGTH &&
           strcasestr(member, ".par") == NULL && strcasestr(member, ".data") == NULL;
}

static fw_status read_line(Reading *reading, const TextLine *line, fw_error *error)
{
    if (line->number == 1) {
        reading->records = 0;
        reading->all_full = true;
        reading->passed_over = false;
    }
    if (reading->passed_over || fw_record_is_comment(line)) {
        return FW_OK;
    }
    LineRow row;
    fw_status status = parse_record(reading, line, &row, error);
    if (status == FW_OK) {
        reading->records++;
        status = add_row(reading->file, &row, error);
    }
    if (status == FW_OK) {
        return FW_OK;
    }
    fw_error_prefix(error, "%s:%zu: ", fw_text_name(reading->reader), line->number);
    reading->passed_over = may_pass_over(reading, line);
    if (reading->passed_over && reading->refusal.message[0] == '\0' && error != NULL) {
        reading->refusal = *error;
    }
    return reading->passed_over ? FW_OK : status;
}

static void list_unread(const Reading *reading, char unread[UNREAD_SIZE])
{
    (void)fw_format(unread, UNREAD_SIZE, "%s",
                    reading->overlong ? "the values after column 160, which no HAPI header names"
                                      : "");
    for (size_t i = 0; reading->layout != NULL && i < reading->layout->unread_count; i++) {
        if (reading->extras.unread[i]) {
            fw_word_list_add(unread, UNREAD_SIZE, reading->layout->unread[i].name);
        }
    }
}

fw_status fw_line_file_parse(LineFile *file, TextReader *reader, const HapiLayout *layout,
                             fw_error *error)
{
    Reading reading = {.file = file, .reader = reader, .layout = layout};
    for (;;) {
        TextLine line;
        TRY(fw_text_next(reader, &line, error));
        if (line.text == NULL) {
            break;
        }
        TRY(read_line(&reading, &line, error));
    }
    list_unread(&reading, file->unread);
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        if (file->tables[m] != NULL) {
            TRY(fw_line_table_finish(file->tables[m], error));
            file->lists[m] = &file->tables[m]->list;
            file->molecules |= fw_molecule_bit(m);
        }
    }
    if (file->molecules == 0 && reading.refusal.message[0] != '\0') {
        return BAD_INPUT(error, "%s", reading.refusal.message);
    }
    if (file->molecules == 0) {
        return BAD_INPUT(error, "%s: holds no lines; if it is an empty download, fetch it again",
                         fw_text_name(reader));
    }
    return FW_OK;
}

static fw_status read_header(const char *path, HapiLayout *layout, fw_error *error)
{
    char *json = NULL;
    TRY(fw_text_read_file(path, MAX_TABLE_HEADER_BYTES, &json, error));
    const fw_status status = fw_hapi_parse_header(path, json, layout, error);
    free(json);
    return status;
}

fw_status fw_line_file_read(LineFile *file, fw_error *error)
{
    HapiLayout layout;
    const char *header = file->paths[PART_HEADER];
    if (header != NULL) {
        TRY(read_header(header, &layout, error));
    }
    TextReader *reader = NULL;
    TRY(fw_text_open(file->paths[PART_DATA], &reader, error));
    const fw_status status =
        fw_line_file_parse(file, reader, header != NULL ? &layout : NULL, error);
    fw_text_close(reader);
    return status;
}

void fw_line_file_drop_lines(LineFile *file)
{
    for (int m = 0; m <= MOLECULE_COUNT; m++) {
        fw_line_table_destroy(file->tables[m]);
        file->tables[m] = NULL;
        file->lists[m] = NULL;
    }
    if (file->mapping != NULL) {
        (void)munmap(file->mapping, file->mapping_size);
    }
    free(file->mapped_lists);
    file->mapped_lists = NULL;
    file->mapping = NULL;
    file->molecules = 0;
}

void fw_line_file_free(LineFile *file)
{
    fw_line_file_drop_lines(file);
    for (size_t part = 0; part < FILE_PARTS; part++) {
        free(file->paths[part]);
    }
    *file = (LineFile){0};
}
