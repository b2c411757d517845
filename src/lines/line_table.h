/* A line list under construction. Every source of lines adds rows to one of these. */
#ifndef FARWING_LINES_LINE_TABLE_H
#define FARWING_LINES_LINE_TABLE_H

#include <math.h>

#include "base/constants.h"
#include "lines/line_list.h"

/* nu (1 - exp(-c2 nu / 296)) in cm-1: a line's intensity over its weight. */
static inline double fw_line_radiation(double position)
{
    const double x = SECOND_RADIATION / REFERENCE_TEMPERATURE * position;
    return position * (x < 1.0 ? -expm1(-x) : 1.0 - exp(-x)); /* exp is the quicker */
}

/* The arrays of a LineList by number, for code that treats them all alike. */
enum {
    COLUMN_POSITION,
    COLUMN_WEIGHT,
    COLUMN_LABEL,
    COLUMN_LOWER_ENERGY,
    COLUMN_AIR_WIDTH,
    COLUMN_SELF_WIDTH,
    COLUMN_WIDTH_EXPONENT,
    COLUMN_AIR_SHIFT,
    COLUMN_SLOT,
    COLUMN_FIRST_SHAPE, /* from here on, a list may lack them */
    COLUMN_FIRST_PERTURBED = COLUMN_FIRST_SHAPE + BROADENER_COUNT * SHAPE_COLUMN_COUNT,
    LINE_COLUMN_COUNT = COLUMN_FIRST_PERTURBED + PERTURBER_COUNT * PERTURBED_COLUMN_COUNT
};

static inline size_t fw_line_column_size(size_t column)
{
    if (column == COLUMN_SLOT) {
        return sizeof(uint8_t);
    }
    return column <= COLUMN_LABEL ? sizeof(double) : sizeof(float);
}

/* Null for a column that the list lacks. */
const void *fw_line_column(const LineList *lines, size_t column);
void fw_line_column_set(LineList *lines, size_t column, const void *values);

/* NaN means not given. */
typedef struct {
    double value[BROADENER_COUNT][SHAPE_COLUMN_COUNT];
} ShapeRow;

typedef struct {
    double value[PERTURBER_COUNT][PERTURBED_COLUMN_COUNT];
} PerturbedRow;

/* One line as HITRAN gives it; see LineArrays for the units. */
typedef struct {
    int molecule;
    int isotopologue;
    double position;
    double intensity;
    double air_width;
    double self_width;
    double lower_energy;
    double width_exponent;
    double air_shift;
    LineLabel label;
    const ShapeRow *shape;         /* may be null */
    const PerturbedRow *perturbed; /* likewise */
} LineRow;

typedef struct {
    LineList list; /* first, so that a pointer to it is one to the table; whole once finished */
    void *columns[LINE_COLUMN_COUNT];
    size_t capacity;
    double *band_edges;
} LineTable;

fw_status fw_line_table_create(int molecule, LineTable **table, fw_error *error);
void fw_line_table_destroy(LineTable *table); /* accepts null */

/* Checks the row and adds it. The message names no place. */
fw_status fw_line_table_add(LineTable *table, const LineRow *row, fw_error *error);
/* Adds a finished list's lines, other than those marked in `left_out`, which may be null. */
fw_status fw_line_table_add_list(LineTable *table, const LineList *lines, const bool *left_out,
                                 fw_error *error);
/* Sorts the lines, drops unused slots and finds the band systems. */
fw_status fw_line_table_finish(LineTable *table, fw_error *error);

/* Orders lines by position and then by every other number, so that the order in which they came
 * leaves no trace. The comparison leaves out the label and the columns that a list may lack, and
 * works between lists. */
fw_status fw_line_table_sort(LineTable *table, fw_error *error);
int fw_line_compare(const LineList *a, size_t i, const LineList *b, size_t j);

/* Copies the lines with these numbers, in that order, into `memory`, which the caller frees. The
 * copy keeps the list's slots and band edges. */
fw_status fw_line_list_gather(const LineList *lines, const uint32_t *numbers, size_t count,
                              LineList *copy, void **memory, fw_error *error);

/* The share of the intensity of lines `first` to `end` - 1 that has values of its own, and not
 * air's, for a perturber. */
double fw_lines_perturbed_share(const LineList *lines, Perturber perturber, size_t first,
                                size_t end);

/* The edges, which the caller frees, between the band systems of sorted lines. */
fw_status fw_line_band_edges(const LineList *lines, double **edges, size_t *count, fw_error *error);

#endif
