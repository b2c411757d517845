/* Puts a file's rows in order, from the surface up, with no level twice. */
#include <math.h>
#include <stdlib.h>

#include "profiles/readings.h"

/* Rows out of step by less than this are one level, written twice or blurred by rounding. */
#define SAME_LEVEL_ALTITUDE 250.0 /* m */
#define SAME_LEVEL_PRESSURE 0.01  /* relative */

typedef struct {
    size_t row;
    double key;    /* rises with altitude */
    size_t weight; /* the rows merged into it */
} SortedRow;

static size_t array_count(const Readings *readings)
{
    return READINGS_FIRST_AMOUNT + readings->amount_count;
}

static bool has_values(const Readings *readings, size_t row)
{
    for (size_t a = READINGS_TEMPERATURE; a < array_count(readings); a++) {
        if (!isnan(fw_readings_array(readings, a)[row])) {
            return true;
        }
    }
    return false;
}

/* Lists the rows that have a place and a value. A file with no values is a grid that another
 * must fill, and so is a sounding with values only at the ground. */
static size_t useful_rows(const Readings *readings, SortedRow *rows, Warnings *warnings)
{
    size_t filled_rows = 0;
    for (size_t row = 0; row < readings->count; row++) {
        filled_rows += has_values(readings, row);
    }
    const bool grid = filled_rows <= (readings->sounding ? 1 : 0);
    size_t count = 0;
    for (size_t row = 0; row < readings->count; row++) {
        const bool placed = !isnan(readings->altitude[row]) || !isnan(readings->pressure[row]);
        const bool filled = has_values(readings, row);
        if (placed && (filled || grid)) {
            rows[count++] = (SortedRow){.row = row, .weight = 1};
        } else if (filled) {
            fw_warn(warnings, "%s: rows with neither altitude nor pressure are left out",
                    readings->name);
        }
    }
    return count;
}

/* Sets the keys, and says whether every row has one. */
static bool set_keys(SortedRow *rows, size_t count, const double *values, double sign)
{
    bool complete = true;
    for (size_t n = 0; n < count; n++) {
        rows[n].key = sign * values[rows[n].row];
        complete = complete && !isnan(rows[n].key);
    }
    return complete;
}

/* The last key less the first, or zero without two keys. */
static double key_rise(const SortedRow *rows, size_t count)
{
    double first = NAN;
    double rise = 0.0;
    for (size_t n = 0; n < count; n++) {
        if (!isnan(rows[n].key)) {
            first = isnan(first) ? rows[n].key : first;
            rise = rows[n].key - first;
        }
    }
    return rise;
}

static void face_upwards(const Readings *readings, SortedRow *rows, size_t count)
{
    set_keys(rows, count, readings->pressure, -1.0);
    if (key_rise(rows, count) == 0.0) {
        set_keys(rows, count, readings->altitude, 1.0);
    }
    const bool downwards = key_rise(rows, count) < 0.0;
    for (size_t n = 0; downwards && n < count / 2; n++) {
        const SortedRow kept = rows[n];
        rows[n] = rows[count - 1 - n];
        rows[count - 1 - n] = kept;
    }
}

static int compare_rows(const void *first, const void *second)
{
    const SortedRow *a = first;
    const SortedRow *b = second;
    if (a->key != b->key) {
        return a->key < b->key ? -1 : 1;
    }
    return (a->row > b->row) - (a->row < b->row);
}

static void sort_rows(const Readings *readings, SortedRow *rows, size_t count, Warnings *warnings)
{
    if (!set_keys(rows, count, readings->altitude, 1.0) &&
        !set_keys(rows, count, readings->pressure, -1.0)) {
        return;
    }
    for (size_t n = 1; n < count; n++) {
        if (rows[n].key < rows[n - 1].key) {
            fw_warn(warnings, "%s: the levels are out of order, and have been sorted",
                    readings->name);
            qsort(rows, count, sizeof *rows, compare_rows);
            return;
        }
    }
}

/* Keeps the rows where the balloon is higher than it has been. */
static size_t keep_ascent(const Readings *readings, SortedRow *rows, size_t count)
{
    double altitude = -INFINITY;
    double pressure = INFINITY;
    size_t kept = 0;
    for (size_t n = 0; n < count; n++) {
        const size_t row = rows[n].row;
        if (!(readings->altitude[row] <= altitude) && !(readings->pressure[row] >= pressure)) {
            altitude = fmax(altitude, readings->altitude[row]);
            pressure = fmin(pressure, readings->pressure[row]);
            rows[kept++] = rows[n];
        }
    }
    return kept;
}

