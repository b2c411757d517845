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

/* The lines of one gas, in ascending position. Widths are half widths at 296 K. */
typedef struct {
    int molecule;    /* HITRAN's number */
    const char *gas; /* its formula, such as "CO2" */
    size_t count;
    const double *position;    /* cm-1 */
    const double *weight;      /* S'' at 296 K: S / (nu (1 - exp(-c2 nu / 296))), cm2/molecule */
    const float *lower_energy; /* cm-1; 0 where unknown */
    const float *air_width;    /* cm-1/atm */
    const float *self_width;   /* cm-1/atm; the air width where the list gives none */
    const float *width_exponent;
    const float *air_shift; /* cm-1/atm */
    const uint8_t *slot;    /* index into slots */
    IsotopologueSlot slots[MAX_ISOTOPOLOGUES];
    size_t slot_count;
} LineList;

/* Q(296)/Q(T) for each of the list's slots; 1 for an unscaled one. A temperature outside a table
 * is bad input, and the message names the isotopologue and the range. */
fw_status fw_line_list_partition_ratios(const LineList *lines, double temperature,
                                        double ratios[MAX_ISOTOPOLOGUES], fw_error *error);

#endif
