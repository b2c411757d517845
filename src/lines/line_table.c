#include "lines/line_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/gas.h"
#include "base/isotopologue.h"
#include "base/limits.h"

#define UNKNOWN_ENERGY (-1.0)
#define LOWEST_POSITION 1e-12   /* cm-1 */
#define LARGEST_INTENSITY 1e30  /* cm/molecule */
#define LARGEST_COEFFICIENT 1e3 /* of a width, a shift or an exponent */

static size_t column_offset(size_t column)
{
    static const size_t OFFSETS[COLUMN_FIRST_SHAPE] = {offsetof(LineList, position),
                                                       offsetof(LineList, weight),
                                                       offsetof(LineList, label),
                                                       offsetof(LineList, lower_energy),
                                                       offsetof(LineList, air_width),
                                                       offsetof(LineList, self_width),
                                                       offsetof(LineList, width_exponent),
                                                       offsetof(LineList, air_shift),
                                                       offsetof(LineList, slot)};
    if (column < COLUMN_FIRST_SHAPE) {
        return OFFSETS[column];
    }
    if (column >= COLUMN_FIRST_PERTURBED) {
        return offsetof(LineList, perturbed) +
               (column - COLUMN_FIRST_PERTURBED) * sizeof(const float *);
    }
    return offsetof(LineList, shape) + (column - COLUMN_FIRST_SHAPE) * sizeof(const float *);
}

const void *fw_line_column(const LineList *lines, size_t column)
{
    const void *values = NULL;
    memcpy((void *)&values, (const char *)lines + column_offset(column), sizeof values);
    return values;
}

void fw_line_column_set(LineList *lines, size_t column, const void *values)
{
    memcpy((char *)lines + column_offset(column), (const void *)&values, sizeof values);
}

/* Until the table is finished, each isotopologue has a scaled and an unscaled slot. */
static uint8_t open_slot(int isotopologue, bool unscaled)
{
    return (uint8_t)(2 * (isotopologue - 1) + unscaled);
}

fw_status fw_line_table_create(int molecule, LineTable **table, fw_error *error)
{
    *table = calloc(1, sizeof **table);
    if (*table == NULL) {
        return OUT_OF_MEMORY(error);
    }
    LineList *lines = &(*table)->list;
    lines->molecule = molecule;
    lines->gas = fw_gas_of_molecule(molecule)->name;
    size_t count = 0;
    const Isotopologue *known = fw_isotopologues_of(molecule, &count);
    lines->slot_count = 2 * count;
    for (size_t s = 0; s < lines->slot_count; s++) {
        lines->slots[s] =
            (IsotopologueSlot){known[s / 2].number, known[s / 2].gas.molar_mass, s % 2 == 1};
    }
    return FW_OK;
}

void fw_line_table_destroy(LineTable *table)
{
    if (table == NULL) {
        return;
    }
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        free(table->columns[c]);
    }
    free(table->band_edges);
    free(table);
}

static fw_status resize_column(LineTable *table, size_t column, size_t capacity, fw_error *error)
{
    void *values =
        realloc(table->columns[column], (capacity + LINE_PADDING) * fw_line_column_size(column));
    if (values == NULL) {
        return OUT_OF_MEMORY(error);
    }
    table->columns[column] = values;
    fw_line_column_set(&table->list, column, values);
    return FW_OK;
}

static fw_status resize(LineTable *table, size_t capacity, fw_error *error)
{
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        if (c < COLUMN_FIRST_SHAPE || table->columns[c] != NULL) {
            TRY(resize_column(table, c, capacity, error));
        }
    }
    table->capacity = capacity;
    return FW_OK;
}

static fw_status make_room(LineTable *table, size_t more, fw_error *error)
{
    const size_t count = table->list.count;
    if (more > MAX_LINES - count) {
        return BAD_INPUT(error, "%s has more than the limit of %zu lines", table->list.gas,
                         MAX_LINES);
    }
    if (count + more <= table->capacity) {
        return FW_OK;
    }
    return resize(table, count + more + count / 2 + 64, error);
}

/* Adding zero turns -0 into 0, so that equal lines have equal bits. */
static void put(LineTable *table, size_t column, size_t index, double value)
{
    ((float *)table->columns[column])[index] = (float)value + 0.0F;
}

