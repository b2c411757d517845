/* Text encodings, and their conversion to UTF-8. Readers use io/text.h. */
#ifndef FARWING_IO_ENCODING_H
#define FARWING_IO_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

enum {
    UTF8_GROWTH = 3 /* no conversion here gives more bytes than this for each one it takes */
};

typedef struct {
    size_t unit; /* bytes in a code unit: 1 for UTF-8 and code pages, 2 or 4 for UTF-16 and -32 */
    bool big_endian;
    unsigned surrogate; /* the first half of a UTF-16 pair that awaits its second */
} Encoding;

/* From a byte-order mark, or from the zero bytes of ASCII characters. */
Encoding fw_encoding_detect(const unsigned char *bytes, size_t size);
/* Converts the whole code units of UTF-16 or UTF-32, and returns the count of bytes written. */
size_t fw_encoding_narrow(Encoding *encoding, const unsigned char *bytes, size_t size, char *out);

bool fw_encoding_is_utf8(const char *text, size_t length);
/* Converts from Windows-1252, and returns the count of bytes written. */
size_t fw_encoding_from_western(const char *text, size_t length, char *out);

#endif
