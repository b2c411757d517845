#include "profiles/formats/naming.h"

#include <string.h>

#include "base/word.h"
#include "profiles/formats/site.h"

const char *fw_naming_key(const Naming *naming, const char *name)
{
    for (size_t n = 0; n < naming->variable_count; n++) {
        const char *given = naming->variables[n].name;
        if (strcmp(given, name) == 0 || strcmp(given, fw_heading_split(name).name) == 0) {
            naming->found[n] = true;
            return naming->variables[n].quantity;
        }
    }
    return NULL;
}

bool fw_naming_assign(const Naming *naming, const char *name, Heading *heading)
{
    const char *key = fw_naming_key(naming, name);
    if (key == NULL) {
        return false;
    }
    const Heading named = fw_heading_read(key, "1");
    if (fw_site_name(key).value != SITE_VALUE_COUNT) {
        heading->holds = HOLDS_NOTHING;
    } else if (named.holds == HOLDS_NOTHING) {
        fw_heading_assign(heading, HOLDS_GAS, key);
    } else if (strcmp(named.gas, "H2O") != 0 || named.holds != HOLDS_GAS ||
               heading->holds <= HOLDS_GAS) { /* as H2O, a humidity keeps its form */
        fw_heading_assign(heading, named.holds, named.gas);
        heading->dry = heading->dry || named.dry;
    }
    return true;
}

const char *fw_naming_unit(const Naming *naming, const char *name, const Heading *heading)
{
    const char *found = NULL;
    for (size_t n = 0; n < naming->unit_count; n++) {
        const ColumnUnit *given = &naming->units[n];
        if (fw_word_equal(given->column, name)) {
            return given->unit;
        }
        const Heading named = fw_heading_read(given->column, "");
        if (named.holds != HOLDS_NOTHING && named.holds == heading->holds &&
            strcmp(named.gas, heading->gas) == 0) {
            found = given->unit;
        }
    }
    return found;
}
