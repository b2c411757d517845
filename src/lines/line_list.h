/* Spectral lines: reading users' line lists, caching them, and the data of each isotopologue. */
#ifndef FARWING_LINES_LINE_LIST_H
#define FARWING_LINES_LINE_LIST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum {
    LINE_PADDING = 16,     /* zeroed entries after the end of each array, for vector loads */
    MAX_ISOTOPOLOGUES = 32 /* slots in one list */
};

typedef struct {
    int number;    /* HITRAN's local number, from 1 */
    double mass;   /* g/mol */
    bool unscaled; /* the slot of lines with unknown lower-state energy: no temperature scaling */
} IsotopologueSlot;

typedef enum {
    BROADENER_AIR,
    BROADENER_SELF,
    BROADENER_COUNT
} Broadener;

/* The further columns of a HAPI table, for each broadener. Broadeners add weighted by mole
 * fraction. Widths and the Dicke rate go as value p (296/T)^exponent, and shifts as value p.
 * Values are in cm-1/atm. */
typedef enum {
    SHAPE_WIDTH, /* the mean width and shift that were fitted along with the speed dependence */
    SHAPE_WIDTH_EXPONENT,
    SHAPE_SHIFT,
    SHAPE_SPEED_WIDTH, /* the real part of C2 */
    SHAPE_SPEED_WIDTH_EXPONENT,
    SHAPE_SPEED_SHIFT, /* the speed dependence of the shift, with the shift's sign */
    SHAPE_DICKE,
    SHAPE_DICKE_EXPONENT,
    SHAPE_COLUMN_COUNT
} ShapeColumn;

/* The gases other than air and the absorber itself for which a table may give widths. */
typedef enum {
    PERTURBER_CO2,
    PERTURBER_H2,
    PERTURBER_HE,
    PERTURBER_H2O,
    PERTURBER_COUNT
} Perturber;

/* The width goes as value p (296/T)^exponent and the shift as value p, in cm-1/atm. */
typedef enum {
    PERTURBED_WIDTH,
    PERTURBED_EXPONENT,
    PERTURBED_SHIFT,
    PERTURBED_COLUMN_COUNT
} PerturbedColumn;

/* A line's vibrational band and its branch. Lines of one isotopologue belong to one band if their
 * labels agree but for the branch. 0 means that either is unknown. */
typedef uint64_t LineLabel;

typedef enum {
    BRANCH_P,
    BRANCH_Q,
    BRANCH_R,
    BRANCH_COUNT
} Branch;

/* `band` is any number from 1 that tells the band from the isotopologue's others. */
static inline LineLabel fw_label(uint64_t band, Branch branch)
{
    return band << 2 | branch;
}

static inline uint64_t fw_label_band(LineLabel label)
{
    return label >> 2;
}

static inline Branch fw_label_branch(LineLabel label)
{
    return (Branch)(label & 3);
}

/* The lines of one gas, in ascending position. Widths are half widths at 296 K. */
typedef struct {
    int molecule;    /* HITRAN's number */
    const char *gas; /* its formula, such as "CO2" */
    size_t count;
    const double *position; /* cm-1 */
    const double *weight;   /* S'' at 296 K: S / (nu (1 - exp(-c2 nu / 296))), cm2/molecule */
    const LineLabel *label;
    const float *lower_energy; /* cm-1; 0 where unknown */
    const float *air_width;    /* cm-1/atm */
    const float *self_width;   /* cm-1/atm; the air width where the list gives none */
    const float *width_exponent;
    const float *air_shift; /* cm-1/atm */
    const uint8_t *slot;    /* index into slots */
    IsotopologueSlot slots[MAX_ISOTOPOLOGUES];
    size_t slot_count;

    /* All null, or all present with every gap filled: a line with no speed dependence or Dicke
     * rate has zero there, and its Voigt width and shift. */
    const float *shape[BROADENER_COUNT][SHAPE_COLUMN_COUNT];
    size_t speed_count; /* lines for which the table gave a speed dependence */
    size_t dicke_count; /* and a Dicke rate */

    /* Null for a perturber for which no line has a width. Gaps are filled with air's values. */
    const float *perturbed[PERTURBER_COUNT][PERTURBED_COLUMN_COUNT];

    /* cm-1, ascending: the borders between band systems, which are the `auto` groups. The first
     * system starts at zero and the last has no end, so there is one more system than edges. */
    const double *band_edges;
    size_t band_edge_count;
} LineList;

/* Lines in any order, with HITRAN's meanings and units. The first three arrays are required. */
typedef struct {
    const char *gas;
    size_t count;
    const double *position;       /* cm-1 */
    const double *intensity;      /* cm-1/(molecule cm-2) at 296 K, abundance included */
    const double *air_width;      /* cm-1/atm */
    const double *self_width;     /* cm-1/atm; null or 0 means the air width */
    const double *lower_energy;   /* cm-1; null means 0, and -1 unknown */
    const double *width_exponent; /* null means 0.75 */
    const double *air_shift;      /* cm-1/atm; null means 0 */
    const int *isotopologue;      /* HITRAN's local number; null means 1 */
    const double *shape[BROADENER_COUNT][SHAPE_COLUMN_COUNT]; /* null or NaN means not given */
    const double *perturbed[PERTURBER_COUNT][PERTURBED_COLUMN_COUNT]; /* likewise */
    const LineLabel *label;                                           /* may be null */
} LineArrays;

/* Its formula, such as "He". */
const char *fw_perturber_name(Perturber perturber);

/* Checks, copies and sorts the lines. */
fw_status fw_line_list_create(const LineArrays *arrays, LineList **lines, fw_error *error);
/* Only for a list from fw_line_list_create. Accepts null. */
void fw_line_list_destroy(LineList *lines);

/* Whether the lines have widths of their own for this perturber. The gas itself has self widths. */
bool fw_lines_feel(const LineList *lines, Perturber perturber);

/* The index of the first line at or above this wavenumber in cm-1; the count if there is none. */
size_t fw_line_list_search(const LineList *lines, double wavenumber);

/* Q(296)/Q(T) for each of the list's slots; 1 for an unscaled one. A temperature outside a table
 * is bad input, and the message names the isotopologue and the range. */
fw_status fw_line_list_partition_ratios(const LineList *lines, double temperature,
                                        double ratios[MAX_ISOTOPOLOGUES], fw_error *error);

#endif
