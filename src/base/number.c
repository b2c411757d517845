#include "base/number.h"

#include <float.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/word.h"

enum {
    EXACT_DIGITS = 15, /* any integer of this many digits is a double */
    EXACT_POWER = 22,  /* and so is this power of ten */
    KEPT_DIGITS = 800, /* more than can affect the rounding of a double */
    HUGE_EXPONENT = 100000000
};

/* A decimal as it is written. */
typedef struct {
    const char *first, *last; /* the digits, with the point if there is one */
    uint64_t mantissa;        /* the digits as an integer, while they are few */
    long digit_count;
    long exponent; /* of ten, for that integer */
    bool negative;
    bool has_point;
} Decimal;

static const char *skip_blanks(const char *text, const char *end)
{
    while (text < end && fw_is_blank(*text)) {
        text++;
    }
    return text;
}

static inline const char *read_sign(const char *text, const char *end, bool *negative)
{
    *negative = text < end && *text == '-';
    if (*negative || (text < end && *text == '+')) {
        return text + 1;
    }
    *negative = end - text >= 3 && memcmp(text, "\xE2\x88\x92", 3) == 0;
    return *negative ? text + 3 : text;
}

static inline const char *read_digits(const char *text, const char *end, uint64_t *mantissa)
{
    uint64_t sum = *mantissa;
    for (; text < end && fw_is_digit(*text); text++) {
        sum = 10 * sum + (uint64_t)(*text - '0');
    }
    *mantissa = sum;
    return text;
}

/* Returns the end of the exponent, or `text` if none starts there. */
static const char *read_exponent(const char *text, const char *end, bool letterless,
                                 Decimal *decimal)
{
    const bool letter = fw_lower(*text) == 'e' || fw_lower(*text) == 'd';
    if (!letter && !(letterless && decimal->has_point && (*text == '-' || *text == '+'))) {
        return text;
    }
    bool negative = false;
    const char *first = read_sign(letter ? text + 1 : text, end, &negative);
    const char *cursor = first;
    long power = 0;
    for (; cursor < end && fw_is_digit(*cursor); cursor++) {
        power = power < HUGE_EXPONENT ? 10 * power + (*cursor - '0') : power;
    }
    if (cursor == first || (!letter && cursor - first != 3)) {
        return text;
    }
    decimal->exponent += negative ? -power : power;
    return cursor;
}

/* Hands the digits to strtod as an integer with an exponent, a form that every locale reads. */
static double round_by_library(const Decimal *decimal)
{
    char text[KEPT_DIGITS + 32];
    size_t length = 0;
    long exponent = decimal->exponent;
    for (const char *digit = decimal->first; digit < decimal->last; digit++) {
        if (*digit == '.' || (*digit == '0' && length == 0)) {
            continue;
        }
        if (length < KEPT_DIGITS) {
            text[length++] = *digit;
        } else {
            exponent++;
            if (*digit != '0') {
                text[length - 1] = '1'; /* what follows breaks a tie */
            }
        }
    }
    if (length == 0) {
        return 0.0;
    }
    text[length++] = 'e';
    text[length++] = exponent < 0 ? '-' : '+';
    long unit = 1;
    while (unit <= labs(exponent) / 10) {
        unit *= 10;
    }
    for (; unit > 0; unit /= 10) {
        text[length++] = (char)('0' + labs(exponent) / unit % 10);
    }
    text[length] = '\0';
    return strtod(text, NULL);
}

