/* Numbers, units and names as users write them. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/gas.h"
#include "base/number.h"
#include "base/units.h"
#include "base/word.h"
#include "support/support.h"

static fw_error error;

static double parsed(const char *text)
{
    double value = NAN;
    ck_assert_msg(fw_number_parse(text, &value), "cannot read \"%s\"", text);
    return value;
}

START_TEST(numbers_round_as_the_c_library_does)
{
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        char text[64];
        const double value = random_logarithmic(&seed, i % 2 ? 1e-320 : 1e-50, i % 2 ? 1e308 : 1e9);
        (void)snprintf(text, sizeof text, "%.*e", (int)random_uniform(&seed, 0, 20), value);
        double read = NAN;
        if (!fw_number_parse(text, &read) || read != strtod(text, NULL)) {
            ck_abort_msg("%s was read as %.17g", text, read);
        }
    }
    /* Halfway between two doubles, and then just above. */
    char tie[1100] = "9007199254740993.";
    ck_assert(parsed(tie) == 9007199254740992.0);
    memset(tie + strlen(tie), '0', 1000);
    tie[strlen(tie)] = '1';
    ck_assert(parsed(tie) == 9007199254740994.0);
    ck_assert(parsed("1e23") == 1e23);
}
END_TEST

START_TEST(numbers_come_in_many_forms)
{
    ck_assert(parsed(" -.02\t") == -0.02 && parsed("+3.") == 3.0 && parsed("1.5D-3") == 1.5e-3);
    ck_assert(parsed("−4") == -4.0 && parsed("1e-999") == 0.0 && parsed("0e999999999999") == 0.0);
    const char *const wrong[] = {"",    " ",    ".",     "-",   "1e",  "1e+",      "1,5",
                                 "1 2", "0x10", "1e999", "nan", "inf", "2.700-164"};
    double value = 0.0;
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        ck_assert_msg(!fw_number_parse(wrong[i], &value), "read \"%s\"", wrong[i]);
    }
    ck_assert(fw_number_parse_field(" 2.700-1649", 10, &value) && value == 2.7e-164);
    ck_assert(!fw_number_parse_field("500-850", 7, &value));
    ck_assert(fw_number_scan(" 420ppm", &value) == 4 && value == 420.0);
    ck_assert(fw_number_scan("30deg", &value) == 2 && value == 30.0);

    long long integer = 0;
    ck_assert(fw_number_parse_integer(" -12 ", &integer) && integer == -12);
    ck_assert(!fw_number_parse_integer("1.0", &integer));
    ck_assert(!fw_number_parse_integer("9223372036854775808", &integer));
}
END_TEST

START_TEST(numbers_are_written_to_read_back)
{
    ck_assert(strcmp(fw_number_text(0.1).text, "0.1") == 0);
    ck_assert(strcmp(fw_number_text(0.1 + 0.2).text, "0.30000000000000004") == 0);
    ck_assert(strcmp(fw_number_bytes(3.2e9).text, "3.2 GB") == 0);
    ck_assert(strcmp(fw_number_bytes(999.7).text, "1 kB") == 0);
}
END_TEST

START_TEST(a_decimal_comma_locale_changes_nothing)
{
    if (!use_decimal_commas()) {
        return;
    }
    char text[16];
    (void)fw_format(text, sizeof text, "%.1f", 1.5);
    ck_assert_str_eq(text, "1.5");
    ck_assert(parsed("1.2345678901234567e-300") == 1.2345678901234567e-300);
    (void)snprintf(text, sizeof text, "%.1f", 1.5);
    ck_assert_str_eq(text, "1,5");
    (void)setlocale(LC_ALL, "C");
}
END_TEST

START_TEST(quantities_convert)
{
    const struct {
        Quantity quantity;
        const char *text;
        double value;
    } cases[] = {
        {QUANTITY_PRESSURE, "1atm", 101325.0},
        {QUANTITY_PRESSURE, "850 MB", 85000.0},
        {QUANTITY_PRESSURE, "760 Torr", 101325.0},
        {QUANTITY_LENGTH, "0.32 km", 320.0},
        {QUANTITY_TEMPERATURE, "15 °C", 288.15},
        {QUANTITY_TEMPERATURE, "-40 degF", 233.15},
        {QUANTITY_TEMPERATURE, "288", 288.0},
        {QUANTITY_AMOUNT, "420ppm", 4.2e-4},
        {QUANTITY_AMOUNT, "3 µmol mol⁻¹", 3e-6},
        {QUANTITY_AMOUNT, "21 %", 0.21},
        {QUANTITY_MASS_RATIO, "2 kg kg**-1", 2.0},
        {QUANTITY_NUMBER_DENSITY, "1e6 m^-3", 1.0},
        {QUANTITY_ANGLE, "30°", 30.0},
        {QUANTITY_AMOUNT, "2 ΜMOL/MOL", 2e-6},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double value = 0.0;
        ASSERT_OK(fw_quantity_parse(cases[i].quantity, cases[i].text, &value, &error), error);
        ASSERT_CLOSE(value, cases[i].value, 1e-14);
    }
}
END_TEST

