/* The .full_atm tables of D. Feldman's LBLRTM wrapper: "%" comments, then rows of height in km,
 * pressure in hPa, temperature in K, and HITRAN's molecules 1 to 32 in ppmv. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/format.h"

enum {
    GAS_COUNT = 32,
    COLUMN_COUNT = READINGS_FIRST_AMOUNT + GAS_COUNT
};

static bool is_remark(const char *text)
{
    text += strspn(text, " \t");
    return *text == '\0' || *text == '%';
}

static bool read_row(const char *text, double values[COLUMN_COUNT])
{
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        const size_t used = fw_number_scan(text, &values[column]);
        text += used;
        if (used == 0 || (*text != '\0' && !fw_is_blank(*text))) {
            return false;
        }
    }
    return text[strspn(text, " \t")] == '\0';
}

/* With no headings to go by, the first row must look like air at the ground. */
static bool recognises(ProfileText *file)
{
    for (size_t n = 0; n < file->lines.count; n++) {
        double values[COLUMN_COUNT];
        if (!is_remark(file->lines.items[n])) {
            return read_row(file->lines.items[n], values) && fabs(values[0]) < 200.0 &&
                   values[1] < 1200.0 && values[2] > 100.0 && values[2] < 500.0;
        }
    }
    return false;
}

static fw_status read_full_atm(ProfileText *file, Warnings *warnings, fw_error *error)
{
    (void)warnings;
    static const double scales[] = {1e3, 100.0, 1.0};
    Readings *readings;
    TRY(fw_format_add_column(file, file->lines.count, &readings, error));
    readings->sounding = true;
    readings->pressure_unit.scale = scales[1];
    bool present[GAS_COUNT] = {false};
    for (size_t row = 0; row < file->lines.count; row++) {
        double values[COLUMN_COUNT];
        readings->line[row] = row + 1;
        if (is_remark(file->lines.items[row])) {
            continue;
        }
        if (!read_row(file->lines.items[row], values)) {
            return BAD_ROW(readings, row, error,
                           "the row is not %d numbers; is the file cut short?", COLUMN_COUNT);
        }
        for (size_t column = 0; column < READINGS_FIRST_AMOUNT; column++) {
            fw_readings_array(readings, column)[row] = scales[column] * values[column];
        }
        for (size_t g = 0; g < GAS_COUNT; g++) {
            present[g] = present[g] || values[READINGS_FIRST_AMOUNT + g] != 0.0;
        }
    }

    /* A column of zeros is a gas that was left out, which `above` may then supply. */
    size_t columns[GAS_COUNT];
    for (size_t g = 0; g < GAS_COUNT; g++) {
        AmountColumn *amount;
        if (present[g]) {
            columns[readings->amount_count] = READINGS_FIRST_AMOUNT + g;
            TRY(fw_readings_add_amount(readings, fw_gas_of_molecule((int)g + 1)->name,
                                       FORM_FRACTION, &amount, error));
        }
    }
    for (size_t row = 0; row < file->lines.count; row++) {
        double values[COLUMN_COUNT];
        const bool numbers = read_row(file->lines.items[row], values);
        for (size_t a = 0; numbers && a < readings->amount_count; a++) {
            readings->amounts[a].values[row] = 1e-6 * values[columns[a]];
        }
    }
    return FW_OK;
}

const ProfileFormat fw_format_full_atm = {
    .name = "LBLRTM wrapper .full_atm", .recognises = recognises, .read = read_full_atm};
