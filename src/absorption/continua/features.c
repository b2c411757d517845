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

double fw_tables_next_end(const Tables *tables, double wavenumber)
{
    double next = INFINITY;
    for (size_t i = 0; tables != NULL && i < tables->sets.count; i++) {
        const TableSet *set = &tables->sets.items[i];
        const double end = set->low > wavenumber ? set->low : set->high;
        next = end > wavenumber && end < next ? end : next;
    }
    return next;
}

bool fw_tables_next_curve(const Tables *tables, const char *gas, double low, double high,
                          TableCurve *curve)
{
    for (size_t b = curve->next_band; b < tables->band_count; b++) {
        const TableBand *band = &tables->bands[b];
        if (band->low > high || band->high < low || fw_table_band_is_pair(band) ||
            strcmp(band->gas, gas) != 0) {
            continue;
        }
        const TableSet *sharpest = NULL;
        for (const TableSet *set = band->sets; set < band->sets + band->set_count; set++) {
            if (set->low <= high && low <= set->high &&
                (sharpest == NULL || set->peak > sharpest->peak)) {
                sharpest = set;
            }
        }
        if (sharpest != NULL) {
            *curve = (TableCurve){sharpest->wavenumber, sharpest->value, sharpest->count,
                                  sharpest->peak, b + 1};
            return true;
        }
    }
    return false;
}
