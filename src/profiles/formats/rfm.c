/* The .atm files of Oxford's Reference Forward Model: a count of levels, then blocks of "*LABEL"
 * and that many numbers, and usually "*END". A "!" starts a comment. */
#include <string.h>

#include "base/isotopologue.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/format.h"
#include "profiles/formats/heading.h"

#define LARGEST_UNKNOWN_GAS 0.01 /* mole fraction; all gases that are more common are known */

static const char separators[] = " \t,";

/* The block being read. */
typedef struct {
    char label[GAS_NAME_SIZE];
    size_t line;
    double *values; /* null for a block that is not used */
    Unit unit;
    size_t count;
    bool on_trial; /* an unknown label, which is a gas if its values can be amounts */
} RfmBlock;

static bool recognises(ProfileText *file)
{
    bool counted = false;
    for (size_t n = 0; n < file->lines.count; n++) {
        const char *text = file->lines.items[n] + strspn(file->lines.items[n], " \t");
        if (*text == '\0' || *text == '!') {
            continue;
        }
        if (counted || !fw_is_digit(*text)) {
            return counted && *text == '*';
        }
        counted = true;
    }
    return false;
}

/* The format fixes the units, and calls what follows the label a remark. A remark that is another
 * unit of the same quantity is believed, though: the user wrote it for a reason. */
static Unit block_unit(const ProfileText *file, const RfmBlock *block, const char *remark,
                       Quantity quantity, const char *fixed, Warnings *warnings)
{
    Unit usual = {1.0, 0.0};
    fw_unit_find(quantity, fixed, &usual, NULL);
    const char *open = strchr(remark, '[');
    if (open == NULL) {
        return usual;
    }
    char stated[32];
    fw_format(stated, sizeof stated, "%.*s", (int)strcspn(open + 1, "]"), open + 1);
    Unit unit;
    if (fw_unit_find(quantity, stated, &unit, NULL) != FW_OK) {
        fw_warn(warnings, "%s:%zu: *%s is labelled [%s], but is read in %s, as RFM would",
                file->name, block->line, block->label, stated, fixed);
        return usual;
    }
    if (unit.scale != usual.scale || unit.offset != usual.offset) {
        fw_warn(warnings, "%s:%zu: *%s is read in %s as labelled, although RFM ignores that",
                file->name, block->line, block->label, stated);
    }
    return unit;
}

static void pass_over(const ProfileText *file, const RfmBlock *block, Warnings *warnings)
{
    fw_warn(warnings, "%s:%zu: *%s is not the amount of a gas, and is passed over", file->name,
            block->line, block->label);
}

/* A label that is no known gas may be one for which the user has a table of cross-sections. */
static bool may_be_gas(const char *label, const char *remark)
{
    const Heading heading = fw_heading_split(remark);
    const bool other_unit = strchr(remark, '[') != NULL &&
                            fw_unit_find(QUANTITY_AMOUNT, heading.unit, &(Unit){0}, NULL) != FW_OK;
    return !other_unit && strchr(label, '(') == NULL && !fw_word_equal(label, "AEROSOL") &&
           !fw_word_equal(label, "EXTINCTION");
}

static fw_status start_gas(const ProfileText *file, RfmBlock *block, const char *remark,
                           Readings *readings, Warnings *warnings, fw_error *error)
{
    const bool known = fw_gas_find(block->label) != NULL;
    if (!known && !may_be_gas(block->label, remark)) {
        pass_over(file, block, warnings);
        return FW_OK;
    }
    const size_t count = readings->amount_count;
    AmountColumn *amount;
    TRY(fw_readings_include_amount(readings, block->label, FORM_FRACTION, &amount, error));
    block->on_trial = !known && readings->amount_count > count;
    block->values = amount->values;
    block->unit = block_unit(file, block, remark, QUANTITY_AMOUNT, "ppmv", warnings);
    /* RFM takes an isotopologue's amount as that of a whole gas with so much of it. */
    const Isotopologue *isotopologue = fw_isotopologue_named(block->label);
    block->unit.scale *= isotopologue != NULL ? isotopologue->abundance : 1.0;
    return FW_OK;
}

static fw_status finish_block(const ProfileText *file, const RfmBlock *block, Readings *readings,
                              Warnings *warnings, fw_error *error)
{
    if (block->line > 0 && block->count != readings->count) {
        return BAD_INPUT(error, "%s:%zu: *%s has %zu values, but the file has %zu levels%s",
                         file->name, block->line, block->label, block->count, readings->count,
                         block->count < readings->count ? "; is it cut short?" : "");
    }
    if (!block->on_trial) {
        return FW_OK;
    }
    for (size_t level = 0; level < readings->count; level++) {
        if (block->values[level] < 0.0 || block->values[level] > LARGEST_UNKNOWN_GAS) {
            fw_readings_drop_last_amount(readings);
            pass_over(file, block, warnings);
            return FW_OK;
        }
    }
    fw_warn(warnings, "%s:%zu: *%s is no known gas, and counts only with a cross-section table",
            file->name, block->line, block->label);
    return FW_OK;
}