static double given_or(double value, double fallback)
{
    return isnan(value) ? fallback : value;
}

/* Gaps for air are filled from the line's Voigt parameters, and gaps for self from air. A missing
 * exponent of the speed dependence is the width's, which keeps their ratio. */
static void put_shape(LineTable *table, size_t index, const ShapeRow *row)
{
    const LineList *lines = &table->list;
    double shape[SHAPE_COLUMN_COUNT] = {[SHAPE_WIDTH] = lines->air_width[index],
                                        [SHAPE_WIDTH_EXPONENT] = lines->width_exponent[index],
                                        [SHAPE_SHIFT] = lines->air_shift[index]};
    for (size_t b = 0; b < BROADENER_COUNT; b++) {
        const double ratio =
            shape[SHAPE_WIDTH] > 0.0 ? shape[SHAPE_SPEED_WIDTH] / shape[SHAPE_WIDTH] : 0.0;
        if (b == BROADENER_SELF) {
            shape[SHAPE_WIDTH] = lines->self_width[index];
        }
        for (size_t c = 0; c < SHAPE_COLUMN_COUNT; c++) {
            if (c == SHAPE_SPEED_WIDTH) {
                shape[c] = ratio * shape[SHAPE_WIDTH];
            } else if (c == SHAPE_SPEED_WIDTH_EXPONENT && b == BROADENER_AIR) {
                shape[c] = shape[SHAPE_WIDTH_EXPONENT];
            }
            shape[c] = row != NULL ? given_or(row->value[b][c], shape[c]) : shape[c];
            put(table, COLUMN_FIRST_SHAPE + b * SHAPE_COLUMN_COUNT + c, index, shape[c]);
        }
    }
}

static bool has_shape(const LineList *lines)
{
    return lines->shape[0][0] != NULL;
}

static fw_status start_shape_columns(LineTable *table, fw_error *error)
{
    if (has_shape(&table->list)) {
        return FW_OK;
    }
    for (size_t c = COLUMN_FIRST_SHAPE; c < COLUMN_FIRST_PERTURBED; c++) {
        TRY(resize_column(table, c, table->capacity, error));
    }
    for (size_t i = 0; i < table->list.count; i++) {
        put_shape(table, i, NULL);
    }
    return FW_OK;
}

/* Like the self width, a perturber's width of zero is one that is not known. */
static bool gives_width(const PerturbedRow *row, size_t perturber)
{
    return row != NULL && row->value[perturber][PERTURBED_WIDTH] > 0.0;
}

/* Air's values fill the gaps. */
static void put_perturbed(LineTable *table, size_t index, size_t perturber, const PerturbedRow *row)
{
    const LineList *lines = &table->list;
    const double air[PERTURBED_COLUMN_COUNT] = {
        lines->air_width[index], lines->width_exponent[index], lines->air_shift[index]};
    for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
        put(table, COLUMN_FIRST_PERTURBED + perturber * PERTURBED_COLUMN_COUNT + c, index,
            gives_width(row, perturber) ? given_or(row->value[perturber][c], air[c]) : air[c]);
    }
}

static fw_status start_perturbed_columns(LineTable *table, size_t perturber, fw_error *error)
{
    if (table->list.perturbed[perturber][0] != NULL) {
        return FW_OK;
    }
    for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
        TRY(resize_column(table, COLUMN_FIRST_PERTURBED + perturber * PERTURBED_COLUMN_COUNT + c,
                          table->capacity, error));
    }
    for (size_t i = 0; i < table->list.count; i++) {
        put_perturbed(table, i, perturber, NULL);
    }
    return FW_OK;
}

static inline fw_status check_range(const char *name, double value, double low, double high,
                                    fw_error *error)
{
    if (value >= low && value <= high) {
        return FW_OK;
    }
    if (value < 0.0 && low >= 0.0) {
        return BAD_INPUT(error, "the line's %s is negative (%g)", name, value);
    }
    return BAD_INPUT(error, "the line's %s, %g, is not between %g and %g", name, value, low, high);
}

