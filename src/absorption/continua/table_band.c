#include "absorption/continua/table_band.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

/* K. A laboratory's series in pressure drifts a little in temperature. */
#define ISOTHERM_WIDTH 1.5

static int order_of(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_species(const TableSet *a, const TableSet *b)
{
    const int order = strcmp(a->gas, b->gas);
    return order != 0 ? order : strcmp(a->partner, b->partner);
}

static int compare_by_range(const void *left, const void *right)
{
    const TableSet *a = left;
    const TableSet *b = right;
    int order = compare_species(a, b);
    order = order != 0 ? order : order_of(a->low, b->low);
    return order != 0 ? order : order_of(b->high, a->high);
}

/* Of sets with the same conditions the first is used: the finest, whatever the files' order. */
static int compare_by_conditions(const void *left, const void *right)
{
    const TableSet *a = left;
    const TableSet *b = right;
    int order = order_of(a->temperature, b->temperature);
    order = order != 0 ? order : order_of(a->pressure, b->pressure);
    order = order != 0 ? order
                       : order_of((a->high - a->low) / (double)a->count,
                                  (b->high - b->low) / (double)b->count);
    order = order != 0 ? order : order_of(a->peak, b->peak);
    return order != 0 ? order : compare_by_range(a, b);
}

/* A cross-section is all of a gas's absorption, so sets that overlap at all must never add. A
 * pair's bands are separate transitions, whose wings may overlap a little. */
static bool belongs_to(const TableBand *band, const TableSet *set)
{
    if (compare_species(band->sets, set) != 0) {
        return false;
    }
    const double overlap = fmin(band->high, set->high) - set->low;
    const double shorter = fmin(band->high - band->low, set->high - set->low);
    return overlap >= (set->partner[0] != '\0' ? 0.5 * shorter : 0.0);
}

static bool same_isotherm(const TableSet *first, const TableSet *other)
{
    return other->temperature == first->temperature ||
           (other->temperature - first->temperature <= ISOTHERM_WIDTH && first->pressure > 0.0 &&
            other->pressure > 0.0);
}

/* The unit of pressure matters only where an isotherm has several pressures. */
static void warn_of_assumed_unit(const TableBand *band, Warnings *warnings)
{
    for (const TableSet *set = band->sets + 1; set < band->sets + band->set_count; set++) {
        const char *unit = set->assumed_unit != NULL ? set->assumed_unit : set[-1].assumed_unit;
        if (unit != NULL && same_isotherm(set - 1, set) && set[-1].pressure > 0.0 &&
            set[-1].pressure != set->pressure) {
            fw_warn(warnings,
                    "the cross-sections of %s give no unit of pressure, and are taken as %s; to "
                    "mark Torr, write TORR in columns 91-100 of each header",
                    band->gas, unit);
        }
    }
}

fw_status fw_table_bands_form(TableSets *sets, TableBand **bands, size_t *count, Warnings *warnings,
                              fw_error *error)
{
    *count = 0;
    *bands = calloc(sets->count + 1, sizeof **bands);
    if (*bands == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (sets->count > 0) {
        qsort(sets->items, sets->count, sizeof *sets->items, compare_by_range);
    }
    for (size_t next = 0; next < sets->count;) {
        TableSet *first = &sets->items[next];
        TableBand band = {.sets = first, .low = first->low, .high = first->high};
        do {
            band.high = fmax(band.high, sets->items[next++].high);
            band.set_count++;
        } while (next < sets->count && belongs_to(&band, &sets->items[next]));
        qsort(first, band.set_count, sizeof *first, compare_by_conditions);
        band.gas = first->gas;
        band.partner = first->partner;
        band.coldest = first->temperature;
        band.warmest = first[band.set_count - 1].temperature;
        warn_of_assumed_unit(&band, warnings);
        (*bands)[(*count)++] = band;
    }
    return FW_OK;
}

BandName fw_table_band_name(const TableBand *band)
{
    BandName name;
    (void)fw_format(name.text, sizeof name.text, "%s%s%s at %.0f-%.0f cm-1", band->gas,
                    fw_table_band_is_pair(band) ? "-" : "", band->partner, band->low, band->high);
    return name;
}

static void add_share(SetBlend *blend, const TableSet *set, double share)
{
    if (share > 0.0) {
        blend->set[blend->count] = set;
        blend->share[blend->count++] = share;
    }
}

/* A pressure of zero says nothing about broadening, so such a set serves only for want of others.
 */
static void blend_pressures(const TableSet *const *sets, size_t count, double pressure,
                            double share, SetBlend *blend)
{
    const TableSet *below = NULL;
    const TableSet *above = NULL;
    for (size_t i = 0; i < count; i++) {
        const double own = sets[i]->pressure;
        if (own > pressure && (above == NULL || own < above->pressure)) {
            above = sets[i];
        } else if (own > 0.0 && own <= pressure && (below == NULL || own > below->pressure)) {
            below = sets[i];
        }
    }
    if (below != NULL && above != NULL) {
        const double upper = (pressure - below->pressure) / (above->pressure - below->pressure);
        add_share(blend, below, share * (1.0 - upper));
        add_share(blend, above, share * upper);
    } else {
        add_share(blend, below != NULL ? below : (above != NULL ? above : sets[0]), share);
    }
}

static size_t isotherm_end(const TableSet *const *sets, size_t count, size_t start)
{
    size_t end = start + 1;
    while (end < count && same_isotherm(sets[start], sets[end])) {
        end++;
    }
    return end;
}

SetBlend fw_table_sets_blend(const TableSet *const *sets, size_t count, double temperature,
                             double pressure)
{
    SetBlend blend = {0};
    size_t start = 0;
    size_t end = isotherm_end(sets, count, start);
    while (end < count && sets[end]->temperature <= temperature) {
        start = end;
        end = isotherm_end(sets, count, start);
    }
    const double cold = sets[end - 1]->temperature;
    double warm_share = 0.0;
    if (end < count && temperature > cold) {
        warm_share = (temperature - cold) / (sets[end]->temperature - cold);
        blend_pressures(sets + end, isotherm_end(sets, count, end) - end, pressure, warm_share,
                        &blend);
    }
    blend_pressures(sets + start, end - start, pressure, 1.0 - warm_share, &blend);
    return blend;
}
