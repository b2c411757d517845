/* HITRAN's isotopologues, with their masses and TIPS-2025 partition sums. */
#ifndef FARWING_LINES_ISOTOPOLOGUE_H
#define FARWING_LINES_ISOTOPOLOGUE_H

#include <stddef.h>

#include "base/error.h"

typedef struct {
    int molecule;     /* HITRAN's number */
    int number;       /* local, from 1 */
    int global;       /* the id that HITRANonline's queries take; 0 if it has none */
    const char *name; /* such as "(13C)(16O)2" */
    double abundance;
    double mass; /* g/mol */
} Isotopologue;

/* Null if HITRAN has no such isotopologue. */
const Isotopologue *fw_isotopologue_find(int molecule, int number);
/* All of one molecule's, in ascending local number. */
const Isotopologue *fw_isotopologues_of(int molecule, size_t *count);

/* The total internal partition sum. A temperature in K outside the table is bad input. */
fw_status fw_partition_sum(const Isotopologue *isotopologue, double temperature, double *sum,
                           fw_error *error);

#endif
