/* Numbers as text for large tables, where printf would take most of a run's time. The last digit
 * may be one off the correctly rounded one. Nothing is terminated; both return the end. */
#ifndef FARWING_IO_DECIMAL_H
#define FARWING_IO_DECIMAL_H

enum {
    DECIMAL_BYTES = 32 /* the most that one number takes */
};

/* As "%.*e" would, with 2 to 15 significant digits. */
char *fw_decimal_exponential(char *text, double value, int digits);
/* With 14 significant digits less any trailing zeros, as in "667.38". */
char *fw_decimal_plain(char *text, double value);

#endif