static fw_status check_shape(const ShapeRow *row, fw_error *error)
{
    const double limit = LARGEST_COEFFICIENT;
    for (size_t b = 0; b < BROADENER_COUNT; b++) {
        const double *value = row->value[b];
        TRY(check_range("fitted width", given_or(value[SHAPE_WIDTH], 0.0), 0.0, limit, error));
        for (size_t c = 0; c < SHAPE_COLUMN_COUNT; c++) {
            TRY(check_range("shape parameter", given_or(value[c], 0.0), -limit, limit, error));
        }
    }
    return FW_OK;
}

static fw_status check_perturbed(const PerturbedRow *row, fw_error *error)
{
    static const char *const NAMES[PERTURBED_COLUMN_COUNT] = {
        "width in another gas", "width exponent in another gas", "shift in another gas"};
    for (size_t p = 0; p < PERTURBER_COUNT; p++) {
        for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
            TRY(check_range(NAMES[c], given_or(row->value[p][c], 0.0),
                            c == PERTURBED_WIDTH ? 0.0 : -LARGEST_COEFFICIENT, LARGEST_COEFFICIENT,
                            error));
        }
    }
    return FW_OK;
}

static fw_status check_row(const LineList *lines, const LineRow *row, fw_error *error)
{
    const double limit = LARGEST_COEFFICIENT;
    if (row->isotopologue < 1 || (size_t)row->isotopologue > lines->slot_count / 2) {
        return BAD_INPUT(error, "%s has no isotopologue %d; HITRAN numbers them from 1 to %zu",
                         lines->gas, row->isotopologue, lines->slot_count / 2);
    }
    TRY(check_range("wavenumber", row->position, LOWEST_POSITION, MAX_WAVENUMBER, error));
    TRY(check_range("intensity", row->intensity, 0.0, LARGEST_INTENSITY, error));
    TRY(check_range("air width", row->air_width, 0.0, limit, error));
    TRY(check_range("self width", row->self_width, 0.0, limit, error));
    TRY(check_range("lower-state energy", row->lower_energy, -MAX_WAVENUMBER, MAX_WAVENUMBER,
                    error));
    TRY(check_range("width exponent", row->width_exponent, -limit, limit, error));
    TRY(check_range("air shift", row->air_shift, -limit, limit, error));
    TRY(row->perturbed != NULL ? check_perturbed(row->perturbed, error) : FW_OK);
    return row->shape != NULL ? check_shape(row->shape, error) : FW_OK;
}

static bool gives(const ShapeRow *row, ShapeColumn column)
{
    return row != NULL &&
           !(isnan(row->value[BROADENER_AIR][column]) && isnan(row->value[BROADENER_SELF][column]));
}

fw_status fw_line_table_add(LineTable *table, const LineRow *row, fw_error *error)
{
    LineList *lines = &table->list;
    TRY(check_row(lines, row, error));
    TRY(make_room(table, 1, error));
    const bool speed = gives(row->shape, SHAPE_SPEED_WIDTH) || gives(row->shape, SHAPE_SPEED_SHIFT);
    const bool dicke = gives(row->shape, SHAPE_DICKE);
    if (speed || dicke) {
        TRY(start_shape_columns(table, error));
        lines->speed_count += speed;
        lines->dicke_count += dicke;
    }
    for (size_t p = 0; p < PERTURBER_COUNT; p++) {
        TRY(gives_width(row->perturbed, p) ? start_perturbed_columns(table, p, error) : FW_OK);
    }
    const size_t i = lines->count++;
    ((LineLabel *)table->columns[COLUMN_LABEL])[i] = row->label;
    ((double *)table->columns[COLUMN_POSITION])[i] = row->position;
    ((double *)table->columns[COLUMN_WEIGHT])[i] =
        fabs(row->intensity) / fw_line_radiation(row->position);
    /* As in LBLRTM: -1 is unknown, and a lower value is an estimate with its sign flipped. */
    const bool unknown = row->lower_energy == UNKNOWN_ENERGY;
    put(table, COLUMN_LOWER_ENERGY, i, unknown ? 0.0 : fabs(row->lower_energy));
    put(table, COLUMN_AIR_WIDTH, i, row->air_width);
    put(table, COLUMN_SELF_WIDTH, i, row->self_width > 0.0 ? row->self_width : row->air_width);
    put(table, COLUMN_WIDTH_EXPONENT, i, row->width_exponent);
    put(table, COLUMN_AIR_SHIFT, i, row->air_shift);
    ((uint8_t *)table->columns[COLUMN_SLOT])[i] = open_slot(row->isotopologue, unknown);
    if (has_shape(lines)) {
        put_shape(table, i, speed || dicke ? row->shape : NULL);
    }
    for (size_t p = 0; p < PERTURBER_COUNT; p++) {
        if (lines->perturbed[p][0] != NULL) {
            put_perturbed(table, i, p, row->perturbed);
        }
    }
    return FW_OK;
}