bool fw_number_compose(int64_t mantissa, long exponent, double *value)
{
    static const double SMALL[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    static const long double LARGE[] = {1e0L,   1e22L,  1e44L,  1e66L,  1e88L,  1e110L,
                                        1e132L, 1e154L, 1e176L, 1e198L, 1e220L, 1e242L};
    const size_t power = (size_t)labs(exponent);
    if (power <= EXACT_POWER) { /* one operation on exact doubles rounds correctly (Clinger 1990) */
        *value = exponent < 0 ? (double)mantissa / SMALL[power] : (double)mantissa * SMALL[power];
        return true;
    }
    if (power >= EXACT_POWER * COUNT_OF(LARGE)) {
        return false;
    }
    /* Three roundings in extended precision settle the double, unless it is close to a tie. */
    const long double scale = LARGE[power / EXACT_POWER] * SMALL[power % EXACT_POWER];
    const long double wide = exponent < 0 ? mantissa / scale : mantissa * scale;
    *value = (double)(wide * (1.0L + 4 * LDBL_EPSILON));
    return *value == (double)(wide * (1.0L - 4 * LDBL_EPSILON));
}

static double magnitude_of(const Decimal *decimal)
{
    double value = 0.0;
    if (decimal->digit_count <= EXACT_DIGITS &&
        fw_number_compose((int64_t)decimal->mantissa, decimal->exponent, &value)) {
        return value;
    }
    return round_by_library(decimal);
}

/* Returns the end of the number, or null if there is none. */
static const char *scan(const char *text, const char *end, bool letterless, double *value)
{
    Decimal decimal = {0};
    decimal.first = read_sign(skip_blanks(text, end), end, &decimal.negative);
    const char *cursor = read_digits(decimal.first, end, &decimal.mantissa);
    decimal.digit_count = cursor - decimal.first;
    if (cursor < end && *cursor == '.') {
        const char *fraction = cursor + 1;
        cursor = read_digits(fraction, end, &decimal.mantissa);
        decimal.has_point = true;
        decimal.exponent = fraction - cursor;
        decimal.digit_count += cursor - fraction;
    }
    if (decimal.digit_count == 0) {
        return NULL;
    }
    decimal.last = cursor;
    if (cursor < end) {
        cursor = read_exponent(cursor, end, letterless, &decimal);
    }
    const double magnitude = magnitude_of(&decimal);
    if (!isfinite(magnitude)) {
        return NULL;
    }
    *value = decimal.negative ? -magnitude : magnitude;
    return cursor;
}

static bool parse_whole(const char *text, const char *end, bool letterless, double *value)
{
    double found = 0.0;
    const char *rest = scan(text, end, letterless, &found);
    if (rest == NULL || skip_blanks(rest, end) != end) {
        return false;
    }
    *value = found;
    return true;
}

bool fw_number_parse(const char *text, double *value)
{
    return parse_whole(text, text + strlen(text), false, value);
}

bool fw_number_parse_field(const char *text, size_t width, double *value)
{
    return parse_whole(text, text + width, true, value);
}

size_t fw_number_scan(const char *text, double *value)
{
    /* Measuring only the first word keeps a walk along a long line linear. */
    const char *word = text + strspn(text, " \t");
    const char *end = word + strspn(word, "0123456789+-.eEdD\xE2\x88\x92");
    const char *rest = scan(word, end, false, value);
    return rest == NULL ? 0 : (size_t)(rest - text);
}

bool fw_number_parse_integer(const char *text, long long *value)
{
    const char *end = text + strlen(text);
    bool negative = false;
    const char *first = read_sign(skip_blanks(text, end), end, &negative);
    const char *cursor = first;
    long long sum = 0;
    for (; fw_is_digit(*cursor); cursor++) {
        const int digit = *cursor - '0';
        if (sum > (LLONG_MAX - digit) / 10) {
            return false;
        }
        sum = 10 * sum + digit;
    }
    if (cursor == first || skip_blanks(cursor, end) != end) {
        return false;
    }
    *value = negative ? -sum : sum;
    return true;
}

int fw_format_list(char *buffer, size_t size, const char *format, va_list arguments)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const locale_t previous = uselocale(plain); /* for this thread only */
    const int length = vsnprintf(buffer, size, format, arguments);
    if (plain != (locale_t)0) {
        (void)uselocale(previous);
        freelocale(plain);
    }
    return length;
}

int fw_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = fw_format_list(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

char *fw_format_new(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = fw_format_list(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (text != NULL) {
        va_start(arguments, format);
        (void)fw_format_list(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

NumberText fw_number_text(double value)
{
    NumberText number;
    for (int digits = EXACT_DIGITS; digits <= EXACT_DIGITS + 2; digits++) {
        double again = 0.0;
        (void)fw_format(number.text, sizeof number.text, "%.*g", digits, value);
        if (fw_number_parse(number.text, &again) && again == value) {
            break;
        }
    }
    return number;
}

NumberText fw_number_bytes(double bytes)
{
    static const char *const UNITS[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(UNITS); unit++) {
        bytes /= 1000.0;
    }
    NumberText number;
    (void)fw_format(number.text, sizeof number.text, "%.3g %s", bytes, UNITS[unit]);
    return number;
}
