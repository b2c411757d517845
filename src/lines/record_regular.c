/* Nearly every record has each decimal point where HITRAN's format puts it. Such a record is read
 * here, with the same result as the general reader's and in a fraction of its time. */
#include "base/number.h"
#include "lines/record.h"

enum {
    PARAMETER_COLUMNS = 67 /* the rest of a record is labels and references */
};

#define UNROLLED static inline __attribute__((always_inline))

UNROLLED int64_t add_digits(int64_t number, const char *text, int count, bool *regular)
{
#pragma GCC unroll 8
    for (int i = 0; i < count; i++) {
        const unsigned digit = (unsigned char)(text[i] - '0');
        *regular &= digit <= 9;
        number = 10 * number + digit;
    }
    return number;
}

/* The digits, as one integer, of a field with `whole` characters before its point and `fraction`
 * after. The first of those may be blanks, and then a minus sign. */
UNROLLED int64_t mantissa(const char *text, int whole, int fraction, bool *regular)
{
    int first = 0;
    while (first < whole && text[first] == ' ') {
        first++;
    }
    const bool negative = first < whole && text[first] == '-';
    first += negative;
    *regular &= text[whole] == '.';
    int64_t number = add_digits(0, text + first, whole - first, regular);
    number = add_digits(number, text + whole + 1, fraction, regular);
    return negative ? -number : number;
}

/* " 1.234E-25", or HITEMP's "1.234E-025". */
UNROLLED double intensity(const char *text, bool *regular)
{
    const bool wide = text[1] == '.';
    const int64_t digits = wide ? mantissa(text, 1, 3, regular) : mantissa(text, 2, 3, regular);
    const char *mark = wide ? text + 5 : text + 6;
    *regular &= (mark[0] == 'E' || mark[0] == 'e') && mark[1] == '-';
    const int64_t power = add_digits(0, mark + 2, wide ? 3 : 2, regular);
    double value = 0.0;
    *regular = *regular && fw_number_compose(digits, -(long)power - 3, &value);
    return value;
}

bool fw_record_read_regular(const TextLine *line, double value[FIELD_COUNT])
{
    const char *text = line->text;
    if (line->length < PARAMETER_COLUMNS) {
        return false;
    }
    bool regular = text[2] != '0';
    value[FIELD_MOLECULE] = (double)(text[0] == ' ' ? add_digits(0, text + 1, 1, &regular)
                                                    : add_digits(0, text, 2, &regular));
    value[FIELD_ISOTOPOLOGUE] = (double)add_digits(0, text + 2, 1, &regular);
    value[FIELD_POSITION] = (double)mantissa(text + 3, 5, 6, &regular) / 1e6;
    value[FIELD_INTENSITY] = intensity(text + 15, &regular);
    value[FIELD_AIR_WIDTH] = (double)mantissa(text + 35, 0, 4, &regular) / 1e4;
    value[FIELD_SELF_WIDTH] = text[40] == '.' ? (double)mantissa(text + 40, 0, 4, &regular) / 1e4
                                              : (double)mantissa(text + 40, 1, 3, &regular) / 1e3;
    value[FIELD_LOWER_ENERGY] = (double)mantissa(text + 45, 5, 4, &regular) / 1e4;
    value[FIELD_WIDTH_EXPONENT] = (double)mantissa(text + 55, 1, 2, &regular) / 1e2;
    value[FIELD_AIR_SHIFT] = (double)mantissa(text + 59, 1, 6, &regular) / 1e6;
    return regular;
}