static fw_status merge_pair(Readings *readings, SortedRow *lower, const SortedRow *upper,
                            fw_error *error)
{
    const double z[] = {readings->altitude[lower->row], readings->altitude[upper->row]};
    const double p[] = {readings->pressure[lower->row], readings->pressure[upper->row]};
    if (fabs(z[1] - z[0]) > SAME_LEVEL_ALTITUDE || fabs(p[1] / p[0] - 1.0) > SAME_LEVEL_PRESSURE) {
        const char *fault = z[0] == z[1]   ? "one altitude has two pressures"
                            : p[0] == p[1] ? "pressure does not fall with altitude"
                                           : "pressure rises with altitude";
        return BAD_ROW(readings, upper->row, error, "%s (%g hPa at %g km, after %g hPa at %g km)",
                       fault, 1e-2 * p[1], 1e-3 * z[1], 1e-2 * p[0], 1e-3 * z[0]);
    }
    lower->weight += upper->weight;
    const double share = (double)upper->weight / (double)lower->weight;
    for (size_t a = 0; a < array_count(readings); a++) {
        double *values = fw_readings_array(readings, a);
        const double added = values[upper->row];
        double *mean = &values[lower->row];
        if (!isnan(added)) {
            *mean = isnan(*mean) ? added : *mean + share * (added - *mean);
        }
    }
    return FW_OK;
}

static bool is_above(const Readings *readings, size_t upper, size_t lower)
{
    return !(readings->altitude[upper] <= readings->altitude[lower]) &&
           !(readings->pressure[upper] >= readings->pressure[lower]);
}

static fw_status merge_repeats(Readings *readings, SortedRow *rows, size_t *count,
                               Warnings *warnings, fw_error *error)
{
    size_t kept = 0;
    for (size_t n = 0; n < *count; n++) {
        rows[kept++] = rows[n];
        while (kept > 1 && !is_above(readings, rows[kept - 1].row, rows[kept - 2].row)) {
            TRY(merge_pair(readings, &rows[kept - 2], &rows[kept - 1], error));
            kept--;
        }
    }
    if (kept < *count) {
        fw_warn(warnings, "%s: repeated levels have been averaged", readings->name);
    }
    *count = kept;
    return FW_OK;
}

/* With `layers`, the values lie between the rows, which are all there, in one direction. */
static void gather(double *values, bool layers, const SortedRow *rows, size_t count,
                   double *scratch)
{
    const size_t length = layers ? count - 1 : count;
    for (size_t n = 0; n < length; n++) {
        scratch[n] =
            values[layers && rows[n + 1].row < rows[n].row ? rows[n + 1].row : rows[n].row];
    }
    for (size_t n = 0; n < length; n++) {
        values[n] = scratch[n];
    }
}

static fw_status keep_rows(Readings *readings, SortedRow *rows, size_t count, fw_error *error)
{
    double *scratch = malloc(count * sizeof *scratch);
    if (scratch == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t a = 0; a < array_count(readings); a++) {
        gather(fw_readings_array(readings, a), false, rows, count, scratch);
    }
    if (readings->layer_temperature != NULL) {
        gather(readings->layer_temperature, true, rows, count, scratch);
    }
    if (readings->layer_pressure != NULL) {
        gather(readings->layer_pressure, true, rows, count, scratch);
        for (size_t a = 0; a < readings->amount_count; a++) {
            gather(readings->amounts[a].layer_values, true, rows, count, scratch);
        }
    }
    free(scratch);
    for (size_t n = 0; n < count; n++) {
        rows[n].row = readings->line[rows[n].row];
    }
    for (size_t n = 0; n < count; n++) {
        readings->line[n] = rows[n].row;
    }
    readings->count = count;
    return FW_OK;
}

static fw_status order_rows(Readings *readings, SortedRow *rows, Warnings *warnings,
                            fw_error *error)
{
    size_t count = useful_rows(readings, rows, warnings);
    face_upwards(readings, rows, count);
    if (readings->sounding || readings->layer_temperature != NULL) {
        count = keep_ascent(readings, rows, count);
    } else {
        sort_rows(readings, rows, count, warnings);
        TRY(merge_repeats(readings, rows, &count, warnings, error));
    }
    if (count < 2) {
        return BAD_INPUT(error,
                         "%s: a profile needs two or more levels with an altitude or a pressure, "
                         "and this has %zu; for uniform air, use a cell path",
                         readings->name, count);
    }
    if (readings->layer_temperature != NULL && count < readings->count) {
        return BAD_INPUT(error, "%s: the levels' pressures are repeated or out of order",
                         readings->name);
    }
    return keep_rows(readings, rows, count, error);
}

fw_status fw_readings_tidy(Readings *readings, AmountBasis basis, Warnings *warnings,
                           fw_error *error)
{
    TRY(fw_readings_check(readings, warnings, error));
    const bool dry = basis == AMOUNTS_AS_FORMAT_SAYS ? readings->dry : basis == AMOUNTS_DRY;
    readings->dry = dry;
    for (size_t a = 0; a < readings->amount_count; a++) {
        AmountForm *form = &readings->amounts[a].form;
        if (*form == FORM_FRACTION) {
            *form = dry ? FORM_DRY_FRACTION : FORM_MOIST_FRACTION;
        } else if (*form == FORM_DRY_FRACTION && basis == AMOUNTS_AS_FORMAT_SAYS) {
            readings->dry = true;
        }
    }
    SortedRow *rows = malloc((readings->count + 1) * sizeof *rows);
    if (rows == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = order_rows(readings, rows, warnings, error);
    free(rows);
    return status;
}
