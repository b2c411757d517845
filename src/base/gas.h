/* The gases known by name: HITRAN's molecules, and heavy ones that have only cross-sections. */
#ifndef FARWING_BASE_GAS_H
#define FARWING_BASE_GAS_H

#include <stdbool.h>

#include "base/error.h"

enum {
    MOLECULE_COUNT = 61, /* HITRAN's numbers run from 1 to this */
    MOLECULE_H2O = 1,
    MOLECULE_CO2 = 2,
    MOLECULE_O2 = 7,
    MOLECULE_N2 = 22,
    GAS_NAME_SIZE = 32
};

/* There is one constant record for each gas, so pointers can be compared. */
typedef struct {
    const char *name;       /* "CO2", "HCl", "CFC11", "HFC134a", "CF4" */
    int molecule;           /* HITRAN's number; 0 for a gas with no line list */
    double molar_mass;      /* g/mol, at natural abundance */
    const char *aliases[4]; /* null where there are fewer */
} Gas;

/* Ignores case, blanks, hyphens and underscores, and knows other names: "co2", "carbon_dioxide",
 * "CFC-11", "F11", "CCl3F". Null if unknown. */
const Gas *fw_gas_find(const char *name);
/* The same, but an unknown name is bad input, with the nearest known name as a suggestion. */
fw_status fw_gas_require(const char *name, const Gas **gas, fw_error *error);
/* Null outside 1 to MOLECULE_COUNT. */
const Gas *fw_gas_of_molecule(int molecule);

/* A user's cross-section table may be for a gas that is not known here. These two take any name:
 * the first gives a known gas's own name and otherwise its argument. */
const char *fw_gas_canonical(const char *name);
bool fw_gas_same(const char *a, const char *b);

#endif
