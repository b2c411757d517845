/* What the user says of a file's names: atmosphere.variables and atmosphere.units. */
#ifndef FARWING_PROFILES_FORMATS_NAMING_H
#define FARWING_PROFILES_FORMATS_NAMING_H

#include <stdbool.h>
#include <stddef.h>

#include "profiles/formats/heading.h"

/* All zeros says nothing. */
typedef struct {
    const ColumnUnit *units;
    size_t unit_count;
    const VariableName *variables;
    size_t variable_count;
    bool *found; /* for each of `variables`: whether some file has that name */
    bool overridden[SITE_VALUE_COUNT]; /* an option stands in for the file's value */
} Naming;

/* The key of atmosphere.variables for this column or variable, or null. */
const char *fw_naming_key(const Naming *naming, const char *name);
/* Sets what the heading holds from that key, if there is one, and says whether there was. */
bool fw_naming_assign(const Naming *naming, const char *name, Heading *heading);
/* The entry of atmosphere.units, whose key is the name, or any other for what it holds; or null. */
const char *fw_naming_unit(const Naming *naming, const char *name, const Heading *heading);

#endif
