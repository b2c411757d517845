/* The one place that reads text. Whatever the file's packing (plain, gzip, bzip2, xz, zip, tar),
 * encoding (UTF-8, UTF-16, Windows-1252, which covers Latin-1) and line ends (LF, CRLF, CR), the
 * caller gets lines of UTF-8. A byte-order mark and the DOS end mark 0x1A are dropped. Binary
 * data, a truncated archive and anything past base/limits.h are bad input. */
#ifndef FARWING_IO_TEXT_H
#define FARWING_IO_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

typedef struct TextReader TextReader;

typedef struct {
    /* Null after the last line. Ends in a zero byte, without the line end or trailing spaces
     * (trailing tabs stay). The caller may overwrite it; it lasts until the next call. */
    char *text;
    size_t length;
    size_t number; /* from 1; blank lines are returned and counted */
    size_t spaces; /* trailing spaces that were cut */
    bool unended;  /* the last line of a file, with no line end */
} TextLine;

fw_status fw_text_open(const char *path, TextReader **reader, fw_error *error);
/* Borrows the bytes, which may be packed too. The name is for messages. */
fw_status fw_text_open_memory(const char *name, const void *bytes, size_t size, TextReader **reader,
                              fw_error *error);
void fw_text_close(TextReader *reader); /* accepts null */

/* while ((status = fw_text_next(reader, &line, error)) == FW_OK && line.text != NULL) { ... }
 * The files of an archive follow one another, each counting its lines from 1. */
fw_status fw_text_next(TextReader *reader, TextLine *line, fw_error *error);

/* For messages: the path, or "lists.zip(CO2.par)" inside an archive. */
const char *fw_text_name(const TextReader *reader);

/* All lines as one string, each ended by "\n". More than `limit` bytes is bad input.
 * The caller frees the text. */
fw_status fw_text_read_file(const char *path, size_t limit, char **text, fw_error *error);

#endif
