#include "run/xsec/decimal.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum {
    PLAIN_DIGITS = 14, /* few enough to hide the rounding in low + i step */
    EXACT_POWERS = 22
};

static const double powers_of_ten[EXACT_POWERS + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const char digit_pairs[] = "00010203040506070809101112131415161718192021222324"
                                  "25262728293031323334353637383940414243444546474849"
                                  "50515253545556575859606162636465666768697071727374"
                                  "75767778798081828384858687888990919293949596979899";

static double scale(double value, int power)
{
    for (; power > EXACT_POWERS; power -= EXACT_POWERS) {
        value *= powers_of_ten[EXACT_POWERS];
    }
    return power >= 0 ? value * powers_of_ten[power] : value / powers_of_ten[-power];
}

static bool is_ordinary(double value)
{
    return value >= 1e-99 && value < 1e15;
}

/* Writes the leading digits of an ordinary value, and returns its decimal exponent. */
static int write_digits(char *text, double value, int digits)
{
    int binary = 0;
    frexp(value, &binary);
    /* The floor of (binary - 1) log10(2), which is the exponent or one less. */
    int exponent = (int)((binary - 1) * 0.30102999566398120 + 400.0) - 400;
    double scaled = scale(value, digits - 1 - exponent) + 0.5;
    while (scaled >= powers_of_ten[digits]) {
        scaled = scale(value, digits - 1 - ++exponent) + 0.5;
    }
    uint64_t whole = (uint64_t)(int64_t)scaled;
    for (; digits >= 2; whole /= 100) {
        digits -= 2;
        memcpy(text + digits, digit_pairs + 2 * (whole % 100), 2);
    }
    if (digits == 1) {
        text[0] = (char)('0' + whole);
    }
    return exponent;
}

char *fw_decimal_exponential(char *text, double value, int digits)
{
    if (value == 0.0) {
        *text = '0';
        return text + 1;
    }
    if (!is_ordinary(fabs(value))) {
        return text + fw_format(text, DECIMAL_BYTES, "%.*e", digits - 1, value);
    }
    if (value < 0.0) {
        *text++ = '-';
    }
    const int exponent = write_digits(text + 1, fabs(value), digits);
    text[0] = text[1];
    text[1] = '.';
    text += digits + 1;
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    *text++ = (char)('0' + abs(exponent) / 10);
    *text++ = (char)('0' + abs(exponent) % 10);
    return text;
}

char *fw_decimal_plain(char *text, double value)
{
    if (!(value >= 1e-4 && value < 1e12)) {
        return text + fw_format(text, DECIMAL_BYTES, "%.*g", PLAIN_DIGITS, value);
    }
    char digits[PLAIN_DIGITS];
    const int exponent = write_digits(digits, value, PLAIN_DIGITS);
    const int whole = exponent < 0 ? 0 : exponent + 1;
    int count = PLAIN_DIGITS;
    while (count > whole && digits[count - 1] == '0') {
        count--;
    }
    if (whole == 0) {
        *text++ = '0';
    }
    for (int i = 0; i < count; i++) {
        if (i == whole) {
            *text++ = '.';
            for (int zero = exponent + 1; zero < 0; zero++) {
                *text++ = '0';
            }
        }
        *text++ = digits[i];
    }
    return text;
}
