/* The .atm files of Oxford's Reference Forward Model: a count of levels, then blocks of "*LABEL"
 * and that many numbers, then "*END". A "!" starts a comment. */
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/formats/profile_file.h"

static const char separators[] = " \t,";

/* The block being read. */
typedef struct {
    char label[GAS_NAME_SIZE];
    size_t line;
    double *values; /* null for a block that is not used */
    Unit unit;
    size_t count;
} RfmBlock;

static bool recognises(ProfileFile *file)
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
static Unit block_unit(const ProfileFile *file, const RfmBlock *block, const char *remark,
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

static fw_status start_gas(const ProfileFile *file, RfmBlock *block, const char *remark,
                           Readings *readings, Warnings *warnings, fw_error *error)
{
    if (strchr(block->label, '(') != NULL || fw_word_equal(block->label, "AEROSOL") ||
        fw_word_equal(block->label, "EXTINCTION")) {
        fw_warn(warnings, "%s:%zu: *%s is not used: only whole gases are", file->name, block->line,
                block->label);
        return FW_OK;
    }
    if (fw_gas_find(block->label) == NULL) {
        fw_warn(warnings, "%s:%zu: *%s is no known gas, and counts only with a cross-section table",
                file->name, block->line, block->label);
    }
    AmountColumn *amount;
    TRY(fw_readings_include_amount(readings, block->label, FORM_FRACTION, &amount, error));
    block->values = amount->values;
    block->unit = block_unit(file, block, remark, QUANTITY_AMOUNT, "ppmv", warnings);
    return FW_OK;
}

static fw_status start_block(const ProfileFile *file, const char *text, size_t line,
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

static fw_status read_numbers(const ProfileFile *file, char *text, size_t line, size_t level_count,
                              RfmBlock *block, fw_error *error)
{
    for (const char *word; (word = fw_word_next(&text, separators)) != NULL; block->count++) {
        double value;
        if (!fw_number_parse_field(word, strlen(word), &value)) {
            return BAD_INPUT(error, "%s:%zu: \"%.40s\" under *%s is not a number", file->name, line,
                             word, block->label);
        }
        if (block->values != NULL && block->count < level_count) {
            block->values[block->count] = fw_unit_apply(block->unit, value);
        }
    }
    return FW_OK;
}

static fw_status start_file(const ProfileFile *file, char *text, size_t line, Readings *readings,
                            fw_error *error)
{
    const char *word = fw_word_next(&text, separators);
    long long count;
    if (word == NULL || !fw_number_parse_integer(word, &count) || count < 2 ||
        count > (long long)MAX_PROFILE_LEVELS) {
        return BAD_INPUT(error, "%s:%zu: the count of levels must be a whole number from 2 to %zu",
                         file->name, line, MAX_PROFILE_LEVELS);
    }
    return fw_readings_create(file->name, (size_t)count, readings, error);
}

static fw_status read_rfm(ProfileFile *file, ColumnChoice choice, Readings *readings,
                          Warnings *warnings, fw_error *error)
{
    (void)choice;
    RfmBlock block = {0};
    for (size_t line = 1; line <= file->lines.count; line++) {
        char *text = file->lines.items[line - 1];
        text[strcspn(text, "!")] = '\0';
        text = fw_word_trim(text);
        if (*text == '\0') {
            continue;
        }
        if (readings->count == 0) {
            TRY(start_file(file, text, line, readings, error));
        } else if (*text != '*') {
            TRY(read_numbers(file, text, line, readings->count, &block, error));
        } else if (block.line > 0 && block.count != readings->count) {
            return BAD_INPUT(error, "%s:%zu: *%s has %zu values, but the file has %zu levels",
                             file->name, block.line, block.label, block.count, readings->count);
        } else {
            TRY(start_block(file, text + 1, line, &block, readings, warnings, error));
            if (fw_word_equal(block.label, "END")) {
                return FW_OK;
            }
        }
    }
    return BAD_INPUT(error, "%s:%zu: the file ends in *%s without *END; is it cut short?",
                     file->name, file->lines.count, block.label);
}

const ProfileFormat fw_format_rfm = {
    .name = "RFM .atm", .recognises = recognises, .read = read_rfm};
