#include "io/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/limits.h"
#include "base/number.h"
#include "io/encoding.h"
#include "io/unpack.h"

enum {
    READ_BYTES = 1 << 17,
    SLACK = 16, /* after the text: a line feed that stops every search, and room for wide loads */
    DOS_END_MARK = 0x1A
};

static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

struct TextReader {
    Unpacker *source;
    bool member_ended, finished;
    Encoding encoding; /* its unit is 0 until the member's first bytes are seen */
    char *buffer;      /* unread text lies from `start` to `end` */
    size_t start, end, capacity;
    char *scratch; /* for conversions */
    size_t scratch_capacity;
    size_t number; /* of the last line returned */
};

/* Moves the unread text to the front and reads more after it. */
static fw_status refill(TextReader *reader, fw_error *error)
{
    const size_t kept = reader->end - reader->start;
    if (!ARRAY_RESERVE(reader->buffer, reader->capacity,
                       kept + (size_t)UTF8_GROWTH * READ_BYTES + SLACK)) {
        return OUT_OF_MEMORY(error);
    }
    memmove(reader->buffer, reader->buffer + reader->start, kept);
    reader->start = 0;
    reader->end = kept;
    char *fresh = reader->buffer + kept;
    size_t count = 0;
    TRY(fw_unpack_read(reader->source, fresh, READ_BYTES, &count, error));
    reader->member_ended = count < READ_BYTES;
    if (reader->encoding.unit == 0) {
        reader->encoding = fw_encoding_detect((const unsigned char *)fresh, count);
    }
    if (reader->encoding.unit > 1) {
        if (!ARRAY_RESERVE(reader->scratch, reader->scratch_capacity, READ_BYTES)) {
            return OUT_OF_MEMORY(error);
        }
        memcpy(reader->scratch, fresh, count);
        count = fw_encoding_narrow(&reader->encoding, (const unsigned char *)reader->scratch, count,
                                   fresh);
    }
    reader->end += count;
    memset(reader->buffer + reader->end, '\n', SLACK);
    return FW_OK;
}

static fw_status next_member(TextReader *reader, fw_error *error)
{
    bool found = false;
    TRY(fw_unpack_next(reader->source, &found, error));
    reader->finished = !found;
    if (!found) {
        return FW_OK;
    }
    reader->encoding = (Encoding){0};
    reader->number = 0;
    return refill(reader, error);
}

/* The first line end from here on. Sets `plain` to false if anything but printable ASCII and
 * tabs comes before it. Ordinary text is passed eight bytes at a time. */
static char *find_line_end(char *text, bool *plain)
{
    const uint64_t ones = UINT64_MAX / 0xFF;
    for (;; text++) {
        uint64_t word = 0;
        memcpy(&word, text, sizeof word);
        while ((((word - ' ' * ones) | word) & 0x80 * ones) == 0) {
            text += sizeof word;
            memcpy(&word, text, sizeof word);
        }
        while ((signed char)*text >= ' ') {
            text++;
        }
        if (*text == '\n' || *text == '\r') {
            return text;
        }
        *plain = *plain && *text == '\t';
    }
}

/* Makes UTF-8 of a line that holds more than printable ASCII. */
static fw_status decode(TextReader *reader, TextLine *line, fw_error *error)
{
    if (memchr(line->text, '\0', line->length) != NULL) {
        return BAD_INPUT(error, "%s:%zu: holds binary data where text is expected",
                         fw_text_name(reader), line->number);
    }
    size_t length = 0;
    for (size_t i = 0; i < line->length; i++) {
        if (line->text[i] != DOS_END_MARK) {
            line->text[length++] = line->text[i];
        }
    }
    const size_t mark = strlen(BYTE_ORDER_MARK); /* on any line, for files that were joined */
    for (; length >= mark && memcmp(line->text, BYTE_ORDER_MARK, mark) == 0; length -= mark) {
        line->text += mark;
    }
    if (!fw_encoding_is_utf8(line->text, length)) {
        if (!ARRAY_RESERVE(reader->scratch, reader->scratch_capacity, UTF8_GROWTH * length + 1)) {
            return OUT_OF_MEMORY(error);
        }
        length = fw_encoding_from_western(line->text, length, reader->scratch);
        line->text = reader->scratch;
    }
    line->length = length;
    return FW_OK;
}