START_TEST(no_unit_is_guessed)
{
    double value = 0.0;
    ASSERT_BAD_INPUT(fw_quantity_parse(QUANTITY_PRESSURE, "1013", &value, &error), error,
                     "needs a unit; add one of Pa, hPa");
    ASSERT_BAD_INPUT(fw_quantity_parse(QUANTITY_LENGTH, "3 hPa", &value, &error), error, "km, m");
    ASSERT_BAD_INPUT(fw_quantity_parse(QUANTITY_LENGTH, "3,5 km", &value, &error), error, "2.5 km");
    ASSERT_BAD_INPUT(fw_quantity_parse(QUANTITY_LENGTH, "1e308 km", &value, &error), error,
                     "large");
}
END_TEST

START_TEST(spectral_units_convert_both_ways)
{
    const char *const names[] = {"cm⁻¹", "GHz", "µm", "ΜM",
                                 "nm"}; /* µ in upper case is a Greek Mu */
    const double at_1000[] = {1000.0, 29979.2458, 10.0, 10.0, 1e4};
    SpectralUnit unit = SPECTRAL_WAVENUMBER;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ASSERT_OK(fw_spectral_unit_find(names[i], &unit, &error), error);
        ASSERT_CLOSE(fw_spectral_to_wavenumber(unit, at_1000[i]), 1000.0, 1e-15);
        ASSERT_CLOSE(fw_spectral_from_wavenumber(unit, 1000.0), at_1000[i], 1e-15);
    }
    ASSERT_BAD_INPUT(fw_spectral_unit_find("eV", &unit, &error), error, "cm-1, GHz, um, nm");
}
END_TEST

START_TEST(gases_have_many_names)
{
    const char *const names[][2] = {{"co2", "CO2"},          {"CO₂", "CO2"},      {"NO", "NO"},
                                    {"NO+", "NO+"},          {"CFC-11", "CFC11"}, {"f11", "CFC11"},
                                    {"CCl3F", "CFC11"},      {"F14", "CF4"},      {"HCL", "HCl"},
                                    {"nitrous_oxide", "N2O"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ck_assert_str_eq(fw_gas_canonical(names[i][0]), names[i][1]);
    }
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        ck_assert_int_eq(fw_gas_find(fw_gas_of_molecule(m)->name)->molecule, m);
    }
    ck_assert(fw_gas_find("") == NULL && fw_gas_find("cfc11eq") == NULL);
    ck_assert(fw_gas_same("my-gas", "MyGas") && !fw_gas_same("CO", "CO2"));
    ASSERT_CLOSE(fw_gas_find("CFC-12")->molar_mass, 120.91, 1e-4);
    const Gas *gas = NULL;
    ASSERT_BAD_INPUT(fw_gas_require("C02", &gas, &error), error, "did you mean \"CO2\"");
    ASSERT_BAD_INPUT(fw_gas_require("HFC134", &gas, &error), error, "did you mean \"HFC134a\"");
    ASSERT_BAD_INPUT(fw_gas_require("phlogiston", &gas, &error), error, "such as");
}
END_TEST

static const char *nearest_key(const char *word)
{
    const char *const keys[] = {"step", "range", "points", "temperature"};
    Nearest nearest = {.word = word};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        fw_nearest_offer(&nearest, keys[i]);
    }
    return nearest.best;
}

START_TEST(words_are_trimmed_split_and_suggested)
{
    ck_assert_str_eq(nearest_key("stepp"), "step");
    ck_assert_str_eq(nearest_key("RNAGE"), "range");
    ck_assert_str_eq(nearest_key("temp"), "temperature");
    ck_assert_ptr_null(nearest_key("colour"));

    char text[] = "\t\xC2\xA0one,, two \xC2\xA0";
    char *cursor = fw_word_trim(text);
    char list[12] = "";
    for (const char *word = NULL; (word = fw_word_next(&cursor, ", ")) != NULL;) {
        fw_word_list_add(list, sizeof list, word);
    }
    fw_word_list_add(list, sizeof list, "three");
    ck_assert_str_eq(list, "one, two");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, numbers_round_as_the_c_library_does);
    tcase_add_test(tests, numbers_come_in_many_forms);
    tcase_add_test(tests, numbers_are_written_to_read_back);
    tcase_add_test(tests, a_decimal_comma_locale_changes_nothing);
    tcase_add_test(tests, quantities_convert);
    tcase_add_test(tests, no_unit_is_guessed);
    tcase_add_test(tests, spectral_units_convert_both_ways);
    tcase_add_test(tests, gases_have_many_names);
    tcase_add_test(tests, words_are_trimmed_split_and_suggested);
}
