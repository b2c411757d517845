#include "absorption/continua/features.h"

#include <math.h>
#include <string.h>

#include "absorption/continua/loaded.h"

double fw_tables_spacing(const Tables *tables, const char *gas, double low, double high)
{
    double spacing = INFINITY;
    for (size_t i = 0; tables != NULL && i < tables->sets.count; i++) {
        const TableSet *set = &tables->sets.items[i];
        if (set->low <= high && low <= set->high &&
            (strcmp(set->gas, gas) == 0 || strcmp(set->partner, gas) == 0)) {
            spacing = fmin(spacing, (set->high - set->low) / (double)(set->count - 1));
        }
    }
    return isinf(spacing) ? 0 : spacing;
}