/* Reads on until the buffer holds a whole line and what follows its end, or the file's rest. */
static fw_status take_line(TextReader *reader, TextLine *line, fw_error *error)
{
    bool plain = true;
    size_t length = 0;
    for (;;) {
        char *text = reader->buffer + reader->start;
        length = (size_t)(find_line_end(text + length, &plain) - text);
        if (length > MAX_TEXT_LINE_BYTES) {
            return BAD_INPUT(error, "%s:%zu: the line is longer than the limit of %zu bytes%s",
                             fw_text_name(reader), reader->number + 1, MAX_TEXT_LINE_BYTES,
                             plain ? "" : "; is it binary data?");
        }
        if (reader->member_ended || reader->start + length + 1 < reader->end) {
            break;
        }
        TRY(refill(reader, error));
    }
    *line = (TextLine){.text = reader->buffer + reader->start,
                       .length = length,
                       .number = ++reader->number,
                       .unended = reader->start + length == reader->end};
    const bool two = line->text[length] == '\r' && line->text[length + 1] == '\n';
    const size_t next = reader->start + length + (two ? 2 : 1);
    reader->start = next < reader->end ? next : reader->end;
    return plain ? FW_OK : decode(reader, line, error);
}

fw_status fw_text_next(TextReader *reader, TextLine *line, fw_error *error)
{
    TextLine found = {0};
    *line = found;
    while (found.text == NULL || (found.unended && found.length == 0)) {
        if (reader->finished) {
            return FW_OK;
        }
        if (reader->member_ended && reader->start == reader->end) {
            TRY(next_member(reader, error));
        } else {
            TRY(take_line(reader, &found, error));
        }
    }
    for (; found.length > 0 && found.text[found.length - 1] == ' '; found.length--) {
        found.spaces++;
    }
    found.text[found.length] = '\0';
    *line = found;
    return FW_OK;
}

static fw_status open_reader(const char *name, const void *bytes, size_t size, TextReader **reader,
                             fw_error *error)
{
    *reader = NULL;
    TextReader *fresh = calloc(1, sizeof *fresh);
    if (fresh == NULL) {
        return OUT_OF_MEMORY(error);
    }
    fw_status status = fw_unpack_open(name, bytes, size, &fresh->source, error);
    if (status == FW_OK) {
        status = next_member(fresh, error);
    }
    if (status != FW_OK) {
        fw_text_close(fresh);
        return status;
    }
    *reader = fresh;
    return FW_OK;
}

fw_status fw_text_open(const char *path, TextReader **reader, fw_error *error)
{
    return open_reader(path, NULL, 0, reader, error);
}

fw_status fw_text_open_memory(const char *name, const void *bytes, size_t size, TextReader **reader,
                              fw_error *error)
{
    return open_reader(name, size > 0 ? bytes : "", size, reader, error);
}

void fw_text_close(TextReader *reader)
{
    if (reader != NULL) {
        fw_unpack_close(reader->source);
        free(reader->buffer);
        free(reader->scratch);
        free(reader);
    }
}

const char *fw_text_name(const TextReader *reader)
{
    return fw_unpack_name(reader->source);
}

static fw_status gather_lines(TextReader *reader, size_t limit, TextBuffer *all, fw_error *error)
{
    for (;;) {
        TextLine line;
        TRY(fw_text_next(reader, &line, error));
        if (line.text != NULL && line.length >= limit - all->length) {
            return BAD_INPUT(error, "%s: is larger than the limit of %s for this kind of file",
                             fw_text_name(reader), fw_number_bytes((double)limit).text);
        }
        if (!ARRAY_RESERVE(all->text, all->capacity, all->length + line.length + 1)) {
            return OUT_OF_MEMORY(error);
        }
        if (line.text == NULL) {
            all->text[all->length] = '\0';
            return FW_OK;
        }
        memcpy(all->text + all->length, line.text, line.length);
        all->length += line.length;
        all->text[all->length++] = '\n';
    }
}

fw_status fw_text_read_file(const char *path, size_t limit, char **text, fw_error *error)
{
    *text = NULL;
    TextReader *reader = NULL;
    TRY(fw_text_open(path, &reader, error));
    TextBuffer all = {0};
    const fw_status status = gather_lines(reader, limit, &all, error);
    fw_text_close(reader);
    if (status != FW_OK) {
        free(all.text);
        return status;
    }
    *text = all.text;
    return FW_OK;
}