/* Adds lines `first` to `end` - 1, for which there is room. */
static void add_run(LineTable *table, const LineList *lines, size_t first, size_t end)
{
    const size_t at = table->list.count;
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        const size_t size = fw_line_column_size(c);
        const char *values = fw_line_column(lines, c);
        if (values != NULL) {
            memcpy((char *)table->columns[c] + at * size, values + first * size,
                   (end - first) * size);
        }
    }
    table->list.count += end - first;
    uint8_t *slot = table->columns[COLUMN_SLOT];
    for (size_t i = at; i < table->list.count; i++) {
        slot[i] = open_slot(lines->slots[slot[i]].number, lines->slots[slot[i]].unscaled);
        if (has_shape(&table->list) && !has_shape(lines)) {
            put_shape(table, i, NULL);
        }
        for (size_t p = 0; p < PERTURBER_COUNT; p++) {
            if (table->list.perturbed[p][0] != NULL && lines->perturbed[p][0] == NULL) {
                put_perturbed(table, i, p, NULL);
            }
        }
    }
}

fw_status fw_line_table_add_list(LineTable *table, const LineList *lines, const bool *left_out,
                                 fw_error *error)
{
    TRY(make_room(table, lines->count, error));
    TRY(has_shape(lines) ? start_shape_columns(table, error) : FW_OK);
    for (size_t p = 0; p < PERTURBER_COUNT; p++) {
        TRY(lines->perturbed[p][0] != NULL ? start_perturbed_columns(table, p, error) : FW_OK);
    }
    const size_t before = table->list.count;
    size_t first = 0;
    for (size_t end = 0; end <= lines->count; end++) {
        if (end == lines->count || (left_out != NULL && left_out[end])) {
            add_run(table, lines, first, end);
            first = end + 1;
        }
    }
    const size_t added = table->list.count - before;
    table->list.speed_count += lines->speed_count < added ? lines->speed_count : added;
    table->list.dicke_count += lines->dicke_count < added ? lines->dicke_count : added;
    return FW_OK;
}

static void drop_unused_slots(LineTable *table)
{
    LineList *lines = &table->list;
    uint8_t *slot = table->columns[COLUMN_SLOT];
    bool used[MAX_ISOTOPOLOGUES] = {false};
    for (size_t i = 0; i < lines->count; i++) {
        used[slot[i]] = true;
    }
    uint8_t renumbered[MAX_ISOTOPOLOGUES] = {0};
    lines->slot_count = 0;
    for (size_t s = 0; s < MAX_ISOTOPOLOGUES; s++) {
        const IsotopologueSlot kept = lines->slots[s];
        lines->slots[s] = (IsotopologueSlot){0};
        if (used[s]) {
            renumbered[s] = (uint8_t)lines->slot_count;
            lines->slots[lines->slot_count++] = kept;
        }
    }
    for (size_t i = 0; i < lines->count; i++) {
        slot[i] = renumbered[slot[i]];
    }
}

fw_status fw_line_table_finish(LineTable *table, fw_error *error)
{
    LineList *lines = &table->list;
    TRY(resize(table, lines->count, error));
    TRY(fw_line_table_sort(table, error));
    drop_unused_slots(table);
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        const size_t size = fw_line_column_size(c);
        if (table->columns[c] != NULL) {
            memset((char *)table->columns[c] + lines->count * size, 0, LINE_PADDING * size);
        }
    }
    TRY(fw_line_band_edges(lines, &table->band_edges, &lines->band_edge_count, error));
    lines->band_edges = table->band_edges;
    return FW_OK;
}