static fw_status start_block(const ProfileText *file, const char *text, size_t line,
                             RfmBlock *block, Readings *readings, Warnings *warnings,
                             fw_error *error)
{
    const size_t length = strcspn(text, " \t[");
    const char *remark = text + length;
    *block = (RfmBlock){.line = line};
    if (length == 0 || length >= sizeof block->label) {
        return BAD_INPUT(error, "%s:%zu: \"*\" must be followed by a short label, as in *HGT",
                         file->name, line);
    }
    memcpy(block->label, text, length);
    if (fw_word_equal(block->label, "HGT")) {
        block->values = readings->altitude;
        block->unit = block_unit(file, block, remark, QUANTITY_LENGTH, "km", warnings);
    } else if (fw_word_equal(block->label, "PRE")) {
        block->values = readings->pressure;
        block->unit = block_unit(file, block, remark, QUANTITY_PRESSURE, "hPa", warnings);
        readings->pressure_unit = block->unit;
    } else if (fw_word_equal(block->label, "TEM")) {
        block->values = readings->temperature;
        block->unit = block_unit(file, block, remark, QUANTITY_TEMPERATURE, "K", warnings);
        readings->temperature_unit = block->unit;
    } else if (!fw_word_equal(block->label, "END")) {
        return start_gas(file, block, remark, readings, warnings, error);
    }
    return FW_OK;
}

static fw_status read_numbers(const ProfileText *file, char *text, size_t line, size_t level_count,
                              RfmBlock *block, fw_error *error)
{
    for (const char *word; (word = fw_word_next(&text, separators)) != NULL;) {
        /* In Fortran's free format, "3*420" is three values. */
        double repeats = 1.0;
        const size_t digits = strspn(word, "0123456789");
        const bool repeated = word[digits] == '*' && fw_number_scan(word, &repeats) > 0;
        const char *number = repeated ? word + digits + 1 : word;
        double value;
        if (!fw_number_parse_field(number, strlen(number), &value) ||
            repeats > (double)level_count) {
            return BAD_INPUT(error, "%s:%zu: \"%.40s\" under *%s is not a number", file->name, line,
                             word, block->label);
        }
        const size_t end = block->count + (size_t)repeats;
        for (size_t n = block->count; block->values != NULL && n < end && n < level_count; n++) {
            block->values[n] = fw_unit_apply(block->unit, value);
        }
        block->count = end;
    }
    return FW_OK;
}

static fw_status start_file(ProfileText *file, char *text, size_t line, Readings **readings,
                            fw_error *error)
{
    const char *word = fw_word_next(&text, separators);
    long long count;
    if (word == NULL || !fw_number_parse_integer(word, &count) || count < 2 ||
        count > (long long)MAX_PROFILE_LEVELS) {
        return BAD_INPUT(error,
                         "%s:%zu: the count of levels must be a whole number from 2 to %zu; "
                         "for uniform air, use a cell path",
                         file->name, line, MAX_PROFILE_LEVELS);
    }
    return fw_format_add_column(file, (size_t)count, readings, error);
}

static fw_status read_rfm(ProfileText *file, Warnings *warnings, fw_error *error)
{
    Readings *readings = NULL;
    RfmBlock block = {0};
    for (size_t line = 1; line <= file->lines.count; line++) {
        char *text = file->lines.items[line - 1];
        text[strcspn(text, "!")] = '\0';
        text = fw_word_trim(text);
        if (*text == '\0') {
            continue;
        }
        if (readings == NULL) {
            TRY(start_file(file, text, line, &readings, error));
        } else if (*text != '*') {
            TRY(read_numbers(file, text, line, readings->count, &block, error));
        } else {
            TRY(finish_block(file, &block, readings, warnings, error));
            TRY(start_block(file, text + 1, line, &block, readings, warnings, error));
            if (fw_word_equal(block.label, "END")) {
                return FW_OK;
            }
        }
    }
    fw_warn(warnings, "%s ends with *%s and has no *END; if it is cut short, gases are missing",
            file->name, block.label);
    return readings != NULL ? finish_block(file, &block, readings, warnings, error)
                            : BAD_INPUT(error, "%s has no count of levels", file->name);
}

const ProfileFormat fw_format_rfm = {
    .name = "RFM .atm", .recognises = recognises, .read = read_rfm};
