#include "base/constants.h"
#include "base/number.h"
#include "io/decimal.h"
#include "support/support.h"

static void check_against_printf(double value)
{
    char text[DECIMAL_BYTES + 1];
    char expected[DECIMAL_BYTES + 1];
    double read = 0.0;
    *fw_decimal_exponential(text, value, 8) = '\0';
    fw_format(expected, sizeof expected, "%.7e", value);
    ck_assert_str_eq(text, expected);
    *fw_decimal_exponential(text, value, 13) = '\0';
    ck_assert(fw_number_parse(text, &read));
    ASSERT_CLOSE(read, value, 5.1e-13);
    *fw_decimal_plain(text, value) = '\0';
    ck_assert(fw_number_parse(text, &read));
    ASSERT_CLOSE(read, value, 5.1e-14);
}

START_TEST(numbers_of_every_size_read_back)
{
    uint64_t seed = 7;
    for (int i = 0; i < 2000; i++) {
        check_against_printf(random_logarithmic(&seed, 1e-120, 1e20) * (i % 5 == 0 ? -1 : 1));
    }
    for (int power = -101; power <= 16; power++) {
        const double value = pow(10.0, power);
        check_against_printf(value);
        check_against_printf(nextafter(value, 0.0));
        check_against_printf(value * (1.0 - 7e-9));
    }
}
END_TEST

START_TEST(coordinates_look_as_they_were_typed)
{
    static const struct {
        double value;
        const char *text;
    } cases[] = {{500.0 + 167380 * 0.001, "667.38"},
                 {500.0, "500"},
                 {0.1 + 0.2, "0.3"},
                 {0.00125, "0.00125"},
                 {0.0, "0"},
                 {999.9999999999999, "1000"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[DECIMAL_BYTES + 1];
        *fw_decimal_plain(text, cases[i].value) = '\0';
        ck_assert_str_eq(text, cases[i].text);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, numbers_of_every_size_read_back);
    tcase_add_test(tests, coordinates_look_as_they_were_typed);
}
