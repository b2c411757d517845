#include "base/isotopologue.h"

#include "base/constants.h"

#include "base/isotopologue_data.inc"

const Isotopologue *fw_isotopologues_of(int molecule, size_t *count)
{
    const Isotopologue *first = NULL;
    *count = 0;
    for (size_t i = 0; i < COUNT_OF(ISOTOPOLOGUES); i++) {
        if (ISOTOPOLOGUES[i].molecule == molecule || molecule == 0) {
            first = first != NULL ? first : &ISOTOPOLOGUES[i];
            (*count)++;
        }
    }
    return first;
}

const Isotopologue *fw_isotopologue_find(int molecule, int number)
{
    size_t count = 0;
    const Isotopologue *first = fw_isotopologues_of(molecule, &count);
    return molecule > 0 && number >= 1 && (size_t)number <= count ? &first[number - 1] : NULL;
}

static const Isotopologue *isotopologue_of(const Gas *gas)
{
    for (size_t i = 0; gas != NULL && gas->molecule == 0 && i < COUNT_OF(ISOTOPOLOGUES); i++) {
        if (gas == &ISOTOPOLOGUES[i].gas) {
            return &ISOTOPOLOGUES[i];
        }
    }
    return NULL;
}

const Isotopologue *fw_isotopologue_named(const char *name)
{
    return isotopologue_of(fw_gas_find(name));
}

const Gas *fw_gas_whole(const Gas *gas)
{
    const Isotopologue *isotopologue = isotopologue_of(gas);
    return isotopologue != NULL ? fw_gas_of_molecule(isotopologue->molecule) : gas;
}
