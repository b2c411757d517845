#include "io/decimal.h"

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

/* The leading digits of an ordinary value, and its decimal exponent. */
static inline uint64_t leading_digits(double value, int digits, int *exponent)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    /* The floor of the binary exponent times log10(2) is the decimal one, or one less. */
    *exponent = ((((int)(bits >> 52) - 1023) * 78913 + (400 << 18)) >> 18) - 400;
    double scaled = scale(value, digits - 1 - *exponent) + 0.5;
    while (scaled >= powers_of_ten[digits]) {
        scaled = scale(value, digits - 1 - ++*exponent) + 0.5;
    }
    return (uint64_t)(int64_t)scaled;
}

/* Writes exactly `digits` digits, and returns the part of the number that lies before them. */
static inline uint64_t write_digits(char *text, uint64_t number, int digits)
{
    for (; digits >= 2; number /= 100) {
        digits -= 2;
        memcpy(text + digits, digit_pairs + 2 * (number % 100), 2);
    }
    if (digits == 1) {
        text[0] = (char)('0' + number % 10);
        number /= 10;
    }
    return number;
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
    int exponent = 0;
    const uint64_t number = leading_digits(fabs(value), digits, &exponent);
    text[0] = (char)('0' + write_digits(text + 2, number, digits - 1));
    text[1] = '.';
    text += digits + 1;
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    write_digits(text, (uint64_t)abs(exponent), 2);
    return text + 2;
}

char *fw_decimal_plain(char *text, double value)
{
    if (!(value >= 1e-4 && value < 1e12)) {
        return text + fw_format(text, DECIMAL_BYTES, "%.*g", PLAIN_DIGITS, value);
    }
    int exponent = 0;
    uint64_t number = leading_digits(value, PLAIN_DIGITS, &exponent);
    const int whole = exponent < 0 ? 1 : exponent + 1; /* digits before the point */
    int decimals = PLAIN_DIGITS - 1 - exponent;
    for (; decimals >= 4 && number % 10000 == 0; decimals -= 4) {
        number /= 10000;
    }
    for (; decimals > 0 && number % 10 == 0; decimals--) {
        number /= 10;
    }
    write_digits(text, write_digits(text + whole + 1, number, decimals), whole);
    text[whole] = '.';
    return text + whole + (decimals > 0 ? decimals + 1 : 0);
}
