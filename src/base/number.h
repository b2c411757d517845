/* Reading and writing numbers, the same in every locale. Reading rounds correctly, and accepts
 * only finite decimals: "1e-3", ".5", "-.02", "+3.", "1.5D-3", and U+2212 as the minus sign. */
#ifndef FARWING_BASE_NUMBER_H
#define FARWING_BASE_NUMBER_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* The whole string must be one number, with or without blanks around it. */
bool fw_number_parse(const char *text, double *value);
bool fw_number_parse_integer(const char *text, long long *value);

/* The same for `width` characters of a fixed-column record, which must all exist. It also takes
 * Fortran's three-digit exponent with no letter, "2.700-164". A blank field is not a number. */
bool fw_number_parse_field(const char *text, size_t width, double *value);

/* Reads the number at the start of the text, after any blanks, as in "420ppm". Returns the count
 * of characters used, or 0 if there is no number. */
size_t fw_number_scan(const char *text, double *value);

/* For readers that take the digits apart themselves: a mantissa of up to 15 digits times ten to
 * the exponent, correctly rounded. False in the rare cases that need the functions above. */
bool fw_number_compose(int64_t mantissa, long exponent, double *value);

/* snprintf and vsnprintf with a decimal point, whatever the locale. */
int fw_format(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);
int fw_format_list(char *buffer, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
/* The same into new memory, which the caller frees. Null if out of memory. */
char *fw_format_new(const char *format, ...) PRINTF_LIKE(1);

typedef struct {
    char text[32];
} NumberText;

/* Short text that reads back as exactly this value: fw_number_text(x).text. */
NumberText fw_number_text(double value);
/* A size for messages, such as "3.2 GB". */
NumberText fw_number_bytes(double bytes);

#endif
