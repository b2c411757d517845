/* HITRAN's isotopologues. Each is also a gas by name, such as HDO, 13CO2 or CO2(3).
 *
 * The amount of a whole gas, such as H2O, stands for all its isotopologues at their natural
 * abundances. An isotopologue's own amount replaces its part of that, and adds no other air. */
#ifndef FARWING_BASE_ISOTOPOLOGUE_H
#define FARWING_BASE_ISOTOPOLOGUE_H

#include <stddef.h>

#include "base/gas.h"

typedef struct {
    int molecule;     /* HITRAN's number */
    int number;       /* local, from 1 */
    int global;       /* the id that HITRANonline's queries take; 0 if it has none */
    const char *name; /* such as "(13C)(16O)2" */
    double abundance;
    Gas gas; /* what fw_gas_find gives for it. Its `molecule` is 0, as it has no list of its own */
} Isotopologue;

/* Null if HITRAN has no such isotopologue. */
const Isotopologue *fw_isotopologue_find(int molecule, int number);
/* All of one molecule's, in ascending local number; or with 0, all that there are. */
const Isotopologue *fw_isotopologues_of(int molecule, size_t *count);

/* By any name of a gas; null for a whole gas or an unknown one. */
const Isotopologue *fw_isotopologue_named(const char *name);
/* The same gas, or the one that an isotopologue is part of. Accepts null. */
const Gas *fw_gas_whole(const Gas *gas);

#endif
