#include "io/encoding.h"

#include <stdint.h>
#include <string.h>

enum {
    REPLACEMENT = 0xFFFD,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_SPAN = 0x400,
    LAST_CODE_POINT = 0x10FFFF
};

static uint32_t unit_at(Encoding encoding, const unsigned char *bytes)
{
    uint32_t code = 0;
    for (size_t i = 0; i < encoding.unit; i++) {
        code = code << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    }
    return code;
}

static bool is_plain(uint32_t code)
{
    return (code >= ' ' && code < 0x100) || code == '\t' || code == '\n' || code == '\r';
}

Encoding fw_encoding_detect(const unsigned char *bytes, size_t size)
{
    static const Encoding WIDE[] = {{4, false, 0}, {4, true, 0}, {2, false, 0}, {2, true, 0}};
    for (size_t i = 0; i < sizeof WIDE / sizeof *WIDE; i++) {
        const size_t unit = WIDE[i].unit;
        if (size >= unit && unit_at(WIDE[i], bytes) == 0xFEFF) {
            return WIDE[i];
        }
        if (size >= 2 * unit && is_plain(unit_at(WIDE[i], bytes)) &&
            is_plain(unit_at(WIDE[i], bytes + unit))) {
            return WIDE[i];
        }
    }
    return (Encoding){.unit = 1};
}

static size_t put_utf8(uint32_t code, char *out)
{
    static const unsigned char LEAD[] = {0x00, 0xC0, 0xE0, 0xF0};
    const size_t more = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    out[0] = (char)(LEAD[more] | code >> (6 * more));
    for (size_t i = 1; i <= more; i++) {
        out[i] = (char)(0x80 | (code >> (6 * (more - i)) & 0x3F));
    }
    return more + 1;
}

static bool is_character(uint32_t code)
{
    return code <= LAST_CODE_POINT && code - HIGH_SURROGATE >= 2 * SURROGATE_SPAN;
}

size_t fw_encoding_narrow(Encoding *encoding, const unsigned char *bytes, size_t size, char *out)
{
    size_t length = 0;
    for (size_t i = 0; i + encoding->unit <= size; i += encoding->unit) {
        uint32_t code = unit_at(*encoding, bytes + i);
        const uint32_t first = encoding->surrogate;
        encoding->surrogate = code - HIGH_SURROGATE < SURROGATE_SPAN ? code : 0;
        if (first != 0 && code - LOW_SURROGATE < SURROGATE_SPAN) {
            code = 0x10000 + (first - HIGH_SURROGATE) * SURROGATE_SPAN + (code - LOW_SURROGATE);
        } else if (first != 0) {
            length += put_utf8(REPLACEMENT, out + length);
        }
        if (encoding->surrogate == 0) {
            length += put_utf8(is_character(code) ? code : REPLACEMENT, out + length);
        }
    }
    return length;
}

bool fw_encoding_is_utf8(const char *text, size_t length)
{
    static const uint32_t SMALLEST[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    for (size_t i = 0; i < length;) {
        const unsigned lead = bytes[i++];
        if (lead < 0x80) {
            continue;
        }
        const size_t more = (size_t)(lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
        if (more == 0 || lead >= 0xF8 || more > length - i) {
            return false;
        }
        uint32_t code = lead & (0x3FU >> more);
        for (const size_t end = i + more; i < end; i++) {
            if ((bytes[i] & 0xC0) != 0x80) {
                return false;
            }
            code = code << 6 | (bytes[i] & 0x3FU);
        }
        if (code < SMALLEST[more] || !is_character(code)) {
            return false;
        }
    }
    return true;
}

size_t fw_encoding_from_western(const char *text, size_t length, char *out)
{
    /* Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9F. */
    static const uint16_t UPPER[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    size_t written = 0;
    for (size_t i = 0; i < length; i++) {
        const unsigned byte = (unsigned char)text[i];
        written += put_utf8(byte - 0x80 < 32 ? UPPER[byte - 0x80] : byte, out + written);
    }
    return written;
}
