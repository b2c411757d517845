/* HITRAN's and AER's cross-section files: each header is followed by values on an even grid. */
#include <math.h>
#include <string.h>

#include "absorption/continua/table_set.h"
#include "base/constants.h"
#include "base/number.h"

#define LARGEST_CROSS_SECTION 1e-11 /* cm2/molecule; real ones stay below 1e-14 */
#define TORR_PER_ATM 760.0
#define HECTOPASCAL_PER_ATM (PASCAL_PER_ATM / 100.0)

enum {
    VALUE_WIDTH = 10,
    REMARK_START = 70 /* the header's free text, where the old layout may say TORR */
};

/* Values fill ten columns each, and may touch. Other programs write them between blanks, with any
 * number of digits: ten columns with no point and no blank before them are the end of a value. */
static bool is_in_columns(const TextLine *line)
{
    double value = 0.0;
    bool fits = line->length % VALUE_WIDTH == 0;
    for (size_t at = 0; fits && at < line->length; at += VALUE_WIDTH) {
        const char *field = line->text + at;
        fits = (*field == ' ' || memchr(field, '.', VALUE_WIDTH) != NULL) &&
               fw_number_parse_field(field, VALUE_WIDTH, &value);
    }
    return fits;
}

static fw_status add_values(const TextLine *line, size_t wanted, DoubleArray *values,
                            fw_error *error)
{
    const bool in_columns = is_in_columns(line);
    for (size_t at = 0; line->text[at + strspn(line->text + at, " \t")] != '\0';) {
        double value = 0.0;
        const size_t used =
            in_columns && fw_number_parse_field(line->text + at, VALUE_WIDTH, &value)
                ? VALUE_WIDTH
                : fw_number_scan(line->text + at, &value);
        if (used == 0) {
            return BAD_INPUT(
                error,
                "\"%.20s\" is not a number; the line is damaged, or the set ends after "
                "%zu of the %zu points that its header gives",
                line->text + at + strspn(line->text + at, " \t"), values->count, wanted);
        }
        if (fabs(value) > LARGEST_CROSS_SECTION) {
            return BAD_INPUT(error,
                             "%s is far too large for a cross-section in cm2/molecule; the file is "
                             "cut short, in another unit, or a .cia file, which goes under cia",
                             fw_number_text(value).text);
        }
        if (values->count < wanted) {
            TRY(fw_doubles_push(values, value, error));
        } else if (value != 0.0) { /* zeros may pad the last line */
            return BAD_INPUT(error, "the set has more than the %zu points that its header gives",
                             wanted);
        }
        at += used;
    }
    return FW_OK;
}

static fw_status read_values(TextReader *reader, const SetHeader *header, const char *header_text,
                             TableSet *set, DoubleArray *wavenumbers, DoubleArray *values,
                             fw_error *error)
{
    const double step = (header->high - header->low) / (double)(header->count - 1);
    if (step < 1e-8 || header->pressure < 0.0) {
        return BAD_INPUT(error, "%s:%zu: %s", fw_text_name(reader), header->line_number,
                         header->pressure < 0.0 ? "the pressure is negative"
                                                : "the range is too narrow for so many points");
    }
    (void)fw_format(set->gas, sizeof set->gas, "%s", header->name);
    const bool in_torr = header->layout == HEADER_CURRENT ||
                         (strlen(header_text) > REMARK_START &&
                          strcasestr(header_text + REMARK_START, "TORR") != NULL);
    set->pressure = header->pressure / (in_torr ? TORR_PER_ATM : HECTOPASCAL_PER_ATM);
    set->assumed_unit = in_torr ? NULL : "hPa";

    while (values->count < header->count) {
        TextLine line;
        TRY(fw_set_line_next(reader, header, values->count, &line, error));
        const fw_status status = add_values(&line, header->count, values, error);
        if (status != FW_OK) {
            fw_error_prefix(error, "%s:%zu: ", fw_text_name(reader), line.number);
            return status;
        }
    }
    for (size_t i = 0; i + 1 < header->count; i++) {
        TRY(fw_doubles_push(wavenumbers, header->low + (double)i * step, error));
    }
    return fw_doubles_push(wavenumbers, header->high, error);
}

/* LBLRTM takes an unmarked pressure as hPa, but HITRAN's early files are in Torr and unmarked too.
 * They give themselves away by a set at one atmosphere, which reads 760. */
static void settle_pressure_unit(TableSet *sets, size_t count)
{
    bool in_torr = false;
    for (size_t i = 0; i < count; i++) {
        in_torr |= sets[i].assumed_unit != NULL &&
                   fabs(sets[i].pressure * HECTOPASCAL_PER_ATM - TORR_PER_ATM) <= 5.0;
    }
    for (size_t i = 0; in_torr && i < count; i++) {
        if (sets[i].assumed_unit != NULL) {
            sets[i].pressure *= HECTOPASCAL_PER_ATM / TORR_PER_ATM;
            sets[i].assumed_unit = "Torr";
        }
    }
}

fw_status fw_xsc_read(TextReader *reader, TableSets *sets, fw_error *error)
{
    const size_t first = sets->count;
    TRY(fw_table_sets_read(reader, "a HITRAN or AER cross-section file", read_values, sets, error));
    settle_pressure_unit(sets->items + first, sets->count - first);
    return FW_OK;
}

SetsReader *fw_cross_section_reader(const char *path)
{
    return fw_ozone_file_recognise(path) ? fw_ozone_file_read : fw_xsc_read;
}
